"""Running the spectrum of a ring's eigenstates, afresh or from an earlier stage."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from ...._files.overwriting import resume
from ...._files.record import Record
from ...._models.lieb_liniger.descriptions import origin_fields
from ...._models.lieb_liniger.sum_rules import SumRule
from ...._runs.driver import Runner
from ...._runs.stops import DEFAULT_SECONDS, Stops
from .findings import RingFindings
from .job import RingJob
from .setup import RingSetup

_DEFAULT_EVALUATIONS = 200_000
_DEFAULT_PER_SECTOR = 20_000
"""With no stop: enough for errors of about 1% on a small ring."""

_Result = TypeVar("_Result")


def run_ring(
    setup: RingSetup,
    stops: Stops,
    runner: Runner,
    earlier: RingFindings | None,
    publish: Callable[[RingFindings], _Result],
) -> _Result:
    """Run a spectrum from the further of `earlier` and the runner's checkpoint."""
    if stops.is_empty and setup.bound is None:
        budget = _DEFAULT_EVALUATIONS + _DEFAULT_PER_SECTOR * len(setup.sectors)
        stops = Stops(max_evaluations=budget, time_limit=DEFAULT_SECONDS)
    rebuild, given = RingFindings.from_record, stops.max_evaluations
    asked = Record("spectrum", setup.parameters(), {"origin": origin_fields(setup.states)})
    earlier = resume(runner.checkpoint, asked, rebuild, earlier, given)
    if len(setup.states) == 1:
        SumRule(setup.states[0], setup.operator).warn_of_lone_momenta(setup.momenta)
    parked, seconds = (None, 0.0) if earlier is None else (earlier.parked, earlier.seconds)
    return runner.run("spectrum", RingJob(setup, parked), stops, seconds, publish)
