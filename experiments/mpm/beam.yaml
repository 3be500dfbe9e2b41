title: MPM on FreeForm's bending beam
description: >
  The set-up and the reference of the freeform_beam experiment: backward Euler, and a soft spring for
  a pin, against quadratic tetrahedra with an exact pin. MPM is not too stiff as a reduced basis is,
  so nothing cancels the spring's own give, and only with an exact pin does its error fall as it is
  refined. The resolution behind the published MPM figure is not known to us.
scene:
  extends: ../../configs/beam_bend_paper.yaml
  integrator: quasi_newton
  output: {formats: []}
cases:
  the paper's spring: {}
  an exact pin:
    bodies.beam.pins.wall: &exact {region: {type: box, min: [-1, -1, -1], max: [0.5, 2, 2]}}
variants:
  rkpm, 16 modes: {bodies.beam.basis: {type: rkpm, modes: 16}}
  rkpm, 32 modes: {bodies.beam.basis: {type: rkpm, modes: 32}}
  mpm, 5,000 particles: {bodies.beam.basis: {type: mpm, cell: 0.2}, bodies.beam.quadrature: null}
  mpm, 20,480 particles: {bodies.beam.basis: {type: mpm, cell: 0.125}, bodies.beam.quadrature: null}
reference:
  bodies.beam.basis: {type: fem, order: 2, cell: 0.25}
  bodies.beam.pins.wall: *exact
table:
  rows: variant
  columns: case
  metrics: [error, dofs, step_ms]
published:
  - where: {case: the paper's spring, variant: "rkpm, 16 modes"}
    error: 4.10e-4
    source: &source FreeForm, Table 1, from a third-party summary
  - {where: {case: the paper's spring, variant: "rkpm, 32 modes"}, error: 2.93e-6, source: *source}
  - {where: {case: the paper's spring, variant: "mpm, 5,000 particles"}, error: 1.42e-3, source: *source}
  - {where: {case: the paper's spring, variant: "mpm, 20,480 particles"}, error: 1.42e-3, source: *source}
