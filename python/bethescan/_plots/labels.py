"""The words and symbols on plots."""

from __future__ import annotations

from collections.abc import Sequence

from .._gas import LiebLiniger, State
from .._scans.result import Scan
from .._views import units

_SYMBOLS = {"k": "$k$", "omega": r"$\omega$", "t": "$t$", "g2": "$g_2(t)$", "S": r"$S(k, \omega)$"}
_OPERATORS = {
    "density": "Density",
    "current": "Current",
    "g2": r"Pair density $g_2$",
    "annihilate": r"Field $\Psi$",
    "create": r"Field $\Psi^\dagger$",
}
_SHARES = {
    "g2": "saturation of the sum rule at $k = 0$",
    "annihilate": r"$\sum\, n(k)/N$ over the momenta",
    "create": "$1 + n(k)$, mean over the momenta",
}


def axis(quantity: str, operator: str = "density") -> str:
    """A symbol with its unit. ℓ is the unit of length in which L was given."""
    convention = r", $\hbar = 2m = 1$" if quantity in ("omega", "t") else ""
    return _SYMBOLS[quantity] + _unit(units.power(quantity, operator), convention)


def _unit(power: float | None, note: str = "") -> str:
    if not power:
        return ""
    exponent = "" if power == 1 else f"^{{{power:g}}}"
    return rf"  [$\ell{exponent}${note}]"


def weight(scan: Scan) -> str:
    name = scan._setup.weight
    power = units.weight_power(name, scan.operator)
    return "weight" if power is None else f"{name} weight{_unit(power)}"


def saturation(scan: Scan) -> str:
    return _SHARES.get(scan.operator, "saturation of the f-sum rule")


def caveat(scan: Scan) -> str:
    return " (a model of ABACUS's order)" if scan.algorithm == "sws-fr" else ""


def title(operator: str, states: Sequence[State]) -> str:
    return f"{_OPERATORS[operator]}, {reference(states)}\n{gas(states[0].gas)}"


def gas(model: LiebLiniger) -> str:
    return rf"$N$ = {model.n}, $L$ = {model.length:g} $\ell$, $c$ = {model.c:g} $\ell^{{-1}}$"


def reference(states: Sequence[State]) -> str:
    if len(states) > 1:
        return f"mean over {len(states)} states"
    if states[0]._is_ground_state:
        return "ground state"
    return rf"state with $E/N$ = {states[0].energy / states[0].gas.n:.4g} $\ell^{{-2}}$"
