# A rubber mat whose ends turn against each other, until it is a rope.
gravity: [0, 0, 0]
time: {step: 0.04, steps: 100}
bodies:
  mat:
    geometry: mat.mesh
    basis: {type: fem, order: 1}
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
