"""Numbers with error bars."""

from dataclasses import dataclass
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
    """Values with their standard errors.

    Attributes
    ----------
    value, error
        Arrays of one shape. The error of a complex value is that of its distance from the truth.
        An infinite error means that the run ended before any sampling.
    k_index
        The momentum of each row, if the rows are momenta.
    """

    value: NDArray[Any]
    error: Floats
    k_index: Integers | None = None

    def __repr__(self) -> str:
        if self.value.ndim > 1 or np.iscomplexobj(self.value) or not self.value.size:
            return f"Estimate: .value and .error of shape {self.value.shape}"
        if self.value.ndim == 0:
            return text.with_error(float(self.value), float(self.error))
        count = len(self.value)
        labels = range(count) if self.k_index is None else self.k_index
        rows = [
            f"{label:>8}  "
            + ("no rule" if value is np.ma.masked else text.with_error(value, error))
            for label, value, error in zip(labels, self.value, self.error, strict=True)
        ]
        if count > _SHOWN:
            rows[_SHOWN // 2 : -_SHOWN // 2] = [f"{'⋮':>8}"]
        heading = "index" if self.k_index is None else "k_index"
        return "\n".join([f"{heading:>8}  value ± error", *rows])
