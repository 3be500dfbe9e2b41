# A column of water collapses in a tank, in plane strain. Sound travels at 32 m/s in it, ten times
# as fast as it flows, so its density changes by about 1%.
dimensions: 2
time: {step: 0.01, steps: 150}
bodies:
  water:
    geometry: {type: box, min: [0, 0, 0], max: [0.3, 0.5, 0.1]}
    basis: {type: mpm, cell: 0.01, precision: single}
    material: {type: fluid, young: 3e6, poisson: 0, viscosity: 0.1}
    colour: [0.2, 0.45, 0.85]
obstacles:
  floor: {geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}
  left: {geometry: {type: halfspace, point: [0, 0, 0], normal: [1, 0, 0]}}
  right: {geometry: {type: halfspace, point: [1.2, 0, 0], normal: [-1, 0, 0]}}
  step: {geometry: {type: box, min: [0.7, -0.1, -1], max: [0.8, 0.06, 1]}}
contact: {friction: 0}
output:
  every: 15
  formats: [png]
  picture: {camera: {position: [0.6, 0.35, 1.7], target: [0.6, 0.35, 0]}}
