"""Times the modal basis, with and without the fitted quadrature, beside RKPM."""

import argparse
from pathlib import Path

from program import ROOT, announce, processor, publish, run_scene

SCENES = ["beam_bend", "beam_twist"]
BASELINE = "`rkpm`, 32 modes"
MODAL = {"bodies.beam.basis": {"type": "modal", "functions": 68}}
METHODS: dict[str, dict[str, object]] = {
    BASELINE: {"bodies.beam.basis": {"type": "rkpm", "modes": 32}},
    "`modal`, 68 functions": {**MODAL},
    "`modal`, 68 functions, `fitted`": {**MODAL, "bodies.beam.quadrature": "fitted"},
}


def scene_rows(scene: str, rounds: int, threads: int) -> list[str]:
    """The methods take turns, so that a busy moment does not fall on one of them."""
    announce(scene)
    build = dict.fromkeys(METHODS, float("inf"))
    step = dict.fromkeys(METHODS, float("inf"))
    sizes = {}
    for _ in range(rounds):
        for name, settings in METHODS.items():
            metrics, _ = run_scene(f"configs/{scene}.yaml", settings | {"output.formats": []},
                                   [f"--threads={threads}"])
            body = metrics["bodies"]["beam"]
            build[name] = min(build[name], body["basis_seconds"])
            step[name] = min(step[name], metrics["step_ms"])
            sizes[name] = f"{body['dofs']} | {body['points']:,}"
    return [f"| `{scene}` | {name} | {sizes[name]} | {build[name]:.2f} s | "
            f"{build[name] / build[BASELINE]:.1f} | {step[name]:.2f} ms | "
            f"{step[BASELINE] / step[name]:.1f} |" for name in METHODS]


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev benchmark modal", description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "reports" / "modal_speed",
                        help="folder for table.md (default: reports/modal_speed)")
    parser.add_argument("--rounds", type=int, choices=range(1, 10), default=3,
                        help="runs of each method (default: 3)")
    parser.add_argument("--threads", type=int, default=1, help="threads of a run (default: 1)")
    options = parser.parse_args()
    rows = "\n".join(row for scene in SCENES
                     for row in scene_rows(scene, options.rounds, options.threads))
    publish(f"""# The speed of the modal basis

With `fitted`, the targets are a build in at most 10 times RKPM's time, fitting included, and a step
at least 3 times as fast. Each time is the best of {options.rounds} runs with an empty cache.

| Scene | Method | Unknowns | Points | Build | Over RKPM's | Step | Times as fast |
|---|---|---|---|---|---|---|---|
{rows}

Command: `./dev benchmark modal --rounds {options.rounds} --threads {options.threads}`

Hardware: {processor()}.
""", options.out)


if __name__ == "__main__":
    main()
