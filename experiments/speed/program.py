"""Runs Supple for a benchmark."""

import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from beam import Array

ROOT = Path(__file__).resolve().parents[2]


def announce(task: str) -> None:
    print(task, file=sys.stderr, flush=True)


def run_scene(scene: str, settings: Mapping[str, object],
              flags: Sequence[str] = ()) -> tuple[dict[str, Any], Array]:
    """The metrics and probes of a scene of one body, run with an empty cache."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out")
        command = [str(ROOT / "build" / "supple"), "run", scene, f"--out={out}", "--quiet", *flags]
        command += [f"--set={path}={json.dumps(value)}" for path, value in settings.items()]
        environment = os.environ | {"SUPPLE_CACHE": str(Path(folder, "cache"))}
        process = subprocess.run(command, cwd=ROOT, env=environment, stdout=subprocess.DEVNULL)
        if process.returncode != 0:
            sys.exit(f"this failed: {' '.join(command)}")
        metrics = json.loads((out / "metrics.json").read_text())
        return metrics, np.load(next(out.glob("*/probes.npy")))


def peer(name: str, wheels: Sequence[str], with_dependencies: bool = False) -> dict[str, str]:
    """Installs wheels from PyPI in build/peers, once, and returns the environment that finds them.

    If they cannot be installed, the peer's own process fails, and its section says so.
    """
    folder = ROOT / "build" / "peers" / name
    stamp, wanted = folder / "installed", f"{' '.join(wheels)} for {sys.version}"
    if not stamp.exists() or stamp.read_text() != wanted:
        announce(f"Installing {' '.join(wheels)} in build/peers/{name}")
        shutil.rmtree(folder, ignore_errors=True)
        command = [sys.executable, "-m", "pip", "install", "--quiet", "--root-user-action=ignore",
                   f"--target={folder}", *([] if with_dependencies else ["--no-deps"]), *wheels]
        if subprocess.run(command, stdout=sys.stderr).returncode == 0:
            stamp.write_text(wanted)
    # A setting that was meant for the system's OpenBLAS would hold back the newer one of a wheel.
    has_own_blas = (folder / "numpy").exists()
    return {key: value for key, value in os.environ.items()
            if not (has_own_blas and key.startswith("OPENBLAS_"))} | {"PYTHONPATH": str(folder)}


def processor() -> str:
    for line in Path("/proc/cpuinfo").read_text().splitlines():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.machine()
