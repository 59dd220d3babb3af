"""From S(k) and n(k) at evenly spaced momenta to g2(x) and g1(x), with their large-k tails.

    g2(x) = n² + (1/L) Σ_k (S(k) − n) e^{ikx}        S(k) − n → −2c g2(0)/k²
    g1(x) = (1/L) Σ_k n(k) e^{ikx}                   n(k) → C/k⁴

The tails are those of Olshanii and Dunjko (2003), and of Barth and Zwerger (2011). The infinite gas
is treated as a very long ring.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..._support.arrays import Floats, Values
from ..._support.estimate import Estimate, adjusted, concatenated, scaled

_TERMS_AT_ONCE = 2**20
"""Bounds the memory of the waves."""


@dataclass(frozen=True)
class Series:
    """A function of the momenta 2πj/`length` with |j| ≤ `last`, whose `unit` is 2π/`length`."""

    length: float
    unit: float
    last: int
    combine: Callable[[Values], Estimate]
    """From one row of coefficients for j = −last … last, the sum with them, for each row."""

    def in_chunks(self, x: Floats, at_angles: Callable[[Floats], Estimate]) -> Estimate:
        angles = np.abs(self.unit * x) % (2 * math.pi) * np.sign(x)
        chunks = np.array_split(angles, len(x) * self.last // _TERMS_AT_ONCE + 1)
        return concatenated([at_angles(chunk) for chunk in chunks])

    def tail(self, angles: Floats, power: int) -> Floats:
        """(1/L) Σ cos(kx)/k^power beyond the last momenta. The whole sums are polynomials."""
        t, j, pi = np.abs(angles), np.arange(1.0, self.last + 1), math.pi
        whole = pi**2 / 6 - pi * t / 2 + t**2 / 4
        if power == 4:
            whole = pi**4 / 90 - (pi * t) ** 2 / 12 + pi * t**3 / 12 - t**4 / 48
        beyond: Floats = whole - (np.cos(np.outer(t, j)) / j**power).sum(axis=1)
        return 2 / self.length * beyond / self.unit**power

    def reach(self, angles: Floats) -> Floats:
        """The last momentum times the distance round the ring."""
        return self.last * np.minimum(np.abs(angles), 2 * math.pi - np.abs(angles))


def pair_correlation(
    static: Series, x: Floats, *, density: float, c: float, g2: float, g2_error: float = 0.0
) -> Estimate:
    """The next term of the tail, in 1/k⁴, is set so that g2(0) is exact."""
    j, zero = np.arange(-static.last, static.last + 1), np.zeros(1)

    def with_first_tail(angles: Floats, fitted: Floats) -> Estimate:
        """The sum at each angle, less `fitted` times the sum at 0."""
        waves = (np.cos(np.outer(angles, j)) - fitted[:, None]) / static.length
        tail = -2 * c * g2 * (static.tail(angles, 2) - fitted * static.tail(zero, 2))
        constant = density**2 * (1 - fitted) - density * waves.sum(axis=1) + tail
        return adjusted(static.combine(waves), plus=constant)

    at_zero = with_first_tail(zero, zero)
    missing = max(abs(g2 - at_zero.value[0]), np.nan_to_num(at_zero.error[0], posinf=0))

    def at_angles(angles: Floats) -> Estimate:
        fitted, y = static.tail(angles, 4) / static.tail(zero, 4), static.reach(angles)
        # This bounds the change if what is missing fell as 1/k⁸ instead.
        unknown_shape = missing * y / (2 + y * y / 4)
        error = np.hypot(unknown_shape, np.hypot(g2_error * fitted, 1e-9 * density**2))
        return adjusted(with_first_tail(angles, fitted), plus=g2 * fitted, error=error)

    return static.in_chunks(x, at_angles)


def one_body(
    occupation: Series, x: Floats, *, tail: float, is_real: bool, density: float | None = None
) -> Estimate:
    """With a `density`, g1(0) is set to it: the sum then needs no n(k) at k = 0."""
    j, zero = np.arange(-occupation.last, occupation.last + 1), np.zeros(1)
    outermost = occupation.combine((np.abs(j) == occupation.last)[None, :] / 2).value[0]
    # The tail may be off by as much as it misses the outermost momenta.
    doubt = abs(outermost * (occupation.unit * occupation.last) ** 4 - tail) * occupation.tail(
        zero, 4
    )
    pinned = density is not None

    def at_angles(angles: Floats) -> Estimate:
        phases = np.outer(angles, j)
        waves = ((np.cos(phases) if is_real else np.exp(1j * phases)) - pinned) / occupation.length
        beyond = tail * (occupation.tail(angles, 4) - pinned * occupation.tail(zero, 4))
        y = occupation.reach(angles)
        error = doubt * (np.minimum(y, 1.5) if pinned else 3 / np.maximum(y, 3))
        return adjusted(occupation.combine(waves), plus=beyond + (density or 0), error=error)

    return occupation.in_chunks(x, at_angles)


def with_occupation_tail(found: Estimate, k: Floats, last_k: Floats, tail: float) -> Estimate:
    """n(k) from what was `found` at `last_k`. Where that falls short of k, the tail is joined
    on."""
    beyond = last_k != k
    value, damping, doubt = found.value.copy(), np.ones(len(k)), np.zeros(len(k))
    ratio = last_k[beyond] / k[beyond]
    mismatch = (value[beyond] * last_k[beyond] ** 4 - tail) / k[beyond] ** 4
    value[beyond] = tail / k[beyond] ** 4 + mismatch * ratio**2
    damping[beyond], doubt[beyond] = ratio**6, mismatch * ratio * (1 - ratio**4)
    return replace(adjusted(scaled(found, damping), error=doubt), value=value, k=k)
