"""Sums over the chain's lines, with the intensity that is missing as their error."""

from __future__ import annotations

import math
from typing import NoReturn

import numpy as np

from ..._files.record import Fields, Record
from ..._models.heisenberg.chain import momenta_of
from ..._support import errors
from ..._support.arrays import Floats, Integers, Values
from ..._support.estimate import Estimate, scaled
from ..._support.text import Summary
from .. import observables
from ..observables import Observable
from .findings import ChainFindings
from .missing import later_half

_LINE_ACCURACY = 1e-6
"""Most lines are good to 1e-9, and those with a 3-string to this share of their momentum's."""

_NARROWEST_TAIL = 1.0
"""The missing light lines are taken to cover at least this range of frequencies, in units of J."""


class ChainSpectrum:
    """`Spectrum` documents the members that it passes on, and checks their arguments."""

    diverges = False
    has_sum_rule = True

    def __init__(self, lines: ChainFindings) -> None:
        self.lines, self.setup, self.operator = lines, lines.setup, lines.setup.operator
        self.stop_reason, self.seconds = lines.stop_reason, lines.seconds
        self.states, self.evaluations = (lines.setup.state,), lines.evaluations
        self.k_index: Integers = np.array(self.setup.momenta, dtype=np.int64)
        self.k = momenta_of(self.setup.state.chain, self.k_index)

    @property
    def head_states(self) -> int:
        return len(self.lines)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.lines.warnings

    def record(self) -> Record:
        return self.lines.record()

    def tables(self) -> dict[str, Fields]:
        return self.lines.tables()

    def summary(self) -> Summary:
        return self.lines.summary()

    @property
    def functions(self) -> NoReturn:
        raise ValueError("the chain has no g1(x) or g2(x): use correlator")

    def momentum_distribution(self) -> NoReturn:
        raise ValueError("the chain has no momentum distribution")

    def of_search(self, search: int) -> tuple[Floats, Floats]:
        """ω and W."""
        arrays = self.lines.parked[search]
        return arrays["omega"] + self.setup.problem.zeeman_shift, arrays["weight"]

    def _sums(self, observable: Observable) -> Values:
        """A row for each search."""
        searches = range(len(self.lines.parked))
        return np.array([observable.of(*self.of_search(search)) for search in searches])

    @property
    def _drift(self) -> float:
        """How far a detuned Δ can move a frequency, and change a share of the intensity."""
        return self.setup.problem.detuning * self.setup.length / 2

    def _totals(self) -> tuple[Floats, Floats]:
        """The intensity of each search, and its error but for what is missing."""
        found = np.array([arrays["weight"].sum() for arrays in self.lines.parked])
        return found, (self._drift + _LINE_ACCURACY + max(self.lines.saturation - 1, 0)) * found

    @property
    def _lacking(self) -> float:
        missing = self.lines.missing
        return self.setup.total(missing.each) if missing.total is None else missing.total

    def _by_momentum(self, value: Values, error: Floats) -> Estimate:
        return Estimate(value[self.lines.search_of], error[self.lines.search_of], self.k_index)

    def static(self) -> Estimate:
        found, own_error = self._totals()
        return self._by_momentum(found, self.lines.missing.each + own_error)

    def sum_rule(self) -> Estimate:
        return scaled(self.static(), 1 / self.setup.problem.total_intensity)

    def total_sum_rule(self) -> Estimate:
        error = self._lacking + self.setup.total(self._totals()[1])
        share = np.array(error / self.setup.problem.total_intensity)
        return Estimate(np.array(self.lines.saturation), share)

    def binned(self, edges: Floats) -> Estimate:
        bins = observables.bins(edges)
        # A line within the drift of an edge may belong on its other side.
        moved = [self._sums(observables.bins(edges + side * self._drift)) for side in (-1, 1)]
        return self._smeared(bins, 2 * math.pi / np.diff(edges), moved)

    def broadened(self, omega: Floats, width: float) -> Estimate:
        sides = (-1, 1) if self._drift else ()
        moved = [
            self._sums(observables.gaussians(omega + side * self._drift, width)) for side in sides
        ]
        peak = np.full(len(omega), math.sqrt(2 * math.pi) / width)
        return self._smeared(observables.gaussians(omega, width), peak, moved)

    def _smeared(self, observable: Observable, peak: Floats, moved: list[Values]) -> Estimate:
        """`peak` is the most that a line of unit intensity adds to each sum."""
        value, missing = self._sums(observable), self.lines.missing
        error = np.empty(value.shape)
        for search, (in_tail, most) in enumerate(zip(missing.in_tail, missing.each, strict=True)):
            omega, weight = map(later_half, self.of_search(search))
            shape = observable.of(omega, weight) / (weight.sum() or 1)
            tail = in_tail * (shape + np.minimum(peak, 2 * math.pi / _NARROWEST_TAIL))
            # One more line like the heaviest of the late ones may lie anywhere.
            heavy = missing.elsewhere[search] + min(weight.max(initial=0), in_tail)
            error[search] = np.minimum(tail + heavy * peak, most * peak)
        found, own_error = self._totals()
        error += sum(np.abs(other - value) for other in moved)
        error += (own_error / np.where(found > 0, found, 1))[:, None] * value
        return self._by_momentum(value, error + _LINE_ACCURACY * np.outer(found, peak))

    def correlator(self, positions: Floats, times: Floats) -> Estimate:
        if (positions % 1).any():
            raise ValueError("x counts the sites of the chain, and must be whole")
        length, scanned = self.setup.length, np.array(list(self.setup.scanned))
        if len(scanned) <= length // 2:
            errors.warn("the correlator lacks the momenta that the spectrum does: take them all")
        counts = np.where(2 * scanned % length, 2, 1) / length
        waves = counts * np.cos(np.outer(positions, momenta_of(self.setup.state.chain, scanned)))
        found, own_error = self._totals()
        lacking = (1 if self.setup.has_all_momenta else 2) * self._lacking / length
        error = lacking + counts @ own_error + counts @ found * self._drift * np.abs(times)
        value = waves @ self._sums(observables.phases(times))
        return Estimate(value, np.broadcast_to(error, value.shape).copy())
