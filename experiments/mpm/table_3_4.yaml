title: The cost of PlasticityNet beside explicit steps
description: >
  After Li 2025, Table 3.4, in plane strain, at the paper's time steps. Sand and snow are particles,
  and the metals are finite elements, as there. The paper gives neither its scenes' sizes nor its
  frames' length, so ours are scaled to two cores, with about 800 particles or 3,000 unknowns and
  frames of 0.04 s: compare the columns of a row, and not our times with theirs. The last column
  lets explicit substeps be as long as is stable.
scene:
  dimensions: 2
  bodies: {body: {geometry: box}}
  output: {formats: []}
cases:
  sand:
    time: &fine {step: 0.001, steps: 400}
    output.every: 40
    integrator: {type: newton}
    obstacles: &floor {floor: {geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}}
    contact: &rough {type: grid, surface: sticky}
    bodies.body:
      geometry: {type: box, min: [-0.1, 0, 0], max: [0.1, 0.4, 0.1]}
      basis: &particles {type: mpm, cell: 0.02}
      material: {type: hencky, young: 1e6, poisson: 0.3, density: 2000}
      plasticity: drucker_prager
  snow:
    time: *fine
    output.every: 40
    integrator: {type: newton}
    obstacles: *floor
    contact: *rough
    bodies.body:
      geometry: {type: sphere, center: [0, 0.2, 0], radius: 0.16}
      basis: *particles
      material: {type: neo_hookean, young: 1e6, poisson: 0.3, density: 400}
      plasticity: nacc
      velocity: [0, -3, 0]
  von Mises metal:
    time: &coarse {step: 0.01, steps: 40}
    output.every: 4
    integrator: {type: quasi_newton}
    gravity: [0, 0, 0]
    bodies.body:
      geometry: ../../configs/frame.obj
      basis: &elements {type: fem, order: 2, cell: 0.005}
      material: {type: hencky, young: 7e6, poisson: 0.3, density: 2700}
      plasticity: &metal {type: von_mises, yield_stress: 3e4, hardening: 0.1}
      pins: &jaws
        anvil:
          region: {type: box, min: [0.07, -1, -1], max: [0.11, 0, 1]}
        jaw:
          region: {type: box, min: [0.07, 0.1, -1], max: [0.11, 1, 1]}
          keyframes: [{time: 0.4, translate: [0, -0.05, 0]}]
  neo-Hookean metal:
    time: *coarse
    output.every: 4
    integrator: {type: quasi_newton}
    gravity: [0, 0, 0]
    bodies.body:
      geometry: ../../configs/frame.obj
      basis: *elements
      material: {type: neo_hookean, young: 7e6, poisson: 0.3, density: 2700}
      plasticity: *metal
      pins: *jaws
variants:
  PlasticityNet: {bodies.body.plasticity.treatment: learned}
  ECI: {bodies.body.plasticity.treatment: eci}
  explicit at 1e-5 s: {integrator.type: explicit, integrator.substep: 1e-5}
  explicit: {integrator.type: explicit}
table:
  rows: case
  columns: variant
  metrics: [frame_ms]
published:
  - {where: {case: sand, variant: PlasticityNet}, frame_ms: 12580, source: &source "Li 2025, Table 3.4"}
  - {where: {case: sand, variant: explicit at 1e-5 s}, frame_ms: 6200, source: *source}
  - {where: {case: snow, variant: PlasticityNet}, frame_ms: 35560, source: *source}
  - {where: {case: snow, variant: explicit at 1e-5 s}, frame_ms: 6780, source: *source}
  - {where: {case: von Mises metal, variant: PlasticityNet}, frame_ms: 1080, source: *source}
  - {where: {case: von Mises metal, variant: explicit at 1e-5 s}, frame_ms: 5390, source: *source}
  - {where: {case: neo-Hookean metal, variant: PlasticityNet}, frame_ms: 1030, source: *source}
  - {where: {case: neo-Hookean metal, variant: explicit at 1e-5 s}, frame_ms: 7880, source: *source}
