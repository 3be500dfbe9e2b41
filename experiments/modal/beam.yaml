title: The modal basis and its quadrature
description: >
  The bending beam, held exactly, against quadratic finite elements. The error should fall as
  functions are added, stay on a finer Gauss rule, and stay on the few points of a fitted one.
scene: ../../configs/beam_bend.yaml
sweep:
  bodies.beam.basis.functions: [28, 44, 68]
variants:
  gauss: {bodies.beam.basis: modal}
  finer gauss: {bodies.beam.basis: modal, bodies.beam.quadrature: {type: gauss, points: 20000}}
  fitted: {bodies.beam.basis: modal, bodies.beam.quadrature: fitted}
reference:
  bodies.beam.basis: {type: fem, order: 2, cell: 0.25}
table:
  rows: bodies.beam.basis.functions
  columns: variant
  metrics: [error, step_ms]
