title: "Simplicits, Figure 10: step time against unknowns"
description: >
  The bending beam at 5,000 points. The paper finds that the time of a Newton step grows faster than
  the number of unknowns, and puts that down to the dense solve. The default integrator, which
  seldom assembles or factors a Hessian, stands beside it.


  Each network trains for 300 steps in place of 10,000, as only the cost is measured.
scene:
  extends: ../../configs/beam_bend_paper.yaml
  time: {steps: 60}
  bodies:
    beam:
      basis: {type: simplicits, steps: 300}
sweep:
  bodies.beam.basis.modes: [4, 8, 16, 32, 48, 64]
  integrator.type: [newton, quasi_newton]
table:
  rows: bodies.beam.basis.modes
  columns: integrator.type
  metrics: [dofs, step_ms]
