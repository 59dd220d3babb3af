"""Means over several systems: the gases of a cloud, or some states of one ring."""

import math
from collections.abc import Sequence

import numpy as np

from .._support.arrays import Floats
from .sums import FINITE_SIZE, ROUNDING, SAMPLING, SPREAD, UNFINISHED, Sums, combined

_NULL_RULE_SHARE = 0.5
"""This share of a null rule's value counts as an error. It suits a line with sharp edges, and is
too much for a smooth one."""


def mixed(parts: Sequence[Sums], rules: Floats, smooth: Sequence[Sums] | None = None) -> Sums:
    """Add up the parts with the weights in the first row of `rules`.

    Any further rows are *null rules*, which give 0 if the parts resolve the integrand. What they
    give beyond their noise is an error of the quadrature (Berntsen and Espelid, 1991). They
    are applied to the `smooth` functions, if such stand in for the parts.
    """
    total = combined(rules[0], parts)
    for number, rule in enumerate(rules[1:]):
        missed = combined(_NULL_RULE_SHARE * rule, smooth or parts).only(SAMPLING, ROUNDING)
        total = total.with_excess(FINITE_SIZE, ("null rule", number), missed)
    return total


def mean_of_samples(samples: Sequence[Sums]) -> Sums:
    """Return the mean of independent samples. Its error includes their spread.

    The spread already holds the samples' own noise, so only its excess over that is added. A few
    samples that agree by chance then still have their noise as the error.
    """
    if (count := len(samples)) == 1:
        return samples[0]
    mean = combined(np.full(count, 1 / count), samples)
    scatter = np.concatenate([one.value for one in samples]) - mean.value
    whole = mean.with_blocks(SPREAD, None, scatter / math.sqrt(count * (count - 1)))
    return whole.without_noise(SPREAD, None, mean.only(SAMPLING, ROUNDING, UNFINISHED))
