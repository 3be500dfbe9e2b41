# The same plant on a reduced basis, in implicit steps of 1/60 s. It bends more freely than a cage, so its material is stiffer.
extends: plant.yaml
bodies:
  plant:
    basis: {type: rkpm, modes: 16}
    quadrature: fitted
    material: {young: 3e5}
integrator: quasi_newton
