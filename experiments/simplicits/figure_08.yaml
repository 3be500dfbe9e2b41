title: "Simplicits, Figure 8: a corotated cantilever"
description: >
  The paper's cantilever: corotated, Young's modulus 5e6 Pa, Poisson's ratio 0.45, density
  1000 kg/m^3, 300 steps of 0.01 s. It finds 6 and 9 handles stiffer than finite elements, about as
  much as 10 skinning eigenmodes on a mesh are. RKPM's mesh-free skinning eigenmodes stand in for
  those, and its SPH and MPM bars are left out. The pin is exact, and the reference has quadratic
  tetrahedra where the paper's are linear.


  Each network trains for 2,000 steps in place of 10,000, to keep the experiment short.
scene:
  extends: ../../configs/beam_bend.yaml
  bodies:
    beam:
      material: {type: corotated, young: 5e6, poisson: 0.45, density: 1000}
variants:
  Simplicits, 6 handles:
    bodies.beam.basis: {type: simplicits, modes: 6, steps: 2000}
  Simplicits, 9 handles:
    bodies.beam.basis: {type: simplicits, modes: 9, steps: 2000}
  Skinning eigenmodes, 10 handles:
    bodies.beam.basis: {type: rkpm, modes: 10}
reference:
  bodies.beam.basis: {type: fem, order: 2, cell: 0.25}
table:
  rows: variant
  metrics: [error, max_error, dofs, step_ms]
