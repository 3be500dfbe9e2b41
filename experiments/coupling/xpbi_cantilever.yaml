title: XPBI's cantilever at three stiffnesses
description: >
  After Li 2025, Figure 5.22, with its moduli, density and time step of 5 ms. It gives no size, so this
  is a bar twice as long as it is deep, of 250 particles in plane strain, to suit two cores. The reference
  is quadratic finite elements in backward Euler steps of the same length. `drop` is that of the centre
  of mass after 0.5 s. Where `substep` is under 5 ms, the sweeps diverged and the step was cut.
scene:
  extends: ../../configs/xpbi/cantilever.yaml
  time: {step: 0.005, steps: 100}
  output: {every: 5, formats: []}
cases:
  E = 1e4: {bodies.beam.material.young: 1e4}
  E = 1e5: {bodies.beam.material.young: 1e5}
  E = 1e6: {bodies.beam.material.young: 1e6}
variants:
  10 sweeps: {integrator: {type: xpbi, substep: 0.005, iterations: 10}}
  50 sweeps: {integrator: {type: xpbi, substep: 0.005, iterations: 50}}
  250 sweeps: {integrator: {type: xpbi, substep: 0.005, iterations: 250}}
  1000 sweeps: {integrator: {type: xpbi, substep: 0.005, iterations: 1000}}
  50 Jacobi sweeps: {integrator: {type: xpbi, substep: 0.005, iterations: 50, solver: jacobi}}
  50 sweeps, the paper's kernels:
    integrator: {type: xpbi, substep: 0.005, iterations: 50, kernels: present}
reference:
  bodies.beam.basis: {type: fem, order: 2, cell: 0.025}
  integrator: newton
table:
  rows: [case, variant]
  metrics: [error, drop, bodies.beam.pieces, substep, step_ms]
