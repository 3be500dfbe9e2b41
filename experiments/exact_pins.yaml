title: RKPM with exact pins, as the quadrature is refined
description: >
  The bending beam, held exactly. Too few integration points soften a body, and can hide that a
  basis is too stiff, so an error counts only if it stays as points are added.
scene: ../configs/beam_bend.yaml
sweep:
  bodies.beam.basis.modes: [6, 9, 16, 32]
  bodies.beam.quadrature.points: [8000, 27000]
reference:
  bodies.beam.basis: {type: fem, order: 2, cell: 0.25}
table:
  rows: bodies.beam.basis.modes
  columns: bodies.beam.quadrature.points
  metrics: [error, step_ms]
