"""The sum rule of each operator, as the share of it that a spectral line holds."""

from __future__ import annotations

import math
from collections.abc import Collection
from functools import cached_property

import numpy as np

from . import _core, _errors
from ._checks import Floats, Integers
from ._gas import State
from ._operators import Operator


class SumRule:
    """A line of strength L|form factor|² at (k, ω) holds the share strength × `factor`.

    ==========  ======================  ==============================================
    operator    factor                  the shares add up to
    ==========  ======================  ==============================================
    density     L ω / (N k²)            1 at each k ≠ 0 (the f-sum rule)
    current     L / (N ω)               the same
    g2          −2 / (ω d⟨g2⟩/dc)       1 at k = 0
    annihilate  1 / N                   n(−k)/N at each k, and so 1 over all momenta
    create      1                       1 + n(k) at each k
    ==========  ======================  ==============================================

    Without parity symmetry, the f-sum rule holds only for the mean over k and −k.
    """

    def __init__(self, state: State, operator: Operator) -> None:
        self._state, self._operator = state, operator

    def applies_at(self, k_index: int) -> bool:
        if self._operator.has_f_sum:
            return k_index != 0
        return k_index == 0 or self._operator.name != "g2"

    def factor(self, k_index: int | Integers, omega: Floats) -> Floats:
        gas, name = self._state.gas, self._operator.name
        if name == "density":
            return _ratio(
                omega / gas.density, (2 * math.pi / gas.length * np.asarray(k_index)) ** 2
            )
        if name == "current":
            return _ratio(np.not_equal(k_index, 0) / gas.density, omega)
        if name == "g2":
            at_rest = np.equal(k_index, 0)
            return _ratio(-2.0 * at_rest, omega * (self._g2_slope if at_rest.any() else 0))
        return np.full(omega.shape, 1 / gas.n if name == "annihilate" else 1.0)

    def divisor(self, momenta: Collection[int]) -> int:
        """What the shares of these momenta are divided by in a saturation; 0 if none has a rule."""
        return 1 if self._operator.name == "annihilate" else sum(map(self.applies_at, momenta))

    def lone_momenta(self, momenta: Collection[int]) -> list[int]:
        """The momenta at which the f-sum rule cannot close, for want of their opposites."""
        if not self._operator.has_f_sum or self._state._has_parity:
            return []
        present = set(momenta)
        return [k for k in momenta if -k not in present]

    def warn_of_lone_momenta(self, momenta: Collection[int]) -> None:
        if lone := self.lone_momenta(momenta):
            _errors.warn(
                "the reference state is not parity-symmetric, so the f-sum rule holds only for the "
                f"mean over k and -k: add k_index {-lone[0]}"
                + (" and the other opposite momenta" if lone[1:] else "")
                + " to see it close"
            )

    @cached_property
    def _g2_slope(self) -> float:
        """d⟨g2⟩/dc by a five-point difference, good to about 1e-10."""
        gas, step = self._state.gas, 1e-3 * self._state.gas.c

        def rise(steps: int) -> float:
            above, below = (
                _core.Eigenstate(gas.c + sign * steps * step, gas.length, self._state._sites).g2()
                for sign in (1, -1)
            )
            return above - below

        return (8 * rise(1) - rise(2)) / (12 * step)


def _ratio(numerator: Floats, denominator: Floats) -> Floats:
    """The quotient, or 0 where the denominator vanishes: the form factor does so faster."""
    zeros = np.zeros(np.broadcast_shapes(np.shape(numerator), np.shape(denominator)))
    return np.divide(numerator, denominator, out=zeros, where=denominator != 0)
