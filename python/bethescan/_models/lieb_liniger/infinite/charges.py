"""Conserved charges Q = Σ h(λ) whose means and covariances in the infinite gas are known:

    ⟨Q_a⟩ = L ∫ρ h_a,        ⟨δQ_a δQ_b⟩ = L ∫ρ (1 − f) h_a^dr h_b^dr    (Doyon and Spohn, 2017).

They and their products are the control variates of a ring. Each h is a short Fourier series.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from .... import _core
from ...._files.record import Fields
from ...._support.arrays import Floats
from ...._support.resources import blas_threads
from .filling import Filling, kernel


@dataclass(frozen=True)
class _Settings:
    """The tuning numbers of the charges. Their counts are part of the file format."""

    wavenumber: float = 0.9
    """The first harmonic has this wavenumber, over the spread of the rapidities. The series then
    repeats only beyond nearly all particles."""
    reach: float = 0.5
    """A ring takes the harmonics whose wavenumber is at most this share of its length. The higher
    ones resolve its sites, and so do not have the means and covariances of the gas."""
    most_panels: int = 48
    """The wavenumber is lowered if more panels than this would be needed to resolve it."""
    with_parity: tuple[tuple[int, int], ...] = ((10, 4), (0, 4))
    """So many even and odd charges are taken alone, and so many in products. More products lower
    the variance by under a tenth, and their coefficients need more references."""
    without_parity: tuple[tuple[int, int], ...] = ((18, 6),)
    faintest: float = 1e-4
    """A charge whose variance is below this share of the largest is not scaled up to 1, since only
    rare states change it."""


SETTINGS = _Settings()

_WIDEST = 14.0
"""A panel resolves a wave whose phase changes by this much across it."""

NO_CHARGES: Fields = {"first_harmonic": (0.0, 0.0), "series": [], "controls": []}


class Charges:
    """The principal components of the harmonics, and the particle number before them."""

    def __init__(self, filling: Filling, has_parity: bool) -> None:
        self._filling = filling
        self._groups = SETTINGS.with_parity if has_parity else SETTINGS.without_parity
        extent = float(np.ptp(filling.panels.edges))
        self._wavenumber = SETTINGS.wavenumber / max(filling.spread, extent / SETTINGS.most_panels)

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        """The two charges of each control variate. The index after the last stands for 1."""
        one = 1 + sum(map(max, self._groups))
        pairs, first = [(0, one)], 1
        for alone, multiplied in self._groups:
            pairs += [(first + j, one) for j in range(alone)]
            pairs += combinations_with_replacement(range(first, first + multiplied), 2)
            first += max(alone, multiplied)
        return pairs

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        """The means and the covariances of the harmonics, per unit length."""
        filling, panels = self._filling, self._filling.panels
        while (
            is_wide := np.diff(panels.edges) * self._wavenumber * _core.HARMONICS > _WIDEST
        ).any():
            panels = panels.split(is_wide)
        values, orders = filling.at(panels.nodes), np.arange(_core.HARMONICS + 1)
        angles = np.outer(panels.nodes - filling.mean_rapidity, self._wavenumber * orders)
        waves = np.hstack([np.cos(angles), np.sin(angles[:, 1:])])
        with blas_threads(1):
            filled = kernel(panels, filling.c, panels.nodes) * values
            dressed = np.linalg.solve(np.eye(len(values)) - filled, waves)
        particles = panels.weights * values * dressed[:, 0] / (2 * math.pi)
        return particles @ waves, (dressed.T * particles * (1 - values)) @ dressed

    def _series(self, length: float) -> Floats:
        """Return a row of coefficients for each charge, whose variance per length is about 1."""
        orders, cosines = np.arange(_core.HARMONICS + 1), _core.HARMONICS + 1
        is_smooth = np.append(orders, orders[1:]) * self._wavenumber <= SETTINGS.reach * length
        covariance = self._moments[1] * np.outer(is_smooth, is_smooth)
        blocks = [slice(cosines), slice(cosines, None)] if len(self._groups) > 1 else [slice(None)]
        floor = SETTINGS.faintest * np.linalg.norm(covariance, 2)
        rows = [np.eye(1, len(covariance)) / math.sqrt(covariance[0, 0] + floor)]
        for block, counts in zip(blocks, self._groups, strict=True):
            variances, vectors = np.linalg.eigh(covariance[block, block])
            own = np.zeros((max(counts), len(covariance)))
            own[:, block] = (vectors / np.sqrt(variances + floor)).T[::-1][: len(own)]
            # The sign of an eigenvector may differ between processors, and a run may move.
            rows.append(own * np.sign(own @ np.sqrt(np.arange(2, len(covariance) + 2)))[:, None])
        return np.asarray(np.vstack(rows) * is_smooth)

    def on_ring(self, length: float) -> Fields:
        """Return the arguments of the core's `Charges`."""
        (means, covariance), series = self._moments, self._series(length)
        products = np.pad(series @ covariance @ series.T, (0, 1))
        series = series / math.sqrt(length)
        return {
            "first_harmonic": (self._wavenumber, self._filling.mean_rapidity),
            "series": list(zip(series.tolist(), (length * series @ means).tolist(), strict=True)),
            "controls": [(*pair, float(products[pair])) for pair in self.pairs],
        }
