title: Colliding rings
description: >
  After Li 2025, 4.1.6.1, at its size, resolution and time step. A ring of particles and one of finite
  elements meet at 80 m/s, without friction. The figures are at 0.3 s, just after the paper's rings
  have parted. Each ring starts with a momentum of 880,000 kg m/s. The paper's elements are linear,
  and its barrier is a function of the gap where ours is of its square.
scene:
  extends: ../../configs/coupling/rings.yaml
  output: {formats: []}
variants:
  apic: {}
  flip: {bodies.particles.basis.transfer: flip, bodies.particles.basis.flip: 1}
table:
  rows: variant
  metrics: [energy_lost, momentum_change, min_distance, iterations, step_ms]
published:
  - {where: {variant: apic}, energy_lost: 0.0857, source: &source "Li 2025, 4.1.6.1"}
  - {where: {variant: flip}, energy_lost: 0.0967, source: *source}
