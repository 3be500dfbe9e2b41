"""The job that mpm.py gives a peer: JOB.json and OUT.npz, from the command line.

Lengths are in cells and times in substeps, and a particle's mass is 1.
"""

import json
import math
import sys
from pathlib import Path

import numpy as np

from beam import Array

JOB = json.loads(Path(sys.argv[1]).read_text())
THREADS, VARIANT, IS_SAND = JOB["threads"], JOB["variant"], JOB["material"] == "sand"
CELL, DT, FRICTION = JOB["cell"], JOB["substep"], JOB["friction"]
FALL, VELOCITY = JOB["gravity"] * DT * DT / CELL, [v * DT / CELL for v in JOB["velocity"]]
YOUNG, POISSON = JOB["young"] / JOB["density"] * (DT / CELL) ** 2, JOB["poisson"]
MU, LAMBDA = YOUNG / (2 + 2 * POISSON), YOUNG * POISSON / ((1 + POISSON) * (1 - 2 * POISSON))
SINE = math.sin(math.radians(JOB["friction_angle"]))
CONE = math.sqrt(2 / 3) * 2 * SINE / (3 - SINE) * (3 * LAMBDA + 2 * MU) / (2 * MU)
COUNT, FLOOR, ROOM = math.prod(JOB["lattice"]), 3, 40
SHAPE = tuple(side // 2 + 2 * ROOM for side in JOB["lattice"])
CORNER = np.array([ROOM, FLOOR, ROOM])  # the knot at the scene's origin
PLACES = np.indices(JOB["lattice"]).reshape(3, -1).T
ORDER = np.lexsort((PLACES // 2).T[::-1])  # by cell


def start() -> Array:
    return np.asarray((PLACES[ORDER] + 0.5) / 2 + CORNER + [0, JOB["height"] / CELL, 0])


def save(seconds: float, positions: Array) -> None:
    np.savez(sys.argv[2], seconds=seconds, end=CELL * (positions[np.argsort(ORDER)] - CORNER))
