"""The means over the references of each ring, and the rings that stand for the infinite gas."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._measure.blocks import Regression, ridge_slopes
from ..._measure.extrapolation import Power, extrapolated
from ..._measure.sums import FINITE_SIZE, SAMPLING, UNFINISHED, Sums, combined
from ..._support.arrays import Floats, Values
from .settings import SETTINGS
from .sums import BLOCKS, RingSums


class RingMean:
    """The blocks are regressed on quantities whose means in the infinite gas are known."""

    def __init__(self, sums: RingSums) -> None:
        self.sums, self._used = sums, sums.references > 0
        self._counts = sums.references[self._used]
        self.blocks, self.references = len(self._counts), float(self._counts.sum())
        self.is_sampled = self.blocks >= min(SETTINGS.fewest_blocks, len(sums.references))
        controls = self._controls() if self.is_sampled else []
        self._regression = Regression(self._counts, controls)
        # Few references of a cold ring may lack the rare states that hold the thermal energy. A
        # fit would then reach far beyond them, so N alone serves.
        if self._regression.reach > SETTINGS.longest_reach and not sums.ring.fields["fixed_number"]:
            self._regression = Regression(self._counts, controls[:1])

    def _controls(self) -> list[Floats]:
        """Return N, E and g2 of each block, less their means, as far as they help.

        If each block has a fixed N, the mean and the variance of N weigh the blocks instead.
        """
        sums, part, gas = self.sums, self.sums.ladder.part, self.sums.ladder.part.gas
        known = np.array([gas.density, gas.energy_density, gas.g2]) * sums.length
        controls = list(
            (sums["controls"][self._used, 1:] / self._counts[:, None] - known).T / known[:, None]
        )
        if sums.ring.fields["fixed_number"]:
            variance = part.rings.number_variance(sums.length) / known[0] ** 2
            controls = [controls[0], controls[0] ** 2 - variance]
        elif part.gap * sums.length < SETTINGS.warm_from:
            # A cold ring's E and g2 differ from the gas's by more than they fluctuate.
            controls = controls[:1]
        else:
            # After a quench the variance of the energy is infinite.
            controls = controls[:: 2 if part.rapidity_tail else 1][
                : self.blocks // SETTINGS.fewest_blocks
            ]
        return [one / one.std() for one in controls if one.std() > 1e-12]

    @property
    def unseen(self) -> float:
        """The share by which one more reference, unlike any so far, could change a mean."""
        return 0.0 if self.sums.is_frozen else SETTINGS.unlike_reference / max(self.references, 1)

    def with_unseen(self, found: Sums, size: Values | None = None, row: int = 0) -> Sums:
        """What no reference has shown is not absent. It counts against the value, or a `size`."""
        shift = self.unseen * (found.value if size is None else size)
        return found.with_blocks(SAMPLING, (self, row), shift)

    def lines(self, rows: int | slice) -> Floats:
        """Return the mean lines of each block, and then about what the scans may still lack."""
        return self._lines[:, rows]

    @cached_property
    def _lines(self) -> Floats:
        """The even blocks are corrected by the charges with the slopes of the odd ones, and the
        other way round. So the slopes' noise is no bias, and it shows in the errors."""
        sums, lines = self.sums, self.sums["lines"].copy()
        charges, halves = sums["charges"], (slice(0, None, 2), slice(1, None, 2))
        counts = [sums.references[half].sum() for half in halves]
        lacking = sums.lacking()
        if charges.any() and min(counts) >= SETTINGS.references_per_control * charges.shape[1]:
            # The scans' luck adds what they are expected to lack. Half of that is the error.
            lacking = lacking / 2
            variances = sums["charge_squares"].sum(axis=0).diagonal() / self.references
            # The particle number comes first, and some sums are exactly proportional to it.
            ridge = np.append(1e-9, SETTINGS.ridge * np.maximum(variances[1:], 1))
            for fitted, half in enumerate(halves):
                totals = charges[half].sum(axis=0), sums["lines"][half].sum(axis=0).ravel()
                squares, products = sums["charge_squares"][fitted], sums["charge_lines"][fitted]
                slopes = ridge_slopes(counts[fitted], totals, squares, products, ridge)
                other = halves[1 - fitted]
                lines[other] -= (charges[other] @ slopes).reshape(lines[other].shape)
        return np.concatenate([(lines[self._used].T / self._counts).T, lacking[None]])

    def mean(self, measured: Values) -> Sums:
        """Return the mean of sums that were taken over the rows of `lines`."""
        value, deviations = self._regression.mean(measured[:-1])
        found = Sums.of(value).with_blocks(UNFINISHED, None, measured[-1])
        if not self.is_sampled:
            return found.with_blocks(SAMPLING, self, math.inf)
        return found.with_blocks(SAMPLING, self, deviations * (not self.sums.is_frozen))


