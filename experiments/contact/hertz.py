#!/usr/bin/env python3
"""Writes the meshes of hertz.yaml: an eighth of a ball of radius 1, refined towards its south pole.

They go in `generated`, beside this file. Arguments, if any, are the numbers of layers to write.
"""

import itertools
import math
import sys
from pathlib import Path

Node = tuple[int, ...]
Point = tuple[float, ...]


def place(node: Node, layers: int) -> Point:
    """Takes layers >= i >= j >= k >= 0 to the ball. Layer i is a triangle about the pole."""
    i, j, k = node
    if i == 0:
        return (0, -1, 0)
    height = (i / layers) ** 3
    x, y, z = height * (j - k) / i, height - 1, height * k / i
    stretch = (x - y + z) / (math.hypot(x, y, z) or 1)
    return (stretch * x, stretch * y, stretch * z)


def mesh(layers: int) -> str:
    """Medit's format. The cubes of a grid are each cut into six, and those in the wedge kept."""
    numbers: dict[Node, int] = {}
    tets = []
    corners = itertools.combinations_with_replacement(range(layers), 3)
    for corner in sorted(c[::-1] for c in corners):
        for axes in itertools.permutations(range(3)):
            path = [tuple(c + (a in axes[:n]) for a, c in enumerate(corner)) for n in range(4)]
            if all(i >= j >= k for i, j, k in path):
                if (axes[1] - axes[0]) % 3 == 1:
                    path[:2] = path[1::-1]
                tets.append([numbers.setdefault(node, len(numbers) + 1) for node in path])
    vertices = [place(node, layers) for node in numbers]
    return "\n".join([
        "MeshVersionFormatted 2\nDimension 3\nVertices", str(len(vertices)),
        *(" ".join(map(repr, (*vertex, 0))) for vertex in vertices), "Tetrahedra", str(len(tets)),
        *(" ".join(map(str, (*tet, 0))) for tet in tets), "End\n"])


def main() -> None:
    folder = Path(__file__).parent / "generated"
    folder.mkdir(parents=True, exist_ok=True)
    for layers in map(int, sys.argv[1:] or (16, 20, 24, 28)):
        (folder / f"ball_{layers}.mesh").write_text(mesh(layers))


if __name__ == "__main__":
    main()
