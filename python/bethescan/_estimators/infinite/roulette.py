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


def survival(sums: RingSums, error: float) -> Floats:
    """The probability that a scan reaches each stage, from the ring's relative `error` so far."""
    (visits, totals, squares), particles = sums["stages"].T, sums.ladder.particles(sums.rung)
    tried, references = visits[1:] >= SETTINGS.tried, sums.references.sum()
    wanted = np.zeros(STAGES - 1)
    if totals.sum() > 0:
        spread = min(max(error, 1e-9) * math.sqrt(references), SETTINGS.most_spread)
        weights = (
            SETTINGS.near_the_peak * np.sqrt(squares[1:] / visits[0]) * references / totals.sum()
        )
        cost = evaluations_per_reference(sums) + _overhead(sums)
        wanted = weights / spread * np.sqrt(cost / _STAGE_LENGTHS) * tried
        wanted = np.minimum(
            wanted, (particles + sums.evaluations / SETTINGS.fewest_scans) / _STAGE_LENGTHS
        )
    # A stage must be passed to reach a heavier one.
    wanted = np.maximum.accumulate(wanted[::-1])[::-1]
    chances = [1.0]
    for own, is_tried, length in zip(wanted, tried, _STAGE_LENGTHS, strict=True):
        least = (
            SETTINGS.fastest_fall
            if is_tried
            else 1.0
            if length <= particles
            else SETTINGS.untried_fall
        )
        chances.append(min(max(own, least * chances[-1]), chances[-1]))
    longest = max(SETTINGS.always_affordable, SETTINGS.affordable_share * sums.evaluations)
    return np.where(np.append(0, longest < _STAGE_LENGTHS), 0, chances)


def _overhead(sums: RingSums) -> float:
    return SETTINGS.setup_cost + SETTINGS.step_cost * float(sums.ring.fields["steps"])


def evaluations_per_reference(sums: RingSums) -> float:
    """The mean, for the ring's present `survival`."""
    references, visits = sums.references.sum(), sums["stages"][:, 0]
    if not visits[0]:
        return 2 * (
            sums.ladder.particles(sums.rung) / 2 + float(sums["survival"][1:] @ _STAGE_LENGTHS)
        )
    starts = max(sums.evaluations - visits[1:] @ _STAGE_LENGTHS, visits[0]) / visits[0]
    return float((starts + sums["survival"][1:] @ _STAGE_LENGTHS) * visits[0] / references)


def cost_per_reference(sums: RingSums) -> float:
    """In the time of a form factor of 16 particles. No plan may look at the clock."""
    relative_size = sums.ladder.particles(sums.rung) / 16
    return (evaluations_per_reference(sums) + _overhead(sums)) * (
        0.25 + 0.75 * math.pow(relative_size, 1.5)
    )
