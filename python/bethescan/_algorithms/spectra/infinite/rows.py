"""The results at each momentum of a gas or a mixture of gases, and linear combinations of them.

The gases are added up before any error is squared: noise then averages out, and biases add.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial, reduce
from operator import add

import numpy as np

from ...._support.arrays import Floats, Values
from ...._support.estimate import Estimate
from .convergence import Convergence, Terms
from .gas_rows import GasRows, LineReader
from .measures import RowLines, mean_f_sum, static_of
from .setup import InfiniteSetup
from .work import WorkDone

_ROUGH_BY_CHANCE = 9.0
"""Noise alternates from node to node too, but seldom by three standard errors."""

_NULL_RULE_SHARE = 0.25
"""Of the square of each rule that should give 0. It suits a line with sharp edges, and is too much
for a smooth one."""


class MixtureRows:
    def __init__(self, setup: InfiniteSetup, work: WorkDone) -> None:
        self._setup, self.ladders = setup, list(map(Convergence, work.ladders))
        self._gases = [
            GasRows(part, [one for one in self.ladders if one.ladder.setup is part])
            for part in setup.parts
        ]

    @cached_property
    def shares(self) -> Floats:
        """For each ladder, about the share that its gas has in the results at its momenta."""
        if len(self._gases) == 1:
            return np.ones(len(self.ladders))
        shares = dict.fromkeys(self.ladders, 0.0)
        for k in dict.fromkeys(k for one in self.ladders for k in one.ladder.momenta):
            places = self.places(k)
            parts = self._setup.quadrature[0] * [one.peaks[row] + 1e-100 for one, row in places]
            for (one, _), share in zip(places, parts / parts.sum(), strict=True):
                shares[one] += share / len(one.ladder.momenta)
        return np.array(list(shares.values()))

    @property
    def sizes(self) -> Floats:
        """The first momentum of each ladder of the densest gas."""
        return np.array([one.ladder.momenta[0] for one in self._gases[-1].ladders])

    def places(self, k: float) -> list[tuple[Convergence, int]]:
        """Each gas's ladder and row, if the momentum has them."""
        return [place for gas in self._gases if (place := gas.place(k))]

    @cached_property
    def worst_error(self) -> float:
        """That of the main result over its peak, at any momentum."""
        if len(self._gases) == 1:
            return max((one.best.total for one in self.ladders), default=0.0)
        errors = []
        for one in self._gases[-1].ladders:
            for k in one.ladder.momenta:
                found = self.of(k, partial(one.main_row, k), np.zeros(0)).estimate()
                errors.append(found.error.max() / max(found.value.max() * one.tolerance(k), 1e-100))
        return float(max(errors))

    def _mixed(self, each: Sequence[Terms]) -> Terms:
        total, *missed = (_weighted(each, rule) for rule in self._setup.quadrature)
        for one in missed:
            total = total.with_more_bias(_NULL_RULE_SHARE * (np.abs(one.value) ** 2 - one.variance))
        return total

    def of(self, k: float, read: Callable[[RowLines], Values], exact: Values) -> Terms:
        """`exact` is what `read` would give for a line of strength 1 at ω = 0."""
        return self._mixed([gas.of(k, read, exact) for gas in self._gases])

    def f_sum(self, k: float) -> Terms:
        """It holds on every ring and in every gas, so it has no finite-size error."""
        each = [ladder.of_longer(mean_f_sum) for ladder, _ in self.places(k)]
        return _weighted(each, self._setup.quadrature[0] / self._setup.total("density"))

    def static(self, k: float) -> Terms:
        each = [gas.of(k, static_of, np.ones(1)) for gas in self._gases]
        found = self._mixed(each)
        return found.with_squared_bias(found.squared_bias + self._too_short(k, each) ** 2)

    def _too_short(self, k: float, each: Sequence[Terms]) -> Floats:
        errors = [gas.too_short(k) * one.value for gas, one in zip(self._gases, each, strict=True)]
        return np.asarray(self._setup.quadrature[0] @ errors)

    def line(
        self,
        k: float,
        read: LineReader,
        exact: Floats,
        width: Floats | float,
        gain: Floats | float = 1.0,
    ) -> Terms:
        """`width` is the smoothing of `read` itself, and `gain` what it multiplies S by."""
        if not self.places(k):
            return self.of(k, lambda lines: read(lines, 0, 0), exact)
        each, lengths = (
            [gas.line(k, read, exact, width) for gas in self._gases],
            self._setup.quadrature[0],
        )
        around = self._mixed([one.around for one in each])
        squared = np.maximum(np.array([0.5, 0.25, 0.25]) @ around.squared_bias.reshape(3, -1), 0)
        squared += (lengths @ [one.unmerged for one in each]) ** 2
        rough = _weighted([one.rough for one in each], lengths)
        squared += np.maximum(rough.value**2 - _ROUGH_BY_CHANCE * rough.variance, 0)
        squared += self._too_short(k, [one.around[: len(exact)] for one in each]) ** 2
        found, lone = around[: len(exact)], lengths**2 @ [(gain * one.lone) ** 2 for one in each]
        return replace(found, variance=found.variance + lone).with_squared_bias(squared)

    def combined(
        self,
        momenta: Sequence[float],
        coefficients: Values,
        read: Callable[[RowLines], Values],
        exact: Values,
    ) -> Terms:
        """Σ_k coefficients[:, k] · `read` at k, flattened."""
        return self._mixed(
            [gas.combined(momenta, coefficients, read, exact) for gas in self._gases]
        )


def _weighted(each: Sequence[Terms], weights: Floats) -> Terms:
    total: Terms = reduce(add, map(Terms.times, each, weights))
    return total


def stacked(rows: Sequence[Terms], k: Floats) -> Estimate:
    """One row for each momentum."""
    found = Terms(
        *(np.array(part) for part in zip(*(vars(row).values() for row in rows), strict=True))
    ).estimate()
    return replace(found, k=k)
