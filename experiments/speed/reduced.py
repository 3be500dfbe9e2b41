"""A step of the bending beam on RKPM, beside dense Newton in NumPy and the machine's arithmetic."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import beam
from beam import Array
from program import ROOT, announce, peer, run_scene
from sheet import Goal, Machine, Row, Section, duration, table

SCENE = "configs/beam_bend_paper.yaml"
MODES, NODES, UNKNOWNS = 32, 1000, 396
BASIS = {"type": "rkpm", "modes": MODES, "nodes": NODES}
BASELINE_STEPS, RECORD_EVERY, ROUNDS = 20, 10, 5
WHEELS = ["numpy==2.4.6", "scipy==1.17.1"]
# For one weight at one point: 9 multiply-adds for its displacement, 18 for F, 27 for its forces,
# and 3 sums.
OPERATIONS = 2 * (9 + 18 + 27) + 3


def run_supple(settings: dict[str, object]) -> tuple[dict[str, Any], Array]:
    return run_scene(SCENE, {"bodies.beam.basis": BASIS, "output.every": RECORD_EVERY,
                             "output.formats": [], **settings})


def run_baseline(probes: Array, environment: dict[str, str]) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        np.save(f"{folder}/probes.npy", probes)
        subprocess.run([sys.executable, Path(__file__).with_name("baseline_step.py"),
                        *map(str, (MODES, NODES, BASELINE_STEPS)), "probes.npy", "out.npz"],
                       cwd=folder, env=environment, check=True)
        with np.load(f"{folder}/out.npz") as found:
            return {key: value[()] for key, value in found.items()}


def pass_rate() -> tuple[float, float]:
    """The seconds of a fused pass, and its operations a second."""
    found = json.loads(subprocess.check_output(
        [ROOT / "build/experiments/speed-pass", ROOT / SCENE,
         f"bodies.beam.basis={json.dumps(BASIS)}"]))
    return found["seconds"], OPERATIONS * found["points"] * found["weights"] / found["seconds"]


def error_goals() -> list[Goal]:
    """Against the independent solver, at the default tolerance and at a far tighter one."""
    folder = Path(os.environ["SUPPLE_DATA"], "beam")
    if not folder.is_dir():
        return []
    errors = []
    for integrator in ("quasi_newton", {"type": "quasi_newton", "tolerance": 1e-8}):
        _, probes = run_supple({"bodies.beam.probes": str(folder / "points.npy"),
                                "integrator": integrator})
        errors.append(np.mean(np.sum((probes - np.load(folder / "bend.npy")) ** 2, axis=2)) / 25)
    return [Goal("The beam's error against an independent solver", f"{errors[0]:.2e}",
                 f"within 2% of that at a tolerance of 1e-8, {errors[1]:.2e}",
                 abs(errors[0] / errors[1] - 1) < 0.02)]


def measure(machine: Machine) -> Section:
    announce("Supple")
    metrics, probes = min((run_supple({}) for _ in range(ROUNDS)),
                          key=lambda run: float(run[0]["step_ms"]))
    step, moved = metrics["step_ms"] / 1000, probes[BASELINE_STEPS // RECORD_EVERY]
    (seconds, rate), *_, slowest = sorted(pass_rate() for _ in range(ROUNDS))
    announce("NumPy")
    baselines = [run_baseline(probes[0], environment) for environment in (
        dict(os.environ), peer("numpy", WHEELS))]
    rows, goals, lines = [], [], []
    for which, own in zip(("on the same BLAS", "from PyPI"), baselines):
        apart = np.linalg.norm(moved - own["probes"]) / np.linalg.norm(moved - probes[0])
        rows.append(Row("A step of the beam on RKPM", step, f"NumPy {which}", own["step"], 100,
                        accuracy=f"{apart:.2%} apart"))
        goals.append(Goal(f"That step over the `dgemm` of NumPy {which}",
                          f"1/{own['dgemm'] / step:.0f}", "under 1/60", 60 * step < own["dgemm"]))
        lines.append([own["name"], duration(own["step"]), f"{own['hessians']:.2f}",
                      duration(own["dgemm"])])
    share = rate / machine.double_flops
    rows.append(Row("Its fused pass", seconds, share=share, limit="arithmetic"))
    goals += [Goal("That pass's share of the limit", f"{share:.0%}", "at least 50%", share >= 0.5),
              Goal("Its peak memory", f"{metrics['peak_memory_mb']:.0f} MB", "under 300 MB",
                   metrics["peak_memory_mb"] < 300), *error_goals()]
    phases = [[name, duration(metrics["phase_seconds"][name] / metrics["steps"])]
              for name in ("forces", "stiffness", "factor", "solve", "integrator")]
    points = len(beam.QUADRATURE)
    return Section(f"""# A reduced step

The bending beam of `{SCENE}`, at {MODES} modes and {points:,} points. Supple's step
is the mean over all {metrics["steps"]}, without output, in the best of {ROUNDS} runs. It takes
{metrics["iterations"]:.1f} iterations, with OpenBLAS's {metrics["hardware"]["blas"]} kernels.

{table("Phase; In a step", phases)}

The baseline is projected Newton with a dense dF/dq of {9 * points:,} x {UNKNOWNS}, over the first
{BASELINE_STEPS} steps. Each side builds its own basis, and their distance apart is the
root-mean-square at the probes, over the displacement. The yardstick is a `dgemm` of
{UNKNOWNS} x {9 * points:,} x {UNKNOWNS}, the best of 5.

{table("Baseline; Step; Hessians a step; `dgemm`", lines)}

The fused pass finds F, stress and force. Only {OPERATIONS} operations for each weight at each point
are counted, and none for the material. A process gives the best of 300 batches of 10. The fastest
of {ROUNDS} processes, which counts, made {rate / 1e9:.0f} GFLOP/s, and the slowest
{slowest[1] / 1e9:.0f}.
""", rows, goals)
