"""The function `quench`."""

from __future__ import annotations

import time

import numpy as np

from ..._files.record import Record
from ..._lattice import lattice
from ..._models.lieb_liniger.descriptions import origin_fields, state_parameters
from ..._models.lieb_liniger.gas import (
    LiebLiniger,
    State,
    checked_state,
    is_ground_state,
    momentum_unit,
)
from ..._support import checks, errors, resources
from ..._support.progress import Progress
from ..._support.public import public
from ..scans.api import scan
from . import matrix
from .eigenvector import initial_vector
from .findings import QuenchFindings
from .result import Quench

_CANDIDATES_A_STATE = 3
"""A scan's order is only roughly by weight, and scanning costs far less than the matrix."""

_RELATIVE_SHIFT = 1e-7
_LEVEL_SHIFT = 1e-5
"""The shift lies below the exact energy by a share of it, and of (2π/L)². Closer, Lanczos steps
converge faster; but the matrix must stay regular even where the basis is exact."""


@public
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
        checks.integer("basis_size", basis_size),
        resources.thread_count(threads),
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
    basis = lattice.state_sites("basis", numbers, gas.n)
    energies, g2 = matrix.energies_and_g2(gas, basis, threads, progress)

    # H(c_i) = diag(E) + (c_i − c_f) L g2 (de Klerk and Caux, 2023, section 8.2).
    coupling = (before.c - gas.c) * gas.length
    shift = initial_state.energy * (1 - _RELATIVE_SHIFT) - _LEVEL_SHIFT * momentum_unit(gas) ** 2
    shifted = coupling * g2
    shifted[np.diag_indices(len(basis))] += energies - shift
    with resources.blas_threads(threads), Progress("diagonalising", progress) as shown:
        overlaps = initial_vector(
            shifted,
            lowest=is_ground_state(initial_state),
            heartbeat=lambda: shown.update(0.0, f"{len(basis):,} states"),
        )

        energy = overlaps**2 @ energies + coupling * (overlaps @ g2 @ overlaps)
        means = {
            "initial_energy": float(energy),
            "diagonal_g2": matrix.long_time_average(g2, energies, overlaps),
        }
    parameters = state_parameters([initial_state]) | {"final_c": gas.c, "basis_size": basis_size}
    parameters |= {
        "algorithm": found.algorithm,
        "regulator": float(regulator),
        "bound": None if bound is None else float(bound),
        "seed": int(seed),
    }
    expansion = {"quantum_numbers": numbers, "energies": energies, "overlaps": overlaps} | means
    evaluations = found.evaluations + len(basis) * (len(basis) + 1) // 2
    run = {"evaluations": evaluations, "seconds": time.monotonic() - started}
    groups = {"origin": origin_fields([initial_state]), "run": run, "basis": expansion}
    result = Quench(QuenchFindings(Record("quench", parameters, groups), g2, threads))
    for warning in result.warnings:
        errors.warn(warning)
    return result
