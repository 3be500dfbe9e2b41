"""Backward Euler in a skinning basis the usual way (Simplicits, section 4.2): a dense dF/dq, and
Newton's method with Hessians projected at each point.

The unknowns q are flattened from [axis, function], and a deformation gradient from [row, column].
"""

import ctypes
import sys
import time

import numpy as np
from scipy.linalg import cho_factor, cho_solve

import beam
from baseline_rkpm import Weights, build
from beam import LAMBDA, MU, Array

# A step has converged when Newton would move the points by less than this on average, in metres.
TOLERANCE = 1e-6
MOST_ITERATIONS = 50

LEVI_CIVITA = np.cross(np.eye(3)[:, None], np.eye(3)[None, :])
# The Hessian of det F is linear in F: this maps the 9 entries of F to its 81.
DETERMINANT_HESSIAN = np.einsum("ikm,jln->mnijkl", LEVI_CIVITA, LEVI_CIVITA).reshape(9, 81)


def energy_density(F: Array) -> Array:
    """Stable Neo-Hookean."""
    swell = np.linalg.det(F.reshape(-1, 3, 3)) - 1
    psi: Array = MU / 2 * ((F * F).sum(axis=1) - 3) - MU * swell + (LAMBDA + MU) / 2 * swell**2
    return psi


def volume_terms(F: Array) -> tuple[Array, Array, Array]:
    """The gradient and Hessian of det F, and the energy's derivative by det F."""
    curvature = (F @ DETERMINANT_HESSIAN).reshape(-1, 9, 9)
    cofactor = np.einsum("pij,pj->pi", curvature, F) / 2
    return cofactor, curvature, (LAMBDA + MU) * ((cofactor * F).sum(axis=1) / 3 - 1) - MU


def stress(F: Array) -> Array:
    cofactor, _, pressure = volume_terms(F)
    P: Array = MU * F + pressure[:, None] * cofactor
    return P


def projected_hessian_root(F: Array) -> Array:
    """R for each point, where R^T R is the energy's Hessian without its negative eigenvalues."""
    cofactor, curvature, pressure = volume_terms(F)
    values, vectors = np.linalg.eigh(
        MU * np.eye(9) + (LAMBDA + MU) * cofactor[:, :, None] * cofactor[:, None, :]
        + pressure[:, None, None] * curvature)
    root: Array = np.sqrt(np.maximum(values, 0))[:, :, None] * vectors.transpose(0, 2, 1)
    return np.ascontiguousarray(root)


def skin(weights: Weights, points: Array) -> tuple[Array, Array]:
    """Each weight times x, y, z and 1: [point, function], and [point, axis, function]."""
    values, gradients = weights.evaluate(points)
    affine = np.column_stack([points - beam.SIDES / 2, np.ones(len(points))])
    slopes = (np.einsum("kpj,pc->pkjc", gradients, affine)
              + np.einsum("pj,kc->pkjc", values, np.eye(3, 4)))
    functions = np.einsum("pj,pc->pjc", values, affine)
    return functions.reshape(len(points), -1), slopes.reshape(len(points), 3, -1)


