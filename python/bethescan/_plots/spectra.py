"""Pictures of a spectrum."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _display, _extras
from .._checks import Floats
from .._gas import LiebLiniger
from .._spectra.result import Spectrum
from .._views import grids
from . import axes, labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Normalize

_MOST_LINES = 4
_FREQUENCIES = 400
_MODE_POINTS = 33


def natural(
    spectrum: Spectrum,
    ax: Axes | None,
    *,
    k_index: int | Iterable[int] | None,
    omega: ArrayLike | None,
    width: float | None,
) -> Axes:
    """The map, unless the momenta are too few for one."""
    momenta = _chosen_momenta(spectrum, k_index)
    draw = line_shape if len(momenta) <= _MOST_LINES else spectral_map
    return draw(spectrum, ax, k_index=momenta, omega=omega, width=width)


def spectral_map(
    spectrum: Spectrum,
    ax: Axes | None = None,
    *,
    k_index: int | Iterable[int] | None = None,
    omega: ArrayLike | None = None,
    width: float | None = None,
) -> Axes:
    """S(k, ω) in colour; for a ground state and a fixed N, with Lieb's two modes.

    Parameters
    ----------
    k_index
        By default all momenta, less the far ones of a field operator.
    omega
        Ascending frequencies; by default they span the weight.
    width
        Of the Gaussian that smooths in ω; by default it just merges the lines of the finite ring.
    """
    momenta = sorted(_chosen_momenta(spectrum, k_index))
    frequencies, width = _frequencies(spectrum, momenta, omega, width)
    values = spectrum.broadened(frequencies, width=width).value[_rows(spectrum, momenta)]
    ax, gas = axes.given_or_new(ax), spectrum.states[0].gas
    # Columns are as wide as the closest momenta are apart: nothing is painted over a gap.
    half = min(np.diff(momenta), default=1) / 2
    k_edges = np.union1d(np.subtract(momenta, half), np.add(momenta, half))
    columns = np.full((len(k_edges) - 1, len(frequencies)), np.nan)
    columns[np.searchsorted(k_edges, momenta) - 1] = values
    middles = (frequencies[:-1] + frequencies[1:]) / 2
    omega_edges = np.concatenate([frequencies[:1], middles, frequencies[-1:]])
    norm = _colour_scale(values, logarithmic=bool(spectrum._setup.operator.added_particles))
    if norm.vmin:
        columns = np.maximum(columns, norm.vmin)  # a logarithm would leave zeros blank
    k_edges *= 2 * math.pi / gas.length
    mesh = ax.pcolormesh(k_edges, omega_edges, columns.T, cmap="magma", norm=norm, rasterized=True)
    label = labels.axis("S", spectrum.operator) + _smoothing(width)
    ax.figure.colorbar(mesh, ax=ax, label=label, extend="both" if norm.vmin else "max")
    if not spectrum._setup.operator.added_particles and all(
        state._is_ground_state for state in spectrum.states
    ):
        _draw_lieb_modes(ax, gas, momenta[0], momenta[-1])
    ax.set(xlim=k_edges[[0, -1]], ylim=omega_edges[[0, -1]])
    return axes.annotate(ax, x=labels.axis("k"), y=labels.axis("omega"), title=_title(spectrum))


def line_shape(
    spectrum: Spectrum,
    ax: Axes | None = None,
    *,
    k_index: int | Iterable[int] | None = None,
    omega: ArrayLike | None = None,
    width: float | None = None,
) -> Axes:
    """S(k, ω) against ω, in a band of one standard error.

    The options are those of `spectral_map`, but by default only the middle one of many momenta
    is drawn.
    """
    momenta = _chosen_momenta(spectrum, k_index)
    if k_index is None and len(momenta) > _MOST_LINES:
        momenta = [sorted(momenta, key=lambda k: (abs(k), k))[(len(momenta) - 1) // 2]]
    frequencies, width = _frequencies(spectrum, momenta, omega, width)
    shapes, ax = spectrum.broadened(frequencies, width=width), axes.given_or_new(ax)
    for row in _rows(spectrum, momenta):
        value, error = shapes.value[row], shapes.error[row]
        label = rf"$k$ = {spectrum.k[row]:.4g} $\ell^{{-1}}$ (k_index {spectrum.k_index[row]})"
        (line,) = ax.plot(frequencies, value, label=label)
        band = (value - error, value + error)
        ax.fill_between(frequencies, *band, color=line.get_color(), alpha=0.3, linewidth=0)
    ax.margins(x=0)
    ax.legend(fontsize="small")
    label = labels.axis("S", spectrum.operator) + _smoothing(width)
    return axes.annotate(ax, x=labels.axis("omega"), y=label, title=_title(spectrum))


def momentum_distribution(spectrum: Spectrum, ax: Axes | None = None) -> Axes:
    """n(k) with error bars, from a spectrum of "annihilate" or "create"."""
    occupation = _checks.instance("spectrum", spectrum, Spectrum).momentum_distribution()
    assert occupation.k_index is not None
    ax, k = axes.given_or_new(ax), 2 * math.pi / spectrum.states[0].gas.length * occupation.k_index
    ax.errorbar(k, occupation.value, occupation.error, fmt="o", markersize=2.5, elinewidth=0.8)
    noise = occupation.error[np.isfinite(occupation.error) & (occupation.value <= occupation.error)]
    if noise.any():
        # Values that are zero within their errors need a scale that is linear around zero.
        ax.set_yscale("symlog", linthresh=10 ** math.ceil(math.log10(2 * noise.max())))
    elif (occupation.value > 0).any():
        ax.set_yscale("log")
    return axes.annotate(ax, x=labels.axis("k"), y="$n(k)$", title=_title(spectrum))


def _chosen_momenta(spectrum: Spectrum, k_index: int | Iterable[int] | None) -> list[int]:
    present: list[int] = _checks.instance("spectrum", spectrum, Spectrum).k_index.tolist()
    if k_index is not None:
        chosen = _checks.momenta(k_index)
        if missing := sorted(set(chosen) - set(present)):
            raise ValueError(
                f"the spectrum lacks k_index {missing[0]}: it has {_display.momenta(present)}"
            )
        return list(chosen)
    if spectrum._setup.operator.added_particles:
        # Well beyond the rapidities a field operator has one sharp line, at ω = k².
        gas = spectrum.states[0].gas
        fastest = max(np.abs(state.quantum_numbers).max() for state in spectrum.states)
        near = [k for k in present if abs(k) <= max(gas.n, 2 * fastest)]
        return near if len(near) > _MOST_LINES else present
    return present


def _rows(spectrum: Spectrum, momenta: Sequence[int]) -> list[int]:
    row_of = {k: row for row, k in enumerate(spectrum.k_index.tolist())}
    return [row_of[k] for k in momenta]


def _frequencies(
    spectrum: Spectrum, momenta: Sequence[int], omega: ArrayLike | None, width: float | None
) -> tuple[Floats, float]:
    if width is not None:
        width = _checks.positive("width", width)
    if omega is not None:
        grid = _checks.reals("omega", omega)
        if grid.ndim != 1 or len(grid) < 2 or not (np.diff(grid) > 0).all():
            raise ValueError("omega must be a flat, strictly ascending list of two or more")
        natural_width = grids.line_width(spectrum, momenta, grid[-1] - grid[0])
        return grid, width or max(natural_width, float(np.diff(grid).max()))
    low, high = grids.frequency_range(spectrum, momenta)
    width = width or grids.line_width(spectrum, momenta, high - low)
    low, high = low and low - 2 * width, high + 2 * width
    # A line narrower than the steps could fall between them unseen.
    count = max(_FREQUENCIES, min(math.ceil((high - low) / width), 10 * _FREQUENCIES))
    return np.linspace(low, high, count), width


def _colour_scale(values: Floats, *, logarithmic: bool) -> Normalize:
    """The top is cut, since the sharp peaks at small k would leave all else dark."""
    colors = _extras.require("matplotlib.colors", extra="plot")
    lit = values[values > 1e-4 * values.max()]
    top = np.quantile(lit, 0.995) if lit.size else 1.0
    # Four to eight decades: as many as it takes to show the faintest momentum.
    bottom = np.clip(values.max(axis=1).min() / 10, 1e-8 * top, 1e-4 * top)
    norm: Normalize = colors.LogNorm(bottom, top) if logarithmic else colors.PowerNorm(0.5, 0, top)
    return norm


def _draw_lieb_modes(ax: Axes, gas: LiebLiniger, first: int, last: int) -> None:
    ground = gas.ground_state()

    def energy(k_index: int, *, hole: bool) -> float:
        """Type I moves the last particle k sites on; type II moves the last k by one site."""
        numbers, size = ground.quantum_numbers, abs(k_index)
        if hole:
            numbers[gas.n - size :] += 1
        else:
            numbers[-1] += size
        return gas.state(numbers).energy - ground.energy

    for hole, style, name in ((False, "--", "I (particle)"), (True, ":", "II (hole)")):
        low, high = (max(first, -gas.n), min(last, gas.n)) if hole else (first, last)
        if low < high:
            points = np.append(np.linspace(low, high, _MODE_POINTS), np.clip(0, low, high))
            k_index = np.unique(np.rint(points).astype(int))
            omega = [energy(k, hole=hole) for k in k_index]
            k = 2 * math.pi / gas.length * k_index
            ax.plot(k, omega, style, color="cyan", linewidth=1.1, label=f"Lieb {name}")
    if first < last:
        ax.legend(loc="upper left", fontsize="small", facecolor="black", labelcolor="white")


def _smoothing(width: float) -> str:
    return rf", smoothed with $\sigma_\omega$ = {width:.3g}"


def _title(spectrum: Spectrum) -> str:
    caution = "\nIn doubt: see the spectrum's warnings" if spectrum.warnings else ""
    return labels.title(spectrum.operator, spectrum.states) + caution
