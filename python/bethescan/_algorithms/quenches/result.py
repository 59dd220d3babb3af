"""The result of `quench`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ..._files.paths import PathLike
from ..._files.record import Record
from ..._models.lieb_liniger.condensate import Condensate
from ..._models.lieb_liniger.gas import State
from ..._runs.driver import Runner
from ..._runs.stops import Stops
from ..._show import datasets
from ..._show.plots import quenches as plots
from ..._show.views import QuenchView
from ..._support import checks
from ..._support.arrays import Floats
from ..._support.public import public
from ..result import Forwarded, Result, with_warnings
from .findings import QuenchFindings
from .run import run_quench, stops_of
from .view import quench_view

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from xarray import Dataset


@public
class Quench(Result[QuenchFindings, QuenchView]):
    """The state Σ b_μ exp(−i E_μ t) |μ⟩ after a sudden change of c."""

    initial_state = Forwarded[State | Condensate]("The state before the quench.")
    c = Forwarded[float]("The coupling after it.")
    quantum_numbers = Forwarded[Floats](
        "The basis states μ: the initial quantum numbers first, then by falling weight."
    )
    energies = Forwarded[Floats]("Their E_μ.")
    overlaps = Forwarded[Floats]("Their b_μ. The first is positive.")
    g2_error = Forwarded[float](
        "An upper estimate of the error of `g2` at any time but a revival, and of `diagonal_g2`. "
        "It is found by comparing with a quarter and a sixteenth of the basis."
    )
    initial_energy = Forwarded[float](
        "The initial energy as this basis gives it. The true one is `initial_state.energy`."
    )
    diagonal_g2 = Forwarded[float]("⟨g2⟩ in the diagonal ensemble: the long-time average of `g2`.")
    stop_reason = Forwarded[str]("The stop that was reached, or 'exhausted' or 'max_memory'.")
    seconds = Forwarded[float]("The time spent, in all.")

    @property
    def evaluations(self) -> int:
        """The form factors evaluated for this basis; not those of smaller ones on the way to it."""
        return self._found.evaluations

    @property
    def weight(self) -> float:
        """Σ b_μ²: the share of a condensate that the basis holds. For an eigenstate it is 1."""
        return self._found.weight

    @property
    def energy_error(self) -> float:
        """The true relative error of `initial_energy`. It can be tiny while `g2_error` is large.

        For a condensate it is relative to the energy after the quench.
        """
        return self._found.energy_error

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to distrust the result, each with what to do. `quench` also issues them."""
        return self._found.warnings

    def g2(self, times: ArrayLike) -> Floats:
        """⟨Ψ†Ψ†ΨΨ⟩ at these times, within `g2_error`. Its exact value at t = 0 is an input."""
        return self._found.g2(checks.reals("times", times))

    def extend(
        self,
        *,
        basis_size: int | None = None,
        max_evaluations: int | None = None,
        target: float | None = None,
        time_limit: float | None = None,
        threads: int | None = None,
        progress: bool | None = None,
        checkpoint: PathLike | None = None,
        max_memory: float | None = None,
    ) -> Quench:
        """The quench in a larger basis: the same as one run straight to that size.

        The options are those of `quench`. Budgets are totals; by default the basis doubles.
        """
        found, stops = self._found, stops_of(basis_size, max_evaluations, target, time_limit)
        if basis_size is not None and basis_size < found.basis_size:
            raise ValueError(
                f"basis_size = {basis_size:,} is a total, and this result already has "
                f"{found.basis_size:,}: give a larger one"
            )
        stops = Stops(max_states=2 * found.basis_size) if stops.is_empty else stops
        earlier = None if found.is_dense else found
        if earlier is not None:
            stops = stops.for_extension(found.evaluations, found.basis_size, found.seconds)
        runner = Runner(threads, progress, checkpoint, None, max_memory)
        return with_warnings(run_quench(found.setup, stops, runner, earlier, Quench))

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
        return QuenchFindings.from_record(record)

    def _view(self) -> QuenchView:
        return quench_view(self._found)
