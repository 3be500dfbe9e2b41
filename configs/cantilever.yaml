# ElastoGen's cantilever: 16 x 3 x 3 nodes, in steps of 1 ms. Its size and stiffness are ours.
time: {step: 0.001, steps: 200}
integrator: {type: elastogen}
bodies:
  beam:
    geometry: {type: box, min: [0, 0, 0], max: [0.15, 0.02, 0.02]}
    basis: {type: voxel, cell: 0.01}
    material: {type: neo_hookean, young: 2e5, poisson: 0.2435, density: 1000}
    pins:
      wall:
        region: {type: box, min: [-1, -1, -1], max: [0, 1, 1]}
output: {every: 10}
