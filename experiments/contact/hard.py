#!/usr/bin/env python3
"""Runs the scenes of configs/contact, and looks for intersections in their frames."""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SCENES = ROOT / "configs" / "contact"
OBSTACLES: dict[str, list[str]] = {"mat": [], "chain": [], "can": [], "pile": ["bowl.obj"]}
EVERY = {"mat": 1, "chain": 1, "can": 1, "pile": 4}


def run(name: str, out: Path, report: Path, flags: list[str]) -> tuple[str, str]:
    """A row of the table, and the processor. Leaves the last picture in the report."""
    output = {"every": EVERY[name], "picture.width": 480, "picture.height": 320}
    settings = [f"--set=output.{key}={value}" for key, value in output.items()]
    subprocess.run([str(ROOT / "build" / "supple"), "run", str(SCENES / f"{name}.yaml"), "--quiet",
                    f"--out={out}", *settings, *flags],
                   check=True, stdout=subprocess.DEVNULL)
    check = subprocess.run([sys.executable, str(HERE / "intersections.py"), "--json", str(out),
                            *(str(SCENES / file) for file in OBSTACLES[name])],
                           stdout=subprocess.PIPE)
    found, metrics = json.loads(check.stdout), json.loads((out / "metrics.json").read_text())
    for finding in found["findings"]:
        print(name, finding, file=sys.stderr)
    shutil.copy(max((out / "pictures").glob("*.png")), report / f"{name}.png")
    spoilt = len({finding["frame"] for finding in found["findings"]})
    return (f"| `{name}` | {metrics['dofs']:,} | {spoilt} of {found['frames']} | "
            f"{metrics['min_distance']:.1e} m | {metrics['iterations']:.0f} | "
            f"{metrics['unconverged_steps']} | {metrics['step_ms']:.0f} ms |",
            metrics["hardware"]["processor"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "reports" / "contact" / "hard",
                        help="folder for table.md and pictures (default: reports/contact/hard)")
    parser.add_argument("--threads", type=int, default=1, help="threads of a run (default: 1)")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        results = [run(name, Path(folder, name), options.out, [f"--threads={options.threads}"])
                   for name in OBSTACLES]
    rows = "\n".join(row for row, _ in results)
    pictures = " ".join(f"![{name}]({name}.png)" for name in OBSTACLES)
    text = f"""# Hard contact

The scenes of `configs/contact` with `ipc`. Every step is a frame, or every fourth of the pile.
`intersections.py`, which shares no code with Supple, looks in each for triangles that cross and for
points inside another body. It sees the bowl, but not the can's analytic press and anvil.

| Scene | Unknowns | Frames with an intersection | Least gap | Iterations | Retried steps | Step |
|---|---|---|---|---|---|---|
{rows}

{pictures}

Command: `python3 experiments/contact/hard.py --threads {options.threads}`

Hardware: {results[0][1]}.
"""
    (options.out / "table.md").write_text(text)
    print(text, end="")


if __name__ == "__main__":
    main()
