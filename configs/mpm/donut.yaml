# Two grips pull a doughnut of splats apart. Its dough yields at a stretch of 8%, and softens as it opens.
gravity: [0, 0, 0]
time: {step: 0.01, steps: 60}
bodies:
  donut:
    geometry: {path: "${SUPPLE_DATA}/splats/donut.ply", rotate: [-90, 0, 0]}
    basis: {type: mpm, precision: single}
    material: {type: fixed_corotated, young: 2e4, poisson: 0.3, density: 400}
    plasticity: {type: snow, critical_stretch: 0.08, critical_compression: 0.3, hardening: 5}
    pins:
      left: {region: {type: halfspace, point: [-0.065, 0, 0], normal: [1, 0, 0]}, velocity: [-0.1, 0, 0]}
      right: {region: {type: halfspace, point: [0.065, 0, 0], normal: [-1, 0, 0]}, velocity: [0.1, 0, 0]}
output:
  every: 6
  formats: [png]
  picture:
    width: 640
    height: 400
    camera: {position: [0.1, 0.4, 0.4], target: [0, 0.03, 0]}
