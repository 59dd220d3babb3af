"""From the three rings of a ladder to the infinite gas, and to its finite-size error."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...._support.arrays import Floats, Values
from ...._support.estimate import Estimate
from .means import Measure, RingMean
from .measures import RowLines
from .sums import BLOCKS, RingSums

_POWERS = ((8.0, 2.0), (1.5, 1.5), (0.0, 1.0))
"""From each LT/n of the shorter ring, corrections to a smoothed line fall at least as that power of
1/L. They are empirical: see docs/infinite-gas-method.md, "Finite size"."""

_SIGNIFICANT = 3.5
"""In standard errors, for the largest of a line's few dozen independent differences."""

_SLOWEST_RATIO = 0.9
"""Differences that do not shrink from one step of the ladder to the next count ninefold."""

_PROBES = 48
"""The frequencies at which a line's errors are looked at."""

_MAIN_MOMENTA = (4.0, 1.5)
"""Beyond so many times the density, or the rapidities' spread, n(k) is mostly its known tail, and
its relative error counts for less. The second is for a cloud, whose n(k) is measured round its
peak."""


@dataclass(frozen=True)
class Terms:
    """Sums from one ladder, which can be added to those from another."""

    value: Values
    variance: Floats
    unseen: Values
    """What the scans may lack, with its sign."""
    bias: Values
    """The finite-size error, with its sign: those of different momenta may add up."""
    bias_variance: Floats
    """Its own noise, which would otherwise count as finite-size error."""

    @staticmethod
    def exact(value: Values) -> Terms:
        """Thermodynamics and form factors are good to nine digits."""
        none = np.zeros(value.shape)
        return Terms(value, np.abs(1e-9 * value) ** 2, none, none, none)

    def __add__(self, other: Terms) -> Terms:
        return Terms(*map(np.add, vars(self).values(), vars(other).values()))

    def times(self, factor: float) -> Terms:
        squared = factor * factor
        return Terms(
            *map(np.multiply, vars(self).values(), (factor, squared, factor, factor, squared))
        )

    def __getitem__(self, chosen: slice) -> Terms:
        return Terms(*(part[chosen] for part in vars(self).values()))

    @property
    def squared_bias(self) -> Floats:
        """Right on average, so it may be negative."""
        return np.asarray(np.abs(self.bias) ** 2 - self.bias_variance)

    def with_squared_bias(self, squared: Floats) -> Terms:
        bias = np.sqrt(np.maximum(squared, 0))
        return replace(self, bias=bias, bias_variance=np.zeros(squared.shape))

    def with_more_bias(self, squared: Floats) -> Terms:
        """With an independent one, whose square may be negative as that of the other may."""
        return replace(self, bias_variance=self.bias_variance - squared)

    def estimate(self) -> Estimate:
        squared = np.maximum(self.squared_bias, 0)
        error = np.sqrt(self.variance + np.abs(self.unseen) ** 2 + squared)
        return Estimate(self.value, error, finite_size_error=np.sqrt(squared))


@dataclass(frozen=True)
class Comparison:
    """The longer ring gives the value. Its difference from the shorter, scaled, is the bias."""

    longer: RingMean
    shorter: RingMean
    factor: float
    statistical: float
    finite_size: float
    total: float
    """The largest errors of the ladder's main result, each over that result's peak."""
    is_significant: bool

    @property
    def slow_factor(self) -> float:
        """The factor for corrections that fall as 1/L, over the one in use; at least 1."""
        return max(1 / (self.longer.sums.length / self.shorter.sums.length - 1) / self.factor, 1)


