"""Writes mat.mesh, can.mesh and bowl.obj beside this script."""
import itertools
import math
from pathlib import Path

HERE = Path(__file__).parent


def medit(points: list[str], cells: tuple[int, int], wraps: bool) -> str:
    """A layer of cells of six tetrahedra each. The points go by row, column and side."""
    columns = cells[1] + (not wraps)
    tets = []
    for row, column, order in itertools.product(range(cells[0]), range(cells[1]),
                                                itertools.permutations(range(3))):
        at, corners = [row, column, 0], []
        for axis in (*order, 0):
            corners.append(1 + at[2] + 2 * (at[1] % columns + columns * at[0]))
            at[axis] += 1
        if order in [(0, 1, 2), (1, 2, 0), (2, 0, 1)]:
            corners[:2] = corners[1], corners[0]
        tets.append(" ".join(map(str, corners)) + " 0")
    return "\n".join(["MeshVersionFormatted 1", "Dimension 3", "Vertices", str(len(points)),
                      *points, "Tetrahedra", str(len(tets)), *tets, "End", ""])


def mat(cell: float, along: int, across: int) -> str:
    return medit([f"{cell * (row - along / 2):.6g} {cell * (side - 0.5) / 2:.6g} "
                  f"{cell * (column - across / 2):.6g} 0" for row, column, side in
                  itertools.product(range(along + 1), range(across + 1), range(2))],
                 (along, across), wraps=False)


def can(radius: float, wall: float, height: float, around: int, up: int) -> str:
    """An open tube. A slight dent says where it will buckle."""
    points = []
    for level, turn, side in itertools.product(range(up + 1), range(around), range(2)):
        angle, y = 2 * math.pi * turn / around, height * level / up
        dent = 0.5 * wall * math.sin(3 * angle) * math.sin(2 * math.pi * y / height)
        reach = radius - wall * side + dent
        points.append(f"{reach * math.cos(angle):.6g} {y:.6g} {reach * math.sin(angle):.6g} 0")
    return medit(points, (up, around), wraps=True)


def bowl(radius: float, around: int, up: int) -> str:
    """The lower half of a sphere about the origin, as an open surface."""
    lines = [f"v 0 {-radius} 0"]
    for ring, turn in itertools.product(range(1, up + 1), range(around)):
        tilt, angle = math.pi / 2 * ring / up, 2 * math.pi * turn / around
        reach = radius * math.sin(tilt)
        lines.append(f"v {reach * math.cos(angle):.5f} {-radius * math.cos(tilt):.5f} "
                     f"{reach * math.sin(angle):.5f}")
    for ring, turn in itertools.product(range(up), range(around)):
        a, b = 2 + ring * around + turn, 2 + ring * around + (turn + 1) % around
        lines.append(f"f {a} {b} {b - around} {a - around}" if ring else f"f 1 {a} {b}")
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    (HERE / "mat.mesh").write_text(mat(cell=1 / 32, along=32, across=16))
    (HERE / "can.mesh").write_text(can(radius=0.033, wall=0.002, height=0.1, around=18, up=10))
    (HERE / "bowl.obj").write_text(bowl(radius=0.55, around=24, up=8))
