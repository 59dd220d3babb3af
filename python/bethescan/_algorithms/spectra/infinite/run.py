"""Running a spectrum of the infinite gas, afresh or from an earlier stage."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from ...._files.overwriting import resume
from ...._files.record import Record
from ...._runs.driver import Runner
from ...._runs.stops import DEFAULT_SECONDS, Stops
from ...._support.resources import blas_threads
from .findings import InfiniteFindings
from .job import InfiniteJob
from .setup import InfiniteSetup

_DEFAULT_STOPS = Stops(target=0.99, time_limit=DEFAULT_SECONDS)

_Result = TypeVar("_Result")


def run_infinite(
    setup: InfiniteSetup,
    kind: type[InfiniteFindings],
    stops: Stops,
    runner: Runner,
    earlier: InfiniteFindings | None,
    publish: Callable[[InfiniteFindings], _Result],
) -> _Result:
    """Run a spectrum from the further of `earlier` and the runner's checkpoint."""
    if stops.max_states is not None:
        raise ValueError("the infinite gas keeps no states: give max_evaluations, not max_states")
    stops = _DEFAULT_STOPS if stops.is_empty else stops
    asked, work, seconds = Record("spectrum", setup.parameters()), None, 0.0
    if found := resume(runner.checkpoint, asked, kind.from_record, earlier, stops.max_evaluations):
        setup, work, seconds = found.setup, found.work, found.seconds
    # The plan's matrices are small, and idle BLAS threads would spin on the run's cores.
    with blas_threads(1):
        return runner.run("spectrum", InfiniteJob(setup, work, kind), stops, seconds, publish)
