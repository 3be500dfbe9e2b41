title: One ring in every kind of geometry
description: >
  A rubber ring, held at one side, sags under its weight. Only the geometry differs from row to row,
  and each is read with its default settings. The displacement is the root-mean-square over the body.
  Errors are against quadratic finite elements on the formula. make.py writes the files.
scene:
  time: {step: 1, steps: 1}
  integrator: {type: newton, scheme: static}
  output: {every: 1, formats: []}
  bodies:
    ring:
      geometry: ring.ply
      basis: {type: rkpm, modes: 32}
      material: {young: 1e6, poisson: 0.3, density: 1000}
      pins:
        clamp: {region: {type: box, min: [-1, -1, -1], max: [-0.07, 1, 1]}}
      probes: [[0.1, 0, 0], [0.07, 0, 0.07], [0.07, 0, -0.07], [0, 0, 0.1], [0, 0, -0.1]]
variants:
  formula:
    bodies.ring.geometry: &formula {type: sdf, formula: "sqrt((sqrt(x^2 + z^2) - 0.1)^2 + y^2) - 0.025"}
  mesh: {}
  tetrahedra: {bodies.ring.geometry: ring.mesh}
  points on the surface: {bodies.ring.geometry: ring_scan.ply}
  points inside: {bodies.ring.geometry: ring_samples.ply}
  splats: {bodies.ring.geometry: ring.splat}
  volume: {bodies.ring.geometry: ring.nrrd}
reference:
  bodies.ring.geometry: *formula
  bodies.ring.basis: {type: fem, order: 2, cell: 0.0125}
table:
  rows: variant
  metrics: [bodies.ring.volume, bodies.ring.displacement, error]
published:
  - where: {}
    bodies.ring.volume: 1.2337e-3
    source: the volume of a torus, 2 pi^2 R r^2
