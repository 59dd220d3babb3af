"""Adding up the lines of all sectors of a spectrum: over momenta, and over reference states."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial

import numpy as np
from numpy.typing import DTypeLike

from ...._models.lieb_liniger.form_factors import form_factor
from ...._models.lieb_liniger.gas import momentum_unit
from ...._models.lieb_liniger.sum_rules import SumRule
from ...._support.arrays import Floats, Values
from ...._support.estimate import Estimate
from ...observables import Observable, weighted_by
from .. import diagnostics
from .diagnostics import sampling_problems
from .lines import Lines
from .setup import RingSetup, Sector

_NO_LINES = (np.empty(0), np.empty(0), np.empty(0, np.intp), 1)


class Sums:
    def __init__(self, setup: RingSetup, lines: Sequence[Lines]) -> None:
        self._setup = setup
        self.lines = dict(zip(setup.sectors, lines, strict=True))
        self._rules = [SumRule(state, setup.operator) for state in setup.states]

    def by_momentum(self, observable: Observable) -> Estimate:
        """The sums at each momentum: arrays of shape (momenta, sums)."""
        value, error = self.combined(lambda _: observable, [{k: 1.0} for k in self._setup.momenta])
        return Estimate(value, error, np.array(self._setup.momenta))

    def shares(self, combinations: Sequence[Mapping[int, float]]) -> tuple[Floats, Floats]:
        """Linear combinations over momenta of the shares of the sum rule."""
        value, error = self.combined(
            lambda sector: weighted_by(partial(self._rules[sector[0]].factor, sector[1])),
            combinations,
            elastic=False,
        )
        return value[:, 0], error[:, 0]

    def combined(
        self,
        observable_of: Callable[[Sector], Observable],
        combinations: Sequence[Mapping[int, complex]],
        coefficient_type: DTypeLike = np.float64,
        *,
        elastic: bool = True,
    ) -> tuple[Values, Floats]:
        """For each combination, Σ_k coefficient · sums at k, as a mean over the states."""
        values, variances, lone = self._of_each_state(observable_of, combinations, coefficient_type)
        if elastic and self._elastic_strengths.any():
            unit = observable_of((0, 0)).add_up(np.zeros(1), np.ones(1), np.zeros(1, np.intp), 1)
            line = np.array([combination.get(0, 0) for combination in combinations])[:, None] * unit
            values = values + self._elastic_strengths[:, None, None] * line
        value, error = mean_over_states(values, variances)
        return value, np.hypot(error, lone / len(values))

    @cached_property
    def _elastic_strengths(self) -> Floats:
        """Each state's part in the line at k = ω = 0: the variance of the diagonal elements."""
        states, operator = self._setup.states, self._setup.operator
        if len(states) == 1 or operator.added_particles or 0 not in self._setup.momenta:
            return np.zeros(len(states))
        diagonal = np.array([form_factor(operator.name, state, state) for state in states])
        scale = states[0].gas.length * len(states) / (len(states) - 1)
        # Differences from the first keep equal elements exactly equal.
        return np.asarray(scale * (diagonal - diagonal[0] - np.mean(diagonal - diagonal[0])) ** 2)

    def relative_errors(self) -> tuple[Floats, Floats]:
        """Of the total weight at each momentum: in all, and from the sampling alone."""
        setup = self._setup
        rows = [{k: 1.0} for k in setup.momenta if setup.sector_of(0, k)]
        if not rows:
            return np.zeros(1), np.zeros(1)

        def weight(sector: Sector) -> Observable:
            """The same for every state, or their spread would include its own."""
            return self.lines[
                setup.sector_of(0, setup.stand_in(sector[1])) or sector
            ].sampled_weight

        values, variances, _ = self._of_each_state(weight, rows, np.float64)
        value, error = mean_over_states(values, variances)
        noise = np.sqrt(variances.mean(axis=0) / len(values))
        with np.errstate(divide="ignore", invalid="ignore"):
            whole, sampling = (np.where(one > 0, one / value, 0)[:, 0] for one in (error, noise))
        return whole, sampling

    def _of_each_state(
        self,
        observable_of: Callable[[Sector], Observable],
        combinations: Sequence[Mapping[int, complex]],
        coefficient_type: DTypeLike,
    ) -> tuple[Values, Floats, Floats]:
        """The sums, their variances, and what one line of a further state could add to them."""
        nothing = observable_of(next(iter(self.lines), (0, 1))).add_up(*_NO_LINES)
        shape = (len(self._setup.states), len(combinations), nothing.shape[1])
        values, variances = (
            np.zeros(shape, np.result_type(nothing, coefficient_type)),
            np.zeros(shape),
        )
        lone = np.zeros(shape[1:])
        for reference in range(len(self._setup.states)):
            # Mirrored momenta share one sector, and so their errors: add the coefficients first.
            uses: dict[Sector, dict[int, complex]] = defaultdict(dict)
            for row, combination in enumerate(combinations):
                for k_index, coefficient in combination.items():
                    if sector := self._setup.sector_of(reference, k_index):
                        uses[sector][row] = uses[sector].get(row, 0) + coefficient
            for sector, rows in uses.items():
                value, variance = self.lines[sector].estimate(observable_of(sector))
                coefficients = np.array(list(rows.values()))[:, None]
                values[reference, list(rows)] += coefficients * value
                variances[reference, list(rows)] += np.abs(coefficients) ** 2 * np.where(
                    coefficients == 0, 0, variance
                )
                if shape[0] > 1:
                    line = self.lines[sector].typical_line(observable_of(sector))
                    lone[list(rows)] += np.abs(coefficients) * line / shape[0]
        return values, variances, lone

    def ruled_momenta(self) -> list[int]:
        return [k for k in self._setup.momenta if self._rules[0].applies_at(k)]

    def total_share(self, momenta: Sequence[int]) -> Estimate:
        divisor = self._rules[0].divisor(momenta)
        value, error = self.shares([dict.fromkeys(momenta, 1 / divisor)])
        return Estimate(value.reshape(()), error.reshape(()))

    def problems(self) -> list[str]:
        """What is wrong with the spectrum, if anything."""
        setup, closes = self._setup, self._setup.operator.rule_closes
        lines, relative = list(self.lines.values()), setup.aims_at_each_momentum
        found = list(sampling_problems(setup.sectors, lines, relative=relative))
        if not all(own.is_complete for own in lines):
            gas = setup.states[0].gas
            found += diagnostics.weak_coupling_problems(gas.c / momentum_unit(gas), setup.operator)
        if setup.bound is not None or closes in ("on an unknown total", "no rule"):
            return found
        if closes == "over all momenta":
            total = self.total_share(setup.momenta)
            return [
                *found,
                *diagnostics.sum_rule_problems(total, allowance=self._occupation_left_out()),
            ]
        lone = {k for rule in self._rules for k in rule.lone_momenta(setup.momenta)}
        closing = [k for k in self.ruled_momenta() if k not in lone]
        present = set(closing)
        pairs = {k: {k: 0.5, -k: 0.5} if k and -k in present else {k: 1.0} for k in closing}
        pairs = {k: pair for k, pair in pairs.items() if k == max(pair)}
        each = Estimate(*self.shares(list(pairs.values())), np.array(list(pairs)))
        failures = list(diagnostics.sum_rule_problems(each))
        if len(pairs) > 1 and not failures:
            failures += diagnostics.sum_rule_problems(self.total_share(closing))
        return found + failures

    def _occupation_left_out(self) -> float:
        """About the most of Σ n(k)/N, or of its like for several particles, that the missing
        momenta can hold."""
        lost = -self._setup.operator.added_particles
        gas, present = self._setup.states[0].gas, set(self._setup.momenta)
        missing = next(k for k in range(len(present) + 1) if not {k, -k} <= present)
        k = momentum_unit(gas) * missing
        if k <= 2 * lost * max(np.abs(state.rapidities).max() for state in self._setup.states):
            return math.inf
        # Far out n(k) = c²⟨g2⟩/k⁴ (Olshanii and Dunjko, 2003). Twice its integral allows for the
        # next order. Beside R particles the cusp is R times as sharp, and a further particle up
        # to R times as likely.
        contact = lost**3 * float(self._setup.contacts.max())
        return 2 * contact / (3 * math.pi * gas.density * k**3)


def mean_over_states(values: Values, variances: Floats) -> tuple[Values, Floats]:
    """The mean over axis 0 and its error, which includes the spread between the states."""
    count = len(values)
    variance = variances.mean(axis=0)
    if count > 1:
        # The spread already holds the sampling noise, but a few states can agree by chance.
        variance = np.maximum(variance, values.var(axis=0, ddof=1))
    return np.asarray(values.mean(axis=0)), np.asarray(np.sqrt(variance / count))
