"""Gauss's rule for a measure that is given as many weighted points (Golub and Welsch, 1969)."""

import numpy as np
from scipy.linalg import eigh_tridiagonal

from .arrays import Floats


def gauss_rule(points: Floats, weights: Floats, count: int) -> tuple[Floats, Floats]:
    """Ascending nodes, and three rows of weights: the rule, and two *null rules*.

    Those project on the two highest orthonormal polynomials. They give 0 for a function that the
    nodes resolve, and otherwise about the rule's error (Berntsen and Espelid, 1991).
    """
    scale, total = np.abs(points).max(), weights.sum()
    x, before, vector = points / scale, np.zeros(len(points)), np.sqrt(weights / total)
    diagonal, beside = np.zeros((2, count))
    for j in range(count):
        diagonal[j] = np.sum(x * vector**2)
        following = (x - diagonal[j]) * vector - beside[j - 1] * before
        beside[j] = np.sqrt(np.sum(following**2))
        before, vector = vector, following / beside[j]
    nodes, vectors = eigh_tridiagonal(diagonal, beside[:-1])
    return scale * nodes, total * vectors[0] * vectors[[0, -1, -2]]
