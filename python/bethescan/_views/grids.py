"""The frequencies and times at which results are shown, unless others are asked for."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Floats

if TYPE_CHECKING:
    from .._quenches.result import Quench
    from .._spectra.result import Spectrum

BINS = 200
TIMES = 1001

_LEFT_OUT = 0.003
"""The share of the weight that may lie beyond each end of a frequency range."""

_DAMPING = {"density": 0, "current": 2, "g2": 5, "annihilate": 3, "create": 3}
"""The power of ω by which weight counts for less far out. The density's tail falls as ω^(-7/2),
and that of g2 as ω^(-1/2): undamped, it would stretch the range until no structure was seen."""


def frequency_range(spectrum: Spectrum, momenta: Iterable[int]) -> tuple[float, float]:
    """Where the weight is at these momenta, each of which counts alike."""
    setup, ends = spectrum._setup, []
    every = (setup.sector_of(j, k) for k in momenta for j in range(len(setup.states)))
    for sector in set(filter(None, every)):
        lines = spectrum._sums.lines[sector]
        omega = np.concatenate([lines.head_omega, lines.tail_omega])
        weight = np.concatenate([lines.head_strength, lines.tail_strength])
        weight /= (np.abs(omega) + setup.frequency_scale(sector)) ** _DAMPING[spectrum.operator]
        if weight.any():
            ends.append(_quantiles(omega, weight, np.array([_LEFT_OUT, 1 - _LEFT_OUT])))
    if not ends:
        return 0.0, 1.0
    low, high = np.min(ends), np.max(ends)
    margin = 0.03 * max(high - low, abs(high), abs(low)) or 1.0
    # The spectrum of a ground state starts at 0.
    return (0.0 if 0 <= low < 0.1 * high else float(low - margin)), float(high + margin)


def _quantiles(omega: Floats, weight: Floats, shares: Floats) -> Floats:
    order = np.argsort(omega)
    below = np.cumsum(weight[order])
    found: Floats = omega[order[np.searchsorted(below, shares * below[-1])]]
    return found


def omega_edges(
    spectrum: Spectrum, *, bins: int = BINS, low: float | None = None, high: float | None = None
) -> Floats:
    """Even bins over the frequency range of all momenta."""
    if low is None or high is None:
        own = frequency_range(spectrum, spectrum.k_index.tolist())
        low, high = own[0] if low is None else low, own[1] if high is None else high
    if not low < high:
        raise ValueError(f"omega_min must be below omega_max, but they are {low:g} and {high:g}")
    return np.linspace(low, high, bins + 1)


def line_width(spectrum: Spectrum, momenta: Iterable[int], span: float) -> float:
    """A Gaussian width that merges the lines of the finite ring, and little else."""
    unit = 2 * math.pi / spectrum.states[0].gas.length
    # One-pair states of momentum k lie about 2k·2π/L apart.
    spacing = 2 * unit**2 * max(1, *map(abs, momenta))
    return _rounded(min(max(0.6 * spacing, span / 150), span / 40))


def last_time(quench: Quench) -> float:
    """About ten Fermi times 1/(π·density)², by when g2 has relaxed."""
    return _rounded(1 / quench.initial_state.gas.density**2)


def times(quench: Quench, chosen: ArrayLike | None) -> Floats:
    """The times chosen, as a flat list, or else an even grid up to `last_time`."""
    if chosen is None:
        return np.linspace(0, last_time(quench), TIMES)
    return _checks.reals("times", chosen).ravel()


def _rounded(number: float) -> float:
    return float(f"{number:.2g}")
