"""Measures Supple beside NumPy and SciPy baselines and plain BLAS, and writes a table of ratios."""

import argparse
import ctypes
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy

import baseline_rkpm
import baseline_step
import beam
from beam import Array
from program import ROOT, announce, processor, publish, run_scene

SCENE = "configs/beam_bend_paper.yaml"
MODES, NODES = 32, 1000
UNKNOWNS = 12 * (MODES + 1)
BASELINE_STEPS = 20
RECORD_EVERY = 10
TRAINING = {"modes": MODES, "depth": 6, "width": 64, "points": 1000, "transforms": 10,
            "steps": 1000}
SGEMM_SIZE = 3000
ROUNDS = 3


@dataclass
class Run:
    """What one run of the program measured."""

    steps: int
    step_seconds: float
    basis_seconds: float
    peak_bytes: float
    probes: Array


@dataclass
class Baseline:
    step_seconds: float
    iterations: float  # of Newton's method, a step
    probes: Array


@dataclass
class Row:
    measure: str
    ours: str
    beside: str
    result: str
    target: str
    is_met: bool


def blas_in_use() -> tuple[str, int]:
    """The version and kernel of the OpenBLAS under NumPy, and its number of threads."""
    # A symbol is also looked for in the libraries that this one was linked with.
    library = ctypes.CDLL(sys.modules["numpy.linalg._umath_linalg"].__file__)
    if not hasattr(library, "openblas_get_config"):
        sys.exit("NumPy does not use OpenBLAS, so the baselines would be unfairly slow; "
                 "use the system's python3-numpy with libopenblas-openmp-dev")
    library.openblas_get_config.restype = library.openblas_get_corename.restype = ctypes.c_char_p
    version = b" ".join(library.openblas_get_config().split()[:2]).decode()
    kernel = library.openblas_get_corename().decode()
    return f"{version} ({kernel} kernels)", library.openblas_get_num_threads()


def run_supple(threads: int, settings: dict[str, object]) -> Run:
    metrics, probes = run_scene(SCENE, settings, [f"--threads={threads}"])
    return Run(metrics["steps"], metrics["step_ms"] / 1000,
               metrics["bodies"]["beam"]["basis_seconds"], 2**20 * metrics["peak_memory_mb"],
               probes)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_seconds(work: Callable[[], object]) -> float:
    return min(seconds(work) for _ in range(ROUNDS))


def product_seconds(rows: int, inner: int, dtype: type[np.float32] | type[np.float64]) -> float:
    """The time of one rows x inner x rows product."""
    random = np.random.default_rng(0)
    left, right = (random.random((inner, rows)).astype(dtype) for _ in range(2))
    return best_seconds(lambda: left.T @ right)


def training_flops() -> float:
    """The products that the losses and their gradient need, and no others."""
    width, modes = TRAINING["width"], TRAINING["modes"]
    rows = 4  # a value and three tangents
    # Forward, back to the inputs and back to the matrix. The first layer's tangents are its
    # matrix, and nothing goes back to its inputs.
    layers = 3 * rows * ((TRAINING["depth"] - 1) * width + modes) * width + 2 * 3 * width
    blending = 2 * rows * (modes + 1) * 12 * TRAINING["transforms"]
    gram = 2 * (modes + 1) ** 2
    return 2.0 * (layers + blending + gram) * TRAINING["points"] * TRAINING["steps"]


def run_baseline(probes: Array) -> Baseline:
    simulation = baseline_step.Simulation(baseline_rkpm.build(MODES, NODES), probes)
    elapsed = sum(seconds(simulation.step) for _ in range(BASELINE_STEPS))
    return Baseline(elapsed / BASELINE_STEPS, simulation.iterations / BASELINE_STEPS,
                    simulation.positions())


