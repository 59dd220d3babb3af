"""S(k) and n(k) of an infinite system between the momenta at which they were computed.

A spline is linear in its data, so its error is that of a combination of the computed values.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline

from .._support.arrays import Floats, Values
from .curves import Curve, Series, with_coarser_rule
from .sums import ROUNDING, SAMPLING, Sums

_STEPS = 4096
"""Integrals over k are sums with this many steps on each side. They hold for |x| k_max < 6,000."""

_THINNING_GAIN = 4.0
"""Halving the steps cuts a cubic spline's error 16 times, but only if it is small already."""


@dataclass(frozen=True)
class Spline(Curve):
    """A cubic spline through the `values` at the `nodes`, which are sizes of k if it `is_even`."""

    nodes: Floats
    values: Sequence[Sums]
    is_even: bool
    direction: int = 1
    """A node lies at the momentum direction · k."""
    is_singular: bool = False
    """Whether the function has a peak at k = 0 that the nodes do not resolve."""

    def _places(self, k: Floats) -> Floats:
        return np.abs(k) if self.is_even else self.direction * k

    def series(self, x: Floats, cut: float = math.inf) -> Series:
        last = self.nodes[-1] if self.is_even else min(self.nodes[-1], -self.nodes[0])
        if last <= 0:
            raise ValueError("this state has no parity symmetry: g1 needs both signs of k")
        unit = min(last, cut) / _STEPS
        if np.abs(x).max(initial=0) > (most := math.pi / unit / 2):
            raise ValueError(f"x must lie within ±{most:.4g}")
        places = self._places(unit * np.arange(-_STEPS, _STEPS + 1, dtype=np.float64))
        weights = self._weights(np.where(places == 0, unit * self.is_singular, places))
        return Series(unit, _STEPS, lambda rows: self._combine(rows @ weights))

    def at(self, k: Floats) -> tuple[Sums, Floats]:
        places = self._places(k)
        inside = np.clip(places, -math.inf if self.is_even else self.nodes[0], self.nodes[-1])
        nearest = np.where(inside == places, k, np.copysign(inside, k))
        return self._combine(self._weights(inside)), nearest

    def _combine(self, weights: Values) -> Sums:
        return with_coarser_rule(weights[0], weights[1], self.values, _THINNING_GAIN)

    def _weights(self, places: Floats) -> Floats:
        """Return two matrices from the values to the places: one for the spline through all nodes,
        and one for that through every other node."""
        count = len(self.nodes)
        every_other = np.union1d(np.arange(self.is_singular and self.is_even, count, 2), count - 1)
        weights = np.zeros((2, len(places), count))
        for own, kept in zip(weights, (np.arange(count), every_other), strict=True):
            own[:, kept] = self._through(kept, places)
        return weights

    def _through(self, kept: Values, places: Floats) -> Floats:
        return np.asarray(CubicSpline(self.nodes[kept], np.eye(len(kept)))(places))


@dataclass(frozen=True, kw_only=True)
class LogarithmicSpline(Spline):
    """n(k) spans decades, so it is its logarithm that is smooth. This is that spline, linearised.

    Its variable is asinh(k/`peak_width`).
    """

    peak_width: float

    @cached_property
    def _heights(self) -> Floats:
        """Return the values, raised to their noise so that they have logarithms."""
        noise = [one.only(SAMPLING, ROUNDING).variance.item() for one in self.values]
        values = [one.value.item() for one in self.values]
        return np.maximum(np.maximum(values, np.sqrt(np.nan_to_num(noise, posinf=0))), 1e-100)

    def _through(self, kept: Values, places: Floats) -> Floats:
        x, data, heights = self.nodes[kept], np.eye(len(kept)), self._heights[kept]
        width = self.peak_width + 1e-9 * np.abs(x).max()
        if self.is_even and not self.is_singular:
            mirror = data[::-1][: len(x) - (x[0] == 0)]
            x, data = np.append(-mirror @ x, x), np.vstack([mirror, data])
        spline, places = CubicSpline(np.arcsinh(x / width), data), np.arcsinh(places / width)
        inside = np.maximum(places, spline.x[0])
        # Below the first momentum it goes on as the power law through the first two.
        slope = (data[1] - data[0]) / (spline.x[1] - spline.x[0])
        weights = spline(inside) + np.outer(places - inside, slope)
        linearised: Floats = np.exp(weights @ np.log(heights))[:, None] * weights / heights
        return linearised
