"""Jumps of a tabulated distribution to zero, as a Fermi sea has them."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from ...._support.arrays import Floats

_LEAST_HEIGHT = 1e-2
"""A smaller jump, as a share of the peak, changes too little to be worth an edge."""

_FEWEST_POINTS = 4
"""A narrower piece is a peak that the table does not resolve, and has no edges to speak of."""


@dataclass(frozen=True)
class Edges:
    """Each edge lies somewhere between a point of the table that is `inside` and one `outside`."""

    inside: Floats
    outside: Floats
    heights: Floats
    pieces: list[CubicSpline]
    """They cover the table from edge to edge, so that none overshoots at a jump."""

    @staticmethod
    def of(x: Floats, y: Floats, zero: float) -> "Edges":
        """Find the jumps in a table whose values up to `zero` count as 0."""
        pairs = []
        for cell in np.flatnonzero(np.diff(y > zero)):
            inner, outward = (cell, 1) if y[cell] > zero else (cell + 1, -1)
            own = y[inner::-outward][:_FEWEST_POINTS]
            is_wide = len(own) == _FEWEST_POINTS and own.min() > zero
            is_high = own[0] > _LEAST_HEIGHT * y.max()
            # A curve whose slope takes it to zero within the step has no jump.
            if is_wide and is_high and own[1] < 2 * own[0]:
                pairs.append((inner, inner + outward))
        inside, outside = np.array(pairs, np.intp).reshape(-1, 2).T
        pieces = [
            CubicSpline(x[own], y[own]) if len(own) > 1 else CubicSpline([0, 1], [0, 0])
            for own in np.split(np.arange(len(x)), np.maximum(inside, outside))
        ]
        return Edges(x[inside], x[outside], y[inside], pieces)

    def __len__(self) -> int:
        return len(self.inside)

    @property
    def doubt(self) -> float:
        """The density that the edges would add or lose by moving half a step each."""
        return float(self.heights @ np.abs(self.outside - self.inside) / 2)

    def places(self, shares: Floats | float) -> Floats:
        """Return the edges that lie these shares of a step beyond the last points inside."""
        return self.inside + shares * (self.outside - self.inside)

    def curve(self, places: Floats, x: Floats) -> Floats:
        """Return the distribution with its edges at these places. They count as inside."""
        rises = self.outside < self.inside
        bounds = np.where(rises, np.nextafter(places, -np.inf), places)
        piece, values = np.searchsorted(bounds, x), np.zeros(len(x))
        for j, spline in enumerate(self.pieces):
            values[piece == j] = spline(x[piece == j])
        return values
