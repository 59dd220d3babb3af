"""A spectrum of the infinite gas in progress.

It is a fixed sequence of batches, planned a round at a time. A batch enters the sums only after
all those before it, so a budget only says where the sequence is cut.
"""

import math
from collections.abc import Sequence

from ..._runs.batches import ReferenceBatch
from ..._runs.calculation import Job
from ..._runs.shares import random_key
from ..._runs.stops import UNLIMITED
from . import roulette, schedule
from .findings import InfiniteFindings
from .rows import MixtureRows
from .settings import SETTINGS
from .setup import InfiniteSetup
from .sums import BLOCKS, RingSums
from .work import WorkDone


class InfiniteJob(Job[InfiniteSetup, WorkDone]):
    def begin(self, earlier: InfiniteFindings | None) -> None:
        if earlier is None:
            self._work = WorkDone.none(self.setup)
        else:
            # A cloud goes on with the gases in its file, which another processor may round apart.
            self.setup = earlier.setup
            self._work = WorkDone.from_groups(self.setup, earlier.work.groups())
        self._started: list[ReferenceBatch] = []
        self._budget, self._worst_error = self.stops.max_evaluations or UNLIMITED, math.inf

    @property
    def evaluations(self) -> int:
        return self._work.evaluations

    @property
    def bytes(self) -> int:
        return sum(ring.bytes for rings in self._work.ladders for ring in rings)

    def plan(self) -> Sequence[ReferenceBatch] | str:
        work = self._work
        if not work.ladders:
            return "exhausted"
        if not self._take_in():
            return "max_evaluations"
        if not work.waiting and (reason := self._begin_round(self.stops.target)):
            return reason
        most = len(work.waiting) if self.runner.executor else SETTINGS.local_batches
        left, ahead = float(self._budget - work.evaluations), SETTINGS.batches_ahead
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
            self.setup.seed, self._work.round, planned.ladder, ring.rung, planned.block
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
        rows = MixtureRows(self.setup, work)
        found, self._worst_error = rows.ladders, rows.worst_error
        if target is not None:
            # An error from a few blocks may be small by chance.
            young = [one for one in found if one.longer.blocks < BLOCKS]
            if self._worst_error <= 1 - target and not young:
                return "target"
            short = [*young, *(one for one in found if one.sizes.best.total > 1 - target)]
            tops = [one.means[-1].sums for one in short]
            if all(map(schedule.is_size_limited, short)) and not any(map(schedule.can_climb, tops)):
                return "exhausted"
        errors = []
        for rings, one in zip(work.ladders, found, strict=True):
            top, climbs = one.sizes.top, schedule.should_climb(one)
            errors.append(top.total if schedule.can_climb(rings[-1]) else top.statistical)
            for place, ring in enumerate(rings):
                ring.place_new_walks()
                ring["survival"][:] = roulette.survival(ring, one.sizes.sizes[place].statistical)
            if climbs:
                rings[:] = [*rings[1:], RingSums(one.ladder, rings[-1].rung + 1)]
                rings[-1]["survival"][:] = roulette.survival(rings[-1], math.inf)
        work.round, work.waiting = (
            work.round + 1,
            schedule.next_round(work.ladders, errors, rows.shares),
        )
        return None

    def headline(self) -> str:
        return f"largest error {self._worst_error:.2%}" if self._worst_error < 1 else "no error yet"

    def work(self, *, final: bool) -> WorkDone:
        """Work that is not final shares the job's sums, and serves only to be saved at once."""
        if final:
            self._take_in()
        return self._work
