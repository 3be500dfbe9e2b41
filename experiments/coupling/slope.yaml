title: A block of particles on a slope
description: >
  After Li 2025, 4.1.6.4, with its block, cells and time step. Gravity is tilted in place of the
  slope, whose tangent is 0.2: it is 1 m/s^2 along it and 5 into it, so the acceleration is 1 - 5 mu.
  The figures are those of the centre of mass in the last step, at 0.1 s. The slope is a body of
  finite elements, held from below. At 0.2 the block creeps at about the slip speed, 1e-5 m/s.
scene:
  dimensions: 2
  gravity: [1, -5, 0]
  time: {step: 0.001, steps: 100}
  bodies:
    slope:
      geometry: {type: box, min: [-0.05, -0.05, 0], max: [0.2, 0, 1]}
      basis: {type: fem, order: 1, cell: 0.05}
      material: {type: neo_hookean, young: 4e12, poisson: 0.2, density: 100}
      pins: {base: {region: {type: halfspace, point: [0, -0.05, 0], normal: [0, 1, 0]}}}
    block:
      geometry: {type: box, min: [0, 0.001, 0], max: [0.1, 0.021, 1]}
      basis: {type: mpm, cell: 0.005}
      material: {type: neo_hookean, young: 4e12, poisson: 0.2, density: 100}
  contact: {type: ipc, distance: 0.001, stiffness: 1e6, slip_speed: 1e-5, friction_iterations: 10}
  integrator: {type: newton, tolerance: 1e-7}
  output: {every: 25, formats: []}
sweep:
  contact.friction: [0, 0.1, 0.1999, 0.2]
table:
  rows: contact.friction
  metrics: [bodies.block.acceleration, bodies.block.speed]
published:
  - {where: {contact.friction: 0}, bodies.block.acceleration: 1, source: &law "Coulomb's law"}
  - {where: {contact.friction: 0.1}, bodies.block.acceleration: 0.5, source: *law}
  - {where: {contact.friction: 0.1999}, bodies.block.acceleration: 0.0005, source: *law}
