"""Times the material point method beside Taichi and Warp, on a block of jelly and one of sand."""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from beam import Array
from program import ROOT, announce, peer, run_scene
from sheet import Goal, Machine, Row, Section, table

FEW, MANY = (50, 40, 50), (100, 100, 100)  # particles along each side, two to a cell
MATERIALS, THREADS = ("jelly", "sand"), (1, 2)
CELL, SUBSTEP, SUBSTEPS = 0.01, 2.5e-4, 40
STEPS, ROUNDS = {FEW: 5, MANY: 1}, {FEW: 3, MANY: 2}
SETTINGS: dict[str, Any] = {
    "cell": CELL, "substep": SUBSTEP, "young": 1e5, "poisson": 0.3, "density": 1000,
    "friction_angle": 30, "friction": 0.5, "gravity": 9.8, "height": 0.01, "velocity": [0.5, -2, 0]}
WHEELS = {"Taichi": ["taichi==1.7.4", "dill==0.4.1", "colorama==0.4.6"],
          "Warp": ["warp-lang==1.20.1"]}
FORMS = {("Taichi", "textbook"): "Three loops, atomic sums, `ti.svd`",
         ("Taichi", "fused"): "Fused, a grid for each thread, `ti.svd`",
         ("Warp", "fused"): "Fused, a grid for each thread, plain indexing, `wp.svd3`"}
TARGET, SCALING, SAME = 5, 1.7, 2e-3  # the last bounds the difference in motion
# For a particle in a substep. `limit` says what they are made of.
FLOPS, BYTES = {"jelly": 1470, "sand": 1560}, {"jelly": 156, "sand": 180}


class Case(NamedTuple):
    material: str
    lattice: tuple[int, int, int]
    threads: int


class Result(NamedTuple):
    rate: float  # millions of particle-substeps a second
    end: Array  # where the probes are
    bytes_each: float = 0


Results = dict[Case, dict[str, Result]]  # by program; one that would not run is absent


def probes(case: Case) -> tuple[list[int], Array]:
    """A thousand particles: their numbers in the lattice, and where they start."""
    numbers = np.random.default_rng(0).choice(math.prod(case.lattice), 1000, replace=False)
    places = np.column_stack(np.unravel_index(numbers, case.lattice))
    return numbers.tolist(), (places + 0.5) * CELL / 2 + [0, SETTINGS["height"], 0]


def scene(case: Case) -> dict[str, Any]:
    least, steps = np.array([0, SETTINGS["height"], 0]), STEPS[case.lattice]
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
    return {"time": {"step": SUBSTEPS * SUBSTEP, "steps": steps}, "bodies": {"block": body},
            "gravity": [0, -SETTINGS["gravity"], 0],
            "obstacles": {"floor": {"geometry": "halfspace"}},
            "contact": {"type": "grid", "surface": "separating", "friction": SETTINGS["friction"]},
            "integrator": {"type": "explicit", "substep": SUBSTEP},
            "output": {"formats": [], "every": steps}}


