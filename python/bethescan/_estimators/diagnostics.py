"""Reasons to distrust any spectrum, each with what to do about it."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from .._models.lieb_liniger.operators import Operator
from .._support import text
from .._support.estimate import Estimate

LONGER = "Run longer (extend it, or raise time_limit or max_evaluations) or ask for fewer momenta"
_FALSE_ALARMS = 1e-2
"""The share of sound runs whose sum rule is said to fail."""

_LEAST_TRUSTED_COUPLING = 0.3
"""In cL/2π. The search adapts to nearly free bosons from 4 down, but below this not enough."""


def weak_coupling_problems(coupling: float, operator: Operator) -> Iterator[str]:
    """The f-sum rule would show what a search has missed. The other operators lack such a check."""
    if coupling < _LEAST_TRUSTED_COUPLING and not operator.has_f_sum:
        yield (
            f"the bosons are nearly free (cL/2π = {coupling:.2g}), where the search for "
            f"{operator.name!r} can miss states that its errors do not show. Compare with a run "
            "several times as long"
        )


def sum_rule_problems(shares: Estimate, *, allowance: float = 0.0) -> Iterator[str]:
    """`shares` should each be 1, or short of it by at most `allowance`."""
    value, error = np.ravel(shares.value), np.ravel(shares.error)
    if not value.size:
        return
    # Student's t, since an error is itself estimated from a few dozen blocks.
    limit = -special.stdtrit(15, _FALSE_ALARMS / value.size / 2)
    excess = np.maximum(value - 1, 1 - allowance - value) - 1e-5
    if (failing := excess > limit * error).any():
        worst = np.argmax(np.where(failing, excess, 0))
        where = "" if shares.k_index is None else f" at k_index {shares.k_index[worst]}"
        where = where if shares.k is None else f" at k = {shares.k[worst]:.4g}"
        others = f", and at {failing.sum() - 1} more" if failing.sum() > 1 else ""
        yield (
            f"the sum rule fails{where}: it is {text.with_error(value[worst], error[worst])} "
            f"instead of 1{others}, so the error bars are too small. {LONGER}"
        )
