title: ECI from soft metal to spring
description: >
  The crushed frame at steps of 100 explicit substeps, for three yield stresses. After Li 2025,
  Figure 3.5, where long ECI steps match short explicit ones whatever the strain at yield.
scene: ../../configs/frame.yaml
sweep:
  bodies.frame.plasticity.yield_stress: [1e4, 1e5, 1e6]
  bodies.frame.plasticity.treatment: [semi_implicit, eci]
reference:
  integrator: {type: explicit, substep: 1.25e-5}
  bodies.frame.plasticity.treatment: null
table:
  rows: bodies.frame.plasticity.yield_stress
  columns: bodies.frame.plasticity.treatment
  metrics: [error, bodies.frame.plastic_strain]
