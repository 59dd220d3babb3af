"""Running a quench, afresh or from an earlier stage."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from ..._files.overwriting import resume
from ..._models.lieb_liniger.condensate import Condensate
from ..._models.lieb_liniger.gas import State, is_ground_state
from ..._runs.driver import Runner
from ..._runs.stops import DEFAULT_SECONDS, Stops
from ..._support import checks, errors
from ..._support.resources import blas_threads
from .findings import QuenchFindings
from .job import OVERRUN, QuenchJob
from .setup import QuenchSetup
from .stage import Expanding

_NEARLY_FREE = 0.03
_LEAST_SEED_WEIGHT = 0.5
"""Below that c/density a ground state is all but a condensate. If the seed then holds less than
this, its excitations are a poor guide to the basis."""

_Result = TypeVar("_Result")


def stops_of(
    basis_size: int | None, max_evaluations: int | None, target: float | None, seconds: float | None
) -> Stops:
    size = None if basis_size is None else checks.integer("basis_size", basis_size)
    return Stops(max_evaluations, size, target, seconds)


def run_quench(
    setup: QuenchSetup,
    stops: Stops,
    runner: Runner,
    earlier: QuenchFindings | None,
    publish: Callable[[QuenchFindings], _Result],
) -> _Result:
    """Run from the further of `earlier` and the checkpoint. `max_states` is the basis size."""
    if (size := stops.max_states) and (needed := setup.bytes(size)) > runner.max_memory:
        raise errors.TooLargeError(
            f"basis_size = {size:,} needs {needed / 1e9:.3g} GB of memory, and "
            f"{runner.max_memory / 1e9:.3g} GB may be used: choose a smaller basis_size or a "
            "larger max_memory"
        )
    _refuse_a_condensate_in_disguise(setup)
    rebuild, budget = QuenchFindings.from_record, stops.max_evaluations
    earlier = resume(runner.checkpoint, setup.asked(), rebuild, earlier, budget)
    if earlier is not None and size and earlier.basis_size > size:
        errors.warn(f"it already has a basis_size of {earlier.basis_size:,}, which is kept")
    seconds = DEFAULT_SECONDS if stops.is_empty else stops.time_limit
    # These only end the run's time, and scale its progress. The job applies the others itself.
    outer = Stops(
        budget or (size and setup.evaluations(size)), time_limit=seconds and OVERRUN * seconds
    )
    # Its sums are short, and their last bits would depend on the threads.
    with blas_threads(1):
        job = QuenchJob(setup, earlier, stops, (runner.threads, runner.max_memory))
        return runner.run("quench", job, outer, earlier.seconds if earlier else 0.0, publish)


def _refuse_a_condensate_in_disguise(setup: QuenchSetup) -> None:
    initial, gas = setup.initial_state, setup.gas
    if not isinstance(initial, State) or not is_ground_state(initial):
        return
    if setup.initial_c > min(_NEARLY_FREE * gas.density, gas.c / 10):
        return
    free = QuenchSetup.checked(Condensate(n=gas.n, length=gas.length), gas.c)
    weight = Expanding(free, {}, free.levels(1), 1).result()["overlaps"][0][0] ** 2
    if weight < _LEAST_SEED_WEIGHT:
        raise ValueError(
            f"the state at c = {setup.initial_c:g} is too weakly coupled for a quench to c = "
            f"{gas.c:g}, where the ground state keeps a weight of about {weight:.2g}. It is all "
            f"but a condensate, whose overlaps are exact: quench condensate(n={gas.n}, "
            f"length={gas.length:g}), or give the command --condensate"
        )
