"""Checking quantum numbers, momenta and bounds, and turning them into the core's sites."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._support import checks, conversion
from .._support.arrays import Floats, Sites

MAX_PARTICLES = 10_000
MAX_QUANTUM_NUMBER = 10**8
MAX_K_INDEX = 10**7
MAX_MOMENTA = 100_000


def k_index(value: object) -> int:
    hint = ": it counts units of 2π/L, and gas.k_index(k) converts a momentum"
    return checks.integer("k_index", value, low=-MAX_K_INDEX, high=MAX_K_INDEX, hint=hint)


def index_of(k: float, unit: float) -> int:
    """The k_index of a momentum, on a ring whose momenta are `unit` apart."""
    limit = MAX_K_INDEX * unit
    index = checks.real("k", k, low=-limit, high=limit) / unit
    if abs(index - round(index)) > 1e-6:
        below = math.floor(index)
        nearest = " and ".join(f"{j} (k = {j * unit:.10g})" for j in (below, below + 1))
        raise ValueError(f"k = {k} is no multiple of 2π/L: the nearest k_index are {nearest}")
    return round(index)


def k_or_k_index(k: ArrayLike | None, indices: object, convert: Callable[[float], int]) -> object:
    """The k_index that was given, or those of the momenta k; not yet checked as `momenta`."""
    if k is None:
        return indices
    if indices is not None:
        raise ValueError("give k or k_index, not both")
    return list(map(convert, checks.reals("k", k).ravel()))


def momenta(value: object) -> tuple[int, ...]:
    """One k_index or several distinct ones."""
    # A range or an iterator may be endless, and is only read as far as it is allowed.
    if not isinstance(value, range | Iterator):
        value = conversion.plain("k_index", value)
    scalar = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    if scalar or not isinstance(value, Iterable):
        return (k_index(value),)
    found: dict[int, None] = {}
    for entry in map(k_index, value):
        if entry in found:
            raise ValueError(f"k_index {entry} is given twice")
        if len(found) == MAX_MOMENTA:
            raise ValueError(f"k_index may list at most {MAX_MOMENTA:,} momenta")
        found[entry] = None
    if not found:
        raise ValueError("k_index is empty: give at least one momentum")
    return tuple(found)


def number_list(name: str, values: ArrayLike) -> Floats:
    """A flat list of would-be quantum numbers, sorted."""
    array = checks.reals(name, values, high=MAX_QUANTUM_NUMBER)
    if array.ndim != 1:
        raise ValueError(f"{name} must be a flat list, but has shape {array.shape}")
    if not 1 <= len(array) <= MAX_PARTICLES:
        raise ValueError(f"{name} must hold 1 to {MAX_PARTICLES:,} numbers, not {len(array):,}")
    return np.sort(array)


def sites(name: str, ascending: Floats, offset: float, reason: str) -> Sites:
    """The sites of quantum numbers, one state a row. `reason` explains the parity asked for."""
    floor = np.floor(ascending)
    wrong = ascending != floor + offset
    if wrong.any():
        kind = "half-odd integers" if offset else "integers"
        raise ValueError(
            f"wrong parity: {name} must be {kind} {reason}, but {ascending[wrong][0]:.12g} is not"
        )
    repeated = ascending[..., 1:][ascending[..., 1:] == ascending[..., :-1]]
    if repeated.size:
        raise ValueError(f"{name} must be distinct, but {repeated[0]:.12g} is repeated")
    return np.ascontiguousarray(floor, dtype=np.int32)


def state_sites(name: str, ascending: Floats, particles: int) -> Sites:
    """The sites of one state, or of one state a row, of that many particles."""
    if ascending.shape[-1] != particles:
        raise ValueError(
            f"wrong count: {name} must hold {particles} numbers a state, not {ascending.shape[-1]}"
        )
    return sites(name, ascending, _core.lattice_offset(particles), f"for {particles} particles")


def window(bound: object, offset: float, largest: float) -> tuple[int, int]:
    """The first and last site with |I| <= bound, which must reach the `largest` of the seed."""
    limit = checks.real("bound", bound, low=0, high=MAX_QUANTUM_NUMBER)
    if limit < largest:
        raise ValueError(
            f"bound = {limit:g} must be at least {largest:g}, the largest |quantum number| "
            "of the state that the search starts from"
        )
    return math.ceil(-limit - offset), math.floor(limit - offset)
