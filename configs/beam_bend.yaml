# A beam held at one end swings down under its own weight.
time: {step: 0.01, steps: 300}
bodies:
  beam:
    geometry: {type: box, min: [0, 0, 0], max: [5, 1, 1]}
    basis: {type: rkpm, modes: 32}
    material: {type: stable_neo_hookean, young: 5e6, poisson: 0.45, density: 1000}
    pins:
      wall:
        region: {type: box, min: [-1, -1, -1], max: [0.5, 2, 2]}
    probes: {lattice: 0.25}
