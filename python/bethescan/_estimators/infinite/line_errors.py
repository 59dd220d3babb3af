"""The errors that a line shape has besides those of every sum.

The rings' difference passes through zero where their error need not. So a line is also measured
at frequencies shifted to either side, and the squares of the three differences are averaged.
"""

import math
from collections.abc import Sequence

import numpy as np

from ... import _core
from ..._measure.line_shapes import LineShape
from ..._measure.mixtures import mixed
from ..._measure.sums import FINITE_SIZE, ROUNDING, SAMPLING, Sums, Term, combined
from ..._support.arrays import Floats
from .means import LadderMean
from .settings import SETTINGS

Place = tuple[LadderMean, int]
"""A ladder, and the row that it has for a momentum."""

_UNMERGED = Term("lines that a cold ring has not merged", is_finite_size=True)
_TOO_SHARP = Term("features too sharp for the frequencies", is_finite_size=True)
_SHORT_RING = Term("a periodic ring too short for the peak", is_finite_size=True)
_LIGHT_LINE = Term("one more light line")


def line_shape(kernel: LineShape, places: Sequence[Place], rules: Floats) -> Sums:
    """Return the line of a mixture whose gases have these places."""
    count, lengths = len(kernel.centres), rules[0]
    each = [_shifted_lines(kernel, *place) for place in places]
    around = mixed(each, rules)
    found = around.columns(slice(count))
    deviations = [one for one in found.deviations if one.term != FINITE_SIZE]
    for side, share in enumerate((0.5, 0.25, 0.25)):
        own = around.only(FINITE_SIZE).columns(slice(side * count, (side + 1) * count))
        deviations += [
            one._replace(source=(side, one.source))
            for one in own.times(math.sqrt(share)).deviations
        ]
    found = Sums(found.value, tuple(deviations))
    rough = [
        one.of_longer(row, lambda grid: kernel.of_grid(grid.unresolved())) for one, row in places
    ]
    noisy = combined(lengths, rough).only(SAMPLING, ROUNDING)
    found = found.with_excess(_TOO_SHARP, None, noisy, SETTINGS.rough_by_chance)
    for length, (ladder, row), own in zip(lengths, places, each, strict=True):
        value, spacing = own.value[0, :count], line_spacing(ladder, row)
        doppler, shift = _doppler_and_shift(ladder, row)
        smoothing = np.hypot(kernel.half_width, doppler)
        if np.any(apart := spacing > SETTINGS.unresolved * smoothing):
            # Between its lines a cold ring has nothing, and no other ring need show that.
            merged = ladder.of_longer(row, kernel.widened(spacing / 2).of_grid).value
            found = found.with_blocks(_UNMERGED, None, length * apart * (value - merged))
        found = found.with_blocks(_SHORT_RING, None, length * too_short(ladder, row) * value)
        # Where no line has been, the value is not exact: the next reference may bring a light one.
        height = 2 * math.pi / (smoothing + shift) / max(ladder.longer.sums.references.sum(), 1)
        light = SETTINGS.light_line * _strength(ladder, row) * height * kernel.gain
        found = found.with_blocks(_LIGHT_LINE, (ladder, row), length * light)
    return found


def _doppler_and_shift(ladder: LadderMean, row: int) -> tuple[float, float]:
    """Return the width that the twist gives each line, and the distance to look to each side."""
    part, k = ladder.ladder.part, ladder.ladder.momenta[row]
    twist = 0.0 if part.operator.added_particles else ladder.longer.sums.ring.fields["twist_width"]
    return 2 * abs(k) * twist, math.hypot(part.resolution(k), 2 * abs(k) * twist)


def _shifted_lines(kernel: LineShape, ladder: LadderMean, row: int) -> Sums:
    part, shift = ladder.ladder.part, _doppler_and_shift(ladder, row)[1]
    kernels = [kernel.shifted(side * shift) for side in (0, -1, 1)]
    # The sharp features of a cold gas converge more slowly than the smoothed line.
    is_cold = part.rings.temperature * ladder.longer.sums.length < SETTINGS.warm * part.gas.density
    is_sharp = kernel.half_width < part.resolution(ladder.ladder.momenta[row]) / 2
    slow = np.broadcast_to(is_cold * is_sharp * ladder.sizes.slowest_factor, kernel.centres.shape)
    return ladder.measure(
        row, lambda grid: np.hstack([one.of_grid(grid) for one in kernels]), np.tile(slow, 3)
    )


def _strength(ladder: LadderMean, row: int) -> float:
    """Return the strength of the main lines at a momentum."""
    if not (part := ladder.ladder.part).operator.has_static_part:
        return part.least_static_part(ladder.ladder.momenta[row])
    return float(ladder.of_longer(row, lambda grid: grid.static[:, None]).value.item())


def too_short(ladder: LadderMean, row: int) -> float:
    """Return the relative error of n(k) on a periodic ring that is too short for its peak."""
    part, ring = ladder.ladder.part, ladder.longer.sums
    if not part.operator.added_particles or part.is_twisted:
        return 0.0
    if ladder.ladder.momenta[row]:
        return ring.ladder.stretch(ring.rung) ** 2 - 1
    return 2 / (part.peak_width * ring.length)


def line_spacing(ladder: LadderMean, row: int) -> float:
    """Return the distance between the main lines of a ring too cold to fill it, or else 0."""
    part, ring = ladder.ladder.part, ladder.longer.sums
    if part.rings.temperature * ring.length > 2 * part.gas.density:
        return 0.0
    unit = _core.momentum_unit(ring.length) / ring.ladder.stretch(ring.rung)
    return part.line_spacing(ladder.ladder.momenta[row], unit)
