"""Matrix elements of local operators between eigenstates."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._lattice import lattice
from ..._support import checks, resources
from ..._support.arrays import Floats
from ..._support.public import public
from . import operators
from .gas import State, checked_state, solved


@public
def form_factor(operator: str, bra: State, ket: State) -> float:
    """The signed, normalised matrix element ⟨bra|O(0)|ket⟩.

    It rests on Slavnov (1989) and on Piroli and Calabrese (2015). Each field in O gives it a unit
    of one over the root of a length.

    `operator` is "density", "current", "g2" or "g3"; or "create", "annihilate", "annihilate2" (Ψ²)
    or "annihilate3" (Ψ³), whose bra belongs to a gas of the same c and length, with one particle
    more, or one, two or three fewer.

    Examples
    --------
    >>> from bethescan import LiebLiniger
    >>> gas = LiebLiniger(n=5, c=1.0)
    >>> round(abs(form_factor("density", gas.state([-2, -1, 0, 1, 3]), gas.ground_state())), 6)
    0.340922
    """
    bra_gas, ket_gas = checked_state("bra", bra).gas, checked_state("ket", ket).gas
    particles = operators.named(operator).bra_particles(ket_gas.n)
    if (bra_gas.n, bra_gas.c, bra_gas.length) != (particles, ket_gas.c, ket_gas.length):
        hint = ""
        if bra_gas.c == ket_gas.c and math.isclose(bra_gas.density, ket_gas.density):
            hint = " (length defaults to n)"
        raise ValueError(
            f"bra and ket are states of different gases: for {operator!r} on a ket with {ket_gas} "
            f"the bra needs N = {particles} and the same L and c, but has {bra_gas}{hint}"
        )
    return _core.form_factor(operator, solved(bra), solved(ket))


@public
def form_factors(
    operator: str, bras: ArrayLike, ket: State, *, threads: int | None = None
) -> Floats:
    """⟨bra|O(0)|ket⟩ for many bras, given as one row of quantum numbers a state.

    `threads` defaults to the CPUs that this process may use.
    """
    particles = operators.named(operator).bra_particles(checked_state("ket", ket).gas.n)
    threads = resources.thread_count(threads)
    numbers = checks.reals("bras", bras, high=lattice.MAX_QUANTUM_NUMBER)
    if numbers.shape == (0,):
        return np.empty(0)
    if numbers.ndim != 2:
        raise ValueError(f"bras must hold one row a state, but has shape {numbers.shape}")
    if (numbers[:, 1:] < numbers[:, :-1]).any():
        numbers.sort()
    sites = lattice.state_sites("bras", numbers, particles)
    return _core.form_factors(operator, sites, solved(ket), threads)
