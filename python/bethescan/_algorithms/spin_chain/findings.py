"""The lines that a scan of the chain has found."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._files.record import Fields, Record, pack, unpack
from ..._models.heisenberg.chain import heading
from ..._runs.shares import order_of_finding
from ..._runs.stops import run_fields
from ..._runs.tasks import Search
from ..._support import text
from ..._support.arrays import Arrays, Floats, Integers, joined, read_only
from ..._support.errors import UndefinedError
from ..._support.text import Summary
from .missing import Missing, Tally, missing
from .setup import ChainSetup

_NOTABLE_SHARE = 1e-3
"""A smaller share of the intensity in unsolved states is only counted, with no warning."""

_USUAL_FREQUENCY = 1.0
"""In units of J: a typical frequency, where no line has been found."""

_RULE_TOLERANCE = 1e-6
"""More than rounding could add to a sum rule."""


class ChainFindings:
    """`Scan` documents the members that it passes on."""

    def __init__(
        self, setup: ChainSetup, parked: list[Arrays], stop_reason: str, seconds: float
    ) -> None:
        self.setup, self.parked = setup, parked
        self.stop_reason, self.seconds = stop_reason, seconds
        place = {k_index: j for j, k_index in enumerate(setup.scanned)}
        self.search_of = [place[setup.folded(k_index)] for k_index in setup.momenta]
        """The search that serves each momentum asked for."""

    @property
    def evaluations(self) -> int:
        return sum(len(arrays["omega"]) for arrays in self.parked)

    def __len__(self) -> int:
        return sum(len(self._solved[search]) for search in self.search_of)

    @cached_property
    def _solved(self) -> list[NDArray[np.intp]]:
        return [np.flatnonzero(arrays["form_factor"]) for arrays in self.parked]

    def _column(self, of_search: list[NDArray[Any]]) -> NDArray[Any]:
        """From an entry for each state evaluated, one for each line of each momentum asked for."""
        return read_only(joined([of_search[j][self._solved[j]] for j in self.search_of]))

    @cached_property
    def columns(self) -> Arrays:
        names = ("omega", "form_factor", "weight")
        own = {name: self._column([arrays[name] for arrays in self.parked]) for name in names}
        counts = [len(self._solved[search]) for search in self.search_of]
        return own | {
            "omega": read_only(own["omega"] + self.setup.problem.zeeman_shift),
            "k_index": read_only(np.repeat(np.array(self.setup.momenta, np.int64), counts)),
        }

    @property
    def intensity(self) -> Floats:
        return self.columns["weight"]

    @cached_property
    def share(self) -> Floats:
        return read_only(self.intensity / self.setup.problem.total_intensity)

    @property
    def saturation(self) -> float:
        return float(self.share.sum())

    @cached_property
    def found_at(self) -> Integers:
        ends = [len(arrays["omega"]) for arrays in self.parked]
        return order_of_finding(self._column([np.arange(1, end + 1) for end in ends]), ends)

    @cached_property
    def _flips(self) -> tuple[NDArray[np.int32], Integers, Integers]:
        """The flips of all states evaluated, and where those of each line start and end."""
        sizes = np.cumsum([0, *(len(arrays["flips"]) for arrays in self.parked)])
        counts = [arrays["flip_count"].astype(np.int64) for arrays in self.parked]
        ends = self._column(
            [size + np.cumsum(own) for size, own in zip(sizes, counts, strict=False)]
        )
        return (
            joined([arrays["flips"] for arrays in self.parked]),
            ends - self._column(counts),
            ends,
        )

    @cached_property
    def pairs(self) -> Integers:
        return read_only(self.setup.problem.core().pairs(*self._flips))

    @property
    def bra_particles(self) -> int:
        return self.setup.problem.core().roots()

    def roots_of(self, rows: slice | ArrayLike) -> tuple[Floats, NDArray[np.int8]]:
        """The quantum number of each root of these lines, and the kind of its string."""
        chosen: Any = rows
        flips, starts, ends = self._flips
        is_mirrored = (self.columns["k_index"] > self.setup.length // 2)[chosen]
        starts, ends = (np.ravel(own[chosen]).copy() for own in (starts, ends))
        found = self.setup.problem.core().states(
            flips, starts, ends, np.ravel(is_mirrored).tolist()
        )
        shape = (*np.shape(is_mirrored), self.bra_particles)
        return found[0].reshape(shape), found[1].reshape(shape)

    def quantum_numbers_of(self, rows: slice | ArrayLike) -> Floats:
        return self.roots_of(rows)[0]

    @cached_property
    def _unsolved(self) -> list[Floats]:
        """For each search, the intensities that its unsolved states would have as ideal strings."""
        is_unsolved = [(one["form_factor"] == 0) & (one["reduced"] != 0) for one in self.parked]
        pairs = zip(self.parked, is_unsolved, strict=True)
        return [self.setup.length * arrays["reduced"][rows] ** 2 for arrays, rows in pairs]

    @property
    def unsolved(self) -> int:
        return int(self.setup.total([len(own) for own in self._unsolved]))

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        """The first moment of each search's lines, and what the sum rule gives."""
        problem = self.setup.problem
        found = [(one["omega"] + problem.lift) @ one["weight"] for one in self.parked]
        return np.array(found), problem.first_moments(np.array(list(self.setup.scanned)))

    @property
    def first_moment(self) -> float | None:
        if not (self.setup.has_all_momenta or self.setup.problem.has_first_moment_at_each_momentum):
            return None
        found, exact = map(self.setup.total, self._moments)
        return found / exact if exact > _RULE_TOLERANCE else None

    @cached_property
    def missing(self) -> Missing:
        weights = [one["weight"] for one in self.parked]
        # A search that has not begun may hold anything.
        last = [one["expanded_to"][: max(len(one["omega"]), 1)][-1:].sum() for one in self.parked]
        tally, by_moment = Tally.of(weights, last), None
        if self.setup.problem.has_first_moment_at_each_momentum:
            lowest = [
                one["omega"][one["weight"] > 0].min(initial=_USUAL_FREQUENCY) for one in self.parked
            ]
            typical = self._moments[0] / np.where(tally.found > 0, tally.found, np.inf)
            by_moment = np.maximum(self._moments[1] - self._moments[0], 0)
            by_moment /= np.maximum(typical, lowest)
        unsolved = np.array([own.sum() for own in self._unsolved])
        return missing(self.setup, tally, unsolved, by_moment)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found, share = [], (self.missing.total or 0) / self.setup.problem.total_intensity
        has_ended = self.stop_reason in ("stalled", "exhausted")
        if self.stop_reason == "stalled" or (has_ended and share > _NOTABLE_SHARE):
            found.append(
                f"{share:.2%} of the intensity is out of reach: it lies in the {self.unsolved:,} "
                "states that could not be solved, or in strings that are not covered. A spectrum's "
                "errors include it"
            )
        if self.saturation > 1 + _RULE_TOLERANCE + self.setup.problem.detuning:
            found.append(
                f"the lines hold {self.saturation:.6f} of the sum rule, so some are false or "
                "repeated: distrust them by that excess"
            )
        if not all(len(one["omega"]) or Search.is_exhausted(one) for one in self.parked):
            found.append("some momenta have not been reached: give the run a larger budget")
        return tuple(found)

    def record(self) -> Record:
        origin = {"ensemble": "ground", "temperature": 0.0}
        groups = {"origin": origin, "run": run_fields(self), "searches": pack(self.parked)}
        return Record(self.setup.kind, self.setup.parameters(), groups)

    def tables(self) -> dict[str, Fields]:
        names = {"k_index": "k_index", "omega": "omega", "intensity": "weight"}
        return {"lines": {name: self.columns[own] for name, own in names.items()}}

    @staticmethod
    def from_record(record: Record) -> ChainFindings:
        setup, run = ChainSetup.from_record(record), record.groups["run"]
        parked = unpack(record.groups["searches"])
        lengths = [
            {len(one[name]) for name in ("omega", "form_factor", "reduced", "weight")}
            for one in parked
        ]
        if len(parked) != len(setup.scanned) or any(len(own) > 1 for own in lengths):
            raise ValueError("it does not hold the searches that its parameters call for")
        return ChainFindings(setup, parked, run["stop_reason"], run["seconds"])

    def summary(self) -> Summary:
        setup, state, moment = self.setup, self.setup.state, self.first_moment
        field = f" in a field of {state.field:g}" if state.field else ""
        rows = {
            "reference": f"the ground state with {state.down_spins} spins down{field}",
            "k_index": text.momenta(setup.momenta),
            "evaluations": f"{self.evaluations:,} in {self.seconds:.1f} s",
            "lines": f"{len(self):,}, and {self.unsolved:,} states unsolved",
            "stopped by": self.stop_reason,
            "intensity": f"{self.saturation:.6f} of the sum rule over all momenta",
        }
        if moment is not None:
            rows["first moment"] = f"{moment:.6f} of its sum rule"
        if detuning := setup.problem.detuning:
            rows["note"] = (
                f"Δ was moved by {detuning:.1g}, since at this one some strings lie at infinity. A "
                "spectrum's errors include the effect"
            )
        title = f"{setup.kind.capitalize()} of {setup.operator.name}: {heading(state.chain)}"
        return Summary(title, rows, self.warnings)


def of_chain(found: object, name: str) -> ChainFindings:
    if not isinstance(found, ChainFindings):
        raise UndefinedError(f"only a result of the Heisenberg chain has {name}")
    return found
