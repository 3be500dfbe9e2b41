title: The parts of PlasticityNet
description: >
  The crushed frame at steps of 100 explicit substeps. After Li 2025, Figure 3.35
  (one energy for all strains, and no correction), Figure 3.36 (no regulariser) and Figure 3.33 (a
  learned return map under Neo-Hookean elasticity). Without the correction the stress cannot meet
  the return map's, so those runs stop at five solves a step.
scene:
  extends: ../../configs/frame.yaml
  bodies:
    frame:
      plasticity: {treatment: learned}
variants:
  whole: {}
  no regulariser: {bodies.frame.plasticity.learned: {regulariser: 0}}
  one energy: {bodies.frame.plasticity.learned: {anchored: false}}
  no correction:
    bodies.frame.plasticity.learned: {correction: false}
    bodies.frame.plasticity.max_iterations: 5
  one energy, no correction:
    bodies.frame.plasticity.learned: {anchored: false, correction: false}
    bodies.frame.plasticity.max_iterations: 5
  Neo-Hookean, exact return: {bodies.frame.material.type: neo_hookean}
  Neo-Hookean, learned return:
    bodies.frame.material.type: neo_hookean
    bodies.frame.plasticity.return_map: learned
reference:
  integrator: {type: explicit, substep: 1.25e-5}
  bodies.frame.plasticity: {type: von_mises, yield_stress: 3e4, hardening: 0.1}
table:
  metrics: [error, stress_iterations, iterations, unconverged_steps, step_ms]
