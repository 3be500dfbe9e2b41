# A houseplant in a cage of tetrahedra, as in VR-GS. Its pot is held; a gust sets it swaying.
# The capture, by Marcel Padilla (CC BY 4.0), has -y up. It is already bent by its weight, so there is no gravity.
gravity: [0, 0, 0]
time: {step: 0.0166666666666667, steps: 150}
bodies:
  plant:
    geometry: {path: "${SUPPLE_DATA}/splats/plant.splat", rotate: [180, 0, 0], translate: [0, 0.5, 0]}
    basis: {type: cage, nodes: 1000}
    material: {type: stable_neo_hookean, young: 4e4, poisson: 0.3, density: 200}
    pins:
      pot: {region: {type: halfspace, point: [0, 0.33, 0], normal: [0, 1, 0]}}
    probes: [[0, 0.95, 0]]
    loads:
      gust: {region: {type: halfspace, point: [0, 0.5, 0], normal: [0, -1, 0]}, force: [4, 0, 0], until: 0.2}
integrator: {type: xpbd, substeps: 20}
output:
  every: 6
  formats: [png]
  picture:
    width: 320
    height: 384
    camera: {position: [0, 0.9, 2.2], target: [0, 0.5, 0]}
