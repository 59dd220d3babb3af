"""The function `spectrum`."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor

from ..._files.paths import PathLike
from ..._models.lieb_liniger.gas import State
from ..._runs.driver import Runner
from ..._runs.stops import Stops
from ..._support.public import public
from .result import Spectrum, with_warnings
from .ring.run import run_ring
from .ring.setup import SpectrumSetup


@public
def spectrum(
    state: State | Iterable[State],
    operator: str = "density",
    *,
    k_index: int | Iterable[int] | None = None,
    bound: float | None = None,
    max_evaluations: int | None = None,
    max_states: int | None = None,
    target: float | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
    checkpoint: PathLike | None = None,
    executor: Executor | None = None,
    max_memory: float | None = None,
) -> Spectrum:
    """The spectral function of an operator, with errors: a scanned head plus a sampled tail.

    Parameters
    ----------
    state
        One state, or several of one gas. Their mean has the spread between them in its errors.
    operator
        "density", "current", "g2", "annihilate" or "create".
    k_index
        One momentum or several, in units of 2π/L. By default 0 < k <= 2π·density, and for the
        field operators |k| <= 8π·density.
    max_evaluations, time_limit
        Stops, in total. With no stop and no bound, the run makes 200,000 evaluations and 20,000
        more for each momentum and state, but takes a minute at most.
    max_states
        Stops when the heads hold this many states in all.
    target
        Stops when the relative error of the total weight is under 1 − target at every momentum.
    seed
        Of the sampler. The same seed and `max_evaluations` give the same result.
    bound, threads, progress, checkpoint, executor, max_memory
        As for `scan`. An executor gets momenta, states and chains.

    An `AccuracyWarning` says when the chains disagree or the sum rule fails.

    Examples
    --------
    >>> from bethescan import LiebLiniger
    >>> state = LiebLiniger(n=16, c=4.0).thermal_state(temperature=1.0)
    >>> rule = spectrum(state, k_index=8, max_evaluations=20_000).sum_rule()
    >>> bool(abs(rule.value[0] - 1) < 4 * rule.error[0] < 0.01)
    True
    """
    setup = SpectrumSetup.checked(state, operator, k_index=k_index, bound=bound, seed=seed)
    stops = Stops(max_evaluations, max_states, target, time_limit)
    runner = Runner(threads, progress, checkpoint, executor, max_memory)
    return with_warnings(run_ring(setup, stops, runner, None, Spectrum))
