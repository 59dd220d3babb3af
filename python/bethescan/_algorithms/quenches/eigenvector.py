"""The one eigenvector of the initial Hamiltonian that a quench needs."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

import numpy as np
from scipy.linalg import eigh_tridiagonal, lu_factor, lu_solve

from ..._support.arrays import Floats
from ..._support.errors import ConvergenceError

MOST_STEPS = 500
"""Each keeps a vector. A state that stands out at all is found in far fewer."""

_TOLERANCE = 1e-12
"""Of the residual: a little above what rounding allows."""

_T = TypeVar("_T")


def initial_vector(shifted: Floats, *, lowest: bool, heartbeat: Callable[[], None]) -> Floats:
    """The `lowest` eigenvector, or else the one that overlaps most with basis state 0.

    `shifted` is the Hamiltonian less a value near the energy sought (below it, if `lowest`), and
    is destroyed. Lanczos steps with its inverse, from basis state 0, find the eigenvectors near
    that value first, and see none that the state lacks. That takes one factorisation, a small
    part of the cost of all eigenvectors.
    """
    size = len(shifted)
    factors = _interruptibly(lambda: lu_factor(shifted.T, overwrite_a=True), heartbeat)
    krylov = np.zeros((min(size, MOST_STEPS) + 1, size))
    krylov[0, 0] = 1.0
    diagonal, beside = np.zeros(len(krylov)), np.zeros(len(krylov))
    for step in range(1, len(krylov)):
        known = krylov[:step]
        vector = lu_solve(factors, known[-1], check_finite=False)
        diagonal[step - 1] = vector @ known[-1]
        for _ in range(2):  # once is not enough beside so large an eigenvalue
            vector -= (known @ vector) @ known
        beside[step - 1] = np.linalg.norm(vector)
        values, ritz = eigh_tridiagonal(diagonal[:step], beside[: step - 1])
        best = np.argmax(np.abs(values if lowest else ritz[0]))
        if step == size or beside[step - 1] * abs(ritz[-1, best]) <= _TOLERANCE * abs(values[best]):
            found: Floats = np.copysign(1.0, ritz[0, best]) * (ritz[:, best] @ known)
            return found
        krylov[step] = vector / beside[step - 1]
        heartbeat()
    raise ConvergenceError(
        "no eigenvector stands out as the initial state: it is spread over too many. "
        "Try a smaller change of c, or fewer particles"
    )


def _interruptibly(work: Callable[[], _T], heartbeat: Callable[[], None]) -> _T:
    """LAPACK does not look for Ctrl-C, so wait for it from outside."""
    outcome: Future[_T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not wait([outcome], 0.2).done:
        heartbeat()
    return outcome.result()
