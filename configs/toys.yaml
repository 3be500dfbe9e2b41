# The picture in the README, which is this run's last frame: three shapes from formulas. A fluted
# column is twisted, a starfish drapes over a ball, and a soft ring slumps.
time: {step: 0.01, steps: 30}
bodies:
  column:
    geometry:
      type: sdf
      formula: sqrt(x^2 + z^2) - 0.18 - 0.045 * cos(4 * atan2(z, x))
      min: [-0.25, 0, -0.25]
      max: [0.25, 1.05, 0.25]
      translate: [-1.3, 0, 0]
    basis: {type: rkpm, modes: 24}
    material: {young: 2e6}
    pins:
      base: {region: {type: halfspace, point: [0, 0.03, 0], normal: [0, 1, 0]}}
      top:
        region: {type: halfspace, point: [0, 1.02, 0], normal: [0, -1, 0]}
        keyframes: [{time: 0.3, rotate: {axis: [0, 1, 0], degrees: 170}}]
  starfish:
    geometry:
      type: sdf
      formula: (x^2 + z^2) / (0.56 + 0.3 * cos(5 * atan2(z, x)))^2 + (y / 0.075)^2 - 1
      min: [-0.9, -0.1, -0.9]
      max: [0.9, 0.1, 0.9]
      translate: [0, 0.87, 0]
    basis: {type: rkpm, modes: 24}
    material: {young: 3e4}
  ring:
    geometry:
      type: sdf
      formula: sqrt((sqrt(x^2 + y^2) - 0.4)^2 + z^2) - 0.12
      min: [-0.55, -0.55, -0.15]
      max: [0.55, 0.55, 0.15]
      rotate: [0, -15, 0]
      translate: [1.45, 0.7, 0]
    basis: {type: rkpm, modes: 16}
    material: {young: 1.2e5}
obstacles:
  floor: {geometry: halfspace}
  ball: {geometry: {type: sphere, center: [0, 0.39, 0], radius: 0.39}}
contact: {friction: 0.5}
output:
  every: 30
  formats: [png]
  picture: {width: 1200, height: 420, camera: {azimuth: 8, elevation: 18, field_of_view: 16}}
