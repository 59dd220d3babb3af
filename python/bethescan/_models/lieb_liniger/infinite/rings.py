"""The ensemble that stands for a state of the infinite gas on a ring of a given length."""

import math
from dataclasses import dataclass

import numpy as np

from .... import _core
from ...._files.record import Fields
from ...._support.arrays import Sites
from .gas import InfiniteGas, description_of, filling_of


@dataclass(frozen=True)
class _Settings:
    """The tuning numbers of the ensemble and its walk."""

    least_number_variance: float = 0.25
    """With a smaller variance of N, its mean is pinned to an integer and misses the density. The
    three nearest particle numbers are then sampled apart."""
    least_steps: int = 6
    steps_per_mode: int = 4
    """Between references the walk takes `least_steps`, and this many for each occupied mode. More
    make the references less alike, and leave less time to scan them."""
    least_mode_width: float = 0.7
    """With this width, even the coldest walk tries the modes beside the condensate's."""


SETTINGS = _Settings()


class Rings:
    """The scales of one state, for rings of any length."""

    def __init__(self, gas: InfiniteGas) -> None:
        self._gas, self._filling, self._description = gas, filling_of(gas), description_of(gas)
        filling, panels = self._filling, self._filling.panels
        # A boson's mode counts the holes below it, and the mean mode is the mean momentum.
        modes = panels.integral_up_to(filling.holes, np.append(panels.nodes, filling.mean_rapidity))
        modes = modes[:-1] - modes[-1]
        mean = panels.integrate(modes * filling.particles) / filling.density
        self._modes = modes - mean + filling.mean_rapidity / (2 * np.pi)
        occupied = filling.holes * filling.values
        self._occupied = panels.integrate(occupied)
        distances = np.abs(self._modes - filling.mean_rapidity / (2 * np.pi))
        self._mode_width = panels.integrate(distances * occupied) / max(self._occupied, 1e-300)
        self.temperature = self._twist_temperature()

    def _twist_temperature(self) -> float:
        """The T at which the twist in a given state has the thermal variance T/2N."""
        driving, filling = self._description.driving, self._filling
        if self._description.temperature is not None:
            return self._description.temperature
        # The variance of the momentum bounds it. Separate peaks make the twist much stiffer.
        bound = 2 * filling.variance(1) / filling.density
        if "values" not in driving:
            return bound
        x = driving["first"] + driving["step"] * np.arange(len(driving["values"]))
        particles = self._gas.rapidity_distribution(x)
        stiffness = -np.diff(particles) @ np.diff(driving["values"]) / driving["step"]
        return min(bound, 2 * filling.density / stiffness) if stiffness > 0 else bound

    def number_variance(self, length: float) -> float:
        return length * self._filling.variance(0)

    def has_fixed_number(self, length: float) -> bool:
        is_thermal = self._description.temperature is not None
        return is_thermal and self.number_variance(length) < SETTINGS.least_number_variance

    def ensemble(self, length: float) -> Fields:
        """The fields of the core's `Ensemble`, and the walk's `steps` between references."""
        filling, particles = self._filling, max(self._gas.density * length, 1)
        steps = SETTINGS.least_steps + round(SETTINGS.steps_per_mode * self._occupied * length)
        crowd = 2 * filling.values.max() / max(1 - filling.values.max(), 1e-9)
        return {
            "c": self._gas.c,
            "length": length,
            "driving": self._description.driving,
            "fixed_number": self.has_fixed_number(length),
            "twist_width": math.sqrt(self.temperature / (2 * particles)),
            "mode_centre": filling.mean_rapidity / _core.momentum_unit(length),
            "mode_width": SETTINGS.least_mode_width + self._mode_width * length,
            "most_moved": max(1, round(min(2 * math.sqrt(length * filling.variance(0)), crowd))),
            "steps": steps if self.temperature else 0,
        }

    def particle_numbers(self, length: float) -> list[int]:
        """Return those that the walks start from in turn. If N is fixed, the weights of three
        numbers can give it both its mean and its variance."""
        mean = self._gas.density * length
        middle = max(round(mean), 1)
        if not self.has_fixed_number(length) or (
            not self.temperature and abs(mean - middle) < 1e-6
        ):
            return [round(mean)]
        return [middle, middle - 1, middle + 1, middle][: 4 if self.temperature else 3]

    def typical_modes(self, length: float, particles: int) -> Sites:
        """The modes of particles at equal steps of the rapidity distribution."""
        weights = self._filling.panels.weights * self._filling.particles
        below = (np.cumsum(weights) - weights / 2) / weights.sum()
        modes = np.interp((np.arange(particles) + 0.5) / max(particles, 1), below, self._modes)
        return np.asarray(np.rint(length * modes), np.int32)

    def fastest(self, share: float) -> tuple[float, float]:
        """The rapidities below and above which that share of the particles lie."""
        weights = self._filling.panels.weights * self._filling.particles
        below = np.cumsum(weights) / weights.sum()
        low, high = np.interp([share, 1 - share], below, self._filling.panels.nodes)
        return float(low), float(high)
