"""The rings on which each momentum is computed: a ladder of sizes for each."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count, groupby
from types import SimpleNamespace

import numpy as np

from ... import _core
from ..._files.record import Fields
from ..._support.arrays import Floats
from .settings import SETTINGS
from .setup import InfiniteSetup, Part

NODES = 384
"""The frequencies of each momentum. Four fifths lie evenly over its main weight, and the rest
reach 50 times as far."""

_LOWEST_RUNG = -1
"""With fewer particles, a short run might draw only empty rings."""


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

    part: Part
    momenta: tuple[float, ...]

    @property
    def fits_the_ring(self) -> bool:
        """Whether its one size of k must be a multiple of 2π/L."""
        is_free = self.part.operator.added_particles and self.part.is_twisted
        return not is_free and self.momenta[0] != 0

    def length(self, rung: int) -> float:
        if self.fits_the_ring:
            return multiple(rung) * _core.momentum_unit(1.0) / abs(self.momenta[0])
        return multiple(rung) / self.part.gas.density

    def particles(self, rung: int) -> float:
        return self.part.gas.density * self.length(rung)

    def stretch(self, rung: int) -> float:
        """The ring's momentum over the one asked for: above 1 if the ring is too short for it."""
        return 1 / min(multiple(rung), 1) if self.fits_the_ring else 1.0

    def first_top(self) -> int:
        """The longest of the three rings that it starts with."""
        part, (fewest, most) = self.part, SETTINGS.first_particles
        coldness = part.gas.density**2 / max(part.rings.temperature, 1e-300)
        # A cloud's thin wings give only their n(k), for which less than a particle will do.
        is_light = part.settings.allows_light_rings and not self.fits_the_ring
        fewest, lowest = (0.0, _LOWEST_RUNG) if is_light else (fewest, 0)
        wanted = min(max(SETTINGS.warm_particles * math.sqrt(coldness), fewest), most)
        if part.operator.added_particles and part.is_twisted:
            scale = math.hypot(part.peak_width, self._least_relative_momentum() / 2)
            lengths = SETTINGS.coherence_lengths * part.gas.density / scale
            wanted = min(max(wanted, lengths, 12 * coldness), SETTINGS.most_first_particles * 1.5)
        top = next(rung for rung in count(lowest) if self.particles(rung) >= wanted * (1 - 1e-9))
        while top < 2 and not is_light and self.particles(top + 1) <= SETTINGS.cheap_particles:
            top += 1
        while top <= 0 and self.particles(top) > SETTINGS.most_first_particles:
            top -= 1
        return top

    def _least_relative_momentum(self) -> float:
        peak = self.part.operator.added_particles * self.part.drift
        return min(abs(k - peak) for k in self.momenta)

    def window(self, k: float) -> tuple[float, float]:
        """Return the centre and half width of the even frequencies at k."""
        return self.part.window(k, SETTINGS.left_out[bool(self.part.rapidity_tail)])

    def recipe(self, rung: int) -> RingRecipe:
        part, operator = self.part, self.part.operator
        momenta = [k * self.stretch(rung) for k in self.momenta]
        fields = part.rings.ensemble(self.length(rung), twisted=part.is_twisted) | {
            "operator": operator.current_of or operator.name,
            "momenta": momenta,
            "mirrored": part.has_parity,
            # A divergent sum is ranked by one power less, so that its scans still converge.
            "power": operator.sampling_power
            + 2 * bool(operator.current_of)
            - (not operator.has_static_part),
            "offset": part.frequency_scale(max(map(abs, momenta))),
            "mean": getattr(part.gas, operator.name, 0.0),
            "negligible": SETTINGS.negligible * min(map(part.least_static_part, momenta)),
            "leading": SETTINGS.leading_of_a_field
            if operator.added_particles < 0
            else SETTINGS.most_particles**2,
        }
        return RingRecipe(fields, list(map(self.window, momenta)))


def ladders_of(setup: InfiniteSetup) -> list[Ladder]:
    """Those of each gas in turn."""
    return [ladder for part in setup.parts for ladder in _of_one_gas(part)]


def _of_one_gas(part: Part) -> list[Ladder]:
    """With parity only k ≥ 0 is computed. A conserved charge needs no ring at k = 0."""
    operator = part.operator
    momenta = {abs(k) if part.has_parity else k for k in part.momenta}
    if operator.has_f_sum:
        # Without parity, the f-sum rule needs both signs.
        sizes = sorted({abs(k) for k in momenta} - {0})
        return [Ladder(part, (k,) if part.has_parity else (k, -k)) for k in sizes]
    if not (operator.added_particles and part.is_twisted):
        return [Ladder(part, (k,)) for k in sorted(momenta)]

    def band(k: float) -> tuple[bool, int]:
        """Neighbours share their sectors too. Far from the peak, shorter rings will do."""
        octave = math.floor(math.log2(max(abs(k) / part.spread, 1)))
        return k < 0 and octave > 0, octave

    return [Ladder(part, tuple(own)) for _, own in groupby(sorted(momenta), band)]
