"""Thermal equilibrium of the infinite gas."""

import dataclasses
import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from ...._support import checks
from ...._support.errors import ConvergenceError
from ...._support.public import public
from ...._support.resources import blas_threads
from .filling import Filling
from .gas import Description, InfiniteGas
from .yang_yang_equations import Equilibrium, solve_equilibrium

_MOST_DILUTE = 100.0
"""The most −μ/T. The density falls as its exponential, and the equations are solved at density
1."""


@public
@dataclass(frozen=True, kw_only=True)
class YangYang(InfiniteGas):
    """The equilibrium of the infinite gas, in units ħ = 2m = k_B = 1.

    Attributes
    ----------
    c, density, temperature
        The arguments of `yang_yang`.
    chemical_potential, pressure
        The conjugates of the particle number and of the length.
    energy_density
        The energy per unit length.
    g2
        ⟨Ψ†Ψ†ΨΨ⟩, not divided by density².
    """

    c: float
    density: float
    temperature: float
    chemical_potential: float
    energy_density: float
    pressure: float
    g2: float

    def _solve(self) -> Filling:
        unit = at_unit_density(self.c, self.density, self.temperature)
        values = np.concatenate([unit.filling[::-1], unit.filling])
        return Filling(self.c, unit.panels.mirrored(self.density), values)

    def _describe(self) -> Description:
        parameters = {"c": self.c, "density": self.density, "temperature": self.temperature}
        # From the parameters alone, so that a loaded run goes on with the same last bit.
        potential = at_unit_density(*parameters.values()).chemical_potential * self.density**2
        return Description(
            parameters={"ensemble": "thermal"} | parameters,
            name=f"T = {self.temperature:g}",
            driving={"temperature": self.temperature, "chemical_potential": potential},
            temperature=self.temperature,
        )


@public
def yang_yang(
    *,
    c: float,
    density: float | None = None,
    temperature: float,
    chemical_potential: float | None = None,
) -> YangYang:
    """The infinite gas in equilibrium (Yang and Yang, 1969; at zero temperature Lieb, 1963).

    Its filling is 1/(1 + exp(ε/T)), with ε(λ) = λ² − μ − T ∫ dλ′ K(λ − λ′) ln(1 + exp(−ε(λ′)/T))
    and K(x) = c/π(x² + c²), in units with ħ = 2m = k_B = 1.

    Parameters
    ----------
    c
        The coupling, in H = −Σ ∂² + 2c Σ δ.
    density, chemical_potential
        Give one of them. The density counts particles per unit length.
    temperature
        Zero or positive.

    Raises
    ------
    ConvergenceError
        If the solution fails its checks, which hold it to nine digits. Expect that only at
        extremes, such as c/density below 1e-8.

    Examples
    --------
    >>> round(yang_yang(c=4.0, density=1.0, temperature=1.0).pressure, 8)
    2.62367204
    """
    c = checks.coupling(c)
    temperature = checks.real("temperature", temperature, low=0)
    if (density is None) == (chemical_potential is None):
        raise TypeError("give either density or chemical_potential, as a real number")
    if chemical_potential is not None:
        potential = checks.real("chemical_potential", chemical_potential)
        gas = yang_yang(
            c=c, density=_density_at(c, potential, temperature), temperature=temperature
        )
        return dataclasses.replace(gas, chemical_potential=potential)
    density = checks.positive("density", density)
    unit = at_unit_density(c, density, temperature)
    square = density * density
    results = {
        "chemical_potential": unit.chemical_potential * square,
        "energy_density": unit.energy_density() * square * density,
        "pressure": unit.pressure() * square * density,
        "g2": unit.g2() * square,
    }
    if not all(map(math.isfinite, results.values())):
        raise ValueError(f"density = {density:g} is too large: the results overflow")
    return YangYang(c=c, density=density, temperature=temperature, **results)


def _density_at(c: float, potential: float, temperature: float) -> float:
    """Bracket the density from below, where the impenetrable gas lies, and close in on it."""
    if temperature == 0 and potential <= 0:
        raise ValueError(
            "at temperature 0 the gas is empty unless chemical_potential is positive, not "
            f"{potential:g}"
        )
    if potential < -_MOST_DILUTE * temperature:
        raise ValueError(
            f"chemical_potential = {potential:g} is too far below zero: at this temperature the "
            "gas is all but empty"
        )

    def excess(logarithm: float) -> float:
        density = math.exp(logarithm)
        return at_unit_density(c, density, temperature).chemical_potential * density**2 - potential

    if potential > temperature:
        low = math.log(math.sqrt(potential) / math.pi) - 1
    else:
        low = math.log(math.sqrt(temperature / (4 * math.pi))) + potential / temperature - 2
    high = low + 3
    while excess(high) < 0:
        low, high = high, high + 2
    # Another processor should find the same number, or it could not resume a checkpoint.
    return float(f"{math.exp(brentq(excess, low, high, xtol=1e-14)):.11e}")


# A state asks three times, for its numbers, its filling and its description. The arrays are small.
@functools.lru_cache(maxsize=256)
def at_unit_density(c: float, density: float, temperature: float) -> Equilibrium:
    c, temperature = c / density, temperature / density / density
    try:
        with blas_threads(1):
            return solve_equilibrium(c=c, temperature=temperature)
    except ConvergenceError as error:
        raise ConvergenceError(
            f"cannot solve the Yang-Yang equations at c/density = {c:g} and "
            f"temperature/density² = {temperature:g}: {error}"
        ) from None
