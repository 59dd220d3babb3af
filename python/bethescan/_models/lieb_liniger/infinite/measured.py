"""From a user's table of a rapidity distribution to a smooth function that is not negative."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline, make_lsq_spline

from ...._support import checks
from ...._support.arrays import Floats
from .edges import Edges

_FEWEST_POINTS = 8
_MOST_POINTS = 1_000_000


@dataclass(frozen=True)
class _Settings:
    """The tuning numbers of the smoothing."""

    negligible: float = 1e-7
    """Noise and negative values under this share of the peak are rounding, and get no remark."""
    alternating: float = -0.3
    """Noise makes neighbouring residuals correlate at about −0.8, and a coarse grid at above 0."""
    most_negative: float = 0.05
    """A dip below zero by this share of the peak, and well beyond the noise, is refused."""
    significant: float = 3.0
    """A value counts from this many errors. Less keeps more of a wing, and more of its noise."""
    most_knots: int = 200
    knot_penalty: float = 2.0
    """Cross-validation alone, with a penalty of 1, now and then follows the noise."""
    cut_off: float = 1e-2
    """A table that ends above this share of its peak has probably lost its wings."""
    fewest_in_peak: int = 5
    """With fewer values above that share, a cubic spline cannot follow the peak."""


SETTINGS = _Settings()


@dataclass(frozen=True)
class Distribution:
    """ρ between its first and last `rapidities`, which are those of the table."""

    rapidities: Floats
    curve: Callable[[Floats], Floats]
    uncertainty: float
    """The standard error of the curve."""
    notes: tuple[str, ...]
    """What was done to the table, if anything."""
    edges: Edges | None = None
    jumps: tuple[float, ...] = ()
    """The places that the `edges` have been given."""

    def with_edges_at(self, shares: Floats | float) -> "Distribution":
        """Put each edge that share of a step beyond its last point, and end at the outer ones."""
        if not self.edges:
            return self
        places, x = self.edges.places(shares), self.rapidities.copy()
        for end in (0, -1):
            if x[end] == self.edges.outside[end]:
                x[end] = places[end]
        curve = partial(self.edges.curve, places)
        return replace(self, rapidities=np.unique(x), curve=curve, jumps=tuple(places))

    def __call__(self, x: Floats) -> Floats:
        return np.maximum(self.curve(x), 0)


def checked_table(rapidities: ArrayLike, distribution: ArrayLike) -> tuple[Floats, Floats]:
    x, y = checks.reals("rapidities", rapidities), checks.reals("distribution", distribution)
    if x.ndim != 1 or x.shape != y.shape:
        raise ValueError(
            "rapidities and distribution must be flat lists of one length, but have the shapes "
            f"{x.shape} and {y.shape}"
        )
    if not _FEWEST_POINTS <= (count := len(np.unique(x))) <= _MOST_POINTS:
        raise ValueError(
            f"rapidities must hold {_FEWEST_POINTS} to {_MOST_POINTS:,} distinct values, not "
            f"{count:,}"
        )
    if y.max() <= 0:
        raise ValueError("distribution must be positive somewhere")
    return x, y


def smooth_distribution(rapidities: Floats, distribution: Floats) -> Distribution:
    x, place, repeats = np.unique(rapidities, return_inverse=True, return_counts=True)
    y = np.bincount(place, distribution) / repeats
    notes = ["values at the same rapidity were averaged"] if repeats.max() > 1 else []
    curve: Callable[[Floats], Floats]
    edges = None
    if noise := _noise(x, y):
        curve = fit = _least_squares_spline(x, y)
        uncertainty = noise * (len(fit.c) / len(x)) ** 0.5
        notes.append(
            f"the values are noisy, by about {noise / y.max():.2g} of the peak, and were smoothed "
            f"by a spline of {len(fit.c)} parameters. No error bar includes that noise"
        )
    else:
        edges = Edges.of(x, y, SETTINGS.negligible * y.max())
        curve, uncertainty = partial(edges.curve, edges.places(0.5)), 0.0
    smooth = curve(x)
    if -smooth.min() > SETTINGS.most_negative * smooth.max() + SETTINGS.significant * uncertainty:
        raise ValueError(
            f"distribution is {smooth.min():.3g} at rapidity {x[smooth.argmin()]:.4g}: that is too "
            "far below zero for noise, and no state has it"
        )
    if -y.min() > SETTINGS.negligible * y.max():
        notes.append(f"{np.count_nonzero(y < 0)} values are negative: ρ is 0 wherever its curve is")
    if np.count_nonzero(y > SETTINGS.cut_off * y.max()) < SETTINGS.fewest_in_peak:
        notes.append("the grid does not resolve the peak of ρ, so the density may be far off")
    kept = x[_support(smooth, uncertainty)]
    if noise and len(kept) < len(x):
        notes.append(f"outside {kept[0]:.4g} to {kept[-1]:.4g} there is only noise: ρ is 0 there")
    if (
        min(smooth[0], smooth[-1]) > 0
        and max(smooth[0], smooth[-1])
        > SETTINGS.cut_off * smooth.max() + SETTINGS.significant * noise
    ):
        notes.append("the table ends before ρ has died away: ρ is 0 beyond it")
    return Distribution(kept, curve, uncertainty, tuple(notes), edges)


def _noise(x: Floats, y: Floats) -> float:
    """From each value's distance to the cubic through its four neighbours; 0 if they are smooth."""
    windows = np.lib.stride_tricks.sliding_window_view
    gaps = windows(x, 5)[:, :, None] - windows(x, 5)[:, None, :] + np.eye(5)
    weights = 1 / gaps.prod(axis=2)
    residuals = (weights * windows(y, 5)).sum(axis=1) / np.linalg.norm(weights, axis=1)
    # The median is blind to a few sharp edges, which also make residuals alternate.
    bulk = np.abs(y[2:-2]) > y.max() / 10
    typical = 1.5 * float(np.median(np.abs(residuals[bulk]))) if bulk.any() else 0.0
    signs = np.sign(residuals[bulk])
    alternates = signs[1:] @ signs[:-1] < SETTINGS.alternating * len(signs)
    negative = float(np.sqrt(np.mean(y[y < 0] ** 2))) if y.min() < 0 else 0.0
    # A deep dip is not noise, whatever its depth.
    noise = max(typical * alternates, min(negative, 3 * float(np.std(residuals))))
    return noise if noise > SETTINGS.negligible * y.max() else 0.0


