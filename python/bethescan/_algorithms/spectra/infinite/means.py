"""The mean over one ring's references of anything that is linear in its lines, with its
variance."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...._models.lieb_liniger.infinite.gas import description_of
from ...._support.arrays import Floats, Values
from .sums import RingSums

Measure = Callable[[RingSums, Floats], Values]
"""From some of a ring's lines, of shape (any, rows, columns), to sums of shape (any, sums)."""

_FEWEST_BLOCKS = 4
"""Fewer give no error worth the name."""

_BLOCKS_PER_CONTROL = 6
"""With fewer, fitting a control adds more noise than it takes out."""

_WELL_VISITED = 4
"""Stages of the scans that were reached less often than this may be missing from the sums."""

_STAGE_RATIOS = (0.25, 0.8)
"""The bounds on the ratio by which the stages beyond are taken to fall."""


class RingMean:
    """The blocks are regressed on quantities whose means in the infinite gas are known."""

    def __init__(self, sums: RingSums) -> None:
        self.sums, self._used = sums, sums.references > 0
        self._counts = counts = sums.references[self._used]
        self.is_sampled = len(counts) >= _FEWEST_BLOCKS
        design = np.ones((len(counts), 1))
        if self.is_sampled:
            design = np.column_stack([design, *self._controls()])
        scaled = np.sqrt(counts)[:, None] * design
        inverse = (
            np.linalg.pinv(scaled, 1e-8) * np.sqrt(counts) if len(counts) else np.zeros((1, 0))
        )
        self._weights, self._fit = inverse[0], design @ inverse
        # Each residual is scaled up by what the fit has taken from it (MacKinnon and White, 1985).
        self._noise_weights = self._weights**2 / np.maximum(1 - np.diag(self._fit), 1e-9)
        freedom = len(counts) - design.shape[1]
        self._noise_weights *= freedom / max(freedom - 2, 0.5) if freedom > 0 else 1.0

    def _controls(self) -> list[Floats]:
        """N, E and g2 of each block, less their means, as far as they help."""
        sums, gas = self.sums, self.sums.ladder.setup.gas
        known = np.array([gas.density, gas.energy_density, gas.g2]) * sums.length
        number, energy, g2 = (
            sums["controls"][self._used, 1:] / self._counts[:, None] / known - 1
        ).T
        controls = [number, energy, g2]
        if description_of(gas).rapidity_tail:
            del controls[1]  # its variance is infinite
        most = 1 if sums.ring.fields["fixed_number"] else len(self._counts) // _BLOCKS_PER_CONTROL
        controls = controls[:most]
        return [one / one.std() for one in controls if one.std() > 1e-9]

    def of(self, measure: Measure) -> tuple[Values, Floats]:
        """The mean and its variance, which includes what the scans may lack."""
        value, variance, unseen = self.parts(measure)
        return value, variance + np.abs(unseen) ** 2

    def parts(self, measure: Measure) -> tuple[Values, Floats, Values]:
        """The mean, its variance, and what the scans may lack."""
        means = self.sums["lines"][self._used] / self._counts[:, None, None]
        measured = measure(self.sums, np.concatenate([means, self._unseen_lines()]))
        blocks, unseen = measured[:-1], measured[-1]
        value = self._weights @ blocks
        if not self.is_sampled:
            return value, np.full(value.shape, np.inf), unseen
        variance = self._noise_weights @ np.abs(blocks - self._fit @ blocks) ** 2
        return value, variance, unseen

    def _unseen_lines(self) -> Floats:
        """About what the stages hold that too few scans have reached."""
        visits, totals, _ = self.sums["stages"].T
        last = max(int(np.count_nonzero(visits >= _WELL_VISITED)) - 1, 0)
        ratio = np.clip(totals[last] / (totals[max(last - 1, 0)] or 1), *_STAGE_RATIOS)
        lines = self.sums["stage_lines"][[last]] / max(self._counts.sum(), 1)
        return np.asarray(ratio / (1 - ratio) * lines)
