"""The states that a scan has found."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._files import hdf5_io
from ..._files.record import Fields, Record, pack, unpack
from ..._models.lieb_liniger.descriptions import origin_fields, origin_text
from ..._runs.shares import order_of_finding
from ..._runs.stops import run_fields
from ..._runs.tasks import Search, kept_rows
from ..._support import text
from ..._support.arrays import Arrays, Floats, Integers, Sites, joined, read_only
from ..._support.text import Summary
from .setup import CUSTOM, ScanSetup
from .weights import Batch, CheckedWeight, WeightFunction


class ScanFindings:
    """`Scan` documents the members that it passes on."""

    def __init__(
        self, setup: ScanSetup, parked: list[Arrays], stop_reason: str, seconds: float
    ) -> None:
        self.setup, self.parked = setup, parked
        self._searches = [Search(*pair) for pair in zip(setup.recipes(), parked, strict=True)]
        self.stop_reason, self.seconds = stop_reason, seconds

    @property
    def evaluations(self) -> int:
        return sum(search.evaluations for search in self._searches)

    def __len__(self) -> int:
        return sum(search.kept for search in self._searches)

    @cached_property
    def pairs(self) -> Integers:
        return read_only(np.diff(self._flips[1]) // 2)

    @cached_property
    def found_at(self) -> Integers:
        own = [
            np.arange(1, search.evaluations + 1)[kept_rows(arrays, search.recipe.momenta)]
            for search, arrays in zip(self._searches, self.parked, strict=True)
        ]
        return order_of_finding(joined(own), [search.evaluations for search in self._searches])

    def quantum_numbers_of(self, rows: slice | ArrayLike) -> Floats:
        flips, edges = self._flips
        chosen: Any = rows
        starts, ends = edges[:-1][chosen], edges[1:][chosen]
        shared, particles = self.setup.problem.core(), self.setup.bra_particles
        sites = shared.states(flips, np.ravel(starts).copy(), np.ravel(ends).copy())
        shape = (*np.shape(starts), particles)
        return np.add(sites.reshape(shape), _core.lattice_offset(particles), dtype=np.float64)

    @property
    def bra_particles(self) -> int:
        return self.setup.bra_particles

    @cached_property
    def intensity(self) -> Floats:
        return read_only(self.setup.state.gas.length * self.columns["form_factor"] ** 2)

    @cached_property
    def share(self) -> Floats:
        return read_only(self.setup.sum_rule.shares(self.columns))

    @property
    def saturation(self) -> float | None:
        return float(self.share.sum()) / self.divisor if self.divisor else None

    @cached_property
    def divisor(self) -> int:
        return self.setup.sum_rule.divisor(
            self.setup.momenta or np.unique(self.columns["k_index"]).tolist()
        )

    @cached_property
    def columns(self) -> Arrays:
        tables = [search.rows() for search in self._searches]
        return {name: read_only(joined([t[name] for t in tables])) for name in tables[0]}

    @cached_property
    def _flips(self) -> tuple[Sites, Integers]:
        """The flips of all states kept, and the edges between one state's and the next's."""
        flips, counts = [], []
        for search, arrays in zip(self._searches, self.parked, strict=True):
            kept, count = kept_rows(arrays, search.recipe.momenta), arrays["flip_count"]
            counts.append(count[kept])
            if isinstance(kept, slice):
                flips.append(arrays["flips"][: count[kept].sum()])
            else:
                is_kept = np.bincount(kept, minlength=len(count)).astype(bool)
                flips.append(arrays["flips"][np.repeat(is_kept, count)])
        return joined(flips), np.cumsum(np.concatenate([[0], *counts]), dtype=np.int64)

    def check_weight_function(self, function: WeightFunction | None) -> None:
        if function is None:
            raise ValueError("this scan was ranked by a Python function: give it again as weight=")
        rows = np.unique(np.linspace(0, len(self) - 1, min(len(self), 64), dtype=np.int64))
        columns = {name: column[rows] for name, column in self.columns.items()}
        expected = columns.pop("weight")
        batch = Batch(self.quantum_numbers_of(rows), pairs=self.pairs[rows], **columns)
        checked = CheckedWeight(function, self.setup.bra_particles)
        if len(rows) and not np.allclose(checked.of(batch), expected, rtol=1e-9, atol=0):
            raise ValueError("the weight function does not give the weights that this scan holds")

    def departure_from(self, path: Path) -> str:
        """A file cannot name a weight function, but holds the weights that it gave."""
        if self.setup.weight != CUSTOM:
            return ""
        saved = unpack(hdf5_io.read(path, only=["searches"]).groups["searches"])
        for theirs, ours in zip(saved, self.parked, strict=True):
            shared = slice(min(len(theirs["weight"]), len(ours["weight"])))
            if not np.allclose(theirs["weight"][shared], ours["weight"][shared], 1e-9, 0):
                return "it holds a scan by another weight function"
        return ""

    def record(self) -> Record:
        origin = origin_fields([self.setup.state])
        groups = {"origin": origin, "run": run_fields(self), "searches": pack(self.parked)}
        return Record("scan", self.setup.parameters(), groups)

    def tables(self) -> dict[str, Fields]:
        seed = self.setup.problem.core().seed_state()
        states = {"pairs": self.pairs, "flips": self._flips[0], "seed_sites": seed}
        return {"states": self.columns | states}

    @staticmethod
    def from_record(record: Record) -> ScanFindings:
        run, parked = record.groups["run"], unpack(record.groups["searches"])
        scan = ScanFindings(
            ScanSetup.from_record(record), parked, run["stop_reason"], run["seconds"]
        )
        if {len(scan.pairs), *map(len, scan.columns.values())} != {len(scan)}:
            raise ValueError("its arrays differ in length")
        return scan

    def summary(self) -> Summary:
        setup, saturation = self.setup, self.saturation
        note = " (a model of ABACUS's order, not ABACUS)" if setup.algorithm == "sws-fr" else ""
        rows = {
            "reference": origin_text([setup.state]),
            "algorithm": setup.algorithm + note,
            "k_index": text.momenta(setup.momenta) or "all",
            "evaluations": f"{self.evaluations:,} in {self.seconds:.1f} s",
            "states kept": f"{len(self):,}",
            "stopped by": self.stop_reason,
        }
        if setup.weight != "f-sum":
            rows["sum of weights"] = f"{self.columns['weight'].sum():.6g} ({setup.weight})"
        if saturation is not None:
            rows["saturation"] = f"{saturation:.6f}"
        return Summary(f"Scan of {setup.operator.name}: {setup.state.gas}", rows)
