title: Cans of three hardenings
description: >
  A can is crushed by 70% of its height, and the press withdraws. After Li 2025, Figure 3.19a, where
  the can that hardens most springs back most, and each folds in its own way. The paper's can has
  156,000 elements and a thinner wall; this one has 1,080 quadratic ones.
scene: ../../configs/contact/can.yaml
sweep:
  bodies.can.plasticity.hardening: [0.5, 0.3, 0]
table:
  rows: bodies.can.plasticity.hardening
  metrics: [bodies.can.displacement, bodies.can.plastic_strain, min_distance, iterations]
