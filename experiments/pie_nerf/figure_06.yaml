title: Volume under compression, after Figure 6 of PIE-NeRF
description: >
  A slab of 1 m^3 is squeezed between two plates that hold it, by 2.5% of its height a step. ARAP does
  not spread, so it loses the volume that it loses in height; the paper's loses nearly 40%. The
  paper's jelly and its moduli are not published.
scene:
  time: {step: 0.25}
  gravity: [0, 0, 0]
  output: {every: 4, formats: []}
  bodies:
    jelly:
      geometry: {type: box, min: [0, 0, 0], max: [1.25, 0.64, 1.25]}
      basis: {type: qgmls, kernels: 8}
      quadrature: {type: cuboids}
      material: {type: neo_hookean, young: 1e6, poisson: 0.45}
      pins:
        below:
          region: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}
        above:
          region: {type: halfspace, point: [0, 0.64, 0], normal: [0, -1, 0]}
          velocity: [0, -0.064, 0]
variants:
  arap: {bodies.jelly.material: {type: arap, young: 1e6, poisson: 0}}
  neo_hookean: {}
  neo_hookean, fem: {bodies.jelly.basis: {type: fem, order: 2, cell: 0.2}}
sweep:
  time.steps: [4, 8, 12, 16]
table: {columns: variant, metrics: [bodies.jelly.present_volume]}
