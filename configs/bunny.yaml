# A jelly bunny, 20 cm long, glued to a plate that is suddenly tilted by 45 degrees.
# The mesh is the Stanford scan, from Debian's glmark2-data.
time: {step: 0.005, steps: 100}
gravity: [0, -6.93, 6.93]
bodies:
  bunny:
    geometry: {type: mesh, path: /usr/share/glmark2/models/bunny.obj, size: 0.2}
    basis: {type: rkpm, modes: 16}
    material: {type: stable_neo_hookean, young: 1e5, poisson: 0.45, density: 1000}
    pins:
      plate:
        region: {type: halfspace, point: [0, -0.085, 0], normal: [0, 1, 0]}
output: {every: 5}
