"""Numbers with error bars."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import text
from .arrays import Floats, Integers
from .public import public

_SHOWN = 12


@public
@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """Values with their standard errors; for the chain, with upper estimates of what they lack.

    Attributes
    ----------
    value, error
        Arrays of one shape. The error of a complex value is that of its distance from the truth.
        An infinite error means that the value lacks an unknown part, as a warning explains.
    k_index
        The momentum of each row, if the rows are momenta of a ring.
    k
        The momentum of each row, if the rows are momenta and `k_index` is None.
    finite_size_error
        For the infinite gas, the part of `error` that is due to the finite rings behind it. The
        statistical part is √(error² − finite_size_error²).
    """

    value: NDArray[Any]
    error: Floats
    k_index: Integers | None = None
    k: Floats | None = field(default=None, kw_only=True)
    finite_size_error: Floats | None = field(default=None, kw_only=True)

    def __repr__(self) -> str:
        if self.value.ndim == 0 and np.iscomplexobj(self.value):
            number, error = complex(self.value), float(self.error)
            real, imaginary = (text.with_error(x, error) for x in (number.real, abs(number.imag)))
            sign, shown = "-" if number.imag < 0 else "+", real.split(" ± ")
            return f"({shown[0]} {sign} {imaginary.split(' ± ')[0]}j) ± {shown[1]}"
        if self.value.ndim > 1 or np.iscomplexobj(self.value) or not self.value.size:
            return f"Estimate: .value and .error of shape {self.value.shape}"
        if self.value.ndim == 0:
            return text.with_error(float(self.value), float(self.error))
        count = len(self.value)
        heading, labels = "index", list(map(str, range(count)))
        if self.k_index is not None:
            heading, labels = "k_index", list(map(str, self.k_index))
        elif self.k is not None:
            heading, labels = "k", [f"{k:.4g}" for k in self.k]
        rows = [
            f"{label:>8}  "
            + ("no rule" if value is np.ma.masked else text.with_error(value, error))
            for label, value, error in zip(labels, self.value, self.error, strict=True)
        ]
        if count > _SHOWN:
            rows[_SHOWN // 2 : -_SHOWN // 2] = [f"{'⋮':>8}"]
        return "\n".join([f"{heading:>8}  value ± error", *rows])


def reshaped(estimate: Estimate, shape: tuple[int, ...]) -> Estimate:
    """The same numbers in another shape. Rows that no longer stand alone lose their momenta."""
    arrays = {name: getattr(estimate, name) for name in ("value", "error", "finite_size_error")}
    changes = {name: one.reshape(shape) for name, one in arrays.items() if one is not None}
    if shape[:1] != estimate.value.shape[:1]:
        changes |= {"k_index": None, "k": None}
    return replace(estimate, **changes)


def scaled(estimate: Estimate, factor: Floats | float) -> Estimate:
    """Values and errors times a positive factor."""
    arrays = {name: getattr(estimate, name) for name in ("value", "error", "finite_size_error")}
    changes = {name: np.asanyarray(factor * one) for name, one in arrays.items() if one is not None}
    return replace(estimate, **changes)


def masked(estimate: Estimate, without: NDArray[np.bool_]) -> Estimate:
    """Mask the entries that have no meaning, if there are any."""
    if not without.any():
        return estimate
    value, error = (np.ma.array(one, mask=without) for one in (estimate.value, estimate.error))
    return replace(estimate, value=value, error=error)
