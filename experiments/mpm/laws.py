#!/usr/bin/env python3
"""Measures the slope of a poured heap by its friction angle, and a bar's frequency by the cell."""

import argparse
import json
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
ANGLES = [15, 20, 25, 30, 35, 40]
CELLS = [0.05, 0.025, 0.0125, 0.00625]
BAR_HERTZ = 2.5


def run(scene: str, out: Path, settings: dict[str, object]) -> dict[str, Any]:
    subprocess.run([str(ROOT / "build" / "supple"), "run", str(HERE / scene), f"--out={out}",
                    "--quiet", "--threads=1", *(f"--set={k}={v}" for k, v in settings.items())],
                   check=True, stdout=subprocess.DEVNULL)
    metrics: dict[str, Any] = json.loads((out / "metrics.json").read_text())
    return metrics


def slope(out: Path) -> float:
    """Of lines through the heap's flanks, between a fifth and four fifths of its height."""
    data = max((out / "sand").glob("*.obj")).read_text().splitlines()
    points = np.array([line.split()[1:3] for line in data if line.startswith("v ")], dtype=float)
    edges = np.linspace(0.2, 0.8, 9) * np.percentile(points[:, 1], 99.9)
    bands = [points[(points[:, 1] >= low) & (points[:, 1] < high), 0]
             for low, high in zip(edges, edges[1:])]
    # The middle half of a band's particles spans half its width, whatever strays lie beside it.
    half_widths = [np.diff(np.percentile(band, [25, 75]))[0] for band in bands]
    return float(np.degrees(np.arctan(-1 / np.polyfit(edges[1:], half_widths, 1)[0])))


def frequency(out: Path) -> float:
    """From the times at which the momentum changes sign."""
    history: Any = np.genfromtxt(out / "history.csv", delimiter=",", names=True)
    time, momentum = history["time"], history["momentum_x"]
    k = np.flatnonzero(momentum[:-1] * momentum[1:] < 0)
    crossings = time[k] + (time[k + 1] - time[k]) * momentum[k] / (momentum[k] - momentum[k + 1])
    return float((len(crossings) - 1) / 2 / (crossings[-1] - crossings[0]))


def publish(report: Path, text: str, metrics: dict[str, Any]) -> None:
    text += ("\nCommand: `python3 experiments/mpm/laws.py`\n\n"
             f"Hardware: {metrics['hardware']['processor']}, 1 thread.\n")
    (report / "table.md").write_text(text)
    print(text)


def heap(out: Path, report: Path) -> None:
    rows = ""
    for angle in ANGLES:
        metrics = run("heap.yaml", out, {"bodies.sand.plasticity.friction_angle": angle})
        shutil.copy(max((out / "pictures").glob("*.png")), report / f"{angle}.png")
        rows += (f"| {angle} | {slope(out):.1f} | {metrics['bodies']['sand']['speed']:.0e} m/s | "
                 f"![{angle} degrees]({angle}.png) |\n")
    publish(report, f"""# The slope of a heap of sand

`heap.yaml` pours sand on a sticky floor, in plane strain, and lets it come to rest. The slope is
that of lines through the flanks, between a fifth and four fifths of the height. Angles are degrees.
The cone of `drucker_prager` has its friction angle in triaxial compression, and is stronger in
plane strain, so a slope may be steeper than that angle.

| Friction angle | Slope | Speed at the end | Heap |
|---|---|---|---|
{rows}""", metrics)


def bar(out: Path, report: Path) -> None:
    rows = ""
    for cell in CELLS:
        cells = []
        for dimensions in (2, 3):
            metrics = run("bar.yaml", out,
                          {"bodies.bar.basis.cell": cell, "dimensions": dimensions})
            cells.append(f"{frequency(out):.4f} Hz | {frequency(out) / BAR_HERTZ - 1:+.2%}")
        rows += f"| {cell} m | {1 / cell:.0f} | {' | '.join(cells)} |\n"
    publish(report, f"""# The frequency of a bar of particles

`bar.yaml` sets a bar moving along its length, with one end stuck to a wall. Its lowest frequency is
sqrt(young / density) / (4 length), or {BAR_HERTZ} Hz. The figures come from the times at which its
momentum changes sign, over three periods.

| Cell | Cells along it | Plane strain | Error | 3D | Error |
|---|---|---|---|---|---|
{rows}""", metrics)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "reports" / "mpm",
                        help="where the folders heap and bar go (default: reports/mpm)")
    options = parser.parse_args()
    for measure in (heap, bar):
        report = options.out / measure.__name__
        report.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as folder:
            measure(Path(folder), report)


if __name__ == "__main__":
    main()
