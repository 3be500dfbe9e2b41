# Two rings collide at 80 m/s, one of particles and one of finite elements (Li 2025, 4.1.6.1).
dimensions: 2
gravity: [0, 0, 0]
time: {step: 0.0002, steps: 1500}
bodies:
  elements:
    geometry:
      type: sdf
      difference: &ring
        - {type: cylinder, axis: [0, 0, 1], center: [0, 0, 0], radius: 4, height: 1}
        - {type: cylinder, axis: [0, 0, 1], center: [0, 0, 0], radius: 3, height: 2}
      translate: [5, 0, 0]
    basis: {type: fem, order: 2, cell: 0.25}
    material: &rubber {type: neo_hookean, young: 1e8, poisson: 0.2, density: 1000}
    velocity: [-40, 0, 0]
  particles:
    geometry: {type: sdf, difference: *ring, translate: [-5, 0, 0]}
    basis: {type: mpm, cell: 0.1, particles: 3}
    material: *rubber
    velocity: [40, 0, 0]
contact: {type: ipc, distance: 0.01, stiffness: 1e7, friction: 0, self: false}
# With no damping at all, vibrations of the cut elements grow until the run fails.
integrator: {type: quasi_newton, scheme: newmark, damping: 1e-6}
output: {every: 250, formats: [png]}
