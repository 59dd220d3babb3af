"""The function `scan`."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor

from ..._files.paths import PathLike
from ..._models.heisenberg.chain import ChainState
from ..._models.lieb_liniger.gas import State
from ..._runs.driver import Runner
from ..._runs.stops import Stops
from ..._support.public import public
from ..result import with_warnings
from ..spin_chain.run import run_chain
from ..spin_chain.setup import ChainSetup
from .result import Scan
from .run import run_scan
from .setup import ScanSetup
from .weights import WeightFunction


@public
def scan(
    state: State | ChainState,
    operator: str = "density",
    *,
    k_index: int | Iterable[int] | None = None,
    algorithm: str = "guided",
    weight: str | WeightFunction | None = None,
    regulator: float = 0.0,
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
) -> Scan:
    """Find the states of highest weight that an operator reaches from `state`.

    Each gives a line of strength L |⟨μ|O(0)|state⟩|² at ω = E_μ − E_state, in units with ħ = 2m =
    1, or for the chain J = 1.

    Any exception that ends the scan, KeyboardInterrupt included, carries the states found so
    far as its attribute `partial_result`.

    Parameters
    ----------
    state
        An eigenstate of the gas on a ring, or a ground state of the `Heisenberg` chain. The chain
        takes no algorithm, weight, regulator or bound, and with no stop ends at target=0.999 or
        after a minute.
    operator
        "density", "current", "g2", "g3", "create", "annihilate", "annihilate2" or "annihilate3".
        For the chain "sz", which is the default, "s-" or "s+".
    k_index
        One momentum or several, in units of 2π/L. "lws" and "sws" keep all if none is given,
        and so does the chain, whose momenta count modulo its length.
    algorithm
        "guided", or one of the trees: "ilws-mp", "lws-mp", "sws-mp", "sws-fr", "lws",
        "sws" (de Klerk and Caux, 2023). Only "guided" serves the operators that change the particle
        number.
    weight
        "f-sum" (the default of "density" and "current"), "quench" (of "g2" and "g3"), "static"
        (of the others), or a function that takes a `Batch` and returns one number a state.
    regulator
        Added to |ω| in the weight "quench", |form factor|/|ω|.
    bound
        Confines the states to |I| <= bound. The scan ends when it has found them all.
    max_evaluations, max_states, time_limit
        Stops, each a total over the momenta. With no stop and no bound, the scan makes 100,000
        evaluations a momentum, and 2,000,000 at most.
    target
        Stops when the saturation is within 1 − target of 1, with room to spare for the negative
        weight that is still coming in.
    seed
        Chooses the probes of "ilws-mp". The other algorithms use no random numbers.
    threads
        By default the CPUs that this process may use, or one for each task of an `executor`.
    progress
        By default it is shown in a terminal or a notebook. True also writes it to a log.
    checkpoint
        A file that is saved as the scan goes, and on Ctrl-C or SIGTERM. The same call resumes it.
    executor
        A `concurrent.futures.Executor` to spread the momenta over.
    max_memory
        In bytes; by default 80% of what is free. The scan stops there and keeps its results.

    Examples
    --------
    >>> from bethescan import LiebLiniger
    >>> result = scan(LiebLiniger(n=16, c=4.0).ground_state(), k_index=8, target=0.999)
    >>> result.stop_reason, round(result.saturation, 3)
    ('target', 0.999)
    """
    stops = Stops(max_evaluations, max_states, target, time_limit)
    if isinstance(state, ChainState):
        asked = ChainSetup.checked(
            "scan",
            state,
            operator,
            k_index,
            algorithm=None if algorithm == "guided" else algorithm,
            weight=None if weight == "static" else weight,
            regulator=regulator or None,
            bound=bound,
        )
        runner = Runner(threads, progress, checkpoint, executor, max_memory)
        return with_warnings(run_chain(asked, stops, runner, None, Scan))
    setup = ScanSetup.checked(
        state,
        operator,
        k_index=k_index,
        algorithm=algorithm,
        weight=weight,
        regulator=regulator,
        bound=bound,
        seed=seed,
    )
    runner = Runner(threads, progress, checkpoint, executor, max_memory)
    return run_scan(setup, stops, runner, None, Scan)
