"""How a run's budget and its random numbers are shared among its pieces of work."""

import hashlib
import heapq
from collections.abc import Sequence

import numpy as np

from .._support.arrays import Integers, read_only


def random_key(*names: int) -> int:
    """The seed of one piece of work, from the user's seed and the piece's place in the run."""
    return int.from_bytes(hashlib.sha256(" ".join(map(str, names)).encode()).digest()[:8])


def share_equally(total: int, ceilings: Sequence[int | None]) -> list[int]:
    """Deal `total` out one at a time, passing over those that have reached their ceiling."""
    waiting = len(ceilings)
    full: dict[int, int] = {}
    for ceiling, index in sorted((c, index) for index, c in enumerate(ceilings) if c is not None):
        if ceiling > total // waiting:
            break
        full[index] = ceiling
        total, waiting = total - ceiling, waiting - 1
    level, remainder = divmod(total, max(waiting, 1))
    shares = iter([level + 1] * remainder + [level] * (waiting - remainder))
    return [full[index] if index in full else next(shares) for index in range(len(ceilings))]


def share_in_proportion(total: int, claims: Sequence[int]) -> list[int]:
    """Meet the claims as far as `total` goes, by D'Hondt's rule: no share falls as it grows."""
    claimed = sum(claims)
    if total >= claimed:
        return list(claims)
    shares = [max(total, 0) * claim // claimed for claim in claims]
    turns = [((shares[j] + 1) / claim, j) for j, claim in enumerate(claims) if claim]
    heapq.heapify(turns)
    for _ in range(total - sum(shares)):
        j = turns[0][1]
        shares[j] += 1
        heapq.heapreplace(turns, ((shares[j] + 1) / claims[j], j))
    return shares


def order_of_finding(own: Integers, evaluations: list[int]) -> Integers:
    """From a search's own count of evaluations that of all, as if they had advanced in step."""
    ends = np.sort([0, *evaluations])
    totals = np.cumsum(ends) + ends * np.arange(len(ends))[::-1]
    return read_only(np.rint(np.interp(own, ends, totals)).astype(np.int64))
