"""What needs the infinite gas's spectrum between its momenta: n(k), g1(x), g2(x), correlators."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline

from .... import _core
from ...._models.lieb_liniger.infinite.gas import description_of
from ...._support.arrays import Floats, Values
from ...._support.estimate import Estimate, adjusted, reshaped
from .. import real_space
from .convergence import Terms
from .measures import static_of
from .rows import MixtureRows, stacked
from .setup import InfiniteSetup

_FEWEST_MOMENTA = 7
_STEPS = 4096
"""Integrals over k are sums with so many steps on each side, which hold for |x| k_max < 6,000."""

_CUTS = (1.0, 0.7, 0.5)
_PROBES = np.array([1.0, 2.0, 3.0, 5.0, 8.0, 13.0])
"""The cuts that are tried, over 2k_F, and the x at which their errors are compared, times the
cut."""

_THINNING_GAIN = 4.0
"""Halving the steps cuts a cubic spline's error 16 times, if it is small already."""


class InfiniteFunctions:
    """Splines are linear in the data, so that every error is that of a sum over the blocks."""

    def __init__(self, setup: InfiniteSetup, rows: MixtureRows) -> None:
        self._setup, self._rows = setup, rows
        self._added = int(np.sign(setup.operator.added_particles))

    def pair_correlation(self, x: Floats) -> Estimate:
        return self._pairs(x, self._best_cut)

    def _pairs(self, x: Floats, cut: float) -> Estimate:
        gas = self._setup.gas
        series = self._series(x, cut)
        return real_space.pair_correlation(series, x, density=gas.density, c=gas.c, g2=gas.g2)

    @cached_property
    def _best_cut(self) -> float:
        """Where the tail of S(k) takes over. Further out it may be surer than the sampled
        values."""
        reach, last = self._setup.main_reach, self._nodes(even=True)[-1]
        cuts = [float(last), *(share * reach for share in _CUTS if share * reach < last)]
        return min(cuts, key=lambda cut: self._pairs(_PROBES / cut, cut).error.max())

    def one_body(self, x: Floats) -> Estimate:
        setup = self._setup
        # The peak of a cold gas's n(k) lies below every ring's first momentum.
        density = None if setup.is_twisted else setup.lost_total
        return real_space.one_body(
            self._series(x), x, tail=self.tail, is_real=setup.has_parity, density=density
        )

    def momentum_distribution(self, k: Floats) -> Estimate:
        if self._setup.temperature == 0 and not k.all():
            raise ValueError("at temperature 0, n(k) diverges at k = 0")
        places = self._added * k
        if k.size and all(map(self._rows.places, places)):
            rows = stacked([self._rows.static(place) for place in places], k)
            return adjusted(reshaped(rows, k.shape), plus=-float(self._added > 0))
        nodes = self._nodes(even=self._setup.has_parity)
        sizes = np.abs(places) if self._setup.has_parity else places
        inside = np.clip(sizes, -math.inf if self._setup.has_parity else nodes[0], nodes[-1])
        found = self._interpolated(inside, np.eye(len(k)))
        last_k = np.where(inside == sizes, k, np.copysign(inside, k))
        return real_space.with_occupation_tail(found, k, last_k, self.tail)

    def correlator(self, x: Floats, t: Floats) -> Estimate:
        """The trapezoidal rule over the spectrum's own momenta."""
        sizes = self._nodes(even=self._setup.has_parity)
        k = np.union1d(sizes, -sizes) if self._setup.has_parity else sizes
        if k[0] >= 0 or k[-1] <= 0:
            raise ValueError(
                "this state has no parity symmetry: the correlator needs both signs of k"
            )

        def waves(kept: slice) -> Values:
            steps = np.zeros(len(k))
            steps[kept] = np.convolve(np.diff(k[kept]), [0.5, 0.5])
            return np.asarray(np.exp(1j * np.outer(x, k)) * steps / (2 * math.pi))

        both = np.concatenate([waves(slice(None)), waves(slice(None, None, 2))])
        terms = self._rows.combined(
            k.tolist(), both, lambda lines: lines.at_times(t), np.ones(len(t))
        )
        return _with_thinning_error(terms, 1.0)

    @property
    def tail(self) -> float:
        """A tail of the rapidities adds to the contact's (Bouchoule and Dubail, 2021).

        That of Ψ² or Ψ³ is not known, so all of it counts as an error.
        """
        if not self._setup.operator.is_field:
            return 0.0
        return self._setup.total("contact") + description_of(self._setup.gas).rapidity_tail

    def _nodes(self, *, even: bool) -> Floats:
        """The momenta that splines go through; only their sizes, for an `even` function."""
        setup = self._setup
        k = np.append(setup.momenta, [0.0] if setup.operator.has_f_sum else [])
        k = np.unique(np.abs(k) if even else k)
        if self._added and not setup.is_twisted:
            k = k[k != 0]
        if len(k) < _FEWEST_MOMENTA:
            raise ValueError(
                f"this needs at least {_FEWEST_MOMENTA} momenta, and the spectrum has "
                f"{len(setup.momenta)}: compute it with no k"
            )
        return k

    def _series(self, x: Floats, cut: float = math.inf) -> real_space.Series:
        is_even = self._setup.has_parity or not self._added
        nodes = self._nodes(even=is_even)
        last = nodes[-1] if is_even else min(nodes[-1], -nodes[0])
        if last <= 0:
            raise ValueError("this state has no parity symmetry: g1 needs both signs of k")
        unit = min(last, cut) / _STEPS
        length = _core.momentum_unit(1.0) / unit
        if np.abs(x).max(initial=0) > length / 4:
            raise ValueError(f"x must lie within ±{length / 4:.4g}")
        k = (self._added or 1) * unit * np.arange(-_STEPS, _STEPS + 1)
        k = np.abs(k) if is_even else k
        weights = self._spline_weights(np.where(k == 0, unit * (not self._setup.is_twisted), k))
        return real_space.Series(length, unit, _STEPS, lambda rows: self._combine(weights, rows))

    def _interpolated(self, k: Floats, coefficients: Values) -> Estimate:
        return self._combine(self._spline_weights(k), coefficients)

    def _combine(self, weights: tuple[Floats, Floats], coefficients: Values) -> Estimate:
        nodes = self._nodes(even=self._setup.has_parity or not self._added)
        both = np.concatenate([coefficients @ own for own in weights])
        terms = self._rows.combined(nodes.tolist(), both, static_of, np.ones(1))
        commutators = both.sum(axis=1) * (self._added > 0)
        return _with_thinning_error(replace(terms, value=terms.value - commutators), _THINNING_GAIN)

    def _spline_weights(self, k: Floats) -> tuple[Floats, Floats]:
        """From the values at the nodes to those at k: through all nodes, and every other one."""
        nodes = self._nodes(even=self._setup.has_parity or not self._added)
        every_other = np.union1d(np.arange(0, len(nodes), 2), len(nodes) - 1)
        if self._added and self._setup.has_parity and not self._setup.is_twisted:
            every_other = np.union1d(np.arange(1, len(nodes), 2), len(nodes) - 1)
        weights = np.zeros((2, len(k), len(nodes)))
        for own, kept in zip(weights, (np.arange(len(nodes)), every_other), strict=True):
            own[:, kept] = self._through(nodes[kept], k)
        return weights[0], weights[1]

    def _through(self, nodes: Floats, k: Floats) -> Floats:
        if not self._added:
            return np.asarray(CubicSpline(nodes, np.eye(len(nodes)))(k))
        # n(k) spans decades, so it is its logarithm that is smooth: this is that spline,
        # linearised.
        width = self._setup.peak_width + 1e-9 * np.abs(nodes).max()
        if self._setup.has_parity and self._setup.is_twisted:
            mirror = np.eye(len(nodes))[::-1][: len(nodes) - (nodes[0] == 0)]
            x, data = np.append(-mirror @ nodes, nodes), np.vstack([mirror, np.eye(len(nodes))])
        else:
            x, data = nodes, np.eye(len(nodes))
        spline, places = CubicSpline(np.arcsinh(x / width), data), np.arcsinh(k / width)
        inside = np.maximum(places, spline.x[0])
        # Below the first momentum it goes on as the power law through the first two.
        slope = (data[1] - data[0]) / (spline.x[1] - spline.x[0])
        weights = spline(inside) + np.outer(places - inside, slope)
        heights = np.array([self._height(node) for node in nodes])
        linearised: Floats = np.exp(weights @ np.log(heights))[:, None] * weights / heights
        return linearised

    def _height(self, k: float) -> float:
        found = self._rows.static(k)
        noise = math.sqrt(found.variance[0]) if math.isfinite(found.variance[0]) else 0.0
        return max(found.value[0] - (self._added > 0), noise, 1e-100)


def _with_thinning_error(both: Terms, gain: float) -> Estimate:
    """The first half of the sums, whose difference from the second is added to their errors."""
    half = len(both.value) // 2
    return adjusted(
        both[:half].estimate(), error=np.abs(both.value[:half] - both.value[half:]) / gain
    )
