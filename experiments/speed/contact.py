"""Times collision detection beside the IPC Toolkit's, counts false positives, and times flight."""

import importlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from beam import Array
from program import ROOT, announce, peer, run_scene
from sheet import Machine, Row, Section

ROUNDS = 3
REACH = 2e-3  # the default for bodies of this size
THREADS = len(os.sched_getaffinity(0))
BROAD_PHASES = ("LBVH", "HashGrid", "SweepAndPrune", "SpatialHash")
SIZES = (2000, 10_000, 50_000)  # triangles

sys.path.append(peer("ipctk", ["ipctk==1.6.1"])["PYTHONPATH"])
ipctk: Any = importlib.import_module("ipctk")

Flags = NDArray[np.bool_]


class Body(NamedTuple):
    vertices: Array  # at rest, at the start of the motion and at its end
    cells: Array


def grid(rows: int, columns: int, wraps: bool) -> tuple[Array, Array, Array]:
    """Two coordinates from 0 to 1 for each vertex, and the triangles."""
    short = 0 if wraps else 1
    u, v = np.indices((rows, columns)).reshape(2, -1)
    i, j = np.indices((rows - short, columns - short)).reshape(2, -1)
    a, b, c, d = ((i + p) % rows * columns + (j + q) % columns
                  for p, q in ((0, 0), (1, 0), (1, 1), (0, 1)))
    return u / (rows - short), v / (columns - short), np.column_stack([a, b, c, a, c, d]).reshape(
        -1, 3)


