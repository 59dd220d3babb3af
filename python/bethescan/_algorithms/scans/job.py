"""A scan in progress: one search a momentum, with equal shares of the budget."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._models.lieb_liniger.gas import is_ground_state
from ..._runs.shares import share_equally
from ..._runs.stops import UNLIMITED, Stops
from ..._runs.tasks import Search, Task
from ..._support.arrays import Arrays, Floats
from .findings import ScanFindings
from .setup import ScanSetup

_RUNG_GROWTH = 1.25
"""Momenta climb a fixed ladder of totals together, so a run cut short has treated all alike."""

_TARGET_RUNG_GROWTH = 1.06
"""A target is checked on the rungs: closer ones overshoot it less, and cost more checks."""

_REMOTE_RUNG_GROWTH = 2.0
_FIRST_REMOTE_RUNG = 1024
"""On an executor each rung costs a transfer of all states."""


class ScanJob:
    def __init__(self, setup: ScanSetup, parked: Sequence[Arrays] | None) -> None:
        self._setup, self._rule = setup, setup.sum_rule
        recipes = setup.recipes()
        self._searches = list(map(Search, recipes, parked) if parked else map(Search, recipes))
        # The shares of the sum rule of each search's states, and the evaluations they cover.
        self._shares: list[Floats] = [np.empty(0)] * len(recipes)
        self._covered = [0] * len(recipes)

    @property
    def evaluations(self) -> int:
        return sum(search.evaluations for search in self._searches)

    @property
    def states(self) -> int:
        return sum(search.kept for search in self._searches)

    @property
    def bytes(self) -> int:
        return sum(search.bytes for search in self._searches)

    def plan(self, stops: Stops, remote: bool) -> Sequence[Task] | str:
        if all(search.exhausted for search in self._searches):
            return "exhausted"
        if self.states >= (stops.max_states or UNLIMITED):
            return "max_states"
        growth = _RUNG_GROWTH if stops.target is None else _TARGET_RUNG_GROWTH
        growth = _REMOTE_RUNG_GROWTH if remote else growth
        rung, done = len(self._searches) * (_FIRST_REMOTE_RUNG if remote else 1), self.evaluations
        while rung < done:
            rung = int(rung * growth) + 1
        if rung == done and stops.target is not None and self._has_converged(stops.target):
            return "target"
        limit = stops.max_evaluations or UNLIMITED
        while True:
            if tasks := self._tasks(min(rung, limit), stops.max_states or UNLIMITED):
                return tasks
            if rung >= limit:
                return "max_evaluations"
            rung = int(rung * growth) + 1

    def _tasks(self, evaluations: int, states: int) -> list[Task]:
        searches = self._searches
        kept = share_equally(states, [one.kept if one.exhausted else None for one in searches])
        ceilings = [
            one.evaluations if one.exhausted or one.kept >= most else None
            for one, most in zip(searches, kept, strict=True)
        ]
        tasks = map(Task, searches, share_equally(evaluations, ceilings), kept)
        return [task for task in tasks if not task.is_done]

    def _saturation(self) -> float:
        for j, search in enumerate(self._searches):
            if search.evaluations > self._covered[j]:
                new = self._rule.shares(search.rows(self._covered[j]))
                self._shares[j] = np.append(self._shares[j], new)
                self._covered[j] = search.evaluations
        return float(sum(map(np.sum, self._shares))) / self._rule.divisor(self._setup.momenta)

    def _has_converged(self, target: float) -> bool:
        """Whether the sum rule is met, with room for the negative weight still coming in."""
        saturation, state = self._saturation(), self._setup.state
        signed = not (is_ground_state(state) or self._setup.operator.added_particles)
        # The negative weights of the simplest states need not have turned up before this.
        if signed and self.states < 2 * state.gas.n * len(self._setup.momenta):
            return False
        late = (shares[len(shares) // 4 :] for shares in self._shares)
        negative = -float(sum(np.minimum(shares, 0).sum() for shares in late))
        return (
            abs(1 - saturation) + negative / self._rule.divisor(self._setup.momenta) <= 1 - target
        )

    def headline(self) -> str:
        if not self._rule.divisor(self._setup.momenta):
            return f"{self.states:,} states"
        return f"saturation {self._saturation():.5f}"

    def findings(self, stop_reason: str, seconds: float, *, final: bool) -> ScanFindings:
        parked = [search.park() if final else search.arrays() for search in self._searches]
        return ScanFindings(self._setup, parked, stop_reason, seconds)
