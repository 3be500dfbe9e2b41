"""Times the material point method beside Taichi, on a block of jelly and one of sand."""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from beam import Array
from program import ROOT, announce, processor, publish, run_scene

FEW, MANY = (50, 40, 50), (100, 100, 100)  # particles along each side, two to a cell
MATERIALS, THREADS = ("jelly", "sand"), (1, 2)
CELL, SUBSTEP, SUBSTEPS, STEPS, ROUNDS = 0.01, 2.5e-4, 40, 5, 2
SETTINGS: dict[str, Any] = {
    "cell": CELL, "substep": SUBSTEP, "young": 1e5, "poisson": 0.3, "density": 1000,
    "friction_angle": 30, "friction": 0.5, "gravity": 9.8, "height": 0.01, "velocity": [0.5, -2, 0]}
VARIANTS = {
    "textbook": "Three loops, atomic sums, `ti.svd`",
    "fused": "Fused, a grid for each thread, `ti.svd`",
    "tuned": "The same, with no `ti.svd`"}


class Case(NamedTuple):
    material: str
    lattice: tuple[int, int, int]
    threads: int


class Result(NamedTuple):
    rate: float  # millions of particle-substeps a second
    end: Array  # where the probes are
    bytes_each: float = 0


def probes(case: Case) -> tuple[list[int], Array]:
    """A thousand particles: their numbers in the lattice, and where they start."""
    numbers = np.random.default_rng(0).choice(math.prod(case.lattice), 1000, replace=False)
    places = np.column_stack(np.unravel_index(numbers, case.lattice))
    return numbers.tolist(), (places + 0.5) * CELL / 2 + [0, SETTINGS["height"], 0]


def scene(case: Case) -> dict[str, Any]:
    least = np.array([0, SETTINGS["height"], 0])
    body = {
        "geometry": {"type": "box", "min": least.tolist(),
                     "max": (least + np.array(case.lattice) * CELL / 2).tolist()},
        "basis": {"type": "mpm", "cell": CELL, "precision": "single"},
        "material": {"type": "hencky" if case.material == "sand" else "fixed_corotated"}
        | {key: SETTINGS[key] for key in ("young", "poisson", "density")},
        "velocity": SETTINGS["velocity"], "probes": probes(case)[1].tolist()}
    if case.material == "sand":
        body["plasticity"] = {"type": "drucker_prager",
                              "friction_angle": SETTINGS["friction_angle"]}
    return {"time": {"step": SUBSTEPS * SUBSTEP, "steps": STEPS}, "bodies": {"block": body},
            "gravity": [0, -SETTINGS["gravity"], 0],
            "obstacles": {"floor": {"geometry": "halfspace"}},
            "contact": {"type": "grid", "surface": "separating", "friction": SETTINGS["friction"]},
            "integrator": {"type": "explicit", "substep": SUBSTEP},
            "output": {"formats": [], "every": STEPS}}


