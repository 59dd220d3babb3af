"""The sums over all frequencies that a spectrum can give."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._spectra.estimate import Estimate

if TYPE_CHECKING:
    from .._spectra.result import Spectrum


def by_momentum(spectrum: Spectrum) -> dict[str, Estimate]:
    """Those of "static" and "sum_rule" that exist. A momentum without a rule has NaN."""
    totals = {} if spectrum._diverges else {"static": spectrum.static()}
    if spectrum._sums.ruled_momenta():
        rule = spectrum.sum_rule()
        value, error = (np.ma.filled(part, np.nan) for part in (rule.value, rule.error))
        totals["sum_rule"] = Estimate(value, error, rule.k_index)
    return totals
