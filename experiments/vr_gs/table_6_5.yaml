title: The time of a frame with a cage, a reduced basis and particles
description: >
  After Table 6.5 of Li 2025. A gust sways a captured plant of 113,648 splats, and the table has the
  milliseconds that it takes to simulate a frame of 1/25 s, so real time is 40. Nothing is drawn in that
  time. All rows have the same material and load. The paper steps every method by 0.0001 s, as the
  second row does; the others take the steps that suit them. The cage's coarse linear elements are
  stiffer than the plant, which shows in the displacement at the end.


  The published figures are from an RTX 4090 GPU and another scene, the chair, and so are only a guide.
  Its stool and materials take 17 and 21 ms with VR-GS, and 112 and 390 ms with PhysGaussian. The paper's
  cages have 10,000 to 30,000 nodes as a rule, and this one has under 2,000. The capture is by Marcel
  Padilla (CC BY 4.0).
scene:
  extends: ../../configs/vr_gs/plant.yaml
  time: {step: 0.02, steps: 10}
  output: {every: 2}
variants:
  cage:
    integrator.substeps: 24
  cage, steps of 0.0001 s:
    integrator.substeps: 200
  reduced basis:
    bodies.plant.basis: {type: rkpm, modes: 16}
    bodies.plant.quadrature: fitted
    integrator: quasi_newton
  mpm:
    bodies.plant.basis: {type: mpm, cell: 0.03, precision: single}
    integrator: explicit
table:
  rows: variant
  metrics: [frame_ms, setup_seconds, dofs, bodies.plant.points, bodies.plant.displacement]
published:
  - {where: {variant: "cage, steps of 0.0001 s"}, frame_ms: 22, source: "Li 2025, Table 6.5, Chair, VR-GS on a GPU"}
  - {where: {variant: mpm}, frame_ms: 219, source: "Li 2025, Table 6.5, Chair, PhysGaussian on a GPU"}
