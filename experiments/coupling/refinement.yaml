title: Particles on finite elements, under refinement
description: >
  After Li 2025, 4.1.6.5. A soft box of particles settles on one of linear finite elements. Cells are
  1 / N, the barrier's distance is 1 / N^2, and there are 16 particles to a cell. `drop` is how far the
  centre of all the mass has sunk; the paper takes its distance from that at N = 30 as the error, and
  finds the order 2.75. Scaled to two cores, ours ends at N = 20.
scene:
  dimensions: 2
  gravity: [0, -10, 0]
  time: {step: 0.05, steps: 80}
  bodies:
    lower:
      geometry: {type: box, min: [-2, -1, 0], max: [2, 0, 1]}
      basis: {type: fem, order: 1}
      material: {type: neo_hookean, young: 4e4, poisson: 0.4, density: 100}
      pins: {base: {region: {type: halfspace, point: [0, -1, 0], normal: [0, 1, 0]}}}
    upper:
      geometry: {type: box, min: [-1, 0.01, 0], max: [1, 1.01, 1]}
      basis: {type: mpm, particles: 4, transfer: pic}
      material: {type: neo_hookean, young: 4e4, poisson: 0.4, density: 1000}
  contact: {type: ipc, stiffness: 1e6, friction: 0, self: false}
  integrator: {type: newton, damping: 0.2}
  output: {every: 20, formats: []}
variants:
  N = 2: {bodies.lower.basis.cell: 0.5, bodies.upper.basis.cell: 0.5, contact.distance: 0.25}
  N = 4: {bodies.lower.basis.cell: 0.25, bodies.upper.basis.cell: 0.25, contact.distance: 0.0625}
  N = 6: {bodies.lower.basis.cell: 0.166667, bodies.upper.basis.cell: 0.166667, contact.distance: 0.02778}
  N = 8: {bodies.lower.basis.cell: 0.125, bodies.upper.basis.cell: 0.125, contact.distance: 0.01562}
  N = 12: {bodies.lower.basis.cell: 0.0833333, bodies.upper.basis.cell: 0.0833333, contact.distance: 0.006944}
  N = 16: {bodies.lower.basis.cell: 0.0625, bodies.upper.basis.cell: 0.0625, contact.distance: 0.003906}
  N = 20: {bodies.lower.basis.cell: 0.05, bodies.upper.basis.cell: 0.05, contact.distance: 0.0025}
table:
  rows: variant
  metrics: [drop, bodies.upper.speed, dofs]
