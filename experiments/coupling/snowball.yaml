title: A snowball on a soft bunny
description: >
  Particles of snow meet a reduced body, 16 RKPM modes on the Stanford Computer Graphics Laboratory's
  scan, through imex. Dynamic Duo's paper couples only meshes and affine bodies.
scene:
  extends: ../../configs/coupling/snowball.yaml
  output:
    picture:
      width: 480
      height: 400
      camera: {position: [0.2, 0.16, 0.52], target: [0.02, 0.01, 0.02]}
sweep:
  bodies.bunny.material.young: [2e4, 2e5]
table:
  rows: bodies.bunny.material.young
  metrics: [bodies.bunny.displacement, penetration, min_distance, iterations, step_ms]
