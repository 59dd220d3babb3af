"""The sums over spectral lines that give binned and broadened spectra and the time dependence."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._support.arrays import Floats, Values

_GAUSSIAN_REACH = 8.0
"""In standard deviations. Beyond it a Gaussian is below rounding."""

_FEW_LINES = 256
"""Up to here, taking every line at every frequency is quicker than a loop over the frequencies."""


@dataclass(frozen=True)
class Observable:
    """Some sums Σ strength · q(ω) over spectral lines."""

    add_up: Callable[[Floats, Floats, NDArray[np.intp], int], Values]
    """From ω, strength and a group number for each line, and the count of groups, the sums of
    each group: an array of shape (groups, sums)."""
    span: tuple[Floats, Floats] | None = None
    """The frequencies between which each sum collects lines, if it does not take them all."""
    height: Floats | None = None
    """The typical q within that span."""

    def of(self, omega: Floats, strength: Floats) -> Values:
        """The sums over one group of lines."""
        sums: Values = self.add_up(omega, strength, np.zeros(len(omega), np.intp), 1)[0]
        return sums


def weighted_by(factor: Callable[[Floats], Floats]) -> Observable:
    """The single sum Σ strength · factor(ω)."""
    return Observable(
        lambda omega, strength, group, groups: np.bincount(group, strength * factor(omega), groups)[
            :, None
        ].astype(np.float64)
    )


def bins(edges: Floats) -> Observable:
    """The mean of 2π Σ strength δ(ω − ω_line) over each bin."""
    count, height = len(edges) - 1, 2 * math.pi / np.diff(edges)

    def add_up(omega: Floats, strength: Floats, group: NDArray[np.intp], groups: int) -> Values:
        # Two more bins catch the lines below and above; the last edge belongs to the last bin.
        cell = np.searchsorted(edges, omega, side="right") - (omega == edges[-1])
        sums = np.bincount(group * (count + 2) + cell, strength, groups * (count + 2))
        return sums.reshape(groups, count + 2)[:, 1:-1] * height

    return Observable(add_up, (edges[:-1], edges[1:]), height)


def gaussians(centres: Floats, width: float) -> Observable:
    """2π Σ strength δ(ω − ω_line), each δ a Gaussian of standard deviation `width`."""
    peak = math.sqrt(2 * math.pi) / width

    def add_up(omega: Floats, strength: Floats, group: NDArray[np.intp], groups: int) -> Values:
        reach = _GAUSSIAN_REACH * width
        if groups == 1 and len(omega) <= _FEW_LINES:
            gaps = np.minimum(np.abs(centres[:, None] - omega), reach)
            shapes = np.exp(-0.5 * (gaps / width) ** 2) * (gaps < reach)
            return np.asarray(peak * (shapes * strength).sum(axis=1)[None])
        order = np.argsort(omega)
        omega, strength, group = omega[order], strength[order], group[order]
        firsts, lasts = np.searchsorted(omega, [centres - reach, centres + reach])
        sums = np.zeros((groups, len(centres)))
        for j in np.flatnonzero(firsts < lasts):
            near = slice(firsts[j], lasts[j])
            shape = np.exp(-0.5 * ((omega[near] - centres[j]) / width) ** 2)
            sums[:, j] = np.bincount(group[near], strength[near] * shape, groups)
        return peak * sums

    return Observable(add_up, (centres - width, centres + width), np.full(len(centres), peak / 2))


def phases(times: Floats) -> Observable:
    """Σ strength exp(−iωt)."""
    steps = np.diff(times)
    evenly_spaced = len(times) > 2 and np.ptp(steps) <= 4 * np.spacing(np.abs(times).max())

    def add_up(omega: Floats, strength: Floats, group: NDArray[np.intp], groups: int) -> Values:
        order = np.argsort(group, kind="stable")
        omega, strength = omega[order], strength[order]
        present, firsts = np.unique(group[order], return_index=True)
        # On an even grid one multiplication replaces each exponential.
        turn = np.exp(-1j * omega * steps.mean()) if evenly_spaced else None
        sums, terms = np.zeros((groups, len(times)), complex), strength.astype(complex)
        for j, time in enumerate(times if len(omega) else ()):
            terms = (
                terms * turn if j and turn is not None else strength * np.exp(-1j * omega * time)
            )
            sums[present, j] = np.add.reduceat(terms, firsts)
        return sums

    return Observable(add_up)
