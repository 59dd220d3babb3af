"""The result of a scan."""

from __future__ import annotations

import dataclasses
import pickle
from concurrent.futures import Executor
from functools import cached_property
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ..._files.paths import PathLike
from ..._files.record import Record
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
from ..result import Forwarded, Result
from .findings import ScanFindings
from .run import run_scan
from .setup import CUSTOM
from .view import scan_view
from .weights import WeightFunction

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from xarray import Dataset


@public
class Scan(Result[ScanFindings, ScanView]):
    """The states that `scan` found. Its arrays are read-only and have one entry or row a state.

    States are grouped by momentum (for "lws" and "sws" they are mixed), in the order found.
    """

    stop_reason = Forwarded[str](
        """The name of the stop that was reached, "max_memory" included; "exhausted" if no state
        is left; "interrupted", "error" or "running" for a run that did not end."""
    )
    seconds = Forwarded[float]("The time spent, in all.")

    @property
    def state(self) -> State:
        """The reference state."""
        return self._found.setup.state

    @property
    def operator(self) -> str:
        """The operator's name."""
        return self._found.setup.operator.name

    @property
    def algorithm(self) -> str:
        """The algorithm's name."""
        return self._found.setup.algorithm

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
        """⟨state|O(0)|reference⟩."""
        return self._found.columns["form_factor"]

    @property
    def weight(self) -> Floats:
        """The weight, by whose size the scan ranked the states."""
        return self._found.columns["weight"]

    @property
    def pairs(self) -> Integers:
        """The particle-hole pairs against the reference.

        For "annihilate" and "create" they count against the reference with its middle particle
        removed, or one added beside it, and the others moved half a site to suit.
        """
        return self._found.pairs

    @property
    def found_at(self) -> Integers:
        """The evaluations that the scan had made when it found the state."""
        return self._found.found_at

    @cached_property
    def quantum_numbers(self) -> Floats:
        """The quantum numbers, ascending. Built on first use: N numbers a state is a lot."""
        size = 12 * len(self) * self._found.setup.bra_particles
        if size > resources.memory_limit(None):
            raise TooLargeError(
                f"all quantum numbers would take {size / 1e9:.1f} GB: use quantum_numbers_of(rows)"
            )
        return read_only(self.quantum_numbers_of(slice(None)))

    def quantum_numbers_of(self, rows: slice | ArrayLike) -> Floats:
        """`quantum_numbers[rows]`, without building the other rows."""
        return self._found.quantum_numbers_of(rows)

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
        1 + n(k). It is None if no momentum has a rule.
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
        setup = self._found.setup
        if weight is not None:
            if setup.weight != CUSTOM or not callable(weight):
                raise ValueError("weight is only for giving a scan its own weight function again")
            setup = dataclasses.replace(setup, function=weight)
        return run_scan(setup, stops, runner, self._found, Scan)

    def plot(self, ax: Axes | None = None, *, against: str = "evaluations") -> Axes:
        """Draw the running sum, as `plots.saturation` does."""
        return plots.saturation([(self.algorithm, self._view())], ax, against, None)

    def to_xarray(self, *, quantum_numbers: bool = False) -> Dataset:
        """The columns with units and parameters; on request, with the quantum numbers."""
        return datasets.of_scan(self._view(), self.quantum_numbers if quantum_numbers else None)

    @staticmethod
    def _rebuild(record: Record) -> ScanFindings:
        return ScanFindings.from_record(record)

    def _view(self) -> ScanView:
        return scan_view(self._found)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the weight function too, if it can. If not, `extend` asks for it."""
        state, function = super().__getstate__(), self._found.setup.function
        try:
            pickle.dumps(function)
        except (pickle.PicklingError, AttributeError, TypeError):
            function = None
        return state | {"groups": state["groups"] | {"weight": {"function": function}}}
