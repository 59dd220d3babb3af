"""What a scan or a spectrum of the chain was asked to find."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..._files.record import CHAIN, Fields, Record
from ..._lattice import lattice
from ..._models.heisenberg.chain import ChainState, Heisenberg
from ..._models.heisenberg.operators import ChainProblem, SpinOperator
from ..._runs.tasks import Recipe


@dataclass(frozen=True)
class ChainSetup:
    kind: str
    """Either "scan" or "spectrum"."""
    problem: ChainProblem
    momenta: tuple[int, ...]
    """From 0 to L − 1."""

    @staticmethod
    def checked(
        kind: str, state: ChainState, operator: str, k_index: object, **of_the_gas: object
    ) -> ChainSetup:
        """The options `of_the_gas` must be None."""
        for name, value in of_the_gas.items():
            if value is not None:
                raise ValueError(f"{name} = {value!r} is for the Bose gas: the chain takes none")
        # The default of the gas. Sz is the density of the down spins, but for a constant and a
        # sign.
        is_default = isinstance(operator, str) and operator == "density"
        problem = ChainProblem.checked("sz" if is_default else operator, state)
        length = state.chain.length
        given = range(length) if k_index is None else lattice.momenta(k_index)
        return ChainSetup(kind, problem, tuple(dict.fromkeys(k % length for k in given)))

    @property
    def state(self) -> ChainState:
        return self.problem.state

    @property
    def operator(self) -> SpinOperator:
        return self.problem.operator

    @property
    def length(self) -> int:
        return self.state.chain.length

    @property
    def has_all_momenta(self) -> bool:
        return len(self.momenta) == self.length

    def folded(self, k_index: int) -> int:
        """The momentum that is scanned for this one: −q has the mirror images of q's states."""
        return min(k_index, self.length - k_index)

    @cached_property
    def scanned(self) -> dict[int, int]:
        """The momenta that are scanned, and how many of those asked for each stands for."""
        return dict(sorted(Counter(map(self.folded, self.momenta)).items()))

    def total(self, of_each_search: ArrayLike) -> float:
        """The sum over the momenta asked for."""
        return float(np.dot(list(self.scanned.values()), of_each_search))

    def recipes(self) -> list[Recipe]:
        return [Recipe(self.problem, "guided", (k,), ("static", 0.0), None) for k in self.scanned]

    def parameters(self) -> Fields:
        return {
            "model": CHAIN,
            **vars(self.state.chain),
            "down_spins": self.state.down_spins,
            "field": self.state.field,
            "operator": self.operator.name,
            "k_index": np.array(self.momenta, dtype=np.int64),
        }

    @staticmethod
    def from_record(record: Record) -> ChainSetup:
        saved = record.parameters
        chain = Heisenberg(saved["length"], saved["delta"])
        state = ChainState(chain, saved["down_spins"], saved["field"])
        return ChainSetup.checked(record.kind, state, saved["operator"], saved["k_index"].tolist())
