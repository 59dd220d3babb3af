"""What a spectrum of a cloud has found, in SI units."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ...._files.record import Fields, Record
from ...._models.lieb_liniger.trap.cloud import Cloud, heading
from ...._support.arrays import Floats
from ...._support.estimate import Estimate, scaled
from ..infinite.findings import InfiniteFindings
from ..infinite.measures import RowLines
from ..infinite.rows import stacked
from . import bragg
from .setup import CloudSetup

_FEWEST_QUANTA = 3.0
"""A line at fewer axial quanta than this is a mode of the whole cloud."""


class CloudFindings(InfiniteFindings):
    """Sums are over all atoms. Frequencies are in hertz, and ∫ S dν is the static part."""

    setup: CloudSetup

    @property
    def states(self) -> tuple[Cloud]:
        return (self.setup.cloud,)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        setup, found = self.setup, [*self.setup.cloud.warnings, *super().warnings]
        least = _FEWEST_QUANTA * setup.hertz * setup.cloud.axial_frequency
        slow = [abs(k) for k in setup.momenta if setup.frequency_scale(k) < least]
        if slow and self.operator.has_f_sum:
            found.append(
                f"up to k = {max(slow):.4g} the line lies at under {_FEWEST_QUANTA:g} axial "
                "quanta, where the local-density approximation fails. Its error is in no error bar"
            )
        return tuple(found)

    def _require_density(self) -> None:
        if self.operator.added_particles:
            raise ValueError(
                "a cloud's spectrum of 'annihilate' has no frequencies, since the trap shifts "
                "them from place to place: use momentum_distribution, or the operator 'density'"
            )

    def bragg(self, frequency: Floats, pulse: float | None) -> Estimate:
        self._require_density()
        hertz, temperature = self.setup.hertz, self.setup.temperature or 0.0
        if pulse is None and not temperature:
            raise ValueError("at temperature 0 nothing smooths the rings' lines: give a pulse")
        omega, duration = hertz * frequency, pulse and 2 * math.pi * pulse / hertz
        width = bragg.WIDTH_TIMES_PULSE / duration if duration else 0.0

        def read(lines: RowLines, shift: float, smoothing: float) -> Floats:
            return bragg.deposited(lines, omega + shift, temperature, duration, smoothing)

        rows, gain = [], bragg.gain(np.hypot(omega, width), temperature)
        for k in self.setup.momenta:
            f_sum = 2 * math.pi * self.setup.total("density") * k * k / hertz
            rows.append(self.rows.line(k, read, 0 * omega, width, gain).times(1 / f_sum))
        return stacked(rows, self.k)

    def binned(self, edges: Floats) -> Estimate:
        self._require_density()
        return scaled(super().binned(self.setup.hertz * edges), self.setup.hertz / (2 * math.pi))

    def broadened(self, omega: Floats, width: float) -> Estimate:
        self._require_density()
        hertz = self.setup.hertz
        return scaled(super().broadened(hertz * omega, hertz * width), hertz / (2 * math.pi))

    def record(self) -> Record:
        record = super().record()
        record.groups["mixture"] = {
            "densities": self.setup.densities,
            "lengths": self.setup.lengths,
        }
        return record

    def tables(self) -> dict[str, Fields]:
        """Its gases have no frequencies in common."""
        return {}

    @staticmethod
    def _setup_from(record: Record) -> CloudSetup:
        return CloudSetup.from_record(record)

    def _heading(self) -> str:
        return f"a cloud of {heading(self.setup.cloud)}, in SI units"
