"""g2(t) just after a quench, where it is made of pairs too fast for any basis.

Until a pair has met a third particle, its wave function at contact changes by the factor

    F(t) = 1 + (δ/c) (1 − exp(z²) erfc(z)),        z = c √(it/2)

with δ the initial c less the final one, whatever the state. docs/quench-method.md derives it.
"""

import numpy as np
from scipy.special import wofz

from ..._support.arrays import Floats


def two_body_law(times: Floats, *, c: float, change: float, g2: float) -> Floats:
    """Return g2(t) = |F(t)|² g2(0), where c is the final coupling and `change` is δ."""
    factor = 1 + change / c * (1 - wofz(1j * c * np.sqrt(0.5j * np.abs(times))))
    return np.asarray(g2 * np.abs(factor) ** 2)
