"""The scene of configs/beam_bend_paper.yaml, for the baselines."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

SIDES = np.array([5.0, 1.0, 1.0])
YOUNG, POISSON, DENSITY = 5e6, 0.45, 1000.0
MU = YOUNG / (2 * (1 + POISSON))
LAMBDA = YOUNG * POISSON / ((1 + POISSON) * (1 - 2 * POISSON))
GRAVITY = np.array([0.0, -9.8, 0.0])
TIME_STEP = 0.01
SPACING = 0.1
POINT_VOLUME = SPACING**3
PIN_STIFFNESS = 1.452e8


def lattice(counts: tuple[int, int, int], offset: float) -> Array:
    """Points SPACING apart, the first of them `offset` spacings from the origin on each axis."""
    points: Array = SPACING * (np.indices(counts).reshape(3, -1).T + offset)
    return points


QUADRATURE = lattice((50, 10, 10), 0.5)
PINNED = lattice((6, 11, 11), 0.0)
