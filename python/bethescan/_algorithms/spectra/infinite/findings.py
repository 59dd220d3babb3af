"""What a spectrum of the infinite gas has found, and the sums that it gives."""

from __future__ import annotations

import contextlib
import math
from dataclasses import replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from ...._files.record import Fields, Record
from ...._models.lieb_liniger.infinite.descriptions import heading
from ...._models.lieb_liniger.infinite.gas import InfiniteGas
from ...._models.lieb_liniger.trap.cloud import Cloud
from ...._runs.stops import run_fields
from ...._support.arrays import Floats
from ...._support.estimate import Estimate, reshaped, scaled
from ...._support.text import Summary
from ..diagnostics import sum_rule_problems
from . import diagnostics
from .functions_of_x import InfiniteFunctions
from .ladders import NODES
from .measures import RowLines, binned_unit_line, heights_of, smoothed_unit_line, static_of
from .rows import MixtureRows, stacked
from .setup import InfiniteSetup
from .work import WorkDone


class InfiniteFindings:
    """`Spectrum` documents the members that it passes on, and checks their arguments."""

    k_index = None
    head_states = 0

    def __init__(
        self, setup: InfiniteSetup, work: WorkDone, stop_reason: str, seconds: float
    ) -> None:
        self.setup, self.work = setup, work
        self.stop_reason, self.seconds = stop_reason, seconds
        self.operator, self.diverges = setup.operator, not setup.operator.has_static_part

    @property
    def states(self) -> tuple[InfiniteGas] | tuple[Cloud]:
        return (self.setup.gas,)

    @property
    def k(self) -> Floats:
        return np.array(self.setup.momenta)

    @property
    def evaluations(self) -> int:
        return self.work.evaluations

    @cached_property
    def rows(self) -> MixtureRows:
        return MixtureRows(self.setup, self.work)

    @cached_property
    def functions(self) -> InfiniteFunctions:
        return InfiniteFunctions(self.setup, self.rows)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found = list(diagnostics.problems(self.setup, self.rows))
        if self.operator.has_f_sum and self.rows.ladders:
            found += sum_rule_problems(self._f_sums(self.rows.sizes))
        return tuple(found)

    def _f_sums(self, momenta: Floats) -> Estimate:
        return reshaped(stacked(list(map(self.rows.f_sum, momenta)), momenta), (len(momenta),))

    @property
    def has_sum_rule(self) -> bool:
        has_none = self.operator.rule_closes in ("at zero momentum", "no rule")
        return bool(self.rows.ladders) and not has_none

    def _require_sum_rule(self) -> None:
        if not self.has_sum_rule:
            where = "at k = 0" if self.operator.has_f_sum else "in the infinite gas"
            raise ValueError(f"{self.operator.name!r} has no sum rule {where}")

    def sum_rule(self) -> Estimate:
        self._require_sum_rule()
        if not self.operator.has_f_sum:
            static = self.static()
            if self.operator.rule_closes == "on an unknown total":
                return static
            return scaled(static, 1 / (2 * math.pi * self.setup.lost_total))
        without = self.k == 0
        found = self._f_sums(np.where(without, np.abs(self.k).max(), self.k))
        if without.any():
            value, error = (np.ma.array(one, mask=without) for one in (found.value, found.error))
            found = replace(found, value=value, error=error)
        return replace(found, k=self.k)

    def total_sum_rule(self) -> Estimate:
        self._require_sum_rule()
        if self.operator.rule_closes == "over all momenta":
            if not self.setup.is_twisted:
                raise ValueError("this gas is too cold for the integral over k to be a check")
            total = reshaped(self.functions.one_body(np.zeros(1)), ())
            return scaled(replace(total, value=total.value.real), 1 / self.setup.lost_total)
        if self.operator.has_f_sum:
            first, *others = map(self.rows.f_sum, self.rows.sizes)
            return scaled(reshaped(sum(others, first).estimate(), ()), 1 / (1 + len(others)))
        shares = np.full((1, len(self.k)), 1 / len(self.k))
        total = self.rows.combined(self.setup.momenta, shares, static_of, np.ones(1)).estimate()
        return reshaped(total, ())

    def static(self) -> Estimate:
        return reshaped(
            stacked(list(map(self.rows.static, self.setup.momenta)), self.k), self.k.shape
        )

    def momentum_distribution(self) -> Estimate:
        momenta = self.operator.added_particles * self.k + 0.0
        return self.functions.momentum_distribution(
            np.sort(np.abs(momenta) if self.setup.has_parity and (self.k >= 0).all() else momenta)
        )

    def binned(self, edges: Floats) -> Estimate:
        exact = binned_unit_line(edges)

        def read(lines: RowLines, shift: float, smoothing: float) -> Floats:
            if smoothing:
                return lines.broadened((edges[1:] + edges[:-1]) / 2, smoothing)
            return lines.binned(edges + shift)

        return stacked(
            [self.rows.line(k, read, exact, np.diff(edges) / 2) for k in self.setup.momenta], self.k
        )

    def broadened(self, omega: Floats, width: float) -> Estimate:
        if not width and self.setup.temperature == 0:
            raise ValueError(
                "at temperature 0 nothing smooths the rings' lines: give a width above 0"
            )
        exact = smoothed_unit_line(omega, width)

        def read(lines: RowLines, shift: float, smoothing: float) -> Floats:
            return lines.broadened(omega + shift, math.hypot(width, smoothing))

        return stacked([self.rows.line(k, read, exact, width) for k in self.setup.momenta], self.k)

    def correlator(self, positions: Floats, times: Floats) -> Estimate:
        return self.functions.correlator(positions, times)

    def record(self) -> Record:
        parameters = self.setup.parameters()
        origin = {name: parameters.get(name) for name in ("ensemble", "temperature")}
        groups = {"origin": origin, "run": run_fields(self)}
        return Record("spectrum", parameters, groups | self.work.groups())

    def tables(self) -> dict[str, Fields]:
        """Each momentum's own frequencies, with the bare S(k, ω) and its statistical error."""
        omega, value, error = np.zeros((3, len(self.k), NODES))
        for row, k in enumerate(self.setup.momenta):
            for place in self.rows.places(k):
                mean = place[0].best.longer
                omega[row] = RowLines(mean.sums, mean.sums["lines"][:1], place[1]).nodes
                value[row], variance = mean.of(partial(heights_of, place[1]))
                error[row] = np.sqrt(variance)
        return {"lines": {"omega": omega, "S": value, "statistical_error": error}}

    @staticmethod
    def _setup_from(record: Record) -> InfiniteSetup:
        return InfiniteSetup.from_record(record)

    @classmethod
    def from_record(cls, record: Record) -> Self:
        setup, run = cls._setup_from(record), record.groups["run"]
        work = WorkDone.from_groups(setup, record.groups)
        return cls(setup, work, run["stop_reason"], run["seconds"])

    def summary(self) -> Summary:
        k, best = self.k, [one.best for one in self.rows.ladders]
        listed = ", ".join(f"{one:.6g}" for one in k)
        rows = {
            "k": listed if len(k) <= 6 else f"{k.min():.6g} to {k.max():.6g} ({len(k)} values)",
            "evaluations": f"{self.evaluations:,} in {self.seconds:.1f} s",
            "stopped by": self.stop_reason,
        }
        if best:
            sizes = sorted(
                {f"{one.longer.sums.ladder.particles(one.longer.sums.rung):.3g}" for one in best},
                key=float,
            )
            rows["rings"] = f"about {' to '.join(dict.fromkeys([sizes[0], sizes[-1]]))} particles"
            what = "n(k)" if self.operator.is_field else "the static part"
            what = what if self.operator.added_particles < 0 else "a smoothed line's peak"
            worst = self.rows.worst_error
            rows["largest error"] = f"{worst:.2%} of {what}" if np.isfinite(worst) else "infinite"
        # Some spectra have no rule, or too few momenta for it.
        with contextlib.suppress(ValueError):
            rows[self.operator.rule_name] = repr(self.total_sum_rule())
        return Summary(f"Spectrum of {self.operator.name}: {self._heading()}", rows, self.warnings)

    def _heading(self) -> str:
        return heading(self.setup.gas)