def step_rows(ours: Run, baseline: Baseline, dgemm_seconds: float) -> list[Row]:
    step = f"{1000 * ours.step_seconds:.1f} ms"
    faster = baseline.step_seconds / ours.step_seconds
    steps_a_dgemm = dgemm_seconds / ours.step_seconds
    moved = ours.probes[BASELINE_STEPS // RECORD_EVERY]
    apart = float(np.linalg.norm(moved - baseline.probes) / np.linalg.norm(moved - ours.probes[0]))
    return [
        Row("A step", step, f"NumPy, {1000 * baseline.step_seconds:.0f} ms",
            f"{faster:.0f} times faster", "at least 50", faster >= 50),
        Row("A step", step, f"one `dgemm`, {1000 * dgemm_seconds:.0f} ms",
            f"1/{steps_a_dgemm:.1f}", "under 1/30", steps_a_dgemm > 30),
        Row(f"The motion at step {BASELINE_STEPS}", "", "NumPy",
            f"differs by {apart:.2%}", "under 2%", apart < 0.02),
    ]


def basis_rows(rkpm: Run, build_seconds: float, training_seconds: float,
               sgemm_seconds: float) -> list[Row]:
    faster = build_seconds / rkpm.basis_seconds
    rate = training_flops() / training_seconds
    sgemm_rate = 2 * SGEMM_SIZE**3 / sgemm_seconds
    return [
        Row("The RKPM build", f"{rkpm.basis_seconds:.2f} s", f"SciPy, {build_seconds:.2f} s",
            f"{faster:.1f} times faster", "at least 4", faster >= 4),
        Row("Simplicits training", f"{rate / 1e9:.0f} GFLOP/s",
            f"`sgemm`, {sgemm_rate / 1e9:.0f} GFLOP/s", f"{rate / sgemm_rate:.2f} of it",
            "at least 0.5", rate >= sgemm_rate / 2),
        Row("Peak memory of the RKPM run", f"{rkpm.peak_bytes / 1e6:.0f} MB", "", "",
            "under 300 MB", rkpm.peak_bytes < 300e6),
    ]


def report(rows: list[Row], ours: Run, baseline: Baseline, blas: str, threads: int) -> str:
    points = len(beam.QUADRATURE)
    table = "\n".join(f"| {row.measure} | {row.ours} | {row.beside} | {row.result} | {row.target} "
                      f"| {'yes' if row.is_met else 'no'} |" for row in rows)
    return f"""# Speed

The bending beam of `{SCENE}`, at {MODES} modes and {points:,} points.

| Measure | Supple | Beside | Result | Target | Met |
|---|---|---|---|---|---|
{table}

Command: `./dev benchmark`

Hardware: {processor()}, {threads} threads.
Both sides use {blas}; NumPy {np.__version__}, SciPy {scipy.__version__}.

## Method

- **Step.** Supple's is the mean over all {ours.steps} steps, without output. NumPy's is the mean
  over the first {BASELINE_STEPS}, by projected Newton with a dense dF/dq of
  {9 * points:,} x {UNKNOWNS}, at {baseline.iterations:.2f} Hessians a step.
  The `dgemm` is {UNKNOWNS} x {9 * points:,} x {UNKNOWNS}.
- **Motion.** The root-mean-square distance between the two sides' probes, over that of their
  displacement. Each side builds its own basis.
- **RKPM build.** {NODES:,} nodes, and an empty cache. SciPy's has dense kernels at the
  {points:,} points, and a dense eigensolve for the lowest {MODES + 1} pairs.
- **Training.** The matrix products that {TRAINING["steps"]:,} Adam steps need, over the whole time
  of building the basis. The `sgemm` is square, of size {SGEMM_SIZE:,}.
- **Memory.** The largest resident size of the process.

NumPy's steps run once. Every other time is the best of {ROUNDS}.
"""


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev benchmark", description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "reports" / "speed",
                        help="folder for table.md (default: reports/speed)")
    out = parser.parse_args().out
    blas, threads = blas_in_use()

    # A child's peak memory starts from its parent's, so these run before any large array exists.
    announce("Supple: RKPM")
    settings = {"bodies.beam.basis": {"type": "rkpm", "modes": MODES, "nodes": NODES},
                "output.every": RECORD_EVERY}
    runs = [run_supple(threads, settings) for _ in range(ROUNDS)]
    ours = Run(runs[0].steps, min(run.step_seconds for run in runs),
               min(run.basis_seconds for run in runs), max(run.peak_bytes for run in runs),
               runs[0].probes)
    announce("Supple: Simplicits")
    training = {"bodies.beam.basis": TRAINING | {"type": "simplicits"}, "time.steps": 1}
    training_seconds = min(run_supple(threads, training).basis_seconds for _ in range(ROUNDS))
    announce("BLAS")
    sgemm_seconds = product_seconds(SGEMM_SIZE, SGEMM_SIZE, np.float32)
    dgemm_seconds = product_seconds(UNKNOWNS, 9 * len(beam.QUADRATURE), np.float64)
    announce("SciPy: RKPM")
    build_seconds = best_seconds(lambda: baseline_rkpm.build(MODES, NODES))
    announce("NumPy: steps")
    baseline = run_baseline(ours.probes[0])

    rows = (step_rows(ours, baseline, dgemm_seconds)
            + basis_rows(ours, build_seconds, training_seconds, sgemm_seconds))
    publish(report(rows, ours, baseline, blas, threads), out)


if __name__ == "__main__":
    main()
