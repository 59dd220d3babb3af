"""Sums over the chain's lines, with the intensity that is missing as their error."""

import math
from functools import cached_property

import numpy as np

from ..._measure import real_space
from ..._measure.kernels import Kernel, Phases
from ..._measure.line_shapes import LineShape
from ..._measure.spectral import Rows
from ..._measure.sums import Sums, Term
from ..._models.heisenberg.chain import momenta_of
from ..._show.views import SpectrumView
from ..._support import errors
from ..._support.arrays import Arrays, Floats
from ..._support.estimate import Estimate
from .lines import ChainLines
from .missing import later_half
from .settings import SETTINGS
from .setup import ChainSetup

_LACKING = Term("missing intensity and inexact lines", is_bound=True)


class ChainSpectrum(ChainLines, SpectrumView[ChainSetup, list[Arrays]]):
    period = math.tau

    def __init__(self, setup: ChainSetup, work: list[Arrays]) -> None:
        super().__init__(setup, work)
        self.states, self.k_index = (setup.state,), np.array(setup.momenta, dtype=np.int64)
        self.k = momenta_of(setup.state.chain, self.k_index)
        self.fermi_momentum = math.pi * (0.5 - abs(setup.state.magnetisation))

    def weights(self, row: int) -> list[tuple[Floats, Floats]]:
        arrays = self.work[self.search_of[row]]
        return [(arrays["omega"] + self.setup.problem.zeeman_shift, arrays["weight"])]

    def line_spacing(self, rows: Rows) -> float:
        """A spinon's speed is at most π/2."""
        return self.k_step * math.pi / 2

    @cached_property
    def _drift(self) -> float:
        """A detuned Δ can move a frequency this far, and change this share of the intensity."""
        return self.setup.problem.detuning * self.setup.length / 2

    @cached_property
    def _inexact(self) -> float:
        """The relative error of the lines that were found."""
        return self._drift + SETTINGS.line_accuracy + max(self.saturation - 1, 0)

    @cached_property
    def _lacking(self) -> float:
        missing = self.missing
        return self.setup.total(missing.each) if missing.total is None else missing.total

    def measure(self, kernel: Kernel, row: int) -> Sums:
        [(omega, weight)], search = self.weights(row), self.search_of[row]
        value, found = kernel.of_lines(omega, weight), weight.sum()
        if isinstance(kernel, LineShape):
            # A line within the drift of an edge may belong on its other side.
            sides = (-self._drift, self._drift) if self._drift else ()
            moved = sum(abs(kernel.shifted(one).of_lines(omega, weight) - value) for one in sides)
            inexact = self._inexact * value + SETTINGS.line_accuracy * found * kernel.peak
            error = self._missing_lines(kernel, row) + moved + inexact
        elif isinstance(kernel, Phases):
            # Phases are summed over all momenta, so these share what is missing in all.
            lacking = (
                self._lacking * (1 if self.setup.has_all_momenta else 2) / len(self._both_signs)
            )
            error = lacking + found * (self._inexact + self._drift * np.abs(kernel.times))
        else:
            error = self.missing.each[search] + self._inexact * found
        return Sums.of(value).with_blocks(_LACKING, object(), error)

    def _missing_lines(self, kernel: LineShape, row: int) -> Floats:
        missing, search, peak = self.missing, self.search_of[row], kernel.peak
        omega, weight = map(later_half, self.weights(row)[0])
        shape, in_tail = (
            kernel.of_lines(omega, weight) / (weight.sum() or 1),
            missing.in_tail[search],
        )
        tail = in_tail * (shape + np.minimum(peak, 2 * math.pi / SETTINGS.narrowest_tail))
        # One more line like the heaviest of the late ones may lie anywhere.
        heavy = missing.elsewhere[search] + min(weight.max(initial=0), in_tail)
        return np.asarray(np.minimum(tail + heavy * peak, missing.each[search] * peak))

    def sum_rule(self) -> Estimate:
        return self.static() / self.setup.problem.total_intensity

    def total_sum_rule(self) -> Estimate:
        error = self._lacking / self.setup.problem.total_intensity + self._inexact * self.saturation
        return Estimate(np.array(self.saturation), np.array(error))

    @cached_property
    def _both_signs(self) -> dict[int, int]:
        """For each k_index that was computed and for its opposite, the row that serves it."""
        rows = list(enumerate(self.setup.momenta))
        return {sign * k % self.setup.length: row for row, k in rows for sign in (-1, 1)}

    def correlator(self, x: Floats, t: Floats) -> Estimate:
        if (x % 1).any():
            raise ValueError("x counts the sites of the chain, and must be whole")
        length, rows = self.setup.length, self._both_signs
        if len(rows) < length:
            errors.warn("the correlator lacks the momenta that the spectrum does: take them all")
        k = self.k_step * np.array(list(rows))
        # The two signs of a momentum are measured apart, so that their bounds cannot cancel.
        served = list(rows.items())
        return real_space.correlator(
            lambda q, own: self.measure(q, own[1]), served, k, length, x, t
        )
