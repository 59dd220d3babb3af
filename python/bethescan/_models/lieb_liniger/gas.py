"""The Lieb-Liniger gas and its eigenstates."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._lattice import lattice
from ..._support import checks, resources, text
from ..._support.arrays import Floats, Integers, Sites
from ..._support.progress import Progress
from ..._support.public import public
from .representative import representative_numbers

_COUPLING_RANGE = (1e-6, 1e12)
_LENGTH_RANGE = (1e-6, 1e9)
_MAX_SAMPLES = 1_000_000


class Origin(NamedTuple):
    """How a state was made. Files record it, but it is no part of what the state is."""

    ensemble: str = "given"
    """One of "given", "ground", "representative" or "canonical"; "unknown" from format 1."""
    temperature: float | None = None


@public
@dataclass(frozen=True, init=False)
class LiebLiniger:
    """Bosons on a ring, with H = −Σ ∂²_j + 2c Σ_{i<j} δ(x_i − x_j) and ħ = 2m = 1.

    Its eigenstates solve L λ_j + Σ_k 2 atan((λ_j − λ_k)/c) = 2π I_j (Lieb and Liniger, 1963).

    Parameters
    ----------
    n
        The number of particles.
    c
        The repulsion: c/density may lie between 1e-6 and 1e12.
    length
        The circumference L; by default `n`, which makes the density 1.

    Examples
    --------
    >>> round(LiebLiniger(n=5, c=1.0).ground_state().energy, 6)
    3.006783
    """

    n: int
    c: float
    length: float

    def __init__(self, n: int, c: float, length: float | None = None) -> None:
        (n, length), c = checked_ring(n, length), checks.coupling(c)
        # The slack admits the limits themselves whatever the rounding.
        low, high = _COUPLING_RANGE[0] * (1 - 1e-9), _COUPLING_RANGE[1] * (1 + 1e-9)
        checks.real("c/density", c * length / n, low=low, high=high)
        vars(self).update(n=n, c=c, length=length)

    @property
    def density(self) -> float:
        """N/L."""
        return self.n / self.length

    def k_index(self, k: float) -> int:
        """The integer kL/2π of a momentum that the ring allows."""
        return lattice.index_of(k, _core.momentum_unit(self.length))

    def state(self, quantum_numbers: ArrayLike) -> State:
        """The eigenstate with these quantum numbers, in any order.

        They are distinct: integers for odd `n`, half-odd integers for even `n`.
        """
        return State(self, quantum_numbers)

    def ground_state(self) -> State:
        """The state with the quantum numbers −(N−1)/2, …, (N−1)/2."""
        return made_as(Origin("ground", 0.0), self, np.arange(self.n) - (self.n - 1) / 2)

    def thermal_state(self, temperature: float) -> State:
        """The parity-symmetric eigenstate that best represents the Yang-Yang equilibrium."""
        numbers = representative_numbers(**vars(self), temperature=temperature)
        return made_as(Origin("representative", float(temperature)), self, numbers)

    def gibbs_states(
        self,
        temperature: float,
        *,
        count: int = 32,
        seed: int = 0,
        threads: int | None = None,
        progress: bool | None = None,
    ) -> list[State]:
        """Independent samples of the canonical ensemble, in which a state has weight exp(−E/T).

        Each ends its own Metropolis chain, so a larger `count` only adds to the list.
        """
        temperature = checks.real("temperature", temperature, low=0)
        count, seed = checks.integer("count", count, high=_MAX_SAMPLES), checks.random_seed(seed)
        threads = resources.thread_count(threads)
        with Progress("Gibbs states", progress) as shown:
            typical = self.thermal_state(temperature)
            if temperature == 0:
                return [made_as(Origin("canonical", 0.0), self, typical.quantum_numbers)] * count
            report = partial(shown.update, text=f"{count:,} chains")
            sites = _core.gibbs_sites(solved(typical), temperature, count, seed, threads, report)
        rows = sites.reshape(count, -1) + _core.lattice_offset(self.n)
        return [made_as(Origin("canonical", temperature), self, row) for row in rows]

    def __str__(self) -> str:
        return f"N = {self.n}, L = {self.length:.12g}, c = {self.c:.12g}"


@public
class State:
    """A Bethe eigenstate. Get one from the methods of `LiebLiniger`."""

    def __init__(self, gas: LiebLiniger, quantum_numbers: ArrayLike) -> None:
        self._gas = checks.instance("gas", gas, LiebLiniger)
        numbers = lattice.number_list("quantum numbers", quantum_numbers)
        self._sites: Sites = lattice.state_sites("quantum numbers", numbers, gas.n)
        self._solved = _core.Eigenstate(gas.c, gas.length, self._sites)
        self._origin = Origin()

    @property
    def gas(self) -> LiebLiniger:
        """The gas that this is a state of."""
        return self._gas

    @property
    def quantum_numbers(self) -> Floats:
        """The I_j, ascending."""
        return self._sites.astype(np.float64) + _core.lattice_offset(self._gas.n)

    @property
    def rapidities(self) -> Floats:
        """The λ_j, ascending."""
        return self._solved.rapidities()

    @property
    def energy(self) -> float:
        """Σ λ_j²."""
        return self._solved.energy()

    @property
    def momentum(self) -> float:
        """Σ λ_j = 2π/L Σ I_j."""
        return self._solved.momentum()

    def charge(self, order: int) -> float:
        """The conserved charge Σ λ_j^order."""
        order = checks.integer("order", order, low=0, high=1000)
        value = self._solved.charge(order)
        if not math.isfinite(value):
            raise ValueError(f"order {order} is too high: the charge overflows")
        return value

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, State):
            return NotImplemented
        return self._gas == other._gas and bool(np.array_equal(self._sites, other._sites))

    def __hash__(self) -> int:
        return hash((self._gas, self._sites.tobytes()))

    def __reduce__(self) -> tuple[type[State], tuple[LiebLiniger, Floats], dict[str, Any]]:
        return State, (self._gas, self.quantum_numbers), self._origin._asdict()

    def __setstate__(self, origin: dict[str, Any]) -> None:
        self._origin = Origin(**origin)

    def __repr__(self) -> str:
        made = ""
        if temperature := self._origin.temperature:
            made = f", {self._origin.ensemble} at temperature {temperature:g}"
            made += ", which on this ring is the ground state" * is_ground_state(self)
        return (
            f"State: {self._gas}, energy {self.energy:.10g}, momentum {self.momentum:.10g}{made}\n"
            + text.site_row(self.quantum_numbers)
        )


def checked_ring(n: int, length: float | None) -> tuple[int, float]:
    n = checks.integer("n", n, high=lattice.MAX_PARTICLES)
    length = checks.positive("length", n if length is None else length)
    return n, checks.real("length", length, low=_LENGTH_RANGE[0], high=_LENGTH_RANGE[1])


def checked_state(name: str, value: object) -> State:
    return checks.instance(name, value, State, ": get one from gas.ground_state() or gas.state(…)")


def made_as(origin: Origin, gas: LiebLiniger, quantum_numbers: ArrayLike) -> State:
    state = State(gas, quantum_numbers)
    state._origin = origin
    return state


def origin_of(state: State) -> Origin:
    return state._origin


def solved(state: State) -> _core.Eigenstate:
    """The state as the core holds it."""
    return state._solved


def has_parity(state: State) -> bool:
    numbers = state.quantum_numbers
    return bool(np.array_equal(numbers, -numbers[::-1]))


def is_ground_state(state: State) -> bool:
    numbers = state.quantum_numbers
    return bool(numbers[-1] == -numbers[0] == (len(numbers) - 1) / 2)


def momentum_unit(gas: LiebLiniger) -> float:
    """The spacing 2π/L of the ring's momenta."""
    return _core.momentum_unit(gas.length)


def momenta_of(gas: LiebLiniger, k_index: Integers | Floats) -> Floats:
    return momentum_unit(gas) * k_index.astype(np.float64)
