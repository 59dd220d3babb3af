"""How a spectrum divides its evaluations between head and tail, and among its sectors.

The plan looks at the heads alone. Giving more to the sectors whose samples look noisy would
bias the result, and steering by the sum rule would spoil it as a check.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .._checks import Floats

ROUND_GROWTH = 0.4
"""A round adds this fraction to the evaluations made."""

_EQUAL_SHARE = 0.25
_HEAD_SHARE = (0.3, 0.6)
_MOST_CHAINS = 1024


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
    cuts = [(len(weights) // 4, len(weights) // 2) for weights in heads]
    first, middle, last = (
        np.array(
            [[part.sum() for part in np.split(w, cut)] for w, cut in zip(heads, cuts, strict=True)]
        ).T
        + np.finfo(float).tiny ** 0.25
    )
    # A tail that shrinks as n^-α leaves an error n^-α/√samples, least at a head share of α/(α + ½).
    decay = np.maximum(np.log2(middle / last), 0)
    head_share = np.clip(decay / (decay + 0.5), *_HEAD_SHARE)
    # What the latest doubling added stands in for the size of the tail.
    need = np.sqrt(last / (first + middle + last) if relative else last)
    budget = total * (_EQUAL_SHARE / len(heads) + (1 - _EQUAL_SHARE) * need / need.sum())
    for_heads, for_tails = np.ceil([budget * head_share, budget * (1 - head_share)]).astype(int)
    return for_heads.tolist(), for_tails.tolist()
