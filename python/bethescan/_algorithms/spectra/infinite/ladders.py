"""The rings on which each momentum is computed: a ladder of sizes for each."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count, groupby
from types import SimpleNamespace

import numpy as np

from .... import _core
from ...._files.record import Fields
from ...._models.lieb_liniger.infinite.gas import description_of, filling_of
from ...._support.arrays import Floats
from .setup import InfiniteSetup

NODES = 384
"""The frequencies of each momentum. Four fifths lie evenly over its main weight, and the rest
reach 50 times as far."""

MOST_PARTICLES = 1024
"""No ladder climbs beyond this, where one reference takes many seconds."""

_WARM_PARTICLES = 12.0
_FIRST_PARTICLES = (4.0, 64.0)
"""The longest ring starts with so many particles at T = density², more as 1/√T, and within these
bounds. Starting low costs little, since its rings serve the next step up."""

_LOWEST_RUNG = -1
"""With fewer particles, a short run might draw only empty rings."""

_CHEAP_PARTICLES = 20.0
"""Up to this size, the ladder starts high enough for all its rings to have the momentum k."""

_COHERENCE_LENGTHS = 5.0
"""At the peak of n(k), the longest ring starts at so many times the length over which g1 decays."""

_MOST_FIRST_PARTICLES = 128.0
"""If k needs a longer ring than this, the ladder starts from larger momenta, and climbs to k."""

_NEGLIGIBLE = 1e-8
"""An error in one line of this share of all lines is not worth evaluating with more digits."""

_LEADING_OF_A_FIELD = 8
"""Its first starting states take out the particle of the right momentum. The rest are light."""

_LEFT_OUT = (3e-4, 3e-3)
"""The share of the particles on either side whose lines may miss the even frequencies: as a rule,
and where the rapidities have a slow tail."""


@dataclass(frozen=True)
class RingRecipe:
    """The fields of the core's `Ring`, in few bytes."""

    fields: Fields
    windows: list[tuple[float, float]]
    """The centre and half width of each row's even frequencies."""

    def core(self) -> _core.Ring:
        return self._core

    @cached_property
    def _core(self) -> _core.Ring:
        nodes = [frequencies(*window).tolist() for window in self.windows]
        return _core.Ring(SimpleNamespace(**self.fields, frequencies=nodes))

    def __reduce__(self) -> tuple[type[RingRecipe], tuple[Fields, list[tuple[float, float]]]]:
        return RingRecipe, (self.fields, self.windows)


def frequencies(centre: float, half_width: float) -> Floats:
    """Part of the file format. Their spacing changes smoothly, so the trapezoidal rule holds."""
    x = np.linspace(-1.25, 1.25, NODES)
    nodes: Floats = centre + half_width * (x + 0.03 * np.sinh(30 * x) / math.sinh(30))
    return nodes


