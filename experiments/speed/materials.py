"""Times derived materials beside a hand-written one, and the training of PlasticityNet."""

import numpy as np

from program import ROOT, announce, run_scene
from sheet import Machine, Section

BEAM, FRAME = "configs/beam_bend.yaml", "configs/frame.yaml"
LIBRARY = f"--plugin={ROOT / 'build' / 'experiments' / 'libderived.so'}"
ROUNDS = 3
HAND_WRITTEN = "neo_hookean"
DERIVED = {"of_invariants": "In invariants", "of_stretches": "In stretches",
           "expression": "As an `expression`"}
RKPM = {"type": "rkpm", "modes": 32}
SETUPS: dict[str, dict[str, object]] = {
    "`rkpm`, 32 modes": {"bodies.beam.basis": RKPM, "time.steps": 100},
    "`rkpm`, 32 modes, `newton`": {"bodies.beam.basis": RKPM, "integrator.type": "newton",
                                   "time.steps": 10},
    "`rkpm`, 6 modes": {"bodies.beam.basis": RKPM | {"modes": 6}},
    "`fem`, cells of 0.25 m": {"bodies.beam.basis": {"type": "fem", "cell": 0.25},
                               "time.steps": 30},
}
NETWORKS: dict[str, dict[str, object]] = {
    "`von_mises` on `hencky`": {},
    "`drucker_prager` on `hencky`": {"bodies.frame.plasticity": {"type": "drucker_prager"}},
    "`nacc` on `neo_hookean`": {"bodies.frame.plasticity": {"type": "nacc"},
                                "bodies.frame.material.type": "neo_hookean"},
    "`von_mises` on `neo_hookean`, and its return map": {
        "bodies.frame.plasticity.return_map": "learned",
        "bodies.frame.material.type": "neo_hookean"},
}


def step_row(name: str) -> str:
    """The materials take turns, so that a busy moment does not fall on one of them."""
    announce(name)
    best = dict.fromkeys([HAND_WRITTEN, *DERIVED], float("inf"))
    motions = {}
    for _ in range(ROUNDS):
        for material in best:
            settings = SETUPS[name] | {"bodies.beam.material.type": material}
            metrics, motions[material] = run_scene(BEAM, settings, [LIBRARY, "--threads=1"])
            best[material] = min(best[material], metrics["step_ms"])
    apart = max(float(np.abs(motion - motions[HAND_WRITTEN]).max()) for motion in motions.values())
    ratios = " | ".join(f"{best[material] / best[HAND_WRITTEN]:.2f}" for material in DERIVED)
    return f"| {name} | {best[HAND_WRITTEN]:.1f} ms | {ratios} | {apart:.0e} m |"


def training_row(name: str) -> str:
    announce(name)
    settings = NETWORKS[name] | {"bodies.frame.plasticity.treatment": "learned", "time.steps": 0}
    metrics, _ = run_scene(FRAME, settings)
    seconds = metrics["bodies"]["frame"]["training_seconds"]
    return f"| {name} | {seconds:.0f} s |"


def measure(machine: Machine) -> Section:
    steps = "\n".join(step_row(name) for name in SETUPS)
    training = "\n".join(training_row(name) for name in NETWORKS)
    return Section(f"""# The speed of materials

A step of `{BEAM}` with the Neo-Hookean energy alone, over a step with its
hand-written derivatives. The target is at most 2. Each time is the best of {ROUNDS} runs' means,
on one thread.

| Basis | Hand-written | {" | ".join(DERIVED.values())} | Motions differ by |
|---|---|---|---|---|---|
{steps}

Training a PlasticityNet with the default `network`, once. The target is minutes.

| Network | Time |
|---|---|
{training}
""")
