title: Every reduced basis at 204 unknowns
description: >
  Each basis has 68 shape functions, but qgmls, whose 7 kernels make up to 70. All pins are exact,
  and errors are against quadratic finite elements. The residual is the least error that a basis
  allows. On the meshes the references are coarse: take errors within a factor of two as level.


  The beam bends for one swing, and twists by half a turn. A ball of four flat layers, 100 times
  apart in stiffness, hits a floor. Three meshes, each 1 m long, bear loads after FreeForm's: the
  outer quarter of one side is fixed under gravity; four far points are pulled out by a tenth of the
  size; the outer quarters are pulled apart by a tenth. To keep this to ten minutes of one core
  there are few steps, and Simplicits trains for 1,000 steps in place of 10,000.


  The bunny is the Stanford Computer Graphics Laboratory's scan, from Debian's glmark2-data. The
  bison (Wuson) and the spider are from Debian's assimp-testmodels, copyright 2006-2022 the Assimp
  Development Team, under the BSD 3-clause licence.
scene:
  time: {step: 0.1, steps: 5}
  gravity: [0, 0, 0]
  bodies:
    body:
      material: {type: stable_neo_hookean, young: 1e6, poisson: 0.45, density: 1000}
  output: {every: 1, formats: []}
variants:
  modal: {bodies.body.basis: {type: modal, functions: 68}}
  modal fitted: {bodies.body.basis: {type: modal, functions: 68}, bodies.body.quadrature: fitted}
  rkpm: {bodies.body.basis: {type: rkpm, modes: 16}}
  eigenmodes: {bodies.body.basis: {type: skinning_eigenmodes, modes: 16}}
  simplicits: {bodies.body.basis: {type: simplicits, modes: 16, steps: 1000}}
  qgmls: {bodies.body.basis: {type: qgmls, kernels: 7}}
