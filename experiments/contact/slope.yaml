title: A block on a slope
description: >
  After 4.1.6.4 of Li 2025. A block lies on a slope of tangent 0.2, and friction is below, near and
  above that. It should accelerate at g (sin - mu cos), or stay put. Gravity is tilted in place of
  the slope: it is 2 m/s^2 along it and 10 into it, so the acceleration is 2 - 10 mu.


  The figures are those of the centre of mass in the last step, at 0.6 s. A block that sticks creeps
  at less than the slip speed, which is 1 mm/s. The mesh is an open strip with an edge every 0.1 m,
  which the block must cross. The body is an elastic slab that is held from below.
scene:
  gravity: [2, -10, 0]
  time: {step: 0.01, steps: 60}
  bodies:
    block:
      geometry: {type: box, min: [0, 0.001, 0], max: [1, 0.251, 0.5]}
      material: {young: 1e8}
      contact_points: 200
  contact: {type: ipc, slip_speed: 1e-3}
  output: {every: 15, formats: []}
cases:
  halfspace:
    obstacles: {slope: {geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}}
  mesh:
    obstacles: {slope: {geometry: strip.obj}}
  body:
    bodies.slope:
      geometry: {type: box, min: [-0.25, -0.25, -0.25], max: [1.75, 0, 0.75]}
      basis: {type: fem, order: 1, cell: 0.25}
      material: {young: 1e9}
      contact_points: 200
      pins: {base: {region: {type: halfspace, point: [0, -0.25, 0], normal: [0, 1, 0]}}}
variants:
  fem: {bodies.block.basis: {type: fem, cell: 0.25}}
  rkpm: {bodies.block.basis: {type: rkpm, modes: 6, nodes: 200}}
sweep:
  contact.friction: [0, 0.1, 0.19, 0.21]
table:
  rows: [case, variant]
  columns: contact.friction
  metrics: [bodies.block.acceleration, bodies.block.speed]
published:
  - {where: {contact.friction: 0}, bodies.block.acceleration: 2, source: "Coulomb's law"}
  - {where: {contact.friction: 0.1}, bodies.block.acceleration: 1, source: "Coulomb's law"}
  - {where: {contact.friction: 0.19}, bodies.block.acceleration: 0.1, source: "Coulomb's law"}
