"""Running the spectrum of a ring's eigenstates, afresh or from an earlier stage."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from ...._files.overwriting import resume
from ...._files.record import Record
from ...._models.lieb_liniger.descriptions import origin_fields
from ...._models.lieb_liniger.sum_rules import SumRule
from ...._runs.driver import Runner
from ...._runs.stops import Stops
from .findings import RingFindings
from .job import SpectrumJob
from .setup import SpectrumSetup

_DEFAULT_EVALUATIONS = 200_000
_DEFAULT_PER_SECTOR = 20_000
_DEFAULT_SECONDS = 60.0
"""With no stop: enough for errors of about 1% on a small ring, and no longer than a user waits."""

_Result = TypeVar("_Result")


def run_ring(
    setup: SpectrumSetup,
    stops: Stops,
    runner: Runner,
    earlier: RingFindings | None,
    publish: Callable[[RingFindings], _Result],
) -> _Result:
    """Run a spectrum from the further of `earlier` and the runner's checkpoint."""
    if stops.is_empty and setup.bound is None:
        budget = _DEFAULT_EVALUATIONS + _DEFAULT_PER_SECTOR * len(setup.sectors)
        stops = Stops(max_evaluations=budget, time_limit=_DEFAULT_SECONDS)
    rebuild, given = RingFindings.from_record, stops.max_evaluations
    asked = Record("spectrum", setup.parameters(), {"origin": origin_fields(setup.states)})
    earlier = resume(runner.checkpoint, asked, rebuild, earlier, given)
    if len(setup.states) == 1:
        SumRule(setup.states[0], setup.operator).warn_of_lone_momenta(setup.momenta)
    parked, seconds = (None, 0.0) if earlier is None else (earlier.parked, earlier.seconds)
    return runner.run("spectrum", SpectrumJob(setup, parked), stops, seconds, publish)
