# The bending beam as FreeForm sets it up: cell centres as quadrature, and a soft spring for a pin,
# 1e5 times the summed squared offsets of 726 lattice points.
extends: beam_bend.yaml
bodies:
  beam:
    quadrature: {type: grid, points: 5000}
    pins:
      wall: {stiffness: 1.452e8, lattice: 0.1}
