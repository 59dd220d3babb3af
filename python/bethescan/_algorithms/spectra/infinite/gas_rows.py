"""The sums at each momentum of one gas, with the signs of their errors still kept."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .... import _core
from ...._models.lieb_liniger.infinite.gas import filling_of
from ...._support.arrays import Floats, Values
from .convergence import Convergence, Terms
from .measures import RowLines, static_of
from .setup import InfiniteSetup
from .sums import RingSums

_WARM = 12.0
"""From this LT/n, a ring resolves the bare line."""

_LIGHT_LINE = 0.1
"""The share of a reference's weight that a line in the far wings may have, as counted."""

_UNRESOLVED = 4.0
"""A ring's lines stand apart if their spacing is so many times their width."""


LineReader = Callable[[RowLines, float, float], Floats]
"""A line shape, for a shift of its frequencies and a further smoothing."""


@dataclass(frozen=True)
class LineParts:
    around: Terms
    """The line, followed by the same shifted to either side."""
    unmerged: Floats
    """What would change if the lines of a cold ring were merged."""
    rough: Terms
    """The part that is too sharp for the frequencies."""
    lone: Floats
    """The height of one more light line."""


class GasRows:
    def __init__(self, setup: InfiniteSetup, ladders: Sequence[Convergence]) -> None:
        self._setup, self.ladders = setup, ladders
        self._places = {
            k: (ladder, row)
            for ladder in self.ladders
            for row, k in enumerate(ladder.ladder.momenta)
        }

    def place(self, k: float) -> tuple[Convergence, int] | None:
        """None at k = 0 for a conserved charge, whose one line lies at ω = 0."""
        return self._places.get(abs(k) if self._setup.has_parity else k)

    @property
    def conserved_line(self) -> float:
        """Its strength: the variance of N, or of the current 2P (Doyon and Spohn, 2017)."""
        filling = filling_of(self._setup.gas)
        return 4 * filling.variance(1) if self._setup.operator.current_of else filling.variance(0)

    def of(self, k: float, read: Callable[[RowLines], Values], exact: Values) -> Terms:
        """`exact` is what `read` would give for a line of strength 1 at ω = 0."""
        if (place := self.place(k)) is None:
            value = self.conserved_line * exact if self.conserved_line else np.zeros_like(exact)
            return Terms.exact(value)
        ladder, row = place
        return ladder.terms(lambda sums, lines: read(RowLines(sums, lines, row)))

    def too_short(self, k: float) -> float:
        """The relative error of n(k) on a periodic ring that is too short to resolve its peak."""
        setup, place = self._setup, self.place(k)
        if place is None or not setup.operator.added_particles or setup.is_twisted:
            return 0.0
        ring = place[0].best.longer.sums
        if k:
            return ring.ladder.stretch(ring.rung) ** 2 - 1
        return 2 / (setup.peak_width * ring.length)

    def line(self, k: float, read: LineReader, exact: Floats, width: Floats | float) -> LineParts:
        """At a momentum that has a ladder. `width` is the smoothing of `read` itself."""
        place, setup = self.place(k), self._setup
        assert place is not None
        ring = place[0].best.longer.sums
        doppler = (
            0.0 if setup.operator.added_particles else 2 * abs(k) * ring.ring.fields["twist_width"]
        )
        smoothing, shift = np.hypot(width, doppler), math.hypot(setup.resolution(k), doppler)
        # The rings' difference passes through zero where their error need not: look to each side.
        around = self.of(
            k, lambda lines: np.hstack([read(lines, s, 0) for s in (0, -shift, shift)]), exact
        )
        if setup.rings.temperature * ring.length < _WARM * setup.gas.density:
            # The sharp features of a cold gas converge more slowly than the smoothed line.
            is_sharp = np.broadcast_to(np.asarray(width) < setup.resolution(k) / 2, exact.shape)
            slow = np.tile(np.where(is_sharp, place[0].best.slow_factor, 1), 3)
            around = replace(
                around, bias=slow * around.bias, bias_variance=slow**2 * around.bias_variance
            )
        unmerged = np.zeros(len(exact))
        if np.any(apart := line_spacing(ring, k) > _UNRESOLVED * smoothing):
            # Between its lines a cold ring has nothing, and no other ring need show that.
            merged = self._of_longer(k, lambda lines: read(lines, 0, line_spacing(ring, k) / 2))
            unmerged = apart * (around.value[: len(exact)] - merged.value)
        rough = self._of_longer(k, lambda lines: read(lines.unresolved(), 0, 0))
        # Where no line has been, the value is not exact: the next reference may bring a light one.
        height = 2 * math.pi / (smoothing + shift) / max(ring.references.sum(), 1)
        lone = np.broadcast_to(_LIGHT_LINE * self._strength(k) * height, exact.shape)
        return LineParts(around, unmerged, rough, lone)

    def _of_longer(self, k: float, read: Callable[[RowLines], Values]) -> Terms:
        place = self.place(k)
        assert place is not None
        return place[0].of_longer(lambda sums, lines: read(RowLines(sums, lines, place[1])))

    def _strength(self, k: float) -> float:
        """That of the main lines at this momentum."""
        if self._setup.operator.has_static_part:
            return float(self._of_longer(k, static_of).value[0])
        return self._setup.least_static_part(k)

    def combined(
        self,
        momenta: Sequence[float],
        coefficients: Values,
        read: Callable[[RowLines], Values],
        exact: Values,
    ) -> Terms:
        """Σ_k coefficients[:, k] · `read` at k, flattened. The momenta of a ladder share their
        noise."""
        total = Terms.exact(np.zeros(len(coefficients) * len(exact)))
        uses: dict[Convergence, list[tuple[int, Values]]] = defaultdict(list)
        for k, column in zip(momenta, coefficients.T, strict=True):
            if (place := self.place(k)) is None:
                total += Terms.exact(self.conserved_line * np.outer(column, exact).ravel())
            else:
                uses[place[0]].append((place[1], column))
        for ladder, own in uses.items():
            total += ladder.terms(partial(_weighted_sum, own, read))
        return total


def _weighted_sum(
    columns: list[tuple[int, Values]],
    read: Callable[[RowLines], Values],
    sums: RingSums,
    lines: Floats,
) -> Values:
    each = np.stack([read(RowLines(sums, lines, row)) for row, _ in columns], axis=1)
    total: Values = np.array([column for _, column in columns]).T @ each
    return total.reshape(len(lines), len(columns[0][1]) * each.shape[2])


def line_spacing(ring: RingSums, k: float) -> float:
    """The distance between the main lines of a ring too cold to fill it; otherwise 0."""
    setup = ring.ladder.setup
    if setup.rings.temperature * ring.length > 2 * setup.gas.density:
        return 0.0
    unit = _core.momentum_unit(ring.length) / ring.ladder.stretch(ring.rung)
    return 2 * unit * (abs(k) if setup.operator.has_f_sum else max(abs(k), setup.spread))
