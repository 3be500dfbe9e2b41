title: "Simplicits, Figure 12: a sharp contact"
description: >
  A soft block, held from below, is poked by a small ball to a fifth of its height. Each reduced
  basis has 10 weights, and was built with no knowledge of the ball. The reference is quadratic
  tetrahedra.


  The paper finds that Simplicits responds to a sharp contact, and that skinning eigenmodes with as
  many weights do not. Its text gives neither the scene nor the errors, so this scene is our own.
  It divides by the diagonal of the box; `max_error` divides by the longest side, so it is 1.5 times
  as large. The networks train for 2,000 steps in place of 10,000.
scene:
  gravity: [0, 0, 0]
  time: {step: 0.25, steps: 4}
  integrator: {scheme: static}
  bodies:
    block:
      geometry: {type: box, min: [0, 0, 0], max: [1, 0.5, 1]}
      material: {young: 1e5, poisson: 0.3}
      contact_points: 1500
      probes: {lattice: 0.0625}
      pins: {base: {region: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}}
  obstacles:
    ball:
      geometry: {type: sphere, center: [0.5, 0.601, 0.5], radius: 0.1}
      velocity: [0, -0.1, 0]
  contact: {type: ipc, friction: 0}
  output: {every: 1, formats: []}
variants:
  simplicits: {bodies.block.basis: {type: simplicits, modes: 10, steps: 2000}}
  skinning eigenmodes: {bodies.block.basis: {type: skinning_eigenmodes, modes: 10}}
  rkpm: {bodies.block.basis: {type: rkpm, modes: 10}}
  coarse fem: {bodies.block.basis: {type: fem, cell: 0.25}}
reference:
  bodies.block.basis: {type: fem, cell: 0.125}
table:
  rows: variant
  metrics: [error, max_error, residual, obstacles.ball.force, dofs]