def run_supple(case: Case) -> Result:
    announce(f"Supple: {case}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "block.yaml")
        path.write_text(json.dumps(scene(case)))
        metrics, frames = run_scene(str(path), {}, [f"--threads={case.threads}"])
    count = math.prod(case.lattice)
    if (metrics["bodies"]["block"]["points"], metrics["iterations"]) != (count, SUBSTEPS):
        sys.exit("Supple did not take the same particles and substeps as Taichi")
    return Result(count * SUBSTEPS / metrics["step_ms"] / 1e3, frames[-1],
                  metrics["peak_memory_mb"] * 2**20 / count)


def run_taichi(case: Case, variant: str, steps: int = STEPS) -> Result:
    announce(f"Taichi, {variant}: {case}")
    with tempfile.TemporaryDirectory() as folder:
        job, out = Path(folder, "job.json"), Path(folder, "out.npz")
        job.write_text(json.dumps(
            SETTINGS | case._asdict() | {"variant": variant, "substeps": steps * SUBSTEPS}))
        subprocess.run([sys.executable, Path(__file__).with_name("taichi_mpm.py"), job, out],
                       stdout=subprocess.DEVNULL, check=True)
        with np.load(out) as found:
            return Result(math.prod(case.lattice) * steps * SUBSTEPS / found["seconds"] / 1e6,
                          found["end"][probes(case)[0]])


def fastest(results: list[Result]) -> Result:
    return max(results, key=lambda result: result.rate)


def measure(case: Case) -> tuple[Result, Result]:
    """The two take turns, so that a busy moment does not fall on one of them."""
    rounds = [(run_supple(case), run_taichi(case, "tuned"))
              for _ in range(ROUNDS if case.lattice == FEW else 1)]
    return fastest([own for own, _ in rounds]), fastest([peer for _, peer in rounds])


def table(head: str, rows: list[list[str]]) -> str:
    lines = [head.split("; "), *rows]
    text = [f"| {' | '.join(line)} |" for line in lines]
    return "\n".join([text[0], "|---" * len(lines[0]) + "|", *text[1:]])


def name(case: Case) -> list[str]:
    return [case.material.capitalize(), f"{math.prod(case.lattice):,}"]


def rms(vectors: Array) -> float:
    return float(np.sqrt(np.mean(np.sum(vectors**2, axis=1))))


def motion(case: Case, ours: Array, theirs: Array) -> list[str]:
    start = probes(case)[1]
    clouds = (start, ours, theirs)
    return [*name(case), ", ".join(f"{1e3 * x[:, 1].mean():.2f}" for x in clouds),
            ", ".join(f"{1e3 * rms((x - x.mean(0))[:, ::2]):.2f}" for x in clouds),
            f"{rms(ours - theirs) / rms(theirs - start):.0e}"]


def report(results: dict[Case, tuple[Result, Result]], variants: list[list[str]]) -> str:
    ours = {case: pair[0] for case, pair in results.items()}
    rates = table("Material; Particles; Threads; Supple; Taichi; Times as fast; Over one thread", [
        [*name(case), str(case.threads), f"{own.rate:.1f}", f"{peer.rate:.1f}",
         f"{own.rate / peer.rate:.1f}",
         f"{own.rate / ours[case._replace(threads=1)].rate:.2f}" if case.threads > 1 else ""]
        for case, (own, peer) in results.items()])
    growth = table("Material; Threads; Time a particle, over that at 100,000; Bytes a particle", [
        [name(case)[0], str(case.threads),
         f"{ours[case._replace(lattice=FEW)].rate / own.rate:.2f}", f"{own.bytes_each:.0f}"]
        for case, own in ours.items() if case.lattice == MANY])
    motions = table("Material; Particles; Height of the centre, mm; Spread, mm; Difference", [
        motion(case, own.end, peer.end)
        for case, (own, peer) in results.items() if case.threads == 1])
    return f"""# The speed of particles

A block is thrown at a rough floor at 2 m/s, and followed in single precision, with eight particles
to a cell of {100 * CELL:g} cm, for {STEPS * SUBSTEPS} substeps of {1e3 * SUBSTEP:g} ms.
Jelly is `fixed_corotated`; sand is `hencky` with `drucker_prager`. Rates are millions of
particle-substeps a second, and the target is 3 times Taichi's. Supple's time includes its sorting,
and its sums of energy after every {SUBSTEPS} substeps; Taichi's leaves out compiling. The small
block's rates are the best of {ROUNDS} runs.

{rates}

## A million particles

The targets are at most 1.3 and 300. Memory is the peak resident size of the whole process.

{growth}

## The same motion

Of 1,000 particles: at the start, at the end in Supple, and at the end in Taichi. Spread is the
root-mean-square distance from the vertical through their centre. The difference is that between the
two programs' particles, over the distance that they moved. Only Supple bounds the gaps in flying
sand by the density on the grid.

{motions}

## The peer

`experiments/speed/taichi_mpm.py` has particles in the order of their cells, a dense grid of which
it updates only the box in use, `fast_math`, and one launch a substep. Above is its last form, which
takes jelly's stress from invariants, and sand's from Jacobi sweeps that start from the last
substep's axes, as Supple's do. The others are timed on the small block's first {SUBSTEPS} substeps,
with {THREADS[-1]} threads.

{table("Form; Jelly; Sand", variants)}

Command: `./dev benchmark mpm`

Hardware: {processor()}. Taichi 1.7.4.
"""


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev benchmark mpm", description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "reports" / "mpm_speed",
                        help="folder for table.md (default: reports/mpm_speed)")
    out = parser.parse_args().out
    cases = [Case(material, lattice, threads)
             for material in MATERIALS for lattice in (FEW, MANY) for threads in THREADS]
    results = {case: measure(case) for case in cases}
    small = [Case(material, FEW, THREADS[-1]) for material in MATERIALS]
    variants = [
        [words, *(f"{(results[c][1] if key == 'tuned' else run_taichi(c, key, 1)).rate:.1f}"
                  for c in small)] for key, words in VARIANTS.items()]
    publish(report(results, variants), out)


if __name__ == "__main__":
    main()
