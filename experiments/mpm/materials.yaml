title: One object of splats, in five materials
description: >
  After Figure 6.14 of Li 2025. A cow of 10,000 splats, 0.3 m long, falls 7 cm onto a floor. Each splat
  is a particle, and more particles fill it. Only the material differs from row to row, and the
  pictures are the splats themselves. The metal is as soft as modelling wax, so that this fall bends it.


  Plastic strain is a mean by volume, and displacement a root-mean-square that includes the fall.
  Sand and snow loosen, so they end with more than the volume at rest. Snow stiffens as it packs,
  which shortens its substep. The object is Keenan Crane's Spot, as splats by Marcel Padilla (CC0).
scene: ../../configs/mpm/spot.yaml
variants:
  jelly: {}
  metal:
    bodies.spot.material: {type: hencky, young: 6e5, poisson: 0.3}
    bodies.spot.plasticity: {type: von_mises, yield_stress: 9e3}
  sand:
    bodies.spot.material: {type: hencky, young: 2e5, poisson: 0.3, density: 1500}
    bodies.spot.plasticity: {type: drucker_prager, friction_angle: 40}
  snow:
    bodies.spot.material: {type: fixed_corotated, young: 7e4, poisson: 0.2, density: 400}
    bodies.spot.plasticity: snow
  paste:
    bodies.spot.material: {type: hencky, young: 1e5, poisson: 0.4}
    bodies.spot.plasticity: {type: herschel_bulkley, yield_stress: 200, viscosity: 60}
table:
  rows: variant
  metrics: [bodies.spot.plastic_strain, bodies.spot.displacement, bodies.spot.volume,
            bodies.spot.present_volume, substep]
