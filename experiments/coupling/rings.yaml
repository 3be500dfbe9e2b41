title: Colliding rings
description: >
  After Li 2025, 4.1.6.1, at its size, resolution and time step. A ring of particles and one of finite
  elements meet at 80 m/s, without friction. The figures are at 0.3 s, just after the paper's rings
  have parted. Each ring starts with a momentum of 880,000 kg m/s. The paper's elements are linear
  and fit the ring; ours are quadratic and cut by it. With APIC their vibrations grow until the run
  fails at 0.16 s, so that run has a damping of 1e-6 s, which the paper's has not, and its loss includes that.
scene:
  extends: ../../configs/coupling/rings.yaml
  output: {formats: []}
variants:
  apic: {}
  flip: {bodies.particles.basis.transfer: flip, bodies.particles.basis.flip: 1, integrator.damping: null}
table:
  rows: variant
  metrics: [energy_lost, momentum_change, min_distance, iterations, step_ms]
published:
  - {where: {variant: apic}, energy_lost: 0.0857, source: &source "Li 2025, 4.1.6.1"}
  - {where: {variant: flip}, energy_lost: 0.0967, source: *source}
