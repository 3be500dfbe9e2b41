# A rubber mat whose ends turn against each other, after Li et al. 2020, Figure 4.
gravity: [0, 0, 0]
time: {step: 0.04, steps: 100}
bodies:
  mat:
    geometry: {type: box, min: [-0.5, -0.01, -0.25], max: [0.5, 0.01, 0.25]}
    basis: {type: fem, order: 1, cell: 0.025}
    material: {type: neo_hookean, young: 2e4, poisson: 0.4}
    pins:
      left:
        region: {type: halfspace, point: [-0.5, 0, 0], normal: [1, 0, 0]}
        spin: {axis: [-1, 0, 0], center: [0, 0, 0], degrees_per_second: 135}
      right:
        region: {type: halfspace, point: [0.5, 0, 0], normal: [-1, 0, 0]}
        spin: {axis: [1, 0, 0], center: [0, 0, 0], degrees_per_second: 135}
contact: {type: ipc, friction: 0}
output: {every: 5, formats: [ply, png]}
