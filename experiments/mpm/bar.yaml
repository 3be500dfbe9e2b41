# A bar that rings along its length at 2.5 Hz. laws.py measures that for each cell.
gravity: [0, 0, 0]
time: {step: 0.002, steps: 700}
bodies:
  bar:
    geometry: {type: box, min: [0, 0, 0], max: [1, 0.05, 0.05]}
    velocity: [0.01, 0, 0]
    basis: {type: mpm, cell: 0.025}
    material: {young: 1e5, poisson: 0}
obstacles:
  wall: {geometry: {type: halfspace, point: [0, 0, 0], normal: [1, 0, 0]}}
contact: {surface: sticky}
output: {every: 700, formats: []}
