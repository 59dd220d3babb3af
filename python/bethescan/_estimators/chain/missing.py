"""How much intensity the scan of each momentum has not found. docs/chain-method.md explains it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._support.arrays import Floats
from .settings import SETTINGS
from .setup import ChainSetup


@dataclass(frozen=True)
class Tally:
    """The intensity of each search."""

    found: Floats
    late: Floats
    """What its later half found, or what as many states again are expected to hold, if more."""

    @staticmethod
    def of(weights: Sequence[Floats], estimates: Sequence[float]) -> Tally:
        """`estimates` are those at which the last states were taken: 0 if a search is exhausted."""
        late = [
            max(later_half(own).sum(), min(last, 1) * max(len(own) / 2, 1)) if last else 0.0
            for own, last in zip(weights, estimates, strict=True)
        ]
        return Tally(np.array([own.sum() for own in weights]), np.array(late))

    def lacking(self, setup: ChainSetup) -> float:
        """Over all momenta asked for: from the sum rule, or else an estimate."""
        if setup.has_all_momenta:
            return max(setup.problem.total_intensity - setup.total(self.found), 0.0)
        return SETTINGS.typical_beyond * setup.total(self.late)


@dataclass(frozen=True)
class Missing:
    """Upper estimates, one for each momentum scanned."""

    in_tail: Floats
    """In many light lines, which lie where the last ones found do."""
    elsewhere: Floats
    """In lines that may be heavy, and lie anywhere."""
    total: float | None
    """What all momenta lack together, if the sum rule gives it."""

    @property
    def each(self) -> Floats:
        return np.minimum(
            self.in_tail + self.elsewhere, np.inf if self.total is None else self.total
        )


def later_half(values: Floats) -> Floats:
    return values[len(values) // 2 :]


def missing(setup: ChainSetup, tally: Tally, unsolved: Floats, by_moment: Floats | None) -> Missing:
    """`unsolved` is the intensity of ideal strings, and `by_moment` that which would fill the first
    moment of each momentum, if that is known."""
    in_one_line = min((SETTINGS.short_chain / setup.length) ** 4, 1)
    total: float | None
    elsewhere: Floats | float
    if setup.has_all_momenta:
        total, late = tally.lacking(setup), setup.total(tally.late)
        in_tails = min(total, SETTINGS.most_beyond * late)
        in_tail = in_tails * (SETTINGS.safety * tally.late / (late or 1) + 1 / setup.length)
        elsewhere = max(
            total - in_tails - setup.total(unsolved) / SETTINGS.safety, in_one_line * total
        )
    else:
        in_tail, total = SETTINGS.safety * SETTINGS.typical_beyond * tally.late, None
        others = SETTINGS.other_strings * (by_moment is None) * tally.found
        elsewhere = others + in_one_line * in_tail
    # What the first moment lacks beyond the tail's share is in lines of its own.
    beyond = 0.0 if by_moment is None else np.maximum(SETTINGS.safety * by_moment - in_tail, 0)
    return Missing(in_tail, elsewhere + beyond + SETTINGS.safety * unsolved, total)
