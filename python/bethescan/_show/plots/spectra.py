"""Pictures of a spectrum."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..._lattice import lattice
from ..._support import checks, extras, text
from ..._support.arrays import Floats
from .. import grids
from ..views import Rows, SpectrumView
from . import axes, labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Normalize

_MOST_LINES = 4
_FREQUENCIES = 400


@dataclass(frozen=True)
class Window:
    """The part of a spectrum to draw, as the user asked for it."""

    k_index: int | Iterable[int] | None
    omega: ArrayLike | None
    width: float | None
    k: ArrayLike | None
    fermi_units: bool


def map_or_lines(spectrum: SpectrumView, ax: Axes | None, window: Window) -> Axes:
    """The map, unless the momenta are too few for one."""
    rows = _chosen_rows(spectrum, window)
    return (_draw_lines if len(rows) <= _MOST_LINES else _draw_map)(spectrum, ax, rows, window)


def spectral_map(spectrum: SpectrumView, ax: Axes | None, window: Window) -> Axes:
    return _draw_map(spectrum, ax, _chosen_rows(spectrum, window), window)


def line_shape(spectrum: SpectrumView, ax: Axes | None, window: Window) -> Axes:
    rows, k = _chosen_rows(spectrum, window), spectrum.k
    if window.k_index is None and window.k is None and len(rows) > _MOST_LINES:
        rows = [sorted(rows, key=lambda row: (abs(k[row]), k[row]))[(len(rows) - 1) // 2]]
    return _draw_lines(spectrum, ax, rows, window)


def _draw_map(spectrum: SpectrumView, ax: Axes | None, rows: Rows, window: Window) -> Axes:
    rows = sorted(rows, key=spectrum.k.__getitem__)
    frequencies, width = _frequencies(spectrum, rows, window.omega, window.width)
    values, ax = spectrum.found.broadened(frequencies, width).value[rows], axes.given_or_new(ax)
    k, unit = spectrum.k[rows], _unit_of_k(spectrum, window.fermi_units)
    k_edges = _column_edges(k, spectrum.k_step)
    columns = np.full((len(k_edges) - 1, len(frequencies)), np.nan)
    columns[np.searchsorted(k_edges, k) - 1] = values
    middles = (frequencies[:-1] + frequencies[1:]) / 2
    omega_edges = np.concatenate([frequencies[:1], middles, frequencies[-1:]])
    norm = _colour_scale(values, logarithmic=bool(spectrum.operator.added_particles))
    if norm.vmin:
        columns = np.maximum(columns, norm.vmin)  # a logarithm would leave zeros blank
    k_edges /= unit
    mesh = ax.pcolormesh(k_edges, omega_edges, columns.T, cmap="magma", norm=norm, rasterized=True)
    label = labels.spectral_function(spectrum.operator, width)
    ax.figure.colorbar(mesh, ax=ax, label=label, extend="both" if norm.vmin else "max")
    if modes := spectrum.modes(rows):
        for (name, (k, omega)), style in zip(modes.items(), ("--", ":"), strict=False):
            ax.plot(k / unit, omega, style, color="cyan", linewidth=1.1, label=f"Lieb {name}")
        ax.legend(loc="upper left", fontsize="small", facecolor="black", labelcolor="white")
    ax.set(xlim=k_edges[[0, -1]], ylim=omega_edges[[0, -1]])
    return axes.annotate(
        ax, x=labels.momentum(window.fermi_units), y=labels.axis("omega"), title=_title(spectrum)
    )


def _draw_lines(spectrum: SpectrumView, ax: Axes | None, rows: Rows, window: Window) -> Axes:
    frequencies, width = _frequencies(spectrum, rows, window.omega, window.width)
    shapes, ax = spectrum.found.broadened(frequencies, width), axes.given_or_new(ax)
    unit = _unit_of_k(spectrum, window.fermi_units)
    for row in rows:
        value, error = shapes.value[row], shapes.error[row]
        label = rf"$k$ = {spectrum.k[row] / unit:.4g} " + (
            "$k_F$" if window.fermi_units else r"$\ell^{-1}$"
        )
        label += "" if spectrum.k_index is None else f" (k_index {spectrum.k_index[row]})"
        (line,) = ax.plot(frequencies, value, label=label)
        band = (value - error, value + error)
        ax.fill_between(frequencies, *band, color=line.get_color(), alpha=0.3, linewidth=0)
    ax.margins(x=0)
    ax.legend(fontsize="small")
    label = labels.spectral_function(spectrum.operator, width)
    return axes.annotate(ax, x=labels.axis("omega"), y=label, title=_title(spectrum))


def _column_edges(k: Floats, step: float | None) -> Floats:
    if step is None and len(k) > 1:
        middles = (k[:-1] + k[1:]) / 2
        return np.concatenate([[2 * k[0] - middles[0]], middles, [2 * k[-1] - middles[-1]]])
    # A ring's columns are as wide as its closest momenta are apart: nothing is painted over a gap.
    half = min(np.diff(k), default=step or 0.1 * abs(k[0]) or 1.0) / 2
    edges = np.column_stack([k - half, k + half]).ravel()
    distinct: Floats = edges[np.append(True, np.diff(edges) > 1e-6 * half)]
    return distinct


def _unit_of_k(spectrum: SpectrumView, fermi_units: bool) -> float:
    return spectrum.fermi_momentum if checks.instance("fermi_units", fermi_units, bool) else 1.0


def momentum_distribution(
    spectrum: SpectrumView, ax: Axes | None, *, fermi_units: bool, logarithmic: bool | None
) -> Axes:
    if not spectrum.operator.added_particles:
        name = spectrum.operator.name
        raise ValueError(f"n(k) needs a spectrum of 'annihilate' or 'create', not {name!r}")
    if logarithmic is None:
        logarithmic = spectrum.k_index is None and spectrum.has_parity
    (k, occupation), unit = spectrum.occupation(), _unit_of_k(spectrum, fermi_units)
    value, error, ax = occupation.value, occupation.error, axes.given_or_new(ax)
    if checks.instance("logarithmic", logarithmic, bool) and k.any():
        k, value, error = np.abs(k[k != 0]), value[k != 0], error[k != 0]
        # The tail is drawn from where it lies a little above the peak.
        first = (spectrum.occupation_tail / (3 * np.abs(value).max() or 1)) ** 0.25
        ends = np.array([min(max(first, k.min()), k.max()), 1.5 * k.max()])
        label = f"$C/k^4$, with $C$ = {spectrum.occupation_tail:.4g}"
        ax.plot(ends / unit, spectrum.occupation_tail / ends**4, "--", color="0.4", label=label)
        ax.set_xscale("log")
        ax.legend(fontsize="small")
    ax.errorbar(k / unit, value, error, fmt="o", markersize=2.5, elinewidth=0.8)
    noise = error[np.isfinite(error) & (value <= error)]
    if noise.any():
        # Values that are zero within their errors need a scale that is linear around zero.
        ax.set_yscale("symlog", linthresh=10 ** math.ceil(math.log10(2 * noise.max())))
    elif (value > 0).any():
        ax.set_yscale("log")
    return axes.annotate(ax, x=labels.momentum(fermi_units), y="$n(k)$", title=_title(spectrum))


def _chosen_rows(spectrum: SpectrumView, window: Window) -> Rows:
    if window.k is not None:
        if window.k_index is not None:
            raise ValueError("give k or k_index, not both")
        if not (momenta := checks.reals("k", window.k).ravel()).size:
            raise ValueError("k is empty: give at least one momentum")
        return list(dict.fromkeys(_row_at(spectrum, k) for k in momenta))
    if window.k_index is None:
        main = spectrum.main_rows
        return main if len(main) > _MOST_LINES else range(len(spectrum.k))
    if spectrum.k_index is None:
        raise ValueError("the infinite gas has no k_index: choose its momenta by k")
    row_of = {k_index: row for row, k_index in enumerate(spectrum.k_index.tolist())}
    chosen = lattice.momenta(window.k_index)
    if missing := sorted(set(chosen) - set(row_of)):
        raise ValueError(
            f"the spectrum lacks k_index {missing[0]}: it has {text.momenta(list(row_of))}"
        )
    return [row_of[k_index] for k_index in chosen]


def _row_at(spectrum: SpectrumView, k: float) -> int:
    """Four digits, as a summary shows them, are enough to name a momentum."""
    row = int(np.argmin(np.abs(spectrum.k - k)))
    if not math.isclose(spectrum.k[row], k, rel_tol=1e-3):
        raise ValueError(f"the spectrum lacks k = {k:g}: its nearest is {spectrum.k[row]:.6g}")
    return row


def _frequencies(
    spectrum: SpectrumView, rows: Rows, omega: ArrayLike | None, width: float | None
) -> tuple[Floats, float]:
    if width is not None:
        width = checks.width(width, bare=spectrum.k_index is None)
    if omega is not None:
        grid = checks.reals("omega", omega)
        if grid.ndim != 1 or len(grid) < 2 or not (np.diff(grid) > 0).all():
            raise ValueError("omega must be a flat, strictly ascending list of two or more")
        natural_width = grids.line_width(spectrum, rows, grid[-1] - grid[0])
        return grid, max(natural_width, float(np.diff(grid).max())) if width is None else width
    low, high = grids.frequency_range(spectrum, rows)
    width = grids.line_width(spectrum, rows, high - low) if width is None else width
    low, high = low and low - 2 * width, high + 2 * width
    # A line narrower than the steps could fall between them unseen.
    count = max(_FREQUENCIES, min(math.ceil((high - low) / (width or math.inf)), 10 * _FREQUENCIES))
    return np.linspace(low, high, count), width


def _colour_scale(values: Floats, *, logarithmic: bool) -> Normalize:
    """The top is cut, since the sharp peaks at small k would leave all else dark."""
    colors = extras.require("matplotlib.colors", extra="plot")
    lit = values[values > 1e-4 * values.max()]
    top = np.quantile(lit, 0.995) if lit.size else 1.0
    # Four to eight decades: as many as it takes to show the faintest momentum.
    bottom = np.clip(values.max(axis=1).min() / 10, 1e-8 * top, 1e-4 * top)
    norm: Normalize = colors.LogNorm(bottom, top) if logarithmic else colors.PowerNorm(0.5, 0, top)
    return norm


def _title(spectrum: SpectrumView) -> str:
    caution = "\nIn doubt: see the spectrum's warnings" if spectrum.warnings else ""
    return spectrum.title + caution
