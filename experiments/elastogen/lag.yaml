title: What ElastoGen lags
description: >
  The falling cantilever with the metric of the step's start in the global matrix alone, and in the
  forces too, as in equation 13 of Feng et al. 2024. The error is against Newton's method with the
  true material at the same step. A shorter step does not mend the second.
scene: ../../configs/cantilever.yaml
sweep:
  time: [{step: 0.001, steps: 200}, {step: 0.0002, steps: 1000}]
  integrator.lag: [matrix, metric]
reference:
  integrator: {type: newton, tolerance: 1e-7}
table:
  metrics: [error, bodies.beam.displacement, iterations]
