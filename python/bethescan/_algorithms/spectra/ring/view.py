"""The spectrum of a ring's eigenstates as it is shown."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ...._models.lieb_liniger.descriptions import caption
from ...._models.lieb_liniger.gas import is_ground_state, momentum_unit
from ...._models.lieb_liniger.lieb_modes import ring_modes
from ...._runs.stops import run_fields
from ...._show.views import Rows, SpectrumView, warnings_fact
from ...._support.arrays import Floats, quantiles
from .findings import RingFindings


def ring_view(found: RingFindings) -> SpectrumView:
    setup, unit = found.setup, momentum_unit(found.gas)
    warnings = warnings_fact(found.warnings)
    return SpectrumView(
        title=f"{found.operator.label}, {caption(setup.states)}",
        facts=setup.parameters() | run_fields(found) | warnings,
        operator=found.operator,
        has_parity=all(setup.has_parity),
        warnings=found.warnings,
        k=found.k,
        k_index=found.k_index,
        k_step=unit,
        main_rows=_main_rows(found),
        fermi_momentum=math.pi * found.gas.density,
        occupation_tail=lambda: found.functions.tail,
        found=found,
        weight_range=partial(_weight_range, found),
        # One-pair states of momentum k lie about 2k·2π/L apart.
        line_spacing=lambda rows: 2 * unit**2 * max(1, *(abs(setup.momenta[j]) for j in rows)),
        modes=partial(_modes, found),
    )


def _main_rows(found: RingFindings) -> Rows:
    if not found.operator.added_particles:
        return range(len(found.k))
    # Well beyond the rapidities a field operator has one sharp line, at ω = k².
    fastest = max(np.abs(state.quantum_numbers).max() for state in found.setup.states)
    reach = max(found.gas.n, 2 * fastest)
    return [row for row, k_index in enumerate(found.setup.momenta) if abs(k_index) <= reach]


def _weight_range(found: RingFindings, rows: Rows, left_out: float) -> tuple[float, float] | None:
    setup, ends = found.setup, []
    references = range(len(setup.states))
    every = (setup.sector_of(j, setup.momenta[row]) for row in rows for j in references)
    for sector in set(filter(None, every)):
        lines = found.sums.lines[sector]
        omega = np.concatenate([lines.head_omega, lines.tail_omega])
        weight = np.concatenate([lines.head_strength, lines.tail_strength])
        weight /= (np.abs(omega) + setup.frequency_scale(sector)) ** found.operator.range_damping
        if weight.any():
            ends.append(quantiles(omega, weight, np.array([left_out, 1 - left_out])))
    return (np.min(ends), np.max(ends)) if ends else None


def _modes(found: RingFindings, rows: Rows) -> dict[str, tuple[Floats, Floats]]:
    if found.operator.added_particles or not all(map(is_ground_state, found.setup.states)):
        return {}
    momenta = [found.setup.momenta[row] for row in rows]
    return ring_modes(found.gas, min(momenta), max(momenta))
