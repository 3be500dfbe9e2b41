title: ElastoGen on three materials
description: >
  After Figure 4 and Table 1 of Feng et al. 2024. A cantilever falls under its weight. `fit_error` is
  equation 9 on stretches that the network has not seen, and `error` is against Newton's method with
  the true material on the same tetrahedra. The paper names one of its three Poisson's ratios, and
  none for the scenes that its fitting errors belong to.
scene: ../../configs/cantilever.yaml
sweep:
  bodies.beam.material.type: [neo_hookean, corotated, stvk]
  bodies.beam.material.poisson: [0.1, 0.2435, 0.45]
reference:
  integrator: {type: newton, tolerance: 1e-7}
table:
  metrics: [fit_error, error, bodies.beam.displacement, iterations]
published:
  - where: {bodies.beam.material.type: neo_hookean}
    fit_error: 9.67e-5
    source: Feng et al. 2024, Table 1, the least of its four for Neo-Hookean
  - where: {bodies.beam.material.type: corotated}
    fit_error: 7.63e-5
    source: Feng et al. 2024, Table 1, drums
  - where: {bodies.beam.material.type: stvk}
    fit_error: 5.78e-4
    source: Feng et al. 2024, Table 1, bridge
