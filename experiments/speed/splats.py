"""Splats of any number, on a torus."""

from pathlib import Path

import numpy as np

BATCH = 20_000
RING, TUBE = 1.0, 0.4
FIELDS = ["x", "y", "z", "nx", "ny", "nz", *(f"f_dc_{i}" for i in range(3)),
          *(f"f_rest_{i}" for i in range(45)), "opacity", *(f"scale_{i}" for i in range(3)),
          *(f"rot_{i}" for i in range(4))]


def write_torus(path: Path, count: int) -> None:
    """Discs of varied size and opacity that cover a torus, and one floater in a hundred."""
    random = np.random.default_rng(0)
    spacing = np.sqrt(4 * np.pi**2 * RING * TUBE / count)
    with path.open("wb") as file:
        lines = ["ply", "format binary_little_endian 1.0", f"element vertex {count}",
                 *(f"property float {name}" for name in FIELDS), "end_header", ""]
        file.write("\n".join(lines).encode())
        for _ in range(count // BATCH):
            u, v = random.uniform(0, 2 * np.pi, (2, BATCH))
            normal = np.column_stack([np.cos(v) * np.cos(u), np.cos(v) * np.sin(u), np.sin(v)])
            centers = RING * np.column_stack([np.cos(u), np.sin(u), 0 * u]) + TUBE * normal
            centers[::100] = random.uniform(-1.6, 1.6, (BATCH // 100, 3))
            scales = np.log(spacing * np.array([1, 1, 0.1])) + random.normal(0, 0.3, (BATCH, 3))
            rotations = np.column_stack([1 + normal[:, 2], -normal[:, 1], normal[:, 0], 0 * u])
            rows = np.hstack([centers, np.zeros((BATCH, 3)), random.normal(0, 0.2, (BATCH, 48)),
                              random.normal(1, 1, (BATCH, 1)), scales, rotations])
            file.write(rows.astype("<f4").tobytes())
