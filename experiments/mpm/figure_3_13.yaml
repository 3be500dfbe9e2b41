title: A sand column by ECI and by semi-implicit plasticity
description: >
  After Li 2025, Figure 3.13, which plots the overlap with an explicit run and gives no numbers: ECI
  is above the semi-implicit method, whose sand stands like an elastic body. Scaled to two cores:
  6,400 particles, and sand soft enough for explicit substeps of 1e-4 s, where the paper's need
  1e-5 s. Each transfer to the grid damps a little, so longer steps spread the sand further.
scene:
  time: {step: 0.01, steps: 50}
  bodies:
    sand:
      geometry: {type: cylinder, center: [0, 0.2, 0], radius: 0.1, height: 0.4}
      basis: {type: mpm, cell: 0.025}
      material: {type: hencky, young: 1e7, poisson: 0.3, density: 2000}
      plasticity: {type: drucker_prager, friction_angle: 30}
      probes: {lattice: 0.0125}
  obstacles:
    floor:
      geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}
  contact: {type: grid, surface: sticky}
  integrator: newton
  output: {formats: []}
variants:
  0.0001 s: {time: {step: 0.0001, steps: 5000}, output.every: 500}
  0.001 s: {time: {step: 0.001, steps: 500}, output.every: 50}
sweep:
  bodies.sand.plasticity.treatment: [semi_implicit, eci]
reference:
  integrator: {type: explicit, substep: 0.0001}
  time: {step: 0.01, steps: 50}
  output.every: 5
  bodies.sand.plasticity.treatment: null
table:
  rows: variant
  columns: bodies.sand.plasticity.treatment
  metrics: [{type: overlap, cell: 0.025}, error, simulate_seconds]
