"""Pictures of a quench."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from .. import grids
from ..views import QuenchView
from . import axes, labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def quench_g2(quench: QuenchView, ax: Axes | None, times: ArrayLike | None) -> Axes:
    t = grids.times(quench, times)
    ax = axes.given_or_new(ax)
    label = f"{len(quench.overlaps):,} basis states, energy error {quench.energy_error:.2%}"
    (line,) = ax.plot(t, quench.g2(t), linewidth=1.2, label=label)
    ax.axhline(quench.diagonal_g2, color=line.get_color(), linestyle=":", label="diagonal ensemble")
    # No finite basis reaches this value, so the gap shows how far the curve can be trusted.
    ax.plot(0, quench.initial_g2, "o", color=line.get_color(), label="exact at $t = 0$")
    ax.legend(fontsize="small")
    return axes.annotate(ax, x=labels.axis("t"), y=labels.axis("g2"), title=quench.title)
