"""Running a scan of the chain, afresh or from an earlier stage."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from ..._files.overwriting import resume
from ..._files.record import Record
from ..._runs.driver import Runner
from ..._runs.stops import DEFAULT_SECONDS, Stops
from .findings import ChainFindings
from .job import ChainJob
from .setup import ChainSetup

_DEFAULT_STOPS = Stops(target=0.999, time_limit=DEFAULT_SECONDS)
"""With no stop: errors that a plot does not show."""

_Result = TypeVar("_Result")


def run_chain(
    setup: ChainSetup,
    stops: Stops,
    runner: Runner,
    earlier: ChainFindings | None,
    publish: Callable[[ChainFindings], _Result],
) -> _Result:
    """Run from the further of `earlier` and the runner's checkpoint."""
    stops, asked = (
        _DEFAULT_STOPS if stops.is_empty else stops,
        Record(setup.kind, setup.parameters()),
    )
    earlier = resume(
        runner.checkpoint, asked, ChainFindings.from_record, earlier, stops.max_evaluations
    )
    parked, seconds = (None, 0.0) if earlier is None else (earlier.parked, earlier.seconds)
    return runner.run(setup.kind, ChainJob(setup, parked), stops, seconds, publish)
