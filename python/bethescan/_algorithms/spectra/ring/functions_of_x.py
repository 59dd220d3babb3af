"""g2(x), g1(x) and n(k) at any k, for a ring's eigenstates."""

from __future__ import annotations

import math
from itertools import count

import numpy as np

from ...._models.lieb_liniger.gas import momentum_unit
from ...._support.arrays import Floats, Values
from ...._support.estimate import Estimate, adjusted
from ...observables import weighted_by
from .. import real_space
from .setup import RingSetup
from .sums import Sums

_FEWEST_MOMENTA = 2


class RingFunctions:
    def __init__(self, setup: RingSetup, sums: Sums) -> None:
        self._setup, self._sums, self._gas = setup, sums, setup.states[0].gas

    def pair_correlation(self, x: Floats) -> Estimate:
        g2 = self._setup.contacts / self._gas.c**2
        spread = g2.std(ddof=1) / math.sqrt(len(g2)) if len(g2) > 1 else 0.0
        constants = {"density": self._gas.density, "c": self._gas.c, "g2": g2.mean()}
        return real_space.pair_correlation(self._series(), x, g2_error=spread, **constants)

    def one_body(self, x: Floats) -> Estimate:
        is_real = self._setup.is_symmetric
        return real_space.one_body(self._series(), x, tail=self.tail, is_real=is_real)

    def momentum_distribution(self, k: Floats) -> Estimate:
        """Between the ring's own momenta it runs in straight lines."""
        series = self._series()
        places = k / series.unit
        inside = np.clip(places, -series.last, series.last)
        j = np.arange(-series.last, series.last + 1)
        weights = np.maximum(1 - np.abs(inside[:, None] - j), 0)
        found, own = series.combine(weights), series.combine(np.eye(len(j))).value
        below = np.minimum(np.floor(inside), series.last - 1).astype(int) + series.last
        between = inside - np.floor(inside)
        doubt = 2 * between * (1 - between) * np.abs(np.diff(own))[below]
        last_k = np.where(places == inside, k, series.unit * inside)
        return real_space.with_occupation_tail(adjusted(found, error=doubt), k, last_k, self.tail)

    @property
    def tail(self) -> float:
        """The limit of k⁴ n(k): Tan's contact."""
        return float(self._setup.contacts.mean())

    def _series(self) -> real_space.Series:
        """S(k) or n(k), out to where the spectrum's momenta have their first gap."""
        setup, added = self._setup, self._setup.operator.added_particles
        # S(k) is even in any state, and is 0 at k = 0.
        is_even = setup.is_symmetric or not added
        held = {(added or 1) * k_index: k_index for k_index in setup.momenta}
        held = ({-j: own for j, own in held.items()} if is_even else {}) | held
        held = held if added else held | {0: 0}
        last = next(j for j in count() if j not in held or -j not in held) - 1
        if last < _FEWEST_MOMENTA:
            raise ValueError(
                f"this needs every k_index from {0 if added else 1} up"
                f"{'' if is_even else ', with both signs'}: compute the spectrum with no k_index"
            )
        momenta, static = [held[j] for j in range(-last, last + 1)], weighted_by(np.ones_like)
        distinct, columns = np.unique(momenta, return_inverse=True)

        def combine(coefficients: Values) -> Estimate:
            merged = np.zeros((len(distinct), len(coefficients)), coefficients.dtype)
            np.add.at(merged, columns, coefficients.T)
            rows = [
                {k: weight for k, weight in zip(distinct.tolist(), row, strict=True) if weight}
                for row in merged.T.tolist()
            ]
            value, error = self._sums.combined(lambda _: static, rows, coefficients.dtype)
            commutator = coefficients.sum(axis=1) * (added > 0)
            return Estimate(value[:, 0] - commutator, error[:, 0])

        return real_space.Series(self._gas.length, momentum_unit(self._gas), last, combine)
