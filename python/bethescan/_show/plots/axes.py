"""The Axes to draw on."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..._support import checks, extras

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def given_or_new(ax: Axes | None) -> Axes:
    kind: type[Axes] = extras.require("matplotlib.axes", extra="plot").Axes
    if ax is None:
        _, ax = extras.require("matplotlib.pyplot", extra="plot").subplots(layout="constrained")
    return checks.instance("ax", ax, kind)


def annotate(ax: Axes, *, x: str, y: str, title: str) -> Axes:
    ax.set_xlabel(x)
    ax.set_ylabel(y)
    ax.set_title(title, fontsize="medium")
    return ax
