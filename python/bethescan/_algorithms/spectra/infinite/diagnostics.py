"""Reasons to distrust a spectrum of the infinite gas, each with what to do about it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from .... import _core
from ..diagnostics import LONGER, weak_coupling_problems
from .convergence import Convergence
from .rows import MixtureRows
from .setup import InfiniteSetup

_NOTICEABLE = 0.02
"""An error that is only estimated, not sampled, is worth a warning from this share of the peak."""

_STRAY_DENSITY = 0.1
"""A ring whose mean density is off by this share, and beyond its noise, is not the gas asked
for."""

_SPOILING_SHARE = 0.25
"""In a mixture, the gases that have a problem must give this share of the result."""


def problems(setup: InfiniteSetup, rows: MixtureRows) -> Iterator[str]:
    ladders = rows.ladders

    def where(has_problem: Callable[[Convergence], bool], least: float = _SPOILING_SHARE) -> str:
        shares: dict[float, float] = defaultdict(float)
        for one, share in zip(ladders, rows.shares, strict=True):
            for k in one.ladder.momenta if has_problem(one) else ():
                shares[k] += share
        momenta = sorted(k for k, share in shares.items() if share > least)
        if len(momenta) <= 4:
            return ", ".join(f"{k:.4g}" for k in momenta)
        return f"{momenta[0]:.4g} to {momenta[-1]:.4g} ({len(momenta)} values)"

    if momenta := where(lambda one: not np.isfinite(one.best.total), 0):
        yield (
            f"too few references were drawn at k = {momenta} before the run ended: the errors "
            f"there are infinite. {LONGER}"
        )
    if momenta := where(_is_too_small):
        worst = max(one.best.finite_size for one in ladders if _is_too_small(one))
        yield (
            f"the ring sizes have not converged at k = {momenta}: the finite-size error, up to "
            f"{worst:.1%} of the peak, is in the errors but is itself rough. {LONGER}, or "
            "smooth more"
        )
    if momenta := where(_is_cut_short):
        yield (
            f"the scans have not converged at k = {momenta}: the weight that they may lack is in "
            f"the errors, but is extrapolated. {LONGER}"
        )
    if momenta := where(_has_strayed):
        yield (
            f"the rings at k = {momenta} do not hold the gas's density: their walks have not "
            f"settled, or they are too short, and the errors may be too small. {LONGER}"
        )
    if ladders:
        shortest = min(one.best.longer.sums.length for one in ladders)
        yield from weak_coupling_problems(
            setup.gas.c / _core.momentum_unit(shortest), setup.operator
        )


def _is_too_small(convergence: Convergence) -> bool:
    best = convergence.best
    return best.is_significant and best.finite_size > max(_NOTICEABLE, best.statistical)


def _is_cut_short(convergence: Convergence) -> bool:
    mean = convergence.best.longer
    value, _, unseen = mean.parts(convergence.main_result)
    return mean.is_sampled and bool(np.abs(unseen).max() > 5 * _NOTICEABLE * np.abs(value).max())


def _has_strayed(convergence: Convergence) -> bool:
    mean = convergence.best.longer
    references, particles = mean.sums["controls"][mean.sums.references > 0, :2].T
    if not mean.is_sampled or mean.sums.ring.fields["fixed_number"]:
        return False
    shares = particles / references / convergence.ladder.particles(mean.sums.rung)
    noise = shares.std(ddof=1) / np.sqrt(len(shares))
    return bool(abs(shares.mean() - 1) > _STRAY_DENSITY + 5 * noise)
