"""What the IPC Toolkit finds for the meshes that test_ipctk.c writes.

Each file is JSON. For each it prints the least distance, the barrier's energy and its gradient; for
a file of pairs, their distances.
"""
import json
import sys
from pathlib import Path
from typing import Any

import ipctk
import numpy as np


def distances(case: dict[str, Any]) -> list[float]:
    return [np.sqrt(measure(*corners)) for corners in np.reshape(case["pairs"], (-1, 4, 3))
            for measure in (ipctk.point_triangle_distance, ipctk.edge_edge_distance)]


def barrier(case: dict[str, Any]) -> list[float]:
    corners, reach = case["corners"], case["reach"]
    rest, now = (np.reshape(case[key], (-1, 3))[:, :corners] for key in ("rest", "now"))
    cells = np.reshape(case["cells"], (-1, corners))
    mesh = (ipctk.CollisionMesh(rest, ipctk.edges(cells), cells) if corners == 3
            else ipctk.CollisionMesh(rest, cells))
    candidates = ipctk.Candidates()
    candidates.build(mesh, now, reach)
    if not case["edges"]:
        candidates.ee_candidates = []
    collisions = ipctk.NormalCollisions()
    collisions.use_area_weighting = True
    kinds = ipctk.NormalCollisions.CollisionSetType
    collisions.collision_set_type = kinds.IPC if case["repeats"] else kinds.IMPROVED_MAX_APPROX
    collisions.build(candidates, mesh, now, reach)
    potential = ipctk.BarrierPotential(reach, case["stiffness"], use_physical_barrier=True)
    gradient = potential.gradient(collisions, mesh, now).reshape(-1, corners)
    return [np.sqrt(collisions.compute_minimum_distance(mesh, now)),
            potential(collisions, mesh, now), *np.pad(gradient, ((0, 0), (0, 3 - corners))).flat]


if __name__ == "__main__":
    ipctk.set_num_threads(1)
    for name in sys.argv[1:]:
        content = json.loads(Path(name).read_text())
        print(*(repr(float(x)) for x in (distances if "pairs" in content else barrier)(content)))
