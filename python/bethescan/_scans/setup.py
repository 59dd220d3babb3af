"""What a scan was asked to find."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .. import _checks, _errors, _operators
from .._files.hdf5 import Fields
from .._files.saved import state_parameters, states_from
from .._gas import State, checked_state
from .._operators import Operator
from .._runs.units import CoreWeight, Recipe
from .._sum_rules import SumRule
from .weights import CheckedWeight, WeightFunction

ALGORITHMS = ("guided", "ilws-mp", "lws-mp", "sws-mp", "sws-fr", "lws", "sws")
WEIGHTS = ("f-sum", "static", "quench")
CUSTOM = "function"
_OVER_ALL_MOMENTA = ("lws", "sws")


@dataclass(frozen=True)
class ScanSetup:
    state: State
    operator: Operator
    algorithm: str
    momenta: tuple[int, ...]
    """Empty if states of every momentum are kept."""
    weight: str
    regulator: float
    bound: float | None
    seed: int
    function: WeightFunction | None = field(default=None, compare=False)
    """The custom weight, which a file cannot hold."""

    @staticmethod
    def checked(
        state: State,
        operator: str,
        *,
        k_index: object,
        algorithm: str,
        weight: str | WeightFunction | None,
        regulator: float,
        bound: float | None,
        seed: int,
    ) -> ScanSetup:
        state, chosen = checked_state("state", state), _operators.named(operator)
        algorithm = _checks.choice("algorithm", algorithm, ALGORITHMS)
        if chosen.added_particles and algorithm != "guided":
            raise ValueError(
                f"algorithm {algorithm!r} cannot serve {operator!r}: the trees keep the particle "
                "number. Use algorithm='guided'"
            )
        if k_index is None and algorithm not in _OVER_ALL_MOMENTA:
            raise ValueError(f"algorithm {algorithm!r} needs a k_index: one momentum or several")
        momenta = () if k_index is None else _checks.momenta(k_index)
        function, name = None, chosen.default_weight
        if callable(weight):
            function, name = weight, CUSTOM
        elif weight is not None:
            name = _checks.choice("weight", weight, WEIGHTS)
        if name == "f-sum" and not chosen.has_f_sum:
            raise ValueError(f"weight 'f-sum' serves the density and the current, not {operator!r}")
        regulator = _checks.real("regulator", regulator, low=0)
        if regulator and name != "quench":
            raise ValueError(f"regulator belongs to the weight 'quench', not to {name!r}")
        bound = None if bound is None else _checks.real("bound", bound)
        chosen.window(state, bound)
        seed = _checks.random_seed(seed)
        return ScanSetup(state, chosen, algorithm, momenta, name, regulator, bound, seed, function)

    def warn_of_pitfalls(self, has_target: bool) -> None:
        if self.weight == "f-sum" or has_target:
            self.sum_rule.warn_of_lone_momenta(self.momenta)
        if self.weight == "f-sum" and self.momenta == (0,):
            _errors.warn("at k_index 0 every f-sum weight is zero, as N and P are conserved")
        if (self.operator.name, self.weight, self.bound) == ("g2", "static", None):
            _errors.warn(
                "the static weights of g2 have no finite sum: it diverges at high frequency and "
                "grows with the budget. Use weight='quench', or set a bound"
            )

    @property
    def sum_rule(self) -> SumRule:
        return SumRule(self.state, self.operator)

    @property
    def bra_particles(self) -> int:
        return self.operator.bra_particles(self.state.gas.n)

    def recipes(self) -> list[Recipe]:
        """One for each search: a momentum has its own, unless the tree spans them all."""
        weight: CoreWeight = (self.weight, self.regulator)
        if self.function is not None:
            weight = CheckedWeight(self.function, self.bra_particles)
        spans_all = self.algorithm in _OVER_ALL_MOMENTA
        window = self.operator.window(self.state, self.bound)
        return [
            Recipe(
                self.state, self.operator.name, self.algorithm, momenta, weight, window, self.seed
            )
            for momenta in ([self.momenta] if spans_all else [(k,) for k in self.momenta])
        ]

    def parameters(self) -> Fields:
        return state_parameters([self.state]) | {
            "operator": self.operator.name,
            "algorithm": self.algorithm,
            "k_index": np.array(self.momenta, dtype=np.int64),
            "weight": self.weight,
            "regulator": self.regulator,
            "bound": self.bound,
            "seed": self.seed,
        }

    @staticmethod
    def from_parameters(saved: Fields) -> ScanSetup:
        return ScanSetup(
            states_from(saved)[0],
            _operators.named(saved["operator"]),
            _checks.choice("algorithm", saved["algorithm"], ALGORITHMS),
            tuple(saved["k_index"].tolist()),
            _checks.choice("weight", saved["weight"], (*WEIGHTS, CUSTOM)),
            saved["regulator"],
            saved.get("bound"),
            saved["seed"],
        )
