"""Running a scan, afresh or from an earlier stage."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import TypeVar

from ..._files.overwriting import resume
from ..._files.record import Record
from ..._models.lieb_liniger.descriptions import origin_fields
from ..._runs.driver import Runner
from ..._runs.stops import Stops
from .findings import ScanFindings
from .job import ScanJob
from .setup import CUSTOM, ScanSetup

_DEFAULT_EVALUATIONS = 100_000
_MOST_DEFAULT_MOMENTA = 20
"""With no stop, each momentum gets the evaluations above; more momenta than this share them."""

_Result = TypeVar("_Result")


def run_scan(
    setup: ScanSetup,
    stops: Stops,
    runner: Runner,
    earlier: ScanFindings | None,
    publish: Callable[[ScanFindings], _Result],
) -> _Result:
    """Run a scan from the further of `earlier` and the runner's checkpoint."""
    rule, closes = setup.sum_rule, setup.operator.rule_closes
    if stops.target is not None and (
        closes == "on an unknown total" or not rule.divisor(setup.momenta)
    ):
        where = "" if closes in ("on an unknown total", "no rule") else " at this k_index"
        raise ValueError(
            f"target needs a sum rule that tends to 1, and {setup.operator.name!r} has none"
            f"{where}: give max_evaluations or time_limit instead"
        )
    may_never_close = rule.lone_momenta(setup.momenta) or closes == "over all momenta"
    only_target = dataclasses.replace(stops, target=None).is_empty
    if setup.bound is None and (stops.is_empty or (only_target and may_never_close)):
        budget = _DEFAULT_EVALUATIONS * min(max(len(setup.momenta), 1), _MOST_DEFAULT_MOMENTA)
        stops = dataclasses.replace(stops, max_evaluations=budget)
    rebuild, budget_given = ScanFindings.from_record, stops.max_evaluations
    asked = Record("scan", setup.parameters(), {"origin": origin_fields([setup.state])})
    earlier = resume(runner.checkpoint, asked, rebuild, earlier, budget_given)
    if earlier is not None and setup.weight == CUSTOM:
        earlier.check_weight_function(setup.function)
    setup.warn_of_pitfalls(stops.target is not None)
    parked, seconds = (None, 0.0) if earlier is None else (earlier.parked, earlier.seconds)
    return runner.run("scan", ScanJob(setup, parked), stops, seconds, publish)