def links(triangles: int, pull: float) -> list[Body]:
    """Two linked tori that wobble, as the second is pulled away. They touch at a pull of 0.2."""
    around = round(np.sqrt(triangles * 3 / 4))
    u, v, cells = grid(around, around // 3, True)
    ring = 0.75 + 0.25 * np.cos(2 * np.pi * v)
    rest = np.column_stack([ring * np.cos(2 * np.pi * u), ring * np.sin(2 * np.pi * u),
                            0.25 * np.sin(2 * np.pi * v)])
    bodies = []
    for k, x in enumerate([rest, rest[:, [0, 2, 1]] + [0.8, 0, 0]]):
        ends = [x + 0.02 * np.sin(3 * x[:, [1, 2, 0]] + phase) for phase in (0, 1)]
        bodies.append(Body(np.array([x, ends[0], ends[1] + [k * pull, 0, 0]]), cells))
    return bodies


def roll(triangles: int, wrinkle: float) -> list[Body]:
    """A sheet, flat at rest, that is rolled up in three turns. Its outer turns close in."""
    across = round(np.sqrt(triangles / 6))
    u, v, cells = grid(3 * across, across, False)
    random = np.random.default_rng(0)
    shapes = [np.column_stack([6 * u, 2 * v, 0 * u])]
    for pitch in 0.06, -0.01:
        radius = 0.25 + 3 * pitch * u * (1 + 0.3 * np.sin(5 * v))
        x = np.column_stack([radius * np.cos(6 * np.pi * u), 2 * v, radius * np.sin(6 * np.pi * u)])
        shapes.append(x + wrinkle * min(2 / across, 0.02) * random.uniform(-1, 1, x.shape))
    return [Body(np.array(shapes), cells)]


MOTIONS: dict[str, Callable[[int], list[Body]]] = {
    "Links that miss": lambda triangles: links(triangles, 0.1),
    "Links that hit": lambda triangles: links(triangles, 0.3),
    "A roll that tightens": lambda triangles: roll(triangles, 0),
    "A wrinkled roll": lambda triangles: roll(triangles, 0.25),
}


def run_driver(reach: float, arrays: Sequence[Array]) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [f"{folder}/{k}.npy" for k in range(len(arrays))]
        for path, array in zip(paths, arrays):
            np.save(path, array)
        driver = ROOT / "build" / "experiments" / "speed-sweep"
        return [float(x) for x in subprocess.check_output([driver, str(reach), *paths]).split()]


class Peer:
    def __init__(self, bodies: list[Body]) -> None:
        starts = np.cumsum([0] + [body.vertices.shape[1] for body in bodies])
        cells = np.vstack([body.cells + start for body, start in zip(bodies, starts)])
        rest, *self.ends = (np.asfortranarray(x) for x in np.hstack([b.vertices for b in bodies]))
        self.mesh = ipctk.CollisionMesh(rest, ipctk.edges(cells), cells)

    def sweep(self, broad_phase: str, narrow_phase: Any, threads: int) -> tuple[float, float]:
        """The seconds taken, and the time of impact."""
        ipctk.set_num_threads(threads)
        method = getattr(ipctk, broad_phase)()
        start = time.perf_counter()
        impact = ipctk.compute_collision_free_stepsize(self.mesh, *self.ends, 0, method,
                                                       narrow_phase)
        return time.perf_counter() - start, impact


def sweep_rows(name: str, sizes: Sequence[int]) -> tuple[list[str], Row]:
    """The broad phases race at each size; one that takes thrice the best is out of the next."""
    rows, racing, additive = [], list(BROAD_PHASES), ipctk.AdditiveCCD()
    for size in sorted(sizes):
        announce(f"{name}, {size:,} triangles")
        bodies = MOTIONS[name](size)
        rival = Peer(bodies)
        race = {phase: rival.sweep(phase, additive, THREADS)[0] for phase in racing}
        best = min(race, key=race.__getitem__)
        racing = [phase for phase in racing if race[phase] < 3 * race[best]]
        ours, alone, together = [], [], []
        for _ in range(ROUNDS):
            ours.append(run_driver(REACH, [array for body in bodies for array in body]))
            alone.append(rival.sweep(best, additive, 1))
            together.append(rival.sweep(best, additive, THREADS))
        impact, setup, seconds = np.min(ours, axis=0)
        tight = rival.sweep(best, ipctk.TightInclusionCCD(), THREADS)
        theirs = [min(alone)[0], min(together)[0], tight[0]]
        times = " | ".join(f"{1000 * x:,.1f}" for x in (setup, seconds, *theirs))
        rows.append(f"| {name} | {sum(len(body.cells) for body in bodies):,} | {times} | {best} | "
                    f"{min(theirs) / seconds:.1f} | "
                    f"{impact:.3f}, {alone[0][1]:.3f}, {tight[1]:.3f} |")
    return rows, Row(f"Collision detection: {name.lower()}, {size:,} triangles", seconds, "ipctk",
                     min(theirs), 1, accuracy=f"stops at {impact:.2f} and {alone[0][1]:.2f}")


def read_queries(folder: Path) -> tuple[Array, Flags, Flags]:
    """The corners at both ends, whether they are of two edges, and whether they collide."""
    corners, of_edges, collide = [], [], []
    for path in sorted(folder.glob("*.csv")):
        rows = [[int(x) for x in line.split(",")] for line in path.read_text().split()]
        corners += [float(Fraction(row[k], row[k + 1])) for row in rows for k in (0, 2, 4)]
        collide += [row[6] == 1 for row in rows[::8]]
        of_edges += ["edge-edge" in path.name] * (len(rows) // 8)
    return np.reshape(corners, (-1, 2, 4, 3)), np.array(of_edges), np.array(collide)


def query_table(folder: Path) -> str:
    if not folder.is_dir():
        return "The queries were not found; set `SUPPLE_DATA` to the folder that holds `ccd`."
    announce("single queries")
    corners, of_edges, collide = read_queries(folder)
    stops = {}
    for reach in 1e-3, 1e-6, 1e-9:
        times = np.reshape(run_driver(reach, [corners]), (-1, 2))
        stops[f"Supple, `distance` {reach:g}"] = np.where(of_edges, times[:, 1], times[:, 0]) < 1
    # With its default of ten million iterations, Tight Inclusion takes minutes over these.
    for name, method in (("additive", ipctk.AdditiveCCD()),
                         ("Tight Inclusion, at most 10,000 iterations",
                          ipctk.TightInclusionCCD(max_iterations=10_000))):
        stops[f"ipctk, {name}"] = np.array([
            (method.edge_edge_ccd if edges else method.point_triangle_ccd)(*x.reshape(8, 3))[0]
            for x, edges in zip(corners, of_edges)])
    return "\n".join([f"| Method | Missed, of {collide.sum()} | False positives, of "
                      f"{(~collide).sum():,} |", "|---|---|---|",
                      *(f"| {name} | {(collide & ~stop).sum()} | {(stop & ~collide).sum()} |"
                        for name, stop in stops.items())])


def flight_row(name: str, height: float) -> str:
    """The models take turns, so that a busy moment does not fall on one of them."""
    announce(name)
    ball = {"geometry": {"type": "sphere", "radius": 0.5, "center": [0, 0.5 + height, 0]},
            "material": {"young": 1e6}, "velocity": [1, 0, 0],
            "spin": {"axis": [1, 1, 1], "degrees_per_second": 90}}
    scene = {"gravity": [0, 0, 0], "time": {"step": 0.01, "steps": 300}, "bodies": {"ball": ball},
             "output": {"formats": []}}
    floor = {"floor": {"geometry": {"type": "halfspace", "point": [0, 0, 0], "normal": [0, 1, 0]}}}
    best = dict.fromkeys(["", "ipc", "penalty"], float("inf"))
    with tempfile.NamedTemporaryFile(suffix=".yaml") as file:
        for model in list(best) * ROUNDS:
            contact = {"contact": model, "obstacles": floor} if model else {}
            Path(file.name).write_text(json.dumps(scene | contact))
            best[model] = min(best[model], run_scene(file.name, {}, ["--threads=1"])[0]["step_ms"])
    return (f"| {name} | {best['']:.2f} ms | {best['ipc'] / best['']:.2f} | "
            f"{best['penalty'] / best['']:.2f} |")


def measure(machine: Machine) -> Section:
    ipctk.set_logger_level(ipctk.LoggerLevel.off)
    found = [sweep_rows(name, SIZES) for name in MOTIONS]
    sweeps, rows = "\n".join(line for own, _ in found for line in own), [row for _, row in found]
    queries = query_table(Path(os.environ["SUPPLE_DATA"], "ccd"))
    return Section(f"""# The speed of contact

## The largest safe step

The broad phase and continuous collision detection for one motion, self-contact included, beside
`compute_collision_free_stepsize` of ipctk {ipctk.__version__}. The target is to be as fast.
Times are in ms, the best of {ROUNDS}; ipctk's default narrow phase, Tight Inclusion, runs once.
Supple sweeps on one thread, with no list kept from an earlier query. Its set-up, once for a whole
run, orders the triangles and finds their neighbours at rest. ipctk's `CollisionMesh` is not timed.
Each method stops short of an impact by a margin of its own, so their times of impact differ.

| Motion | Triangles | Supple's set-up | Supple | ipctk additive, 1 thread \
| Additive, {THREADS} threads | Default, {THREADS} threads | Its fastest broad phase \
| Its best over Supple | Impact: Supple, additive, default |
|---|---|---|---|---|---|---|---|---|---|
{sweeps}

## Single queries

Sample queries of Wang et al. 2021, whose answers are exact. A false positive only shortens a step.

{queries}

## Free flight

A step of a spinning ball on the default `rkpm` basis, over a step with no floor and no contact.
Each time is the best of {ROUNDS} runs' means, on one thread, without output.

| Ball, 1 m across | No contact | `ipc` | `penalty` |
|---|---|---|---|
{flight_row("10 m above a floor", 10)}
{flight_row("1 cm above it", 0.01)}
""", rows)
