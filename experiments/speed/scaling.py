"""How time and memory grow at ten times the points, particles, tetrahedra, splats or runs."""

import json
import math
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import splats
from program import ROOT, announce, run_scene
from sheet import Goal, Machine, Section, duration, table

BEAM = "configs/beam_bend.yaml"
ROUNDS = 2
SLACK = 0.15  # in an exponent, for the caches that the smaller case fits in


class Cost(NamedTuple):
    size: int
    setup: float  # seconds
    step: float  # seconds; 0 if there are none
    megabytes: float


class Axis(NamedTuple):
    name: str
    sizes: tuple[Any, Any]
    run: Callable[[Any], Cost]
    needs: tuple[float, float, float]  # the exponents of set-up, step and memory
    why: str


def run_beam(settings: dict[str, object]) -> Cost:
    metrics, _ = run_scene(BEAM, {"output.formats": [], "time.steps": 10, **settings})
    return Cost(metrics["bodies"]["beam"]["points"], metrics["setup_seconds"],
                metrics["step_ms"] / 1000, metrics["peak_memory_mb"])


def run_points(count: int) -> Cost:
    return run_beam({"bodies.beam.quadrature": {"type": "grid", "points": count},
                     "time.steps": 100})


def run_particles(cell: float) -> Cost:
    return run_beam({"bodies.beam.basis": {"type": "mpm", "cell": cell, "precision": "single"},
                     "integrator": {"type": "explicit", "substep": 1e-4},
                     "time": {"step": 2e-3, "steps": 3}})


def run_tets(integrator: object, across: int) -> Cost:
    return run_beam({"bodies.beam.basis": {"type": "voxel", "cell": 1 / across},
                     "integrator": integrator})


def run_whole(count: int, *words: str) -> Cost:
    """From the start of the process to its exit, with an empty cache."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        # A child's peak memory starts from its parent's, so a small program is the parent.
        done = subprocess.run(
            ["/usr/bin/time", "--format=%M", ROOT / "build/supple", "run", *words,
             f"--out={folder}/out", "--quiet"], capture_output=True, check=True,
            env=os.environ | {"SUPPLE_CACHE": f"{folder}/cache"})
        return Cost(count, time.perf_counter() - start, 0, int(done.stderr.split()[-1]) / 1024)


def run_splats(count: int) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        splats.write_torus(Path(folder, "torus.ply"), count)
        return run_whole(count, f"{folder}/torus.ply", "--set=time.steps=0")


def run_sweep(count: int) -> Cost:
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump({"scene": {"extends": str(ROOT / BEAM), "time": {"steps": 20},
                             "bodies": {"beam": {"basis": {"modes": 6}}},
                             "output": {"formats": []}},
                   "sweep": {"bodies.beam.material.young": [5e6 + 1e5 * k for k in range(count)]},
                   "table": {"metrics": ["step_ms"]}}, file)
        file.flush()
        return run_whole(count, file.name)


AXES = [
    Axis("Points, on `rkpm`", (5000, 50_000), run_points, (1, 1, 1), "a pass over the points"),
    Axis("Particles, at one substep", (1 / 14, 1 / 30), run_particles, (1, 1, 1), "the same"),
    Axis("Tetrahedra, by `xpbd`", (8, 17), partial(run_tets, {"type": "xpbd", "substeps": 50}),
         (1, 1, 1), "the same, at a fixed number of substeps"),
    Axis("Tetrahedra, implicit", (8, 17), partial(run_tets, "quasi_newton"), (4 / 3, 2, 4 / 3),
         "a sparse factor of a solid has n^(4/3) numbers, and takes n^2 operations"),
    Axis("Splats of degree 3", (100_000, 1_000_000), run_splats, (1, 0, 1),
         "reading, filling, the basis, and the first frame and picture"),
    Axis("Runs of a sweep", (10, 100), run_sweep, (1, 0, 1), "the report pictures each run"),
]


def megabytes(amount: float, /) -> str:
    return f"{amount:.0f} MB"


def best(axis: Axis, size: object) -> Cost:
    announce(f"{axis.name}: {size}")
    runs = [axis.run(size) for _ in range(ROUNDS)]
    return Cost(runs[0].size, *(min(run[k] for run in runs) for k in (1, 2, 3)))


def measure(machine: Machine) -> Section:
    idle = run_whole(0, str(ROOT / BEAM), "--set=time.steps=0", "--set=bodies.beam.basis=affine",
                     "--set=output.formats=[]").megabytes
    lines, goals = [], []
    for axis in AXES:
        few, many = (best(axis, size) for size in axis.sizes)
        cells, found, is_met = [], [], True
        for k, (name, needs) in enumerate(zip(("set-up", "step", "memory"), axis.needs), 1):
            if not few[k]:
                cells.append("")
                continue
            base = idle if name == "memory" else 0
            show: Callable[[float], str] = megabytes if name == "memory" else duration
            exponent = (math.log(max(many[k] - base, 1e-9) / max(few[k] - base, 1e-9))
                        / math.log(many.size / few.size))
            cells.append(f"{show(few[k])}, {show(many[k])}: **{exponent:.2f}** ({needs:.3g})")
            found.append(f"{name} {exponent:.2f}")
            is_met = is_met and exponent <= needs + SLACK
        lines.append([axis.name, f"{few.size:,}, {many.size:,}", *cells, axis.why])
        needed = ", ".join(f"{needs:.3g}" for needs in axis.needs if needs)
        goals.append(Goal(f"Exponents: {axis.name[0].lower()}{axis.name[1:]}", ", ".join(found),
                          f"{needed}, within {SLACK}", is_met))
    return Section(f"""# Ten times the size

Each cell has the figure at both sizes, the exponent of its growth, and in brackets the one that
the method needs. Each figure is the best of {ROUNDS} runs with an empty cache. Memory is the peak
resident size; its exponent is of what is beyond the {idle:.0f} MB of the least run. The body is the
beam of `{BEAM}`, but for the splats, which are discs on a torus. Splats and sweeps are
timed from the start of the process to its exit.

{table("What grows; Sizes; Set-up; Step; Memory; Why", lines)}
""", goals=goals)
