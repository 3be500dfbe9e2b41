title: A ball on a plate, against Hertz
description: >
  An elastic ball of radius R = 1 m is squeezed between rigid plates, without friction. Hertz gives
  the force 4/3 E / (1 - nu^2) sqrt(R) d^1.5, where each plate has moved by d. An eighth of the ball
  is simulated, so the forces here are a quarter of that. First run hertz.py, which makes the meshes.


  The meshes are refined towards the pole. Their linear elements are too stiff, so the force falls as
  layers are added.


  Hertz takes the ball for a halfspace, which is wrong to first order in the contact's radius over
  R, here 0.04 and 0.08. A ball has less material to give way, so the true force is some percent
  above his. The plate starts at the barrier's distance of 0.001 mm, so that adds at most 0.1% to the
  force.
scene:
  gravity: [0, 0, 0]
  time: {step: 1, steps: 1}
  integrator: {scheme: static}
  bodies:
    ball:
      geometry: generated/ball_16.mesh
      basis: {type: fem, order: 1}
      material: {type: linear, young: 1e9, poisson: 0.3}
      pins:
        x: {region: {type: halfspace, point: [0, 0, 0], normal: [1, 0, 0]}, axes: [x]}
        y: {region: {type: halfspace, point: [0, 0, 0], normal: [0, -1, 0]}, axes: [y]}
        z: {region: {type: halfspace, point: [0, 0, 0], normal: [0, 0, 1]}, axes: [z]}
  obstacles:
    plate:
      geometry: {type: halfspace, point: [0, -1.000001, 0], normal: [0, 1, 0]}
  contact: {type: ipc, distance: 1e-6, friction: 0, self: false}
  output: {formats: []}
cases:
  1.6 mm: {obstacles.plate.velocity: [0, 0.0016, 0]}
  6.4 mm: {obstacles.plate.velocity: [0, 0.0064, 0]}
variants:
  16 layers: {bodies.ball.geometry: generated/ball_16.mesh}
  20 layers: {bodies.ball.geometry: generated/ball_20.mesh}
  24 layers: {bodies.ball.geometry: generated/ball_24.mesh}
  28 layers: {bodies.ball.geometry: generated/ball_28.mesh}
table:
  rows: variant
  columns: case
  metrics: [obstacles.plate.force, dofs]
published:
  - {where: {case: 1.6 mm}, obstacles.plate.force: 23443, source: "Hertz's formula"}
  - {where: {case: 6.4 mm}, obstacles.plate.force: 1.8755e+05, source: "Hertz's formula"}
