"""What a spectrum of a cloud was asked to compute, and the gases that stand for the cloud.

Lengths are in metres. Frequencies still have ħ = 2m = 1.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import Planck

from ...._files.record import GAS, Fields, Record
from ...._models.lieb_liniger import operators
from ...._models.lieb_liniger.trap import laboratory
from ...._models.lieb_liniger.trap.cloud import Cloud, cloud_from, energy_unit, gas_at, tubes_of
from ...._support.arrays import Floats
from ..infinite.setup import InfiniteSetup, checked_momenta

_OPERATORS = ("density", "annihilate")

_GASES = (6, 32)
_MOST_ROWS = 192
"""The fewest and most gases. Each momentum of each holds half a megabyte, so many momenta get
fewer. What the gases do not resolve is in the errors."""

_GASES_PER_WIDTH = 0.6
"""For each step of the chemical potential over which a line's edge moves by its thermal width."""

_MOST_MOMENTA = 128
_DEFAULT_MOMENTA = 12
"""Of the density, in even steps up to 2k_F at the centre."""


@dataclass(frozen=True, eq=False)
class CloudSetup(InfiniteSetup):
    cloud: Cloud
    densities: Floats
    lengths: Floats

    @staticmethod
    def of(cloud: Cloud, operator: str, *, k: ArrayLike | None, seed: int) -> CloudSetup:
        if operators.named(operator).name not in _OPERATORS:
            raise ValueError(
                f"a cloud takes 'density', for its Bragg signal, or 'annihilate', for n(k); not "
                f"{operator!r}"
            )
        if k is not None:
            laboratory.checked_momenta(k := checked_momenta(k, _MOST_MOMENTA))
            if operator == "density" and not k.all():
                raise ValueError("a cloud has no Bragg signal at k = 0: leave that momentum out")
        centre = InfiniteSetup.checked(gas_at(cloud, cloud.peak_density), operator, k=k, seed=seed)
        momenta = np.array(centre.momenta)
        if k is None and operator == "density":
            momenta = centre.main_reach * np.arange(1, _DEFAULT_MOMENTA + 1) / _DEFAULT_MOMENTA
        # Another processor should find the same numbers, or it could not resume a checkpoint.
        momenta = momenta if k is not None else np.array([float(f"{one:.4e}") for one in momenta])
        count = min(_gases_wanted(cloud, centre), _MOST_ROWS // len(momenta))
        mixture = tubes_of(cloud).mixture(min(max(count, _GASES[0]), _GASES[1]))
        return CloudSetup._mixed(cloud, operator, momenta, seed, *mixture)

    @staticmethod
    def _mixed(
        cloud: Cloud, operator: str, k: Floats, seed: int, densities: Floats, lengths: Floats
    ) -> CloudSetup:
        own = InfiniteSetup.checked(gas_at(cloud, densities[-1]), operator, k=k, seed=seed)
        return CloudSetup(own.gas, own.operator, own.momenta, own.seed, cloud, densities, lengths)

    @cached_property
    def parts(self) -> Sequence[InfiniteSetup]:
        gases = [*(gas_at(self.cloud, density) for density in self.densities[:-1]), self.gas]
        shared = self.operator, self.momenta, self.seed
        return [InfiniteSetup(gas, *shared, in_mixture=True) for gas in gases]

    @property
    def quadrature(self) -> Floats:
        return self.lengths

    @property
    def hertz(self) -> float:
        """The ω of one hertz."""
        return Planck / energy_unit(self.cloud)

    def parameters(self) -> Fields:
        own = {"operator": self.operator.name, "k": np.array(self.momenta), "seed": self.seed}
        return {"model": GAS, "ensemble": "cloud"} | self.cloud.__getstate__() | own

    @staticmethod
    def from_record(record: Record) -> CloudSetup:
        saved, mixture = record.parameters, record.groups["mixture"]
        asked = cloud_from(saved), saved["operator"], saved["k"], saved["seed"]
        return CloudSetup._mixed(*asked, mixture["densities"], mixture["lengths"])


def _gases_wanted(cloud: Cloud, centre: InfiniteSetup) -> int:
    """n(k) is smooth in the density. A line's edge is as sharp as T, or T√γ in a
    quasicondensate."""
    if centre.operator.added_particles:
        return _GASES[0] + 2
    width = (centre.temperature or 0) * min(1, math.sqrt(cloud.c / cloud.peak_density))
    steps = max(tubes_of(cloud).potentials[-1], 0) / width if width else math.inf
    return round(min(_GASES[0] + 2 + _GASES_PER_WIDTH * steps, _GASES[1]))
