title: A cut body falls apart, after Figure 7 of PIE-NeRF
description: >
  A rod sticks out of a wall, over a floor. Cut through, its end falls off and lands.
scene:
  time: {step: 0.02, steps: 40}
  output: {every: 10, formats: []}
  bodies:
    rod:
      geometry: {type: cylinder, axis: [1, 0, 0], center: [1, 1, 0], radius: 0.25, height: 2}
      basis: {type: qgmls, kernels: 8}
      quadrature: {points: 3000}
      material: {young: 5e6}
      pins:
        wall: {region: {type: halfspace, point: [0.2, 0, 0], normal: [1, 0, 0]}}
  obstacles:
    floor: {geometry: halfspace}
variants:
  whole: {}
  cut through:
    bodies.rod.cuts: {slash: {point: [1.1, 1, 0], normal: [1, -0.4, 0]}}
  cut through, rkpm:
    bodies.rod.cuts: {slash: {point: [1.1, 1, 0], normal: [1, -0.4, 0]}}
    bodies.rod.basis: {type: rkpm, modes: 12, nodes: 300}
table: {metrics: [bodies.rod.displacement, dofs]}
