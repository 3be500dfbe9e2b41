title: A cut that ends within the body
description: >
  A cantilever in plane strain is cut through 70% of its depth, and sags under its weight. Finite
  elements have a slot 1 cm wide in place of the cut.
scene:
  dimensions: 2
  time: {steps: 1}
  integrator: {type: newton, scheme: static}
  output: {every: 1, formats: []}
  bodies:
    beam:
      geometry: {type: box, min: [0, 0, 0], max: [2, 0.5, 0.5]}
      basis: {type: qgmls, kernels: 8}
      quadrature: {points: 16000}
      material: {young: 1e7}
      cuts:
        notch:
          point: [1, 0, 0]
          normal: [1, 0, 0]
          region: {type: box, min: [0, 0.15, -1], max: [2, 1, 1]}
      pins:
        wall: {region: {type: halfspace, point: [0.2, 0, 0], normal: [1, 0, 0]}}
variants:
  no cut: {bodies.beam.cuts: null}
  8 kernels: {}
  20 kernels: {bodies.beam.basis.kernels: 20}
  8 kernels, and 12 at the end of the cut:
    bodies.beam.basis.extra:
      - {region: {type: sphere, center: [1, 0.15, 0.25], radius: 0.15}, kernels: 12}
  finite elements:
    bodies.beam.cuts: null
    bodies.beam.basis: {type: fem, order: 2, cell: 0.01}
    bodies.beam.geometry:
      type: sdf
      difference:
        - {type: box, min: [0, 0, 0], max: [2, 0.5, 0.5]}
        - {type: box, min: [1, 0.15, -1], max: [1.01, 1, 1]}
table: {metrics: [bodies.beam.displacement, dofs]}
