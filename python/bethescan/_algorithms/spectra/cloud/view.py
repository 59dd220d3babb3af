"""A spectrum of a cloud as it is shown."""

from __future__ import annotations

import math
from typing import Any

from ...._models.lieb_liniger.trap.cloud import heading, tubes_of
from ...._show.views import CloudView, Rows
from ..infinite.view import infinite_view
from .findings import CloudFindings

_EDGE = 1e-3
"""A profile is shown out to this share of its peak."""


def cloud_view(found: CloudFindings) -> CloudView:
    gases, cloud, hertz = infinite_view(found), found.setup.cloud, found.setup.hertz

    def weight_range(rows: Rows, left_out: float) -> tuple[float, float] | None:
        ends = gases.weight_range(rows, left_out)
        return ends and (ends[0] / hertz, ends[1] / hertz)

    own: dict[str, Any] = {
        "title": f"{heading(cloud)}\nmean $\\gamma$ = {cloud.mean_gamma:.3g}",
        "fermi_momentum": math.pi * cloud.peak_density,
        "main_rows": range(len(found.k)),
        "weight_range": weight_range,
        "line_spacing": lambda rows: gases.line_spacing(rows) / hertz,
        "modes": lambda _: {},
    }
    radius = tubes_of(cloud).radius(_EDGE)
    return CloudView(**vars(gases) | own, bragg=found.bragg, density=cloud.density, radius=radius)
