title: Volume under compression, after Figure 6 of PIE-NeRF
description: >
  A cube of 1 m^3 is squeezed between two plates that it slides on. ARAP does not spread, so it loses
  the volume that it loses in height; the paper's loses nearly 40%. The paper's jelly and its moduli
  are not published.
scene:
  time: {step: 0.25}
  gravity: [0, 0, 0]
  integrator: {type: newton}
  output: {every: 1, formats: []}
  bodies:
    jelly:
      geometry: {type: box, min: [0, 0, 0], max: [1, 1, 1]}
      basis: {type: qgmls, kernels: 8}
      quadrature: {type: cuboids, points: 2400}
      material: {young: 1e6, poisson: 0.45}
      pins:
        below:
          region: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}
          axes: [y]
        above:
          region: {type: halfspace, point: [0, 1, 0], normal: [0, -1, 0]}
          axes: [y]
          velocity: [0, -0.1, 0]
variants:
  arap: {bodies.jelly.material: {type: arap, young: 1e6, poisson: 0}}
  neo_hookean: {bodies.jelly.material.type: neo_hookean}
sweep:
  time.steps: [4, 8, 12, 16]
table: {columns: variant, metrics: [bodies.jelly.present_volume]}
