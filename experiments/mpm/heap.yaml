# Sand poured on a sticky floor. laws.py measures its slope for each friction angle.
dimensions: 2
time: {step: 0.05, steps: 80}
bodies:
  sand:
    geometry: {type: box, min: [-0.015, 0.2, 0], max: [0.015, 0.21, 0.1]}
    velocity: [0, -0.3, 0]
    emitter: {until: 3}
    basis: {type: mpm, cell: 0.005, jitter: 1}
    material: {type: hencky, young: 3e5, poisson: 0.3, density: 1600}
    plasticity: {type: drucker_prager, friction_angle: 30}
obstacles:
  floor: {geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}
contact: {surface: sticky}
output:
  every: 80
  formats: [obj, png]
  picture: {width: 360, height: 90, camera: {position: [0, 0.1, 0.55], target: [0, 0.1, 0]}}
