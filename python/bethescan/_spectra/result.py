"""The result of `spectrum`."""

from __future__ import annotations

import math
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _display, _errors
from .._checks import Floats, Integers
from .._files import hdf5
from .._files.paths import PathLike
from .._files.saved import Saved
from .._gas import State
from .._runs.driver import Runner
from .._runs.stops import Stops
from .._sum_rules import SumRule
from . import observables
from .estimate import Estimate
from .job import Parked, SpectrumJob
from .lines import weighted_by
from .setup import SpectrumSetup
from .sums import Sums

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from xarray import Dataset

_DEFAULT_SECONDS = 60.0


class Spectrum(Saved):
    """S(k, ω) = 2πL Σ |⟨μ|O(0)|state⟩|² δ(ω − ω_μ) over the states μ of momentum k, with errors.

    It is the connected function: the reference's own line, at k = 0 and ω = 0, is left out.

    Attributes
    ----------
    stop_reason, seconds
        As for a `Scan`.
    """

    _kind = "spectrum"

    def __init__(
        self, setup: SpectrumSetup, parked: Parked, stop_reason: str, seconds: float
    ) -> None:
        self._setup, self._parked = setup, parked
        self.stop_reason, self.seconds = stop_reason, seconds

    @property
    def states(self) -> tuple[State, ...]:
        """The reference states, over which every result is a mean."""
        return self._setup.states

    @property
    def operator(self) -> str:
        """The operator's name."""
        return self._setup.operator.name

    @property
    def k_index(self) -> Integers:
        """The momenta, in units of 2π/L and in the order given."""
        return np.array(self._setup.momenta, dtype=np.int64)

    @property
    def k(self) -> Floats:
        """The momenta."""
        return 2 * math.pi / self.states[0].gas.length * self.k_index.astype(np.float64)

    @property
    def evaluations(self) -> int:
        """The form factors evaluated, for heads and tails."""
        return sum(int(unit["status"][0]) for unit in (*self._parked.heads, *self._parked.chains))

    @property
    def _head_states(self) -> int:
        return sum(len(head["omega"]) for head in self._parked.heads)

    @cached_property
    def _sums(self) -> Sums:
        return Sums(self._setup, self._parked.lines(self._setup))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to distrust the errors, each with what to do. `spectrum` also issues them."""
        return tuple(self._sums.problems())

    def sum_rule(self) -> Estimate:
        """The operator's sum rule at each momentum: a check, which no other result depends on.

        For "density" and "current" it is the f-sum rule, and should be 1 at each k ≠ 0 (without
        parity symmetry, in the mean over ±k). For "g2" it is −2L Σ|g2|²/ω over d⟨g2⟩/dc, which
        should be 1 at k = 0. Momenta without a rule are masked. For "annihilate" it is n(−k)/N,
        whose sum over all k should be 1. For "create" it is the static part, 1 + n(k).
        """
        without = ~np.isin(self.k_index, self._ruled_momenta())
        value, error = self._sums.shares([{k: 1.0} for k in self._setup.momenta])
        if without.any():
            value, error = np.ma.array(value, mask=without), np.ma.array(error, mask=without)
        return Estimate(value, error, self.k_index)

    def total_sum_rule(self) -> Estimate:
        """`sum_rule` as one number: its mean over the momenta, or for "annihilate" Σ n(k)/N."""
        return self._sums.total_share(self._ruled_momenta())

    def _ruled_momenta(self) -> list[int]:
        if momenta := self._sums.ruled_momenta():
            return momenta
        where = "only at" if self.operator == "g2" else "at every momentum but"
        raise ValueError(f"{self.operator!r} has a sum rule {where} k_index 0")

    def static(self) -> Estimate:
        """∫ dω/2π S(k, ω) at each momentum. It is not divided by the density."""
        self._refuse_divergent("static part")
        sums = self._sums.by_momentum(weighted_by(np.ones_like))
        return Estimate(sums.value[:, 0], sums.error[:, 0], sums.k_index)

    def momentum_distribution(self) -> Estimate:
        """n(k) from a spectrum of "annihilate" or "create", at its own ascending `k_index`.

        Removing a particle of momentum k changes the state's by −k, so for "annihilate" these
        momenta are the opposites of the spectrum's.
        """
        added = self._setup.operator.added_particles
        if not added:
            raise ValueError(
                f"n(k) needs a spectrum of 'annihilate' or 'create', not {self.operator!r}"
            )
        static, order = self.static(), np.argsort(added * self.k_index)
        return Estimate(
            static.value[order] - (added > 0), static.error[order], added * self.k_index[order]
        )

    def binned(self, omega_edges: ArrayLike) -> Estimate:
        """The mean of S(k, ω) over each bin between ascending edges, of shape (momenta, bins)."""
        edges = _checks.reals("omega_edges", omega_edges)
        if edges.ndim != 1 or len(edges) < 2 or not (np.diff(edges) > 1e-100).all():
            raise ValueError("omega_edges must be a flat, strictly ascending list of two or more")
        return self._sums.by_momentum(observables.bins(edges))

    def broadened(self, omega: ArrayLike, *, width: float = 0.5) -> Estimate:
        """S(k, ω) smoothed by a Gaussian of standard deviation `width`: (momenta, *omega.shape)."""
        centres = _checks.reals("omega", omega)
        width = _checks.real("width", _checks.positive("width", width), low=1e-100, high=1e100)
        sums = self._sums.by_momentum(observables.gaussians(centres.ravel(), width))
        shape = (len(self._setup.momenta), *centres.shape)
        return Estimate(sums.value.reshape(shape), sums.error.reshape(shape), sums.k_index)

    def correlator(self, x: ArrayLike, t: ArrayLike = 0.0) -> Estimate:
        """The connected ⟨O†(x, t) O(0, 0)⟩ = (1/L) Σ_k ∫ dω/2π S(k, ω) exp(ikx − iωt).

        It is complex, of shape (*x.shape, *t.shape); for "annihilate" it is g1(x, t). The sum
        runs over the spectrum's momenta, and their opposites if the reference has parity, so it
        resolves nothing finer than 1/k_max.
        """
        positions, times = _checks.reals("x", x), _checks.reals("t", t)
        self._refuse_divergent("correlator")
        momenta = set(self._setup.momenta)
        if all(self._setup.has_parity):
            momenta |= {-k for k in momenta}
        elif any(-k not in momenta for k in momenta):
            _errors.warn(
                "the reference is not parity-symmetric, so the correlator lacks the opposite "
                "momenta: compute the spectrum at both signs of k_index"
            )
        length, ordered = self.states[0].gas.length, sorted(momenta)
        waves = np.exp(2j * math.pi / length * np.outer(positions, ordered)) / length
        combinations = [dict(zip(ordered, row.tolist(), strict=True)) for row in waves]
        phases = observables.phases(times.ravel())
        value, error = self._sums.combined(lambda _: phases, combinations)
        shape = (*positions.shape, *times.shape)
        return Estimate(value.reshape(shape), error.reshape(shape))

    def _refuse_divergent(self, what: str) -> None:
        if self._diverges:
            raise ValueError(
                f"the {what} of 'g2' diverges at high frequency, where S(k, ω) falls only as "
                "ω^(-1/2): any number would depend on the budget. Use binned() or broadened()"
            )

    @property
    def _diverges(self) -> bool:
        return self.operator == "g2" and self._setup.bound is None

    def extend(
        self,
        *,
        max_evaluations: int | None = None,
        max_states: int | None = None,
        target: float | None = None,
        time_limit: float | None = None,
        threads: int | None = None,
        progress: bool | None = None,
        checkpoint: PathLike | None = None,
        executor: Executor | None = None,
        max_memory: float | None = None,
    ) -> Spectrum:
        """Continue the spectrum, and return the longer one: the same as one run straight through.

        The options are those of `spectrum`. Budgets are totals; by default the evaluations double.
        """
        stops = Stops(max_evaluations, max_states, target, time_limit)
        stops = stops.for_extension(self.evaluations, self._head_states, self.seconds)
        runner = Runner(threads, progress, checkpoint, executor, max_memory)
        return run_spectrum(self._setup, stops, runner, self)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        k_index: int | Iterable[int] | None = None,
        omega: ArrayLike | None = None,
        width: float | None = None,
    ) -> Axes:
        """Draw `plots.spectral_map`, or `plots.line_shape` for up to four momenta."""
        from .._plots.spectra import natural

        return natural(self, ax, k_index=k_index, omega=omega, width=width)

    def to_xarray(self, *, omega_edges: ArrayLike | None = None) -> Dataset:
        """Binned S(k, ω) and the totals, with errors and units; by default 200 bins."""
        from .. import _xarray

        return _xarray.of_spectrum(self, omega_edges)

    def _record(self) -> hdf5.Record:
        run = {
            "evaluations": self.evaluations,
            "stop_reason": self.stop_reason,
            "seconds": self.seconds,
        }
        sectors = np.array(self._setup.sectors, dtype=np.int64).reshape(-1, 2)
        groups: dict[str, hdf5.Fields] = {
            "run": run,
            "sectors": {"state": sectors[:, 0].copy(), "k_index": sectors[:, 1].copy()},
        }
        return hdf5.Record(self._kind, self._setup.parameters(), groups | self._parked.groups())

    @classmethod
    def _from_record(cls, record: hdf5.Record) -> Self:
        setup, run = SpectrumSetup.from_parameters(record.parameters), record.groups["run"]
        parked = Parked.from_groups(record.groups)
        if (len(parked.heads), len(parked.chains)) != (
            len(setup.sectors),
            len(parked.chain_sector),
        ):
            raise ValueError("it does not hold the sectors that its parameters call for")
        return cls(setup, parked, run["stop_reason"], run["seconds"])

    def __reduce__(self) -> tuple[type[Spectrum], tuple[SpectrumSetup, Parked, str, float]]:
        return Spectrum, (self._setup, self._parked, self.stop_reason, self.seconds)

    def __repr__(self) -> str:
        count = len(self.states)
        rows = {
            "reference": "one state" if count == 1 else f"the mean of {count} states",
            "k_index": _display.momenta(self._setup.momenta),
            "evaluations": f"{self.evaluations:,} in {self.seconds:.1f} s, "
            f"{self._head_states:,} of them scanned and the rest sampled",
            "stopped by": self.stop_reason,
        }
        if self._sums.ruled_momenta():
            name = {"annihilate": "sum of n(k)/N", "create": "mean of 1 + n(k)"}.get(self.operator)
            rows[name or "sum rule"] = repr(self.total_sum_rule())
        rows |= {f"warning {j}": text for j, text in enumerate(self.warnings, 1)}
        return _display.table(f"Spectrum of {self.operator}: {self.states[0].gas}", rows)


def run_spectrum(
    setup: SpectrumSetup, stops: Stops, runner: Runner, earlier: Spectrum | None = None
) -> Spectrum:
    """Run a spectrum from the further of `earlier` and the runner's checkpoint."""
    if stops.is_empty and setup.bound is None:
        budget = 200_000 + 20_000 * len(setup.sectors)
        stops = Stops(max_evaluations=budget, time_limit=_DEFAULT_SECONDS)
    earlier = Spectrum._resume(
        runner.checkpoint, setup.parameters(), earlier, stops.max_evaluations
    )
    if len(setup.states) == 1:
        SumRule(setup.states[0], setup.operator).warn_of_lone_momenta(setup.momenta)
    job = SpectrumJob(setup, earlier._parked if earlier else None, Spectrum)
    result = runner.run("spectrum", job, stops, earlier.seconds if earlier else 0.0)
    for text in result.warnings:
        _errors.warn(text)
    return result
