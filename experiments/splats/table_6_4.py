#!/usr/bin/env python3
"""Writes a stool for table_6_4.yaml into generated/, as a coloured mesh and as splats.

Nothing is trained. A flat splat lies on each cell of a grid over the surface, and its harmonics
are exactly the mesh's colour under the renderer's `light: camera`, as a function of the view.
"""
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

SPACING = 0.008  # of the splats, in metres; the mesh is twice as fine
WIDTH = 0.6  # a splat's deviations, over the sides of its cell


class Part(NamedTuple):
    """A surface over the unit square, whose u and v run `across` and `along` metres."""

    place: Callable[[Array, Array], Array]
    paint: Callable[[Array, Array], Array]
    across: float
    along: float


def lathe(u: Array, radius: Array, height: Array) -> Array:
    return np.stack([radius * np.sin(2 * np.pi * u), height, radius * np.cos(2 * np.pi * u)], -1)


def mix(wave: Array, low: list[float], high: list[float]) -> Array:
    share = 0.5 + 0.5 * np.tanh(3 * wave)[..., None]
    return np.asarray((1 - share) * np.array(low) + share * np.array(high))


def seat() -> Part:
    def place(u: Array, v: Array) -> Array:
        return lathe(u, 0.3 * np.sin(np.pi * v), 0.92 - 0.06 * np.tanh(3 * np.cos(np.pi * v)))

    def paint(u: Array, v: Array) -> Array:
        wave = np.sin(24 * np.pi * u) * np.sin(8 * np.pi * v)
        return mix(wave, [0.75, 0.16, 0.14], [0.96, 0.88, 0.74])

    return Part(place, paint, 1.9, 0.9)


def leg(angle: float) -> Part:
    def place(u: Array, v: Array) -> Array:
        radius = (0.036 + 0.009 * np.cos(10 * np.pi * v)) * np.tanh(40 * v)
        out = (0.28 - 0.09 * v)[..., None] * np.array([np.sin(angle), 0, np.cos(angle)])
        return np.asarray(lathe(u, radius, 0.9 * v) + out)

    def paint(u: Array, v: Array) -> Array:
        return mix(np.sin(2 * np.pi * (2 * u + 9 * v)), [0.5, 0.3, 0.15], [0.9, 0.68, 0.4])

    return Part(place, paint, 0.28, 0.9)


def ring() -> Part:
    def place(u: Array, v: Array) -> Array:
        return lathe(u, 0.244 + 0.02 * np.sin(2 * np.pi * v), 0.36 - 0.02 * np.cos(2 * np.pi * v))

    def paint(u: Array, v: Array) -> Array:
        return mix(np.sin(40 * np.pi * u), [0.2, 0.45, 0.7], [0.8, 0.85, 0.9])

    return Part(place, paint, 1.55, 0.13)


def grid(part: Part, spacing: float) -> tuple[Array, Array]:
    """The corners of the cells."""
    u, v = np.meshgrid(np.linspace(0, 1, round(part.across / spacing) + 1),
                       np.linspace(0, 1, round(part.along / spacing) + 1), indexing="ij")
    return u, v


def quaternions(axes: Array) -> Array:
    """Of rotation matrices: each is the leading eigenvector of a matrix 4 q q^T."""
    trace = np.trace(axes, axis1=1, axis2=2)
    outer = np.empty((len(axes), 4, 4))
    outer[:, 0, 0] = 1 + trace
    outer[:, 0, 1:] = outer[:, 1:, 0] = (axes - axes.swapaxes(1, 2))[:, [2, 0, 1], [1, 2, 0]]
    outer[:, 1:, 1:] = axes + axes.swapaxes(1, 2) + (1 - trace)[:, None, None] * np.eye(3)
    return np.asarray(np.linalg.eigh(outer)[1][:, :, -1])


def harmonics(colours: Array, normals: Array) -> Array:
    """Of colour (0.3 + 0.7 (n . d)^2), by the addition theorem: three constants, then the rest."""
    x, y, z = normals.T
    second = np.sqrt(15 / (4 * np.pi)) * np.stack(
        [x * y, -y * z, (3 * z * z - 1) / np.sqrt(12), -x * z, (x * x - y * y) / 2], -1)
    rest = np.hstack([np.zeros((len(x), 3)), 0.7 * (2 / 3) * (4 * np.pi / 5) * second])
    constant = (colours * (0.3 + 0.7 / 3) - 0.5) * np.sqrt(4 * np.pi)
    return np.hstack([constant, (colours[:, :, None] * rest[:, None, :]).reshape(len(x), -1)])


def splats(part: Part) -> Array:
    u, v = grid(part, SPACING)
    du, dv = u[1, 0] / 2, v[0, 1] / 2
    u, v = u[:-1, :-1].ravel() + du, v[:-1, :-1].ravel() + dv
    sides = np.stack([part.place(u + du, v) - part.place(u - du, v),
                      part.place(u, v + dv) - part.place(u, v - dv)], -1)
    axes, lengths, _ = np.linalg.svd(sides)
    axes[:, :, 2] = np.cross(axes[:, :, 0], axes[:, :, 1])
    scales = np.column_stack([WIDTH * lengths, np.full(len(u), SPACING / 100)])
    opacity = np.full((len(u), 1), np.log(0.99 / 0.01))
    return np.hstack([part.place(u, v), harmonics(part.paint(u, v), axes[:, :, 2]), opacity,
                      np.log(scales), quaternions(axes)])


def write_ply(path: Path, header: list[str], *blocks: bytes) -> None:
    lines = ["ply", "format binary_little_endian 1.0", *header, "end_header", ""]
    path.write_bytes("\n".join(lines).encode() + b"".join(blocks))


def write_splats(path: Path, parts: list[Part]) -> None:
    rows = np.vstack([splats(part) for part in parts])
    names = ["x", "y", "z", *(f"f_dc_{k}" for k in range(3)), *(f"f_rest_{k}" for k in range(24)),
             "opacity", *(f"scale_{k}" for k in range(3)), *(f"rot_{k}" for k in range(4))]
    write_ply(path, [f"element vertex {len(rows)}", *(f"property float {n}" for n in names)],
              rows.astype("<f4").tobytes())


def write_mesh(path: Path, parts: list[Part]) -> None:
    vertices = np.empty((0, 6))
    faces = np.empty((0, 5), int)
    for part in parts:
        u, v = grid(part, SPACING / 2)
        n = len(vertices) + np.arange(u.size).reshape(u.shape)
        quads = np.stack([0 * n[1:, 1:] + 4, n[:-1, :-1], n[1:, :-1], n[1:, 1:], n[:-1, 1:]], -1)
        faces = np.vstack([faces, quads.reshape(-1, 5)])
        points = np.concatenate([part.place(u, v), part.paint(u, v)], -1)
        vertices = np.vstack([vertices, points.reshape(-1, 6)])
    names = ["x", "y", "z", "red", "green", "blue"]
    write_ply(path, [f"element vertex {len(vertices)}", *(f"property float {n}" for n in names),
                     f"element face {len(faces)}", "property list int int vertex_indices"],
              vertices.astype("<f4").tobytes(), faces.astype("<i4").tobytes())


def main() -> None:
    folder = Path(__file__).parent / "generated"
    folder.mkdir(exist_ok=True)
    parts = [seat(), ring(), *(leg(np.pi * (k / 2 + 0.25)) for k in range(4))]
    write_splats(folder / "stool_splats.ply", parts)
    write_mesh(folder / "stool_mesh.ply", parts)


if __name__ == "__main__":
    main()
