# A cow of splats, 0.3 m long, falls on a floor. experiments/mpm/materials.yaml changes what it is made of.
time: {step: 0.01, steps: 50}
bodies:
  spot:
    geometry:
      path: ${SUPPLE_DATA}/splats/spot_10k.splat
      size: 0.3
      rotate: [180, 0, 0]
      translate: [0, 0.22, 0]
    basis: {type: mpm, precision: single}
    material: {type: fixed_corotated, young: 5e4, poisson: 0.3}
obstacles:
  floor: {geometry: halfspace}
contact: {friction: 0.8}
output:
  every: 5
  formats: [png]
  picture:
    width: 480
    height: 400
    camera: {position: [0.85, 0.42, 0.42], target: [0, 0.13, 0.06]}
