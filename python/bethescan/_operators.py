"""What the scans need to know about each operator."""

from __future__ import annotations

from dataclasses import dataclass

from . import _checks
from ._gas import State


@dataclass(frozen=True)
class Operator:
    name: str
    added_particles: int
    default_weight: str
    sampling_power: int
    """A spectrum ranks and samples states by |form factor|² (|ω| + const)^sampling_power: as
    near to the operator's sum rule as will still serve every other sum."""

    def bra_particles(self, ket_particles: int) -> int:
        return ket_particles + self.added_particles

    def window(self, state: State, bound: float | None) -> tuple[int, int] | None:
        """The first and last site that a bra may occupy."""
        if bound is None:
            return None
        offset = _checks.lattice_offset(self.bra_particles(state.gas.n))
        return _checks.window(bound, offset, float(abs(state.quantum_numbers).max()))

    @property
    def has_f_sum(self) -> bool:
        return self.default_weight == "f-sum"


OPERATORS = {
    operator.name: operator
    for operator in (
        Operator("density", 0, "f-sum", 1),
        Operator("current", 0, "f-sum", 0),
        Operator("g2", 0, "quench", -1),
        Operator("annihilate", -1, "static", 0),
        Operator("create", 1, "static", 0),
    )
}


def named(operator: object) -> Operator:
    return OPERATORS[_checks.choice("operator", operator, OPERATORS)]
