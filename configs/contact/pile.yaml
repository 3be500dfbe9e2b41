# Twenty bodies of every kind of surface fall into an open bowl: meshes, splats, a scan and others.
time: {step: 0.01, steps: 120}
bodies:
  disc:
    geometry: {type: cylinder, radius: 0.11, height: 0.05, rotate: [75, 170, 0], translate: [-0.17, -0.15, -0.17]}
    <<: &soft {basis: {type: rkpm, modes: 6, nodes: 200}, quadrature: {points: 800}, material: {young: 5e5}, contact_points: 600}
  splats1:
    geometry: {type: splats, path: ../../experiments/one_shape/ring.splat, rotate: [40, 115, 0], translate: [0.17, -0.15, -0.17]}
    <<: *soft
    contact_points: 4000
  ring1:
    geometry: {type: mesh, path: ../../experiments/one_shape/ring.ply, rotate: [150, 20, 0], translate: [0.17, -0.15, 0.17]}
    <<: *soft
  die1:
    geometry: {type: box, min: [-0.07, -0.07, -0.07], max: [0.07, 0.07, 0.07], rotate: [0, 150, 0], translate: [-0.17, -0.15, 0.17]}
    <<: *soft
    basis: affine
  ball1:
    geometry: {type: sphere, radius: 0.1, rotate: [80, 175, 0], translate: [-0.24, 0.15, 0]}
    <<: *soft
  tets:
    geometry: {type: tets, path: ../../experiments/one_shape/ring.mesh, rotate: [70, 60, 0], translate: [0, 0.15, -0.24]}
    <<: *soft
    contact_points: 4000
  splats2:
    geometry: {type: splats, path: ../../experiments/one_shape/ring.splat, rotate: [150, 170, 0], translate: [0.24, 0.15, 0]}
    <<: *soft
    contact_points: 4000
  ring2:
    geometry: {type: mesh, path: ../../experiments/one_shape/ring.ply, rotate: [175, 150, 0], translate: [0, 0.15, 0.24]}
    <<: *soft
  die2:
    geometry: {type: box, min: [-0.07, -0.07, -0.07], max: [0.07, 0.07, 0.07], rotate: [125, 45, 0], translate: [-0.17, 0.45, -0.17]}
    <<: *soft
    basis: affine
  ball2:
    geometry: {type: sphere, radius: 0.1, rotate: [70, 45, 0], translate: [0.17, 0.45, -0.17]}
    <<: *soft
  scan:
    geometry: {type: points, path: ../../experiments/one_shape/ring_scan.ply, rotate: [165, 120, 0], translate: [0.17, 0.45, 0.17]}
    <<: *soft
  splats3:
    geometry: {type: splats, path: ../../experiments/one_shape/ring.splat, rotate: [0, 20, 0], translate: [-0.17, 0.45, 0.17]}
    <<: *soft
    contact_points: 4000
  ring3:
    geometry: {type: mesh, path: ../../experiments/one_shape/ring.ply, rotate: [50, 10, 0], translate: [-0.24, 0.75, 0]}
    <<: *soft
  die3:
    geometry: {type: box, min: [-0.07, -0.07, -0.07], max: [0.07, 0.07, 0.07], rotate: [95, 5, 0], translate: [0, 0.75, -0.24]}
    <<: *soft
    basis: affine
  ball3:
    geometry: {type: sphere, radius: 0.1, rotate: [85, 150, 0], translate: [0.24, 0.75, 0]}
    <<: *soft
  drum:
    geometry: {type: cylinder, radius: 0.08, height: 0.14, rotate: [120, 135, 0], translate: [0, 0.75, 0.24]}
    <<: *soft
  splats4:
    geometry: {type: splats, path: ../../experiments/one_shape/ring.splat, rotate: [125, 140, 0], translate: [-0.17, 1.05, -0.17]}
    <<: *soft
    contact_points: 4000
  ring4:
    geometry: {type: mesh, path: ../../experiments/one_shape/ring.ply, rotate: [40, 115, 0], translate: [0.17, 1.05, -0.17]}
    <<: *soft
  die4:
    geometry: {type: box, min: [-0.07, -0.07, -0.07], max: [0.07, 0.07, 0.07], rotate: [30, 10, 0], translate: [0.17, 1.05, 0.17]}
    <<: *soft
    basis: affine
  ball4:
    geometry: {type: sphere, radius: 0.1, rotate: [40, 155, 0], translate: [-0.17, 1.05, 0.17]}
    <<: *soft
obstacles:
  bowl: {geometry: bowl.obj}
contact: {type: ipc, friction: 0.2}
output:
  every: 5
  formats: [ply, png]
  picture: {camera: {position: [0.9, 1.3, 1.3], target: [0, -0.25, 0]}}
