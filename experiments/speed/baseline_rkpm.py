"""RKPM skinning eigenmodes (FreeForm) the usual way: dense kernels and a dense eigensolve."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import beam
from beam import Array


@dataclass
class Kernels:
    """Gaussian kernels, corrected so that they reproduce linear functions."""

    nodes: Array
    radii: Array

    def evaluate(self, points: Array) -> tuple[Array, Array]:
        """Returns the shape functions, [point, node], and their gradients, [axis, point, node]."""
        linear = np.column_stack([np.ones(len(self.nodes)), self.nodes])
        products = (linear[:, :, None] * linear[:, None, :]).reshape(-1, 16)
        window = np.exp(-cdist(points, self.nodes, "sqeuclidean") / self.radii**2)
        inverse = np.linalg.inv((window @ products).reshape(-1, 4, 4))
        coefficients = np.einsum(
            "pij,pj->pi", inverse, np.column_stack([np.ones(len(points)), points]))
        correction = coefficients @ linear.T
        gradients = np.empty((3, *window.shape))
        for axis in range(3):
            slope = (self.nodes[:, axis] - points[:, axis, None]) * (2 / self.radii**2) * window
            moment_slope = (slope @ products).reshape(-1, 4, 4)
            source = np.eye(4)[axis + 1] - np.einsum("pij,pj->pi", moment_slope, coefficients)
            change = np.einsum("pij,pj->pi", inverse, source)
            gradients[axis] = slope * correction + window * (change @ linear.T)
        return window * correction, gradients


@dataclass
class Weights:
    """Skinning weights as combinations of kernels."""

    kernels: Kernels
    coefficients: Array

    def evaluate(self, points: Array) -> tuple[Array, Array]:
        """Returns the weights, [point, weight], and their gradients, [axis, point, weight]."""
        values, gradients = self.kernels.evaluate(points)
        return values @ self.coefficients, gradients @ self.coefficients


def farthest_points(points: Array, count: int) -> Array:
    picked = [0]
    distance = np.full(len(points), np.inf)
    while len(picked) < count:
        distance = np.minimum(distance, cdist(points[picked[-1:]], points, "sqeuclidean")[0])
        picked.append(int(distance.argmax()))
    return points[picked]


def build(modes: int, node_count: int) -> Weights:
    """The lowest eigenvectors of H c = e M c on the beam's quadrature points."""
    nodes = farthest_points(beam.QUADRATURE, node_count)
    second_nearest = KDTree(nodes).query(nodes, k=3)[0][:, 2]
    kernels = Kernels(nodes, np.maximum(second_nearest, 3 * beam.SPACING))
    values, gradients = kernels.evaluate(beam.QUADRATURE)
    stacked = gradients.reshape(-1, node_count)
    stiffness = (beam.LAMBDA + 4 * beam.MU) * beam.POINT_VOLUME * (stacked.T @ stacked)
    mass = beam.POINT_VOLUME * (values.T @ values)
    vectors = eigh(stiffness, mass, subset_by_index=(0, modes))[1]
    return Weights(kernels, vectors)
