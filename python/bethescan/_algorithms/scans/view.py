"""A scan as it is shown."""

from __future__ import annotations

from ..._models.lieb_liniger.descriptions import caption
from ..._models.lieb_liniger.gas import has_parity, momenta_of
from ..._runs.stops import run_fields
from ..._show.views import ScanView
from .findings import ScanFindings


def scan_view(found: ScanFindings) -> ScanView:
    setup, state = found.setup, found.setup.state
    derived = {name: getattr(found, name) for name in ("pairs", "share", "found_at")}
    return ScanView(
        title=f"{setup.operator.label}, {caption([state])}",
        facts=setup.parameters() | run_fields(found) | {"saturation": found.saturation},
        operator=setup.operator,
        algorithm=setup.algorithm,
        weight_name=setup.weight,
        momenta=setup.momenta,
        has_parity=has_parity(state),
        particles=state.gas.n,
        evaluations=found.evaluations,
        columns=found.columns | derived | {"k": momenta_of(state.gas, found.columns["k_index"])},
        divisor=found.divisor,
        quantum_numbers_of=found.quantum_numbers_of,
    )
