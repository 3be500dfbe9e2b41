# A column of dry sand collapses on a rough floor, in plane strain.
dimensions: 2
time: {step: 0.01, steps: 50}
bodies:
  sand:
    geometry: {type: box, min: [-0.1, 0, 0], max: [0.1, 0.4, 0.1]}
    basis: {type: mpm, cell: 0.0125}
    material: {type: hencky, young: 1e6, poisson: 0.3, density: 2000}
    plasticity: {type: drucker_prager, friction_angle: 30}
obstacles:
  floor:
    geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}
contact: {type: grid, surface: sticky}
output: {every: 5, formats: [png]}