class Convergence:
    def __init__(self, rings: Sequence[RingSums]) -> None:
        self.ladder, self._means = rings[0].ladder, list(map(RingMean, rings))

    def of_longer(self, measure: Measure) -> Terms:
        """With no finite-size error."""
        value, variance, unseen = self.best.longer.parts(measure)
        exact = Terms.exact(value)
        return replace(exact, variance=exact.variance + variance, unseen=unseen)

    def terms(self, measure: Measure) -> Terms:
        best = self.best
        value, variance, unseen = best.longer.parts(measure)
        if not (best.longer.is_sampled and best.shorter.is_sampled):
            return replace(Terms.exact(value), variance=variance + math.inf)
        other, other_variance = best.shorter.of(measure)
        noise = best.factor**2 * (variance + other_variance)
        sampled = Terms(0 * value, variance, unseen, best.factor * (value - other), noise)
        return Terms.exact(value) + sampled

    @cached_property
    def best(self) -> Comparison:
        """A ring that has only just been taken up is too noisy to give the value."""
        lower = self._compare(1, 0)
        if not self._means[2].is_sampled:
            return lower
        is_young = np.count_nonzero(self._means[2].sums.references) < BLOCKS
        noisier = self.top.statistical > 2 * lower.statistical
        return lower if (is_young or noisier) and lower.total < self.top.total else self.top

    @cached_property
    def top(self) -> Comparison:
        """The wider comparison has less noise. The nearer one shows how fast the sizes converge."""
        near, wide, lower = self._compare(2, 1), self._compare(2, 0), self._compare(1, 0)
        if not near.is_significant:
            return min(wide, near, key=lambda one: one.total)
        ratio = near.finite_size / near.factor / max(lower.finite_size / lower.factor, 1e-300)
        if ratio > 0.5 and lower.is_significant:
            ratio = min(ratio, _SLOWEST_RATIO)
            return self._compare(2, 1, max(near.factor, ratio / (1 - ratio)))
        return near

    def _compare(self, upper: int, lower: int, factor: float | None = None) -> Comparison:
        longer, shorter, setup = self._means[upper], self._means[lower], self.ladder.setup
        if factor is None:
            warmth = shorter.sums.length * setup.rings.temperature / setup.gas.density
            warmth *= self.ladder.stretch(shorter.sums.rung) == 1
            power = next(power for least, power in _POWERS if warmth >= least * (1 - 1e-9))
            factor = 1 / ((longer.sums.length / shorter.sums.length) ** power - 1)
        if not (longer.is_sampled and shorter.is_sampled):
            return Comparison(longer, shorter, factor, math.inf, math.inf, math.inf, False)
        (value, variance), (other, other_variance) = self._probed[upper], self._probed[lower]
        scale = self._scale(value)
        statistical, difference = np.sqrt(variance) / scale, np.abs(value - other) / scale
        noise = np.sqrt(variance + other_variance) / scale
        main = difference >= difference.max() / 2
        # An error from few blocks is now and then far too small.
        blocks = min(np.count_nonzero(one.sums.references) for one in (longer, shorter))
        limit = _SIGNIFICANT * (1 + 4 / blocks)
        bias = factor * np.sqrt(np.maximum(difference**2 - noise**2, 0))
        return Comparison(
            longer,
            shorter,
            factor,
            statistical=float(statistical.max()),
            finite_size=float(bias.max()),
            total=float(np.hypot(statistical, bias).max()),
            is_significant=bool((difference > limit * noise)[main].any()),
        )

    def statistical_error(self, ring: int) -> float:
        """That of one ring's main result, over its peak."""
        value, variance = self._probed[ring]
        return float(np.max(np.sqrt(variance) / self._scale(value)))

    @property
    def peaks(self) -> Floats:
        """Of the main result, at each momentum."""
        return self._peaks(self._probed[self._means.index(self.best.longer)][0])

    def _peaks(self, value: Values) -> Floats:
        return np.asarray(np.abs(value).reshape(len(self.ladder.momenta), -1).max(axis=1))

    def _scale(self, value: Values) -> Floats:
        peaks = self._peaks(value) * list(map(self.tolerance, self.ladder.momenta))
        return np.asarray(np.maximum(np.repeat(peaks, len(value) // len(peaks)), 1e-100))

    @cached_property
    def _probed(self) -> list[tuple[Values, Floats]]:
        return [mean.of(self.main_result) for mean in self._means]

    def tolerance(self, k: float) -> float:
        """How many times the main result's relative error may be larger at this momentum."""
        setup = self.ladder.setup
        main = _MAIN_MOMENTA[setup.in_mixture] * max(setup.gas.density, setup.spread)
        return max(1.0, abs(k / main) ** 3 * (setup.operator.added_particles < 0))

    def main_result(self, sums: RingSums, lines: Floats) -> Floats:
        rows = enumerate(self.ladder.momenta)
        return np.hstack([self.main_row(k, RowLines(sums, lines, row)) for row, k in rows])

    def main_row(self, k: float, lines: RowLines) -> Floats:
        """What the run is steered by: n(k) for the field, and otherwise the smoothed line."""
        if self.ladder.setup.operator.added_particles < 0:
            return lines.static[:, None]
        centre, half_width = self.ladder.window(k)
        omega = centre + half_width * np.linspace(-0.9, 0.9, _PROBES)
        return lines.broadened(omega, max(self.ladder.setup.resolution(k), half_width / _PROBES))
