"""How a round of work is divided among ladders, rings and blocks, and when a ladder climbs.

A plan looks at sums alone, never at the clock or the budget. Costs are those of `roulette`.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...._support.arrays import Floats
from . import roulette
from .convergence import Convergence
from .ladders import MOST_PARTICLES
from .sums import BLOCKS, RingSums

_ROUND_GROWTH = 0.35
"""A round adds this fraction to the work done. Smaller rounds steer better, and idle the
threads."""

_EARLY_ROUND = 3000.0
"""Up to this much for each ring, a round doubles the work instead: planning would outweigh it."""

_RING_SHARES = (0.15, 0.17, 0.68)
"""Of a ladder's work, from its shortest ring to its longest. Short rings are cheap."""

_EQUAL_SHARE = 0.2
"""This much is divided equally among the ladders, and the rest so as to level their errors."""

_MOST_ERROR_RATIO = 2.0
"""An error counts for at most so many times the median: one heavy state must not draw all work."""

_FIRST_BLOCKS = 4
_SMALLEST_BATCH = (60.0, 600.0)
"""While a ring still has empty blocks, and afterwards. A smaller batch costs more to book than to
do."""

_LARGEST_BATCH = 100_000.0
"""A batch counts only when it is done, so this much is what an interruption can lose."""

_CLIMB = 1.2
"""A ladder climbs when its finite-size error is so many times its statistical one."""


class Planned(NamedTuple):
    """A batch."""

    ladder: int
    ring: int
    block: int
    references: int


def should_climb(convergence: Convergence) -> bool:
    top = convergence.top
    is_settled = np.count_nonzero(top.longer.sums.references) >= BLOCKS // 2
    return bool(is_settled and is_size_limited(convergence) and can_climb(top.longer.sums))


def is_size_limited(convergence: Convergence) -> bool:
    top = convergence.top
    return top.is_significant and top.finite_size > _CLIMB * top.statistical


def can_climb(top: RingSums) -> bool:
    return top.ladder.particles(top.rung + 1) <= MOST_PARTICLES


def next_round(
    ladders: Sequence[Sequence[RingSums]], errors: Sequence[float], weights: Floats
) -> list[Planned]:
    """`errors` are the relative errors of the ladders that more work can lower, and `weights` the
    shares of their gases in a mixture."""
    costs = np.array([[roulette.cost_per_reference(ring) for ring in rings] for rings in ladders])
    spent = costs * [[ring.references.sum() for ring in rings] for rings in ladders]
    capped = np.minimum(errors, min(_MOST_ERROR_RATIO * np.median(errors), 1))
    need = _need(ladders, weights * capped * np.sqrt(spent.sum(axis=1)))
    shares = _EQUAL_SHARE / len(ladders) + (1 - _EQUAL_SHARE) * need / (need.sum() or 1)
    early = np.clip(spent.sum(), _SMALLEST_BATCH[0] * spent.size, _EARLY_ROUND * spent.size)
    added = max(_ROUND_GROWTH * spent.sum(), early)
    lacking = np.maximum(np.outer(shares, _RING_SHARES) * (spent.sum() + added) - spent, 0)
    budgets = lacking * added / (lacking.sum() or 1)
    queue = []
    for ladder, ring in np.ndindex(budgets.shape):
        batches = _batches(
            ladders[ladder][ring], float(budgets[ladder, ring]), float(costs[ladder, ring])
        )
        for place, (block, references) in enumerate(batches):
            queue.append((place / len(batches), -ring, Planned(ladder, ring, block, references)))
    # The rings advance in step, so that a run cut short has treated all alike.
    return [planned for *_, planned in sorted(queue)]


def _need(ladders: Sequence[Sequence[RingSums]], noise: Floats) -> Floats:
    """The work that would bring each momentum's error to 1, from each ladder's for unit work.

    The gases of a mixture share that work in proportion to their noise (Neyman, 1934).
    """
    totals: dict[float, float] = defaultdict(float)
    for rings, own in zip(ladders, noise, strict=True):
        for k in rings[0].ladder.momenta:
            totals[k] += own
    return np.asarray(noise * [max(totals[k] for k in one[0].ladder.momenta) for one in ladders])


def _batches(ring: RingSums, budget: float, cost: float) -> list[tuple[int, int]]:
    """The emptiest blocks, each with its references."""
    used = int(np.count_nonzero(ring.references))
    smallest = max(_SMALLEST_BATCH[used == BLOCKS], cost)
    count = min(math.ceil(budget / smallest), BLOCKS)
    count = max(count, _FIRST_BLOCKS - used)
    references = max(round(min(budget / max(count, 1), _LARGEST_BATCH) / cost), 1)
    return [
        (int(block), references) for block in np.argsort(ring.references, kind="stable")[:count]
    ]
