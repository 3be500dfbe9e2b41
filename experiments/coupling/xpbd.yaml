title: XPBD by substeps and stiffness
description: >
  A cantilever of 1,536 linear tetrahedra falls for 0.5 s under its own weight, in steps of 0.01 s with
  one iteration. The error is against Newton's method on the same mesh, with Newmark's scheme in steps
  of 0.001 s. That has consistent masses where xpbd lumps them, which leaves an error that no substep
  removes.
scene:
  time: {step: 0.01, steps: 50}
  bodies:
    beam:
      geometry: {type: box, min: [0, 0, 0], max: [2, 0.5, 0.5]}
      basis: {type: fem, order: 1, cell: 0.125}
      material: {type: stable_neo_hookean, young: 1e6, poisson: 0.4}
      pins: {wall: {region: {type: halfspace, point: [0, 0, 0], normal: [1, 0, 0]}}}
  integrator: xpbd
  output: {every: 5, formats: []}
sweep:
  integrator.substeps: [2, 8, 32, 128]
  bodies.beam.material.young: [1e6, 1e7, 1e8]
reference:
  integrator: {type: newton, scheme: newmark, tolerance: 1e-7}
  time: {step: 0.001, steps: 500}
  output.every: 50
table:
  rows: integrator.substeps
  columns: bodies.beam.material.young
  metrics: [error, bodies.beam.displacement, step_ms]
