"""The sum rule of each operator, as the share of it that a spectral line holds."""

import math
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from ... import _core
from ..._support import errors
from ..._support.arrays import Arrays, Floats, Integers
from .gas import State, has_parity, momentum_unit, solved
from .operators import Closes, Operator


class SumRule:
    """The rule of one operator on one state. docs/conventions.md lists the rules."""

    def __init__(self, state: State, operator: Operator) -> None:
        self._state, self._operator = state, operator

    @cached_property
    def _rule(self) -> _core.SumRule:
        return _core.SumRule(self._operator.name, solved(self._state))

    def applies_at(self, k_index: int) -> bool:
        if self._operator.has_f_sum:
            return k_index != 0
        if self._operator.rule_closes is Closes.AT_ZERO_MOMENTUM:
            return k_index == 0
        return self._operator.rule_closes is not Closes.NOWHERE

    def factor(self, k_index: int | Integers, omega: Floats) -> Floats:
        """A line of strength L|form factor|² at (k, ω) holds the share strength × factor."""
        return self._rule.factors(np.full(omega.shape, k_index, np.int64), omega)

    def shares(self, lines: Arrays) -> Floats:
        """Of the states with these "k_index", "omega" and "form_factor"."""
        factor = self.factor(lines["k_index"], lines["omega"])
        shares: Floats = self._state.gas.length * lines["form_factor"] ** 2 * factor
        return shares

    def divisor(self, momenta: Collection[int]) -> int:
        """What the shares of these momenta are divided by in a saturation; 0 if none has a rule."""
        if self._operator.rule_closes is Closes.OVER_ALL_MOMENTA:
            return 1
        return sum(map(self.applies_at, momenta))

    def lone_momenta(self, momenta: Collection[int]) -> list[int]:
        """The momenta at which the f-sum rule cannot close, for want of their opposites."""
        if not self._operator.has_f_sum or has_parity(self._state):
            return []
        present = set(momenta)
        return [k for k in momenta if -k not in present]

    def warn_of_lone_momenta(self, momenta: Collection[int]) -> None:
        if lone := self.lone_momenta(momenta):
            errors.warn(
                "the reference state is not parity-symmetric, so the f-sum rule holds only for the "
                f"mean over k and -k: add k_index {-lone[0]}"
                + (" and the other opposite momenta" if lone[1:] else "")
                + " to see it close"
            )


def contact(state: State) -> float:
    """Return Tan's contact c²⟨g2⟩, which is the limit of k⁴ n(k)."""
    return state.gas.c**2 * solved(state).g2()


def occupation_left_out(
    states: Sequence[State], operator: Operator, momenta: Collection[int]
) -> float:
    """Return about the most of Σ n(k)/N, or of its like for several particles, that the other
    momenta can hold."""
    lost, gas, present = -operator.added_particles, states[0].gas, set(momenta)
    k = momentum_unit(gas) * next(k for k in range(len(present) + 1) if not {k, -k} <= present)
    if k <= 2 * lost * max(np.abs(state.rapidities).max() for state in states):
        return math.inf
    # Far out n(k) = c²⟨g2⟩/k⁴ (Olshanii and Dunjko, 2003). Twice its integral allows for the next
    # order. Beside R particles the cusp is R times as sharp, and a further particle up to R times
    # as likely.
    return 2 * lost**3 * max(map(contact, states)) / (3 * math.pi * gas.density * k**3)
