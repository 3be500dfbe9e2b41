#!/usr/bin/env python3
"""Looks for intersections in the frames of a run. It needs NumPy, and shares no code with Supple.

For each frame it reports the triangles that cross, between two bodies or within one, and the
vertices or points of one body that are inside another that is closed. It exits with 0 if there are
none, 1 if there are, and 2 on bad input. It sees only the frames, so write one every step.

Triangles of one body that share a vertex are not compared. Two bodies may not even touch, but a
body crosses itself only by more than the rounding of its file.
"""

from __future__ import annotations

import argparse
import itertools
import json
import re
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Indices = NDArray[np.int64]

PLY_TYPES = {
    "char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4",
    "float": "f4", "double": "f8", "int8": "i1", "uint8": "u1", "int16": "i2", "uint16": "u2",
    "int32": "i4", "uint32": "u4", "float32": "f4", "float64": "f8",
}
# Rays run along the first row, which is askew so that they graze no edge of a regular mesh.
ASKEW = np.linalg.qr(np.array([[1, 0.3, 0.1], [0.377123, 1, 0.2], [0.012345, 0.4, 1]]))[0].T
# Pairs of boxes that are held at once.
BATCH = 200_000


@dataclass
class Surface:
    name: str
    points: Reals
    triangles: Indices
    rounding: float  # of a coordinate in its file, relative to the largest
    is_closed: bool = False
    is_oriented: bool = False


def fan(polygons: list[list[int]]) -> Indices:
    triangles = [(p[0], p[k - 1], p[k]) for p in polygons for k in range(2, len(p))]
    return np.array(triangles, dtype=np.int64).reshape(-1, 3)


def read_obj(path: Path) -> Surface:
    points: list[list[float]] = []
    polygons = []
    for words in map(str.split, path.read_text(errors="replace").splitlines()):
        if words[:1] == ["v"]:
            points.append([float(word) for word in words[1:4]])
        elif words[:1] == ["f"]:
            corners = [int(word.split("/")[0]) for word in words[1:]]
            polygons.append([c - 1 if c > 0 else len(points) + c for c in corners])
    return Surface(path.stem, np.array(points).reshape(-1, 3), fan(polygons), 1e-14)


def read_rows(data: bytes, order: str, count: int, fields: list[list[str]]) -> tuple[Any, bytes]:
    """An element of a binary PLY file whose lists all have the first one's length, and the rest."""
    layout: list[Any] = []
    for *kinds, name in fields:
        if kinds[0] == "list":
            start = np.dtype(layout).itemsize
            layout.append((name + " length", order + PLY_TYPES[kinds[1]]))
            length = int(np.frombuffer(data, layout[-1][1], 1, start)[0]) if count else 3
            layout.append((name, order + PLY_TYPES[kinds[2]], (length,)))
        else:
            layout.append((name, order + PLY_TYPES[kinds[0]]))
    rows = np.frombuffer(data, np.dtype(layout), count)
    if any(len(np.unique(rows[field[0]])) > 1 for field in layout if " " in field[0]):
        raise ValueError("its faces have different numbers of corners; save it as OBJ")
    return rows, data[rows.nbytes:]


def read_ply(path: Path) -> Surface:
    head, data = re.split(rb"end_header\r?\n", path.read_bytes(), maxsplit=1)
    header = head.decode(errors="replace")
    lines = iter(data.splitlines() if "format ascii" in header else [])
    surface = Surface(path.stem, np.zeros((0, 3)), fan([]), 1e-15)
    for element in header.split("\nelement ")[1:]:
        name, count = element.split()[:2]
        fields = [line.split()[1:] for line in element.splitlines() if line.startswith("property")]
        names = [field[-1] for field in fields]
        if "format ascii" in header:
            table = [next(lines).split() for _ in range(int(count))]
            if name == "vertex":
                surface.points = np.array(table, dtype=float)[:, [names.index(c) for c in "xyz"]]
            elif name == "face":
                surface.triangles = fan([list(map(int, r[1:1 + int(r[0])])) for r in table])
            continue
        rows, data = read_rows(data, ">" if "big_endian" in header else "<", int(count), fields)
        if name == "vertex":
            surface.points = np.stack([rows[c] for c in "xyz"], axis=1).astype(float)
            surface.rounding = 4 * float(np.finfo(rows["x"].dtype).eps)
        elif name == "face":
            surface.triangles = fan(rows[next(n for n in names if "vertex_ind" in n)].tolist())
    return surface


