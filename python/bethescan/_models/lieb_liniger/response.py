"""What is known of an operator's spectrum in a state of the infinite gas before it is computed."""

import math
from functools import cached_property

import numpy as np
from scipy.special import exprel

from ..._support.arrays import Floats
from .infinite.gas import InfiniteGas, description_of, filling_of
from .infinite.rings import Rings
from .operators import Operator

_COLDEST_FACTOR = 3.0
"""Below ω = −T times this, the thermal factor of a scaled line is held, lest it amplify noise."""


class Response:
    def __init__(self, gas: InfiniteGas, operator: Operator) -> None:
        own, self.gas, self.operator = description_of(gas), gas, operator
        self.temperature, self.has_parity = own.temperature, own.has_parity
        self.rapidity_tail = own.rapidity_tail
        self.drift, self.spread = filling_of(gas).mean_rapidity, filling_of(gas).spread
        """These are the mean and the standard deviation of the rapidities."""

    @cached_property
    def rings(self) -> Rings:
        return Rings(self.gas)

    @property
    def peak_width(self) -> float:
        """About the width of n(k), which is T/4n in a degenerate gas (Mora and Castin, 2003)."""
        return min(self.rings.temperature / (4 * self.gas.density), self.spread)

    @property
    def main_reach(self) -> float:
        """About 2k_F. Beyond it there is little but one free particle's line."""
        return max(2 * math.pi * self.gas.density, 2 * math.sqrt(3) * self.spread)

    @property
    def lost_total(self) -> float:
        """∫ dk/2π of the static part of Ψ, Ψ² or Ψ³."""
        name = ("density", "g2", "g3")[abs(self.operator.added_particles) - 1]
        return float(getattr(self.gas, name))

    @property
    def occupation_tail(self) -> float:
        """The limit of k⁴ n(k). A tail of the rapidities adds to the contact (Bouchoule and
        Dubail, 2021). For Ψ² and Ψ³ the limit is not known, and is given as 0."""
        return self.gas.contact + self.rapidity_tail if self.operator.is_field else 0.0

    @property
    def conserved_line(self) -> float:
        """The strength at k = ω = 0: the variance of N, or of the current 2P (Doyon and Spohn,
        2017)."""
        filling = filling_of(self.gas)
        return 4 * filling.variance(1) if self.operator.current_of else filling.variance(0)

    def frequency_scale(self, k: float) -> float:
        """Return a typical |ω| of the lines at this momentum."""
        own = 0.0 if self.operator.has_f_sum else 2 * self.spread**2
        return math.hypot(k * k, 2 * k * self.spread, own)

    def least_static_part(self, k: float) -> float:
        """Return a rough lower bound on the strength of the main lines at this momentum."""
        gas, squares = self.gas, k * k + self.spread**2
        if self.operator.added_particles:
            return min(1.0, gas.contact / squares**2) * self.lost_total / gas.density
        # Estimate S(k) ≈ nk²/ω (Feynman). For g2 and g3, multiply by (⟨O⟩/n)².
        density = gas.density * (k * k / self.frequency_scale(k) if k else 1.0)
        if self.operator.has_f_sum:
            return density
        return density * float(getattr(gas, self.operator.name) / gas.density) ** 2

    def window(self, k: float, left_out: float) -> tuple[float, float]:
        """Return the centre and half width of the frequencies that hold the main weight at k.

        The lines of the share `left_out` of the particles on either side may lie beyond them.
        """
        slowest, fastest = self.rings.fastest(left_out)
        drift, reach = (fastest + slowest) / 2, (fastest - slowest) / 2
        centre, half_width = k * k + 2 * k * drift, 2.6 * abs(k) * reach
        if self.operator.has_f_sum:
            # Detailed balance mirrors the line, unless the gas is too cold to give up its energy.
            mirrored = k * k < 10 * self.rings.temperature
            return centre - mirrored * k * k, half_width + mirrored * k * k
        if (lost := -self.operator.added_particles) > 0:
            # What is left of a pair of fast particles has the momentum k, or the hole has.
            half_width = 1.2 * (abs(k - lost * drift) + reach) ** 2 + lost * reach**2
            return 2 * k * drift - lost * drift**2, half_width
        return centre, half_width + k * k + 3 * reach**2

    def line_spacing(self, k: float, unit: float) -> float:
        """Return the distance between the main lines of a ring whose momenta are `unit` apart."""
        return 2 * unit * (abs(k) if self.operator.has_f_sum else max(abs(k), self.spread))

    def hydrodynamic_factor(self, omega: Floats, ratio: float) -> Floats:
        """Return the factor on the strength of a line at (k, ω) that gives it at (k, ω)/`ratio`.

        At small k, S (1 − exp(−ω/T)) depends on ω/k alone. In any state kS does to leading order.
        """
        if not self.temperature:
            return np.full_like(omega, 1 if self.temperature is None else 1 / ratio)
        x = np.maximum(omega / self.temperature, -_COLDEST_FACTOR)
        factor: Floats = exprel(-x) / exprel(-x / ratio)
        return factor
