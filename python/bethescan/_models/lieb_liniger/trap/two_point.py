"""The coherence of a cloud in the two-point form of the local-density approximation.

    G(x) = Σ_tubes ∫ dz √(n(z + x/2) n(z − x/2)) ĝ(x; n(z))

Here ĝ = g1/n is that of the infinite gas at the midpoint. It is interpolated between the gases that
stand for the cloud, so G(x) = Σ_gases W(x) ĝ(x). Each gas's *envelope* is its W(x)/W(0).
"""

import numpy as np
from scipy.interpolate import CubicSpline

from ...._support.arrays import Floats
from .local_density import Tubes

_SIZES, _PLACES, _DISTANCES = 12, 400, 161
"""The integral takes this many sizes of tube, places in each, and distances: four digits."""

_EDGE = 1e-6
"""A tube ends where its density has fallen to this share of its peak."""


class Envelopes:
    def __init__(self, tubes: Tubes, densities: Floats) -> None:
        potentials, atoms = tubes.typical(_SIZES)
        self._last = 2 * tubes.radius(_EDGE)
        x = np.linspace(0, self._last, _DISTANCES)
        weights = np.zeros((len(x), len(densities)))
        for potential, own_atoms in zip(potentials, atoms, strict=True):
            z = (np.arange(_PLACES) + 0.5) / _PLACES * tubes.radius(_EDGE, potential)
            ahead, behind = (
                tubes.profile(potential, z + side * x[:, None] / 2) for side in (1, -1)
            )
            shares = _lagrange(densities, ahead[0])
            weights += own_atoms / ahead[0].sum() * np.sqrt(ahead * behind) @ shares
        weights = np.column_stack([weights, weights.sum(axis=1)])
        self._spline = CubicSpline(x, weights / weights[0], bc_type="clamped")

    def of(self, gas: int, x: Floats) -> Floats:
        """Return one gas's envelope, and below it that of the whole cloud."""
        inside = np.minimum(np.abs(x), self._last)
        return np.asarray(self._spline(inside)[:, [gas, -1]].T * (inside < self._last))


def _lagrange(nodes: Floats, points: Floats) -> Floats:
    """Return the weight that each node has in the polynomial through all, at each point."""
    gaps = nodes[:, None] - nodes + np.eye(len(nodes))
    factors = np.where(np.eye(len(nodes)), 1, (points[:, None, None] - nodes) / gaps)
    return np.asarray(factors.prod(axis=2))
