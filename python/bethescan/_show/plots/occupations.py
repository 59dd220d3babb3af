"""The picture of n(k)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from ..._support import checks
from ..views import SpectrumView, require_field
from . import axes, labels, measured
from .window import Window, unit_of_k

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def momentum_distribution(
    spectrum: SpectrumView, ax: Axes | None, window: Window, *, logarithmic: bool | None
) -> Axes:
    require_field(spectrum.operator, "n(k)")
    if logarithmic is None:
        logarithmic = spectrum.k_index is None and spectrum.has_parity
    (k, occupation), unit = spectrum.occupation(), unit_of_k(spectrum, window.fermi_units)
    points, curve = window.points(spectrum), (k, occupation.value)
    value, error, ax = occupation.value, occupation.error, axes.given_or_new(ax)
    if checks.instance("logarithmic", logarithmic, bool) and k.any():
        k, value, error = np.abs(k[k != 0]), value[k != 0], error[k != 0]
        # The tail is drawn from where it lies a little above the peak.
        tail = spectrum.occupation_tail()
        first = (tail / (3 * np.abs(value).max() or 1)) ** 0.25
        ends = np.array([min(max(first, k.min()), k.max()), 1.5 * k.max()])
        label = f"$C/k^4$, with $C$ = {tail:.4g}"
        ax.plot(ends / unit, tail / ends**4, "--", color="0.4", label=label)
        ax.set_xscale("log")
        ax.legend(fontsize="small")
    ax.errorbar(k / unit, value, error, fmt="o", markersize=2.5, elinewidth=0.8)
    if points is not None:
        if logarithmic or (spectrum.has_parity and k.min() >= 0):
            points[:, 0] = np.abs(points[:, 0])
        measured.draw(ax, points, curve, rescale=window.rescale, unit=unit)
        ax.legend(fontsize="small")
    noise = error[np.isfinite(error) & (value <= error)]
    if noise.any():
        # Values that are zero within their errors need a scale that is linear around zero.
        ax.set_yscale("symlog", linthresh=10 ** math.ceil(math.log10(2 * noise.max())))
    elif (value > 0).any():
        ax.set_yscale("log")
    x_label = labels.momentum(spectrum, window.fermi_units)
    return axes.annotate(ax, x=x_label, y=labels.occupation(spectrum), title=labels.title(spectrum))
