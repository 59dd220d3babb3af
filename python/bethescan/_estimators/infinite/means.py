"""The means over the references of each ring, and the ring that stands for the infinite gas."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from ..._measure.blocks import Regression
from ..._measure.extrapolation import Extrapolation, Size, extrapolated
from ..._measure.grid import Grid
from ..._measure.kernels import Kernel, Total
from ..._measure.line_shapes import Gaussian
from ..._measure.sums import FINITE_SIZE, SAMPLING, UNFINISHED, Sums
from ..._support.arrays import Floats, Values
from .ladders import NODES, frequencies
from .settings import SETTINGS
from .sums import BLOCKS, RingSums


class RingMean:
    """The blocks are regressed on quantities whose means in the infinite gas are known."""

    def __init__(self, sums: RingSums) -> None:
        self.sums, self._used = sums, sums.references > 0
        self._counts = sums.references[self._used]
        self.blocks = len(self._counts)
        self.is_sampled = self.blocks >= SETTINGS.fewest_blocks
        self._regression = Regression(self._counts, self._controls() if self.is_sampled else [])

    def _controls(self) -> list[Floats]:
        """Return N, E and g2 of each block, less their means, as far as they help."""
        sums, gas = self.sums, self.sums.ladder.part.gas
        known = np.array([gas.density, gas.energy_density, gas.g2]) * sums.length
        controls = list((sums["controls"][self._used, 1:] / self._counts[:, None] / known - 1).T)
        if sums.ladder.part.rapidity_tail:
            del controls[1]  # the energy's variance is infinite
        most = 1 if sums.ring.fields["fixed_number"] else self.blocks // SETTINGS.blocks_per_control
        return [one / one.std() for one in controls[:most] if one.std() > 1e-9]

    def _lines(self, rows: int | slice) -> Floats:
        """Return the mean lines of each block, and then about what the scans may still lack."""
        visits, totals, _ = self.sums["stages"].T
        last = max(int(np.count_nonzero(visits >= SETTINGS.well_visited)) - 1, 0)
        ratio = np.clip(totals[last] / (totals[max(last - 1, 0)] or 1), *SETTINGS.stage_ratios)
        lines = np.concatenate(
            [self.sums["lines"][self._used, rows], self.sums["stage_lines"][[last], rows]]
        )
        scales = np.append(1 / self._counts, ratio / (1 - ratio) / max(self._counts.sum(), 1))
        return np.asarray((lines.T * scales).T)

    def grid(self, row: int, lines: Floats | None = None) -> Grid:
        """Return one row's lines, as the spectrum's own operator and momentum have them."""
        ladder, lines = self.sums.ladder, self._lines(row) if lines is None else lines
        part, stretch = ladder.part, ladder.stretch(self.sums.rung)
        nodes, weights = frequencies(*self.sums.ring.windows[row]), lines[:, :NODES]
        static, _, second, elastic = lines[:, NODES:].T
        if part.operator.current_of:
            k = ladder.momenta[row] * stretch
            weights, static = weights * (nodes / k) ** 2, second / k**2
        if stretch != 1 and part.operator.has_f_sum:
            weights = weights * part.hydrodynamic_factor(nodes, stretch)
            nodes, static = nodes / stretch, weights.sum(axis=1)
        return Grid(nodes, weights, static, elastic)

    def mean(self, measured: Values) -> Sums:
        """Return the mean of sums that were taken over the blocks of a `grid`."""
        value, deviations = self._regression.mean(measured[:-1])
        found = Sums.of(value).with_blocks(UNFINISHED, None, measured[-1])
        return found.with_blocks(SAMPLING, self, deviations if self.is_sampled else math.inf)

    def f_sum(self) -> Sums:
        """Return ∫ dω/2π ωS/k² of the density, as a mean over the ladder's k and −k."""
        k = np.array(self.sums.ladder.momenta) * self.sums.ladder.stretch(self.sums.rung)
        return self.mean(np.mean(self._lines(slice(None))[..., NODES + 1] / k**2, axis=1)[:, None])


class LadderMean:
    """The three rings of a ladder. They are compared by the result that the run is steered by."""

    def __init__(self, rings: Sequence[RingSums]) -> None:
        self.ladder, self.means = rings[0].ladder, list(map(RingMean, rings))

    def main_kernel(self, k: float) -> Kernel:
        """Return n(k) for the field, and otherwise the smoothed line."""
        if self.ladder.part.operator.added_particles < 0:
            return Total()
        (centre, half_width), probes = self.ladder.window(k), SETTINGS.probes
        omega = centre + half_width * np.linspace(-0.9, 0.9, probes)
        return Gaussian(omega, max(self.ladder.part.resolution(k), half_width / probes))

    def tolerance(self, k: float) -> float:
        """Return how many times the main result's relative error may be larger at k."""
        part = self.ladder.part
        main = part.settings.main_momenta * max(part.gas.density, part.spread)
        return max(1.0, abs(k / main) ** 3 * (part.operator.added_particles < 0))

    @cached_property
    def main_results(self) -> list[Sums]:
        kernels = list(enumerate(map(self.main_kernel, self.ladder.momenta)))
        return [
            ring.mean(np.hstack([kernel.of_grid(ring.grid(row)) for row, kernel in kernels]))
            for ring in self.means
        ]

    def peaks(self, ring: int) -> Floats:
        """Return the largest value of the main result at each momentum."""
        values = self.main_results[ring].value.reshape(len(self.ladder.momenta), -1)
        return np.asarray(np.abs(values).max(axis=1))

    @cached_property
    def sizes(self) -> Extrapolation:
        part, sizes = self.ladder.part, []
        for ring, (mean, found) in enumerate(zip(self.means, self.main_results, strict=True)):
            warmth = mean.sums.length * part.rings.temperature / part.gas.density
            warmth *= self.ladder.stretch(mean.sums.rung) == 1
            power = next(p for least, p in SETTINGS.powers if warmth >= least * (1 - 1e-9))
            peaks = self.peaks(ring) * list(map(self.tolerance, self.ladder.momenta))
            scale = np.maximum(np.repeat(peaks, found.value.size // len(peaks)), 1e-100)
            own = mean.blocks, mean.blocks < BLOCKS, found.value[0], found.variance[0], scale
            sizes.append(Size(mean.sums.length, power, *own))
        return Extrapolation(sizes)

    @property
    def longer(self) -> RingMean:
        """The ring that gives the value."""
        return self.means[self.sizes.best.longer]

    def of_longer(self, row: int, read: Callable[[Grid], Values]) -> Sums:
        """Return sums that have no finite-size error."""
        return self.longer.mean(read(self.longer.grid(row))).with_rounding(self)

    def measure(self, row: int, read: Callable[[Grid], Values], factor: Floats | float = 0) -> Sums:
        """The finite-size error is the rings' difference times `factor`, or the usual one."""
        best, found = self.sizes.best, self.of_longer(row, read)
        if math.isinf(best.total):
            return found.with_blocks(SAMPLING, self, math.inf).with_blocks(FINITE_SIZE, None, 0.0)
        shorter = self.means[best.shorter]
        other = shorter.mean(read(shorter.grid(row)))
        return extrapolated(found, other, np.maximum(factor, best.factor), self)
