"""Pictures of scans."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from .. import _checks, _display
from .._checks import Floats, Integers
from .._scans.result import Scan
from . import axes, labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CURVE_POINTS = 2000
_MOST_PAIRS = 10
"""States with more pairs share the last colour of a histogram."""


def saturation(
    scans: Scan | Iterable[Scan] | Mapping[str, Scan],
    ax: Axes | None = None,
    *,
    against: str = "evaluations",
    quantity: str | None = None,
) -> Axes:
    """The running sum of each scan, labelled by its algorithm or its key in a mapping.

    Parameters
    ----------
    against
        "evaluations", or "states" for the states kept.
    quantity
        "saturation", or "weight" for the sum of weights. By default the sum of weights where a
        scan has no sum rule, or was ranked by "quench" or a Python function.
    """
    named = _named(scans)
    against = _checks.choice("against", against, ("evaluations", "states"))
    first, has_rule = named[0][1], all(scan.saturation is not None for _, scan in named)
    if quantity is None:
        by_rule = all(scan._setup.weight in ("f-sum", "static") for _, scan in named)
        quantity = "saturation" if has_rule and by_rule else "weight"
    of_rule = _checks.choice("quantity", quantity, ("saturation", "weight")) == "saturation"
    if of_rule and not has_rule:
        raise ValueError("a scan has no sum rule at its momenta: use quantity='weight'")
    ax = axes.given_or_new(ax)
    for name, scan in named:
        terms = scan.share / scan._divisor if of_rule else scan.weight
        ax.plot(*_running_sum(scan, terms, against), drawstyle="steps-post", label=name)
    if of_rule and first.operator != "create":
        ax.axhline(1, color="0.6", linewidth=0.8, zorder=0)
    ax.set_xscale("log")
    ax.legend(fontsize="small")
    names = {
        labels.saturation(scan) if of_rule else f"sum of the {labels.weight(scan)}"
        for _, scan in named
    }
    titles = {_title(scan) for _, scan in named}
    return axes.annotate(
        ax,
        x="form factors evaluated" if against == "evaluations" else "states kept",
        y=names.pop() if len(names) == 1 else "saturation" if of_rule else "sum of weights",
        title=titles.pop() if len(titles) == 1 else "",
    )


def _named(scans: Scan | Iterable[Scan] | Mapping[str, Scan]) -> list[tuple[str, Scan]]:
    given = scans.values() if isinstance(scans, Mapping) else scans
    listed = given if isinstance(given, Iterable) else [given]
    checked = [_checks.instance("scan", one, Scan) for one in listed]
    if not checked:
        raise ValueError("scans is empty: give one scan or several")
    if not isinstance(scans, Mapping):
        return [(scan.algorithm + labels.caveat(scan), scan) for scan in checked]
    return [(f"{key}{labels.caveat(scan)}", scan) for key, scan in scans.items()]


def _running_sum(scan: Scan, terms: Floats, against: str) -> tuple[Integers, Floats]:
    """At counts that are evenly spread on a logarithmic axis."""
    order = np.argsort(scan.found_at, kind="stable")
    sums = np.concatenate([[0.0], np.cumsum(terms[order])])
    last = scan.evaluations if against == "evaluations" else len(scan)
    counts = np.unique(np.rint(np.geomspace(1, max(last, 1), _CURVE_POINTS)).astype(np.int64))
    if against == "states":
        return counts, sums[np.minimum(counts, last)]
    return counts, sums[np.searchsorted(scan.found_at[order], counts, side="right")]


def weight_histogram(scan: Scan, ax: Axes | None = None, *, bins: int = 60) -> Axes:
    """How many states have each |weight|, stacked by their number of particle-hole pairs."""
    weighted = _checks.instance("scan", scan, Scan).weight != 0
    bins = _checks.integer("bins", bins, high=10_000)
    if not weighted.any():
        raise ValueError("the scan holds no state whose weight is not zero")
    sizes, pairs = np.abs(scan.weight[weighted]), scan.pairs[weighted]
    # A few weights vanish but for rounding. They join the lowest bin instead of setting the range.
    lowest = max(sizes.min(), 1e-3 * np.quantile(sizes, 0.001))
    edges = np.geomspace(lowest / 1.01, sizes.max() * 1.01, bins + 1)
    groups = np.minimum(pairs, _MOST_PAIRS)
    ax, below = axes.given_or_new(ax), np.zeros(bins)
    for count in np.unique(groups):
        above = below + np.histogram(np.maximum(sizes[groups == count], lowest), edges)[0]
        label = f"{count} or more" if count == _MOST_PAIRS < pairs.max() else str(count)
        colour = f"C{count - 1}" if count else "0.3"  # the same in every histogram
        ax.stairs(above, edges, baseline=below, fill=True, color=colour, label=label)
        below = above
    ax.set_xscale("log")
    ax.legend(title="pairs", fontsize="small")
    title = f"{_title(scan)}\n{scan.algorithm}{labels.caveat(scan)}, {len(scan):,} states"
    return axes.annotate(ax, x=f"size of the {labels.weight(scan)}", y="states", title=title)


def _title(scan: Scan) -> str:
    momenta = _display.momenta(scan._setup.momenta) or "any"
    return f"{labels.title(scan.operator, [scan.state])}, k_index: {momenta}"
