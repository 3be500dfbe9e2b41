# A chain of soft rings on five bases, which swings down from its first.
time: {step: 0.01, steps: 100}
bodies:
  ring1:
    geometry: {path: ../../experiments/one_shape/ring.ply, type: mesh, rotate: [90, 0, 0], translate: [0.00, 0, 0]}
    basis: affine
    material: &rubber {young: 2e6}
    pins: {hook: {region: {type: halfspace, point: [-0.08, 0, 0], normal: [1, 0, 0]}}}
  ring2:
    geometry: {path: ../../experiments/one_shape/ring.ply, type: mesh, rotate: [0, 0, 0], translate: [0.14, 0, 0]}
    basis: {type: rkpm, modes: 8}
    material: *rubber
  ring3:
    geometry: {path: ../../experiments/one_shape/ring.ply, type: mesh, rotate: [90, 0, 0], translate: [0.28, 0, 0]}
    basis: {type: modal, functions: 36}
    material: *rubber
  ring4:
    geometry: {path: ../../experiments/one_shape/ring.ply, type: mesh, rotate: [0, 0, 0], translate: [0.42, 0, 0]}
    basis: {type: fem, order: 1, cell: 0.03}
    material: *rubber
  ring5:
    geometry: {path: ../../experiments/one_shape/ring.ply, type: mesh, rotate: [90, 0, 0], translate: [0.56, 0, 0]}
    basis: {type: qgmls, kernels: 6}
    material: *rubber
  ring6:
    geometry: {path: ../../experiments/one_shape/ring.ply, type: mesh, rotate: [0, 0, 0], translate: [0.70, 0, 0]}
    basis: {type: skinning_eigenmodes, modes: 8}
    material: *rubber
contact: {type: ipc, friction: 0.2}
output: {every: 5, formats: [ply, png]}
