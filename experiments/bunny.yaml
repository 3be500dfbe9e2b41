title: RKPM against Simplicits on a scanned bunny
description: >
  A jelly bunny sways on a tilted plate. Errors are against quadratic finite elements.
  About half the error is in one ear, whose thin neck no skinning basis of this size resolves.
  Each Simplicits network trains for 3,000 steps in place of 10,000, to keep this short.
scene: ../configs/bunny.yaml
sweep:
  bodies.bunny.basis.modes: [8, 16, 32]
variants:
  RKPM: {bodies.bunny.basis.type: rkpm}
  Simplicits: {bodies.bunny.basis.type: simplicits, bodies.bunny.basis.steps: 3000}
reference:
  bodies.bunny.basis: {type: fem, order: 2, cell: 0.016}
table:
  rows: bodies.bunny.basis.modes
  columns: variant
  metrics: [error, setup_seconds, step_ms]
