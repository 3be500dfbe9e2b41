# A bar of meshless particles swings down under its weight, in plane strain.
dimensions: 2
time: {step: 0.02, steps: 25}
bodies:
  beam:
    geometry: {type: box, min: [-0.1, 0, 0], max: [0.4, 0.2, 0.2]}
    basis: {type: particles, spacing: 0.02}
    material: {type: hencky, young: 1e5, poisson: 0.3, density: 100}
    pins:
      wall: {region: {type: box, min: [-1, -1, -1], max: [0, 1, 1]}}
