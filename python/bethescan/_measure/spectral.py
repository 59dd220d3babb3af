"""What an estimator of S(k, ω) provides, and the measurements that follow from that alone."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from .._support.arrays import Floats, Integers, quantiles
from .._support.estimate import Estimate, reshaped
from .kernels import Kernel, Total
from .line_shapes import Absorption, Bins, Gaussian, LineShape, Pulse
from .sums import Sums, estimates
from .units import Units

Rows = Sequence[int]
"""Some of a spectrum's momenta, by their places in its list."""


class Spectral(ABC):
    """Its abstract methods work in the estimator's own units, and all others in the `units`."""

    units: Units
    k: Floats
    k_index: Integers | None = None
    """The momenta in units of 2π/L, if they are those of a ring."""
    temperature: float | None = None
    """It is None unless the state is in thermal equilibrium."""

    @abstractmethod
    def measure(self, kernel: Kernel, row: int) -> Sums:
        """Return the kernel's sums over the lines at the momentum k[row]."""

    @abstractmethod
    def weights(self, row: int) -> Iterable[tuple[Floats, Floats]]:
        """Yield frequencies, and how much of the momentum's weight each has, for plots' ranges."""

    def labelled(self, found: Estimate) -> Estimate:
        """Give the rows of an estimate their momenta."""
        return replace(found, k_index=self.k_index, k=self.k if self.k_index is None else None)

    def by_momentum(self, kernel: Kernel, factors: Floats | float = 1.0) -> Estimate:
        each = enumerate(np.broadcast_to(factors, self.k.shape))
        return self.labelled(estimates(self.measure(kernel, row).times(f) for row, f in each))

    def static(self) -> Estimate:
        return reshaped(self.by_momentum(Total()), self.k.shape)

    def binned(self, edges: Floats) -> Estimate:
        return self.by_momentum(Bins(self.units.frequency_scale * edges), self.units.spectral_scale)

    def broadened(self, omega: Floats, width: float) -> Estimate:
        self._require_smoothing(width, "a width above 0")
        scale = self.units.frequency_scale
        return self.by_momentum(Gaussian(scale * omega, scale * width), self.units.spectral_scale)

    def absorbed(self, frequency: Floats, pulse: float | None, f_sums: Floats) -> Estimate:
        """Return the energy that a probe deposits, over the f-sum rule's value at each momentum.

        The frequencies count cycles, and the pulse's length is in the inverse of their unit.
        """
        self._require_smoothing(pulse, "a pulse")
        scale = self.units.frequency_scale
        shape: LineShape = Gaussian(scale * frequency, 0.0)
        if pulse is not None:
            shape = Pulse(scale * frequency, 2 * np.pi * pulse / scale)
        kernel = Absorption(shape, self.temperature or 0.0)
        return self.by_momentum(kernel, self.units.spectral_scale / f_sums)

    def _require_smoothing(self, smoothing: float | None, remedy: str) -> None:
        if not smoothing and self.temperature == 0:
            raise ValueError(f"at temperature 0 nothing smooths the rings' lines: give {remedy}")

    def weight_range(self, rows: Rows, left_out: float) -> tuple[float, float] | None:
        """Return the frequencies beyond which each of these momenta has only a share of its
        weight, or None if they have no weight."""
        shares, scale = np.array([left_out, 1 - left_out]), self.units.frequency_scale
        every = (lines for row in rows for lines in self.weights(row))
        ends = [quantiles(omega, weight, shares) for omega, weight in every if weight.any()]
        return (np.min(ends) / scale, np.max(ends) / scale) if ends else None
