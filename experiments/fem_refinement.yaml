title: Finite elements under refinement
description: The bending beam, against quadratic tetrahedra on cells of 0.125 m.
scene:
  extends: ../configs/beam_bend.yaml
  bodies:
    beam: {basis: {type: fem}}
sweep:
  bodies.beam.basis.order: [1, 2]
  bodies.beam.basis.cell: [0.5, 0.25, 0.1667]
reference:
  bodies.beam.basis: {type: fem, order: 2, cell: 0.125}
table:
  rows: bodies.beam.basis.cell
  columns: bodies.beam.basis.order
  metrics: [error, dofs, step_ms]
