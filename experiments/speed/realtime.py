"""Times a captured plant at 60 steps a simulated second, while a spring pulls it about."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from beam import Array
from program import ROOT, announce, processor, publish

STEPS, RATE = 300, 60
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


def run(scene: str, threads: int) -> Run:
    command = [str(ROOT / "build" / "experiments" / "speed-realtime"),
               str(ROOT / "configs" / "vr_gs" / scene), f"time.step={1 / RATE}",
               f"time.steps={STEPS}", f"bodies.plant.pins.hand={json.dumps(HAND)}"]
    process = subprocess.run(command, env=os.environ | {"OMP_NUM_THREADS": str(threads)},
                             stdout=subprocess.PIPE, text=True)
    if process.returncode != 0:
        sys.exit(f"this failed: {' '.join(command[:2])}")
    head, *lines = process.stdout.splitlines()
    unknowns, splats = map(int, head.split())
    step, moving, reach = np.loadtxt(lines).T
    return Run(unknowns, splats, 1e3 * step, 1e3 * (step + moving), reach.max())


def cells(rounds: list[Array]) -> str:
    times = sorted(rounds, key=np.mean)[len(rounds) // 2]
    means = [np.mean(own) for own in rounds]
    return (f"{np.mean(times):.2f} ms ({min(means):.2f} to {max(means):.2f}) | "
            f"{np.max(times):.1f} ms | {np.sum(times > 1e3 / RATE)} | "
            f"{1e3 / RATE / np.mean(times):.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev benchmark realtime", description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "reports" / "vr_gs" / "realtime",
                        help="folder for table.md (default: reports/vr_gs/realtime)")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each scene (default: 5)")
    parser.add_argument("--threads", type=int, default=2, help="(default: 2)")
    options = parser.parse_args()
    if options.rounds < 1 or options.threads < 1:
        parser.error("--rounds and --threads must be at least 1")
    load = os.getloadavg()[0]
    runs: dict[str, list[Run]] = {name: [] for name in SCENES}
    for name in list(SCENES) * options.rounds:
        announce(name)
        runs[name].append(run(SCENES[name], options.threads))
    rows = "\n".join(
        f"| {name} | {own[0].unknowns:,} | {own[0].reach:.2f} m | {work} | {cells(times)} |"
        for name, own in runs.items()
        for work, times in (("step", [r.step_ms for r in own]),
                            (f"step, and move {own[0].splats:,} splats",
                             [r.frame_ms for r in own])))
    publish(f"""# A plant in real time

The scenes of `configs/vr_gs/` take {STEPS} steps of 1/{RATE} s. A spring drags the top of the plant
to and fro for {HAND["until"]:.0f} s, and lets go. Real time is {1e3 / RATE:.1f} ms a step,
and a step that takes longer is late. Moving the splats gives each its centre, scales and rotation
on the processor, as for a file or a picture; nothing is drawn. The figures are of the median of
{options.rounds} runs, with the range of their means.

| Body | Unknowns | Furthest motion | Work | Mean | Worst | Late steps | Times real time |
|---|---|---|---|---|---|---|---|
{rows}

Command: `./dev benchmark realtime --rounds {options.rounds} --threads {options.threads}`

Hardware: {processor()}, {os.cpu_count()} cores. The load average was {load:.1f} at the start.
""", options.out)


if __name__ == "__main__":
    main()
