"""Weight functions written in Python."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._support import checks
from ..._support.arrays import Floats, Integers, Sites
from ..._support.public import public


@public
@dataclass(frozen=True, eq=False)
class Batch:
    """The states handed to a weight function, with one entry or row a state.

    Their number varies from call to call, so a state's weight must not depend on the others. They
    may lie off the target momentum, and the function may be called from several threads.

    Attributes
    ----------
    quantum_numbers, k_index, omega, form_factor, pairs
        As those of a `Scan`.
    """

    quantum_numbers: Floats
    k_index: Integers
    omega: Floats
    form_factor: Floats
    pairs: Integers

    def __len__(self) -> int:
        return len(self.omega)


WeightFunction = Callable[[Batch], ArrayLike]


@dataclass(frozen=True)
class CheckedWeight:
    """A user's function, in the form that the core calls."""

    function: WeightFunction
    particles: int

    def __call__(
        self, sites: Sites, k_index: Integers, omega: Floats, form_factor: Floats, pairs: Integers
    ) -> Floats:
        numbers = sites.reshape(len(omega), self.particles) + _core.lattice_offset(self.particles)
        return self.of(Batch(numbers.astype(np.float64), k_index, omega, form_factor, pairs))

    def of(self, batch: Batch) -> Floats:
        returned = self.function(batch)
        if isinstance(returned, np.ndarray) and returned.dtype == bool:
            returned = returned.astype(np.float64)
        weights = checks.reals("what the weight function returns", returned, high=1e250)
        if weights.shape != (len(batch),):
            raise ValueError(
                f"the weight function must return one number a state: it was given {len(batch)} "
                f"states and returned shape {weights.shape}"
            )
        return weights
