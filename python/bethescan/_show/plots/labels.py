"""The words and symbols on plots."""

from __future__ import annotations

from .. import units
from ..views import ScanView, SpectrumView

_SYMBOLS = {"omega": r"$\omega$", "t": "$t$", "g2": "$g_2(t)$"}


def axis(quantity: str) -> str:
    """A symbol with its unit. ℓ is the unit of length in which L was given."""
    convention = r", $\hbar = 2m = 1$" if quantity in ("omega", "t") else ""
    return _SYMBOLS[quantity] + _unit(units.POWERS[quantity], convention)


def length(spectrum: SpectrumView) -> str:
    return r"\mathrm{m}" if spectrum.is_si else r"\ell"


def frequency(spectrum: SpectrumView) -> str:
    if spectrum.is_chain:
        return r"$\omega/J$"
    return r"$\nu$  [Hz]" if spectrum.is_si else axis("omega")


def momentum(spectrum: SpectrumView, fermi_units: bool) -> str:
    if spectrum.is_chain:
        return r"$q/k_F$,  $k_F = \pi(1/2 - |m|)$" if fermi_units else "$q$"
    if fermi_units:
        return r"$k/k_F$,  $k_F = \pi n$" + " at the centre" * spectrum.is_si
    return f"$k$  [${length(spectrum)}^{{-1}}$]"


def of_line(spectrum: SpectrumView, k: float, fermi_units: bool) -> str:
    unit = "" if spectrum.is_chain else f" ${length(spectrum)}^{{-1}}$"
    return f"${'q' if spectrum.is_chain else 'k'}$ = {k:.4g}" + (" $k_F$" if fermi_units else unit)


def occupation(spectrum: SpectrumView) -> str:
    return "$n(k)$" + "  [atoms m]" * spectrum.is_si


def spectral_function(spectrum: SpectrumView, width: float) -> str:
    symbol, unit = r"\omega", _unit(units.spectral_power(spectrum.operator))
    if spectrum.is_si:
        symbol, unit = r"\nu", "  [atoms/Hz]"
    smoothing = rf", smoothed with $\sigma_{symbol}$ = {width:.3g}" if width else ""
    name, unit = ("q", "  [$1/J$]") if spectrum.is_chain else ("k", unit)
    return rf"$S({name}, {symbol})${unit}{smoothing}"


def bragg(pulse: float | None) -> str:
    return "Bragg signal  [1/Hz]" + (f", pulse of {pulse * 1e3:.3g} ms" if pulse else "")


def title(spectrum: SpectrumView) -> str:
    caution = "\nIn doubt: see the spectrum's warnings" if spectrum.warnings else ""
    return spectrum.title + caution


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
