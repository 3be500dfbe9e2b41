"""Finite elements beside MuJoCo's flex and scikit-fem, on one mesh and to one accuracy."""

import itertools
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import beam
from beam import Array
from program import announce, peer, run_scene
from sheet import Machine, Row, Section, duration, table

WHEELS = {"MuJoCo": "mujoco==4.0.0", "scikit-fem": "scikit-fem==12.0.2"}
CELLS, FRAME, FRAMES = (40, 8, 8), 0.1, 5
ERROR, REFERENCE_STEPS, TOLERANCES = 0.01, 50, (1e-3, 1e-4, 1e-5)
ROUNDS, TARGET = 3, 3

Run = Callable[[int], tuple[float, Array]]  # from the steps to a frame, to seconds and frames


class Trial(NamedTuple):
    setting: str
    steps: int  # to a frame
    seconds: float
    error: float
    run: Run


def make_mesh(folder: Path) -> dict[str, Any]:
    """Six tetrahedra to a cell, about its diagonal (Kuhn 1960)."""
    nodes, tets = [count + 1 for count in CELLS], []
    cells = np.indices(CELLS).reshape(3, -1).T
    for order in itertools.permutations(np.eye(3, dtype=int)):
        path = np.cumsum([np.zeros(3, int), *order], axis=0)
        path = path if np.linalg.det(path[1:]) > 0 else path[[0, 2, 1, 3]]
        tets.append(np.ravel_multi_index(tuple((cells[:, None] + path).transpose(2, 0, 1)), nodes))
    points = np.indices(nodes).reshape(3, -1).T * beam.SIDES / CELLS
    corners = np.stack(tets, 1).reshape(-1, 4)
    mesh = {"points": points, "tets": corners, "held": points[:, 0] <= 0.5,
            "masses": np.bincount(corners.ravel()) * beam.DENSITY * 5 / corners.size}
    np.savez(folder / "mesh.npz", **mesh)
    np.save(folder / "points.npy", points)
    (folder / "beam.mesh").write_text("\n".join([
        "MeshVersionFormatted 1\nDimension 3\nVertices", str(len(points)),
        *(f"{x} {y} {z} 0" for x, y, z in points), "Tetrahedra", str(len(corners)),
        *(f"{a} {b} {c} {d} 0" for a, b, c, d in corners + 1), "End\n"]))
    return mesh


class Bench:
    def __init__(self, folder: Path, machine: Machine) -> None:
        self.folder, self.machine, self.mesh = folder, machine, make_mesh(folder)
        self.environment = peer("fem", list(WHEELS.values()), with_dependencies=True)
        self.metrics: dict[str, Any] = {}
        self.reference = self.run_supple(REFERENCE_STEPS, 1e-6)[1]

    def run_supple(self, steps: int, tolerance: float) -> tuple[float, Array]:
        self.metrics, frames = run_scene("configs/beam_bend.yaml", {
            "bodies.beam.geometry": str(self.folder / "beam.mesh"),
            "bodies.beam.basis": {"type": "fem", "order": 1}, "bodies.beam.material.type": "stvk",
            "bodies.beam.probes": str(self.folder / "points.npy"),
            "integrator": {"type": "quasi_newton", "scheme": "newmark", "tolerance": tolerance},
            "time": {"step": FRAME / steps, "steps": FRAMES * steps},
            "output": {"every": steps, "formats": []}})
        return self.metrics["step_ms"] / 1000 * FRAMES * steps, frames[1:]

    def run_peer(self, steps: int, **job: object) -> tuple[float, Array]:
        job |= {"step": FRAME / steps, "frame": FRAME, "frames": FRAMES}
        subprocess.run([sys.executable, Path(__file__).with_name("fem_peers.py"), json.dumps(job),
                        "mesh.npz", "out.npz"], cwd=self.folder, env=self.environment, check=True,
                       capture_output=True)
        with np.load(self.folder / "out.npz") as found:
            return float(found["seconds"]), found["frames"]

    def ladder(self, setting: str, counts: Iterable[int], run: Run) -> Trial:
        """At the first of these numbers of steps to a frame that is accurate enough."""
        for steps in counts:
            seconds, frames = run(steps)
            known = self.reference[:len(frames)]
            error = np.linalg.norm(frames - known) / np.linalg.norm(known - self.mesh["points"])
            announce(f"{setting}, {steps} steps: {duration(seconds)}, error {error:.2g}")
            if error <= ERROR:
                break
        return Trial(f"{setting}, steps of {duration(FRAME / steps)}", steps, seconds,
                     float(error), run)

    def supple(self) -> list[Trial]:
        return [self.ladder(f"Newmark to {tolerance:g}", (1, 2, 3, 4, 6, 8),
                            partial(self.run_supple, tolerance=tolerance))
                for tolerance in TOLERANCES]

    def mujoco(self) -> list[Trial]:
        euler, threads = partial(self.run_peer, method="Euler"), self.machine.threads
        alone = self.ladder("Euler", range(150, 400, 5), partial(euler, threads=1))
        return [alone,
                self.ladder(f"Euler, {threads} threads", [alone.steps],
                            partial(euler, threads=threads)),
                self.ladder("`discrete`", (20, 25, 40),
                            partial(self.run_peer, method="discrete", threads=1))]

    def scikit_fem(self) -> list[Trial]:
        return [self.ladder(
            f"Newmark to {tolerance:g}, a factor after {patience} iterations", (2, 3, 4, 6, 8),
            partial(self.run_peer, method="Newmark", tolerance=tolerance, patience=patience))
            for tolerance in TOLERANCES[:2] for patience in (10, 40)]


