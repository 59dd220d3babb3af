"""A quench in progress: expansions in ever larger bases, each from scratch.

A result follows from its basis size alone. The stops, and for a time limit the clock, only choose
the sizes. Each is several times the last, so that the earlier ones waste little.
"""

from __future__ import annotations

import bisect
import time

from ..._runs.stops import UNLIMITED, Stops
from ..._runs.tasks import Work
from .analysis import least_error
from .findings import QuenchFindings
from .setup import QuenchSetup
from .stage import Stage

_FIRST_SIZE = 256
_GROWTH = (1.15, 8)
"""The least that is worth a new expansion, and the most whose time can be foreseen."""

_PLANNED_SHARE = 0.88
_TIME_POWER = 1.1
"""An expansion is planned to take this share of the time left, which grows as this power of the
size."""

_ERROR_POWER = 0.6
_TARGET_GROWTH = (2.0, 1.3)
"""The error is expected to fall as that power of the size. A step towards a target is at least the
first factor, and overshoots by the second."""

_DEFAULT_ERRORS = (3e-3, 1e-2)
_CHEAP_WORK = 10_000_000
"""With no stop: the relative error wanted while evaluations × N are fewer, and afterwards."""

OVERRUN = 1.15
"""An expansion that is late may go on to this many times the time limit: it counts only if
whole."""

_MOST_STATES = 2**31


class QuenchJob:
    """It has a result from the start: the seed alone, unless there is an `earlier` one."""

    states = bytes = 0

    def __init__(
        self,
        setup: QuenchSetup,
        earlier: QuenchFindings | None,
        wanted: Stops,
        resources: tuple[int, float],
    ) -> None:
        """The most states `wanted` are the basis size. `resources` are threads and bytes."""
        self._setup, self._wanted, (self._threads, self._memory) = setup, wanted, resources
        self._began = time.monotonic() - (earlier.seconds if earlier else 0.0)
        if earlier is None:
            seed = Stage(setup, 1, self._threads)
            for (background,) in seed.steps:
                background.wait(1.0)  # type: ignore[union-attr]
            earlier = QuenchFindings.of(setup, seed.groups, 1, 0, 0.0)
        self.found, self._stage_began = earlier, 0.0
        self._stage: Stage | None = None

    @property
    def evaluations(self) -> int:
        return max(self.found.evaluations, self._stage.evaluations if self._stage else 0)

    def plan(self, stops: Stops, remote: bool) -> Work | str:
        while True:
            if self._stage is None:
                if isinstance(size := self._next_size(stops.time_limit), str):
                    return size
                self._stage = Stage(self._setup, size, self._threads)
                self._stage_began = time.monotonic()
            if (work := next(self._stage.steps, None)) is not None:
                return work
            stage, self._stage = self._stage, None
            spent = stage.evaluations, time.monotonic() - self._stage_began
            self.found = QuenchFindings.of(self._setup, stage.groups, stage.size, *spent)

    def _next_size(self, deadline: float | None) -> int | str:
        """Or the reason to stop."""
        found, setup, wanted = self.found, self._setup, self._wanted
        size = found.basis_size
        if len(found.overlaps) < size:
            return "exhausted"
        sizes = range(1, _MOST_STATES)
        budget = wanted.max_evaluations or UNLIMITED
        limits = {
            "basis_size": wanted.max_states or _MOST_STATES,
            "max_evaluations": bisect.bisect(sizes, budget, key=setup.evaluations),
            "max_memory": bisect.bisect(sizes, self._memory, key=setup.bytes),
        }
        if (error := self._error_wanted()) is not None:
            if size >= _FIRST_SIZE and found.relative_error <= error:
                return "target"
            if size >= _FIRST_SIZE and found.g2_error < 2 * least_error(setup, found.diagonal_g2):
                return "exhausted"
            growth = _TARGET_GROWTH[1] * (found.relative_error / error) ** (1 / _ERROR_POWER)
            limits["target"] = max(int(size * max(growth, _TARGET_GROWTH[0])), _FIRST_SIZE)
        if deadline is not None and size >= _FIRST_SIZE:
            left = deadline / OVERRUN - (time.monotonic() - self._began)
            growth = max(_PLANNED_SHARE * left / found.last_seconds, 0) ** (1 / _TIME_POWER)
            limits["time_limit"] = int(size * growth) if growth > _GROWTH[0] else 0
        reason = min(limits, key=limits.__getitem__)
        if (largest := limits[reason]) <= size:
            return reason
        # The last step is the full factor, and the first ones take what is left.
        while largest > max(_FIRST_SIZE, size) * _GROWTH[1] * (2 if size > 1 else 1):
            largest //= _GROWTH[1]
        return largest

    def _error_wanted(self) -> float | None:
        if self._wanted.is_empty:
            return _DEFAULT_ERRORS[self.found.evaluations * self._setup.gas.n >= _CHEAP_WORK]
        return None if self._wanted.target is None else 1 - self._wanted.target

    def headline(self) -> str:
        if (found := self.found).basis_size == 1:
            return "no error yet"
        return f"{len(found.overlaps):,} states so far, g2 error {found.relative_error:.2%}"

    def findings(self, stop_reason: str, seconds: float, *, final: bool) -> QuenchFindings:
        if final and self._stage is not None:
            self._stage.steps.close()
        return self.found.ended(stop_reason, seconds, self._threads)
