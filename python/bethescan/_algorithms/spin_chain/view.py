"""Scans and spectra of the chain as they are shown."""

from __future__ import annotations

import math

import numpy as np

from ..._files.record import Fields
from ..._models.heisenberg.chain import momenta_of
from ..._runs.stops import run_fields
from ..._show.views import ChainScanView, ChainSpectrumView, Rows, warnings_fact
from ..._support.arrays import quantiles
from .findings import ChainFindings
from .structure_factor import ChainSpectrum


def _title(found: ChainFindings) -> str:
    state = found.setup.state
    field = f", $h$ = {state.field:g} $J$" if state.field else ""
    chain = rf"$L$ = {state.chain.length}, $\Delta$ = {state.chain.delta:g}"
    chain += f", $m$ = {state.magnetisation:.4g}{field}"
    return f"{found.setup.operator.label} of the Heisenberg chain\n{chain}"


def _facts(found: ChainFindings) -> Fields:
    checks = {name: getattr(found, name) for name in ("saturation", "first_moment", "unsolved")}
    warnings = warnings_fact(found.warnings)
    return found.setup.parameters() | run_fields(found) | checks | warnings


def chain_scan_view(found: ChainFindings) -> ChainScanView:
    setup = found.setup
    derived = {name: getattr(found, name) for name in ("pairs", "share", "found_at")}
    return ChainScanView(
        title=_title(found),
        facts=_facts(found),
        operator=setup.operator,
        algorithm="guided",
        weight_name="static",
        momenta=setup.momenta,
        has_parity=True,
        particles=max(found.bra_particles, 1),
        evaluations=found.evaluations,
        columns=found.columns
        | derived
        | {"k": momenta_of(setup.state.chain, found.columns["k_index"])},
        divisor=1,
        quantum_numbers_of=found.quantum_numbers_of,
        strings_of=lambda rows: found.roots_of(rows)[1],
    )


def chain_spectrum_view(found: ChainSpectrum) -> ChainSpectrumView:
    step = float(momenta_of(found.setup.state.chain, np.array(1)))

    def weight_range(rows: Rows, left_out: float) -> tuple[float, float] | None:
        every = map(found.of_search, {found.lines.search_of[row] for row in rows})
        shares = np.array([left_out, 1 - left_out])
        ends = [quantiles(omega[w > 0], w[w > 0], shares) for omega, w in every if w.any()]
        return (np.min(ends), np.max(ends)) if ends else None

    return ChainSpectrumView(
        title=_title(found.lines),
        facts=_facts(found.lines),
        operator=found.operator,
        has_parity=True,
        warnings=found.warnings,
        k=found.k,
        k_index=found.k_index,
        k_step=step,
        main_rows=range(len(found.k)),
        fermi_momentum=math.pi * (0.5 - abs(found.setup.state.magnetisation)),
        occupation_tail=found.momentum_distribution,
        found=found,
        weight_range=weight_range,
        # A spinon's speed is at most π/2.
        line_spacing=lambda _: step * math.pi / 2,
        modes=lambda _: {},
    )