class Simulation:
    def __init__(self, weights: Weights, probes: Array) -> None:
        functions, slopes = skin(weights, beam.QUADRATURE)
        point_mass = beam.DENSITY * beam.POINT_VOLUME
        # In mass-orthonormal functions the mass matrix is the identity.
        masses, directions = np.linalg.eigh(point_mass * (functions.T @ functions))
        change = directions / np.sqrt(masses)
        pinned = skin(weights, beam.PINNED)[0] @ change
        self.probes = probes
        self.at_probes = skin(weights, probes)[0] @ change
        self.dF_dq = np.einsum("ij,pka->pikja", np.eye(3), slopes @ change).reshape(
            9 * len(functions), -1)
        self.weighted = np.empty_like(self.dF_dq)
        self.spring = np.kron(np.eye(3), beam.PIN_STIFFNESS / len(pinned) * (pinned.T @ pinned))
        self.weight = np.kron(beam.GRAVITY, point_mass * functions.sum(axis=0) @ change)
        self.mass = point_mass * len(functions)
        self.q = np.zeros(len(self.weight))
        self.velocity = np.zeros_like(self.q)
        self.iterations = 0

    def deformation(self, q: Array) -> Array:
        F: Array = (self.dF_dq @ q).reshape(-1, 9) + np.eye(3).ravel()
        return F

    def potential(self, q: Array, F: Array, predicted: Array) -> float:
        return float(np.sum((q - predicted) ** 2) / (2 * beam.TIME_STEP**2)
                     + q @ (self.spring @ q / 2 - self.weight)
                     + beam.POINT_VOLUME * energy_density(F).sum())

    def gradient(self, q: Array, F: Array, predicted: Array) -> Array:
        gradient: Array = ((q - predicted) / beam.TIME_STEP**2 + self.spring @ q - self.weight
                           + beam.POINT_VOLUME * (stress(F).ravel() @ self.dF_dq))
        return gradient

    def hessian(self, F: Array) -> Array:
        size = len(self.q)
        np.matmul(projected_hessian_root(F), self.dF_dq.reshape(-1, 9, size),
                  out=self.weighted.reshape(-1, 9, size))
        # NumPy hands a matrix times its own transpose to syrk, which is half the work of gemm.
        hessian: Array = (np.eye(size) / beam.TIME_STEP**2 + self.spring
                          + beam.POINT_VOLUME * (self.weighted.T @ self.weighted))
        return hessian

    def minimise(self, predicted: Array) -> Array:
        q, F, factor = predicted, self.deformation(predicted), None
        for _ in range(MOST_ITERATIONS):
            gradient = self.gradient(q, F, predicted)
            # Testing with the last factor saves assembling a Hessian only to stop.
            if factor is not None:
                if np.linalg.norm(cho_solve(factor, gradient)) < TOLERANCE * np.sqrt(self.mass):
                    return q
            factor = cho_factor(self.hessian(F))
            self.iterations += 1
            move = -cho_solve(factor, gradient)
            start = self.potential(q, F, predicted)
            F = self.deformation(q + move)
            while self.potential(q + move, F, predicted) > start + 1e-4 * (gradient @ move):
                move /= 2
                F = self.deformation(q + move)
            q = q + move
        raise RuntimeError("the baseline's Newton iteration did not converge")

    def step(self) -> None:
        q = self.minimise(self.q + beam.TIME_STEP * self.velocity)
        self.q, self.velocity = q, (q - self.q) / beam.TIME_STEP

    def positions(self) -> Array:
        """Where the probes are."""
        positions: Array = self.probes + self.at_probes @ self.q.reshape(3, -1).T
        return positions


def blas_in_use() -> str:
    """The version and kernel of the OpenBLAS under NumPy."""
    # A symbol is also looked for in the libraries that this one was linked with.
    library = ctypes.CDLL(sys.modules["numpy.linalg._umath_linalg"].__file__)
    for pattern in ("openblas_get_{}", "scipy_openblas_get_{}64_"):
        if hasattr(library, pattern.format("config")):
            config, kernel = (library[pattern.format(name)] for name in ("config", "corename"))
            config.restype = kernel.restype = ctypes.c_char_p
            return f"{b' '.join(config().split()[:2]).decode()}, {kernel().decode()} kernels"
    sys.exit("NumPy does not use OpenBLAS, so it would be unfairly slow")


def main() -> None:
    """baseline_step.py MODES NODES STEPS PROBES.npy OUT.npz"""
    modes, nodes, steps = map(int, sys.argv[1:4])
    simulation = Simulation(build(modes, nodes), np.load(sys.argv[4]))
    start = time.perf_counter()
    for _ in range(steps):
        simulation.step()
    step_seconds, products = (time.perf_counter() - start) / steps, []
    for _ in range(5):
        start = time.perf_counter()
        np.matmul(simulation.dF_dq.T, simulation.weighted)
        products.append(time.perf_counter() - start)
    np.savez(sys.argv[5], step=step_seconds, dgemm=min(products), probes=simulation.positions(),
             hessians=simulation.iterations / steps,
             name=f"NumPy {np.__version__} on {blas_in_use()}")


if __name__ == "__main__":
    main()
