title: How evenly particles lie, in XPBI and MPM
description: >
  After Li 2025, Figure 5.20, whose curves we have no numbers for. A column collapses, and a block
  meets its mirror image, a smooth wall; 600 and 400 particles in plane strain, to suit two cores.
  All start 0.01 m apart.
  The figures are the mean and the standard deviation of the distance to the nearest particle,
  at the end.
scene:
  extends: ../../configs/xpbi/column.yaml
  output: {every: 4, formats: []}
cases:
  a column: {}
  a collision:
    bodies.sand.geometry: {type: box, min: [-0.25, 0.1, 0], max: [-0.05, 0.3, 0.1]}
    bodies.sand.velocity: [2, 0, 0]
    obstacles.mirror: {geometry: {type: halfspace, point: [0, 0, 0], normal: [-1, 0, 0]}, friction: 0}
variants:
  xpbi: {}
  xpbi, no distance constraint: {integrator: {type: xpbi, distance: 0}}
  mpm: {bodies.sand.basis: {type: mpm, cell: 0.02}}
table:
  rows: [case, variant]
  metrics: [bodies.sand.spacing, bodies.sand.spacing_deviation, drop, step_ms]
