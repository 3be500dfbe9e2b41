# A column of dry sand collapses on a rough floor, in plane strain.
dimensions: 2
time: {step: 0.05, steps: 16}
bodies:
  sand:
    geometry: {type: box, min: [-0.1, 0, 0], max: [0.1, 0.3, 0.1]}
    basis: {type: particles, spacing: 0.01}
    material: {type: hencky, young: 3e5, poisson: 0.3, density: 1600}
    plasticity: {type: drucker_prager, friction_angle: 30}
obstacles:
  floor: {geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}
contact: {friction: 1}
output:
  every: 4
  formats: [png]
  picture: {width: 480, height: 160, camera: {position: [0, 0.15, 0.8], target: [0, 0.15, 0]}}
