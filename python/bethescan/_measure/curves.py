"""A function of k that is known at some momenta, and its sums over all k.

The infinite line is treated as a very long ring, whose momenta splines fill in.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .._support.arrays import Floats, Values
from .sums import INTERPOLATION, Sums, combined


@dataclass(frozen=True)
class Series:
    """A function of the momenta j·`unit` with |j| ≤ `last`, on a ring of the length 2π/`unit`."""

    unit: float
    last: int
    combine: Callable[[Values], Sums]
    """It takes rows of coefficients for j = −last … last, and returns the sum with each row."""

    @property
    def length(self) -> float:
        return 2 * math.pi / self.unit

    @property
    def j(self) -> Floats:
        return np.arange(-self.last, self.last + 1.0)

    def angles(self, x: Floats) -> Floats:
        return np.asarray(np.abs(self.unit * x) % (2 * math.pi) * np.sign(x))

    def tail(self, angles: Floats, power: int) -> Floats:
        """Return (1/L) Σ cos(kx)/k^power beyond the last momenta. The whole sum is a polynomial."""
        t, j, pi = np.abs(angles), np.arange(1.0, self.last + 1), math.pi
        whole = pi**2 / 6 - pi * t / 2 + t**2 / 4
        if power == 4:
            whole = pi**4 / 90 - (pi * t) ** 2 / 12 + pi * t**3 / 12 - t**4 / 48
        beyond: Floats = whole - (np.cos(np.outer(t, j)) / j**power).sum(axis=1)
        return 2 / self.length * beyond / self.unit**power

    def reach(self, angles: Floats) -> Floats:
        """Return the last momentum times the distance round the ring."""
        return self.last * np.minimum(np.abs(angles), 2 * math.pi - np.abs(angles))


class Curve(ABC):
    """S(k), or n(k) as a function of the particle's momentum."""

    @abstractmethod
    def series(self, x: Floats, cut: float = math.inf) -> Series:
        """Return a series that serves these distances, and goes up to the momentum `cut`."""

    @abstractmethod
    def at(self, k: Floats) -> tuple[Sums, Floats]:
        """Return its values at the nearest momenta within its range, and those momenta."""


@dataclass(frozen=True)
class RingCurve(Curve):
    """A function of a ring's momenta. Between them it runs in straight lines."""

    unit: float
    values: Sequence[Sums]
    """It has one for each momentum j·unit with |j| ≤ last, ascending."""

    def series(self, x: Floats, cut: float = math.inf) -> Series:
        return Series(self.unit, len(self.values) // 2, lambda rows: combined(rows, self.values))

    def at(self, k: Floats) -> tuple[Sums, Floats]:
        series, places = self.series(k), k / self.unit
        inside = np.clip(places, -series.last, series.last)
        found = series.combine(np.maximum(1 - np.abs(inside[:, None] - series.j), 0))
        steps = np.abs(np.diff([one.value.item() for one in self.values]))
        below = np.minimum(np.floor(inside), series.last - 1).astype(int) + series.last
        doubt = 2 * (inside % 1) * (1 - inside % 1) * steps[below]
        nearest = np.where(places == inside, k, self.unit * inside)
        return found.with_shift(INTERPOLATION, doubt), nearest
