"""What a spectrum of a cloud was asked to compute, and the gases that stand for the cloud.

Lengths are in metres. Frequencies still have ħ = 2m = 1.
"""

from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..._files.record import Fields, Record
from ..._models.lieb_liniger import GAS, operators
from ..._models.lieb_liniger.trap import laboratory
from ..._models.lieb_liniger.trap.cloud import (
    Cloud,
    cloud_from,
    edge_steps,
    gas_at,
    si_units,
    tubes_of,
)
from ..._models.lieb_liniger.trap.two_point import Envelopes
from ..._support.arrays import Floats
from ..infinite.setup import InfiniteSetup, Part, checked_momenta
from .settings import SETTINGS

_MOST_MOMENTA = 128


class _Gas(Part):
    in_cloud = True
    resolution_share, tail_tolerance = SETTINGS.resolution, SETTINGS.tail_tolerance


class CloudSetup(InfiniteSetup):
    state: Cloud

    @staticmethod
    def mixture(
        state: Cloud, operator: str, k: ArrayLike | None, resolution: float | None
    ) -> tuple[list[Part], Floats]:
        if operators.named(operator).name not in ("density", "annihilate"):
            raise ValueError(
                f"a cloud takes 'density', for its Bragg signal, or 'annihilate', for n(k); not "
                f"{operator!r}"
            )
        if k is not None:
            laboratory.checked_momenta(k := checked_momenta(k, _MOST_MOMENTA, "1/m"))
            if operator == "density" and not k.all():
                raise ValueError("a cloud has no Bragg signal at k = 0: leave that momentum out")
        centre = Part(gas_at(state, state.peak_density), operator, k).within_range()
        momenta, steps = np.array(centre.momenta), SETTINGS.default_momenta
        if k is None and operator == "density":
            momenta = centre.main_reach * np.arange(1, steps + 1) / steps
        # Another processor should find the same numbers, or it could not resume a checkpoint.
        momenta = momenta if k is not None else np.array([float(f"{one:.4e}") for one in momenta])
        # n(k) is smooth in the density, but a line has edges.
        edges = SETTINGS.gases_per_width * edge_steps(state) if operator == "density" else 0
        fewest, most = SETTINGS.gases
        count = min(round(min(fewest + 2 + edges, most)), SETTINGS.most_rows // len(momenta))
        densities, rules = tubes_of(state).mixture(max(count, fewest))
        return _parts(state, operator, momenta, densities, resolution), rules

    @classmethod
    def from_record(cls, record: Record) -> Self:
        saved, mixture = record.parameters, record.groups["mixture"]
        cloud, resolution = cloud_from(saved), saved.get("resolution")
        parts = _parts(cloud, saved["operator"], saved["k"], mixture["densities"], resolution)
        return cls(cloud, parts, mixture["lengths"], saved["seed"], resolution)

    def state_parameters(self) -> Fields:
        return {"model": GAS, "ensemble": "cloud"} | self.state.__getstate__()


def _parts(
    cloud: Cloud, operator: str, k: Floats, densities: Floats, hertz: float | None
) -> list[Part]:
    resolution = hertz and hertz * si_units(cloud).frequency_scale
    parts: list[Part] = [_Gas(gas_at(cloud, one), operator, k, resolution) for one in densities]
    if parts[0].operator.is_field:
        envelopes = Envelopes(tubes_of(cloud), densities)
        for place, part in enumerate(parts):
            part.envelopes = partial(envelopes.of, place)
    return parts
