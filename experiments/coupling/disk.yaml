title: The Brazilian disk, against Hertz
description: >
  After Li 2025, 4.1.6.3. A disk of particles, of radius R = 1 m, is squeezed between two plates.
  For a contact of half-width a, Hertz gives the force F = pi E' a^2 / (4 R) on a metre of depth, with
  E' = E / (1 - nu^2), and the plates come closer by a^2 / (2 R) (2 log(4 R / a) - 1) (Johnson 1985,
  5.58). The paper measures a from its particles, and finds a qualitative match. Here the plates'
  approach is set and the force measured, which needs no estimate of a.


  The particles lie on a lattice, so the disk starts with a flat of half-width 0.16 m, or 0.09 m, on each
  side, which stiffens the slightest contacts. The deepest strains it by over a tenth, which Hertz
  leaves out.
scene:
  dimensions: 2
  gravity: [0, 0, 0]
  time: {step: 0.05, steps: 4}
  bodies:
    disk:
      geometry: {type: cylinder, axis: [0, 0, 1], center: [0, 0, 0], radius: 1, height: 1}
      basis: mpm
      material: {type: neo_hookean, young: 1e10, poisson: 0.3, density: 100}
  obstacles:
    top: {geometry: {type: halfspace, point: [0, 1.0001, 0], normal: [0, -1, 0]}}
    bottom: {geometry: {type: halfspace, point: [0, -1.0001, 0], normal: [0, 1, 0]}}
  contact: {type: ipc, distance: 1e-4, friction: 0}
  integrator: newton
  output: {every: 1, formats: []}
cases:
  a = 0.1 m: {obstacles.top.velocity: [0, -0.07972, 0], obstacles.bottom.velocity: [0, 0.07972, 0]}
  a = 0.15 m: {obstacles.top.velocity: [0, -0.15657, 0], obstacles.bottom.velocity: [0, 0.15657, 0]}
  a = 0.2 m: {obstacles.top.velocity: [0, -0.24957, 0], obstacles.bottom.velocity: [0, 0.24957, 0]}
variants:
  5,000 particles: {bodies.disk.basis: {type: mpm, cell: 0.05}}
  45,000 particles: {bodies.disk.basis: {type: mpm, cell: 0.025, particles: 3}}
table:
  rows: case
  columns: variant
  metrics: [obstacles.top.force]
published:
  - {where: {case: a = 0.1 m}, obstacles.top.force: 8.6307e+07, source: "Hertz's formula"}
  - {where: {case: a = 0.15 m}, obstacles.top.force: 1.9419e+08, source: "Hertz's formula"}
  - {where: {case: a = 0.2 m}, obstacles.top.force: 3.4523e+08, source: "Hertz's formula"}