def multiple(rung: int) -> float:
    """…, ¼, ½, 1, 2, 3, 4, 6, 8, 12, 16, …: a ring's length over its ladder's unit."""
    if rung < 2:
        return 2.0**rung
    return 2.0 ** (rung // 2) * (2 if rung % 2 else 1.5)


@dataclass(frozen=True)
class Ladder:
    """Momenta that share their rings."""

    setup: InfiniteSetup
    momenta: tuple[float, ...]

    @property
    def fits_the_ring(self) -> bool:
        """Whether its one size of k must be a multiple of 2π/L."""
        is_free = self.setup.operator.added_particles and self.setup.is_twisted
        return not is_free and self.momenta[0] != 0

    def length(self, rung: int) -> float:
        if self.fits_the_ring:
            return multiple(rung) * _core.momentum_unit(1.0) / abs(self.momenta[0])
        return multiple(rung) / self.setup.gas.density

    def particles(self, rung: int) -> float:
        return self.setup.gas.density * self.length(rung)

    def stretch(self, rung: int) -> float:
        """The ring's momentum over the one asked for: above 1 if the ring is too short for it."""
        return 1 / min(multiple(rung), 1) if self.fits_the_ring else 1.0

    def first_top(self) -> int:
        """The longest of the three rings that it starts with."""
        setup, (fewest, most) = self.setup, _FIRST_PARTICLES
        coldness = setup.gas.density**2 / max(setup.rings.temperature, 1e-300)
        # A cloud's thin wings give only their n(k), for which less than a particle will do.
        is_light = setup.in_mixture and not self.fits_the_ring
        fewest, lowest = (0.0, _LOWEST_RUNG) if is_light else (fewest, 0)
        wanted = min(max(_WARM_PARTICLES * math.sqrt(coldness), fewest), most)
        if setup.operator.added_particles and setup.is_twisted:
            scale = math.hypot(setup.peak_width, self._least_relative_momentum() / 2)
            lengths = _COHERENCE_LENGTHS * setup.gas.density / scale
            wanted = min(max(wanted, lengths, 12 * coldness), _MOST_FIRST_PARTICLES * 1.5)
        top = next(rung for rung in count(lowest) if self.particles(rung) >= wanted * (1 - 1e-9))
        while top < 2 and not is_light and self.particles(top + 1) <= _CHEAP_PARTICLES:
            top += 1
        while top <= 0 and self.particles(top) > _MOST_FIRST_PARTICLES:
            top -= 1
        return top

    def _least_relative_momentum(self) -> float:
        setup = self.setup
        peak = setup.operator.added_particles * filling_of(setup.gas).mean_rapidity
        return min(abs(k - peak) for k in self.momenta)

    def window(self, k: float) -> tuple[float, float]:
        """The centre and half width of the frequencies that hold the main weight at k."""
        left_out = _LEFT_OUT[bool(description_of(self.setup.gas).rapidity_tail)]
        setup, (slowest, fastest) = self.setup, self.setup.rings.fastest(left_out)
        drift, reach = (fastest + slowest) / 2, (fastest - slowest) / 2
        centre, half_width = k * k + 2 * k * drift, 2.6 * abs(k) * reach
        if setup.operator.has_f_sum:
            # Detailed balance mirrors the line, unless the gas is too cold to give up its energy.
            mirrored = k * k < 10 * setup.rings.temperature
            return centre - mirrored * k * k, half_width + mirrored * k * k
        if setup.operator.added_particles < 0:
            # What is left of a pair of fast particles has the momentum k, or the hole has.
            lost = -setup.operator.added_particles
            half_width = 1.2 * (abs(k - lost * drift) + reach) ** 2 + lost * reach**2
            return 2 * k * drift - lost * drift**2, half_width
        return centre, half_width + k * k + 3 * reach**2

    def recipe(self, rung: int) -> RingRecipe:
        setup, operator = self.setup, self.setup.operator
        momenta = [k * self.stretch(rung) for k in self.momenta]
        fields = setup.rings.ensemble(self.length(rung), twisted=setup.is_twisted) | {
            "operator": operator.current_of or operator.name,
            "momenta": momenta,
            "mirrored": setup.has_parity,
            # A divergent sum is ranked by one power less, so that its scans still converge.
            "power": operator.sampling_power
            + 2 * bool(operator.current_of)
            - (not operator.has_static_part),
            "offset": setup.frequency_scale(max(map(abs, momenta))),
            "mean": getattr(setup.gas, operator.name, 0.0),
            "negligible": _NEGLIGIBLE * min(map(setup.least_static_part, momenta)),
            "leading": _LEADING_OF_A_FIELD if operator.added_particles < 0 else MOST_PARTICLES**2,
        }
        return RingRecipe(fields, list(map(self.window, momenta)))


def ladders_of(setup: InfiniteSetup) -> list[Ladder]:
    """Those of each gas in turn."""
    return [ladder for part in setup.parts for ladder in _of_one_gas(part)]


def _of_one_gas(setup: InfiniteSetup) -> list[Ladder]:
    """With parity only k ≥ 0 is computed. A conserved charge needs no ring at k = 0."""
    operator = setup.operator
    momenta = {abs(k) if setup.has_parity else k for k in setup.momenta}
    if operator.has_f_sum:
        # Without parity, the f-sum rule needs both signs.
        sizes = sorted({abs(k) for k in momenta} - {0})
        return [Ladder(setup, (k,) if setup.has_parity else (k, -k)) for k in sizes]
    if not (operator.added_particles and setup.is_twisted):
        return [Ladder(setup, (k,)) for k in sorted(momenta)]

    def band(k: float) -> tuple[bool, int]:
        """Neighbours share their sectors too. Far from the peak, shorter rings will do."""
        octave = math.floor(math.log2(max(abs(k) / setup.spread, 1)))
        return k < 0 and octave > 0, octave

    return [Ladder(setup, tuple(own)) for _, own in groupby(sorted(momenta), band)]