cases:
  bend:
    bodies.body.geometry: &beam {type: box, min: [0, 0, 0], max: [5, 1, 1]}
    bodies.body.material.young: 5e6
    bodies.body.probes: {lattice: 0.125}
    bodies.body.pins:
      wall: {region: {type: box, min: [-1, -1, -1], max: [0.5, 2, 2]}}
    gravity: [0, -9.8, 0]
    time: {step: 0.04, steps: 40}
    reference: {bodies.body.basis.cell: 0.1667}
  twist:
    bodies.body.geometry: *beam
    bodies.body.material.young: 5e6
    bodies.body.probes: {lattice: 0.125}
    bodies.body.pins:
      wall: {region: {type: box, min: [-1, -1, -1], max: [0, 2, 2]}}
      grip:
        region: {type: box, min: [5, -1, -1], max: [6, 2, 2]}
        spin: {axis: [1, 0, 0], center: [5, 0.5, 0.5], degrees_per_second: 36}
    gravity: [0, -9.8, 0]
    time: {step: 0.25, steps: 20}
    reference: {bodies.body.basis.cell: 0.1667}
  layered ball:
    bodies.body.geometry: {type: sphere, center: [0, 0.5, 0], radius: 0.5}
    bodies.body.material.young: 5e4
    bodies.body.regions:
      second: {region: {type: box, min: [-1, 0.25, -1], max: [1, 0.5, 1]}, material: {young: 5e6}}
      top: {region: {type: box, min: [-1, 0.75, -1], max: [1, 2, 1]}, material: {young: 5e6}}
    bodies.body.velocity: [0, -1, 0]
    bodies.body.probes: {lattice: 0.0625}
    obstacles:
      floor: {geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}
    gravity: [0, -9.8, 0]
    time: {step: 0.025, steps: 12}
    reference: {bodies.body.basis.cell: 0.125}
  bunny fixed:
    bodies.body.geometry: &bunny {type: mesh, path: /usr/share/glmark2/models/bunny.obj, size: 1}
    bodies.body.probes: {lattice: 0.045}
    bodies.body.material.young: 2e5
    bodies.body.pins:
      side: {region: {type: halfspace, point: [0.25, 0, 0], normal: [-1, 0, 0]}}
    gravity: [0, -9.8, 0]
    reference: {bodies.body.basis.cell: 0.053}
  bunny points:
    bodies.body.geometry: *bunny
    bodies.body.probes: {lattice: 0.045}
    bodies.body.pins:
      ear:
        region: {type: box, min: [-0.45, 0.35, -0.45], max: [-0.25, 0.55, -0.25]}
        velocity: [-0.105, 0.135, -0.104]
      tail:
        region: {type: box, min: [0.33, -0.51, 0.06], max: [0.53, -0.31, 0.26]}
        velocity: [0.14, -0.133, 0.052]
      chest:
        region: {type: box, min: [-0.5, -0.31, 0.1], max: [-0.3, -0.1, 0.31]}
        velocity: [-0.162, -0.081, 0.084]
      back:
        region: {type: box, min: [0.01, 0.02, -0.1], max: [0.21, 0.22, 0.1]}
        velocity: [0.132, 0.15, 0.003]
    reference: {bodies.body.basis.cell: 0.08}
  bunny ends:
    bodies.body.geometry: *bunny
    bodies.body.probes: {lattice: 0.045}
    bodies.body.pins:
      front:
        region: {type: halfspace, point: [-0.25, 0, 0], normal: [1, 0, 0]}
        velocity: [-0.1, 0, 0]
      rear:
        region: {type: halfspace, point: [0.25, 0, 0], normal: [-1, 0, 0]}
        velocity: [0.1, 0, 0]
    reference: {bodies.body.basis.cell: 0.08}
  bison fixed:
    bodies.body.geometry: &bison
      type: mesh
      path: /usr/share/assimp/models/OBJ/WusonOBJ.obj
      size: 1
      translate: [0, -0.233, 0]
    bodies.body.probes: {lattice: 0.025}
    bodies.body.pins: &side
      side: {region: {type: halfspace, point: [0, 0, -0.25], normal: [0, 0, 1]}}
    bodies.body.material.young: 2e5
    gravity: [0, -9.8, 0]
    reference: {bodies.body.basis.cell: 0.028}
  bison points:
    bodies.body.geometry: *bison
    bodies.body.probes: {lattice: 0.025}
    bodies.body.pins:
      tail:
        region: {type: box, min: [-0.1, 0.07, 0.4], max: [0.1, 0.27, 0.6]}
        velocity: [0, 0.063, 0.19]
      nose:
        region: {type: box, min: [-0.1, -0.13, -0.6], max: [0.1, 0.07, -0.4]}
        velocity: [0, -0.011, -0.2]
      hoof:
        region: {type: box, min: [-0.02, -0.33, 0.04], max: [0.18, -0.13, 0.24]}
        velocity: [0.059, -0.165, 0.097]
      back:
        region: {type: box, min: [-0.1, 0.12, -0.17], max: [0.1, 0.32, 0.04]}
        velocity: [0, 0.191, -0.058]
    reference: {bodies.body.basis.cell: 0.042}
  bison ends:
    bodies.body.geometry: *bison
    bodies.body.probes: {lattice: 0.025}
    bodies.body.pins: &ends
      near:
        region: {type: halfspace, point: [0, 0, -0.25], normal: [0, 0, 1]}
        velocity: [0, 0, -0.1]
      far:
        region: {type: halfspace, point: [0, 0, 0.25], normal: [0, 0, -1]}
        velocity: [0, 0, 0.1]
    reference: {bodies.body.basis.cell: 0.042}
  spider fixed:
    bodies.body.geometry: &spider
      type: mesh
      path: /usr/share/assimp/models/OBJ/spider.obj
      size: 1
      translate: [0.09, 0.012, 0.052]
    bodies.body.probes: {lattice: 0.02}
    bodies.body.pins: *side
    bodies.body.material.young: 1e9
    gravity: [0, -9.8, 0]
    reference: {bodies.body.basis.cell: 0.025}
  spider points:
    bodies.body.geometry: *spider
    bodies.body.probes: {lattice: 0.02}
    bodies.body.pins:
      front_foot:
        region: {type: box, min: [-0.46, -0.29, -0.59], max: [-0.26, -0.09, -0.39]}
        velocity: [-0.114, -0.061, -0.153]
      hind_foot:
        region: {type: box, min: [0.02, -0.29, 0.4], max: [0.22, -0.09, 0.6]}
        velocity: [0.042, -0.07, 0.182]
      abdomen:
        region: {type: box, min: [0.13, 0.05, -0.23], max: [0.33, 0.25, -0.03]}
        velocity: [0.152, 0.1, -0.083]
      knee:
        region: {type: box, min: [-0.32, 0.05, 0.12], max: [-0.12, 0.26, 0.32]}
        velocity: [-0.125, 0.091, 0.127]
    reference: {bodies.body.basis.cell: 0.035}
  spider ends:
    bodies.body.geometry: *spider
    bodies.body.probes: {lattice: 0.02}
    bodies.body.pins: *ends
    reference: {bodies.body.basis.cell: 0.035}
reference:
  bodies.body.basis: {type: fem, order: 2}
table:
  rows: [case, variant]
  metrics: [error, residual, dofs, setup_seconds, step_ms]