class Errors(NamedTuple):
    """The largest errors of a ladder's main result, each relative to its scale."""

    own: float
    """Sampling and unfinished scans give this, and more work lowers it."""
    finite_size: float
    total: float


class LadderMean(ABC):
    """The three rings of a ladder. They are compared by the result that the run is steered by."""

    def __init__(self, rings: Sequence[RingSums]) -> None:
        self.ladder, self.part, self.means = (
            rings[0].ladder,
            rings[0].ladder.part,
            list(map(RingMean, rings)),
        )

    @abstractmethod
    def main_result(self, ring: RingMean) -> Sums:
        """Return the same number of values for each momentum, in one row."""

    @abstractmethod
    def scales(self, values: Floats) -> Floats:
        """Return what the errors count relative to, from a row of values for each momentum."""

    @abstractmethod
    def main_power(self) -> Power:
        """Return the power of 1/L by which the main result converges."""

    @cached_property
    def main_results(self) -> list[Sums]:
        return list(map(self.main_result, self.means))

    def relative(self, found: Sums) -> Errors:
        values = np.abs(found.value).reshape(len(self.ladder.momenta), -1)
        squares = np.maximum(self.scales(values), 1e-100).ravel() ** 2
        own, of_size = (
            found.only(*one).variance / squares for one in ((SAMPLING, UNFINISHED), (FINITE_SIZE,))
        )
        return Errors(*(math.sqrt(one.max()) for one in (own, of_size, own + of_size)))

    def combine(
        self, rings: Sequence[Sums], chance: float = 1.0, power: Power | None = None
    ) -> Sums:
        """Extrapolate from the first two or all three rings."""
        means = self.means[: len(rings)]
        if not all(one.is_sampled for one in means):
            return (
                rings[-1].with_blocks(SAMPLING, self, math.inf).with_blocks(FINITE_SIZE, None, 0.0)
            )
        lengths = [one.sums.length for one in means]
        power = self.main_power() if power is None else power
        # Two rings alone cannot show that they converge faster than 1/L.
        top = self.means[2]
        if len(rings) == 2 and top.blocks < BLOCKS and self.ladder.is_rough(top.sums.rung):
            power = np.minimum(power, 1.0)
        return extrapolated(rings, lengths, power, self, chance).with_rounding(self)

    @cached_property
    def top(self) -> Errors:
        return self.relative(self.combine(self.main_results))

    @cached_property
    def used(self) -> int:
        """The number of rings in use. One that has only just been taken up is still too noisy."""
        lower, top = self.relative(self.combine(self.main_results[:2])), self.top
        is_young = self.means[2].blocks < min(BLOCKS, len(self.means[2].sums.references))
        is_idle = is_young or (top.own > 2 * lower.own and not self._third_disagrees)
        return 2 if is_idle and lower.total <= top.total else 3

    @cached_property
    def _third_disagrees(self) -> bool:
        """Whether the longest ring differs from the second beyond chance, and by more than the
        second one's own error."""
        second = self.main_results[1]
        gap = combined([1, -1], [one.only(SAMPLING, UNFINISHED) for one in self.main_results[1:]])
        found = self.relative(second.with_excess(FINITE_SIZE, None, gap, SETTINGS.significant))
        return found.finite_size > found.own

    @cached_property
    def best(self) -> Errors:
        return self.relative(self.combine(self.main_results[: self.used]))

    @cached_property
    def sure_size_error(self) -> float:
        """The part of the relative finite-size error that is beyond chance."""
        return self.relative(self.combine(self.main_results, SETTINGS.significant)).finite_size

    @property
    def noise(self) -> float:
        """The longest ring's own error. References that happen to be all alike show none."""
        return max(self.top.own, self.means[-1].unseen)

    @property
    def is_size_limited(self) -> bool:
        return self.sure_size_error > self.noise

    @cached_property
    def needs_third(self) -> bool:
        """Whether the two shorter rings, which are far cheaper, cannot give the result alone."""
        if self.means[2].blocks < BLOCKS or not self.ladder.has_sound_pair(self.means[0].sums.rung):
            return True
        pair = self.relative(self.combine(self.main_results[:2], SETTINGS.significant))
        return not pair.finite_size <= pair.own < math.inf or self._third_disagrees

    @property
    def longest(self) -> RingMean:
        """The ring that gives the value."""
        return self.means[self.used - 1]

    def measure(self, of_a_ring: Callable[[RingMean], Sums], power: Power | None = None) -> Sums:
        return self.combine(list(map(of_a_ring, self.means[: self.used])), power=power)
