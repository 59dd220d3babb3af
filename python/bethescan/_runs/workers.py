"""Where tasks run: on this process's own threads, or on an executor."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait

from .. import _core
from .._support.arrays import Arrays
from .tasks import Recipe, Search, TailSampler, Task

TIME_SLICE = 0.2
"""Seconds between looks at signals, progress and memory."""

_REMOTE_SLICE = (3.0, 30.0)
"""The least and most seconds of a remote task: long beside its transfer, and short to lose."""

_REMOTE_TASKS = 256
"""Enough tasks at a time to fill a cluster. More would send the same head more often."""

_REMOTE_GRACE = 5.0
"""Seconds past the time limit for which tasks in flight are awaited."""


class Threads:
    """A private pool of threads."""

    def __init__(self, count: int) -> None:
        self._pool = _core.Pool(count)

    def work(
        self, tasks: Sequence[Task], seconds_left: float, keep_going: Callable[[], bool]
    ) -> None:
        """Work on searches, or on chains, for one time slice."""
        # Those furthest behind go first, so that a run cut short has treated all alike.
        waiting = sorted(tasks, key=lambda task: task.unit.evaluations / task.evaluations)
        searches, chains, taken = [], [], []
        setup_ends = time.monotonic() + TIME_SLICE
        for task in waiting:
            if isinstance(unit := task.unit, Search):
                searches.append((unit.live(), task.evaluations, task.states))
            else:
                chains.append((unit.live(), unit.head.live(), task.evaluations))
            taken.append(unit)
            if time.monotonic() > setup_ends:
                break
        try:
            self._pool.scan(searches, min(TIME_SLICE, seconds_left))
            self._pool.sample(chains, min(TIME_SLICE, seconds_left))
        finally:
            for unit in taken:
                unit.refresh()


class Cluster:
    """Sends each search, or each group of chains with its head, to an executor."""

    def __init__(self, executor: Executor, threads: int) -> None:
        self._executor, self._threads = executor, threads
        self._started = time.monotonic()

    def work(
        self, tasks: Sequence[Task], seconds_left: float, keep_going: Callable[[], bool]
    ) -> None:
        """Run every task for one time slice, or until `keep_going` says no."""
        # Longer runs hold more states, whose transfer needs longer slices to pay for it.
        seconds = min(
            max(_REMOTE_SLICE[0], (time.monotonic() - self._started) / 10), _REMOTE_SLICE[1]
        )
        end = time.time() + seconds_left
        running: dict[Future[list[Arrays]], list[Task]] = {}
        try:
            for head, parcel in _parcels(tasks):
                orders = [
                    (None if task.unit is head else task.unit.park(), task.evaluations, task.states)
                    for task in parcel
                ]
                arguments = (head.recipe, head.park(), orders, self._threads, seconds, end)
                running[self._executor.submit(_work_remotely, *arguments)] = parcel
                if not keep_going():
                    return
            while running and keep_going() and time.time() < end + _REMOTE_GRACE:
                for future in wait(running, TIME_SLICE, FIRST_COMPLETED).done:
                    for task, arrays in zip(running.pop(future), future.result(), strict=True):
                        task.unit.replace(arrays)
        finally:
            for future in running:
                future.cancel()


def _parcels(tasks: Sequence[Task]) -> list[tuple[Search, list[Task]]]:
    """Chains travel together, to share the cost of their head, when there are plenty of heads."""
    by_head = defaultdict(list)
    for task in tasks:
        by_head[task.unit.head if isinstance(task.unit, TailSampler) else task.unit].append(task)
    most = max(1, _REMOTE_TASKS // len(by_head))
    return [
        (head, own[first::most])
        for head, own in by_head.items()
        for first in range(min(most, len(own)))
    ]


def _work_remotely(
    recipe: Recipe,
    head_arrays: Arrays,
    orders: list[tuple[Arrays | None, int, int]],
    threads: int,
    seconds: float,
    end: float,
) -> list[Arrays]:
    """Carry on a search (an order without arrays) or its chains, and return their new arrays."""
    head = Search(recipe, head_arrays)
    tasks = [
        Task(head if arrays is None else TailSampler(head, arrays=arrays), evaluations, states)
        for arrays, evaluations, states in orders
    ]
    workers, before, slice_ends = Threads(threads), head.evaluations, time.monotonic() + seconds
    while (unfinished := [task for task in tasks if not task.is_done]) and time.time() < end:
        # A guided scan parked in the middle of a wave starts it anew, so it must get past it.
        stalled = tasks[0].unit is head and head.evaluations == before
        if time.monotonic() > slice_ends and not stalled:
            break
        workers.work(unfinished, max(end - time.time(), 0), lambda: True)
    return [task.unit.park() for task in tasks]
