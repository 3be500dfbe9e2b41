title: "Simplicits, Figure 9: the training energy and the transforms"
description: >
  A bar twisted by half a turn, against quadratic tetrahedra. The paper finds a modest loss of
  accuracy from training on linear elasticity alone, and from training on translations alone.


  Each network trains for 2,000 steps in place of 10,000, to keep the experiment short.
scene:
  extends: ../../configs/beam_twist.yaml
  bodies:
    beam:
      basis: {type: simplicits, modes: 12, steps: 2000}
variants:
  full: {}
  linear energy only: {bodies.beam.basis.energy: linear}
  translations only: {bodies.beam.basis.translations_only: true}
repeats: 3
reference:
  bodies.beam.basis: {type: fem, order: 2, cell: 0.25}
table:
  rows: variant
  metrics: [error, max_error]
  summary: median
