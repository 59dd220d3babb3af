"""From a ring's weights on frequencies to line shapes, bins, moments and the time dependence."""

from __future__ import annotations

import copy
import math

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import exprel

from ...._support.arrays import Floats, Values
from .ladders import NODES, frequencies
from .sums import RingSums

_GAUSS_HERMITE = np.polynomial.hermite_e.hermegauss(9)
"""Exact for a smoothing that is narrower than the nodes, since the spline is then a cubic or
two."""

_GAUSSIAN_REACH = 15.0
"""In standard deviations. Smaller values would only slow the products down, as they underflow."""

_COLDEST_FACTOR = 3.0
"""Below ω = −T times this, the thermal factor of a stretched ring is held, lest it amplify
noise."""

_ALIASING = 2.2
"""A node stands for its whole cell. Once the phase turns by this across it, the cell cancels."""


class RowLines:
    """One row of some blocks or stages, as the spectrum's own operator and momentum have it."""

    def __init__(self, sums: RingSums, lines: Floats, row: int) -> None:
        setup, k = sums.ladder.setup, sums.ladder.momenta[row]
        stretch = sums.ladder.stretch(sums.rung)
        self.static: Floats
        self.elastic: Floats
        self.nodes = frequencies(*sums.ring.windows[row])
        self.weights = lines[:, row, :NODES]
        self.static, first, second, self.elastic = lines[:, row, NODES:].T
        self.f_sum = first / (k * stretch or 1) ** 2
        if setup.operator.current_of:
            self.weights = self.weights * (self.nodes / (k * stretch)) ** 2
            self.static = second / (k * stretch) ** 2
        if stretch != 1 and setup.operator.has_f_sum:
            self.weights = self.weights * _thermal_factor(self.nodes, stretch, setup.temperature)
            self.nodes, self.static = self.nodes / stretch, self.weights.sum(axis=1)
        self.spacing: Floats = np.gradient(self.nodes)

    @property
    def heights(self) -> Floats:
        """S(k, ω) on the nodes."""
        return np.asarray(2 * math.pi * self.weights / self.spacing)

    def _spline(self) -> CubicSpline:
        return CubicSpline(self.nodes, self.heights, axis=1)

    def unresolved(self) -> RowLines:
        """The part that alternates from node to node, which shows a feature too sharp for them."""
        rough = copy.copy(self)
        rough.weights = np.pad(np.diff(self.weights, 4, axis=1) / 16, ((0, 0), (2, 2)))
        rough.elastic = 0 * self.elastic
        return rough

    def times(self, factor: Floats) -> RowLines:
        """With the weight on each node multiplied. The totals stay as they are."""
        weighted = copy.copy(self)
        weighted.weights = self.weights * factor
        return weighted

    def broadened(self, omega: Floats, width: float) -> Floats:
        """With no width, the elastic line is left out."""
        elastic = smoothed_unit_line(omega, width) if width else np.zeros(len(omega))
        values = np.outer(self.elastic, elastic)
        # The nodes resolve the Gaussian if they do so wherever it has weight.
        coarsest = np.maximum(
            *(np.interp(omega + side * 3 * width, self.nodes, self.spacing) for side in (-1, 1))
        )
        summed = width >= 0.8 * np.where(width > 20 * self.spacing.min(), 0, coarsest)
        summed &= width >= 0.8 * np.interp(omega, self.nodes, self.spacing)
        if summed.any():
            shapes = np.exp(
                -0.5
                * np.minimum(np.abs(self.nodes[:, None] - omega[summed]) / width, _GAUSSIAN_REACH)
                ** 2
            )
            values[:, summed] += self.weights @ shapes * (math.sqrt(2 * math.pi) / width)
        if not summed.all():
            spline = self._spline()
            offsets, shares = _GAUSS_HERMITE if width else (np.zeros(1), np.ones(1))
            for offset, share in zip(offsets, shares / shares.sum(), strict=True):
                points = omega[~summed] + width * offset
                inside = np.clip(points, self.nodes[0], self.nodes[-1])
                values[:, ~summed] += share * spline(inside) * (inside == points)
        return values

    def binned(self, edges: Floats) -> Floats:
        below = self._spline().antiderivative()(np.clip(edges, self.nodes[0], self.nodes[-1]))
        means: Floats = np.diff(below, axis=1) / np.diff(edges)
        return means + np.outer(self.elastic, binned_unit_line(edges))

    def at_times(self, times: Floats) -> Values:
        """∫ dω/2π S exp(−iωt). Only at t = 0 do the lines beyond the nodes add up."""
        kept = np.exp(-(np.minimum(np.abs(np.outer(self.spacing, times)) / _ALIASING, 2) ** 8))
        sums = self.weights @ (kept * np.exp(-1j * np.outer(self.nodes, times)))
        return np.where(times == 0, self.static[:, None], sums)


def smoothed_unit_line(omega: Floats, width: float) -> Floats:
    """S of a line of strength 1 at ω = 0."""
    if not width:
        return np.where(omega == 0, math.inf, 0.0)
    distances = np.minimum(np.abs(omega) / width, _GAUSSIAN_REACH)
    return np.asarray(math.sqrt(2 * math.pi) / width * np.exp(-0.5 * distances**2))


def binned_unit_line(edges: Floats) -> Floats:
    return np.asarray(2 * math.pi * np.histogram(0.0, edges)[0] / np.diff(edges))


def static_of(lines: RowLines) -> Floats:
    return lines.static[:, None]


def heights_of(row: int, sums: RingSums, lines: Floats) -> Floats:
    return RowLines(sums, lines, row).heights


def mean_f_sum(sums: RingSums, lines: Floats) -> Floats:
    """∫ dω/2π ωS/k² of the density, as a mean over a ladder's k and −k."""
    each = [RowLines(sums, lines, row).f_sum for row in range(lines.shape[1])]
    return np.asarray(np.mean(each, axis=0))[:, None]


def _thermal_factor(omega: Floats, stretch: float, temperature: float | None) -> Floats:
    """At small k, S (1 − exp(−ω/T)) depends on ω/k alone; in any state, kS does to leading
    order."""
    if temperature is None:
        return np.ones_like(omega)
    if temperature == 0:
        return np.full_like(omega, 1 / stretch)
    x = np.maximum(omega / temperature, -_COLDEST_FACTOR)
    factor: Floats = exprel(-x) / exprel(-x / stretch)
    return factor
