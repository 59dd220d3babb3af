"""A scan of the chain in progress: one search a momentum, each taken down to the same weight.

A search goes in blocks of growing length. Its *level* is the least estimate at which it has taken a
state, rounded down to a power of `level_step`. Every round takes the next block of those searches
whose level is highest, and has been so for the fewest blocks. So the order follows from the states
alone, and a budget only cuts it.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..._runs.stops import UNLIMITED
from ..._runs.tasks import Search, Task
from ..._support.arrays import Floats
from ..searches import SearchJob
from .lines import ChainLines
from .missing import Tally
from .settings import SETTINGS
from .setup import ChainSetup

_Turn = tuple[float, int]
"""The place of a block in the order: the level, counted downwards, and the blocks at that level."""


class _Progress:
    """Where one search stands among its blocks."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.weights: Floats = np.empty(0)
        self.start, self.end = 0, SETTINGS.shortest_block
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
            level, self.last_turn = -math.floor(math.log(least, SETTINGS.level_step)), self.turn
            self.turn = max((level, 0), (self.turn[0], self.turn[1] + 1))
            self.start = self.end
            self.end += max(SETTINGS.shortest_block, int(SETTINGS.block_growth * self.end))

    @property
    def estimate(self) -> float:
        """That at which the last state was taken."""
        return float(self.search.expanded_to(max(len(self.weights) - 1, 0)).sum())

    def has_begun(self, turn: _Turn) -> bool:
        return self.last_turn == turn or len(self.weights) > self.start


class ChainJob(SearchJob[ChainSetup]):
    def begin(self, earlier: ChainLines | None) -> None:
        super().begin(earlier)
        self._all = list(map(_Progress, self.searches))

    @property
    def states(self) -> int:
        return int(self.setup.total([one.search.evaluations for one in self._all]))

    def plan(self) -> Sequence[Task] | str:
        stops = self.stops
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
        for one, count in zip(self._all, self.setup.scanned.values(), strict=True):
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
        lacking, total = tally.lacking(self.setup), self.setup.total
        if lacking <= (1 - target) * (total(tally.found) + lacking):
            return "target"
        return "stalled" if total(tally.late) < SETTINGS.stalled * lacking else ""

    def headline(self) -> str:
        found = self.setup.total([one.weights.sum() for one in self._all])
        return f"saturation {found / self.setup.problem.total_intensity:.5f}"
