"""Thermal equilibrium of the infinite gas, and the finite state that represents it."""

import math
from dataclasses import dataclass

import numpy as np

from ..._lattice import lattice
from ..._support import checks
from ..._support.arrays import Floats
from ..._support.errors import ConvergenceError
from ..._support.public import public
from .yang_yang_equations import Equilibrium, solve_equilibrium


@public
@dataclass(frozen=True, kw_only=True)
class YangYang:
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


@public
def yang_yang(*, c: float, density: float, temperature: float) -> YangYang:
    """Solve the Yang-Yang equations, or at zero temperature Lieb's.

    Parameters
    ----------
    c
        The coupling, in H = −Σ ∂² + 2c Σ δ.
    density
        Particles per unit length.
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
    c = checks.positive("c", c)
    density = checks.positive("density", density)
    temperature = checks.real("temperature", temperature, low=0)
    unit = _at_unit_density(c, density, temperature)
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


def representative_numbers(*, n: int, c: float, length: float, temperature: float) -> Floats:
    """Return the ascending quantum numbers of the state that represents thermal equilibrium.

    Particle j sits at the rapidity x with j − ½ particles below it, and takes the allowed
    quantum number nearest to L ∫₀ˣ (ρ + ρ_holes). That is its number in the ground state
    plus the rounded count of holes up to x, so no two particles collide.
    """
    n = checks.integer("n", n, high=lattice.MAX_PARTICLES)
    c = checks.positive("c", c)
    length = checks.positive("length", length)
    temperature = checks.real("temperature", temperature, low=0)
    ground = np.arange(n, dtype=np.float64) - (n - 1) / 2
    if temperature == 0 or n == 1:
        return ground
    # At density 1 the length is n.
    unit = _at_unit_density(c, n / length, temperature)
    rapidities = _quantiles(unit, np.abs(ground) / n)
    holes = np.rint(n * unit.panels.integral_up_to(unit.holes, rapidities))
    numbers: Floats = ground + np.sign(ground) * holes
    if numbers[-1] > lattice.MAX_QUANTUM_NUMBER:
        raise ValueError(
            f"temperature = {temperature:g} is too high: it needs quantum numbers up to "
            f"{numbers[-1]:.1e}, and the limit is {lattice.MAX_QUANTUM_NUMBER:.0e}"
        )
    return numbers


def _at_unit_density(c: float, density: float, temperature: float) -> Equilibrium:
    c, temperature = c / density, temperature / density / density
    try:
        return solve_equilibrium(c=c, temperature=temperature)
    except ConvergenceError as error:
        raise ConvergenceError(
            f"cannot solve the Yang-Yang equations at c/density = {c:g} and "
            f"temperature/density² = {temperature:g}: {error}"
        ) from None


def _quantiles(solution: Equilibrium, fractions: Floats) -> Floats:
    """Return the rapidities x at which ∫₀ˣ ρ reaches the fractions, by bisecting all at once."""
    rapidities = np.zeros_like(fractions)
    for step in solution.panels.edges[-1] * 0.5 ** np.arange(1, 53):
        below = solution.panels.integral_up_to(solution.particles, rapidities + step) < fractions
        rapidities[below] += step
    return rapidities
