# A metal frame crushed between two jaws, in plane strain, after Li 2025, Figure 3.32. As there, the
# metal is softened until explicit steps are affordable; it yields at the strain of the can in Table 3.1.
dimensions: 2
gravity: [0, 0, 0]
time: {step: 0.00125, steps: 400}
bodies:
  frame:
    geometry: frame.obj
    basis: {type: fem, order: 2, cell: 0.005}
    material: {type: hencky, young: 7e6, poisson: 0.3, density: 2700}
    plasticity: {type: von_mises, yield_stress: 3e4, hardening: 0.1}
    pins:
      anvil:
        region: {type: box, min: [0.07, -1, -1], max: [0.11, 0, 1]}
      jaw:
        region: {type: box, min: [0.07, 0.1, -1], max: [0.11, 1, 1]}
        keyframes: [{time: 0.4, translate: [0, -0.05, 0]}]
output: {every: 16}
