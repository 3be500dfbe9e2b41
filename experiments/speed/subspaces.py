"""Building skinning subspaces: eigenmodes of tetrahedra beside simkit, and RKPM beside SciPy."""

import itertools
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import subspace_angles

import beam
from beam import Array
from program import ROOT, announce, peer
from sheet import Machine, Row, Section, duration, table

SIMKIT = "0.1.8"
WHEELS = (f"simkit=={SIMKIT}", "cvxopt==1.3.3", "numpy==2.2.6", "scipy==1.15.3")
MODES, NODES, ROUNDS, TARGET = 32, 1000, 3, 4
MESHES = ((50, 10, 10), (80, 16, 16))  # cells, of six tetrahedra each
EXACT = 10  # the beam's lowest modes, which end with a whole group of equal eigenvalues


def make_mesh(cells: tuple[int, int, int]) -> tuple[Array, NDArray[np.int64]]:
    """A beam that tapers, so that no two of its eigenvalues are equal."""
    shape = tuple(n + 1 for n in cells)
    points = np.indices(shape).reshape(3, -1).T / np.array(cells) * beam.SIDES
    points[:, 1] *= 1 - points[:, 0] / 12
    strides = np.array([shape[1] * shape[2], shape[2], 1])
    corners = np.indices(cells).reshape(3, -1).T @ strides
    paths = np.array([np.cumsum([0, *order]) for order in itertools.permutations(strides)])
    tets = (corners[:, None, None] + paths).reshape(-1, 4)
    is_inverted = np.linalg.det(points[tets[:, 1:]] - points[tets[:, :1]]) < 0
    tets[is_inverted] = tets[is_inverted][:, [1, 0, 2, 3]]
    return points, tets


def write_medit(path: Path, points: Array, tets: NDArray[np.int64]) -> None:
    with path.open("w") as file:
        file.write(f"MeshVersionFormatted 2\nDimension 3\nVertices\n{len(points)}\n")
        np.savetxt(file, points, "%.17g %.17g %.17g 0")
        file.write(f"Tetrahedra\n{len(tets)}\n")
        np.savetxt(file, tets + 1, "%d %d %d %d 0")
        file.write("End\n")


def run_supple(folder: Path, body: dict[str, object], points: Array, threads: int) -> float:
    """The seconds of a build with an empty cache. It leaves its weights at the points."""
    material = {"type": "stable_neo_hookean", "young": beam.YOUNG, "poisson": beam.POISSON}
    scene = {"bodies": {"beam": body | {"material": material}}}
    (folder / "scene.yaml").write_text(json.dumps(scene))
    np.save(folder / "points.npy", points)
    command = [ROOT / "build/experiments/speed-subspace",
               *(folder / name for name in ("scene.yaml", "points.npy", "weights.npy"))]
    return min(float(subprocess.run(
        command, stdout=subprocess.PIPE, check=True, env=os.environ | {
            "SUPPLE_CACHE": tempfile.mkdtemp(dir=folder), "OMP_NUM_THREADS": str(threads)}).stdout)
        for _ in range(ROUNDS))


def run_peer(environment: Mapping[str, str], threads: int, *words: object) -> dict[str, Any]:
    """Nothing if it failed."""
    done = subprocess.run([sys.executable, Path(__file__).with_name("subspace_peers.py"),
                           *map(str, words)], stdout=subprocess.PIPE,
                          env={**environment, "OMP_NUM_THREADS": str(threads)})
    return dict(json.loads(done.stdout)) if done.returncode == 0 else {}


