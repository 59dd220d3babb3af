"""What a quench was asked to compute, and what a basis of a given size then takes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from ..._files.record import GAS, Fields, Record
from ..._models.lieb_liniger.condensate import Condensate, condensate
from ..._models.lieb_liniger.descriptions import origin_fields, state_parameters, states_from
from ..._models.lieb_liniger.gas import LiebLiniger, State, checked_state, solved
from ..scans.setup import ScanSetup

CANDIDATES_A_STATE = 1.5
"""A scan's order is only roughly by weight, and scanning costs less than the pairs."""

_PAIRS_A_STATE = 12
_FEW_PAIRS = 20_000
"""A basis gets so many pairs for each state, and a small one up to so many more. More pairs leave
less time for states, and either shortage raises the error."""

_PATH_OFFSET = 2.0
"""Over NL. Below that coupling, the elements are those of free bosons."""

_INTERPOLATION_ERROR = 2e-4
"""The nodes in c are so many that they leave about this share of the change of g2."""


@dataclass(frozen=True)
class QuenchSetup:
    initial_state: State | Condensate
    scan: ScanSetup
    """That of the *seed*: the state with the initial quantum numbers in the final gas."""

    @staticmethod
    def checked(
        initial_state: State | Condensate,
        c: float,
        *,
        algorithm: str = "guided",
        regulator: float = 0.0,
        bound: float | None = None,
        seed: int = 0,
    ) -> QuenchSetup:
        if isinstance(initial_state, Condensate):
            start = LiebLiniger(initial_state.n, c, initial_state.length).ground_state()
        else:
            before = checked_state("initial_state", initial_state).gas
            start = LiebLiniger(before.n, c, before.length).state(initial_state.quantum_numbers)
        scan = ScanSetup.checked(
            start,
            "g2",
            k_index=0,
            algorithm=algorithm,
            weight=None,
            regulator=regulator,
            bound=bound,
            seed=seed,
        )
        setup = QuenchSetup(initial_state, scan)
        if isinstance(initial_state, Condensate) and setup.is_steered:
            raise ValueError(
                "the overlaps of a condensate are exact, and choose its basis themselves: leave "
                "out algorithm, regulator and bound"
            )
        return setup

    @property
    def gas(self) -> LiebLiniger:
        """After the quench."""
        return self.scan.state.gas

    @property
    def initial_c(self) -> float:
        return self.initial_state.gas.c if isinstance(self.initial_state, State) else 0.0

    @property
    def change(self) -> float:
        return self.initial_c - self.gas.c

    @cached_property
    def initial_g2(self) -> float:
        if isinstance(self.initial_state, State):
            return solved(self.initial_state).g2()
        return self.gas.n * (self.gas.n - 1) / self.gas.length**2

    @property
    def is_steered(self) -> bool:
        """Whether the user has a say in the basis."""
        return (self.scan.algorithm, self.scan.regulator, self.scan.bound) != ("guided", 0, None)

    @property
    def path(self) -> Fields:
        """The fields of the core's `Path`, for an eigenstate."""
        return {"from": self.initial_c, "offset": self._offset, "nodes": self.nodes}

    @property
    def _offset(self) -> float:
        return _PATH_OFFSET / (self.gas.n * self.gas.length)

    @property
    def _gain_of_a_node(self) -> float:
        """In logarithms. The elements have their poles at imaginary c."""
        span = abs(math.log((self.initial_c + self._offset) / (self.gas.c + self._offset)))
        return math.asinh(math.pi / max(span, 1e-9))

    @property
    def nodes(self) -> int:
        """The couplings at which each pair is evaluated. An odd number gains an order."""
        if isinstance(self.initial_state, Condensate):
            return 1
        return max(math.ceil(-math.log(_INTERPOLATION_ERROR) / self._gain_of_a_node / 2) * 2 - 1, 3)

    @property
    def interpolation_error(self) -> float:
        return math.exp(-(self.nodes + 1) * self._gain_of_a_node) * (self.nodes > 1)

    def levels(self, size: int) -> list[tuple[int, int]]:
        """The most states and pairs of a basis, of its quarter and of its sixteenth."""
        sizes = [max(size // share, 1) for share in (1, 4, 16)]
        return [(own, _PAIRS_A_STATE * own + min(own * own // 2, _FEW_PAIRS)) for own in sizes]

    def evaluations(self, size: int) -> int:
        """At most about."""
        return math.ceil(3 * size + self.nodes * self.levels(size)[0][1])

    def bytes(self, size: int) -> float:
        """At the peak, with a smaller result beside it."""
        of_a_state, of_a_pair = 800 + 80 * self.gas.n, 45 + 8 * self.nodes
        return size * of_a_state + self.levels(size)[0][1] * of_a_pair

    def asked(self) -> Record:
        scan, initial = self.scan, self.initial_state
        own = {"final_c": self.gas.c, "algorithm": scan.algorithm, "regulator": scan.regulator}
        own |= {"bound": scan.bound, "seed": scan.seed}
        if isinstance(initial, State):
            parameters, origin = state_parameters([initial]), origin_fields([initial])
            own["method"] = "transport"
        else:
            parameters = {"model": GAS, "n": initial.n, "c": 0.0, "length": initial.length}
            origin, own["method"] = {"ensemble": "condensate"}, "overlaps"
        return Record("quench", parameters | own, {"origin": origin})

    @staticmethod
    def from_record(record: Record) -> QuenchSetup:
        saved = record.parameters
        options = {name: saved.get(name) for name in ("algorithm", "regulator", "bound", "seed")}
        initial = (
            states_from(record)[0]
            if saved["c"]
            else condensate(n=saved["n"], length=saved["length"])
        )
        return QuenchSetup.checked(initial, saved["final_c"], **options)  # type: ignore[arg-type]
