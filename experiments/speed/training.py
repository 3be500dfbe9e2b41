"""Simplicits training beside PyTorch, from the same parameters and on the same batches."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import beam
from beam import Array
from program import ROOT, announce, peer
from sheet import Goal, Machine, Row, Section, duration, table

TORCH = "2.16.0"
MODES, DEPTH, WIDTH, POINTS, TRANSFORMS = 32, 6, 64, 1000, 10
STEPS, ROUNDS = 300, 3
DEVIATION = 0.1 / 1000**0.5
TARGET, THREAD_TARGET = 3, 1.7
LIKE = 0.05  # how far apart two losses may be, as a part of one


def flops() -> float:
    """Of a step: the products that the losses and their gradient need, and no others."""
    rows = 4  # a value and three tangents
    # Forward, back to the inputs and back to the matrix. The first layer's tangents are its
    # matrix, and nothing goes back to its inputs.
    layers = 3 * rows * ((DEPTH - 1) * WIDTH + MODES) * WIDTH + 2 * 3 * WIDTH
    blending = 2 * rows * (MODES + 1) * 12 * TRANSFORMS
    return 2.0 * (layers + blending + 2 * (MODES + 1) ** 2) * POINTS


def make_pool() -> NDArray[np.float32]:
    """The beam's points in the network's coordinates, with a ramp that rises from one end."""
    x = (beam.QUADRATURE - beam.SIDES / 2) * 2 / beam.SIDES.max()
    ramp = np.tanh(4 * (x[:, 0] + 1))
    gain = np.mean(ramp**2) ** -0.5
    pool = np.zeros((len(x), 9), np.float32)
    pool[:, :3], pool[:, 3], pool[:, 4] = x, gain * ramp, 4 * gain * (1 - ramp**2)
    pool[:, 7:] = beam.MU / beam.YOUNG, beam.LAMBDA / beam.YOUNG
    return pool


def split_mix(state: NDArray[np.uint64], count: int) -> NDArray[np.uint64]:
    """The next numbers of the stream of framework/core/random.h."""
    z = state + np.arange(1, count + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        z = (z ^ (z >> np.uint64(shift))) * np.uint64(factor)
    return z


def batches(available: int, parameters: int) -> dict[str, NDArray[Any]]:
    """Those that Supple draws from seed 0, and the one that would follow them."""
    each = POINTS + 2 * 12 * TRANSFORMS * (MODES + 1)
    state = split_mix(split_mix(np.zeros(1, np.uint64), 1), 1)
    bits = split_mix(state, parameters + (STEPS + 1) * each)[parameters:].reshape(-1, each)
    uniform: Array = ((bits >> np.uint64(12)) + 0.5) * 2.0**-52
    normal = (np.sqrt(-2 * np.log(uniform[:, POINTS::2]))
              * np.cos(2 * np.pi * uniform[:, POINTS + 1::2]))
    transforms = normal.reshape(-1, TRANSFORMS, 3, 4, MODES + 1) * DEVIATION
    transforms[:, :, :, 3] *= 2
    return {"picks": (available / POINTS * (np.arange(POINTS) + uniform[:, :POINTS])).astype(int),
            "transforms": np.ascontiguousarray(transforms.swapaxes(1, 2), np.float32)}


def run_supple(folder: Path, steps: int, threads: int) -> tuple[float, bytes]:
    """The seconds of the whole training, and its parameters."""
    command = [ROOT / "build/experiments/speed-training", folder / "pool.npy", folder / "trained",
               MODES, DEPTH, WIDTH, POINTS, TRANSFORMS, steps]
    done = subprocess.run([str(word) for word in command], stdout=subprocess.PIPE, check=True,
                          env=os.environ | {"OMP_NUM_THREADS": str(threads)})
    return float(done.stdout), (folder / "trained").read_bytes()


def run_torch(folder: Path, threads: int) -> dict[str, Any] | str:
    """Its figures, or why it did not run."""
    environment = peer("torch", [f"torch=={TORCH}"], with_dependencies=True) | {
        "TORCHINDUCTOR_CACHE_DIR": str(ROOT / "build/peers/torch-compiled"),
        "OMP_NUM_THREADS": str(threads),
        # Otherwise glibc hands large tensors back to the kernel, and every step faults them in.
        "MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**31)}
    done = subprocess.run([sys.executable, Path(__file__).with_name("torch_training.py"), folder,
                           str(threads), str(ROUNDS)], env=environment, stdout=subprocess.PIPE)
    return dict(json.loads(done.stdout)) if done.returncode == 0 else (
        f"its process ended with status {done.returncode}")


def peer_text(torch: dict[str, Any], counts: list[int], ours: float, limit: float) -> str:
    rows = [[name, *(duration(found[str(n)]) if str(n) in found
                     else f"failed: {torch['failures'][name]}" for n in counts)]
            for name, found in torch["trials"].items()]
    plain = min(next(iter(torch["trials"].values())).values())
    return f"""## PyTorch {TORCH}

