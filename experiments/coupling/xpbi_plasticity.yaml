title: Implicit and semi-implicit plasticity in XPBI
description: >
  After Li 2025, Figures 5.21 and 5.28, which have pictures and no numbers. A ball of the paper's snow and
  a block of sand, of about 700 particles each in plane strain to suit two cores, hit the floor. The
  reference is implicit plasticity in substeps of 0.05 ms. `drop` is that of the centre of mass.
scene:
  dimensions: 2
  time: {step: 0.03, steps: 8}
  bodies:
    lump:
      geometry: {type: cylinder, axis: [0, 0, 1], center: [0, 0.16, 0], radius: 0.15, height: 0.1}
      basis: {type: particles, spacing: 0.01}
      velocity: [0, -3, 0]
  obstacles:
    floor: {geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}
  contact: {friction: 0.5}
  integrator: {type: xpbi}
  output: {every: 1, formats: []}
cases:
  snow:
    bodies.lump.material: {type: fixed_corotated, young: 5e5, poisson: 0.2, density: 400}
    bodies.lump.plasticity: {type: snow}
  sand:
    bodies.lump.geometry: {type: box, min: [-0.13, 0.01, 0], max: [0.13, 0.27, 0.1]}
    bodies.lump.material: {type: hencky, young: 3e6, poisson: 0.3, density: 1600}
    bodies.lump.plasticity: {type: drucker_prager}
variants:
  implicit: {}
  semi-implicit: {bodies.lump.plasticity.treatment: semi_implicit}
sweep:
  integrator.substep: [0.0001, 0.0003, 0.001]
reference:
  bodies.lump.plasticity.treatment: null
  integrator.substep: 0.00005
table:
  rows: [case, integrator.substep]
  columns: variant
  metrics: [error, drop]
