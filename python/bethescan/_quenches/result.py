"""The result of `quench`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _display, _resources
from .._checks import Floats
from .._files import hdf5
from .._files.saved import Saved, states_from
from .._gas import LiebLiniger, State
from . import matrix

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from xarray import Dataset

_TIMES_AT_ONCE = 256


class Quench(Saved):
    """The state Σ b_μ exp(−i E_μ t) |μ⟩ after a sudden change of c.

    Attributes
    ----------
    initial_state, c
        The eigenstate before the quench, and the coupling after it.
    quantum_numbers, energies, overlaps
        The basis states μ, their E_μ and their b_μ. The first has the initial quantum numbers,
        and a positive overlap; the rest follow by falling weight.
    initial_energy
        The initial state's energy as this basis gives it. The true one is `initial_state.energy`.
    diagonal_g2
        ⟨g2⟩ in the diagonal ensemble: the long-time average of `g2`.
    seconds
        The time spent.
    """

    _kind = "quench"

    def __init__(self, record: hdf5.Record, g2: Floats | None = None) -> None:
        self._contents, self._g2 = record, g2
        basis, run = record.groups["basis"], record.groups["run"]
        self.initial_state: State = states_from(record.parameters)[0]
        self.c: float = record.parameters["final_c"]
        self.quantum_numbers: Floats = _checks.read_only(basis["quantum_numbers"])
        self.energies: Floats = _checks.read_only(basis["energies"])
        self.overlaps: Floats = _checks.read_only(basis["overlaps"])
        self.initial_energy: float = basis["initial_energy"]
        self.diagonal_g2: float = basis["diagonal_g2"]
        self.seconds: float = run["seconds"]

    @property
    def evaluations(self) -> int:
        """The form factors evaluated, for the scan and the matrix."""
        return int(self._contents.groups["run"]["evaluations"])

    @property
    def energy_error(self) -> float:
        """The true relative error of `initial_energy`, which measures the truncation."""
        exact = self.initial_state.energy
        return abs(self.initial_energy - exact) / exact if exact else 0.0

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to distrust the result. `quench` also issues them."""
        share = self.overlaps[0] ** 2
        if share > 0.5 or self.initial_state._is_ground_state:
            return ()
        return (
            "no eigenvector is clearly the initial state: the one chosen has only "
            f"{share:.0%} of its weight on the initial quantum numbers. Check energy_error, and "
            "compare with another basis_size or a smaller change of c",
        )

    def g2(self, times: ArrayLike) -> Floats:
        """⟨Ψ†Ψ†ΨΨ⟩ at these times. After loading, the first call builds the matrix anew."""
        return self._over(times, self._g2_of)

    def fidelity(self, times: ArrayLike) -> Floats:
        """|⟨ψ(0)|ψ(t)⟩|² at these times."""
        weights = self.overlaps**2
        return self._over(times, lambda phases: np.abs(np.exp(-1j * phases) @ weights) ** 2)

    def _over(self, times: ArrayLike, of_phases: Callable[[Floats], Floats]) -> Floats:
        checked = _checks.reals("times", times)
        chunks = np.array_split(checked.ravel(), checked.size // _TIMES_AT_ONCE + 1)
        frequencies = self.energies - self.energies[0]
        values = [of_phases(np.outer(chunk, frequencies)) for chunk in chunks]
        return np.concatenate(values).reshape(checked.shape)

    def _g2_of(self, phases: Floats) -> Floats:
        if self._g2 is None:
            before = self.initial_state.gas
            matrix.refuse_if_too_large(len(self.overlaps), before.n, None)
            gas = LiebLiniger(before.n, self.c, before.length)
            basis = _checks.state_sites("quantum_numbers", self.quantum_numbers, gas.n)
            self._g2 = matrix.energies_and_g2(gas, basis, _resources.thread_count(None), None)[1]
        parts = self.overlaps * np.array([np.cos(phases), np.sin(phases)])
        values: Floats = (parts @ self._g2 * parts).sum(axis=(0, 2))
        return values

    def plot(self, ax: Axes | None = None, *, times: ArrayLike | None = None) -> Axes:
        """Draw g2(t). Needs the extra "plot"."""
        from .. import plots

        return plots.quench_g2(self, ax, times=times)

    def to_xarray(self, *, times: ArrayLike | None = None) -> Dataset:
        """The overlaps, g2(t) and the fidelity as a labelled dataset. Needs the extra "xarray"."""
        from .. import _xarray

        return _xarray.of_quench(self, times)

    def _record(self) -> hdf5.Record:
        return self._contents

    @classmethod
    def _from_record(cls, record: hdf5.Record) -> Self:
        return cls(record)

    def __reduce__(self) -> tuple[type[Quench], tuple[hdf5.Record]]:
        return Quench, (self._contents,)

    def __repr__(self) -> str:
        exact = self.initial_state.energy
        rows = {
            "basis": f"{len(self.overlaps):,} states, in {self.seconds:.1f} s",
            "initial energy": f"{self.initial_energy:.8g}, against the exact {exact:.8g}",
            "energy error": f"{100 * self.energy_error:.3g}%",
            "first overlap": f"{self.overlaps[0]:.6f}",
            "g2, diagonal ensemble": f"{self.diagonal_g2:.6g}",
        }
        rows |= {f"warning {j}": text for j, text in enumerate(self.warnings, 1)}
        return _display.table(f"Quench to c = {self.c:.12g}: {self.initial_state.gas}", rows)
