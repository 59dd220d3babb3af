"""The result of a scan."""

from __future__ import annotations

import dataclasses
import pickle
from concurrent.futures import Executor
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._files.paths import PathLike
from ..._files.record import Record, is_of_chain
from ..._models.heisenberg.chain import ChainState
from ..._models.lieb_liniger.gas import State
from ..._runs.driver import Runner
from ..._runs.stops import Stops
from ..._show import datasets
from ..._show.plots import scans as plots
from ..._show.views import ScanView
from ..._support import resources
from ..._support.arrays import Floats, Integers, read_only
from ..._support.errors import TooLargeError
from ..._support.public import public
from ..result import Forwarded, Result, with_warnings
from ..spin_chain.findings import ChainFindings, of_chain
from ..spin_chain.run import run_chain
from ..spin_chain.view import chain_scan_view
from .findings import ScanFindings
from .run import run_scan
from .setup import CUSTOM
from .view import scan_view
from .weights import WeightFunction

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from xarray import Dataset


@public
class Scan(Result[ScanFindings | ChainFindings, ScanView]):
    """The states that `scan` found. Its arrays are read-only and have one entry or row a state.

    States are grouped by momentum (for "lws" and "sws" they are mixed), in the order found.
    """

    stop_reason = Forwarded[str](
        """The name of the stop that was reached, "max_memory" included; "exhausted" if no state
        is left; "stalled" if a chain's target is out of reach;
        "interrupted", "error" or "running" for a run that did not end."""
    )
    seconds = Forwarded[float]("The time spent, in all.")

    @property
    def state(self) -> State | ChainState:
        """The reference state."""
        return self._found.setup.state

    @property
    def operator(self) -> str:
        """The operator's name."""
        return self._found.setup.operator.name

    @property
    def algorithm(self) -> str:
        """The algorithm's name."""
        return (
            "guided" if isinstance(found := self._found, ChainFindings) else found.setup.algorithm
        )

    @property
    def evaluations(self) -> int:
        """The form factors evaluated, those off the target momenta included."""
        return self._found.evaluations

    def __len__(self) -> int:
        """The number of states kept."""
        return len(self._found)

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
    def intensity(self) -> Floats:
        """W = L |form_factor|², with which S(k, ω) = 2π Σ W δ(ω − ω_state)."""
        return self._found.intensity

    @property
    def weight(self) -> Floats:
        """The weight, by whose size the scan ranked the states."""
        return self._found.columns["weight"]

    @property
    def pairs(self) -> Integers:
        """The particle-hole pairs against the reference.

        For "annihilate" and "create" they count against the reference with its middle particle
        removed, or one added beside it, and the others moved half a site to suit. For the chain
        they are those of the real roots, against their own Fermi sea.
        """
        return self._found.pairs

    @property
    def found_at(self) -> Integers:
        """The evaluations that the scan had made when it found the state."""
        return self._found.found_at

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
        return self._found.quantum_numbers_of(rows)

    @cached_property
    def strings(self) -> NDArray[np.int8]:
        """For the chain, the string of each root: its length, or −1 for a negative root.

        At Δ = 1 a descendant's roots at infinity have 0, and an infinite quantum number.
        """
        return read_only(of_chain(self._found, "strings").roots_of(slice(None))[1])

    @property
    def unsolved(self) -> int:
        """For the chain, the states whose equations could not be solved. They have no row."""
        return of_chain(self._found, "unsolved").unsolved

    @property
    def first_moment(self) -> float | None:
        """For the chain, Σ ωW over its sum rule: a check, which tends to 1.

        For S⁻ and S⁺ at a magnetisation the rule needs all momenta, and is otherwise None.
        """
        return of_chain(self._found, "first_moment").first_moment

    @property
    def share(self) -> Floats:
        """The state's share of the operator's sum rule: for the density, its f-sum weight."""
        return self._found.share

    @property
    def saturation(self) -> float | None:
        """How much of the sum rule the states hold, whatever weight ranked them.

        For "density" and "current" it is the summed f-sum weight, as a mean over the momenta
        other than 0. For "g2" it is the rule at k = 0. For "annihilate" it is Σ n(k)/N over the
        momenta scanned. These tend to 1. For "create" it is the mean static part, which tends to
        1 + n(k). It is None if no momentum has a rule. For the chain it is the share of the
        intensity of all momenta.
        """
        return self._found.saturation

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
        stops = stops.for_extension(self.evaluations, len(self), self.seconds)
        runner = Runner(threads, progress, checkpoint, executor, max_memory)
        found = self._found
        takes_weight = isinstance(found, ScanFindings) and found.setup.weight == CUSTOM
        if weight is not None and not (takes_weight and callable(weight)):
            raise ValueError("weight is only for giving a scan its own weight function again")
        if isinstance(found, ChainFindings):
            return with_warnings(run_chain(found.setup, stops, runner, found, Scan))
        setup = found.setup if weight is None else dataclasses.replace(found.setup, function=weight)
        return run_scan(setup, stops, runner, found, Scan)

    def plot(self, ax: Axes | None = None, *, against: str = "evaluations") -> Axes:
        """Draw the running sum, as `plots.saturation` does."""
        return plots.saturation([(self.algorithm, self._view())], ax, against, None)

    def to_xarray(self, *, quantum_numbers: bool = False) -> Dataset:
        """The columns with units and parameters; on request, with the quantum numbers."""
        return datasets.of_scan(self._view(), self.quantum_numbers if quantum_numbers else None)

    @staticmethod
    def _rebuild(record: Record) -> ScanFindings | ChainFindings:
        return (ChainFindings if is_of_chain(record.parameters) else ScanFindings).from_record(
            record
        )

    def _view(self) -> ScanView:
        found = self._found
        return chain_scan_view(found) if isinstance(found, ChainFindings) else scan_view(found)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the weight function too, if it can. If not, `extend` asks for it."""
        state, found = super().__getstate__(), self._found
        function = found.setup.function if isinstance(found, ScanFindings) else None
        try:
            pickle.dumps(function)
        except (pickle.PicklingError, AttributeError, TypeError):
            function = None
        return state | {"groups": state["groups"] | {"weight": {"function": function}}}
