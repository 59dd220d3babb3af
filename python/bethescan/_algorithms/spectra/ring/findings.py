"""What a spectrum of a ring's eigenstates has found, and the sums that it gives."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

import numpy as np

from ...._files.record import Fields, Record
from ...._models.lieb_liniger.descriptions import origin_fields, origin_text
from ...._models.lieb_liniger.gas import momenta_of, momentum_unit
from ...._runs.stops import run_fields
from ...._support import errors, text
from ...._support.arrays import Floats, Integers
from ...._support.estimate import Estimate
from ...._support.text import Summary
from ... import observables
from .functions_of_x import RingFunctions
from .parked import Parked
from .setup import RingSetup
from .sums import Sums


class RingFindings:
    """`Spectrum` documents the members that it passes on, and checks their arguments."""

    def __init__(self, setup: RingSetup, parked: Parked, stop_reason: str, seconds: float) -> None:
        self.setup, self.parked = setup, parked
        self.stop_reason, self.seconds = stop_reason, seconds
        self.states = setup.states
        self.operator, self.gas = setup.operator, setup.states[0].gas

    @property
    def k_index(self) -> Integers:
        return np.array(self.setup.momenta, dtype=np.int64)

    @property
    def k(self) -> Floats:
        return momenta_of(self.gas, self.k_index)

    @property
    def evaluations(self) -> int:
        return sum(int(unit["status"][0]) for unit in (*self.parked.heads, *self.parked.chains))

    @property
    def head_states(self) -> int:
        return sum(len(head["omega"]) for head in self.parked.heads)

    @cached_property
    def sums(self) -> Sums:
        return Sums(self.setup, self.parked.lines(self.setup))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found = self.sums.problems()
        if self.stop_reason == "spread":
            found.append(
                f"the target cannot be met: the spread between the {len(self.states)} states "
                f"leaves an error of {self.sums.relative_errors()[0].max():.2%}, and more "
                "evaluations would not lower it. Take more states, or the infinite gas of yang_yang"
            )
        return tuple(found)

    @property
    def has_sum_rule(self) -> bool:
        return bool(self.sums.ruled_momenta())

    def sum_rule(self) -> Estimate:
        without = ~np.isin(self.k_index, self._ruled_momenta())
        value, error = self.sums.shares([{k: 1.0} for k in self.setup.momenta])
        if without.any():
            value, error = np.ma.array(value, mask=without), np.ma.array(error, mask=without)
        return Estimate(value, error, self.k_index)

    def total_sum_rule(self) -> Estimate:
        return self.sums.total_share(self._ruled_momenta())

    def _ruled_momenta(self) -> list[int]:
        if momenta := self.sums.ruled_momenta():
            return momenta
        if self.operator.rule_closes == "no rule":
            raise ValueError(f"{self.operator.name!r} has no sum rule: its sums over ω diverge")
        where = "at every momentum but" if self.operator.has_f_sum else "only at"
        raise ValueError(f"{self.operator.name!r} has a sum rule {where} k_index 0")

    def static(self) -> Estimate:
        sums = self.sums.by_momentum(observables.weighted_by(np.ones_like))
        return Estimate(sums.value[:, 0], sums.error[:, 0], sums.k_index)

    @cached_property
    def functions(self) -> RingFunctions:
        return RingFunctions(self.setup, self.sums)

    def momentum_distribution(self) -> Estimate:
        added = self.operator.added_particles
        static, order = self.static(), np.argsort(added * self.k_index)
        return Estimate(
            static.value[order] - (added > 0), static.error[order], added * self.k_index[order]
        )

    def binned(self, edges: Floats) -> Estimate:
        return self.sums.by_momentum(observables.bins(edges))

    def broadened(self, omega: Floats, width: float) -> Estimate:
        return self.sums.by_momentum(observables.gaussians(omega, width))

    def correlator(self, positions: Floats, times: Floats) -> Estimate:
        momenta = set(self.setup.momenta)
        if self.setup.is_symmetric:
            momenta |= {-k for k in momenta}
        elif any(-k not in momenta for k in momenta):
            errors.warn(
                "the reference is not parity-symmetric, so the correlator lacks the opposite "
                "momenta: compute the spectrum at both signs of k_index"
            )
        length, ordered = self.gas.length, sorted(momenta)
        waves = np.exp(1j * momentum_unit(self.gas) * np.outer(positions, ordered)) / length
        combinations: list[dict[int, complex]] = [defaultdict(complex) for _ in waves]
        for combination, row in zip(combinations, waves.tolist(), strict=True):
            for k_index, wave in zip(ordered, row, strict=True):
                combination[self.setup.stand_in(k_index)] += wave
        phases = observables.phases(times)
        value, error = self.sums.combined(lambda _: phases, combinations)
        return Estimate(value, error)

    @property
    def diverges(self) -> bool:
        return not self.operator.has_static_part and self.setup.bound is None

    def record(self) -> Record:
        groups = {"origin": origin_fields(self.setup.states), "run": run_fields(self)}
        return Record("spectrum", self.setup.parameters(), groups | self.parked.groups())

    def tables(self) -> dict[str, Fields]:
        sectors = np.array(self.setup.sectors, dtype=np.int64).reshape(-1, 2)
        return {"sectors": {"state": sectors[:, 0].copy(), "k_index": sectors[:, 1].copy()}}

    @staticmethod
    def from_record(record: Record) -> RingFindings:
        setup, run = RingSetup.from_record(record), record.groups["run"]
        parked = Parked.from_groups(record.groups)
        if (len(parked.heads), len(parked.chains)) != (
            len(setup.sectors),
            len(parked.chain_sector),
        ):
            raise ValueError("it does not hold the sectors that its parameters call for")
        return RingFindings(setup, parked, run["stop_reason"], run["seconds"])

    def summary(self) -> Summary:
        rows = {
            "reference": origin_text(self.states),
            "k_index": text.momenta(self.setup.momenta),
            "evaluations": f"{self.evaluations:,} in {self.seconds:.1f} s, "
            f"{self.head_states:,} of them scanned and the rest sampled",
            "stopped by": self.stop_reason,
        }
        if self.has_sum_rule:
            rows[self.operator.rule_name] = repr(self.total_sum_rule())
        if len(self.states) == 1 and origin_fields(self.states)["temperature"]:
            rows["note"] = (
                "values and errors are this eigenstate's. The thermal gas can differ by tens of "
                "percent at small k: for it, give spectrum a yang_yang state, or the command no -n"
            )
        return Summary(f"Spectrum of {self.operator.name}: {self.gas}", rows, self.warnings)