def measure_tetrahedra(folder: Path, cells: tuple[int, int, int],
                       threads: int) -> tuple[Row, list[list[str]]]:
    points, tets = make_mesh(cells)
    announce(f"Skinning eigenmodes of {len(tets):,} tetrahedra")
    write_medit(folder / "beam.mesh", points, tets)
    np.save(folder / "tets.npy", tets)
    ours = run_supple(folder, {"geometry": {"type": "tets", "path": "beam.mesh"},
                               "basis": {"type": "skinning_eigenmodes", "modes": MODES}},
                      points, threads)
    row = Row(f"Skinning eigenmodes, {len(tets):,} tetrahedra", ours, f"simkit {SIMKIT}")
    environment = peer("simkit", WHEELS)
    runs = [run_peer(environment, n, "simkit", folder, MODES, 2) for n in sorted({1, threads})]
    lines = [[f"{len(tets):,}", "Supple", duration(ours), "", ""]]
    if not all(runs):
        return row, [*lines, ["", "simkit did not run: its process failed", "", "", ""]]
    forms = {name: min((run[name] for run in runs), key=lambda found: float(found["seconds"]))
             for name in runs[0]}
    best = min(forms.values(), key=lambda found: float(found["seconds"]))
    row.theirs, row.accuracy = best["seconds"], f"eigenvalues within {best['values']:.0e}"
    return row, lines + [["", f"simkit: {name}", duration(found["seconds"]),
                          f"{found['values']:.1e}", f"{found['angle']:.1e}"]
                         for name, found in forms.items()]


def error_of(weights: Array) -> float:
    """The largest angle, in degrees, from the beam's lowest exact modes to the weights' span."""
    waves = sorted(itertools.product(range(EXACT), repeat=3),
                   key=lambda wave: float(np.linalg.norm(wave / beam.SIDES)))[:EXACT]
    exact = np.cos(np.pi * beam.QUADRATURE[:, None] * np.array(waves) / beam.SIDES).prod(axis=2)
    return float(np.degrees(subspace_angles(exact, weights).max()))


def measure_rkpm(folder: Path, threads: int) -> tuple[Row, list[list[str]]]:
    announce("RKPM")
    ours = run_supple(folder, {"geometry": {"type": "box", "min": [0, 0, 0],
                                            "max": beam.SIDES.tolist()},
                               "basis": {"type": "rkpm", "modes": MODES, "nodes": NODES}},
                      beam.QUADRATURE, threads)
    error = error_of(np.load(folder / "weights.npy"))
    row = Row(f"The RKPM build, {NODES:,} nodes", ours, "SciPy", None, TARGET)
    lines = [["Supple", duration(ours), f"{error:.2f}°"]]
    for name, environment in (("the system's, on Supple's OpenBLAS", dict(os.environ)),
                              ("from PyPI, with its own OpenBLAS", peer("simkit", WHEELS))):
        runs = [run_peer(environment, n, "scipy", folder, MODES, ROUNDS, NODES)
                for n in sorted({1, threads})]
        if not all(runs):
            lines.append([f"SciPy, {name}", "did not run: its process failed", ""])
            continue
        seconds = min(run["seconds"] for run in runs)
        theirs = error_of(np.load(folder / "theirs.npy"))
        lines.append([f"SciPy, {name}", duration(seconds), f"{theirs:.2f}°"])
        row.theirs = min(seconds, row.theirs or seconds)
        row.accuracy = f"{error:.2f}° from the exact modes; SciPy {theirs:.2f}°"
    return row, lines


def measure(machine: Machine) -> Section:
    with tempfile.TemporaryDirectory() as name:
        meshes = [measure_tetrahedra(Path(name), cells, machine.threads) for cells in MESHES]
        rkpm, lines = measure_rkpm(Path(name), machine.threads)
    return Section(f"""# Skinning subspaces

{MODES} modes and the constant, of a free beam. A time runs from the body in memory to its weights,
and is the best of up to {ROUNDS} builds. A peer's is also the better of one thread and all.

## Eigenmodes of tetrahedra

Both sides get the same mesh, and solve the same problem: the Laplacian against the lumped mass.
Eigenvalues are those of simkit's matrices within each side's span. The angle, in radians, is the
largest between the two spans. Supple shakes its masses by 1e-4, to part equal eigenvalues, and
that sets the size of the angle.

{table("Tetrahedra; Program; Time; Eigenvalues differ by; Angle",
       [line for _, found in meshes for line in found])}

## RKPM

{NODES:,} nodes and about {len(beam.QUADRATURE):,} integration points. The baseline in SciPy
has dense Gaussian kernels and a dense eigensolve; Supple's kernels end at 2.75 radii, and it finds
the modes by Lanczos's method. Each places its own nodes. A box's exact modes are products of
cosines, so the error is the largest angle from the lowest {EXACT} of those to a side's span.

{table("Program; Time; Error", lines)}
""", [*(row for row, _ in meshes), rkpm])