def _least_squares_spline(x: Floats, y: Floats) -> BSpline:
    """The cubic spline whose number of knots does best in generalised cross-validation."""

    def fit(pieces: int) -> BSpline:
        knots = np.quantile(x, np.linspace(0, 1, pieces + 1))
        return make_lsq_spline(x, y, np.pad(knots, 3, mode="edge"))

    def score(spline: BSpline) -> float:
        freedom = max(len(x) - SETTINGS.knot_penalty * len(spline.c), 1)
        return float(np.sum((spline(x) - y) ** 2) / freedom**2)

    most = min(max(len(x) // 3, 1), SETTINGS.most_knots)
    return min(map(fit, np.unique(np.geomspace(1, most, 40).astype(int))), key=score)


def _support(smooth: Floats, uncertainty: float) -> slice:
    """Out from the outermost significant values, to where the curve first reaches zero."""
    significant = np.flatnonzero(smooth > min(SETTINGS.significant * uncertainty, smooth.max() / 2))
    # A spline is least certain at its ends, where it may rise by chance.
    runs = np.split(significant, np.flatnonzero(np.diff(significant) > 1) + 1)
    heights = min(2 * SETTINGS.significant * uncertainty, smooth.max() / 2)
    runs = [run for run in runs if smooth[run].max() > heights]
    empty = np.flatnonzero(smooth <= 0)
    first = empty[empty < runs[0][0]].max(initial=0)
    return slice(first, empty[empty > runs[-1][-1]].min(initial=len(smooth)) + 1)
