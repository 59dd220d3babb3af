"""Argument checks, and the limits that they enforce."""

from __future__ import annotations

import difflib
import math
import numbers
from collections.abc import Collection, Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Sites = NDArray[np.int32]
"""Quantum numbers rounded down, which is how the core holds them."""

MAX_PARTICLES = 10_000
MAX_QUANTUM_NUMBER = 10**8
MAX_K_INDEX = 10**7
MAX_MOMENTA = 100_000
MAX_COUNT = 10**18

_T = TypeVar("_T")
_Scalar = TypeVar("_Scalar", bound=np.generic)


def real(name: str, value: object, *, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite number from `low` to `high`."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite, not {number}")
    if number < low:
        limit = "not be negative" if low == 0 else f"be at least {low:g}"
        raise ValueError(f"{name} must {limit}, but is {number:g}")
    if number > high:
        raise ValueError(f"{name} must be at most {high:g}, but is {number:g}")
    return number


def positive(name: str, value: object) -> float:
    """A finite number above zero."""
    number = real(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, but is {number:g}")
    return number


def integer(
    name: str, value: object, *, low: int = 1, high: int = MAX_COUNT, hint: str = ""
) -> int:
    """A whole number from `low` to `high`; a float such as 1e6 will do."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be an integer, not {value!r}{hint}")
    number: Any = value
    if not abs(number) < math.inf or number % 1:
        raise ValueError(f"{name} must be an integer, not {value}{hint}")
    whole = int(number)
    if not low <= whole <= high:
        raise ValueError(f"{name} must lie between {low:,} and {high:,}, but is {whole:,}")
    return whole


def random_seed(value: object) -> int:
    return integer("seed", value, low=0, high=2**63 - 1)


def choice(name: str, value: object, known: Collection[str]) -> str:
    """One of the `known` names; a near miss gets a suggestion."""
    listing = ", ".join(map(repr, known))
    if not isinstance(value, str):
        raise TypeError(f"{name} must be one of {listing}, not {value!r}")
    if value not in known:
        nearest = difflib.get_close_matches(value.lower(), known, n=1, cutoff=0.4)
        suggestion = f": did you mean {nearest[0]!r}?" if nearest else "."
        raise ValueError(f"unknown {name} {value!r}{suggestion} Choose from {listing}")
    return str(value)


def instance(name: str, value: object, kind: type[_T], hint: str = "") -> _T:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not {type(value).__name__}{hint}")
    return value


def k_index(value: object) -> int:
    hint = ": it counts units of 2π/L, and gas.k_index(k) converts a momentum"
    return integer("k_index", value, low=-MAX_K_INDEX, high=MAX_K_INDEX, hint=hint)


def momenta(value: object) -> tuple[int, ...]:
    """One k_index or several distinct ones."""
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


def reals(name: str, values: ArrayLike, *, high: float = 1e100) -> Floats:
    """A new array of finite numbers, none larger than `high` in size."""
    source: Any = values
    if isinstance(source, Iterable) and not isinstance(source, str | bytes | np.ndarray):
        source = list(source)
    try:
        array = np.asarray(source)
    except ValueError:
        raise ValueError(f"{name} must be numbers, in rows of equal length") from None
    if array.dtype.kind == "O" and all(isinstance(entry, numbers.Real) for entry in array.flat):
        array = np.reshape([real(name, entry) for entry in array.flat], array.shape)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must be real numbers, not {values!r:.80}")
    result = array.astype(np.float64)
    if not np.isfinite(result).all():
        raise ValueError(f"{name} must be finite")
    if result.size and np.abs(result).max() > high:
        raise ValueError(f"{name} must lie within ±{high:g}")
    return result


def number_list(name: str, values: ArrayLike) -> Floats:
    """A flat list of would-be quantum numbers, sorted."""
    array = reals(name, values, high=MAX_QUANTUM_NUMBER)
    if array.ndim != 1:
        raise ValueError(f"{name} must be a flat list, but has shape {array.shape}")
    if not 1 <= len(array) <= MAX_PARTICLES:
        raise ValueError(f"{name} must hold 1 to {MAX_PARTICLES:,} numbers, not {len(array):,}")
    return np.sort(array)


def lattice_offset(particles: int) -> float:
    """What a quantum number exceeds its site by."""
    return 0.0 if particles % 2 else 0.5


def sites(name: str, ascending: Floats, offset: float, reason: str) -> Sites:
    """The sites of quantum numbers, one state a row. `reason` explains the parity asked for."""
    floor = np.floor(ascending)
    wrong = ascending != floor + offset
    if wrong.any():
        kind = "half-odd integers" if offset else "integers"
        raise ValueError(
            f"wrong parity: {name} must be {kind} {reason}, but {ascending[wrong][0]:.12g} is not"
        )
    repeated = ascending[..., 1:][np.diff(ascending) == 0]
    if repeated.size:
        raise ValueError(f"{name} must be distinct, but {repeated[0]:.12g} is repeated")
    return np.ascontiguousarray(floor, dtype=np.int32)


def state_sites(name: str, ascending: Floats, particles: int) -> Sites:
    """The sites of one state, or of one state a row, of that many particles."""
    if ascending.shape[-1] != particles:
        raise ValueError(
            f"wrong count: {name} must hold {particles} numbers a state, not {ascending.shape[-1]}"
        )
    return sites(name, ascending, lattice_offset(particles), f"for {particles} particles")


def window(bound: object, offset: float, largest: float) -> tuple[int, int]:
    """The first and last site with |I| <= bound, which must reach the `largest` of the seed."""
    limit = real("bound", bound, low=0, high=MAX_QUANTUM_NUMBER)
    if limit < largest:
        raise ValueError(
            f"bound = {limit:g} must be at least {largest:g}, the largest |quantum number| "
            "of the state that the search starts from"
        )
    return math.ceil(-limit - offset), math.floor(limit - offset)


def read_only(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """A view through which users cannot change a result."""
    view = array.view()
    view.flags.writeable = False
    return view
