"""What every state of the infinite gas offers."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...._files.record import Fields
from ...._support import checks
from ...._support.arrays import Floats
from ...._support.errors import UndefinedError
from .filling import Filling
from .lieb_modes import infinite_modes


@dataclass(frozen=True, kw_only=True)
class Description:
    """What a spectrum needs to know of a state, besides its filling."""

    parameters: Fields
    """Those that make it again, its "ensemble" among them."""
    name: str
    driving: Fields
    """The fields of one kind of the core's `Driving`."""
    temperature: float | None = None
    has_parity: bool = True
    rapidity_tail: float = 0.0
    """The limit of 2π λ⁴ ρ(λ)."""


class InfiniteGas(ABC):
    """A stationary state of the infinite gas, in units ħ = 2m = k_B = 1."""

    c: float
    density: float
    energy_density: float
    g2: float

    @abstractmethod
    def _solve(self) -> Filling: ...

    @abstractmethod
    def _describe(self) -> Description: ...

    @cached_property
    def _filling(self) -> Filling:
        return self._solve()

    @cached_property
    def _description(self) -> Description:
        return self._describe()

    @property
    def entropy_density(self) -> float:
        """The Yang-Yang entropy per unit length."""
        return self._filling.entropy_density()

    @property
    def g3(self) -> float:
        """⟨(Ψ†)³Ψ³⟩, not divided by density³."""
        return self._filling.g3

    @property
    def contact(self) -> float:
        """Tan's contact c² g2, the limit of k⁴ n(k) if the rapidities have no such tail too."""
        return self.c**2 * self.g2

    def rapidity_distribution(self, x: ArrayLike) -> Floats:
        """ρ(x), whose integral is the density."""
        points = checks.reals("x", x)
        sites = self._filling.dressed_at(points.ravel())[0] / (2 * np.pi)
        return (self._filling.at(points.ravel()) * sites).reshape(points.shape)

    def effective_velocity(self, x: ArrayLike) -> Floats:
        """The velocity (2x)^dr/1^dr of a particle of rapidity x among the others."""
        points = checks.reals("x", x)
        one, linear = self._filling.dressed_at(points.ravel())
        return (2 * linear / one).reshape(points.shape)

    @property
    def compressibility(self) -> float:
        """∂n/∂μ at fixed temperature, of a thermal state."""
        if (temperature := self._description.temperature) is None:
            raise UndefinedError("only a thermal state has a compressibility")
        if self._filling.values.min() == 1:  # no thermal correction is above rounding
            return self._luttinger_parameter() ** 2 / (2 * math.pi**2 * self.density)
        return self._filling.variance(0) / temperature

    @property
    def luttinger_parameter(self) -> float:
        """K = (1^dr)² at the Fermi point, of the ground state (Haldane, 1981)."""
        self._require_ground_state("a Luttinger parameter")
        return self._luttinger_parameter()

    @property
    def sound_velocity(self) -> float:
        """2π·density/K, of the ground state."""
        self._require_ground_state("a sound velocity")
        return 2 * math.pi * self.density / self._luttinger_parameter()

    def lieb_modes(self, k: ArrayLike) -> tuple[Floats, Floats]:
        """The ω of type I (a particle) and of type II (a hole), of the ground state (Lieb, 1963).

        Type II is the lower edge of the spectrum, and repeats in k every 2π·density.
        """
        self._require_ground_state("Lieb's modes")
        return infinite_modes(self._filling, checks.reals("k", k))

    def _luttinger_parameter(self) -> float:
        return float(self._filling.dressed_at(self._filling.panels.edges[-1:])[0][0] ** 2)

    def _require_ground_state(self, what: str) -> None:
        if self._description.temperature != 0:
            raise UndefinedError(
                f"only the ground state has {what}: use yang_yang at temperature=0"
            )

    def __getstate__(self) -> dict[str, Any]:
        """Without what is worked out on use."""
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}


def filling_of(gas: InfiniteGas) -> Filling:
    return gas._filling


def description_of(gas: InfiniteGas) -> Description:
    return gas._description