def run_supple(case: Case) -> Result:
    announce(f"Supple: {case}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "block.yaml")
        path.write_text(json.dumps(scene(case)))
        metrics, frames = run_scene(str(path), {}, [f"--threads={case.threads}"])
    count = math.prod(case.lattice)
    if (metrics["bodies"]["block"]["points"], metrics["iterations"]) != (count, SUBSTEPS):
        sys.exit("Supple did not take the same particles and substeps as its peers")
    return Result(count * SUBSTEPS / metrics["step_ms"] / 1e3, frames[-1],
                  metrics["peak_memory_mb"] * 2**20 / count)


def run_peer(program: str, case: Case, variant: str, steps: int) -> Result | None:
    announce(f"{program}, {variant}: {case}")
    cache = str(ROOT / "build/peers" / program.lower() / "cache")  # of compiled kernels
    environment = peer(program.lower(), WHEELS[program]) | {
        "WARP_CACHE_PATH": cache, "TI_OFFLINE_CACHE_FILE_PATH": cache}
    with tempfile.TemporaryDirectory() as folder:
        job, out = Path(folder, "job.json"), Path(folder, "out.npz")
        job.write_text(json.dumps(
            SETTINGS | case._asdict() | {"variant": variant, "substeps": steps * SUBSTEPS}))
        script = Path(__file__).with_name(f"{program.lower()}_mpm.py")
        if subprocess.run([sys.executable, script, job, out], stdout=subprocess.DEVNULL,
                          env=environment).returncode != 0:
            return None
        with np.load(out) as found:
            return Result(math.prod(case.lattice) * steps * SUBSTEPS / found["seconds"] / 1e6,
                          found["end"][probes(case)[0]])


def race() -> Results:
    """The programs take turns, so that a busy moment does not fall on one of them."""
    cases = [Case(material, lattice, threads)
             for material in MATERIALS for lattice in (FEW, MANY) for threads in THREADS]
    best: Results = {case: {} for case in cases}
    for turn in range(max(ROUNDS.values())):
        for case in (case for case in cases if turn < ROUNDS[case.lattice]):
            for program in ("Supple", *WHEELS):
                found = (run_supple(case) if program == "Supple" else
                         run_peer(program, case, "tuned", STEPS[case.lattice]))
                if found and found.rate > best[case].get(program, found._replace(rate=0)).rate:
                    best[case][program] = found
    return best


def name(case: Case) -> list[str]:
    return [case.material.capitalize(), f"{math.prod(case.lattice):,}"]


def rms(vectors: Array) -> float:
    return float(np.sqrt(np.mean(np.sum(vectors**2, axis=1))))


def difference(case: Case, ours: Result, theirs: Result) -> float:
    return rms(ours.end - theirs.end) / rms(theirs.end - probes(case)[1])


def shares(machine: Machine, case: Case, ours: Result) -> dict[str, float]:
    """Of the limits of all the machine's threads. The small block stays in the caches."""
    found = {"arithmetic": 1e6 * ours.rate * FLOPS[case.material] / machine.single_flops}
    if case.lattice == MANY:
        found["memory"] = 1e6 * ours.rate * BYTES[case.material] / machine.memory_bytes
    return found


def gain(results: Results, case: Case) -> float:
    return results[case]["Supple"].rate / results[case._replace(threads=1)]["Supple"].rate


def rates(results: Results) -> str:
    rows = []
    for case, found in results.items():
        ours = found["Supple"].rate
        rows.append([*name(case), str(case.threads), f"{ours:.1f}",
                     f"{gain(results, case):.2f}" if case.threads > 1 else ""])
        for program in WHEELS:
            rows[-1] += ([f"{found[program].rate:.1f}", f"{ours / found[program].rate:.1f}"]
                         if program in found else ["did not install or run", ""])
    return table("Material; Particles; Threads; Supple; Over one thread; Taichi; Times as fast; "
                 "Warp; Times as fast", rows)


def stock_warp(results: Results) -> str:
    return table("Material; Particles; Supple on one thread, over Warp on one; Supple on two", [
        [*name(case), *(f"{results[case._replace(threads=n)]['Supple'].rate / warp.rate:.1f}"
                        for n in THREADS)]
        for case, found in results.items() if case.threads == 1 and (warp := found.get("Warp"))])


def motions(results: Results) -> str:
    return table("Material; Particles; Moved, mm; Difference from Taichi; From Warp", [
        [*name(case), f"{1e3 * rms(found['Supple'].end - probes(case)[1]):.1f}",
         *(f"{difference(case, found['Supple'], found[program]):.0e}" if program in found else ""
           for program in WHEELS)]
        for case, found in results.items() if case.threads == THREADS[-1]])


def other_forms() -> str:
    rows = []
    for (program, variant), words in FORMS.items():
        found = [run_peer(program, Case(material, FEW, THREADS[-1]), variant, 1)
                 for material in MATERIALS]
        rows.append([program, words, *(f"{r.rate:.1f}" if r else "did not run" for r in found)])
    return table("Peer; Form; Jelly; Sand", rows)


def limit(machine: Machine, results: Results) -> str:
    rows = [[*name(case), *(f"{share:.0%}" for share in
                            shares(machine, case, found["Supple"]).values()),
             *([f"{found['Supple'].bytes_each:.0f}"] if case.lattice == MANY else ["", ""])]
            for case, found in results.items() if case.threads == THREADS[-1]]
    return f"""A particle's substep is about {FLOPS["jelly"]} operations for jelly and
{FLOPS["sand"]} for sand, counted from the formulas with a multiply-add as two: 340 to gather, 480
to scatter, 65 for weights, 100 to move and strain, 365 or 325 for the 1.8 or 1.6 Jacobi sweeps that
the small block takes, and 120 or 250 for the stress. All count at the rate of single precision,
though the material's are in double. The bytes are {BYTES["jelly"]} and {BYTES["sand"]}: 14 or 17
numbers read and written, 32 for tiles written and read, and 12 for nodes written once and read
twice. Sorting counts in the time only. The small block stays in the caches.

{table("Material; Particles; Share of arithmetic; Of memory; Peak memory, bytes a particle", rows)}
"""


def page(machine: Machine, results: Results) -> str:
    return f"""# The speed of particles

A block is thrown at a rough floor at 2 m/s, and followed in single precision, with eight particles
to a cell of {100 * CELL:g} cm, in substeps of {1e3 * SUBSTEP:g} ms: {STEPS[FEW] * SUBSTEPS} for the
small block, and {STEPS[MANY] * SUBSTEPS} for the large. Jelly is `fixed_corotated`; sand is
`hencky` with `drucker_prager`. Rates are millions of particle-substeps a second, the best of
{ROUNDS[FEW]} and {ROUNDS[MANY]} rounds in which the programs take turns. Supple's time includes its
sorting, and its sums of energy after every {SUBSTEPS} substeps; the peers' leaves out
compiling.

{rates(results)}

Warp runs a launch on the CPU on one thread. Its figures for two come from two Python threads that
each launch for half the work. Beside Warp on its one thread:

{stock_warp(results)}

## The limit

{limit(machine, results)}
## The same motion

Of 1,000 particles, as root-mean-squares: how far they moved, and the distance between two programs'
particles over that, which must be under {SAME:g}. Only Supple bounds the gaps in flying sand by the
density on the grid.

{motions(results)}

## The peers

`experiments/speed/taichi_mpm.py` and `warp_mpm.py` are written for these two materials and this
floor alone. Both keep particles in the order of their first cells, fuse gather and scatter, give
each thread a dense grid of which they update only the box in use, and use fast mathematics. They
take jelly's stress from invariants, and sand's from Jacobi sweeps that start from the last
substep's axes, as Supple's do. Warp's lays particles out so that LLVM vectorises the stress,
reaches its arrays through four short C++ snippets, and changes the compiler's flags. Plainer forms,
on the small block's first {SUBSTEPS} substeps with {THREADS[-1]} threads:

{other_forms()}

Versions: {", ".join(wheels[0] for wheels in WHEELS.values())}.
"""


def row(machine: Machine, case: Case, found: dict[str, Result], program: str) -> Row:
    ours, theirs, count = found["Supple"], found.get(program), math.prod(case.lattice)
    binds, share = max(shares(machine, case, ours).items(), key=lambda pair: pair[1])
    return Row(f"MPM substep, {case.material}, {count:,} particles", count / ours.rate / 1e6,
               program, count / theirs.rate / 1e6 if theirs else None, TARGET, share, binds,
               f"motion within {difference(case, ours, theirs):.0e}" if theirs else "")


def measure(machine: Machine) -> Section:
    results = race()
    for case, found in results.items():
        for program, theirs in found.items():
            if not difference(case, found["Supple"], theirs) < SAME:
                sys.exit(f"{program} and Supple moved differently in {case}")
    shared = [case for case in results if case.threads == THREADS[-1]]
    gains = [gain(results, case) for case in shared]
    return Section(
        page(machine, results),
        [row(machine, case, results[case], program) for case in shared for program in WHEELS],
        [Goal("MPM on two threads, over one", f"{min(gains):.2f} to {max(gains):.2f}",
              f"{SCALING}", min(gains) >= SCALING)])
