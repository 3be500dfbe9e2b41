"""Times the loading, filling and basis of 100,000 and 1,000,000 splats, and finds the memory."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from program import ROOT, announce, processor, publish

COUNTS = (100_000, 1_000_000)
ROUNDS, BATCH = 3, 20_000
RING, TUBE = 1.0, 0.4
FIELDS = ["x", "y", "z", "nx", "ny", "nz", *(f"f_dc_{i}" for i in range(3)),
          *(f"f_rest_{i}" for i in range(45)), "opacity", *(f"scale_{i}" for i in range(3)),
          *(f"rot_{i}" for i in range(4))]


class Result(NamedTuple):
    seconds: float
    megabytes: float
    volume: float
    threads: int


def write_torus(path: Path, count: int) -> None:
    """Discs of varied size and opacity that cover a torus, and one floater in a hundred."""
    random = np.random.default_rng(0)
    spacing = np.sqrt(4 * np.pi**2 * RING * TUBE / count)
    with path.open("wb") as file:
        lines = ["ply", "format binary_little_endian 1.0", f"element vertex {count}",
                 *(f"property float {name}" for name in FIELDS), "end_header", ""]
        file.write("\n".join(lines).encode())
        # In batches, since a child's peak memory starts from its parent's.
        for _ in range(count // BATCH):
            u, v = random.uniform(0, 2 * np.pi, (2, BATCH))
            normal = np.column_stack([np.cos(v) * np.cos(u), np.cos(v) * np.sin(u), np.sin(v)])
            centers = RING * np.column_stack([np.cos(u), np.sin(u), 0 * u]) + TUBE * normal
            centers[::100] = random.uniform(-1.6, 1.6, (BATCH // 100, 3))
            scales = np.log(spacing * np.array([1, 1, 0.1])) + random.normal(0, 0.3, (BATCH, 3))
            rotations = np.column_stack([1 + normal[:, 2], -normal[:, 1], normal[:, 0], 0 * u])
            rows = np.hstack([centers, np.zeros((BATCH, 3)), random.normal(0, 0.2, (BATCH, 48)),
                              random.normal(1, 1, (BATCH, 1)), scales, rotations])
            file.write(rows.astype("<f4").tobytes())


def set_up(path: Path) -> Result:
    """The whole process of a run of no steps, with an empty cache."""
    with tempfile.TemporaryDirectory() as folder:
        command = [str(ROOT / "build" / "supple"), "run", str(path), f"--out={folder}/out",
                   "--quiet", "--set=time.steps=0"]
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL,
                                   env=os.environ | {"SUPPLE_CACHE": f"{folder}/cache"})
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            sys.exit(f"this failed: {' '.join(command)}")
        metrics = json.loads(Path(folder, "out", "metrics.json").read_text())
    return Result(seconds, usage.ru_maxrss * 1024 / 1e6, metrics["bodies"][path.stem]["volume"],
                  metrics["hardware"]["threads"])


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev benchmark splats", description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "reports" / "splats_speed",
                        help="folder for table.md (default: reports/splats_speed)")
    out = parser.parse_args().out
    results: dict[int, list[Result]] = {count: [] for count in COUNTS}
    with tempfile.TemporaryDirectory() as folder:
        paths = {count: Path(folder, f"torus_{count}.ply") for count in COUNTS}
        for count in COUNTS:
            write_torus(paths[count], count)
        # The sizes take turns, so that a busy moment does not fall on one of them.
        for count in COUNTS * ROUNDS:
            announce(f"{count:,} splats")
            results[count].append(set_up(paths[count]))
    few, many = (min(results[count]) for count in COUNTS)
    rows = "\n".join(
        f"| {count:,} | {best.seconds:.1f} s | {best.seconds / few.seconds:.1f} | "
        f"{max(result.megabytes for result in results[count]):.0f} MB | "
        f"{best.volume / (2 * np.pi**2 * RING * TUBE**2):.3f} |"
        for count, best in zip(COUNTS, (few, many)))
    publish(f"""# The speed of splats

`supple run FILE --set time.steps=0` with an empty cache, from start to exit: it loads the splats,
fills them and builds the default `rkpm` basis. The file is a PLY with harmonics of degree 3, of
discs on a torus and one floater in a hundred. The targets for a million splats are at most 12
times the time of 100,000, and under 2 GB. Each time is the best of {ROUNDS} runs.

| Splats | Time | Over the first | Peak memory | Volume over the torus's |
|---|---|---|---|---|
{rows}

Command: `./dev benchmark splats`

Hardware: {processor()}, {few.threads} threads.
""", out)


if __name__ == "__main__":
    main()
