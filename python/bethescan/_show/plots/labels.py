"""The words and symbols on plots."""

from __future__ import annotations

from .. import units
from ..views import Operator, ScanView

_SYMBOLS = {"k": "$k$", "omega": r"$\omega$", "t": "$t$", "g2": "$g_2(t)$"}


def axis(quantity: str) -> str:
    """A symbol with its unit. ℓ is the unit of length in which L was given."""
    convention = r", $\hbar = 2m = 1$" if quantity in ("omega", "t") else ""
    return _SYMBOLS[quantity] + _unit(units.POWERS[quantity], convention)


def momentum(fermi_units: bool) -> str:
    return r"$k/k_F$,  $k_F = \pi n$" if fermi_units else axis("k")


def spectral_function(operator: Operator, width: float) -> str:
    unit = _unit(units.spectral_power(operator))
    smoothing = rf", smoothed with $\sigma_\omega$ = {width:.3g}" if width else ""
    return rf"$S(k, \omega)${unit}{smoothing}"


def _unit(power: float | None, note: str = "") -> str:
    if not power:
        return ""
    exponent = "" if power == 1 else f"^{{{power:g}}}"
    return rf"  [$\ell{exponent}${note}]"


def weight(scan: ScanView) -> str:
    power = units.weight_power(scan)
    return "weight" if power is None else f"{scan.weight_name} weight{_unit(power)}"


def caveat(scan: ScanView) -> str:
    return " (a model of ABACUS's order)" if scan.algorithm == "sws-fr" else ""
