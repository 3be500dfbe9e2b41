"""Runs the speed experiments, and writes their pages and one table of them all."""

import argparse
import importlib
import json
import os
import subprocess
import time
from pathlib import Path

from program import ROOT, announce, processor
from sheet import Goal, Machine, Row, Section, duration, table

SECTIONS = ("reduced", "training", "subspaces", "mpm", "fem", "contact", "scaling", "realtime",
            "materials", "modal", "bodies")


def measure_machine() -> Machine:
    found = subprocess.run([ROOT / "build/experiments/speed-limits"], stdout=subprocess.PIPE,
                           check=True)
    return Machine(**json.loads(found.stdout))


def verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def cells(name: str, row: Row) -> list[str]:
    ratio = row.theirs / row.ours if row.theirs else None
    return [f"[{row.work}]({name}.md)", duration(row.ours), row.peer,
            duration(row.theirs) if row.theirs else "did not run" if row.peer else "",
            "" if ratio is None else f"{ratio:.0f}" if ratio >= 20 else f"{ratio:.2f}",
            f"{row.target:g}: {verdict(ratio >= row.target)}" if ratio and row.target else "",
            f"{row.share:.0%} of {row.limit}" if row.share else "", row.accuracy]


def summary(sections: dict[str, Section], machine: Machine, minutes: float) -> str:
    rows = [cells(name, row) for name, section in sections.items() for row in section.rows]
    goals = [[f"[{goal.what}]({name}.md)", goal.found, f"{goal.target}: {verdict(goal.is_met)}"]
             for name, section in sections.items() for goal in section.goals]
    return f"""# Speed

All from one run of `./dev benchmark`, of {minutes:.0f} minutes, on {machine.threads} threads of an
{processor()}. In that run the machine's limits were {machine.double_flops / 1e9:.0f} GFLOP/s in
double precision, {machine.single_flops / 1e9:.0f} in single, and {machine.memory_bytes / 1e9:.0f}
GB/s to memory and back. Each link has the method.

{table("Work; Supple; Peer; Its time; Ratio; Target; Share of the limit; Accuracy", rows)}

{table("Other targets; Found; Target", goals)}
"""


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev benchmark", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"of {', '.join(SECTIONS)}; by default all")
    parser.add_argument("--out", type=Path,
                        help="the folder; by default reports/speed for all, and else out/speed")
    options = parser.parse_args()
    if not set(options.sections) <= set(SECTIONS):
        parser.error(f"the sections are {', '.join(SECTIONS)}")
    out = options.out or ROOT / ("out" if options.sections else "reports") / "speed"
    out.mkdir(parents=True, exist_ok=True)
    os.environ.setdefault("SUPPLE_DATA", str(ROOT.parent / "shared/data"))
    start, machine = time.monotonic(), measure_machine()
    sections: dict[str, Section] = {}
    for name in options.sections or SECTIONS:
        announce(f"== {name}, at {time.monotonic() - start:.0f} s")
        try:
            sections[name] = importlib.import_module(name).measure(machine)
        except (SystemExit, ImportError, subprocess.CalledProcessError) as failure:
            cause = str(failure).replace(f"{ROOT}/", "")
            sections[name] = Section(f"# {name}\n\nIt did not run: `{cause}`\n",
                                     goals=[Goal(name, "did not run", "runs", False)])
        (out / f"{name}.md").write_text(sections[name].page)
    text = summary(sections, machine, (time.monotonic() - start) / 60)
    (out / "table.md").write_text(text)
    print(f"{text}\nThe pages are in {out}")


if __name__ == "__main__":
    main()