def fastest(trials: list[Trial]) -> Trial | None:
    accurate = [trial for trial in trials if trial.error <= ERROR]
    return min(accurate, key=lambda trial: trial.seconds) if accurate else None


def measure(machine: Machine) -> Section:
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), machine)
        tried, notes = {"Supple": bench.supple()}, ""
        for name, search in (("MuJoCo", bench.mujoco), ("scikit-fem", bench.scikit_fem)):
            try:
                tried[name] = search()
            except subprocess.CalledProcessError as failure:
                tried[name] = []
                notes += f"\n{name} would not run: `{failure.stderr.decode().splitlines()[-1]}`\n"
        best = {name: own for name in tried if (own := fastest(tried[name]))}
        for _ in range(ROUNDS - 1):
            for name, trial in best.items():
                best[name] = trial._replace(seconds=min(trial.seconds, trial.run(trial.steps)[0]))
    ours, phases = best["Supple"], bench.metrics["phase_seconds"]
    stepping = {name: phases[name] for name in ("forces", "stiffness", "factor", "solve")}
    shares = ", ".join(f"{t / sum(stepping.values()):.0%} {name}" for name, t in stepping.items())
    lines = [[name, trial.setting, duration(trial.seconds),
              f"{trial.error:.2%}" if trial.error < 1 else "unstable"]
             for name in tried for trial in (
                 best[name] if name in best and t.setting == best[name].setting else t
                 for t in tried[name])]
    tets = len(bench.mesh["tets"])
    page = f"""# Finite elements

The beam of `configs/beam_bend.yaml` as {tets:,} linear tetrahedra of St Venant and Kirchhoff's
material swings down for {FRAME * FRAMES} s. Each program takes the longest steps that keep its
error under {ERROR:.0%}, and its fastest setting counts, as the best of {ROUNDS} runs.

{table("Program; Setting; Time; Error", lines)}
{notes}
- The error is the root-mean-square distance of all nodes at {FRAMES} frames from a reference, over
  their displacement. The reference is Supple's, with steps of {duration(FRAME / REFERENCE_STEPS)};
  MuJoCo's explicit steps confirm it.
- A time is that of the steps, with every factorisation, and without reading or ordering the mesh.
  Supple's is {shares}.
- `experiments/speed/fem_peers.py` has the peers, {" and ".join(WHEELS.values())}. MuJoCo has no
  contact, and each node's true share of the mass. scikit-fem assembles for a solver like Supple's:
  L-BFGS on an old factor, which is SuperLU's.
"""
    return Section(page, [
        Row(f"FEM, {tets:,} tetrahedra for {FRAME * FRAMES} s", ours.seconds, name,
            best[name].seconds if name in best else None, TARGET,
            accuracy=f"errors {ours.error:.2%} and {best[name].error:.2%}" if name in best else "")
        for name in WHEELS])
