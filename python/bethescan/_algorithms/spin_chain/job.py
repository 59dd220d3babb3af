"""A scan of the chain in progress: one search a momentum, each taken down to the same weight.

A search goes in blocks of growing length. Its *level* is the least estimate at which it has taken a
state, rounded down to a power of `_LEVEL_STEP`. Every round takes the next block of those searches
whose level is highest, and has been so for the fewest blocks. So the order follows from the states
alone, and a budget only cuts it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..._runs.stops import UNLIMITED, Stops
from ..._runs.tasks import Search, Task
from ..._support.arrays import Arrays, Floats
from .findings import ChainFindings
from .missing import Tally
from .setup import ChainSetup

_BLOCK_GROWTH = 0.12
_SHORTEST_BLOCK = 24
_LEVEL_STEP = 1.5
"""Finer blocks and levels overshoot a target less, and make more rounds."""

_STALLED = 0.01
"""A target is given up when the later half of the scan found only this share of what is missing,
and as many states again are not expected to hold more."""

_Turn = tuple[float, int]
"""The place of a block in the order: the level, counted downwards, and the blocks at that level."""


class _Progress:
    """Where one search stands among its blocks."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.weights: Floats = np.empty(0)
        self.start, self.end = 0, _SHORTEST_BLOCK
        self.turn: _Turn = (-math.inf, 0)
        self.last_turn: _Turn | None = None

    def update(self) -> None:
        search, known = self.search, len(self.weights)
        if search.evaluations == known:
            return
        self.weights = np.append(self.weights, search.rows(known)["weight"])
        first, estimates = self.start, search.expanded_to(self.start)
        while self.end <= len(self.weights) and not search.exhausted:
            least = min(estimates[self.start - first : self.end - first].min(), 1.0)
            level, self.last_turn = -math.floor(math.log(least, _LEVEL_STEP)), self.turn
            self.turn = max((level, 0), (self.turn[0], self.turn[1] + 1))
            self.start = self.end
            self.end += max(_SHORTEST_BLOCK, int(_BLOCK_GROWTH * self.end))

    @property
    def estimate(self) -> float:
        """That at which the last state was taken."""
        return float(self.search.expanded_to(max(len(self.weights) - 1, 0)).sum())

    def has_begun(self, turn: _Turn) -> bool:
        return self.last_turn == turn or len(self.weights) > self.start


class ChainJob:
    def __init__(self, setup: ChainSetup, parked: Sequence[Arrays] | None) -> None:
        recipes = setup.recipes()
        searches = map(Search, recipes, parked) if parked else map(Search, recipes)
        self._setup, self._all = setup, [_Progress(search) for search in searches]

    @property
    def evaluations(self) -> int:
        return sum(one.search.evaluations for one in self._all)

    @property
    def states(self) -> int:
        return int(self._setup.total([one.search.evaluations for one in self._all]))

    @property
    def bytes(self) -> int:
        return sum(one.search.bytes for one in self._all)

    def plan(self, stops: Stops, remote: bool) -> Sequence[Task] | str:
        for one in self._all:
            one.update()
        going = [one for one in self._all if not one.search.exhausted]
        if not going:
            return "exhausted"
        turn = min(one.turn for one in going)
        is_between_rounds = self.evaluations and not any(one.has_begun(turn) for one in going)
        if stops.target and is_between_rounds and (end := self._verdict(stops.target)):
            return end
        evaluations = (stops.max_evaluations or UNLIMITED) - self.evaluations
        states, tasks = (stops.max_states or UNLIMITED) - self.states, []
        for one, count in zip(self._all, self._setup.scanned.values(), strict=True):
            if one.turn == turn and not one.search.exhausted:
                wanted = one.end - one.search.evaluations
                if (granted := min(wanted, evaluations, states // count)) > 0:
                    tasks.append(Task(one.search, one.search.evaluations + granted))
                if granted < wanted:
                    break
                evaluations, states = evaluations - granted, states - granted * count
        return tasks or ("max_evaluations" if evaluations <= 0 else "max_states")

    def _verdict(self, target: float) -> str:
        tally = Tally.of([one.weights for one in self._all], [one.estimate for one in self._all])
        lacking, total = tally.lacking(self._setup), self._setup.total
        if lacking <= (1 - target) * (total(tally.found) + lacking):
            return "target"
        return "stalled" if total(tally.late) < _STALLED * lacking else ""

    def headline(self) -> str:
        found = self._setup.total([one.weights.sum() for one in self._all])
        return f"saturation {found / self._setup.problem.total_intensity:.5f}"

    def findings(self, stop_reason: str, seconds: float, *, final: bool) -> ChainFindings:
        parked = [one.search.park() if final else one.search.arrays() for one in self._all]
        return ChainFindings(self._setup, parked, stop_reason, seconds)
