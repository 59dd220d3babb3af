"""The function `quench`, and its result."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from .._estimators.quench.findings import QuenchFindings
from .._files.paths import PathLike
from .._models.lieb_liniger.condensate import Condensate
from .._models.lieb_liniger.gas import State
from .._runs.runner import Runner
from .._runs.stops import Stops
from .._show import datasets
from .._show.plots import quenches as plots
from .._support import checks
from .._support.arrays import Floats
from .._support.public import public
from .result import Forwarded, Result, Settable, extend, start

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from xarray import Dataset


@public
class Quench(Result[QuenchFindings]):
    """The state Σ b_μ exp(−i E_μ t) |μ⟩ after a sudden change of c."""

    initial_state = Settable[State | Condensate]("The state before the quench.")
    c = Settable[float]("The coupling after it.")
    quantum_numbers = Settable[Floats](
        "The basis states μ: the initial quantum numbers first, then by falling weight."
    )
    energies = Settable[Floats]("Their E_μ.")
    overlaps = Settable[Floats]("Their b_μ. The first is positive.")
    g2_error = Settable[float](
        "An upper estimate of the error of `g2` at any time but a revival, and of `diagonal_g2`. "
        "It is found by comparing with a quarter and a sixteenth of the basis."
    )
    initial_energy = Settable[float](
        "The initial energy as this basis gives it. The true one is `initial_state.energy`."
    )
    diagonal_g2 = Settable[float]("⟨g2⟩ in the diagonal ensemble: the long-time average of `g2`.")
    stop_reason = Settable[str]("The stop that was reached, or 'exhausted' or 'max_memory'.")
    seconds = Settable[float]("The time spent, in all.")
    evaluations = Forwarded[int](
        "The form factors evaluated for this basis; not those of smaller ones on the way to it."
    )
    weight = Forwarded[float](
        "Σ b_μ²: the share of a condensate that the basis holds. For an eigenstate it is 1."
    )
    energy_error = Forwarded[float](
        "The true relative error of `initial_energy`. It can be tiny while `g2_error` is large. "
        "For a condensate it is relative to the energy after the quench."
    )
    warnings = Forwarded[tuple[str, ...]](
        "Reasons to distrust the result, each with what to do. `quench` also issues them."
    )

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
        runner = Runner(threads, progress, checkpoint, None, max_memory)
        if found.is_dense:
            return start(Quench, found.initial_state, stops, runner, found.c, **found.setup.options)
        return extend(self, stops, runner)

    def fidelity(self, times: ArrayLike) -> Floats:
        """|⟨ψ(0)|ψ(t)⟩|² at these times."""
        return self._found.fidelity(checks.reals("times", times))

    def plot(self, ax: Axes | None = None, *, times: ArrayLike | None = None) -> Axes:
        """Draw g2(t). Needs the extra "plot"."""
        return plots.quench_g2(self._found, ax, times)

    def to_xarray(self, *, times: ArrayLike | None = None) -> Dataset:
        """The overlaps, g2(t) and the fidelity as a labelled dataset. Needs the extra "xarray"."""
        return datasets.of_quench(self._found, times)


def stops_of(
    basis_size: int | None, max_evaluations: int | None, target: float | None, seconds: float | None
) -> Stops:
    """The basis size counts as the most states."""
    size = None if basis_size is None else checks.integer("basis_size", basis_size)
    return Stops(max_evaluations, size, target, seconds)


@public
def quench(
    initial_state: State | Condensate,
    *,
    c: float,
    basis_size: int | None = None,
    max_evaluations: int | None = None,
    target: float | None = None,
    time_limit: float | None = None,
    algorithm: str = "guided",
    regulator: float = 0.0,
    bound: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
    checkpoint: PathLike | None = None,
    max_memory: float | None = None,
) -> Quench:
    """Change the coupling suddenly to `c`, and expand the state in the new eigenstates.

    Then g2(t) = Σ b_μ b_ν ⟨μ|Ψ†Ψ†ΨΨ|ν⟩ cos((E_μ − E_ν) t), in units with ħ = 2m = 1. A condensate's
    overlaps b are those of De Nardis et al. (2014).

    An `AccuracyWarning` says when the quench has not converged.

    Parameters
    ----------
    initial_state
        An eigenstate of a ring, or a `condensate`.
    basis_size, max_evaluations, time_limit
        Stops. The basis grows until the first of them. With no stop it does so for a minute at
        most, or until `g2_error` is 1% of g2, or 0.3% where that is cheap.
    target
        Stops when `g2_error` is under 1 − target of g2(0). That counts as at least 0.1 times
        `diagonal_g2`, and at most 5 times.
    algorithm, regulator, bound, seed
        Those of the `scan` that finds the basis. It takes the states of highest
        |⟨μ|g2|seed⟩|/(|ω| + regulator), and those that have several of their excitations at once.
        The seed has the initial quantum numbers at the new `c`.
    threads, progress, checkpoint, max_memory
        As for `scan`. A checkpoint holds the largest basis that was finished.

    Examples
    --------
    >>> from bethescan import LiebLiniger
    >>> result = quench(LiebLiniger(n=4, c=20.0).ground_state(), c=10.0, basis_size=2000)
    >>> bool(result.g2_error < 0.02 * result.g2(0.0))
    True
    """
    stops = stops_of(basis_size, max_evaluations, target, time_limit)
    runner = Runner(threads, progress, checkpoint, None, max_memory)
    options = {"algorithm": algorithm, "regulator": regulator, "bound": bound, "seed": seed}
    return start(Quench, initial_state, stops, runner, c, **options)
