"""How a spectrum divides its evaluations between head and tail, and among its sectors.

The plan looks at the heads alone. Giving more to the sectors whose samples look noisy would
bias the result, and steering by the sum rule would spoil it as a check.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...._support.arrays import Floats

ROUND_GROWTH = 0.4
"""A round adds this fraction to the evaluations made."""

_EQUAL_SHARE = 0.25
"""Of each round, this much is divided equally among the sectors, and the rest by need."""

_HEAD_SHARE = 0.28
"""A tail that shrinks as n^-α has its least error at a share of α/(α + ½). This suits the hard
cases, α ≈ 0.2. Easy ones would gain from more, but be left too few samples to know their error."""

_MOST_CHAINS = 1024
"""Of one sector: more than the cores that one head can feed."""


def first_head(particles: int) -> int:
    """Enough for all one-pair states and a first wave beyond them."""
    return 2 * particles + 32


def chain_count(evaluations: int) -> int:
    """More chains serve more cores, but each should last many tours: about √n/32 of them."""
    return min(1 << int(math.log2(max(math.sqrt(evaluations) / 32, 2))), _MOST_CHAINS)


def divide(total: int, heads: Sequence[Floats], *, relative: bool) -> tuple[list[int], list[int]]:
    """The evaluations of the next round for each head and each tail, from the heads' weights.

    `relative` aims at equal relative errors; otherwise at a small error of the sum over sectors.
    """
    floor = np.finfo(float).tiny ** 0.25
    # What the latest doubling added stands in for the size of the tail.
    late = np.array([weights[len(weights) // 2 :].sum() + floor for weights in heads])
    need = np.sqrt(late / [weights.sum() + floor for weights in heads] if relative else late)
    budget = total * (_EQUAL_SHARE / len(heads) + (1 - _EQUAL_SHARE) * need / need.sum())
    for_heads, for_tails = np.ceil([budget * _HEAD_SHARE, budget * (1 - _HEAD_SHARE)]).astype(int)
    return for_heads.tolist(), for_tails.tolist()
