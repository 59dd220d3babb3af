"""What a spectrum of the infinite gas was asked to compute."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..._files.record import Fields, Record
from ..._models.lieb_liniger import operators
from ..._models.lieb_liniger.infinite.descriptions import gas_from, gas_parameters
from ..._models.lieb_liniger.infinite.gas import InfiniteGas
from ..._models.lieb_liniger.response import Response
from ..._runs.calculation import Setup
from ..._runs.stops import DEFAULT_SECONDS, Stops
from ..._support import checks
from ..._support.arrays import Floats
from .settings import SETTINGS, Settings

_MOST_MOMENTA = 1024
"""Each holds half a megabyte of sums."""

_K_RANGE = (1e-12, 1e4)
"""This bounds |k| over the density, or over the spread of the rapidities if that is larger."""


class Part(Response):
    """One gas of a mixture, and the momenta at which it is computed."""

    def __init__(
        self, gas: InfiniteGas, operator: str, k: ArrayLike | None, settings: Settings = SETTINGS
    ) -> None:
        super().__init__(gas, operators.named(operator))
        momenta = self.default_momenta() if k is None else checked_momenta(k)
        if self.operator.added_particles and self.temperature == 0 and not momenta.all():
            raise ValueError(
                f"at temperature 0 the static part of {operator!r}, like n(k), is singular at "
                "k = 0: leave that momentum out"
            )
        self.momenta: tuple[float, ...] = tuple(momenta.tolist())
        self.settings = settings

    def within_range(self) -> Self:
        low, high = np.multiply(_K_RANGE, max(self.gas.density, self.spread))
        for k in filter(None, self.momenta):
            checks.real("the size of k", abs(k), low=low, high=high)
        return self

    @property
    def is_twisted(self) -> bool:
        """Whether the rings' twist is summed over. If not, they are periodic."""
        if self.operator.added_particles and self.temperature is not None:
            return self.temperature >= SETTINGS.coldest_twisted * self.gas.density**2
        return self.temperature != 0

    def resolution(self, k: float) -> float:
        """Return the smoothing for which the rings are chosen."""
        if len(self.momenta) >= SETTINGS.least_map and self.operator.has_f_sum:
            return self._map_resolution
        return self.settings.resolution * self.frequency_scale(k)

    @cached_property
    def _map_resolution(self) -> float:
        largest = min(max(map(abs, self.momenta)), self.main_reach)
        return SETTINGS.map_resolution * self.frequency_scale(largest)

    def default_momenta(self) -> Floats:
        density, spread = self.gas.density, self.spread
        if self.operator.added_particles:
            width = max(self.peak_width, min(density, spread) / 10)
            count, reach = abs(self.operator.added_particles), max(math.pi * density, 2 * spread)
            last = math.asinh((count * abs(self.drift) + math.sqrt(count) * reach * 4) / width)
            sizes = width * np.sinh(np.linspace(0, last, SETTINGS.field_momenta))
            sizes = sizes if self.is_twisted else sizes[1:]
            return sizes if self.has_parity else np.concatenate([-sizes[:0:-1], sizes])
        # At weak coupling S(k) has its structure below the first of the even steps.
        steps = SETTINGS.map_momenta
        step = self.main_reach / steps
        near = [size for size in step * np.array([0.25, 0.5, 1.5]) if spread < 4 * step]
        far = steps * step * np.geomspace(1, 2, SETTINGS.far_momenta + 1)[1:]
        return np.sort(np.concatenate([near, step * np.arange(1, steps + 1), far]))


@dataclass(frozen=True, eq=False)
class InfiniteSetup(Setup):
    """A mixture of infinite gases. A uniform state is a mixture of one."""

    state: Any
    parts: Sequence[Part]
    """The densest comes last, and sets the scales."""
    rules: Floats
    """The first row weighs the parts in every sum. Any others are its null rules."""
    seed: int

    @classmethod
    def checked(
        cls, state: Any, operator: str, *, k: ArrayLike | None, seed: int, **of_a_ring: object
    ) -> Self:
        if any(value is not None for value in of_a_ring.values()):
            raise ValueError(
                "k_index and bound count on a ring: the infinite gas takes k, and no bound, and "
                "so does a cloud"
            )
        return cls(state, *cls.mixture(state, operator, k), checks.random_seed(seed))

    @staticmethod
    def mixture(state: Any, operator: str, k: ArrayLike | None) -> tuple[list[Part], Floats]:
        return [Part(state, operator, k).within_range()], np.ones((1, 1))

    @classmethod
    def from_record(cls, record: Record) -> Self:
        saved = record.parameters
        return cls.checked(gas_from(saved), saved["operator"], k=saved["k"], seed=saved["seed"])

    @property
    def main(self) -> Part:
        return self.parts[-1]

    def total(self, of_each_part: Callable[[Part], float]) -> float:
        """Return the sum over the mixture of a quantity per unit length."""
        return float(self.rules[0] @ list(map(of_each_part, self.parts)))

    def stops(self, given: Stops) -> Stops:
        if given.max_states is not None:
            raise ValueError(
                "the infinite gas keeps no states: give max_evaluations, not max_states"
            )
        default = Stops(target=SETTINGS.default_target, time_limit=DEFAULT_SECONDS)
        return default if given.is_empty else given

    def state_parameters(self) -> Fields:
        return gas_parameters(self.state)

    def parameters(self) -> Fields:
        own = {"operator": self.main.operator.name, "k": np.array(self.main.momenta)}
        return self.state_parameters() | own | {"seed": self.seed}

    def origin(self) -> Fields:
        return {name: self.state_parameters().get(name) for name in ("ensemble", "temperature")}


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
