title: XPBI's cost by the number of particles
description: >
  After Li 2025, Figure 5.25, with its substep of 0.1 ms and 10 sweeps, but on one core, for five
  substeps, and up to 409,600 particles where it has 3 million on a GPU. A block of paste spins, so every
  particle is strained. Each row has eight times the particles of the one before, and a step is one substep.
scene:
  time: {step: 0.0001, steps: 5}
  bodies:
    paste:
      geometry: {type: box, min: [0, 0, 0], max: [0.8, 1, 1]}
      basis: {type: particles, spacing: 0.1}
      material: {type: hencky, young: 14754, poisson: 0.475, density: 100}
      plasticity: {type: herschel_bulkley, yield_stress: 50}
      spin: {axis: [1, 1, 1], center: [0.4, 0.5, 0.5], degrees_per_second: 720}
  integrator: {type: xpbi, substep: 0.0001, iterations: 10}
  output: {every: 5, formats: []}
sweep:
  bodies.paste.basis.spacing: [0.1, 0.05, 0.025, 0.0125]
table:
  metrics: [bodies.paste.points, step_ms, peak_memory_mb]
