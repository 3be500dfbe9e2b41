title: Wires that are thinner than a cell catch paste
description: >
  After Li 2025, Figure 4.26, in plane strain. A lump of paste is laid on three wires a tenth of a cell
  thick. `drop` is how far it has sunk after half a second; with no wires it would fall 1.2 m. A
  barrier meets the wires where they are. The contact model `grid` stops the paste too, unlike the
  paper's grid, since it holds a cell about anything thin; so the paste rests on air.
scene:
  dimensions: 2
  time: {step: 0.001, steps: 500}
  bodies:
    paste:
      geometry: {type: box, min: [-0.1, 0.04, 0], max: [0.1, 0.12, 0.1]}
      basis: {type: mpm, cell: 0.02, particles: 3}
      material: {type: hencky, young: 1e5, poisson: 0.3}
      plasticity: {type: herschel_bulkley, yield_stress: 1500, viscosity: 100}
  obstacles:
    left: {geometry: {type: cylinder, axis: [0, 0, 1], center: [-0.07, 0.01, 0], radius: 0.001, height: 1}}
    middle: {geometry: {type: cylinder, axis: [0, 0, 1], center: [0.005, 0.01, 0], radius: 0.001, height: 1}}
    right: {geometry: {type: cylinder, axis: [0, 0, 1], center: [0.07, 0.01, 0], radius: 0.001, height: 1}}
  output: {every: 100, formats: []}
variants:
  imex: {integrator: imex, contact: {type: ipc, friction: 1}}
  grid: {integrator: explicit, contact: {type: grid, friction: 1}}
table:
  rows: variant
  metrics: [drop, bodies.paste.speed, step_ms]
