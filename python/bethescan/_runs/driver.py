"""The loop that runs a scan, a spectrum or a quench, and sees that nothing is lost."""

from __future__ import annotations

import contextlib
import math
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from pathlib import Path
from typing import Generic, Protocol, TypeVar

from .._files import overwriting
from .._files.paths import PathLike, checked_output
from .._files.record import Recorded
from .._support import errors, memory, resources
from .._support.progress import Progress
from . import signals
from .stops import Stops
from .tasks import Work
from .workers import Cluster, Threads

_PEAK_OVER_HELD = 3
"""Saving or returning a result copies what the searches hold, and tabulates it."""

_SPARE_ADDRESSES = 16e6
"""Bytes for one time slice's growth, and for writing a file."""

_CHECKPOINT_INTERVAL = (1.0, 120.0)
"""The least and most seconds between saves, and so of work that a crash can lose."""

_Found = TypeVar("_Found", bound=Recorded, covariant=True)
_Result = TypeVar("_Result")


class Job(Protocol[_Found]):
    """A run in progress. What it does next must follow from its state and the stops alone."""

    @property
    def evaluations(self) -> int: ...

    @property
    def states(self) -> int: ...

    @property
    def bytes(self) -> int: ...

    def plan(self, stops: Stops, remote: bool) -> Work | str:
        """The next tasks, all of one kind, or else the reason to stop."""

    def headline(self) -> str:
        """A few words for the progress bar."""

    def findings(self, stop_reason: str, seconds: float, *, final: bool) -> _Found:
        """What it has found so far. `final` findings may take over the job's memory."""


class Runner:
    """The options that change how a job runs, but not what it finds."""

    def __init__(
        self,
        threads: int | None,
        progress: bool | None,
        checkpoint: PathLike | None,
        executor: Executor | None,
        max_memory: float | None,
    ) -> None:
        if executor is not None and not isinstance(executor, Executor):
            raise TypeError(
                f"executor must be a concurrent.futures.Executor, not {type(executor).__name__} "
                "(a Dask client has get_executor())"
            )
        self.threads = resources.thread_count(1 if executor and threads is None else threads)
        self.progress, self.executor = progress, executor
        self.max_memory = resources.memory_limit(max_memory)
        self.checkpoint: Path | None = None if checkpoint is None else checked_output(checkpoint)

    def run(
        self,
        label: str,
        job: Job[_Found],
        stops: Stops,
        seconds: float,
        publish: Callable[[_Found], _Result],
    ) -> _Result:
        """Run a job that has already had `seconds`. Any exception gets a `partial_result`."""
        run = _Run(self, job, stops, seconds)
        found = None
        with signals.held_back(sigterm=self.checkpoint is not None) as interruption:
            try:
                with Progress(label, self.progress) as progress:
                    reason = run.loop(progress, interruption)
                found = job.findings(reason, run.seconds, final=True)
                if self.checkpoint is not None:
                    overwriting.save(found, self.checkpoint)
                interruption.raise_if_any()
            except BaseException as error:
                if found is None:
                    reason = "error" if isinstance(error, Exception) else "interrupted"
                    found = job.findings(reason, run.seconds, final=True)
                    self.save_or_warn(found)
                with contextlib.suppress(AttributeError):
                    error.partial_result = publish(found)  # type: ignore[attr-defined]
                    error.add_note("The result so far is this exception's partial_result.")
                raise
        if reason == "max_memory":
            errors.warn(
                f"the {label} stopped at its memory budget of {self.max_memory / 1e9:.3g} GB. Its "
                "results are kept: extend it with more memory (max_memory, or the system's "
                "limit), or ask for fewer momenta"
            )
        return publish(found)

    def save_or_warn(self, found: Recorded) -> None:
        """A checkpoint that fails is no reason to give up the run."""
        if self.checkpoint is not None:
            try:
                overwriting.save(found, self.checkpoint)
            except OSError as error:
                warnings.warn(f"the checkpoint was not updated: {error}", stacklevel=2)


class _Run(Generic[_Found]):
    def __init__(self, runner: Runner, job: Job[_Found], stops: Stops, seconds: float) -> None:
        self.runner, self.job, self.stops = runner, job, stops
        self.started = time.monotonic()
        self.earlier_seconds = seconds
        self.next_save = self.started + _CHECKPOINT_INTERVAL[0]

    @property
    def seconds(self) -> float:
        return self.earlier_seconds + time.monotonic() - self.started

    def loop(self, progress: Progress, interruption: signals.Interruption) -> str:
        runner, job, stops = self.runner, self.job, self.stops
        executor = runner.executor
        workers = Threads(runner.threads) if executor is None else Cluster(executor, runner.threads)

        def keep_going() -> bool:
            if progress.is_due:
                progress.update(
                    self.fraction(), f"{job.evaluations:,} evaluations, {job.headline()}"
                )
            if runner.checkpoint is not None and time.monotonic() >= self.next_save:
                self.save()
            return interruption.signal is None

        while not isinstance(tasks := job.plan(stops, executor is not None), str):
            if not keep_going():
                return "interrupted"
            if (seconds_left := (stops.time_limit or math.inf) - self.seconds) <= 0:
                return "time_limit"
            if _PEAK_OVER_HELD * job.bytes > runner.max_memory:
                return "max_memory"
            # Threads and libraries take address space too, so this is looked at as the run goes.
            if _PEAK_OVER_HELD * job.bytes + _SPARE_ADDRESSES > memory.address_space_left():
                runner.max_memory = _PEAK_OVER_HELD * job.bytes
                return "max_memory"
            workers.work(tasks, seconds_left, keep_going)
        return tasks

    def fraction(self) -> float:
        stops = self.stops
        return max(
            self.job.evaluations / (stops.max_evaluations or math.inf),
            self.job.states / (stops.max_states or math.inf),
            self.seconds / (stops.time_limit or math.inf),
        )

    def save(self) -> None:
        """Saves grow rarer as the run goes on, and never take over a tenth of its time."""
        began = time.monotonic()
        self.runner.save_or_warn(self.job.findings("running", self.seconds, final=False))
        now = time.monotonic()
        shortest, longest = _CHECKPOINT_INTERVAL
        interval = min(max(shortest, (now - self.started) / 4), longest)
        self.next_save = now + max(interval, 10 * (now - began))
