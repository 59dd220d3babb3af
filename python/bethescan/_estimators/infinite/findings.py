"""What a spectrum of the infinite gas has found, and the sums that it gives."""

import contextlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from ..._files.record import Fields
from ..._measure import real_space
from ..._measure.kernels import Kernel, Total
from ..._measure.real_space import EqualTime, Tails
from ..._measure.spectral import Rows
from ..._measure.splines import LogarithmicSpline, Spline
from ..._measure.sums import Sums, combined, estimates
from ..._models.lieb_liniger.infinite.descriptions import caption, heading
from ..._models.lieb_liniger.operators import Closes, Operator
from ..._models.lieb_liniger.units import natural_units
from ..._show.views import SpectrumView
from ..._support.arrays import Floats
from ..._support.estimate import Estimate, masked, reshaped, scaled
from ..._support.text import Summary
from ..diagnostics import sum_rule_problems
from . import diagnostics
from .ladders import NODES
from .line_errors import line_spacing
from .rows import MixtureRows
from .settings import SETTINGS
from .setup import InfiniteSetup
from .work import WorkDone

_FEWEST_MOMENTA = 7
_MODE_POINTS = 129


class InfiniteFindings(SpectrumView[InfiniteSetup, WorkDone], EqualTime):
    operator: Operator

    def __init__(self, setup: InfiniteSetup, work: WorkDone) -> None:
        super().__init__(setup, work)
        self.main = main = setup.main
        self.states, self.operator, self.k = (setup.state,), main.operator, np.array(main.momenta)
        self.temperature, self.has_parity = main.temperature, main.has_parity
        self.units, self.diverges = natural_units(main.operator), not main.operator.has_static_part
        self.fermi_momentum = math.pi * main.gas.density

    @classmethod
    def from_groups(cls, setup: InfiniteSetup, groups: dict[str, Fields]) -> Self:
        return cls(setup, WorkDone.from_groups(setup, groups))

    def groups(self) -> dict[str, Fields]:
        return self.work.groups()

    def tables(self) -> dict[str, Fields]:
        """Each momentum has its own frequencies, the bare S(k, ω) and its statistical error."""
        omega, value, error = np.zeros((3, len(self.k), NODES))
        for row, k in enumerate(self.main.momenta):
            for ladder, own in self.rows.places(k):
                grid = ladder.longer.grid(own)
                found = ladder.longer.mean(grid.heights).estimate()
                omega[row], value[row], error[row] = grid.nodes, found.value, found.error
        return {"lines": {"omega": omega, "S": value, "statistical_error": error}}

    @property
    def evaluations(self) -> int:
        return self.work.evaluations

    @cached_property
    def rows(self) -> MixtureRows:
        return MixtureRows(self.setup, self.work)

    def measure(self, kernel: Kernel, row: int) -> Sums:
        return self.rows.measure(kernel, self.main.momenta[row])

    def weights(self, row: int) -> Iterator[tuple[Floats, Floats]]:
        for ladder, own in self.rows.places(k := self.main.momenta[row]):
            grid = ladder.longer.grid(own, ladder.longer.sums["lines"][:, own].sum(axis=0)[None])
            size = np.abs(grid.nodes) + self.main.frequency_scale(k)
            yield grid.nodes, np.maximum(grid.weights[0], 0) / size**self.operator.range_damping

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found = list(diagnostics.problems(self.main, self.rows))
        if self.operator.has_f_sum and self.rows.ladders:
            found += sum_rule_problems(self._f_sums(self._sizes))
        return tuple(found)

    @property
    def _sizes(self) -> list[float]:
        return [one.ladder.momenta[0] for one in self.rows.densest]

    def _f_sums(self, momenta: Sequence[float]) -> Estimate:
        found = reshaped(estimates(map(self.rows.f_sum, momenta)), (len(momenta),))
        return replace(found, k=np.array(momenta))

    @property
    def has_sum_rule(self) -> bool:
        has_none = self.operator.rule_closes in (Closes.AT_ZERO_MOMENTUM, Closes.NOWHERE)
        return bool(self.rows.ladders) and not has_none

    def _require_sum_rule(self) -> None:
        if not self.has_sum_rule:
            where = "at k = 0" if self.operator.has_f_sum else "in the infinite gas"
            raise ValueError(f"{self.operator.name!r} has no sum rule {where}")

    @property
    def _lost_total(self) -> float:
        return self.setup.total(lambda part: part.lost_total)

    def sum_rule(self) -> Estimate:
        self._require_sum_rule()
        if self.operator.has_f_sum:
            found = self._f_sums([k or self._sizes[-1] for k in self.main.momenta])
            return self.labelled(masked(found, self.k == 0))
        if not self.operator.rule_tends_to_one:
            return self.static()
        return scaled(self.static(), 1 / (2 * math.pi * self._lost_total))

    def total_sum_rule(self) -> Estimate:
        self._require_sum_rule()
        if self.operator.rule_closes is Closes.OVER_ALL_MOMENTA:
            if not self.main.is_twisted:
                raise ValueError("this gas is too cold for the integral over k to be a check")
            total = reshaped(self.one_body(np.zeros(1)), ())
            return scaled(replace(total, value=total.value.real), 1 / self._lost_total)
        if self.operator.has_f_sum:
            rows = list(map(self.rows.f_sum, self._sizes))
        else:
            rows = [self.rows.plain(Total(), k) for k in self.main.momenta]
        return reshaped(combined(np.full(len(rows), 1 / len(rows)), rows).estimate(), ())

    def _nodes(self, *, even: bool) -> Floats:
        """Return the momenta that splines go through: only their sizes, for an even function."""
        k = np.append(self.k, [0.0] if self.operator.has_f_sum else [])
        k = np.unique(np.abs(k) if even else k)
        if self.operator.added_particles and not self.main.is_twisted:
            k = k[k != 0]
        if len(k) < _FEWEST_MOMENTA:
            raise ValueError(
                f"this needs at least {_FEWEST_MOMENTA} momenta, and the spectrum has "
                f"{len(self.k)}: compute it with no k"
            )
        return k

    @cached_property
    def curve(self) -> Spline:
        added = int(np.sign(self.operator.added_particles))
        nodes = self._nodes(even=self.has_parity or not added)
        values = [self.rows.plain(Total(), k).plus(-(added > 0)) for k in nodes]
        if not added:
            return Spline(nodes, values, is_even=True)
        shape = self.has_parity, added, not self.main.is_twisted
        return LogarithmicSpline(nodes, values, *shape, peak_width=self.main.peak_width)

    @property
    def tails(self) -> Tails:
        gas = self.main.gas
        # The peak of a cold gas's n(k) lies below every ring's first momentum.
        is_pinned = self.operator.added_particles and not self.main.is_twisted
        return Tails(
            density=gas.density,
            c=gas.c,
            g2=gas.g2,
            occupation=self.setup.total(lambda part: part.occupation_tail),
            is_real=self.has_parity,
            one_body_at_zero=self._lost_total if is_pinned else None,
        )

    @property
    def cuts(self) -> list[float]:
        last, others = float(self.curve.nodes[-1]), np.multiply(SETTINGS.cuts, self.main.main_reach)
        return [last, *others[others < last]]

    def momentum_distribution(self, k: Floats) -> Estimate:
        if self.temperature == 0 and not k.all():
            raise ValueError("at temperature 0, n(k) diverges at k = 0")
        added = self.operator.added_particles
        if k.size and all(map(self.rows.places, added * k)):
            rows = (self.rows.measure(Total(), one).plus(-(added > 0)) for one in added * k)
            return estimates(rows)
        return super().momentum_distribution(k)

    def correlator(self, x: Floats, t: Floats) -> Estimate:
        """Use the trapezoidal rule over the spectrum's own momenta."""
        sizes = self._nodes(even=self.has_parity)
        k = np.union1d(sizes, -sizes) if self.has_parity else sizes
        if k[0] >= 0 or k[-1] <= 0:
            raise ValueError(
                "this state has no parity symmetry: the correlator needs both signs of k"
            )
        rules = np.zeros((2, len(k)))
        for step, rule in enumerate(rules, 1):
            rule[::step] = np.convolve(np.diff(k[::step]), [0.5, 0.5]) / (2 * math.pi)
        computed = (np.abs(k) if self.has_parity else k).tolist()
        return real_space.correlator(self.rows.plain, computed, k, rules, x, t)

    @property
    def title(self) -> str:
        return f"{self.operator.label}, {caption(self.main.gas)}"

    @property
    def heading(self) -> str:
        return heading(self.main.gas)

    @property
    def main_rows(self) -> Rows:
        if not np.array_equal(self.k, self.main.default_momenta()):
            return range(len(self.k))
        reach = 1.001 * self.main.main_reach / (1 + self.operator.is_field)
        return [row for row, k in enumerate(self.k) if abs(k) <= reach]

    def line_spacing(self, rows: Rows) -> float:
        places = (place for row in rows for place in self.rows.places(self.k[row]))
        return max((line_spacing(*place) for place in places), default=0.0)

    def modes(self, rows: Rows) -> dict[str, tuple[Floats, Floats]]:
        if self.operator.added_particles or self.temperature != 0 or len(self.setup.parts) > 1:
            return {}
        k = np.linspace(min(self.k[list(rows)]), max(self.k[list(rows)]), _MODE_POINTS)
        particle, hole = self.main.gas.lieb_modes(k)
        return {"I (particle)": (k, particle), "II (hole)": (k, hole)}

    def summary(self) -> Summary:
        k, rings = self.k, [one.longer.sums for one in self.rows.ladders]
        listed = ", ".join(f"{one:.6g}" for one in k)
        rows = {
            "k": listed if len(k) <= 6 else f"{k.min():.6g} to {k.max():.6g} ({len(k)} values)",
            "evaluations": f"{self.evaluations:,} in {self.seconds:.1f} s",
            "stopped by": self.stop_reason,
        }
        if rings:
            sizes = [ring.ladder.particles(ring.rung) for ring in rings]
            ends = dict.fromkeys(f"{size:.3g}" for size in (min(sizes), max(sizes)))
            rows["rings"] = f"about {' to '.join(ends)} particles"
            what = "n(k)" if self.operator.is_field else "the static part"
            what = what if self.operator.added_particles < 0 else "a smoothed line's peak"
            worst = self.rows.worst_error
            rows["largest error"] = f"{worst:.2%} of {what}" if np.isfinite(worst) else "infinite"
        # Some spectra have no rule, or too few momenta for it.
        with contextlib.suppress(ValueError):
            rows[self.operator.rule_name] = repr(self.total_sum_rule())
        return Summary(f"Spectrum of {self.operator.name}: {self.heading}", rows, self.warnings)
