"""The spectral lines of one sector, and sums over them with jackknife errors."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._models.lieb_liniger.gas import is_ground_state
from ...._runs.tasks import Search
from ...._support.arrays import Arrays, Floats, Values
from ...observables import Observable, weighted_by
from .setup import RingSetup, Sector

_FORM_FACTOR_ACCURACY = 1e-9

_SKEW_ALLOWANCE = 1.5
"""A run that has missed a long tour is low, and too sure of itself. Errors grow by this times the
tail's relative error, as the upper side of a log-normal distribution does at three errors."""

UNRELIABLE = 0.3
"""With a larger relative error of the tail, that error is itself a guess."""

_STILL_GROWING = 0.25
"""A head whose later half holds this share of its weight says nothing of the size of the tail."""


class Lines:
    """A line has a frequency and a strength L|form factor|². Those of the head are exact. Those
    of the tail are samples, dealt into independent blocks; the reference itself is left out."""

    def __init__(
        self, setup: RingSetup, sector: Sector, head: Arrays, chains: Sequence[Arrays]
    ) -> None:
        length = setup.states[0].gas.length
        self._power, self._scale = setup.operator.sampling_power, setup.frequency_scale(sector)
        # Above the ground state, a line may lie well below all that were found.
        state = setup.states[sector[0]]
        self._floor = math.inf if is_ground_state(state) else -state.energy
        self._known_size = setup.known_size(sector)
        self.is_complete = Search.is_exhausted(head)
        weighted = head["weight"] > 0
        self.head_omega: Floats = head["omega"][weighted]
        self.head_strength: Floats = length * head["form_factor"][weighted] ** 2

        def column(name: str, dtype: type[np.generic] = np.float64) -> NDArray[Any]:
            used = [] if self.is_complete else [chain[name] for chain in chains]
            return np.concatenate([np.empty(0, dtype), *used])

        self.exposure: Floats = column("exposure")
        self.chains = 0 if self.is_complete else len(chains)
        blocks_a_chain = len(self.exposure) // max(self.chains, 1)
        counts = [len(chain["sample_omega"]) for chain in chains[: self.chains]]
        block = column("sample_block", np.intp) + blocks_a_chain * np.repeat(
            np.arange(self.chains), counts
        )
        in_tail = ~np.isin(column("sample_fingerprint", np.int64), head["fingerprint"])
        self.tail_omega = column("sample_omega")[in_tail]
        self._tail_mass: Floats = length * column("sample_mass")[in_tail]
        self._block = block[in_tail]

    @property
    def tail_strength(self) -> Floats:
        return (
            self._tail_mass / float(self.exposure.sum()) if self.is_sampled else 0 * self._tail_mass
        )

    @property
    def is_sampled(self) -> bool:
        """Whether there are the two blocks that an error needs."""
        return int(np.count_nonzero(self.exposure)) >= 2

    def estimate(self, observable: Observable) -> tuple[Values, Floats]:
        """The sums over head and tail, and their variances."""
        head = observable.of(self.head_omega, self.head_strength)
        if not self.is_sampled:
            return head, np.full(head.shape, 0.0 if self.is_complete else math.inf)
        tail, variance = jackknife(self.by_block(observable), self.exposure)
        variance *= (1 + _SKEW_ALLOWANCE * min(self.tail_noise, 1)) ** 2
        if self.is_lower_bound:
            variance += math.inf
        rounding = _FORM_FACTOR_ACCURACY * np.abs(head + tail)
        return head + tail, variance + self._unseen_variance(observable) + rounding**2

    @property
    def tail_weight(self) -> float:
        return float(self.tail_strength @ self._preference(self.tail_omega))

    @cached_property
    def tail_noise(self) -> float:
        """The relative error of the tail's weight, or what its number of busy blocks allows."""
        sums = self.by_block(self.sampled_weight)
        (tail,), (variance,) = jackknife(sums, self.exposure)
        if not tail:
            return 0.0
        # Chains that each make one endless tour agree with each other, whatever the truth.
        crowding = float(np.sum((sums / sums.sum()) ** 2)) - 1 / len(sums)
        return math.sqrt(max(variance / tail**2, crowding))

    @property
    def is_lower_bound(self) -> bool:
        return self._has_failed and self._known_size is None

    @cached_property
    def _has_failed(self) -> bool:
        """Whether the sampling has failed where most of the weight may be."""
        if not self.is_sampled or self.tail_noise <= UNRELIABLE:
            return False
        head = self.head_strength * self._preference(self.head_omega)
        is_growing = head[len(head) // 2 :].sum() > _STILL_GROWING * head.sum()
        return bool(self.tail_weight > head.sum() or is_growing)

    def by_block(self, observable: Observable) -> Values:
        return observable.add_up(self.tail_omega, self._tail_mass, self._block, len(self.exposure))

    @property
    def sampled_weight(self) -> Observable:
        """The sum of the weight that the chains sample."""
        return weighted_by(self._preference)

    def _preference(self, omega: Floats) -> Floats:
        return (np.abs(omega) + self._scale) ** self._power

    def _unseen_variance(self, observable: Observable) -> Floats:
        """What one more sample would add. A sum with few samples, or none, is not more certain."""
        masses = self.tail_strength * self._preference(self.tail_omega)
        late = slice(len(self.head_omega) // 2, None)
        late_omega, late_strength = self.head_omega[late], self.head_strength[late]
        late_mass = float(late_strength @ self._preference(late_omega))
        # The size of a sample picked by mass, since the heavy ones decide a sum. With hardly any
        # samples, what the later half of the head found is the better guide.
        mass = masses @ masses / masses.sum() if masses.any() else 0.0
        mass = max(mass, late_mass / (1 + masses.size) ** 2)
        if self._has_failed:
            mass = max(mass, self._known_size or 0)
        if observable.span is None or observable.height is None:
            omega = np.array([self._scale])
            return np.abs(observable.of(omega, mass / self._preference(omega))) ** 2
        # Where the head was no longer finding lines, the tail holds less than a sample.
        low, high = observable.span
        lowest = np.concatenate([self.head_omega, self.tail_omega]).min(initial=self._floor)
        unit = (high >= lowest) * observable.height / self._preference(np.clip(0, low, high))
        expected = observable.of(late_omega, late_strength)
        expected = expected + unit * late_mass / max(len(late_omega), 1)
        variance: Floats = unit * mass * np.minimum(unit * mass, expected)
        return variance

    def typical_line(self, observable: Observable) -> Floats | float:
        """What one line like the heavy ones would add to each sum over a span of frequencies."""
        masses = self.head_strength * self._preference(self.head_omega)
        if observable.span is None or not masses.any():
            return 0.0
        return np.asarray(masses @ masses / masses.sum() * self._height_of_unit_mass(observable))

    def _height_of_unit_mass(self, observable: Observable) -> Floats:
        assert observable.span is not None
        assert observable.height is not None
        # A negative power would let a line far out be ever stronger.
        nearest = np.clip(0, *observable.span)
        return np.asarray(observable.height / self._preference(nearest * (self._power >= 0)))


def jackknife(sums: Values, exposure: Floats) -> tuple[Values, Floats]:
    """Σ sums/Σ exposure over the blocks, and its variance from leaving out each in turn."""
    used = (exposure > 0) | sums.any(axis=1)
    sums, exposure = sums[used], exposure[used]
    total, count = sums.sum(axis=0), len(exposure)
    others = np.maximum(exposure.sum() - exposure, exposure[exposure > 0].min())
    without = (total - sums) / others[:, None]
    variance = (count - 1) * np.mean(np.abs(without - without.mean(axis=0)) ** 2, axis=0)
    return total / exposure.sum(), variance
