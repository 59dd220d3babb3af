"""What a spectrum of the infinite gas was asked to compute."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...._files.record import Fields, Record
from ...._models.lieb_liniger import operators
from ...._models.lieb_liniger.infinite.descriptions import gas_from, gas_parameters
from ...._models.lieb_liniger.infinite.gas import InfiniteGas, description_of, filling_of
from ...._models.lieb_liniger.infinite.rings import Rings
from ...._models.lieb_liniger.operators import Operator
from ...._support import checks
from ...._support.arrays import Floats

_MOST_MOMENTA = 1024
"""Each holds half a megabyte of sums."""

_K_RANGE = (1e-12, 1e4)
"""Of |k|, over the density or the spread of the rapidities if that is larger."""

_MAP_MOMENTA = 32
_FAR_MOMENTA = 4
"""By default, even steps up to about 2k_F, and a few more out to twice that for the tail of
S(k)."""

_FIELD_MOMENTA = 28
"""By default, even steps in asinh(k/width of the peak of n(k))."""

_COLDEST_TWISTED = 0.08
"""In T/density². The twist spreads a field's lines over all k only on a ring of about 7n/T."""

_RESOLUTION = (0.07, 0.015)
"""The rings are chosen for lines that are smoothed by this share of their typical frequency. The
bare line of a cold gas would call for long rings, on which every other result is noisy. In a
mixture the second holds: the gases' noise averages out, but the ripple of like rings adds up."""

_MAP = 16
_MAP_RESOLUTION = 0.007
"""So many momenta make a map, which has one smoothing: this share of its range of frequencies."""


