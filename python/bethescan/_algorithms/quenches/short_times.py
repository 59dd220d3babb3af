"""g2(t) just after a quench, where it is made of pairs too fast for any basis.

Until a pair has met a third particle, its wave function at contact changes by the factor

    F(t) = 1 + (δ/c) (1 − exp(z²) erfc(z)),        z = c √(it/2)

with δ the initial c less the final one, whatever the state. docs/quench-method.md derives it.
"""

from __future__ import annotations

import numpy as np
from scipy.special import wofz

from ..._support.arrays import Floats
from .setup import QuenchSetup

HANDOVER = 1.6
"""The sum takes over between one time and so many times that."""


def two_body_law(setup: QuenchSetup, times: Floats) -> Floats:
    c = setup.gas.c
    factor = 1 + setup.change / c * (1 - wofz(1j * c * np.sqrt(0.5j * np.abs(times))))
    return np.asarray(setup.initial_g2 * np.abs(factor) ** 2)


def with_two_body_law(setup: QuenchSetup, times: Floats, sums: Floats, until: float) -> Floats:
    """The law `until` a time, and then the `sums` over the basis."""
    share = np.clip((np.abs(times) / until - 1) / (HANDOVER - 1), 0, 1)
    return np.asarray(
        np.where(share < 1, (1 - share) * two_body_law(setup, times), 0) + share * sums
    )
