title: Contact models, by penetration and cost
description: >
  A soft ball of 0.4 m is thrown at 3 m/s on a slab that lies on a floor. `min_distance` is the
  least gap of the whole run, and is negative where one thing is inside another. `error` is against
  a barrier of 0.04 mm, which is near to hard contact.


  Penalty's stiffness is in Pa/m, and its default here is 2.5e8. The default distance of `ipc` is
  0.4 mm. A penalty lets things sink in, and a barrier holds them off, so both err.
scene:
  time: {step: 0.01, steps: 25}
  bodies:
    ball:
      geometry: {type: sphere, center: [0.05, 0.35, 0], radius: 0.2}
      basis: {type: rkpm, modes: 8, nodes: 200}
      quadrature: {points: 1000}
      material: {young: 1e6}
      velocity: [0.5, -3, 0]
      contact_points: 1000
    slab:
      geometry: {type: box, min: [-0.4, 0.005, -0.3], max: [0.4, 0.105, 0.3]}
      basis: {type: rkpm, modes: 8, nodes: 200}
      quadrature: {points: 1000}
      material: {young: 1e6}
      contact_points: 1000
  obstacles:
    floor: {geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}
  output: {every: 1, formats: []}
variants:
  penalty, 2.5e6: {contact: {type: penalty, stiffness: 2.5e6}}
  penalty, 2.5e7: {contact: {type: penalty, stiffness: 2.5e7}}
  penalty, 2.5e8: {contact: {type: penalty, stiffness: 2.5e8}}
  penalty, 2.5e9: {contact: {type: penalty, stiffness: 2.5e9}}
  ipc, 4 mm: {contact: {type: ipc, distance: 4e-3}}
  ipc, 1.2 mm: {contact: {type: ipc, distance: 1.2e-3}}
  ipc, 0.4 mm: {contact: {type: ipc, distance: 4e-4}}
  ipc, 0.12 mm: {contact: {type: ipc, distance: 1.2e-4}}
reference:
  contact: {type: ipc, distance: 4e-5}
table:
  rows: variant
  metrics: [min_distance, error, iterations, step_ms]
