"""Units. With ħ = 2m = 1 each is a power of the unit of length, in which L was given."""

from __future__ import annotations

from .views import Operator, ScanView

POWERS = {"k": -1, "omega": -2, "energy": -2, "t": 2, "g2": -2}


def static_power(operator: Operator) -> float:
    return 2 * operator.length_power + 1


def spectral_power(operator: Operator) -> float:
    return static_power(operator) - POWERS["omega"]


def weight_power(scan: ScanView) -> float | None:
    """That of a scan's weight; None for a Python function."""
    if scan.is_chain:
        return 0
    quench = scan.operator.length_power - POWERS["omega"]
    powers = {"f-sum": 0, "static": static_power(scan.operator), "quench": quench}
    return powers.get(scan.weight_name)
