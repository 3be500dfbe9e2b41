# A houseplant in a pot that is held. A gust pushes its leaves for a fifth of a second, and it sways.
# The capture, by Marcel Padilla (CC BY 4.0), has -y up. It is already bent by its weight, so there is no gravity.
gravity: [0, 0, 0]
time: {step: 0.02, steps: 125}
bodies:
  plant:
    geometry: {path: "${SUPPLE_DATA}/splats/plant.splat", rotate: [180, 0, 0], translate: [0, 0.5, 0]}
    basis: {type: mpm, cell: 0.03, precision: single}
    material: {type: fixed_corotated, young: 2e6, poisson: 0.3, density: 200}
    pins:
      pot: {region: {type: halfspace, point: [0, 0.33, 0], normal: [0, 1, 0]}}
    probes: [[0, 0.95, 0]]
    loads:
      gust: {region: {type: halfspace, point: [0, 0.5, 0], normal: [0, -1, 0]}, force: [4, 0, 0], until: 0.2}
output:
  every: 5
  formats: [png]
  picture:
    width: 320
    height: 384
    camera: {position: [0, 0.9, 2.2], target: [0, 0.5, 0]}
