title: A doughnut of splats tears
description: >
  Two grips pull a doughnut of 45,624 splats apart, at 0.1 m/s each. A piece is over a hundredth of
  the mass, and shares no node of the grid with another. The first two rows differ only in how their
  splats are updated, so they move alike. The third shows the capture's own splats and no more, as
  PhysGaussian does without its filling: the large ones that were hidden inside then blur the tear.
  The splats are from V3DG, by Yang, Xu, Jiang, Lin and Dai (MIT licence).
scene: ../../configs/mpm/donut.yaml
variants:
  total: {}
  incremental: {output.splats.covariance: incremental}
  no filling: {output.splats.filling: false}
table:
  rows: variant
  metrics: [bodies.donut.pieces, bodies.donut.plastic_strain, bodies.donut.displacement,
            bodies.donut.points]
