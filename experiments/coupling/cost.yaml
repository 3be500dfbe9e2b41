title: The cost of imex beside explicit and implicit steps
description: >
  A steel ball falls into a bed of sand. `imex` and `implicit` have a ball of finite elements, and the
  same steps. Explicit steps cannot have a barrier, so there the ball is particles on the sand's grid,
  and its stiffness sets the substep. Each transfer to the grid damps, so a thousand
  substeps a step make the sand so viscous that the ball hardly moves. `implicit` has loose
  tolerances, in its favour: at the default ones a step takes over ten seconds.
scene:
  time: {step: 0.002, steps: 25}
  bodies:
    ball:
      geometry: {type: sphere, center: [0, 0.135, 0], radius: 0.05}
      basis: {type: fem, order: 1, cell: 0.025}
      material: {type: neo_hookean, young: 2e11, poisson: 0.3, density: 7800}
      velocity: [0, -0.5, 0]
      contact_points: 200
    sand:
      geometry: {type: box, min: [-0.15, 0.0002, -0.15], max: [0.15, 0.0802, 0.15]}
      basis: {type: mpm, cell: 0.02}
      material: {type: hencky, young: 1e6, poisson: 0.3, density: 1600}
      plasticity: {type: drucker_prager, friction_angle: 35}
  obstacles:
    floor: {geometry: halfspace}
  contact: {type: ipc, friction: 0.5, distance: 0.0002, stiffness: 1e5, self: false}
  output: {formats: []}
variants:
  imex: {integrator: imex}
  implicit: {integrator: {type: newton, tolerance: 1e-3}, bodies.sand.plasticity.tolerance: 0.01}
  explicit:
    integrator: explicit
    contact: {type: grid, friction: 0.5}
    bodies.ball.basis: {type: mpm, cell: 0.02}
    bodies.ball.contact_points: null
table:
  rows: variant
  metrics: [step_ms, bodies.ball.displacement, iterations]
