"""The function `spectrum`."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor

from numpy.typing import ArrayLike

from ..._files.paths import PathLike
from ..._lattice import lattice
from ..._models.heisenberg.chain import ChainState
from ..._models.lieb_liniger.gas import State
from ..._models.lieb_liniger.infinite.gas import InfiniteGas
from ..._models.lieb_liniger.trap.cloud import Cloud
from ..._runs.driver import Runner
from ..._runs.stops import Stops
from ..._support.public import public
from ..result import with_warnings
from ..spin_chain.run import run_chain
from ..spin_chain.setup import ChainSetup
from .cloud.findings import CloudFindings
from .cloud.setup import CloudSetup
from .infinite.findings import InfiniteFindings
from .infinite.run import run_infinite
from .infinite.setup import InfiniteSetup
from .result import Spectrum, of_lines
from .ring.run import run_ring
from .ring.setup import RingSetup


@public
def spectrum(
    state: InfiniteGas | Cloud | ChainState | State | Iterable[State],
    operator: str = "density",
    *,
    k: ArrayLike | None = None,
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
    """The spectral function S(k, ω) = ∫ dx dt ⟨O†(x, t) O(0, 0)⟩ exp(iωt − ikx), with errors.

    The gas has units with ħ = 2m = 1, a cloud SI units, and the chain J = 1.

    An `AccuracyWarning` says when the errors cannot be trusted, or the rings are too short.

    Parameters
    ----------
    state
        A state of the infinite gas, from `yang_yang`, `generalised_gibbs` or
        `quenched_condensate`. Or a `Cloud`, which takes "density" or "annihilate", and k per
        metre. Or an eigenstate of a ring, or several of one ring: their mean has the spread
        between them in its errors. Or a ground state of the `Heisenberg` chain, whose errors are
        the intensity that its `scan` has not found, and whose options are those of that scan.
    operator
        "density", "current", "g2", "g3", "create", "annihilate", "annihilate2" or "annihilate3".
        For the chain "sz", which is the default, "s-" or "s+".
    k, k_index
        One momentum or several. The infinite gas takes up to 1,024 real k, and a cloud 128. A ring
        takes multiples of 2π/L, as k or as the integers k_index. By default they are those that a
        map and the functions of x need: on a ring 0 < k <= 2π·density, and for the field operators
        |k| <= 8π·density.
    max_evaluations, time_limit
        Stops, in total. With no stop a run takes a minute at most. The infinite gas ends sooner
        at target=0.99; a ring with no bound, after 200,000 evaluations and 20,000 more for each
        momentum and state. A ring may end a little short of `max_evaluations`.
    max_states
        Stops when the heads of a ring hold this many states in all.
    target
        Stops when the relative error is under 1 − target at every momentum. On a ring that is the
        error of the total weight. In the infinite gas it is that of n(k) for "annihilate", and
        otherwise that of the line over its peak, smoothed by 7% of its typical frequency, or in a
        cloud by 1.5%.
    seed
        Of the sampler. The same seed and `max_evaluations` give the same result.
    bound, threads, progress, checkpoint, executor, max_memory
        As for `scan`. An executor gets momenta, states and chains.

    Examples
    --------
    >>> from bethescan import yang_yang
    >>> gas = yang_yang(c=4.0, density=1.0, temperature=4.0)
    >>> rule = spectrum(gas, k=1.5, max_evaluations=20_000).sum_rule()
    >>> bool(abs(rule.value[0] - 1) < 4 * rule.error[0] < 0.05)
    True
    """
    stops = Stops(max_evaluations, max_states, target, time_limit)
    if isinstance(state, InfiniteGas | Cloud):
        if k_index is not None or bound is not None:
            raise ValueError(
                "k_index and bound count on a ring: the infinite gas takes k, and no bound, and "
                "so does a cloud"
            )
        kind: type[InfiniteFindings]
        asked: InfiniteSetup
        if isinstance(state, Cloud):
            asked, kind = CloudSetup.of(state, operator, k=k, seed=seed), CloudFindings
        else:
            asked, kind = InfiniteSetup.checked(state, operator, k=k, seed=seed), InfiniteFindings
        runner = Runner(threads, progress, checkpoint, executor, max_memory)
        return with_warnings(run_infinite(asked, kind, stops, runner, None, Spectrum))
    if isinstance(state, ChainState):
        momenta = lattice.k_or_k_index(k, k_index, state.chain.k_index)
        chain = ChainSetup.checked("spectrum", state, operator, momenta, bound=bound)
        runner = Runner(threads, progress, checkpoint, executor, max_memory)
        return with_warnings(run_chain(chain, stops, runner, None, of_lines))
    setup = RingSetup.checked(state, operator, k=k, k_index=k_index, bound=bound, seed=seed)
    runner = Runner(threads, progress, checkpoint, executor, max_memory)
    return with_warnings(run_ring(setup, stops, runner, None, Spectrum))
