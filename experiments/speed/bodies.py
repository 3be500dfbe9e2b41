"""Times 10 and 100 reduced bodies that fall on each other, with `ipc`."""

import json
import math
import random
import tempfile
from pathlib import Path
from typing import Any

from program import announce, run_scene
from sheet import Goal, Machine, Section

PITCH = 0.125  # between bodies that are 0.1 across
STEPS = 50


def place(index: int, count: int, layers: int) -> list[float]:
    """On a square lattice. Each layer lies over the hollows of the one below."""
    each = math.ceil(count / layers)
    side = math.ceil(math.sqrt(each))
    layer, spot = divmod(index, each)
    shift = 0.3 * (layer % 2)
    return [PITCH * (spot % side + shift), PITCH * (layer + 0.5), PITCH * (spot // side + shift)]


def scene(count: int, layers: int) -> dict[str, Any]:
    """Balls and drums in a pen that just holds them."""
    chance = random.Random(1)
    places = [place(index, count, layers) for index in range(count)]
    bodies = {}
    for index, at in enumerate(places):
        shape: dict[str, object] = (
            {"type": "cylinder", "radius": 0.04, "height": 0.06} if index % 2 else
            {"type": "sphere", "radius": 0.05})
        bodies[f"body{index}"] = {
            "geometry": shape | {"rotate": [chance.uniform(0, 180) for _ in range(3)],
                                 "translate": [x + chance.uniform(-0.008, 0.008) for x in at]},
            "basis": {"type": "rkpm", "modes": 6, "nodes": 100},
            "quadrature": {"points": 500},
            "material": {"young": 2e5},
            "contact_points": 300}
    obstacles: dict[str, object] = {"floor": {"geometry": "halfspace"}}
    for axis in (0, 2):
        for sign, end in ((1, min), (-1, max)):
            wall = end(at[axis] for at in places) - sign * PITCH / 2
            obstacles[f"wall{len(obstacles)}"] = {"geometry": {
                "type": "halfspace", "point": [wall * (k == axis) for k in range(3)],
                "normal": [sign * (k == axis) for k in range(3)]}}
    return {"time": {"step": 0.005, "steps": STEPS}, "bodies": bodies, "obstacles": obstacles,
            "contact": "ipc", "output": {"formats": []}}


def run_pile(count: int, layers: int, threads: int) -> list[float]:
    announce(f"{count} bodies in {layers} layers")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bodies.yaml")
        path.write_text(json.dumps(scene(count, layers)))
        metrics, _ = run_scene(str(path), {}, [f"--threads={threads}"])
    return [metrics["setup_seconds"], metrics["step_ms"],
            metrics["setup_seconds"] + metrics["simulate_seconds"], metrics["peak_memory_mb"],
            metrics["iterations"], metrics["unconverged_steps"]]


def row(name: str, figures: list[float], base: list[float]) -> str:
    cells = [f"{value:,.1f}" + ("" if figures is base else f" ({value / least:.1f} times)")
             for value, least in zip(figures[:4], base)]
    return f"| {name} | {' | '.join(cells)} | {figures[4]:.1f} | {figures[5]:.0f} |"


def measure(machine: Machine) -> Section:
    few, many, deep = (run_pile(count, layers, machine.threads)
                       for count, layers in ((10, 2), (100, 2), (100, 4)))
    rows = [row("10 in 2 layers", few, few),
            row("100 in 2 layers", many, few),
            row("100 in 4 layers", deep, few)]
    goals = [Goal("100 bodies over 10, in all", f"{many[2] / few[2]:.1f} times", "at most 15",
                  many[2] <= 15 * few[2])]
    table = "\n".join(rows)
    return Section(f"""# The cost of many bodies

The target is that 100 bodies cost at most 15 times what 10 do, in time and in memory. Balls and
drums on `rkpm`, of 84 unknowns and 300 contact points each, fall into a pen for {STEPS} steps with
`ipc` and friction. In two layers, each of the 100 has as much to do as each of the 10. In four,
they fall further and have more neighbours. Each is one run with an empty cache.

| Bodies | Set-up, s | Step, ms | In all, s | Memory, MB | Iterations | Retried steps |
|---|---|---|---|---|---|---|
{table}
""", goals=goals)
