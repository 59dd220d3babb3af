"""Units. With ħ = 2m = 1 each is a power of the unit of length, in which L was given."""

from __future__ import annotations

_POWERS = {"k": -1, "omega": -2, "energy": -2, "t": 2, "g2": -2}
_FORM_FACTOR_POWERS = {"density": -1, "current": -2, "g2": -2, "annihilate": -0.5, "create": -0.5}


def power(quantity: str, operator: str = "density") -> float:
    """The power of length that a quantity has."""
    own = _FORM_FACTOR_POWERS[operator]
    return (_POWERS | {"form_factor": own, "static": 2 * own + 1, "S": 2 * own + 3})[quantity]


def weight_power(weight: str, operator: str) -> float | None:
    """The same for a scan's weight; None for a Python function."""
    quench = power("form_factor", operator) - power("omega")
    return {"f-sum": 0, "static": power("static", operator), "quench": quench}.get(weight)
