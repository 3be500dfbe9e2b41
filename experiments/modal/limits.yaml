title: Where the modal basis gains little
description: >
  Both bases have 204 unknowns, and errors are against quadratic finite elements. A soft bunny falls
  on a floor. A cantilever's outer half is 100 times softer than its inner half. A plate, 1 m long
  and 15 mm thick, is held along one edge. A cantilever hangs from a spring in place of an exact pin.


  The bunny is the Stanford Computer Graphics Laboratory's scan, from Debian's glmark2-data.
scene:
  time: {step: 0.02, steps: 20}
  bodies:
    body:
      material: {type: stable_neo_hookean, young: 1e6, poisson: 0.3, density: 1000}
  output: {every: 2, formats: []}
variants:
  rkpm: {bodies.body.basis: {type: rkpm, modes: 16}}
  modal: {bodies.body.basis: {type: modal, functions: 68}}
  modal fitted: {bodies.body.basis: {type: modal, functions: 68}, bodies.body.quadrature: fitted}
cases:
  drop:
    bodies.body.geometry:
      {type: mesh, path: /usr/share/glmark2/models/bunny.obj, size: 0.5, translate: [0, 0.4, 0]}
    bodies.body.material.young: 5e4
    bodies.body.probes: {lattice: 0.03}
    obstacles:
      floor: {geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}
    reference: {bodies.body.basis.cell: 0.05}
  two materials:
    bodies.body.geometry: &bar {type: box, max: [2, 0.5, 0.5]}
    bodies.body.material.young: 5e7
    bodies.body.regions:
      outer: {region: {type: box, min: [1, -1, -1], max: [3, 2, 2]}, material: {young: 5e5}}
    bodies.body.pins: &wall
      wall: {region: {type: box, min: [-1, -1, -1], max: [0, 2, 2]}}
    bodies.body.probes: {lattice: 0.125}
    reference: {bodies.body.basis.cell: 0.125}
  plate:
    bodies.body.geometry: {type: box, max: [1, 0.015, 0.6]}
    bodies.body.material.young: 3e8
    bodies.body.pins: *wall
    bodies.body.probes: {lattice: 0.015}
    reference: {bodies.body.basis.cell: 0.04}
  soft pin:
    bodies.body.geometry: *bar
    bodies.body.pins:
      wall: {region: {type: box, min: [-1, -1, -1], max: [0.25, 2, 2]}, stiffness: 1e7}
    bodies.body.probes: {lattice: 0.125}
    reference: {bodies.body.basis.cell: 0.125}
reference:
  bodies.body.basis: {type: fem, order: 2}
table:
  rows: case
  columns: variant
  metrics: [error, step_ms]
