# A snowball falls on a jelly bunny: particles on a reduced basis.
# The mesh is the Stanford scan, from Debian's glmark2-data.
time: {step: 0.0005, steps: 400}
bodies:
  bunny:
    geometry: {type: mesh, path: /usr/share/glmark2/models/bunny.obj, size: 0.2}
    basis: {type: rkpm, modes: 16}
    material: {type: stable_neo_hookean, young: 6e4, poisson: 0.45}
    pins:
      feet: {region: {type: halfspace, point: [0, -0.085, 0], normal: [0, 1, 0]}}
    contact_points: 1500
    colour: [0.85, 0.45, 0.3]
  snow:
    geometry: {type: sphere, center: [0.035, 0.09, 0.03], radius: 0.045}
    basis: {type: mpm, cell: 0.007}
    material: {type: hencky, young: 2e4, poisson: 0.2, density: 400}
    plasticity: {type: snow, hardening: 5, critical_compression: 0.015, critical_stretch: 0.004}
    velocity: [0, -4, 0]
    colour: [0.95, 0.97, 1]
obstacles:
  ground:
    geometry: {type: halfspace, point: [0, -0.102, 0], normal: [0, 1, 0]}
contact: {type: ipc, friction: 0.5, distance: 0.0005, self: false}
integrator: {type: imex, tolerance: 1e-3}
output: {every: 40, formats: [png]}
