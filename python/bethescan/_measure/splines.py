"""A function of k in an infinite system, between the momenta at which it was computed.

A spline is linear in its data, so its error is that of a combination of the computed values.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from .._support.arrays import Floats, Values
from .curves import Curve, Series
from .sums import INTERPOLATION, Sums, combined

_STEPS = 4096
"""Integrals over k are sums with this many steps on each side. They hold for |x| k_max < 6,000."""

_THINNING_GAIN = 4.0
"""Halving the steps cuts a cubic spline's error 16 times, but only if it is small already."""


@dataclass(frozen=True)
class Spline(Curve):
    """A cubic spline through the `values` at the `nodes`. It is even if none is negative."""

    nodes: Floats
    values: Sequence[Sums]

    def series(self, x: Floats, cut: float = math.inf) -> Series:
        first, last = self.nodes[[0, -1]]
        unit = min(last, cut, -first if first < 0 else last) / _STEPS
        if np.abs(x).max(initial=0) > (most := math.pi / unit / 2):
            raise ValueError(f"x must lie within ±{most:.4g}")
        k = np.linspace(-1.0, 1.0, 2 * _STEPS + 1) * unit * _STEPS
        return Series(unit, _STEPS, self._combiner(k))

    def at(self, k: Floats) -> tuple[Sums, Floats]:
        first, last = self.nodes[[0, -1]]
        nearest = np.clip(k, first if first < 0 else -last, last)
        return self._combiner(nearest)(np.eye(len(k))), nearest

    def _combiner(self, k: Floats) -> Callable[[Values], Sums]:
        """Return the function that adds up the values at these momenta with rows of weights."""
        places, count = k if self.nodes[0] < 0 else np.abs(k), len(self.nodes)
        # The spline through every other node gives the error.
        fine, coarse = np.zeros((2, len(places), count))
        for own, step in ((fine, 1), (coarse, 2)):
            kept = np.union1d(np.arange(0, count, step), count - 1)
            own[:, kept] = CubicSpline(self.nodes[kept], np.eye(len(kept)))(places)

        def combine(rows: Values) -> Sums:
            found = combined(rows @ fine, self.values)
            other = rows @ coarse @ np.concatenate([one.value for one in self.values])
            return found.with_shift(INTERPOLATION, (found.value - other) / _THINNING_GAIN)

        return combine
