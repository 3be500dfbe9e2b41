title: "Simplicits, Figure 11: training without the elastic loss"
description: >
  The bending beam, against quadratic tetrahedra. The paper finds the elastic loss essential:
  weights that are only orthonormal do not deform as the material would.


  Each network trains for 2,000 steps in place of 10,000, to keep the experiment short.
scene:
  extends: ../../configs/beam_bend.yaml
  bodies:
    beam:
      basis: {type: simplicits, modes: 16, steps: 2000}
variants:
  both losses: {}
  without the elastic loss: {bodies.beam.basis.elastic_weight: 0}
repeats: 3
reference:
  bodies.beam.basis: {type: fem, order: 2, cell: 0.25}
table:
  rows: variant
  metrics: [error, max_error]
  summary: median
