title: XPBI's cantilever in its own substeps
description: >
  The bars of xpbi_cantilever with the integrator's defaults, in which a substep is about the time that
  sound takes between two particles; 250 or 1,000 particles, to suit two cores. The reference is quadratic
  finite elements in Newmark steps of 0.5 ms, which hardly damp. The run lasts 0.2 s.
scene:
  extends: ../../configs/xpbi/cantilever.yaml
  time: {step: 0.005, steps: 40}
  output: {every: 4, formats: []}
cases:
  E = 1e4: {bodies.beam.material.young: 1e4}
  E = 1e5: {bodies.beam.material.young: 1e5}
  E = 1e6: {bodies.beam.material.young: 1e6}
variants:
  xpbi, 2 cm: {}
  xpbi, 1 cm: {bodies.beam.basis.spacing: 0.01}
  mpm, 1 cm: {bodies.beam.basis: {type: mpm, cell: 0.02}}
reference:
  bodies.beam.basis: {type: fem, order: 2, cell: 0.025}
  integrator: {type: newton, scheme: newmark}
  time: {step: 0.0005, steps: 400}
  output.every: 40
table:
  rows: [case, variant]
  metrics: [error, substep, step_ms]
