"""Times the modal basis, with and without the fitted quadrature, beside RKPM."""

from program import announce, run_scene
from sheet import Machine, Section

ROUNDS = 3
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


def measure(machine: Machine) -> Section:
    rows = "\n".join(row for scene in SCENES
                     for row in scene_rows(scene, ROUNDS, machine.threads))
    return Section(f"""# The speed of the modal basis

With `fitted`, the targets are a build in at most 10 times RKPM's time, fitting included, and a step
at least 3 times as fast. Each time is the best of {ROUNDS} runs with an empty cache.

| Scene | Method | Unknowns | Points | Build | Over RKPM's | Step | Times as fast |
|---|---|---|---|---|---|---|---|
{rows}
""")
