"""How long the scans of a ring should be, and what a reference then costs.

The variance for a given cost is least if a stage is reached with a probability in proportion to
the RMS of its weight, over the square root of its length (Rhee and Glynn, 2015).
"""

from __future__ import annotations

import math

import numpy as np

from .... import _core
from ...._support.arrays import Floats
from .sums import STAGES, RingSums

_STAGE_LENGTHS = _core.FIRST_STAGE * 2.0 ** np.arange(STAGES - 1)

_NEAR_THE_PEAK = 0.6
"""About the share of a late stage's weight that adds noise where the line's error is largest. A
larger number makes scans longer, and references fewer."""

_MOST_SPREAD = 0.4
"""The relative spread of the result from one reference to the next, unless it is known to be
less."""

_FEWEST_SCANS = 500
"""A ring's work so far must suffice for so many scans of the mean length. In a ground state, whose
references are all alike, the scans would otherwise grow without end."""

_FASTEST_FALL = 2**-1.7
"""From one stage to the next. A faster fall would give rare, heavy states an infinite variance."""

_UNTRIED_FALL = 2**-1.4
_TRIED = 16
"""Stages that fewer scans have reached fall by this, a little faster than their cost grows."""

_AFFORDABLE_SHARE = 1 / 16
_ALWAYS_AFFORDABLE = 1024
"""No stage is begun that is longer than both this share of a ring's work so far, and this many
states. It would hold up the run, and is too rare to count other than in the error."""

_STEP_COST = 0.5
_SETUP_COST = 6.0
"""Of a step of the walk and of a reference's tables, in form factors."""


def survival(sums: RingSums, error: float) -> Floats:
    """The probability that a scan reaches each stage, from the ring's relative `error` so far."""
    (visits, totals, squares), particles = sums["stages"].T, sums.ladder.particles(sums.rung)
    tried, references = visits[1:] >= _TRIED, sums.references.sum()
    wanted = np.zeros(STAGES - 1)
    if totals.sum() > 0:
        spread = min(max(error, 1e-9) * math.sqrt(references), _MOST_SPREAD)
        weights = _NEAR_THE_PEAK * np.sqrt(squares[1:] / visits[0]) * references / totals.sum()
        cost = evaluations_per_reference(sums) + _overhead(sums)
        wanted = weights / spread * np.sqrt(cost / _STAGE_LENGTHS) * tried
        wanted = np.minimum(wanted, (particles + sums.evaluations / _FEWEST_SCANS) / _STAGE_LENGTHS)
    # A stage must be passed to reach a heavier one.
    wanted = np.maximum.accumulate(wanted[::-1])[::-1]
    chances = [1.0]
    for own, is_tried, length in zip(wanted, tried, _STAGE_LENGTHS, strict=True):
        least = _FASTEST_FALL if is_tried else 1.0 if length <= particles else _UNTRIED_FALL
        chances.append(min(max(own, least * chances[-1]), chances[-1]))
    longest = max(_ALWAYS_AFFORDABLE, _AFFORDABLE_SHARE * sums.evaluations)
    return np.where(np.append(0, longest < _STAGE_LENGTHS), 0, chances)


def _overhead(sums: RingSums) -> float:
    return _SETUP_COST + _STEP_COST * float(sums.ring.fields["steps"])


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
