"""A spectrum of the infinite gas as it is shown."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ...._models.lieb_liniger.infinite.descriptions import caption
from ...._runs.stops import run_fields
from ...._show.views import Rows, SpectrumView, warnings_fact
from ...._support.arrays import Floats, quantiles
from .findings import InfiniteFindings
from .gas_rows import line_spacing
from .measures import RowLines

_MODE_POINTS = 129


def infinite_view(found: InfiniteFindings) -> SpectrumView:
    setup, gas = found.setup, found.setup.gas
    warnings = warnings_fact(found.warnings)
    reach = 1.001 * setup.main_reach / (1 + found.operator.is_field)
    return SpectrumView(
        title=f"{found.operator.label}, {caption(gas)}",
        facts=setup.parameters() | run_fields(found) | warnings,
        operator=found.operator,
        has_parity=setup.has_parity,
        warnings=found.warnings,
        k=found.k,
        k_index=None,
        k_step=None,
        fermi_momentum=math.pi * gas.density,
        occupation_tail=lambda: found.functions.tail,
        main_rows=[
            row
            for row, k in enumerate(setup.momenta)
            if abs(k) <= reach or not setup.has_default_momenta
        ],
        found=found,
        weight_range=partial(_weight_range, found),
        line_spacing=partial(_line_spacing, found),
        modes=partial(_modes, found),
    )


def _weight_range(
    found: InfiniteFindings, rows: Rows, left_out: float
) -> tuple[float, float] | None:
    ends = []
    for k in found.k[list(rows)]:
        for place in found.rows.places(k):
            sums = place[0].best.longer.sums
            lines = RowLines(sums, sums["lines"].sum(axis=0, keepdims=True), place[1])
            damping = (
                np.abs(lines.nodes) + found.setup.frequency_scale(k)
            ) ** found.operator.range_damping
            if (weight := np.maximum(lines.weights[0], 0) / damping).any():
                ends.append(quantiles(lines.nodes, weight, np.array([left_out, 1 - left_out])))
    return (np.min(ends), np.max(ends)) if ends else None


def _line_spacing(found: InfiniteFindings, rows: Rows) -> float:
    places = [(k, one) for k in found.k[list(rows)] for one, _ in found.rows.places(k)]
    spacings = [line_spacing(one.best.longer.sums, k) for k, one in places]
    return max(spacings, default=0.0)


def _modes(found: InfiniteFindings, rows: Rows) -> dict[str, tuple[Floats, Floats]]:
    if found.operator.added_particles or found.setup.temperature != 0:
        return {}
    k = np.linspace(min(found.k[list(rows)]), max(found.k[list(rows)]), _MODE_POINTS)
    particle, hole = found.setup.gas.lieb_modes(k)
    return {"I (particle)": (k, particle), "II (hole)": (k, hole)}
