title: A captured plant sways
description: >
  A houseplant of 113,648 splats stands in a pot that is held. A gust pushes it for 0.2 s, and it then
  swings freely. In the first row each splat is a particle, as in PhysGaussian. In the second the
  particles are a lattice, which the splats follow. The displacement is the root-mean-square at the
  end. The capture is by Marcel Padilla (CC BY 4.0).
scene: ../../configs/mpm/plant.yaml
sweep:
  bodies.plant.basis.seeds: [splats, lattice]
table:
  rows: bodies.plant.basis.seeds
  metrics: [bodies.plant.points, bodies.plant.mass, bodies.plant.displacement, bodies.plant.pieces,
            substep, simulate_seconds]
