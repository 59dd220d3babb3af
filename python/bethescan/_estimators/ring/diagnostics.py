"""Reasons to distrust the sampled tails, each with what to do about it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..._support import text
from ..diagnostics import LONGER
from .lines import Lines, mean_and_variance
from .settings import SETTINGS
from .setup import Sector


def sampling_problems(
    sectors: Sequence[Sector], lines: Sequence[Lines], *, relative: bool
) -> Iterator[str]:
    """Unless each sector's `relative` error matters, those far below the mean are let off."""
    totals = np.array([own.measure(own.sampled_weight).value.item() for own in lines])
    if not relative:
        totals = np.maximum(totals, totals.mean())
    unsampled, disagreeing, failed = set(), set(), set()
    for (_, k_index), own, total in zip(sectors, lines, totals, strict=True):
        if own.is_lower_bound:
            failed.add(k_index)
        elif own.is_sampled and _chains_disagree(own, total):
            disagreeing.add(k_index)
        elif not (own.is_sampled or own.is_complete):
            unsampled.add(k_index)
    if unsampled:
        yield (
            f"the tail was not sampled at k_index {text.momenta(sorted(unsampled))} before the "
            f"run ended: the values there lack it, and their errors are infinite. {LONGER}"
        )
    if failed:
        yield (
            f"the chains disagree at k_index {text.momenta(sorted(failed))}, where most of the "
            "weight may lie beyond their reach: the values there are only rough lower bounds, and "
            f"their errors are infinite. {LONGER}"
        )
    if disagreeing:
        yield (
            f"the chains disagree at k_index {text.momenta(sorted(disagreeing))}: they mix too "
            f"slowly for this budget, and the errors there may be too small. {LONGER}"
        )


def _chains_disagree(lines: Lines, total: float) -> bool:
    """Whether the tail is so uncertain that its error means little, or one chain stands apart."""
    if lines.tail_weight <= SETTINGS.negligible_tail * total:
        return False
    if lines.tail_noise > SETTINGS.unreliable:
        return True
    sums, exposure = lines.by_block(lines.sampled_weight), lines.exposure
    chain_of = np.arange(len(exposure)) * lines.chains // len(exposure)
    for chain in range(lines.chains):
        own, rest = chain_of == chain, chain_of != chain
        if (
            min(np.count_nonzero(exposure[own]), np.count_nonzero(exposure[rest]))
            >= SETTINGS.least_blocks
        ):
            first, first_variance = mean_and_variance(sums[own], exposure[own])
            others, others_variance = mean_and_variance(sums[rest], exposure[rest])
            # A chain that has missed the long tours also understates its own error.
            scaled = others_variance * exposure[rest].sum() / exposure[own].sum()
            if abs(first - others) > SETTINGS.apart * math.sqrt(
                others_variance + max(first_variance, scaled)
            ):
                return True
    return False
