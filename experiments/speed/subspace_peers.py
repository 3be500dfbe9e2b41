"""The peers of subspaces.py, each in a process of its own. It prints JSON.

    subspace_peers.py simkit FOLDER MODES ROUNDS    the folder holds a mesh, and Supple's weights
    subspace_peers.py scipy FOLDER MODES ROUNDS NODES
"""

import json
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.linalg import eigh, subspace_angles
from scipy.sparse.linalg import LinearOperator, eigsh, splu

import baseline_rkpm
import beam
from beam import Array


def best_of(rounds: int, work: Callable[[], Any]) -> tuple[float, Any]:
    runs = []
    for _ in range(rounds):
        start = time.perf_counter()
        result = work()
        runs.append(time.perf_counter() - start)
    return min(runs), result


def run_simkit(folder: Path, modes: int, rounds: int) -> dict[str, Any]:
    # It would import the system's Matplotlib, which is built for another NumPy.
    sys.modules["matplotlib"] = None  # type: ignore[assignment]
    warnings.filterwarnings("ignore", "simkit: some functionality")
    import simkit
    points, tets, ours = (np.load(folder / f"{name}.npy") for name in ("points", "tets", "weights"))

    def matrices() -> tuple[Any, Any]:
        return simkit.dirichlet_laplacian(points, tets), simkit.massmatrix(points, tets)

    def by_its_solver() -> Array:
        stiffness, mass = matrices()
        return np.asarray(simkit.eigs(stiffness, modes + 1, M=mass)[1])

    def by_superlu() -> Array:
        stiffness, mass = matrices()
        factor = splu((stiffness + 0.1 * mass).tocsc(), "MMD_AT_PLUS_A", 0,
                      options={"SymmetricMode": True})
        return np.asarray(eigsh(stiffness, modes + 1, mass, -0.1, tol=1e-8,
                                OPinv=LinearOperator(mass.shape, factor.solve, dtype=float))[1])

    runs = {"`skinning_eigenmodes`, which also forms a dense Jacobian":
            best_of(1, lambda: simkit.skinning_eigenmodes(points, tets, modes + 1)[0]),
            "its matrices and its `eigs` alone": best_of(1, by_its_solver),
            "its matrices, and SciPy's `eigsh` on a symmetric SuperLU factor":
            best_of(rounds, by_superlu)}
    stiffness, mass = matrices()
    root = np.sqrt(mass.diagonal())[:, None]

    def spectrum(weights: Array) -> Array:
        values = eigh(weights.T @ (stiffness @ weights), weights.T @ (mass @ weights))[0]
        return np.asarray(values[1:])  # the constant's is zero

    return {name: {"seconds": seconds,
                   "values": np.abs(spectrum(ours) / spectrum(theirs) - 1).max(),
                   "angle": subspace_angles(root * ours, root * theirs).max()}
            for name, (seconds, theirs) in runs.items()}


def run_scipy(folder: Path, modes: int, rounds: int, nodes: int) -> dict[str, Any]:
    seconds, weights = best_of(rounds, lambda: baseline_rkpm.build(modes, nodes))
    np.save(folder / "theirs.npy", weights.evaluate(beam.QUADRATURE)[0])
    return {"seconds": seconds}


if __name__ == "__main__":
    folder, sizes = Path(sys.argv[2]), [int(word) for word in sys.argv[3:]]
    print(json.dumps(run_simkit(folder, *sizes) if sys.argv[1] == "simkit"
                     else run_scipy(folder, *sizes)))
