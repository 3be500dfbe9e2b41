title: What splats take from the deformation
description: >
  After the ablations in Table 6.4 of Li 2025. A stool of splats rides in a block that is bent by 60
  degrees or twisted by 90, as the paper's objects ride in a lattice. Each of the first three rows
  gives up one part of the full method, which is the last. First run table_6_4.py, which makes the
  stool.


  The ground truth is the same stool as a triangle mesh, carried by the same motion and drawn by
  Supple's rasteriser under a lamp on the camera. No splat goes into it. The splats are not trained:
  they are laid on that surface, with harmonics that match its shading at rest. There is one view.


  The paper's stool is another object, trained on 100 renderings from Blender and compared with 100
  more. So compare the order of the rows and their gaps, and not the levels. Our shading turns
  wholly with the surface, which is probably why fixed harmonics cost more here than there.
scene:
  gravity: [0, 0, 0]
  time: {step: 0.125, steps: 8}
  integrator: {type: newton, scheme: static}
  bodies:
    block:
      geometry: {type: box, min: [-0.35, 0, -0.35], max: [0.35, 1, 0.35]}
      appearance: {type: splats, path: generated/stool_splats.ply, cell: 0.03}
      basis: {type: fem, order: 2, cell: 0.18}
      material: {young: 1e5, poisson: 0.3}
      pins:
        base: {region: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}
        top: {region: {type: halfspace, point: [0, 1, 0], normal: [0, -1, 0]}}
  output:
    every: 8
    formats: [png]
    picture:
      width: 800
      height: 800
      background: [0, 0, 0]
      light: camera
      camera: {position: [0.9, 1.4, 2.4], target: [0.15, 0.5, 0]}
variants:
  bend:
    bodies.block.pins.top.keyframes: [{time: 1, rotate: [0, 0, -60], translate: [0.477, -0.173, 0]}]
  twist:
    bodies.block.pins.top.keyframes: [{time: 1, rotate: [0, 90, 0]}]
sweep:
  output.splats:
    - &fixed {covariance: fixed}
    - &rigid {covariance: rigid}
    - &harmonics {harmonics: fixed}
    - &full {covariance: full, harmonics: rotated}
reference:
  bodies.block.appearance: {type: mesh, path: generated/stool_mesh.ply, thickness: 0}
  output.splats: null
table: {rows: output.splats, columns: variant, metrics: [psnr]}
published:
  - {where: {output.splats: *fixed, variant: bend}, psnr: 29.94, source: &source "Li 2025, Table 6.4, Stool"}
  - {where: {output.splats: *rigid, variant: bend}, psnr: 30.28, source: *source}
  - {where: {output.splats: *harmonics, variant: bend}, psnr: 30.87, source: *source}
  - {where: {output.splats: *full, variant: bend}, psnr: 31.15, source: *source}
  - {where: {output.splats: *fixed, variant: twist}, psnr: 25.31, source: *source}
  - {where: {output.splats: *rigid, variant: twist}, psnr: 25.70, source: *source}
  - {where: {output.splats: *harmonics, variant: twist}, psnr: 25.75, source: *source}
  - {where: {output.splats: *full, variant: twist}, psnr: 26.15, source: *source}
