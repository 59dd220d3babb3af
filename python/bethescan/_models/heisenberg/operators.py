"""The spin operators, their sum rules, and their action on a ground state."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np

from ... import _core
from ..._show.views import Operator
from ..._support import checks
from ..._support.arrays import Floats, Integers
from .chain import ChainState, bond_correlations, momenta_of, own_field


@dataclass(frozen=True)
class SpinOperator(Operator):
    name: str
    label: str
    added_particles: int = 0
    """The spins that it turns down."""
    rule_label: str = "share of the intensity"


OPERATORS = {
    operator.name: operator
    for operator in (
        SpinOperator("sz", "$S^z$", 0),
        SpinOperator("s-", "$S^-$", 1),
        SpinOperator("s+", "$S^+$", -1),
    )
}


@dataclass(frozen=True)
class ChainProblem:
    """An operator on a state, as searches need it. docs/chain-method.md has its sum rules."""

    operator: SpinOperator
    state: ChainState

    @staticmethod
    def checked(operator: object, state: ChainState) -> ChainProblem:
        problem = ChainProblem(OPERATORS[checks.choice("operator", operator, OPERATORS)], state)
        if not problem.total_intensity:
            raise ValueError(
                f"{operator!r} has no spectrum in a fully polarised chain: take a weaker field, or "
                "the operator that turns a spin"
            )
        return problem

    def core(self) -> _core.ChainProblem:
        chain, down, added = self.state.chain, self.state.down_spins, self.operator.added_particles
        # The core knows the states with at most half of the spins down. The others mirror those.
        if 2 * down + added > chain.length:
            down, added = chain.length - down, -added
        return _tables(chain.length, chain.delta, down, added)

    @property
    def detuning(self) -> float:
        """How far the Δ that is solved lies from the one asked for."""
        return abs(self.core().delta() - self.state.chain.delta)

    @property
    def zeeman_shift(self) -> float:
        """What the field adds to every frequency."""
        return self.operator.added_particles * self.state.field

    @property
    def total_intensity(self) -> float:
        """Σ W over all states and momenta, but for the elastic line."""
        added, m = self.operator.added_particles, self.state.magnetisation
        return self.state.chain.length * (0.5 + added * m if added else 0.25 - m * m)

    @property
    def has_first_moment_at_each_momentum(self) -> bool:
        return not (self.operator.added_particles and self.state.magnetisation)

    @functools.cached_property
    def lift(self) -> float:
        """What must be added to the frequencies of zero field to make them all positive."""
        return self.operator.added_particles * own_field(self.state)

    def first_moments(self, k_index: Integers) -> Floats:
        """Σ (ω + lift) W at each momentum, for ω at zero field. Where that is not known at each,
        these add up to the sum over all momenta."""
        chain, added = self.state.chain, self.operator.added_particles
        (across, along), cosine = bond_correlations(self.state), np.cos(momenta_of(chain, k_index))
        if not added:
            return np.asarray((cosine - 1) * across)
        own = self.lift * self.total_intensity / chain.length
        own -= added * chain.delta * self.state.magnetisation
        return own - (1 - chain.delta * cosine) * across - 2 * (chain.delta - cosine) * along


@functools.lru_cache(maxsize=2)
def _tables(length: int, delta: float, down_spins: int, added: int) -> _core.ChainProblem:
    return _core.ChainProblem(length, delta, down_spins, added)