def read(path: Path) -> Surface:
    try:
        if path.suffix.lower() not in (".obj", ".ply"):
            raise ValueError("it is neither OBJ nor PLY")
        surface = read_obj(path) if path.suffix.lower() == ".obj" else read_ply(path)
        if len(surface.points) == 0 or not np.isfinite(surface.points).all():
            raise ValueError("it has no vertices, or some that are not finite")
        if ((surface.triangles < 0) | (surface.triangles >= len(surface.points))).any():
            raise ValueError("a face names a vertex that is not there")
        return surface
    except (ValueError, KeyError, IndexError, StopIteration) as error:
        raise ValueError(f"{path}: cannot be read: {error}") from error


def sides(triangles: Indices) -> Indices:
    return triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)


def rim(triangles: Indices) -> Indices:
    """The sides that no other runs back along."""
    edges = sides(triangles)
    keys, where = np.unique(np.sort(edges, axis=1) @ [1 << 32, 1], return_inverse=True)
    balance = np.bincount(where, np.sign(edges[:, 1] - edges[:, 0]), len(keys))
    return np.compress(balance[where] != 0, edges, axis=0)


def welded(surface: Surface) -> Surface:
    """Files repeat vertices along seams, which would make neighbours look like strangers."""
    _, first, where = np.unique(surface.points, axis=0, return_index=True, return_inverse=True)
    t = first[where.ravel()][surface.triangles]
    t = t[(t != np.roll(t, 1, axis=1)).all(axis=1)]
    uses = np.unique(np.sort(sides(t), axis=1) @ [1 << 32, 1], return_counts=True)[1]
    return replace(surface, triangles=t, is_closed=len(t) > 0 and not (uses % 2).any(),
                   is_oriented=len(rim(t)) == 0)


def walled(section: Surface, height: float) -> Surface:
    """A section in plane strain, as a wall on its outline, so that the same tests serve."""
    a, b = rim(section.triangles).T
    flat, n = section.points * [1, 1, 0], len(section.points)
    walls = np.concatenate([np.stack([a + n, b + n, b + 2 * n], axis=1),
                            np.stack([a + n, b + 2 * n, a + 2 * n], axis=1)])
    points = np.concatenate([flat, flat - [0, 0, height], flat + [0, 0, 1.1 * height]])
    return replace(section, points=points, triangles=walls, is_closed=len(a) > 0, is_oriented=True)


def boxes(corners: Reals) -> tuple[Reals, Reals]:
    a, b, c = corners.transpose(1, 0, 2)
    return np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)


def within(corners: Reals, low: Reals, high: Reals) -> NDArray[np.bool_]:
    """Which triangles have boxes that meet this one."""
    lows, highs = boxes(corners)
    meets = (lows <= high) & (highs >= low)
    found: NDArray[np.bool_] = meets[:, 0] & meets[:, 1] & meets[:, 2]
    return found


def near(one: Surface, other: Surface) -> Surface:
    """The part of one that is within the box of the other's triangles."""
    points = other.points[np.unique(other.triangles)]
    low, high = points.min(axis=0, initial=np.inf), points.max(axis=0, initial=-np.inf)
    return replace(one, triangles=one.triangles[within(one.points[one.triangles], low, high)])


