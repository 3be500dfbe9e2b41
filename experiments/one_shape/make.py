"""Writes one ring, a torus about y, in the six files beside this script."""
import gzip
import math
import random
import struct
from pathlib import Path

HERE = Path(__file__).parent
MAJOR, MINOR = 0.1, 0.025
TURN = 2 * math.pi
Point = tuple[float, float, float]


def at(around: float, across: float, radius: float = MINOR) -> Point:
    reach = MAJOR + radius * math.cos(across)
    return reach * math.cos(around), radius * math.sin(across), reach * math.sin(around)


def distance(x: float, y: float, z: float) -> float:
    return math.hypot(math.hypot(x, z) - MAJOR, y) - MINOR


def ply(points: list[Point], quads: list[list[int]]) -> bytes:
    faces = f"element face {len(quads)}\nproperty list uchar ushort vertex_indices\n"
    header = (f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n"
              f"property float x\nproperty float y\nproperty float z\n{faces if quads else ''}"
              "end_header\n")
    return b"".join([header.encode(), *(struct.pack("<3f", *point) for point in points),
                     *(struct.pack("<B4H", 4, *quad) for quad in quads)])


def mesh(along: int = 64, across: int = 32) -> bytes:
    cells = [(i, j) for i in range(along) for j in range(across)]
    return ply([at(TURN * i / along, TURN * j / across) for i, j in cells],
               [[(i + a) % along * across + (j + b) % across
                 for a, b in ((0, 0), (0, 1), (1, 1), (1, 0))] for i, j in cells])


def tets(along: int = 48, inner: int = 12) -> bytes:
    """Sweeps a disc of two rings of nodes around, and cuts each prism in three."""
    disc = [(0.0, 0.0)] + [(TURN * j / (ring * inner), MINOR * ring / 2)
                           for ring in (1, 2) for j in range(ring * inner)]
    triangles = []
    for j in range(inner):
        a, b = 1 + j, 1 + (j + 1) % inner
        c, d, e = (1 + inner + (2 * j + k) % (2 * inner) for k in range(3))
        triangles += [(0, a, b), (a, c, d), (a, d, b), (b, d, e)]
    cells = []
    for i in range(along):
        for triangle in triangles:
            # Sorted corners make neighbours agree on their diagonals.
            prism = [1 + (i + side) % along * len(disc) + corner
                     for side in (0, 1) for corner in sorted(triangle)]
            odd = sum(p > q for k, p in enumerate(triangle) for q in triangle[k + 1:]) % 2
            for k in range(3):
                a, b, c, d = prism[k:k + 4]
                cells.append((b, a, c, d) if odd else (a, b, c, d))
    nodes = [at(TURN * i / along, *node) for i in range(along) for node in disc]
    return "\n".join(["MeshVersionFormatted 1\nDimension 3\nVertices", str(len(nodes)),
                      *("%.6f %.6f %.6f 0" % node for node in nodes), "Tetrahedra", str(len(cells)),
                      *("%d %d %d %d 0" % cell for cell in cells), "End\n"]).encode()


def surface_angles(count: int) -> list[tuple[float, float]]:
    """At random, evenly by area."""
    angles: list[tuple[float, float]] = []
    while len(angles) < count:
        across = random.uniform(0, TURN)
        if random.uniform(0, MAJOR + MINOR) < MAJOR + MINOR * math.cos(across):
            angles.append((random.uniform(0, TURN), across))
    return angles


def inside(count: int) -> list[Point]:
    points: list[Point] = []
    while len(points) < count:
        x, y, z = (random.uniform(-MAJOR - MINOR, MAJOR + MINOR) for _ in range(3))
        if distance(x, y, z) < 0:
            points.append((x, y, z))
    return points


def splats(count: int = 4000) -> bytes:
    """A hollow shell of flat discs, each as wide as their mean spacing."""
    size = math.sqrt(TURN * MAJOR * TURN * MINOR / count)
    rows = []
    for around, across in surface_angles(count):
        x, y, z = (math.cos(across) * math.cos(around), math.sin(across),
                   math.cos(across) * math.sin(around))
        turn = (1 + abs(z), -y * math.copysign(1, z), x * math.copysign(1, z), 0)
        rows.append(struct.pack("<6f8B", *at(around, across), size, size, size / 20,
                                230, 140 + round(80 * math.sin(6 * around)), 60, 255,
                                *(min(255, round(128 + 128 * part / math.hypot(*turn)))
                                  for part in turn)))
    return b"".join(rows)


def volume(millimetres: int = 3) -> bytes:
    """A voxel holds about the share of it that is inside, from 0 to 255, as a scan's does."""
    nx, ny = 91, 23
    side, corner = millimetres / 1000, [-millimetres * (n // 2) for n in (nx, ny, nx)]
    shares = (0.5 - distance(*((n - m // 2) * side for n, m in ((i, nx), (j, ny), (k, nx)))) / side
              for k in range(nx) for j in range(ny) for i in range(nx))
    header = (f"NRRD0004\ntype: uint8\ndimension: 3\nsizes: {nx} {ny} {nx}\nencoding: gzip\n"
              "space: right-anterior-superior\n"
              "space directions: ({0},0,0) (0,{0},0) (0,0,{0})\n".format(millimetres) +
              "space origin: ({},{},{})\n\n".format(*corner))
    data = bytes(round(255 * min(max(share, 0), 1)) for share in shares)
    return header.encode() + gzip.compress(data, mtime=0)


def main() -> None:
    random.seed(0)
    files = {"ring.ply": mesh(), "ring.mesh": tets(),
             "ring_scan.ply": ply([at(*angles) for angles in surface_angles(4000)], []),
             "ring_samples.ply": ply(inside(8000), []), "ring.splat": splats(),
             "ring.nrrd": volume()}
    for name, content in files.items():
        (HERE / name).write_bytes(content)


if __name__ == "__main__":
    main()
