"""How long the scans of a ring should be, and what a reference then costs.

The variance for a given cost is least if a stage is reached with a probability in proportion to
the RMS of its weight, over the square root of its length (Rhee and Glynn, 2015).
"""

import math

import numpy as np

from ... import _core
from ..._support.arrays import Floats
from .settings import SETTINGS
from .sums import STAGES, RingSums

_STAGE_LENGTHS = _core.FIRST_STAGE * 2.0 ** np.arange(STAGES - 1)

_STEP_COST, _SETUP_COST = 0.4, 12.0
"""A step of the walk and a reference's tables were measured to cost this many form factors."""


def survival(sums: RingSums, error: float) -> Floats:
    """The probability that a scan reaches each stage, from the ring's relative `error` so far."""
    (visits, totals, squares, _), particles = sums["stages"].T, sums.ladder.particles(sums.rung)
    tried, references = visits[1:] >= SETTINGS.tried, sums.references.sum()
    wanted = np.zeros(STAGES - 1)
    if totals.sum() > 0:
        # This is the spread between references, in units of the most that is usual.
        spread = min(max(error, 1e-9) * math.sqrt(references) / 0.4, 1)
        weights = np.sqrt(squares[1:] / visits[0]) * visits[0] / totals.sum()
        cost = (evaluations_per_reference(sums) + _overhead(sums)) * references / visits[0]
        wanted = SETTINGS.near_the_peak * weights / spread * np.sqrt(cost / _STAGE_LENGTHS) * tried
        # The references of a cold gas are much alike, so its scans would otherwise grow for ever.
        most = particles + sums.evaluations / SETTINGS.many_references * references / visits[0]
        wanted = np.minimum(wanted, most / _STAGE_LENGTHS)
    # A stage must be passed to reach a heavier one.
    wanted = np.maximum.accumulate(wanted[::-1])[::-1]
    # A reference with few sectors must scan each far enough to show how the stages fall.
    sure_length = max(particles, _core.FIRST_STAGE) * 2 / sums.ladder.sectors(sums.rung)
    chances = [1.0]
    for own, is_tried, length in zip(wanted, tried, _STAGE_LENGTHS, strict=True):
        # An untried stage falls a little faster than its cost grows.
        is_short = length <= sure_length
        least = SETTINGS.fastest_fall if is_tried else 1.0 if is_short else 2**-1.4
        chances.append(min(max(own, least * chances[-1]), chances[-1]))
    longest = max(1024, SETTINGS.affordable_share * sums.evaluations)
    return np.where(np.append(0, longest < _STAGE_LENGTHS), 0, chances)


def _overhead(sums: RingSums) -> float:
    return _SETUP_COST + _STEP_COST * float(sums.ring.fields["steps"])


def evaluations_per_reference(sums: RingSums) -> float:
    """The mean, for the ring's present `survival`."""
    references, visits = sums.references.sum(), sums["stages"][:, 0]
    if not visits[0]:
        return sums.ladder.sectors(sums.rung) * (
            sums.ladder.particles(sums.rung) / 2 + float(sums["survival"][1:] @ _STAGE_LENGTHS)
        )
    scans = visits[0] / references if not sums.is_frozen else sums.ladder.sectors(sums.rung)
    starts = max(sums.evaluations - visits[1:] @ _STAGE_LENGTHS, visits[0]) / visits[0]
    return float((starts + sums["survival"][1:] @ _STAGE_LENGTHS) * scans)


def cost_per_reference(sums: RingSums) -> float:
    """In the time of a form factor of 16 particles. No plan may look at the clock."""
    relative_size = sums.ladder.particles(sums.rung) / 16
    return (evaluations_per_reference(sums) + _overhead(sums)) * (
        0.25 + 0.75 * math.pow(relative_size, 1.5)
    )
