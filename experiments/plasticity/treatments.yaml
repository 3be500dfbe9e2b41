title: Treatments of plasticity by time step
description: >
  A metal frame is crushed to half its height, against explicit substeps of 12.5 microseconds, which
  is what stability allows. After Li 2025, Figures 3.23 and 3.29: solving a step as if it were elastic
  makes the metal too strong, and ECI and PlasticityNet do not. The two solve the same equations, so
  they differ in cost alone.
scene: ../../configs/frame.yaml
variants:
  10 substeps: {time: {step: 0.000125, steps: 4000}, output.every: 160}
  100 substeps: {time: {step: 0.00125, steps: 400}, output.every: 16}
  800 substeps: {time: {step: 0.01, steps: 50}, output.every: 2}
sweep:
  bodies.frame.plasticity.treatment: [semi_implicit, eci, learned]
reference:
  integrator: {type: explicit, substep: 1.25e-5}
  time: {step: 0.01, steps: 50}
  output.every: 2
  bodies.frame.plasticity.treatment: null
table:
  rows: variant
  columns: bodies.frame.plasticity.treatment
  metrics: [error, stress_iterations, simulate_seconds]
