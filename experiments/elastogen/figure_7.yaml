title: ElastoGen's Jacobi iterations and subspace
description: >
  After Figure 7 of Feng et al. 2024, which gives no numbers. A Neo-Hookean cantilever is twisted by a
  quarter turn and let go, without gravity. As there, a step has 20 local-global iterations:
  plain ones at a history of 0, and otherwise sped up by L-BFGS.
  The error is against Newton's method with the true material on the same tetrahedra.
scene:
  extends: ../../configs/cantilever.yaml
  gravity: [0, 0, 0]
  time: {step: 0.001, steps: 100}
  integrator: {iterations: 20, tolerance: 1e-9}
  output: {every: 2, formats: []}
  bodies:
    beam:
      material: {young: 1e6}
      pins:
        grip:
          region: {type: box, min: [0.15, -1, -1], max: [1, 1, 1]}
          spin: {axis: [1, 0, 0], center: [0.15, 0.01, 0.01], degrees_per_second: 1800}
          until: 0.05
variants:
  no subspace: {integrator.modes: 0}
  no subspace, two rings: {integrator.modes: 0, integrator.rings: 2}
  16 modes: {integrator.modes: 16}
  64 modes: {}
sweep:
  integrator.history: [0, 12]
  integrator.jacobi: [1, 3, 5, 10, 20, 50]
reference:
  integrator: {type: newton, tolerance: 1e-7}
table: {columns: variant, metrics: [error]}
