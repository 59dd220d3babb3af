"""The result of a scan."""

from __future__ import annotations

import dataclasses
import pickle
from concurrent.futures import Executor
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _display, _resources
from .._checks import Floats, Integers, Sites
from .._errors import TooLargeError
from .._files import hdf5
from .._files.paths import PathLike
from .._files.saved import Saved
from .._gas import State
from .._runs.driver import Runner
from .._runs.stops import Stops
from .._runs.units import Arrays, Search, kept_rows, problem
from .job import ScanJob
from .setup import CUSTOM, ScanSetup
from .weights import Batch, CheckedWeight, WeightFunction

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from xarray import Dataset

_DEFAULT_EVALUATIONS = 100_000


class Scan(Saved):
    """The states that `scan` found. Its arrays are read-only and have one entry or row a state.

    States are grouped by momentum (for "lws" and "sws" they are mixed), in the order found.

    Attributes
    ----------
    stop_reason
        The name of the stop that was reached, "max_memory" included; "exhausted" if no state
        is left; "interrupted", "error" or "running" for a run that did not end.
    seconds
        The time spent, in all.
    """

    _kind = "scan"

    def __init__(
        self, setup: ScanSetup, parked: list[Arrays], stop_reason: str, seconds: float
    ) -> None:
        self._setup, self._parked = setup, parked
        self._searches = [Search(*pair) for pair in zip(setup.recipes(), parked, strict=True)]
        self.stop_reason, self.seconds = stop_reason, seconds

    @property
    def state(self) -> State:
        """The reference state."""
        return self._setup.state

    @property
    def operator(self) -> str:
        """The operator's name."""
        return self._setup.operator.name

    @property
    def algorithm(self) -> str:
        """The algorithm's name."""
        return self._setup.algorithm

    @property
    def evaluations(self) -> int:
        """The form factors evaluated, those off the target momenta included."""
        return sum(search.evaluations for search in self._searches)

    def __len__(self) -> int:
        """The number of states kept."""
        return sum(search.kept for search in self._searches)

    @property
    def k_index(self) -> Integers:
        """The momentum less the reference's, in units of 2π/L."""
        return self._columns["k_index"]

    @property
    def omega(self) -> Floats:
        """The energy less the reference's."""
        return self._columns["omega"]

    @property
    def form_factor(self) -> Floats:
        """⟨state|O(0)|reference⟩."""
        return self._columns["form_factor"]

    @property
    def weight(self) -> Floats:
        """The weight, by whose size the scan ranked the states."""
        return self._columns["weight"]

    @cached_property
    def pairs(self) -> Integers:
        """The particle-hole pairs against the reference.

        For "annihilate" and "create" they count against the reference with its middle particle
        removed, or one added beside it, and the others moved half a site to suit.
        """
        return _checks.read_only(np.diff(self._flips[1]) // 2)

    @cached_property
    def found_at(self) -> Integers:
        """The evaluations that the scan had made when it found the state."""
        own = [
            np.arange(1, search.evaluations + 1)[kept_rows(arrays, search.recipe.momenta)]
            for search, arrays in zip(self._searches, self._parked, strict=True)
        ]
        # Searches advance in step, each until it ends.
        ends = np.sort([0, *(search.evaluations for search in self._searches)])
        totals = np.cumsum(ends) + ends * np.arange(len(ends))[::-1]
        return _checks.read_only(
            np.rint(np.interp(hdf5.joined(own), ends, totals)).astype(np.int64)
        )

    @cached_property
    def quantum_numbers(self) -> Floats:
        """The quantum numbers, ascending. Built on first use: N numbers a state is a lot."""
        size = 12 * len(self) * self._setup.bra_particles
        if size > _resources.memory_limit(None):
            raise TooLargeError(
                f"all quantum numbers would take {size / 1e9:.1f} GB: use quantum_numbers_of(rows)"
            )
        return _checks.read_only(self.quantum_numbers_of(slice(None)))

    def quantum_numbers_of(self, rows: slice | ArrayLike) -> Floats:
        """`quantum_numbers[rows]`, without building the other rows."""
        flips, edges = self._flips
        chosen: Any = rows
        starts, ends = edges[:-1][chosen], edges[1:][chosen]
        shared, particles = problem(self.state, self.operator), self._setup.bra_particles
        sites = shared.states(flips, np.ravel(starts).copy(), np.ravel(ends).copy())
        shape = (*np.shape(starts), particles)
        return np.add(sites.reshape(shape), _checks.lattice_offset(particles), dtype=np.float64)

    @cached_property
    def share(self) -> Floats:
        """The state's share of the operator's sum rule: for the density, its f-sum weight."""
        factor = self._setup.sum_rule.factor(self.k_index, self.omega)
        return _checks.read_only(self.state.gas.length * self.form_factor**2 * factor)

    @property
    def saturation(self) -> float | None:
        """How much of the sum rule the states hold, whatever weight ranked them.

        For "density" and "current" it is the summed f-sum weight, as a mean over the momenta
        other than 0. For "g2" it is the rule at k = 0. For "annihilate" it is Σ n(k)/N over the
        momenta scanned. These tend to 1. For "create" it is the mean static part, which tends to
        1 + n(k). It is None if no momentum has a rule.
        """
        return float(self.share.sum()) / self._divisor if self._divisor else None

    @cached_property
    def _divisor(self) -> int:
        return self._setup.sum_rule.divisor(self._setup.momenta or np.unique(self.k_index).tolist())

    @cached_property
    def _columns(self) -> Arrays:
        tables = [search.rows() for search in self._searches]
        return {
            name: _checks.read_only(hdf5.joined([t[name] for t in tables])) for name in tables[0]
        }

    @cached_property
    def _flips(self) -> tuple[Sites, Integers]:
        """The flips of all states kept, and the edges between one state's and the next's."""
        flips, counts = [], []
        for search, arrays in zip(self._searches, self._parked, strict=True):
            kept, count = kept_rows(arrays, search.recipe.momenta), arrays["flip_count"]
            counts.append(count[kept])
            if isinstance(kept, slice):
                flips.append(arrays["flips"][: count[kept].sum()])
            else:
                is_kept = np.bincount(kept, minlength=len(count)).astype(bool)
                flips.append(arrays["flips"][np.repeat(is_kept, count)])
        return hdf5.joined(flips), np.cumsum(np.concatenate([[0], *counts]), dtype=np.int64)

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
        setup = self._setup
        if weight is not None:
            if setup.weight != CUSTOM or not callable(weight):
                raise ValueError("weight is only for giving a scan its own weight function again")
            setup = dataclasses.replace(setup, function=weight)
        return run_scan(setup, stops, runner, self)

    def plot(self, ax: Axes | None = None, *, against: str = "evaluations") -> Axes:
        """Draw the running sum, as `plots.saturation` does."""
        from ..plots import saturation

        return saturation(self, ax, against=against)

    def to_xarray(self, *, quantum_numbers: bool = False) -> Dataset:
        """The columns with units and parameters; on request, with the quantum numbers."""
        from .. import _xarray

        return _xarray.of_scan(self, quantum_numbers=quantum_numbers)

    def _check_weight_function(self, function: WeightFunction | None) -> None:
        if function is None:
            raise ValueError("this scan was ranked by a Python function: give it again as weight=")
        rows = np.unique(np.linspace(0, len(self) - 1, min(len(self), 64), dtype=np.int64))
        columns: tuple[Any, ...] = (self.k_index, self.omega, self.form_factor, self.pairs)
        batch = Batch(self.quantum_numbers_of(rows), *(column[rows] for column in columns))
        checked = CheckedWeight(function, self._setup.bra_particles)
        if len(rows) and not np.allclose(checked.of(batch), self.weight[rows], rtol=1e-9, atol=0):
            raise ValueError("the weight function does not give the weights that this scan holds")

    def _record(self) -> hdf5.Record:
        run = {
            "evaluations": self.evaluations,
            "stop_reason": self.stop_reason,
            "seconds": self.seconds,
        }
        seed = problem(self.state, self.operator).seed()
        states = self._columns | {"pairs": self.pairs, "flips": self._flips[0], "seed_sites": seed}
        groups: dict[str, hdf5.Fields] = {
            "run": run,
            "states": states,
            "searches": hdf5.pack(self._parked),
        }
        return hdf5.Record(self._kind, self._setup.parameters(), groups)

    @classmethod
    def _from_record(cls, record: hdf5.Record) -> Self:
        setup, run = ScanSetup.from_parameters(record.parameters), record.groups["run"]
        parked = hdf5.unpack(record.groups["searches"])
        scan = cls(setup, parked, run["stop_reason"], run["seconds"])
        if not len(scan) == len(scan.pairs) == len(scan.omega) == len(scan.form_factor):
            raise ValueError("its arrays differ in length")
        return scan

    def __reduce__(self) -> tuple[type[Scan], tuple[ScanSetup, list[Arrays], str, float]]:
        setup = self._setup
        try:
            pickle.dumps(setup.function)
        except (pickle.PicklingError, AttributeError, TypeError):
            setup = dataclasses.replace(setup, function=None)  # a lambda; extend asks for it
        return Scan, (setup, self._parked, self.stop_reason, self.seconds)

    def __repr__(self) -> str:
        setup, saturation = self._setup, self.saturation
        note = " (a model of ABACUS's order, not ABACUS)" if self.algorithm == "sws-fr" else ""
        rows = {
            "algorithm": self.algorithm + note,
            "k_index": _display.momenta(setup.momenta) or "all",
            "evaluations": f"{self.evaluations:,} in {self.seconds:.1f} s",
            "states kept": f"{len(self):,}",
            "stopped by": self.stop_reason,
        }
        if setup.weight != "f-sum":
            rows["sum of weights"] = f"{self.weight.sum():.6g} ({setup.weight})"
        if saturation is not None:
            rows["saturation"] = f"{saturation:.6f}"
        return _display.table(f"Scan of {self.operator}: {self.state.gas}", rows)


def run_scan(setup: ScanSetup, stops: Stops, runner: Runner, earlier: Scan | None = None) -> Scan:
    """Run a scan from the further of `earlier` and the runner's checkpoint."""
    rule = setup.sum_rule
    if stops.target is not None and (
        setup.operator.name == "create" or not rule.divisor(setup.momenta)
    ):
        raise ValueError(
            f"target needs a sum rule that tends to 1, and {setup.operator.name!r} has none at "
            "this k_index: give max_evaluations or time_limit instead"
        )
    may_never_close = rule.lone_momenta(setup.momenta) or setup.operator.name == "annihilate"
    only_target = dataclasses.replace(stops, target=None).is_empty
    if setup.bound is None and (stops.is_empty or (only_target and may_never_close)):
        budget = _DEFAULT_EVALUATIONS * min(max(len(setup.momenta), 1), 20)
        stops = dataclasses.replace(stops, max_evaluations=budget)
    earlier = Scan._resume(runner.checkpoint, setup.parameters(), earlier, stops.max_evaluations)
    if earlier is not None and setup.weight == CUSTOM:
        earlier._check_weight_function(setup.function)
    setup.warn_of_pitfalls(stops.target is not None)
    if earlier is None:
        return runner.run("scan", ScanJob(setup, None, Scan), stops, 0.0)
    return runner.run("scan", ScanJob(setup, earlier._parked, Scan), stops, earlier.seconds)
