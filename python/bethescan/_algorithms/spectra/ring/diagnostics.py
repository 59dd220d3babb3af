"""Reasons to distrust a spectrum, each with what to do about it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from ...._models.lieb_liniger.gas import LiebLiniger, momentum_unit
from ...._models.lieb_liniger.operators import Operator
from ...._support import text
from ...._support.estimate import Estimate
from .lines import Lines, jackknife
from .setup import Sector

_LONGER = "Run longer (extend it, or raise time_limit or max_evaluations) or ask for fewer momenta"
_FALSE_ALARMS = 1e-3
"""The share of sound runs whose sum rule is said to fail."""

_LEAST_TRUSTED_COUPLING = 0.3
"""In cL/2π. The search adapts to nearly free bosons from 4 down, but below this not enough."""

_NEGLIGIBLE = 0.02
"""A tail that is this small a share of the whole cannot spoil a result."""

_UNRELIABLE = 0.3
"""With a larger relative error of the tail, that error is itself a guess."""

_LEAST_BLOCKS = 8
_APART = 6
"""A chain with so many blocks stands apart at this many standard errors."""


def sampling_problems(
    sectors: Sequence[Sector], lines: Sequence[Lines], *, relative: bool
) -> Iterator[str]:
    """Unless each sector's `relative` error matters, those far below the mean are let off."""
    totals = np.array([own.estimate(own.sampled_weight)[0][0] for own in lines])
    if not relative:
        totals = np.maximum(totals, totals.mean())
    unsampled, disagreeing = set(), set()
    for (_, k_index), own, total in zip(sectors, lines, totals, strict=True):
        if own.is_sampled and _chains_disagree(own, total):
            disagreeing.add(k_index)
        elif not (own.is_sampled or own.is_complete):
            unsampled.add(k_index)
    if unsampled:
        yield (
            f"the tail was not sampled at k_index {text.momenta(sorted(unsampled))} before the "
            f"run ended: the values there lack it, and their errors are infinite. {_LONGER}"
        )
    if disagreeing:
        yield (
            f"the chains disagree at k_index {text.momenta(sorted(disagreeing))}: they mix too "
            f"slowly for this budget, and the errors there may be too small. {_LONGER}"
        )


def _chains_disagree(lines: Lines, total: float) -> bool:
    """Whether the tail is so uncertain that its error means little, or one chain stands apart."""
    sums, exposure = lines.by_block(lines.sampled_weight), lines.exposure
    (tail,), (variance,) = jackknife(sums, exposure)
    if tail <= _NEGLIGIBLE * total:
        return False
    if math.sqrt(variance) > _UNRELIABLE * tail:
        return True
    chain_of = np.arange(len(exposure)) * lines.chains // len(exposure)
    for chain in range(lines.chains):
        own, rest = chain_of == chain, chain_of != chain
        if min(np.count_nonzero(exposure[own]), np.count_nonzero(exposure[rest])) >= _LEAST_BLOCKS:
            (first,), (first_variance,) = jackknife(sums[own], exposure[own])
            (others,), (others_variance,) = jackknife(sums[rest], exposure[rest])
            # A chain that has missed the long tours also understates its own error.
            scaled = others_variance * exposure[rest].sum() / exposure[own].sum()
            if abs(first - others) > _APART * math.sqrt(
                others_variance + max(first_variance, scaled)
            ):
                return True
    return False


def weak_coupling_problems(gas: LiebLiniger, operator: Operator) -> Iterator[str]:
    """The f-sum rule would show what a search has missed. The other operators lack such a check."""
    coupling = gas.c / momentum_unit(gas)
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
        others = f", and at {failing.sum() - 1} more" if failing.sum() > 1 else ""
        yield (
            f"the sum rule fails{where}: it is {text.with_error(value[worst], error[worst])} "
            f"instead of 1{others}, so the error bars are too small. {_LONGER}"
        )
