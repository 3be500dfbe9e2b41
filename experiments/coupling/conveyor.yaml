title: Dough on a conveyor
description: >
  After Li 2025, Figures 4.23 and 4.25. A belt that rises at a tangent of 0.6 runs upward at 1 m/s under
  a block of dough. Gravity is tilted in place of the belt. While the block slides, it should accelerate
  at g (sin - mu cos): down the slope at friction 0.4 and 0.5, not at all at 0.6, and up it at 0.7. The
  figure is the size of its acceleration in the last step, at 0.8 s.
scene:
  dimensions: 2
  gravity: [-5.04206, -8.40343, 0]
  time: {step: 0.001, steps: 800}
  bodies:
    dough:
      geometry: {type: box, min: [0, 0.0004, 0], max: [0.4, 0.1004, 1]}
      basis: {type: mpm, cell: 0.02}
      material: {type: hencky, young: 1e6, poisson: 0.3}
      plasticity: von_mises
  obstacles:
    belt: {geometry: halfspace, velocity: [1, 0, 0]}
  contact: {type: ipc}
  integrator: {type: imex, damping: 0.002}
  output: {every: 200, formats: []}
sweep:
  contact.friction: [0.4, 0.5, 0.6, 0.7]
table:
  rows: contact.friction
  metrics: [bodies.dough.acceleration, bodies.dough.speed]
published:
  - {where: {contact.friction: 0.4}, bodies.dough.acceleration: 1.6807, bodies.dough.speed: 1.3445, source: "Coulomb's law"}
  - {where: {contact.friction: 0.5}, bodies.dough.acceleration: 0.8403, bodies.dough.speed: 0.6723, source: "Coulomb's law"}
  - {where: {contact.friction: 0.7}, bodies.dough.acceleration: 0.8403, bodies.dough.speed: 0.6723, source: "Coulomb's law"}