class Tree:
    """A complete binary tree of boxes, each level split at medians of its longest sides."""

    def __init__(self, corners: Reals) -> None:
        low, high = boxes(corners)
        depth = (len(low) - 1).bit_length()
        self.items = np.arange(1 << depth) % len(low)
        self.is_real = np.arange(1 << depth) < len(low)
        middles = low + high
        for level in range(depth):
            groups = middles.T.take(self.items, axis=1).reshape(3, 1 << level, -1)
            along = groups[np.ptp(groups, axis=2).argmax(axis=0), np.arange(1 << level)]
            order = along.argsort(axis=1) + (np.arange(1 << level) * along.shape[1])[:, None]
            self.items, self.is_real = self.items[order.ravel()], self.is_real[order.ravel()]
        self.levels = [(np.where(self.is_real[:, None], low[self.items], np.inf),
                        np.where(self.is_real[:, None], high[self.items], -np.inf))]
        for _ in range(depth):
            low, high = self.levels[0]
            self.levels.insert(0, (np.minimum(low[::2], low[1::2]),
                                   np.maximum(high[::2], high[1::2])))

    def overlaps(self, low: Reals, high: Reals) -> Iterator[tuple[Indices, Indices]]:
        """Batches of the given boxes' numbers, beside those of the items that they meet."""
        work = [(0, np.arange(len(low)), np.zeros(len(low), dtype=np.int64))]
        while work:
            level, box, node = work.pop()
            for axis in range(3):
                meets = ((low[box, axis] <= self.levels[level][1][node, axis])
                         & (high[box, axis] >= self.levels[level][0][node, axis]))
                box, node = box[meets], node[meets]
            if level + 1 == len(self.levels):
                yield box, self.items[node]
                continue
            box, node = np.tile(box, 2), np.concatenate([2 * node, 2 * node + 1])
            work += [(level + 1, box[k:k + BATCH], node[k:k + BATCH])
                     for k in range(0, len(box), BATCH)]


def dot(a: Reals, b: Reals) -> Reals:
    products: Reals = np.einsum("ij,ij->i", a, b)
    return products


def pierces(p: Reals, q: Reals, corners: Reals, slack: float, touching: bool) -> NDArray[np.bool_]:
    """Whether each segment passes through its triangle, borders included."""
    a, b, c = corners.transpose(1, 0, 2)
    normal = np.cross(b - a, c - a)
    # Rounding tilts a thin triangle's plane, and the more so far from it.
    span = np.linalg.norm(b - a, axis=1) + np.linalg.norm(c - a, axis=1)
    side = []
    for end in (p, q):
        height = dot(end - a, normal)
        doubt = slack * span * (span + np.linalg.norm(end - a, axis=1))
        side.append(np.sign(height) * (abs(height) > doubt))
    found: NDArray[np.bool_] = side[0] != side[1] if touching else side[0] * side[1] < 0
    k = np.flatnonzero(found)
    turns = np.stack([dot(q[k] - p[k], np.cross(u[k] - p[k], v[k] - p[k]))
                      for u, v in ((a, b), (b, c), (c, a))])
    doubt = 1e-12 * abs(turns.sum(axis=0))
    found[k] = (turns >= -doubt).all(axis=0) | (turns <= doubt).all(axis=0)
    return found


def crossings(one: Surface, other: Surface) -> Reals:
    """A place near each pair of triangles that cross."""
    for _ in range(0 if one is other else 2):
        one = near(one, other)
        other = near(other, one)
    if len(one.triangles) == 0 or len(other.triangles) == 0:
        return np.zeros((0, 3))
    slack = max(s.rounding * abs(s.points).max() for s in (one, other))
    corners, places = one.points[one.triangles], [np.zeros((0, 3))]
    for i, j in Tree(other.points[other.triangles]).overlaps(*boxes(corners)):
        if one is other:
            i, j = i[i < j], j[i < j]
            shares = np.zeros(len(i), dtype=bool)
            for a, b in itertools.product(one.triangles[i].T, one.triangles[j].T):
                shares |= a == b
            i, j = i[~shares], j[~shares]
        pair, found = (corners[i], other.points[other.triangles[j]]), np.zeros(len(i), dtype=bool)
        where = np.zeros((len(i), 3))
        for (edges, face), k in itertools.product((pair, pair[::-1]), range(3)):
            hit = pierces(edges[:, k], edges[:, k - 1], face, slack, one is not other)
            where[hit] = (edges[hit, k] + edges[hit, k - 1]) / 2
            found |= hit
        places.append(where[found])
    return np.concatenate(places)


