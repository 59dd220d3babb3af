"""The local operators, from the core's records, and their action on a state."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Literal

from ... import _core
from ..._lattice import lattice
from ..._support import checks
from .gas import State, solved


@dataclass(frozen=True, kw_only=True)
class Operator:
    """src/models/lieb_liniger/operators.rs holds the records, and explains their fields."""

    name: str
    label: str
    added_particles: int
    length_power: float
    default_weight: str
    sampling_power: int
    range_damping: int
    has_static_part: bool
    current_of: str | None
    rule_closes: Literal[
        "at each momentum", "at zero momentum", "over all momenta", "on an unknown total", "no rule"
    ]
    rule_name: str
    rule_label: str

    def bra_particles(self, ket_particles: int) -> int:
        if ket_particles < -self.added_particles:
            raise ValueError(
                f"{self.name!r} takes out {-self.added_particles} particles, and the state has "
                f"only {ket_particles}"
            )
        return ket_particles + self.added_particles

    def window(self, state: State, bound: float | None) -> tuple[int, int] | None:
        """The first and last site that a bra may occupy."""
        offset = _core.lattice_offset(self.bra_particles(state.gas.n))
        if bound is None:
            return None
        return lattice.window(bound, offset, float(abs(state.quantum_numbers).max()))

    @property
    def has_f_sum(self) -> bool:
        return self.rule_closes == "at each momentum"

    @property
    def is_field(self) -> bool:
        """Whether its static part gives n(k)."""
        return abs(self.added_particles) == 1


OPERATORS = {record["name"]: Operator(**record) for record in _core.operators()}


def named(operator: object) -> Operator:
    return OPERATORS[checks.choice("operator", operator, OPERATORS)]


@dataclass(frozen=True)
class Problem:
    """An operator on a state, as searches need it."""

    operator: str
    state: State

    def core(self) -> _core.Problem:
        return _tables(self)


@functools.lru_cache(maxsize=2)
def _tables(problem: Problem) -> _core.Problem:
    return _core.Problem(problem.operator, solved(problem.state))
