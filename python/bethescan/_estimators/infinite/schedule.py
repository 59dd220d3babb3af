"""How a round of work is divided among ladders, rings and blocks, and when a ladder climbs.

A plan looks at sums alone, never at the clock or the budget. Costs are those of `roulette`.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._support.arrays import Floats
from . import roulette
from .means import LadderMean
from .settings import SETTINGS
from .sums import BLOCKS, RingSums


class Planned(NamedTuple):
    """A batch."""

    ladder: int
    ring: int
    block: int
    references: int


def should_climb(ladder: LadderMean) -> bool:
    top = ladder.means[-1]
    return top.blocks >= BLOCKS // 2 and is_size_limited(ladder) and can_climb(top.sums)


def is_size_limited(ladder: LadderMean) -> bool:
    top = ladder.sizes.top
    return top.is_significant and top.finite_size > SETTINGS.climb * top.statistical


def can_climb(top: RingSums) -> bool:
    return top.ladder.particles(top.rung + 1) <= SETTINGS.most_particles


def next_round(
    ladders: Sequence[Sequence[RingSums]], errors: Sequence[float], weights: Floats
) -> list[Planned]:
    """`errors` are the relative errors of the ladders that more work can lower, and `weights` the
    shares of their gases in a mixture."""
    costs = np.array([[roulette.cost_per_reference(ring) for ring in rings] for rings in ladders])
    spent = costs * [[ring.references.sum() for ring in rings] for rings in ladders]
    capped = np.minimum(errors, min(SETTINGS.most_error_ratio * np.median(errors), 1))
    need = _need(ladders, weights * capped * np.sqrt(spent.sum(axis=1)))
    shares = SETTINGS.equal_share / len(ladders) + (1 - SETTINGS.equal_share) * need / (
        need.sum() or 1
    )
    early = np.clip(
        spent.sum(), SETTINGS.smallest_batch[0] * spent.size, SETTINGS.early_round * spent.size
    )
    added = max(SETTINGS.round_growth * spent.sum(), early)
    lacking = np.maximum(np.outer(shares, SETTINGS.ring_shares) * (spent.sum() + added) - spent, 0)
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
    smallest = max(SETTINGS.smallest_batch[used == BLOCKS], cost)
    count = min(math.ceil(budget / smallest), BLOCKS)
    count = max(count, SETTINGS.fewest_blocks - used)
    references = max(round(min(budget / max(count, 1), SETTINGS.largest_batch) / cost), 1)
    return [
        (int(block), references) for block in np.argsort(ring.references, kind="stable")[:count]
    ]
