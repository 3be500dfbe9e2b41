title: XPBI's sand by its friction angle
description: >
  After Li 2025, Figure 5.17, which has pictures and no numbers. A column of 600 particles in plane
  strain, to suit two cores, collapses on a rough floor. `drop` is that of its centre of mass, which
  starts 0.15 m up. MPM has the same particles.
scene:
  extends: ../../configs/xpbi/column.yaml
  output: {every: 4, formats: []}
variants:
  xpbi: {}
  mpm: {bodies.sand.basis: {type: mpm, cell: 0.02}}
sweep:
  bodies.sand.plasticity.friction_angle: [15, 25, 35, 45]
table:
  rows: bodies.sand.plasticity.friction_angle
  columns: variant
  metrics: [drop, step_ms]
