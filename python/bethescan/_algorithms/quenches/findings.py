"""The initial state in a basis of the final gas, and its evolution."""

from __future__ import annotations

import dataclasses
import math
from functools import cached_property

import numpy as np

from ... import _core
from ..._files.record import Fields, Record
from ..._lattice import lattice
from ..._models.lieb_liniger.descriptions import origin_text
from ..._models.lieb_liniger.gas import State, is_ground_state
from ..._support import resources, text
from ..._support.arrays import Floats, read_only
from ..._support.text import Summary
from .setup import QuenchSetup
from .short_times import with_two_body_law
from .stage import Expanding

_UNCONVERGED = 0.03
"""From this relative error of g2, a quench warns."""

_MEASURES = (0.1, 5.0)
"""Beyond these multiples of the long-time g2, g2(0) is no measure of what follows."""

_WEAK = 0.3
"""Below this c/density, the condensate is worth a try in place of the ground state."""

_PHASES_AT_ONCE = 2**21


class QuenchFindings:
    """`Quench` documents the members that it passes on."""

    def __init__(self, setup: QuenchSetup, record: Record, threads: int | None = None) -> None:
        self.setup, self._record, self._threads = setup, record, threads
        basis, run = record.groups["basis"], record.groups["run"]
        self.initial_state, self.c = setup.initial_state, setup.gas.c
        self.energies: Floats = read_only(basis["energies"])
        self.overlaps: Floats = read_only(basis["overlaps"])
        self.initial_energy: float = basis["initial_energy"]
        self.diagonal_g2: float = basis["diagonal_g2"]
        self.seconds: float = run["seconds"]
        self.is_dense = record.parameters["method"] == "dense"
        """Whether it comes from a file of format 1 or 2, which holds no pairs and no error."""
        self.g2_error: float = math.inf if self.is_dense else basis["g2_error"]
        self.stop_reason: str = run.get("stop_reason", "basis_size")
        self.basis_size: int = run.get("basis_size", len(self.overlaps))
        self.last_seconds: float = run.get("last_seconds", 0.0)

    @staticmethod
    def of(
        setup: QuenchSetup, groups: dict[str, Fields], size: int, evaluations: int, seconds: float
    ) -> QuenchFindings:
        record = setup.asked()
        run = {"evaluations": evaluations, "basis_size": size, "last_seconds": seconds}
        record.groups |= groups | {"run": run | {"seconds": seconds}}
        return QuenchFindings(setup, record)

    def ended(self, stop_reason: str, seconds: float, threads: int | None) -> QuenchFindings:
        run = self._record.groups["run"] | {"stop_reason": stop_reason, "seconds": seconds}
        record = dataclasses.replace(self._record, groups=self._record.groups | {"run": run})
        return QuenchFindings(self.setup, record, threads)

    @staticmethod
    def from_record(record: Record) -> QuenchFindings:
        found = QuenchFindings(QuenchSetup.from_record(record), record)
        pairs = () if found.is_dense else ("first", "second", "weights")
        if len(found.energies) != len(found.overlaps) or (
            len({len(record.groups["pairs"][name]) for name in pairs}) > 1
        ):
            raise ValueError("its arrays differ in length")
        return found

    @property
    def evaluations(self) -> int:
        return int(self._record.groups["run"]["evaluations"])

    @cached_property
    def quantum_numbers(self) -> Floats:
        basis = self._record.groups["basis"]
        if self.is_dense:
            return read_only(basis["quantum_numbers"])
        return read_only(
            np.add(basis["sites"], _core.lattice_offset(self.setup.gas.n), dtype=float)
        )

    @property
    def weight(self) -> float:
        return float(np.sum(self.overlaps**2))

    @property
    def energy_error(self) -> float:
        setup, exact = self.setup, self.initial_state.energy
        # A condensate has no energy but what the quench gives it.
        scale = exact or abs(setup.change) * setup.gas.length * setup.initial_g2
        return abs(self.initial_energy - exact) / scale if scale else 0.0

    @property
    def relative_error(self) -> float:
        """Over g2(0), or over the nearest value within a factor of the long-time g2."""
        low, high = (factor * self.diagonal_g2 for factor in _MEASURES)
        return self.g2_error / (min(max(self.setup.initial_g2, low), high) or 1)

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.is_dense:
            return (
                "this quench was saved by a method that had no error bar, and its g2 may be off by "
                "tens of percent whatever its energy_error: extend it, or run it again",
            )
        if self.relative_error <= _UNCONVERGED:
            return ()
        initial, held, advice = self.initial_state, "", ""
        if not isinstance(initial, State):
            held = f"Its basis holds a weight of {self.weight:.3g}. "
        elif self.setup.is_steered:
            advice = ", leave algorithm, regulator and bound at their defaults"
        elif is_ground_state(initial) and initial.gas.c < min(_WEAK * initial.gas.density, self.c):
            advice = ", start from the condensate, whose overlaps are exact"
        return (
            f"the quench has not converged: g2_error is {self.relative_error:.1%} of g2, and is "
            f"itself rough. {held}Run longer (extend it, or raise time_limit or basis_size)"
            f"{advice}, or take fewer particles or a smaller change of c",
        )

    def g2(self, times: Floats) -> Floats:
        pairs, flat = self._pairs, times.ravel()
        threads, states = resources.thread_count(self._threads), (pairs["first"], pairs["second"])
        moving = _core.sum_of_lines(self.energies, states, pairs["weights"], flat.tolist(), threads)
        values = self.diagonal_g2 + moving
        if not self.is_dense:
            until = self._record.groups["basis"]["law_until"]
            values = with_two_body_law(self.setup, flat, values, until)
        return values.reshape(times.shape)

    @cached_property
    def _pairs(self) -> Fields:
        if not self.is_dense:
            return self._record.groups["pairs"]
        size, setup = len(self.overlaps), self.setup
        sites = lattice.state_sites("quantum_numbers", self.quantum_numbers, setup.gas.n)
        known, every = {"sites": sites.ravel(), "overlaps": self.overlaps}, (size, size * size)
        levels = [every, (1, 0), (1, 0)]
        return Expanding(setup, known, levels, resources.thread_count(self._threads)).result()

    def fidelity(self, times: Floats) -> Floats:
        weights, frequencies = self.overlaps**2, self.energies - self.energies[0]
        chunks = np.array_split(times.ravel(), times.size * len(weights) // _PHASES_AT_ONCE + 1)
        sums = [(np.exp(-1j * np.outer(one, frequencies)) * weights).sum(axis=1) for one in chunks]
        return np.asarray(np.abs(np.concatenate(sums)) ** 2).reshape(times.shape)

    def record(self) -> Record:
        return self._record

    def tables(self) -> dict[str, Fields]:
        return {}

    def summary(self) -> Summary:
        initial, gas = self.initial_state, self.setup.gas
        error = f"{self.g2_error:.2g}, or {self.relative_error:.2%}, at any time but a revival"
        rows = {
            "g2 error": "unknown" if self.is_dense else error,
            "g2 at first": f"{self.setup.initial_g2:.6g}, an input",
            "g2, diagonal ensemble": text.with_error(self.diagonal_g2, self.g2_error),
            "from": origin_text([initial]) if isinstance(initial, State) else "the condensate",
            "basis": f"{len(self.overlaps):,} states, in {self.seconds:.1f} s",
            "stopped by": self.stop_reason,
            "first overlap": f"{self.overlaps[0]:.6f}",
        }
        if isinstance(initial, State):
            rows["initial energy"] = (
                f"{self.initial_energy:.8g}, against the exact {initial.energy:.8g}"
            )
        else:
            rows["weight held"] = f"{self.weight:.6f}"
        rows["energy error"] = f"{100 * self.energy_error:.3g}%"
        before = f"N = {gas.n}, L = {gas.length:.12g}, c = {self.setup.initial_c:.12g}"
        return Summary(f"Quench to c = {self.c:.12g}: {before}", rows, self.warnings)
