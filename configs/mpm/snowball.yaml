# A snowball packs against a wall and breaks.
time: {step: 0.004, steps: 84}
bodies:
  snow:
    geometry: {type: sphere, center: [0.2, 0.3, -0.1], radius: 0.08}
    velocity: [-6, 0.5, 1]
    basis: {type: mpm, cell: 0.01, jitter: 1, precision: single}
    material: {type: hencky, young: 5e5, poisson: 0.3, density: 400}
    plasticity: {type: nacc, compaction: 0.04}
    colour: [0.6, 0.75, 0.95]
obstacles:
  wall:
    geometry: {type: box, min: [-0.1, 0, -0.4], max: [0, 0.6, 0.4]}
  floor: {geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}
output:
  every: 6
  formats: [png]
  picture: {camera: {position: [1.1, 0.55, 0.9], target: [0.05, 0.25, 0]}}
