# Sand poured from a nozzle into a bowl whose wall is thinner than a cell.
time: {step: 0.01, steps: 160}
bodies:
  sand:
    # One slice of the stream. The emitter makes the next as soon as this has left.
    geometry: {type: cylinder, center: [-0.08, 0.15, 0], radius: 0.04, height: 0.0125}
    velocity: [0, -0.8, 0]
    emitter: {until: 1.2}
    basis: {type: mpm, cell: 0.0125, jitter: 1, precision: single}
    material: {type: hencky, young: 3e5, poisson: 0.3, density: 1600}
    plasticity: {type: drucker_prager, friction_angle: 35}
    colour: [0.85, 0.68, 0.4]
obstacles:
  bowl:
    geometry:
      type: sdf
      difference:
        - {type: sphere, center: [0, 0.1, 0], radius: 0.31}
        - {type: sphere, center: [0, 0.1, 0], radius: 0.3}
      max: [1, -0.03, 1]
contact: {friction: 0.6}
output:
  every: 20
  formats: [png]
  picture: {camera: {position: [0.35, 0.5, 0.95], target: [0, -0.04, 0]}}
