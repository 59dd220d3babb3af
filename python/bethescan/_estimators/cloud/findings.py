"""What a spectrum of a cloud has found. Its sums are over all atoms, in SI units."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..._files.record import Fields
from ..._measure.spectral import Rows
from ..._models.lieb_liniger.trap.cloud import Cloud, heading, si_units, tubes_of
from ..._support.arrays import Floats
from ..._support.estimate import Estimate
from ..infinite.findings import InfiniteFindings
from ..infinite.older import OlderRows
from ..infinite.rows import TWO_POINT, MixtureRows
from ..infinite.setup import InfiniteSetup
from ..infinite.work import WorkDone
from .settings import SETTINGS

_EDGE = 1e-3
"""A profile is shown out to this share of its peak."""


class CloudFindings(InfiniteFindings):
    def __init__(self, setup: InfiniteSetup, work: WorkDone | OlderRows) -> None:
        super().__init__(setup, work)
        self.cloud: Cloud = setup.state
        self.units, self.fermi_momentum = si_units(self.cloud), math.pi * self.cloud.peak_density

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found, quanta = [*self.cloud.warnings, *super().warnings], SETTINGS.fewest_quanta
        least = quanta * self.units.frequency_scale * self.cloud.axial_frequency
        slow = [abs(k) for k in self.k if self.main.frequency_scale(k) < least]
        if slow and self.operator.has_f_sum:
            found.append(
                f"up to k = {max(slow):.4g} the line lies at under {quanta:g} axial "
                "quanta, where the local-density approximation fails. Its error is in no error bar"
            )
        if self.operator.is_field and isinstance(self.rows, MixtureRows):
            peak = self.rows.occupation(np.zeros(1))
            share = math.sqrt(peak.variances()[TWO_POINT].item()) / (abs(peak.value.item()) or 1)
            if share > SETTINGS.rough_form:
                found.append(
                    "the coherence reaches across much of the cloud, so no local-density form of "
                    f"n(k) is exact. The two-point form may be off by {share:.0%} at the peak, and "
                    "the errors include that"
                )
        return tuple(found)

    def bragg(self, frequency: Floats, pulse: float | None) -> Estimate:
        self.require_frequencies()
        atoms = self.setup.total(lambda part: part.gas.density)
        return self.absorbed(frequency, pulse, atoms * self.k**2)

    @property
    def profile(self) -> tuple[float, Callable[[Floats], Floats]]:
        """The cloud's radius, and its density as a function of the place."""
        return tubes_of(self.cloud).radius(_EDGE), self.cloud.density

    def groups(self) -> dict[str, Fields]:
        densities = np.array([part.gas.density for part in self.setup.parts])
        return super().groups() | {"mixture": {"densities": densities, "lengths": self.setup.rules}}

    def tables(self) -> dict[str, Fields]:
        """Its gases have no frequencies in common."""
        return {}

    @property
    def title(self) -> str:
        return f"{heading(self.cloud)}\nmean $\\gamma$ = {self.cloud.mean_gamma:.3g}"

    @property
    def heading(self) -> str:
        return f"a cloud of {heading(self.cloud)}, in SI units"

    @property
    def main_rows(self) -> Rows:
        return range(len(self.k))
