"""What a scan or a spectrum of the chain was asked to find."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._files.record import Fields, Record
from ..._lattice import lattice
from ..._models.heisenberg.chain import ChainState
from ..._models.heisenberg.descriptions import state_from, state_parameters
from ..._models.heisenberg.operators import ChainProblem, SpinOperator
from ..._runs.stops import DEFAULT_SECONDS, Stops
from ..._runs.tasks import Recipe
from ..._support import checks, errors
from ..searches import SearchSetup
from .settings import SETTINGS


@dataclass(frozen=True)
class ChainSetup(SearchSetup):
    problem: ChainProblem
    momenta: tuple[int, ...]
    """From 0 to L − 1."""

    @classmethod
    def checked(
        cls, state: ChainState, operator: str, *, k: Any = None, k_index: object, **of_the_gas: Any
    ) -> ChainSetup:
        """The options `of_the_gas` must have their defaults."""
        k_index = lattice.k_or_k_index(k, k_index, state.chain.k_index)
        defaults = {"algorithm": "guided", "weight": "static", "regulator": 0}
        for name, value in of_the_gas.items():
            if name != "seed" and value not in (None, defaults.get(name)):
                raise ValueError(f"{name} = {value!r} is for the Bose gas: the chain takes none")
        if checks.random_seed(of_the_gas.get("seed", 0)):
            errors.warn("the chain uses no random numbers, so every seed gives the same result")
        # The default of the gas. Sz is the density of the down spins, but for a constant and a
        # sign.
        is_default = isinstance(operator, str) and operator == "density"
        problem = ChainProblem.checked("sz" if is_default else operator, state)
        length = state.chain.length
        given = range(length) if k_index is None else lattice.momenta(k_index)
        return cls(problem, tuple(dict.fromkeys(k % length for k in given)))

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

    def stops(self, given: Stops) -> Stops:
        default = Stops(target=SETTINGS.default_target, time_limit=DEFAULT_SECONDS)
        return default if given.is_empty else given

    def origin(self) -> Fields:
        return {"ensemble": "ground", "temperature": 0.0}

    def parameters(self) -> Fields:
        own = {"operator": self.operator.name, "k_index": np.array(self.momenta, dtype=np.int64)}
        return state_parameters(self.state) | own

    @classmethod
    def from_record(cls, record: Record) -> ChainSetup:
        saved = record.parameters
        return cls.checked(state_from(saved), saved["operator"], k_index=saved["k_index"].tolist())
