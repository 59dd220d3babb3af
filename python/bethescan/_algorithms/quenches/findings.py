"""The initial state in a basis of the final gas, and its evolution."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..._files.record import Fields, Record
from ..._lattice import lattice
from ..._models.lieb_liniger.descriptions import caption, origin_text, states_from
from ..._models.lieb_liniger.gas import LiebLiniger, State, is_ground_state, solved
from ..._show.views import QuenchView
from ..._support import resources
from ..._support.arrays import Floats, read_only
from ..._support.text import Summary
from . import matrix

_TIMES_AT_ONCE = 256
"""Enough for fast matrix products, in little memory beside the matrix."""


class QuenchFindings:
    """`Quench` documents the members that it passes on."""

    def __init__(
        self, record: Record, g2: Floats | None = None, threads: int | None = None
    ) -> None:
        self._record, self._g2, self._threads = record, g2, resources.thread_count(threads)
        basis, run = record.groups["basis"], record.groups["run"]
        self.initial_state: State = states_from(record)[0]
        self.c: float = record.parameters["final_c"]
        self.quantum_numbers: Floats = read_only(basis["quantum_numbers"])
        self.energies: Floats = read_only(basis["energies"])
        self.overlaps: Floats = read_only(basis["overlaps"])
        self.initial_energy: float = basis["initial_energy"]
        self.diagonal_g2: float = basis["diagonal_g2"]
        self.seconds: float = run["seconds"]

    @property
    def evaluations(self) -> int:
        return int(self._record.groups["run"]["evaluations"])

    @property
    def energy_error(self) -> float:
        exact = self.initial_state.energy
        return abs(self.initial_energy - exact) / exact if exact else 0.0

    @property
    def warnings(self) -> tuple[str, ...]:
        share = self.overlaps[0] ** 2
        if share > 0.5 or is_ground_state(self.initial_state):
            return ()
        return (
            "no eigenvector is clearly the initial state: the one chosen has only "
            f"{share:.0%} of its weight on the initial quantum numbers. Check energy_error, and "
            "compare with another basis_size or a smaller change of c",
        )

    def g2(self, times: Floats) -> Floats:
        return self._over(times, self._g2_of)

    def fidelity(self, times: Floats) -> Floats:
        weights = self.overlaps**2
        return self._over(times, lambda phases: np.abs(np.exp(-1j * phases) @ weights) ** 2)

    def _over(self, times: Floats, of_phases: Callable[[Floats], Floats]) -> Floats:
        chunks = np.array_split(times.ravel(), times.size // _TIMES_AT_ONCE + 1)
        frequencies = self.energies - self.energies[0]
        with resources.blas_threads(self._threads):
            values = [of_phases(np.outer(chunk, frequencies)) for chunk in chunks]
        return np.concatenate(values).reshape(times.shape)

    def _g2_of(self, phases: Floats) -> Floats:
        if self._g2 is None:
            before = self.initial_state.gas
            matrix.refuse_if_too_large(len(self.overlaps), before.n, None)
            gas = LiebLiniger(before.n, self.c, before.length)
            basis = lattice.state_sites("quantum_numbers", self.quantum_numbers, gas.n)
            self._g2 = matrix.energies_and_g2(gas, basis, self._threads, None)[1]
        parts = self.overlaps * np.array([np.cos(phases), np.sin(phases)])
        values: Floats = (parts @ self._g2 * parts).sum(axis=(0, 2))
        return values

    def record(self) -> Record:
        return self._record

    def tables(self) -> dict[str, Fields]:
        return {}

    def summary(self) -> Summary:
        exact = self.initial_state.energy
        rows = {
            "from": origin_text([self.initial_state]),
            "basis": f"{len(self.overlaps):,} states, in {self.seconds:.1f} s",
            "initial energy": f"{self.initial_energy:.8g}, against the exact {exact:.8g}",
            "energy error": f"{100 * self.energy_error:.3g}%",
            "first overlap": f"{self.overlaps[0]:.6f}",
            "g2, diagonal ensemble": f"{self.diagonal_g2:.6g}",
        }
        return Summary(
            f"Quench to c = {self.c:.12g}: {self.initial_state.gas}", rows, self.warnings
        )

    def view(self) -> QuenchView:
        initial = self.initial_state
        figures = {"initial_energy": self.initial_energy, "energy_error": self.energy_error}
        return QuenchView(
            title=rf"Quench to $c$ = {self.c:g} $\ell^{{-1}}$ from the {caption([initial])}",
            facts=self._record.parameters | figures,
            quantum_numbers=self.quantum_numbers,
            energies=self.energies,
            overlaps=self.overlaps,
            energy_error=self.energy_error,
            diagonal_g2=self.diagonal_g2,
            initial_g2=solved(initial).g2(),
            # About ten Fermi times 1/(π·density)².
            relaxation_time=1 / initial.gas.density**2,
            g2=self.g2,
            fidelity=self.fidelity,
        )
