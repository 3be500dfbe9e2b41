title: A step on 32 x 32 x 32 voxels
description: >
  After the first row of Table 1 of Feng et al. 2024: Neo-Hookean bodies in a grid of 32 a side, steps
  of 2 ms, 10 local-global iterations and about 213 Jacobi iterations a step. Its bodies have 5,000
  unknowns on average, as the tower here has; the bunny fills far more of the grid. Its time is on an
  RTX 3090, and we take its frame to be one step. Both bodies stand on a plate that is suddenly
  tilted. The error is against quasi_newton at a tight tolerance. Run it with one job and an empty cache.
scene:
  time: {step: 0.002, steps: 20}
  gravity: [0, -6.93, 6.93]
  output: {every: 2, formats: []}
  bodies:
    toy:
      basis: voxel
      material: {type: neo_hookean, young: 1e5, poisson: 0.3, density: 1000}
      pins:
        plate:
          region: {type: halfspace, point: [0, -0.085, 0], normal: [0, 1, 0]}
variants:
  elastogen, the paper's iterations: {integrator: {type: elastogen, iterations: 10, jacobi: 21, tolerance: 1e-12}}
  elastogen: {integrator: elastogen}
  projective: {integrator: projective}
  projective, Chebyshev: {integrator: {type: projective, chebyshev: 10}}
  quasi_newton: {integrator: quasi_newton}
sweep:
  bodies.toy.geometry:
    - {type: cylinder, radius: 0.018, height: 0.2}
    - {type: mesh, path: /usr/share/glmark2/models/bunny.obj, size: 0.2}
reference:
  integrator: {type: quasi_newton, tolerance: 1e-7}
table:
  rows: [bodies.toy.geometry, variant]
  metrics: [step_ms, error, dofs, iterations, setup_seconds]
published:
  - where:
      variant: elastogen, the paper's iterations
      bodies.toy.geometry: {type: cylinder, radius: 0.018, height: 0.2}
    step_ms: 80
    source: Feng et al. 2024, Table 1, ShapeNet, on a GPU
