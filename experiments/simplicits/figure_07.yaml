title: "Simplicits, Figure 7: ELU against SIREN"
description: >
  The paper finds that ELU weights keep to a boundary condition better than SIREN weights under a
  large deformation. Its pins are springs, so here springs hold both ends of the twisted bar. The
  reference, on quadratic tetrahedra, has the same springs.


  Each network trains for 2,000 steps in place of 10,000, to keep the experiment short.
scene:
  extends: ../../configs/beam_twist.yaml
  bodies:
    beam:
      basis: {type: simplicits, modes: 16, steps: 2000}
      pins:
        wall: {stiffness: 1.452e8, lattice: 0.1}
        grip: {stiffness: 1.452e8, lattice: 0.1}
sweep:
  bodies.beam.basis.activation: [elu, siren]
repeats: 3
reference:
  bodies.beam.basis: {type: fem, order: 2, cell: 0.25}
table:
  rows: bodies.beam.basis.activation
  metrics: [error, max_error]
  summary: median
