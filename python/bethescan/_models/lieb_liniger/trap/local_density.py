"""Tubes of given atom numbers in the potential z²/a⁴, with ħ = 2m = k_B = 1.

Each place holds the infinite gas whose chemical potential is the tube's less the potential
(Kheruntsyan et al., 2005). Integrals run over u = ln(density), in which the equation of state is
smooth at any coupling and temperature.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline, make_interp_spline

from ...._support.arrays import Floats
from ...._support.panels import Panels
from ...._support.quadrature import gauss_rule
from ..infinite.thermal import yang_yang


@dataclass(frozen=True)
class _Settings:
    """The tuning numbers of the equation of state and of its integrals."""

    step: float = 0.25
    """The Yang-Yang equations are solved at these steps of u. Splines then give four digits."""
    thinnest: float = 1e-4
    """Below this share of the peak density the gas counts as classical. It is, or holds no
    atoms."""
    fine_step: float = 0.002
    fine_below: float = 40.0
    """The table that inverts the equation of state has that step, and goes this far below them."""
    size_resolution: float = 1e-3
    """Tubes whose atom numbers agree to this share count as alike, so that a million cost
    little."""


SETTINGS = _Settings()

_DEPTHS = Panels(np.array([0, 0.25, 0.5, 0.75, 1, 1.3, 1.7, 2.2, 3, 4.8]))
"""These are panels in √(u at the centre − u), which takes out the singularity of dz/du."""

_VALUES_AT_ONCE = 2**20


class EquationOfState:
    """μ(u), up to a density that the fullest tube does not reach."""

    def __init__(self, c: float, temperature: float, a: float, most_atoms: float) -> None:
        thomas_fermi = (1.5 * c * most_atoms / a**2) ** (2 / 3) / (2 * c)
        peak = max(thomas_fermi, math.sqrt(2 * most_atoms) / (math.pi * a))
        if temperature:
            peak = min(peak, most_atoms / (a**2 * math.sqrt(math.pi * temperature)))
        u, mu, held = [math.log(SETTINGS.thinnest * peak)], [], 0.0
        # A plain sum falls short of the atoms, and the factor keeps the spline's end out of use.
        while held < 1.5 * most_atoms:
            gas = yang_yang(c=c, density=math.exp(u[-1]), temperature=temperature)
            mu.append(gas.chemical_potential)
            held = 2 * a**2 * SETTINGS.step * float(np.sqrt(mu[-1] - np.array(mu)) @ np.exp(u))
            u.append(u[-1] + SETTINGS.step)
        self._first, self._spline = u[0], make_interp_spline(u[:-1], mu, k=5)
        self.grid: Floats = np.arange(u[0] - SETTINGS.fine_below, u[-2], SETTINGS.fine_step)
        self._potentials = self.potential(self.grid)

    def potential(self, u: Floats) -> Floats:
        inside = np.maximum(u, self._first)
        return np.asarray(self._spline(inside) + (u - inside) * self.slope(np.array(self._first)))

    def slope(self, u: Floats) -> Floats:
        """n ∂μ/∂n."""
        return np.asarray(self._spline(np.maximum(u, self._first), 1))

    def density(self, potential: Floats) -> Floats:
        return np.asarray(np.exp(np.interp(potential, self._potentials, self.grid, left=-np.inf)))


class Tubes:
    """The arrays have an entry for each distinct size of tube, the fullest last."""

    def __init__(self, c: float, temperature: float, a: float, atoms: Floats) -> None:
        atoms = atoms[atoms > 0]
        sizes = np.unique(np.rint(np.log(atoms) / SETTINGS.size_resolution), return_inverse=True)[1]
        self.counts = np.bincount(sizes)
        self.atoms: Floats = np.bincount(sizes, atoms) / self.counts
        self._a, self._state = a, EquationOfState(c, temperature, a, self.atoms[-1])
        trials = self._state.grid[:: -round(SETTINGS.step / SETTINGS.fine_step / 5)][::-1]
        held = np.log(self._along(trials)[1].sum(axis=1))
        centres = CubicSpline(held, trials)(np.maximum(np.log(self.atoms), held[0]))
        self.peak_densities: Floats = np.exp(centres)
        self.potentials = self._state.potential(centres)
        self.stiffnesses = self._state.slope(centres)
        self._densities, shares = self._along(centres)
        self._shares = shares * (self.counts * self.atoms / shares.sum(axis=1))[:, None]

    def _along(self, centres: Floats) -> tuple[Floats, Floats]:
        """For the tubes with these u at their centres, densities and the atoms that have them."""
        u, state = centres[:, None] - _DEPTHS.nodes**2, self._state
        drop = state.potential(centres)[:, None] - state.potential(u)
        lengths = 2 * self._a**2 * _DEPTHS.nodes * _DEPTHS.weights * state.slope(u) / np.sqrt(drop)
        return np.exp(u), np.exp(u) * lengths

    def density(self, z: Floats) -> Floats:
        """Summed over the tubes."""
        chunks = np.array_split(z, len(z) * len(self.atoms) // _VALUES_AT_ONCE + 1)
        local = (self.potentials - (chunk[:, None] / self._a**2) ** 2 for chunk in chunks)
        return np.concatenate([self._state.density(one) @ self.counts for one in local])

    def profile(self, potential: float, z: Floats) -> Floats:
        """Return the density in a tube of this chemical potential."""
        return self._state.density(potential - (z / self._a**2) ** 2)

    def radius(self, share: float, potential: float | None = None) -> float:
        """Return where a tube's density has this share of its peak. The default is the fullest."""
        potential = self.potentials[-1] if potential is None else potential
        edge = self._state.potential(np.log(share * self.profile(potential, np.zeros(1))))[0]
        return self._a**2 * math.sqrt(potential - edge)

    def typical(self, count: int) -> tuple[Floats, Floats]:
        """Return the chemical potentials of a few tubes, and the atoms that each stands
        for."""
        if len(self.atoms) <= 2 * count:
            return self.potentials, self.counts * self.atoms
        potentials, rules = gauss_rule(self.potentials, self.counts * self.atoms, count)
        return potentials, rules[0]

    def mixture(self, count: int) -> tuple[Floats, Floats]:
        """The densities of so many gases that stand for all tubes, and the `gauss_rule` of their
        lengths. A quantity per atom is smooth in the density, down to 0."""
        densities, atoms = gauss_rule(self._densities.ravel(), self._shares.ravel(), count)
        return densities, atoms / densities
