"""From three rings of different lengths to the infinite system, and to its finite-size error.

The longer of two rings gives the value. If corrections fall as 1/L^p, it is still off by their
difference over (L₂/L₁)^p − 1.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._support.arrays import Floats
from .sums import FINITE_SIZE, SAMPLING, Sums, combined


@dataclass(frozen=True)
class Settings:
    """The tuning numbers of the choice between rings."""

    significant: float = 3.5
    """A line's largest difference counts from this many errors. Less would follow the noise."""
    slowest_ratio: float = 0.9
    """Differences are taken to shrink at least by this ratio. Nearer 1, errors jump further."""
    noisier: float = 2.0
    """The longest ring may yield to the next if it has this many times its noise."""


SETTINGS = Settings()


@dataclass(frozen=True)
class Size:
    """One ring, with the result by which the rings are compared."""

    length: float
    power: float
    """From this length on, corrections fall at least as this power of 1/L."""
    blocks: int
    is_young: bool
    """Whether some of its blocks are still empty."""
    value: Floats
    variance: Floats
    scale: Floats
    """The errors of the values count relative to these."""

    @property
    def statistical(self) -> float:
        return float(np.max(np.sqrt(self.variance) / self.scale))


@dataclass(frozen=True)
class Comparison:
    """Two rings, by their places in the list, and the largest relative errors that they give."""

    longer: int
    shorter: int
    factor: float
    """The finite-size error is this multiple of their difference."""
    statistical: float = math.inf
    finite_size: float = math.inf
    total: float = math.inf
    is_significant: bool = False


class Extrapolation:
    """The choice of two among three rings, which are listed from the shortest."""

    def __init__(self, sizes: Sequence[Size]) -> None:
        self.sizes = sizes

    @cached_property
    def best(self) -> Comparison:
        """A ring that has only just been taken up is too noisy to give the value."""
        lower, top = self._compare(1, 0), self.top
        if math.isinf(self.sizes[2].statistical):
            return lower
        is_noisy = self.sizes[2].is_young or top.statistical > SETTINGS.noisier * lower.statistical
        return lower if is_noisy and lower.total < top.total else top

    @cached_property
    def top(self) -> Comparison:
        """The wider comparison has less noise. The nearer one shows how fast the sizes converge."""
        near, wide, lower = self._compare(2, 1), self._compare(2, 0), self._compare(1, 0)
        if not near.is_significant:
            return min(wide, near, key=lambda one: one.total)
        ratio = near.finite_size / near.factor / max(lower.finite_size / lower.factor, 1e-300)
        if ratio > 0.5 and lower.is_significant:
            ratio = min(ratio, SETTINGS.slowest_ratio)
            return self._compare(2, 1, max(near.factor, ratio / (1 - ratio)))
        return near

    @property
    def slowest_factor(self) -> float:
        """The best comparison's factor, or that for corrections in 1/L if it is larger."""
        longer, shorter = self.sizes[self.best.longer], self.sizes[self.best.shorter]
        return max(1 / (longer.length / shorter.length - 1), self.best.factor)

    def _compare(self, upper: int, lower: int, factor: float | None = None) -> Comparison:
        longer, shorter = self.sizes[upper], self.sizes[lower]
        factor = factor or 1 / ((longer.length / shorter.length) ** shorter.power - 1)
        noise = np.sqrt(longer.variance + shorter.variance) / longer.scale
        if np.isinf(noise).any():
            return Comparison(upper, lower, factor)
        statistical = np.sqrt(longer.variance) / longer.scale
        difference = np.abs(longer.value - shorter.value) / longer.scale
        main = difference >= difference.max() / 2
        # An error from few blocks is now and then far too small.
        limit = SETTINGS.significant * (1 + 4 / min(longer.blocks, shorter.blocks))
        bias = factor * np.sqrt(np.maximum(difference**2 - noise**2, 0))
        errors = statistical.max(), bias.max(), np.hypot(statistical, bias).max()
        is_significant = bool((difference > limit * noise)[main].any())
        return Comparison(upper, lower, factor, *errors, is_significant)


def extrapolated(longer: Sums, shorter: Sums, factor: Floats | float, source: Hashable) -> Sums:
    """Return the longer ring's row with its finite-size error, less that error's own noise.

    The error keeps its sign, since those of different momenta and of different gases may add up.
    """
    bias = combined([1.0, -1.0], [longer.only(SAMPLING), shorter]).times(factor)
    whole = longer.with_blocks(FINITE_SIZE, None, bias.value)
    return whole.without_noise(FINITE_SIZE, source, bias)
