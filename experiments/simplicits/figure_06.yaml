title: "Simplicits, Figure 6: handles and network depth"
description: >
  A bar twisted by half a turn, against quadratic tetrahedra. The paper finds that accuracy rises
  with both the number of handles and the depth of the network, and that 3 layers are too few for
  24 handles. It shows pictures and no errors.


  Each network trains for 2,000 steps in place of 10,000, to keep the experiment short.
scene:
  extends: ../../configs/beam_twist.yaml
  bodies:
    beam:
      basis: {type: simplicits, steps: 2000}
sweep:
  bodies.beam.basis.modes: [6, 12, 24]
  bodies.beam.basis.depth: [3, 6, 9]
reference:
  bodies.beam.basis: {type: fem, order: 2, cell: 0.25}
table:
  rows: bodies.beam.basis.modes
  columns: bodies.beam.basis.depth
  metrics: [error, setup_seconds]