def inside(points: Reals, closed: Surface) -> Reals:
    """The points within a closed surface, by what a ray from each passes through."""
    points = points[((points > closed.points.min(axis=0))
                     & (points < closed.points.max(axis=0))).all(axis=1)]
    if len(points) == 0:
        return points
    starts, corners = points @ ASKEW.T, (closed.points @ ASKEW.T)[closed.triangles]
    corners = corners[within(corners, starts.min(axis=0), starts.max(axis=0) + [np.inf, 0, 0])]
    if len(corners) == 0:
        return points[:0]
    winding = np.zeros(len(points))
    for i, j in Tree(corners).overlaps(starts, starts + [np.inf, 0, 0]):
        c = corners[j] - starts[i, None]
        u, v = np.roll(c, -1, axis=1), np.roll(c, -2, axis=1)
        shares = u[:, :, 1] * v[:, :, 2] - u[:, :, 2] * v[:, :, 1]
        facing = (shares > 0).all(axis=1).astype(float) - (shares < 0).all(axis=1)
        winding += np.bincount(i, facing * (facing * dot(shares, c[:, :, 0]) > 0), len(points))
    return np.compress(winding != 0 if closed.is_oriented else winding % 2 != 0, points, axis=0)


def check(bodies: list[Surface], obstacles: list[Surface], own: bool) -> Iterator[dict[str, Any]]:
    parties = bodies + obstacles
    for i, j in itertools.product(range(len(bodies)), range(len(parties))):
        one, other = parties[i], parties[j]
        if j < i or (i == j and not own) or any(
                (a.points.min(axis=0) > b.points.max(axis=0)).any()
                for a, b in ((one, other), (other, one))):
            continue
        found = [("crossings", one, other, crossings(one, other))]
        found += [("inside", a, b, inside(a.points, b))
                  for a, b in ((one, other), (other, one)) if i != j and b.is_closed]
        for kind, a, b, places in found:
            if len(places):
                yield {"kind": kind, "between": [a.name, b.name], "count": len(places),
                       "near": places[len(places) // 2].tolist()}


def frames_of(run: Path) -> Iterator[list[Surface]]:
    """Every body's surface, frame by frame. PLY is preferred, being exact."""
    series = {}
    for folder in sorted(path for path in run.iterdir() if path.is_dir()):
        for pattern in ("frame_*[0-9].ply", "frame_*[0-9].obj", "frame_*.ply"):
            if files := sorted(folder.glob(pattern), key=lambda f: (len(f.name), f.name)):
                series[folder.name] = files
                break
    if not series:
        raise ValueError(f"{run}: there are no frames; add ply to the scene's output.formats")
    config = run / "config.yaml"
    is_plane = config.exists() and re.search(r"^dimensions: 2", config.read_text(), re.M)
    first = [replace(welded(read(files[0])), name=name) for name, files in series.items()]
    for paths in zip(*series.values()):
        frame = [replace(s, points=read(path).points) for s, path in zip(first, paths)]
        if is_plane:
            size = float(np.ptp(np.concatenate([s.points for s in frame]), axis=0).max())
            frame = [walled(s, size) for s in frame]
        yield frame


def describe(finding: dict[str, Any]) -> str:
    (a, b), count = finding["between"], finding["count"]
    what = (f"{count} points of {a} are inside {b}" if finding["kind"] == "inside" else
            f"{a} crosses {'itself' if a == b else b} in {count} pairs of triangles")
    return "frame {}: {}, near ({:.6g}, {:.6g}, {:.6g})".format(
        finding["frame"], what, *finding["near"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path, help="the folder of a run that wrote ply or obj frames")
    parser.add_argument("obstacles", type=Path, nargs="*",
                        help="OBJ or PLY files of still obstacles, in the scene's coordinates")
    parser.add_argument("--no-self", action="store_true", help="let a body cross itself")
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")
    arguments = parser.parse_args()
    findings: list[dict[str, Any]] = []
    frames: list[list[str]] = []
    try:
        obstacles = [welded(read(path)) for path in arguments.obstacles]
        for bodies in frames_of(arguments.run):
            findings += [{"frame": len(frames), **finding}
                         for finding in check(bodies, obstacles, not arguments.no_self)]
            frames.append([surface.name for surface in bodies + obstacles])
    except (OSError, ValueError) as error:
        print(error, file=sys.stderr)
        return 2
    if arguments.json:
        print(json.dumps({"frames": len(frames), "checked": frames[0], "findings": findings}))
    else:
        print(*map(describe, findings), f"{len({f['frame'] for f in findings})} of {len(frames)} "
              f"frames have intersections, among {', '.join(frames[0])}", sep="\n")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
