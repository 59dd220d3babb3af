"""The energy that a Bragg pulse deposits: ω (S(k, ω) − S(k, −ω)) (Brunello et al., 2001).

By detailed balance that is ω tanh(ω/2T) (S(k, ω) + S(k, −ω)), in which nothing cancels. A square
pulse of length τ convolves it with (τ/2π) sinc²(ωτ/2).
"""

from __future__ import annotations

import math

import numpy as np

from ...._support.arrays import Floats
from ..infinite.measures import RowLines

WIDTH_TIMES_PULSE = 2.36
"""A Gaussian of this standard deviation, over τ, is as wide as the pulse's line at half height."""

_FREQUENCIES_AT_ONCE = 2048


def gain(omega: Floats, temperature: float) -> Floats:
    return np.asarray(
        omega * (np.tanh(omega / (2 * temperature)) if temperature else np.sign(omega))
    )


def deposited(
    lines: RowLines, omega: Floats, temperature: float, pulse: float | None, smoothing: float
) -> Floats:
    """A further `smoothing` is a Gaussian's standard deviation, or shortens the pulse as much."""
    lines, both = lines.times(gain(lines.nodes, temperature)), np.concatenate([omega, -omega])
    if pulse is None:
        values = lines.broadened(both, smoothing)
    else:
        pulse /= math.hypot(1, smoothing * pulse / WIDTH_TIMES_PULSE)
        chunks = np.array_split(both, len(both) // _FREQUENCIES_AT_ONCE + 1)
        values = np.hstack([_convolved(lines, chunk, pulse) for chunk in chunks])
    return values[:, : len(omega)] + values[:, len(omega) :]


def _convolved(lines: RowLines, omega: Floats, pulse: float) -> Floats:
    """2 ∫ dt (1 − t/τ) cos((ω − node) t) for each node, up to the longest t that its spacing
    resolves. So a long pulse interpolates between the nodes."""
    used = lines.weights.any(axis=0)
    longest = np.minimum(pulse, math.pi / lines.spacing[used])[:, None]
    angles = (omega - lines.nodes[used, None]) * longest / 2
    sinc, share = np.sinc(angles / math.pi), longest / pulse
    shapes = longest * sinc * (2 * (1 - share) * np.cos(angles) + share * sinc)
    return np.asarray(lines.weights[:, used] @ shapes)
