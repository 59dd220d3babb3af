"""A quench as it is shown."""

from __future__ import annotations

from ..._models.lieb_liniger.descriptions import caption
from ..._models.lieb_liniger.gas import State
from ..._show.views import QuenchView, warnings_fact
from .findings import QuenchFindings

_FIGURES = ("basis_size", "initial_energy", "energy_error", "g2_error", "weight")


def quench_view(found: QuenchFindings) -> QuenchView:
    initial, gas = found.initial_state, found.setup.gas
    start = f"condensate\n$N$ = {gas.n}, $L$ = {gas.length:g} $\\ell$"
    start = caption([initial]) if isinstance(initial, State) else start
    figures = {name: getattr(found, name) for name in _FIGURES}
    return QuenchView(
        title=rf"Quench to $c$ = {found.c:g} $\ell^{{-1}}$ from the {start}",
        facts=found.record().parameters | figures | warnings_fact(found.warnings),
        quantum_numbers=found.quantum_numbers,
        energies=found.energies,
        overlaps=found.overlaps,
        g2_error=found.g2_error,
        diagonal_g2=found.diagonal_g2,
        initial_g2=found.setup.initial_g2,
        # About ten Fermi times 1/(π·density)².
        relaxation_time=1 / gas.density**2,
        g2=found.g2,
        fidelity=found.fidelity,
    )
