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
    rule_closes: Literal["at each momentum", "at zero momentum", "over all momenta", "nowhere"]
    rule_name: str
    rule_label: str

    def bra_particles(self, ket_particles: int) -> int:
        return ket_particles + self.added_particles

    def window(self, state: State, bound: float | None) -> tuple[int, int] | None:
        """The first and last site that a bra may occupy."""
        if bound is None:
            return None
        offset = _core.lattice_offset(self.bra_particles(state.gas.n))
        return lattice.window(bound, offset, float(abs(state.quantum_numbers).max()))

    @property
    def has_f_sum(self) -> bool:
        return self.rule_closes == "at each momentum"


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
