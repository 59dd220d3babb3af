"""The function `scan`, and its result."""

from __future__ import annotations

import dataclasses
import pickle
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._estimators.scan.setup import CUSTOM
from .._estimators.scan.weights import WeightFunction
from .._files.paths import PathLike
from .._models.heisenberg.chain import ChainState
from .._models.lieb_liniger.gas import State
from .._runs.runner import Runner
from .._runs.stops import Stops
from .._show import datasets
from .._show.plots import scans as plots
from .._show.views import AnyScan
from .._support import conversion, resources
from .._support.arrays import Floats, Integers, read_only
from .._support.errors import TooLargeError
from .._support.public import public
from .result import Forwarded, Result, Settable, extend, start

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from xarray import Dataset


@public
class Scan(Result[AnyScan]):
    """The states that `scan` found. Its arrays are read-only and have one entry or row a state.

    States are grouped by momentum (for "lws" and "sws" they are mixed), in the order found.
    """

    stop_reason = Settable[str](
        """The name of the stop that was reached, "max_memory" included; "exhausted" if no state
        is left; "stalled" if a chain's target is out of reach;
        "interrupted", "error" or "running" for a run that did not end."""
    )
    seconds = Settable[float]("The time spent, in all.")
    state = Forwarded[State | ChainState]("The reference state.")
    algorithm = Forwarded[str]("The algorithm's name.")
    evaluations = Forwarded[int]("The form factors evaluated, on the target momenta or off them.")
    intensity = Forwarded[Floats]("W = L |form_factor|², so that S(k, ω) = 2π Σ W δ(ω − ω_state).")
    pairs = Forwarded[Integers](
        """The particle-hole pairs against the reference. For "annihilate" and "create" they count
        against the reference with its middle particle removed, or one added beside it, and the
        others moved half a site to suit. For the chain they are those of the real roots, against
        their own Fermi sea."""
    )
    found_at = Forwarded[Integers]("The evaluations that had been made when the state was found.")
    warnings = Forwarded[tuple[str, ...]](
        "Reasons to distrust the result, each with what to do. `scan` also issues them."
    )
    unsolved = Forwarded[int]("For the chain, the count of unsolved states. They have no row.")
    first_moment = Forwarded[float | None](
        """For the chain, Σ ωW over its sum rule: a check, which tends to 1. For S⁻ and S⁺ at a
        magnetisation the rule needs all momenta, and is otherwise None."""
    )
    share = Forwarded[Floats]("The state's share of the sum rule: for the density, of the f-sum.")
    saturation = Forwarded[float | None](
        """How much of the sum rule the states hold, whatever weight ranked them.

        For "density" and "current" it is the summed f-sum weight, as a mean over the momenta
        other than 0. For "g2" it is the rule at k = 0. For "annihilate" it is Σ n(k)/N over the
        momenta scanned. These tend to 1. For "create" it is the mean static part, which tends to
        1 + n(k). It is None if no momentum has a rule. For the chain it is the share of the
        intensity of all momenta."""
    )

    @property
    def operator(self) -> str:
        """The operator's name."""
        return self._found.operator.name

    def __len__(self) -> int:
        """The number of states kept."""
        return self._found.kept_states

    @property
    def k_index(self) -> Integers:
        """The momentum less the reference's, in units of 2π/L."""
        return self._found.columns["k_index"]

    @property
    def omega(self) -> Floats:
        """The energy less the reference's."""
        return self._found.columns["omega"]

    @property
    def form_factor(self) -> Floats:
        """⟨state|O(0)|reference⟩. For the chain it is only the size."""
        return self._found.columns["form_factor"]

    @property
    def weight(self) -> Floats:
        """The weight, by whose size the scan ranked the states."""
        return self._found.columns["weight"]

    @cached_property
    def quantum_numbers(self) -> Floats:
        """The quantum numbers, ascending. Built on first use: N numbers a state is a lot.

        For the chain each root has the number of its string, in the order of `strings`.
        """
        size = 12 * len(self) * self._found.bra_particles
        if size > resources.memory_limit(None):
            raise TooLargeError(
                f"all quantum numbers would take {size / 1e9:.1f} GB: use quantum_numbers_of(rows)"
            )
        return read_only(self.quantum_numbers_of(slice(None)))

    def quantum_numbers_of(self, rows: slice | ArrayLike) -> Floats:
        """`quantum_numbers[rows]`, without building the other rows."""
        rows = conversion.plain("rows", rows) if hasattr(rows, "__array__") else rows
        return self._found.quantum_numbers_of(rows)

    @cached_property
    def strings(self) -> NDArray[np.int8]:
        """For the chain, the string of each root: its length, or −1 for a negative root.

        At Δ = 1 a descendant's roots at infinity have 0, and an infinite quantum number.
        """
        return read_only(self._found.supported("strings")(slice(None)))

    def extend(
        self,
        *,
        max_evaluations: int | None = None,
        max_states: int | None = None,
        target: float | None = None,
        time_limit: float | None = None,
        weight: WeightFunction | None = None,
        threads: int | None = None,
        progress: bool | None = None,
        checkpoint: PathLike | None = None,
        executor: Executor | None = None,
        max_memory: float | None = None,
    ) -> Scan:
        """Continue the scan, and return the longer one: the same as one run straight through.

        The options are those of `scan`. Budgets are totals; by default the evaluations double.
        A scan that was ranked by a Python function and loaded from a file needs that `weight`.
        """
        stops = Stops(max_evaluations, max_states, target, time_limit)
        runner, found = Runner(threads, progress, checkpoint, executor, max_memory), self._found
        if weight is None:
            return extend(self, stops, runner)
        if found.weight_name != CUSTOM or not callable(weight):
            raise ValueError("weight is only for giving a scan its own weight function again")
        return extend(self, stops, runner, dataclasses.replace(found.setup, function=weight))

    def plot(self, ax: Axes | None = None, *, against: str = "evaluations") -> Axes:
        """Draw the running sum, as `plots.saturation` does."""
        return plots.saturation([(self.algorithm, self._found)], ax, against, None)

    def to_xarray(self, *, quantum_numbers: bool = False) -> Dataset:
        """The columns with units and parameters; on request, with the quantum numbers."""
        return datasets.of_scan(self._found, self.quantum_numbers if quantum_numbers else None)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the weight function too, if it can. If not, `extend` asks for it."""
        state, function = super().__getstate__(), self._found.weight_function
        try:
            pickle.dumps(function)
        except (pickle.PicklingError, AttributeError, TypeError):
            function = None
        return state | {"groups": state["groups"] | {"weight": {"function": function}}}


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
    runner = Runner(threads, progress, checkpoint, executor, max_memory)
    ranking = {"algorithm": algorithm, "weight": weight, "regulator": regulator}
    options = {"k_index": k_index, **ranking, "bound": bound, "seed": seed}
    return start(Scan, state, stops, runner, operator, **options)
