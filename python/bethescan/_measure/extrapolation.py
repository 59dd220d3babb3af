"""From rings of different lengths to the infinite system, and to its finite-size error.

The longest ring gives the value. If corrections fall as 1/L^p, it is still off by its difference
from a shorter ring, over (L/L_shorter)^p − 1. Each shorter ring gives one such estimate.
"""

import math
from collections.abc import Hashable, Sequence

from .._support.arrays import Floats
from .sums import FINITE_SIZE, SAMPLING, UNFINISHED, Sums, combined

Power = float | Floats
"""It may have one entry for each column."""


def extrapolated(
    rings: Sequence[Sums],
    lengths: Sequence[float],
    power: Power,
    source: Hashable,
    chance: float = 1,
) -> Sums:
    """Return the last ring's row with its finite-size error: the RMS of the estimates, less
    `chance` times their noise.

    The error keeps its sign, since those of different momenta and of different gases may add up.
    """
    found = longest = rings[-1]
    for place, (ring, length) in enumerate(zip(rings[-2::-1], lengths[-2::-1], strict=True)):
        factor = 1 / ((lengths[-1] / length) ** power - 1) / math.sqrt(len(rings) - 1)
        pair = [one.only(SAMPLING, UNFINISHED) for one in (longest, ring)]
        bias = combined([1, -1], pair).times(factor)
        found = found.with_blocks(FINITE_SIZE, place, bias.value)
        found = found.without_noise(FINITE_SIZE, (source, place), bias.times(chance))
    return found
