title: FreeForm's bending beam
description: >
  The paper's set-up: 5,000 cell centres as quadrature, and a soft spring for a pin. The reference
  is quadratic tetrahedra with an exact pin. Each cell is the median of three seeds.


  The best figures here are partly two errors cancelling: the soft pin gives back what the basis is
  too stiff. The exact_pins experiment shows the same beam without that help.
scene: ../configs/beam_bend_paper.yaml
sweep:
  bodies.beam.basis.type: [simplicits, rkpm]
  bodies.beam.basis.modes: [6, 9, 16, 32]
repeats: 3
reference:
  bodies.beam.basis: {type: fem, order: 2, cell: 0.25}
  bodies.beam.pins.wall:
    region: {type: box, min: [-1, -1, -1], max: [0.5, 2, 2]}
table:
  rows: bodies.beam.basis.modes
  columns: bodies.beam.basis.type
  metrics: [error, setup_seconds, step_ms]
  summary: median
published:
  - where: {bodies.beam.basis.type: simplicits, bodies.beam.basis.modes: 6}
    error: 1.20e-2
    source: &source FreeForm, Table 1, from a third-party summary
  - where: {bodies.beam.basis.type: simplicits, bodies.beam.basis.modes: 16}
    error: 1.53e-3
    source: *source
  - where: {bodies.beam.basis.type: simplicits, bodies.beam.basis.modes: 32}
    error: 1.17e-4
    source: *source
  - where: {bodies.beam.basis.type: rkpm, bodies.beam.basis.modes: 6}
    error: 7.80e-3
    source: *source
  - where: {bodies.beam.basis.type: rkpm, bodies.beam.basis.modes: 16}
    error: 4.10e-4
    source: *source
  - where: {bodies.beam.basis.type: rkpm, bodies.beam.basis.modes: 32}
    error: 2.93e-6
    source: *source