@dataclass(frozen=True)
class InfiniteSetup:
    """One gas; or, in a subclass, a mixture whose densest `gas` sets the scales."""

    gas: InfiniteGas
    operator: Operator
    momenta: tuple[float, ...]
    seed: int
    in_mixture: bool = field(default=False, kw_only=True)

    @staticmethod
    def checked(
        gas: InfiniteGas, operator: str, *, k: ArrayLike | None, seed: int
    ) -> InfiniteSetup:
        setup = InfiniteSetup(gas, operators.named(operator), (), checks.random_seed(seed))
        momenta = setup._default_momenta() if k is None else checked_momenta(k)
        if setup.operator.added_particles and setup.temperature == 0 and not momenta.all():
            raise ValueError(
                f"at temperature 0 the static part of {operator!r}, like n(k), is singular at "
                "k = 0: leave that momentum out"
            )
        scale = max(gas.density, setup.spread)
        for size in np.abs(momenta[momenta != 0]):
            checks.real("the size of k", size, low=_K_RANGE[0] * scale, high=_K_RANGE[1] * scale)
        return InfiniteSetup(gas, setup.operator, tuple(momenta.tolist()), setup.seed)

    @property
    def parts(self) -> Sequence[InfiniteSetup]:
        """One for each gas of the mixture, the densest last."""
        return [self]

    @property
    def quadrature(self) -> Floats:
        """The first row weighs the parts in every sum. Any others are its null rules."""
        return np.ones((1, 1))

    def total(self, name: str) -> float:
        """A quantity of the gas, per unit length, summed over the parts."""
        return float(self.quadrature[0] @ [getattr(part.gas, name) for part in self.parts])

    @cached_property
    def rings(self) -> Rings:
        return Rings(self.gas)

    @property
    def spread(self) -> float:
        """The standard deviation of the rapidities."""
        return filling_of(self.gas).spread

    @property
    def has_parity(self) -> bool:
        return description_of(self.gas).has_parity

    @property
    def temperature(self) -> float | None:
        return description_of(self.gas).temperature

    @property
    def is_twisted(self) -> bool:
        """Whether the rings' twist is summed over. If not, they are periodic."""
        if self.operator.added_particles and self.temperature is not None:
            return self.temperature >= _COLDEST_TWISTED * self.gas.density**2
        return self.temperature != 0

    @property
    def peak_width(self) -> float:
        """About that of n(k) at k = 0, which is T/4n in a degenerate gas (Mora and Castin,
        2003)."""
        return min(self.rings.temperature / (4 * self.gas.density), self.spread)

    def frequency_scale(self, k: float) -> float:
        """A typical |ω| of the lines at this momentum."""
        own = 0.0 if self.operator.has_f_sum else 2 * self.spread**2
        return math.hypot(k * k, 2 * k * self.spread, own)

    def least_static_part(self, k: float) -> float:
        """A rough lower bound on the strength of the main lines at this momentum."""
        gas, squares = self.gas, k * k + self.spread**2
        if self.operator.added_particles:
            return min(1.0, gas.contact / squares**2) * self.lost_total / gas.density
        # Feynman's relation, and in the square of the density's that of another local operator.
        density = gas.density * (k * k / self.frequency_scale(k) if k else 1.0)
        if self.operator.has_f_sum:
            return density
        return density * float(getattr(gas, self.operator.name) / gas.density) ** 2

    @property
    def lost_total(self) -> float:
        """∫ dk/2π of the static part of Ψ, Ψ² or Ψ³."""
        return self.total(("density", "g2", "g3")[abs(self.operator.added_particles) - 1])

    def resolution(self, k: float) -> float:
        """The smoothing for which the rings are chosen."""
        if len(self.momenta) >= _MAP and self.operator.has_f_sum:
            return self._map_resolution
        return _RESOLUTION[self.in_mixture] * self.frequency_scale(k)

    @cached_property
    def _map_resolution(self) -> float:
        return _MAP_RESOLUTION * self.frequency_scale(
            min(max(map(abs, self.momenta)), self.main_reach)
        )

    @property
    def main_reach(self) -> float:
        """About 2k_F. Beyond it there is little but one free particle's line."""
        return max(2 * math.pi * self.gas.density, 2 * math.sqrt(3) * self.spread)

    @property
    def has_default_momenta(self) -> bool:
        return np.array_equal(self.momenta, self._default_momenta())

    def _default_momenta(self) -> Floats:
        density, spread = self.gas.density, self.spread
        drift = abs(filling_of(self.gas).mean_rapidity)
        if self.operator.added_particles:
            width = max(self.peak_width, min(density, spread) / 10)
            count, reach = abs(self.operator.added_particles), max(math.pi * density, 2 * spread)
            last = math.asinh((count * drift + math.sqrt(count) * reach * 4) / width)
            sizes = width * np.sinh(np.linspace(0, last, _FIELD_MOMENTA))
            sizes = sizes if self.is_twisted else sizes[1:]
            return sizes if self.has_parity else np.concatenate([-sizes[:0:-1], sizes])
        # At weak coupling S(k) has its structure below the first of the even steps.
        step = self.main_reach / _MAP_MOMENTA
        near = [size for size in step * np.array([0.25, 0.5, 1.5]) if spread < 4 * step]
        far = _MAP_MOMENTA * step * np.geomspace(1, 2, _FAR_MOMENTA + 1)[1:]
        return np.sort(np.concatenate([near, step * np.arange(1, _MAP_MOMENTA + 1), far]))

    def parameters(self) -> Fields:
        own = {"operator": self.operator.name, "k": np.array(self.momenta), "seed": self.seed}
        return gas_parameters(self.gas) | own

    @staticmethod
    def from_record(record: Record) -> InfiniteSetup:
        saved = record.parameters
        gas = gas_from(saved)
        return InfiniteSetup.checked(gas, saved["operator"], k=saved["k"], seed=saved["seed"])


def checked_momenta(k: ArrayLike, most: int = _MOST_MOMENTA) -> Floats:
    momenta = np.atleast_1d(checks.reals("k", k)) + 0.0
    if momenta.ndim != 1 or not 1 <= len(momenta) <= most:
        raise ValueError(
            f"k must be one momentum, or a flat list of 1 to {most:,}, but has the shape "
            f"{momenta.shape}"
        )
    distinct, counts = np.unique(momenta, return_counts=True)
    if counts.max() > 1:
        raise ValueError(f"k = {distinct[counts.argmax()]:g} is given twice")
    return momenta
