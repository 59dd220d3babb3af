"""A spectrum of the infinite gas in progress.

It is a fixed sequence of batches, planned a round at a time. A batch enters the sums only after
all those before it, so a budget only says where the sequence is cut.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...._runs.batches import ReferenceBatch
from ...._runs.shares import random_key
from ...._runs.stops import UNLIMITED, Stops
from . import roulette, schedule
from .convergence import Convergence
from .findings import InfiniteFindings
from .rows import MixtureRows
from .setup import InfiniteSetup
from .sums import BLOCKS, RingSums
from .work import WorkDone

_AHEAD = 8
"""So many batches beyond what the budget is expected to hold are started, to keep threads busy."""

_LOCAL_BATCHES = 256
"""More than the threads can finish in one time slice."""


class InfiniteJob:
    def __init__(
        self, setup: InfiniteSetup, earlier: WorkDone | None, kind: type[InfiniteFindings]
    ) -> None:
        self._setup, self._kind = setup, kind
        self._work = (
            WorkDone.none(setup)
            if earlier is None
            else WorkDone.from_groups(setup, earlier.groups())
        )
        self._started: list[ReferenceBatch] = []
        self._budget, self._worst_error = UNLIMITED, math.inf

    @property
    def evaluations(self) -> int:
        return self._work.evaluations

    @property
    def states(self) -> int:
        """No state is kept."""
        return 0

    @property
    def bytes(self) -> int:
        return sum(ring.bytes for rings in self._work.ladders for ring in rings)

    def plan(self, stops: Stops, remote: bool) -> Sequence[ReferenceBatch] | str:
        work, self._budget = self._work, stops.max_evaluations or UNLIMITED
        if not work.ladders:
            return "exhausted"
        if not self._take_in():
            return "max_evaluations"
        if not work.waiting and (reason := self._begin_round(stops.target)):
            return reason
        most = len(work.waiting) if remote else _LOCAL_BATCHES
        left, ahead = float(self._budget - work.evaluations), _AHEAD
        unfinished: list[ReferenceBatch] = []
        for place in range(len(work.waiting)):
            if place == len(self._started):
                self._started.append(self._batch(place))
            batch = self._started[place]
            unfinished += [batch] if batch.outcome is None else []
            left -= batch.expected_evaluations
            ahead -= left < 0
            if ahead < 0 or len(unfinished) == most:
                break
        return unfinished

    def _batch(self, place: int) -> ReferenceBatch:
        planned = self._work.waiting[place]
        ring = self._work.ladders[planned.ladder][planned.ring]
        key = random_key(
            self._setup.seed, self._work.round, planned.ladder, ring.rung, planned.block
        )
        expected = planned.references * roulette.evaluations_per_reference(ring)
        return ReferenceBatch(ring.recipe(planned.block, planned.references, key), expected)

    def _take_in(self) -> bool:
        """Add the batches whose turn it is. Says whether the budget has room for the next."""
        work = self._work
        while self._started and (outcome := self._started[0].outcome) is not None:
            if (total := work.evaluations + int(outcome["evaluations"][0])) > self._budget:
                return False
            planned, work.evaluations = work.waiting.pop(0), total
            work.ladders[planned.ladder][planned.ring].add(planned.block, outcome)
            del self._started[0]
        return work.evaluations < self._budget

    def _begin_round(self, target: float | None) -> str | None:
        """The reason to stop instead, if there is one."""
        work = self._work
        rows = MixtureRows(self._setup, work)
        found, self._worst_error = rows.ladders, rows.worst_error
        if target is not None:
            if self._worst_error <= 1 - target and all(map(_has_all_blocks, found)):
                return "target"
            short = [
                one for one in found if one.best.total > 1 - target or not _has_all_blocks(one)
            ]
            tops = [one.top.longer.sums for one in short]
            if all(map(schedule.is_size_limited, short)) and not any(map(schedule.can_climb, tops)):
                return "exhausted"
        errors = []
        for rings, one in zip(work.ladders, found, strict=True):
            errors.append(one.top.total if schedule.can_climb(rings[-1]) else one.top.statistical)
            for place, ring in enumerate(rings):
                ring.place_new_walks()
                ring["survival"][:] = roulette.survival(ring, one.statistical_error(place))
            if schedule.should_climb(one):
                rings[:] = [*rings[1:], RingSums(one.ladder, rings[-1].rung + 1)]
                rings[-1]["survival"][:] = roulette.survival(rings[-1], math.inf)
        work.round, work.waiting = (
            work.round + 1,
            schedule.next_round(work.ladders, errors, rows.shares),
        )
        return None

    def headline(self) -> str:
        return f"largest error {self._worst_error:.2%}" if self._worst_error < 1 else "no error yet"

    def findings(self, stop_reason: str, seconds: float, *, final: bool) -> InfiniteFindings:
        """Findings that are not final share the job's sums, and serve only to be saved at once."""
        if final:
            self._take_in()
        return self._kind(self._setup, self._work, stop_reason, seconds)


def _has_all_blocks(convergence: Convergence) -> bool:
    """An error from a few blocks may be small by chance."""
    return int(np.count_nonzero(convergence.best.longer.sums.references)) == BLOCKS