Every form has fused Adam, and is spared drawing its batches and compiling. Each was tried for a
few steps, of which this is the median:

{table("; ".join(["Form", *(f"Threads: {n}" for n in counts)]), rows)}

The fastest ({torch["form"]}; threads: {torch["threads"]}) then ran the whole course, at
{duration(torch["seconds"])} a step. On a batch that neither side had seen, the loss fell from
{torch["first"]:.5g} to {torch["ours"]:.5g} with Supple, and to {torch["theirs"]:.5g} with PyTorch.

To be {TARGET} times as fast as that, a step would have to reach
{TARGET * flops() / torch["seconds"] / limit:.0%} of the limit. Supple's is
{plain / ours:.1f} times as fast as the first form.
"""


def measure(machine: Machine) -> Section:
    counts, pool = sorted({1, machine.threads}), make_pool()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.save(folder / "pool.npy", pool)
        announce("Supple: training")
        runs = [{n: run_supple(folder, STEPS, n) for n in counts} for _ in range(ROUNDS)]
        first = np.frombuffer(run_supple(folder, 0, 1)[1], np.float32)
        np.savez(folder / "course.npz", pool=pool, first=first, sizes=[3, *[WIDTH] * DEPTH, MODES],
                 last=np.frombuffer(runs[0][1][1], np.float32), **batches(len(pool), len(first)))
        announce("PyTorch: training")
        torch = run_torch(folder, machine.threads)
    seconds = {n: min(run[n][0] for run in runs) / STEPS for n in counts}
    is_same = len({run[n][1] for run in runs for n in counts}) == 1
    ours, gain = seconds[machine.threads], seconds[1] / seconds[machine.threads]
    row = Row("Simplicits training, a step", ours, f"PyTorch {TORCH}", None, TARGET,
              flops() / ours / machine.single_flops, "arithmetic")
    goals = [Goal(f"Training on {machine.threads} threads, over one",
                  f"{gain:.2f}, {'the same' if is_same else 'other'} bytes",
                  f"at least {THREAD_TARGET}", gain >= THREAD_TARGET and is_same)]
    if isinstance(torch, str):
        beside = f"PyTorch {TORCH} did not run: {torch}.\n"
    else:
        apart = abs(torch["ours"] / torch["theirs"] - 1)
        row.theirs, row.accuracy = torch["seconds"], f"last losses differ by {apart:.2%}"
        goals.append(Goal("Training's last loss, from PyTorch's", f"{apart:.2%}",
                          f"under {LIKE:.0%}", apart < LIKE))
        beside = peer_text(torch, counts, ours, machine.single_flops)
    rates = [[str(n), duration(step), f"{flops() / step / 1e9:.0f}"] for n, step in seconds.items()]
    return Section(f"""# Simplicits training

{STEPS} Adam steps of a network of {DEPTH} ELU layers of {WIDTH} units and {MODES} modes, in single
precision. A step takes {POINTS:,} points of a beam and {TRANSFORMS} transforms. Both sides start
from the same parameters, see the same batches, and lower the same losses, with Supple's default
weights and schedule. A time is the best of {ROUNDS} whole courses.

{table("Supple's threads; A step; GFLOP/s", rates)}

The rate counts only the matrix products that the gradient needs, {flops() / 1e9:.2f} GFLOP a step.
On all threads it is {row.share:.0%} of the machine's limit in single precision.

{beside}""", [row], goals)
