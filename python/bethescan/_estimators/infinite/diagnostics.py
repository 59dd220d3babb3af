"""Reasons to distrust a spectrum of the infinite gas, each with what to do about it."""

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from ... import _core
from ..._measure.sums import UNFINISHED
from ..diagnostics import LONGER, weak_coupling_problems
from .means import LadderMean
from .rows import MixtureRows
from .settings import SETTINGS
from .setup import Part

_SPOILING_SHARE = 0.25
"""In a mixture, the gases that have a problem must give this share of the result."""

_STRAY_DENSITY = 0.1
"""A ring whose density is off by this share, beyond its noise, is not the gas asked for."""


def problems(main: Part, rows: MixtureRows) -> Iterator[str]:
    ladders = rows.ladders

    def where(has_problem: Callable[[LadderMean], bool], least: float = _SPOILING_SHARE) -> str:
        shares: dict[float, float] = defaultdict(float)
        for one, share in zip(ladders, rows.shares, strict=True):
            for k in one.ladder.momenta if one.ladder.is_steering and has_problem(one) else ():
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
    if ladders and not main.operator.is_field:
        shortest = min(one.longest.sums.length for one in ladders)
        yield from weak_coupling_problems(main.gas.c / _core.momentum_unit(shortest), main.operator)


def _is_too_small(ladder: LadderMean) -> bool:
    return ladder.is_size_limited and ladder.best.finite_size > SETTINGS.noticeable


def _is_cut_short(ladder: LadderMean) -> bool:
    found = ladder.main_results[ladder.used - 1]
    lacking = np.sqrt(found.variances()[UNFINISHED].max())
    return (
        ladder.longest.is_sampled and lacking > 5 * SETTINGS.noticeable * np.abs(found.value).max()
    )


def _has_strayed(ladder: LadderMean) -> bool:
    mean = ladder.longest
    references, particles = mean.sums["controls"][mean.sums.references > 0, :2].T
    if not mean.is_sampled or mean.sums.ring.fields["fixed_number"]:
        return False
    shares = particles / references / ladder.ladder.particles(mean.sums.rung)
    noise = shares.std(ddof=1) / np.sqrt(len(shares))
    return bool(abs(shares.mean() - 1) > _STRAY_DENSITY + 5 * noise)
