"""A user's measured points, laid over a curve."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..._files.paths import PathLike, as_path
from ..._files.tables.points import as_points, read_points
from ..._support import checks, errors
from ..._support.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Measured = PathLike | Sequence[ArrayLike] | ArrayLike
"""A file; the tuple (x, y) or (x, y, error); or a row of those for each point."""

_SUSPICIOUS = 20.0
"""Points that miss the curve by this factor, in x or y, are probably in other units."""


def points_of(measured: Measured | None, rescale: bool, *, is_si: bool) -> Floats | None:
    """A row for each point."""
    if checks.instance("rescale", rescale, bool) and measured is None:
        raise ValueError("rescale needs measured points")
    if isinstance(measured, str | os.PathLike):
        points, unit = read_points(as_path(measured))
        points[:, 0] *= unit if is_si else 1.0
        return points
    if measured is None:
        return None
    table = checks.reals("measured", measured)  # type: ignore[arg-type]
    return as_points(table.T if isinstance(measured, tuple) else table)


def draw(
    ax: Axes, points: Floats, curve: tuple[Floats, Floats], *, rescale: bool, unit: float = 1.0
) -> None:
    """The `curve` ascends in x. With `rescale` one factor on y is fitted to it, and shown."""
    x, y, *error = points.T
    ratio = np.abs(x).max() / (np.abs(curve[0]).max() or 1)
    if not 1 / _SUSPICIOUS**2 < 2 * ratio < _SUSPICIOUS:
        errors.warn(
            f"the measured points reach {np.abs(x).max():.3g}, and the curve "
            f"{np.abs(curve[0]).max():.3g}: are they in the unit of its axis?"
        )
    weights = 1 / error[0] ** 2 if error and error[0].all() else np.ones(len(x))
    model = np.interp(x, *curve, left=0, right=0)
    overlap = (weights * y) @ model
    factor = (weights * model) @ model / overlap if overlap > 0 else 0.0
    if rescale and not factor:
        raise ValueError("the measured points have nothing in common with the curve to fit to")
    if not rescale and factor and not 1 / _SUSPICIOUS < factor < _SUSPICIOUS:
        errors.warn(
            f"the measured points are {1 / factor:.3g} times the curve: if their unit is "
            "arbitrary, ask to rescale them"
        )
    scale, label = (factor, f"measured × {factor:.3g}, fitted") if rescale else (1.0, "measured")
    bars = scale * error[0] if error else None
    style = {"fmt": "s", "color": "black", "markersize": 3, "elinewidth": 0.8, "label": label}
    ax.errorbar(x / unit, scale * y, bars, **style)  # type: ignore[arg-type]
