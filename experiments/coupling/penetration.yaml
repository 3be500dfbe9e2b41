title: Penetration from splitting
description: >
  After Li 2025, Figures 4.21 and 4.22, which give no numbers. An elastic square falls 1 m onto the
  ground. `penetration` is the deepest that a particle's own place is behind the surface after a step,
  in metres; frames show it outside.
scene:
  dimensions: 2
  bodies:
    square:
      geometry: {type: box, min: [0, 1, 0], max: [0.4, 1.4, 1]}
      basis: {type: mpm, cell: 0.025}
      material: {type: fixed_corotated, young: 1e6, poisson: 0.3}
  obstacles:
    ground: {geometry: halfspace}
  contact: ipc
  integrator: imex
  output: {formats: []}
variants:
  0.01 s: {time: {step: 0.01, steps: 70}, output.every: 10}
  0.005 s: {time: {step: 0.005, steps: 140}, output.every: 20}
  0.0025 s: {time: {step: 0.0025, steps: 280}, output.every: 40}
  0.00125 s: {time: {step: 0.00125, steps: 560}, output.every: 80}
  0.000625 s: {time: {step: 0.000625, steps: 1120}, output.every: 160}
sweep:
  integrator.mass_scaling: [false, true]
table:
  rows: variant
  columns: integrator.mass_scaling
  metrics: [penetration]
