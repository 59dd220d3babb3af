"""Pictures of a quench."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from .. import _checks
from .._quenches.result import Quench
from .._views import grids
from . import axes, labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def quench_g2(quench: Quench, ax: Axes | None = None, *, times: ArrayLike | None = None) -> Axes:
    """g2(t) = ⟨Ψ†Ψ†ΨΨ⟩ after a quench, with its value in the diagonal ensemble."""
    t = grids.times(_checks.instance("quench", quench, Quench), times)
    ax, initial = axes.given_or_new(ax), quench.initial_state
    label = f"{len(quench.overlaps):,} basis states, energy error {quench.energy_error:.2%}"
    (line,) = ax.plot(t, quench.g2(t), linewidth=1.2, label=label)
    ax.axhline(quench.diagonal_g2, color=line.get_color(), linestyle=":", label="diagonal ensemble")
    # No finite basis reaches this value, so the gap shows how far the curve can be trusted.
    ax.plot(0, initial._solved.g2(), "o", color=line.get_color(), label="exact at $t = 0$")
    ax.legend(fontsize="small")
    title = (
        rf"Quench to $c$ = {quench.c:g} $\ell^{{-1}}$ from the {labels.reference([initial])}"
        f"\n{labels.gas(initial.gas)}"
    )
    return axes.annotate(ax, x=labels.axis("t"), y=labels.axis("g2"), title=title)
