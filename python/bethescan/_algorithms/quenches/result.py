"""The result of `quench`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ..._files.record import Record
from ..._models.lieb_liniger.gas import State
from ..._show import datasets
from ..._show.plots import quenches as plots
from ..._show.views import QuenchView
from ..._support import checks
from ..._support.arrays import Floats
from ..._support.public import public
from ..result import Forwarded, Result
from .findings import QuenchFindings

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from xarray import Dataset


@public
class Quench(Result[QuenchFindings, QuenchView]):
    """The state Σ b_μ exp(−i E_μ t) |μ⟩ after a sudden change of c."""

    initial_state = Forwarded[State]("The eigenstate before the quench.")
    c = Forwarded[float]("The coupling after it.")
    quantum_numbers = Forwarded[Floats](
        "The basis states μ: the initial quantum numbers first, then by falling weight."
    )
    energies = Forwarded[Floats]("Their E_μ.")
    overlaps = Forwarded[Floats]("Their b_μ. The first is positive.")
    initial_energy = Forwarded[float](
        "The initial energy as this basis gives it. The true one is `initial_state.energy`."
    )
    diagonal_g2 = Forwarded[float]("⟨g2⟩ in the diagonal ensemble: the long-time average of `g2`.")
    seconds = Forwarded[float]("The time spent.")

    @property
    def evaluations(self) -> int:
        """The form factors evaluated, for the scan and the matrix."""
        return self._found.evaluations

    @property
    def energy_error(self) -> float:
        """The true relative error of `initial_energy`, which measures the truncation."""
        return self._found.energy_error

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to distrust the result. `quench` also issues them."""
        return self._found.warnings

    def g2(self, times: ArrayLike) -> Floats:
        """⟨Ψ†Ψ†ΨΨ⟩ at these times. After loading, the first call builds the matrix anew."""
        return self._found.g2(checks.reals("times", times))

    def fidelity(self, times: ArrayLike) -> Floats:
        """|⟨ψ(0)|ψ(t)⟩|² at these times."""
        return self._found.fidelity(checks.reals("times", times))

    def plot(self, ax: Axes | None = None, *, times: ArrayLike | None = None) -> Axes:
        """Draw g2(t). Needs the extra "plot"."""
        return plots.quench_g2(self._view(), ax, times)

    def to_xarray(self, *, times: ArrayLike | None = None) -> Dataset:
        """The overlaps, g2(t) and the fidelity as a labelled dataset. Needs the extra "xarray"."""
        return datasets.of_quench(self._view(), times)

    @staticmethod
    def _rebuild(record: Record) -> QuenchFindings:
        return QuenchFindings(record)

    def _view(self) -> QuenchView:
        return self._found.view()
