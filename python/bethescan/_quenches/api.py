"""The function `quench`."""

from __future__ import annotations

import math
import time

import numpy as np

from .. import _checks, _errors, _resources
from .._files import hdf5
from .._files.saved import state_parameters
from .._gas import LiebLiniger, State, checked_state
from .._progress import Progress
from .._scans.api import scan
from . import matrix
from .eigenvector import initial_vector
from .result import Quench

_CANDIDATES_A_STATE = 3
"""A scan's order is only roughly by weight, and scanning costs far less than the matrix."""


def quench(
    initial_state: State,
    *,
    c: float,
    basis_size: int = 2000,
    algorithm: str = "guided",
    regulator: float = 0.0,
    bound: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
    max_memory: float | None = None,
) -> Quench:
    """Change the coupling of an eigenstate suddenly to `c`, and expand it in the new eigenstates.

    The basis is the `basis_size` states of highest |⟨μ|g2|seed⟩|/(|ω| + regulator) that a scan
    finds, the seed included: the state with the initial quantum numbers at the new `c`. It takes
    about 18 × basis_size² bytes. The other options are those of `scan`.

    Examples
    --------
    >>> result = quench(LiebLiniger(n=4, c=20.0).ground_state(), c=10.0, basis_size=500)
    >>> result.energy_error < 0.01
    True
    """
    started, before = time.monotonic(), checked_state("initial_state", initial_state).gas
    gas = LiebLiniger(before.n, c, before.length)
    basis_size, threads = (
        _checks.integer("basis_size", basis_size),
        _resources.thread_count(threads),
    )
    matrix.refuse_if_too_large(basis_size, gas.n, max_memory)
    found = scan(
        gas.state(initial_state.quantum_numbers),
        "g2",
        k_index=0,
        algorithm=algorithm,
        regulator=regulator,
        bound=bound,
        # One particle has one state a momentum, which a tree over all momenta never learns.
        max_states=_CANDIDATES_A_STATE * basis_size if gas.n > 1 else 1,
        seed=seed,
        threads=threads,
        progress=progress,
        max_memory=max_memory,
    )
    ranks = np.where(found.pairs == 0, np.inf, found.weight)
    numbers = found.quantum_numbers_of(np.argsort(-ranks, kind="stable")[:basis_size])
    basis = _checks.state_sites("basis", numbers, gas.n)
    energies, g2 = matrix.energies_and_g2(gas, basis, threads, progress)

    # H(c_i) = diag(E) + (c_i − c_f) L g2. The shift lies just below the exact energy, so that the
    # matrix stays regular even where the basis is exact.
    coupling = (before.c - gas.c) * gas.length
    shift = initial_state.energy * (1 - 1e-7) - 1e-5 * (2 * math.pi / gas.length) ** 2
    shifted = coupling * g2
    shifted[np.diag_indices(len(basis))] += energies - shift
    with Progress("diagonalising", progress) as shown:
        overlaps = initial_vector(
            shifted,
            lowest=initial_state._is_ground_state,
            heartbeat=lambda: shown.update(0.0, f"{len(basis):,} states"),
        )

    options = ("algorithm", "regulator", "bound", "seed")
    parameters = state_parameters([initial_state]) | {"final_c": gas.c, "basis_size": basis_size}
    parameters |= {name: getattr(found._setup, name) for name in options}
    expansion = {
        "quantum_numbers": numbers,
        "energies": energies,
        "overlaps": overlaps,
        "initial_energy": float(overlaps**2 @ energies + coupling * (overlaps @ g2 @ overlaps)),
        "diagonal_g2": matrix.long_time_average(g2, energies, overlaps),
    }
    evaluations = found.evaluations + len(basis) * (len(basis) + 1) // 2
    run = {"evaluations": evaluations, "seconds": time.monotonic() - started}
    result = Quench(hdf5.Record(Quench._kind, parameters, {"run": run, "basis": expansion}), g2)
    for text in result.warnings:
        _errors.warn(text)
    return result
