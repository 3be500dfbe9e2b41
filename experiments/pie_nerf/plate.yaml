title: A thin plate on affine and quadratic GMLS
description: >
  A square plate, 100 times as wide as it is thick, is clamped along one edge and sags under its
  weight. With Poisson's ratio 0, plate theory gives a root-mean-square deflection of
  0.507 q L^4 / (8 D) = 7.45 mm. The clamp is a stiff spring, or with no stiffness, exact.
scene:
  time: {steps: 1}
  integrator: {type: newton, scheme: static}
  output: {every: 1, formats: []}
  bodies:
    plate:
      geometry: {type: box, min: [0, 0, 0], max: [1, 0.01, 1]}
      basis: {type: qgmls}
      quadrature: {points: 12000}
      material: {young: 1e10, poisson: 0, density: 1000}
      pins:
        wall: {region: {type: halfspace, point: [0, 0, 0], normal: [1, 0, 0]}}
variants:
  quadratic, 2 kernels: {bodies.plate.basis.kernels: 2}
  affine, 5 kernels: {bodies.plate.basis: {type: qgmls, order: 1, kernels: 5}}
  quadratic, 8 kernels: {bodies.plate.basis.kernels: 8}
  affine, 8 kernels: {bodies.plate.basis: {type: qgmls, order: 1, kernels: 8}}
  affine, 20 kernels: {bodies.plate.basis: {type: qgmls, order: 1, kernels: 20}}
sweep:
  bodies.plate.pins.wall.stiffness: [1e13, null]
reference:
  bodies.plate.basis: {type: fem, order: 2, cell: 0.04}
table:
  columns: bodies.plate.pins.wall.stiffness
  metrics: [error, bodies.plate.displacement, dofs]
