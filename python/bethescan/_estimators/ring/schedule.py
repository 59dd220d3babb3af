"""How a spectrum divides its evaluations between head and tail, and among its sectors.

The plan looks at the heads alone. Giving more to the sectors whose samples look noisy would
bias the result, and steering by the sum rule would spoil it as a check.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..._support.arrays import Floats
from .settings import SETTINGS


def first_head(particles: int) -> int:
    """Enough for all one-pair states and a first wave beyond them."""
    return 2 * particles + 32


def chain_count(evaluations: int) -> int:
    """More Markov chains serve more cores, but each should last many tours."""
    return min(1 << int(math.log2(max(math.sqrt(evaluations) / 32, 2))), SETTINGS.most_samplers)


def divide(total: int, heads: Sequence[Floats], *, relative: bool) -> tuple[list[int], list[int]]:
    """The evaluations of the next round for each head and each tail, from the heads' weights.

    `relative` aims at equal relative errors; otherwise at a small error of the sum over sectors.
    """
    floor = np.finfo(float).tiny ** 0.25
    # What the latest doubling added stands in for the size of the tail.
    late = np.array([weights[len(weights) // 2 :].sum() + floor for weights in heads])
    need = np.sqrt(late / [weights.sum() + floor for weights in heads] if relative else late)
    budget = total * (
        SETTINGS.equal_share / len(heads) + (1 - SETTINGS.equal_share) * need / need.sum()
    )
    for_heads, for_tails = np.ceil(
        [budget * SETTINGS.head_share, budget * (1 - SETTINGS.head_share)]
    ).astype(int)
    return for_heads.tolist(), for_tails.tolist()
