title: The momentum of two colliding cubes
description: >
  After Li 2025, Figure 4.20, which shows a total that stays zero. A cube of particles and one of finite
  elements collide off centre, each with a momentum of 64 kg m/s. As the paper says, imex's friction
  on the grid does not keep momentum; in one minimisation it does.
scene:
  gravity: [0, 0, 0]
  time: {step: 0.002, steps: 60}
  bodies:
    elements:
      geometry: {type: box, min: [0.02, 0.1, 0.05], max: [0.42, 0.5, 0.45]}
      basis: {type: fem, order: 1, cell: 0.1}
      material: &rubber {young: 1e6}
      velocity: [-1, 0, 0]
      contact_points: 150
    particles:
      geometry: {type: box, min: [-0.42, 0, 0], max: [-0.02, 0.4, 0.4]}
      basis: {type: mpm, cell: 0.05}
      material: *rubber
      velocity: [1, 0, 0]
  contact: {type: ipc, self: false}
  output: {formats: []}
sweep:
  integrator: [imex, quasi_newton]
  contact.friction: [0, 0.3]
table:
  rows: integrator
  columns: contact.friction
  metrics: [momentum_change, energy_lost, step_ms]
