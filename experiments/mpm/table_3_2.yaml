title: ECI's iterations by time step
description: >
  After Li 2025, Table 3.2: a column of sand collapses in plane strain, at time steps that halve.
  The paper does not give its column's size, stiffness or resolution, so this one is our own, scaled
  to two cores: 2,048 particles, whose explicit substep is a thirtieth of the longest step. Its
  stress iteration ends at a relative 1e-3 where the paper's ends at 1e-9 of the modulus, and its
  Newton steps come from conjugate gradients where the paper's are exact. Compare the trends.
scene:
  extends: ../../configs/mpm/column.yaml
  bodies:
    sand:
      basis: {courant: 10}  # so that no step is cut
      plasticity: {treatment: eci, max_iterations: 60}
  integrator: newton
  output: {formats: []}
variants:
  0.01 s: {time: {step: 0.01, steps: 50}, output.every: 5}
  0.005 s: {time: {step: 0.005, steps: 100}, output.every: 10}
  0.0025 s: {time: {step: 0.0025, steps: 200}, output.every: 20}
  0.00125 s: {time: {step: 0.00125, steps: 400}, output.every: 40}
  0.000625 s: {time: {step: 0.000625, steps: 800}, output.every: 80}
table:
  rows: variant
  metrics: [stress_iterations, most_stress_iterations, iterations, most_iterations, backtracks,
            most_backtracks, unsettled_steps]
published:
  - where: {variant: 0.01 s}
    stress_iterations: 8.8
    most_stress_iterations: 13
    iterations: 112.3
    most_iterations: 186
    backtracks: 202.0
    most_backtracks: 476
    source: &source Li 2025, Table 3.2
  - where: {variant: 0.005 s}
    stress_iterations: 6.8
    most_stress_iterations: 9
    iterations: 45.2
    most_iterations: 75
    backtracks: 48.8
    most_backtracks: 201
    source: *source
  - where: {variant: 0.0025 s}
    stress_iterations: 5.1
    most_stress_iterations: 7
    iterations: 18.4
    most_iterations: 34
    backtracks: 9.6
    most_backtracks: 60
    source: *source
  - where: {variant: 0.00125 s}
    stress_iterations: 3.7
    most_stress_iterations: 6
    iterations: 9.2
    most_iterations: 14
    backtracks: 1.3
    most_backtracks: 9
    source: *source
  - where: {variant: 0.000625 s}
    stress_iterations: 2.6
    most_stress_iterations: 4
    iterations: 4.7
    most_iterations: 8
    backtracks: 0
    most_backtracks: 0
    source: *source
