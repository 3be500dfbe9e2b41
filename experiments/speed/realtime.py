"""Times a captured plant at 60 steps a simulated second, while a spring pulls it about."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from beam import Array
from program import ROOT, announce
from sheet import Goal, Machine, Section

STEPS, RATE, ROUNDS = 300, 60, 3
SCENES = {"reduced basis": "plant_reduced.yaml", "cage": "plant.yaml"}
# A hand takes the top leaves through these places, half a second apart, and then lets go.
WAY = [(0.3, -0.05, 0), (0, -0.1, 0.3), (-0.3, -0.05, 0), (0, -0.1, -0.3), (0.3, -0.1, 0.2),
       (-0.3, -0.1, -0.2), (0, 0.05, 0), (0.3, -0.05, 0)]
HAND = {"region": {"type": "halfspace", "point": [0, 0.9, 0], "normal": [0, -1, 0]},
        "stiffness": 2000, "until": len(WAY) / 2,
        "keyframes": [{"time": (k + 1) / 2, "translate": place} for k, place in enumerate(WAY)]}


class Run(NamedTuple):
    unknowns: int
    splats: int
    step_ms: Array
    frame_ms: Array  # with the splats moved
    reach: float
    others: float  # cores that other programs kept busy meanwhile


def others_seconds() -> float:
    """The processor time of the whole machine, less that of this program's children."""
    user, nice, system, _, _, *rest = map(int, Path("/proc/stat").read_text().split()[1:9])
    own = os.times()
    return ((user + nice + system + sum(rest)) / os.sysconf("SC_CLK_TCK")
            - own.children_user - own.children_system)


def run(scene: str, threads: int) -> Run:
    command = [str(ROOT / "build" / "experiments" / "speed-realtime"),
               str(ROOT / "configs" / "vr_gs" / scene), f"time.step={1 / RATE}",
               f"time.steps={STEPS}", f"bodies.plant.pins.hand={json.dumps(HAND)}"]
    start, before = time.perf_counter(), others_seconds()
    process = subprocess.run(command, env=os.environ | {"OMP_NUM_THREADS": str(threads)},
                             stdout=subprocess.PIPE, text=True)
    others = max(others_seconds() - before, 0) / (time.perf_counter() - start)
    if process.returncode != 0:
        sys.exit(f"this failed: {' '.join(command[:2])}")
    head, *lines = process.stdout.splitlines()
    unknowns, splats = map(int, head.split())
    step, moving, reach = np.loadtxt(lines).T
    return Run(unknowns, splats, 1e3 * step, 1e3 * (step + moving), reach.max(), others)


def rows_of(name: str, runs: list[Run]) -> str:
    runs = sorted(runs, key=lambda own: own.others)
    return "\n".join(
        f"| {name} | {work} | {which}: {own.others:.2f} | {np.mean(times):.1f} ms | "
        f"{np.max(times):.1f} ms | {np.sum(times > 1e3 / RATE)} | "
        f"{1e3 / RATE / np.mean(times):.1f} |"
        for which, own in (("quietest", runs[0]), ("busiest", runs[-1]))
        for work, times in (("step", own.step_ms), ("step and splats", own.frame_ms)))


def measure(machine: Machine) -> Section:
    runs: dict[str, list[Run]] = {name: [] for name in SCENES}
    for name in list(SCENES) * ROUNDS:
        announce(name)
        runs[name].append(run(SCENES[name], machine.threads))
    rows = "\n".join(rows_of(name, own) for name, own in runs.items())
    reduced, cage = (own[0] for own in runs.values())
    pace = max(1e3 / RATE / float(np.mean(own.step_ms)) for own in runs["reduced basis"])
    return Section(f"""# A plant in real time

The scenes of `configs/vr_gs/` take {STEPS} steps of 1/{RATE} s. A spring drags the top of the plant
to and fro for {HAND["until"]:.0f} s, and lets go. Real time is {1e3 / RATE:.1f} ms a step,
and a step that takes longer is late. The reduced basis has {reduced.unknowns:,} unknowns and
moves by up to {reduced.reach:.2f} m; the cage has {cage.unknowns:,}, and moves {cage.reach:.2f} m.

"Step and splats" also gives each of {cage.splats:,} splats its centre, scales and rotation on the
processor, as for a file or a picture. Nothing is drawn. Of {ROUNDS} runs, the table has
those in which other programs used the least and the most of the machine.

| Body | Work | Cores that others used | Mean | Worst | Late steps | Times real time |
|---|---|---|---|---|---|---|
{rows}
""", goals=[Goal("A plant of splats on a reduced basis, pulled about",
                 f"{pace:.1f} times real time", "over 1", pace > 1)])
