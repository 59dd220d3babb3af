"""The function `quench`."""

from __future__ import annotations

from ..._files.paths import PathLike
from ..._models.lieb_liniger.condensate import Condensate
from ..._models.lieb_liniger.gas import State
from ..._runs.driver import Runner
from ..._support.public import public
from ..result import with_warnings
from .result import Quench
from .run import run_quench, stops_of
from .setup import QuenchSetup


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
    setup = QuenchSetup.checked(
        initial_state, c, algorithm=algorithm, regulator=regulator, bound=bound, seed=seed
    )
    stops = stops_of(basis_size, max_evaluations, target, time_limit)
    runner = Runner(threads, progress, checkpoint, None, max_memory)
    return with_warnings(run_quench(setup, stops, runner, None, Quench))
