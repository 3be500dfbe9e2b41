title: Cuboids, with and without the gradient of F
description: >
  A beam sags under its weight, on 6 kernels. A cuboid takes 8 points with the gradient of F, and one
  without. The reference is the same basis on 30,000 Gauss points, so the error is the quadrature's.
scene:
  time: {step: 0.05, steps: 10}
  output: {every: 1, formats: []}
  bodies:
    beam:
      geometry: {type: box, min: [0, 0, 0], max: [5, 1, 1]}
      basis: {type: qgmls, kernels: 6}
      material: {young: 5e6, poisson: 0.45, density: 1000}
      pins:
        wall: {region: {type: box, min: [-1, -1, -1], max: [0.5, 2, 2]}}
variants:
  30 cuboids: {bodies.beam.quadrature: {type: cuboids, points: 240}}
  30 cuboids, constant F: {bodies.beam.quadrature: {type: cuboids, points: 30, gradient: false}}
  120 cuboids: {bodies.beam.quadrature: {type: cuboids, points: 960}}
  120 cuboids, constant F: {bodies.beam.quadrature: {type: cuboids, points: 120, gradient: false}}
  120 cuboids, no relaxation: {bodies.beam.quadrature: {type: cuboids, points: 960, relaxations: 0}}
  960 cuboids: {bodies.beam.quadrature: {type: cuboids, points: 7680}}
  960 cuboids, constant F: {bodies.beam.quadrature: {type: cuboids, points: 960, gradient: false}}
  gauss: {bodies.beam.quadrature: {type: gauss, points: 960}}
reference:
  bodies.beam.quadrature: {type: gauss, points: 30000}
table: {metrics: [error, bodies.beam.points]}
