"""When a run ends, and how its budget and its random numbers are shared out."""

from __future__ import annotations

import hashlib
import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .._support import checks

UNLIMITED = 2**62


@dataclass(frozen=True)
class Stops:
    """A run ends at the first of these. All are totals, counted from its very beginning."""

    max_evaluations: int | None = None
    max_states: int | None = None
    target: float | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        for name in ("max_evaluations", "max_states"):
            if (count := getattr(self, name)) is not None:
                object.__setattr__(self, name, checks.integer(name, count))
        for name in ("target", "time_limit"):
            if (number := getattr(self, name)) is not None:
                object.__setattr__(self, name, checks.positive(name, number))
        if self.target is not None and self.target >= 1:
            raise ValueError(
                f"target must be below 1, which no finite sum reaches, not {self.target}"
            )

    @property
    def is_empty(self) -> bool:
        return self == Stops()

    def for_extension(self, evaluations: int, states: int, seconds: float) -> Stops:
        """These stops for a run that has come so far; by default, twice its evaluations."""
        spent = {"max_evaluations": evaluations, "max_states": states, "time_limit": seconds}
        for name, used in spent.items():
            if (limit := getattr(self, name)) is not None and limit < used:
                raise ValueError(
                    f"{name} = {limit:,} is a total, and this result has already used "
                    f"{round(used, 2):,}: give a larger one"
                )
        return Stops(max_evaluations=2 * max(evaluations, 1)) if self.is_empty else self


def run_fields(found: Any) -> dict[str, Any]:
    """How far a run came, and why it ended, for its record."""
    return {name: getattr(found, name) for name in ("evaluations", "seconds", "stop_reason")}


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
