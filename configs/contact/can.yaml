# A metal can under a press, which then withdraws, after Li 2025, Figure 3.19 and Table 3.1. The wall
# is thicker than a real one, so that a laptop's mesh can follow its folds.
time: {step: 0.01, steps: 80}
bodies:
  can:
    geometry: can.mesh
    basis: {type: fem, order: 2}
    material: {type: hencky, young: 7e9, poisson: 0.3, density: 2700}
    plasticity: {type: von_mises, yield_stress: 3e7, hardening: 0.5, treatment: eci}
obstacles:
  anvil: {geometry: {type: halfspace, point: [0, -0.0001, 0], normal: [0, 1, 0]}}
  press:
    geometry: {type: cylinder, center: [0, 0.1052, 0], radius: 0.05, height: 0.01}
    keyframes: [{time: 0.7, translate: [0, -0.07, 0]}, {time: 0.8, translate: [0, -0.05, 0]}]
contact: {type: ipc, friction: 0.3}
output: {every: 4, formats: [ply, png]}
