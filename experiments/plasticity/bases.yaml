title: Plastic bodies on reduced bases
description: >
  The crushed frame with ECI on skinning bases, against finite elements of half the cell. The bases
  are built for elastic motion, and the frame folds at narrow hinges. The networks train for 2,000
  steps in place of 10,000.
scene:
  extends: ../../configs/frame.yaml
  time: {step: 0.01, steps: 50}
  output: {every: 2}
variants:
  rkpm: {bodies.frame.basis: rkpm}
  simplicits: {bodies.frame.basis: {type: simplicits, steps: 2000}}
sweep:
  bodies.frame.basis.modes: [8, 16, 32]
reference:
  bodies.frame.basis: {type: fem, order: 2, cell: 0.0025}
table:
  rows: bodies.frame.basis.modes
  columns: variant
  metrics: [error, dofs, step_ms]
