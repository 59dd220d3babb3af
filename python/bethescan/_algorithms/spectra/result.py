"""The result of `spectrum`."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ..._files.paths import PathLike
from ..._files.record import Record, is_of_chain
from ..._models.heisenberg.chain import ChainState
from ..._models.lieb_liniger.gas import State
from ..._models.lieb_liniger.infinite.gas import InfiniteGas
from ..._models.lieb_liniger.trap.cloud import Cloud
from ..._runs.driver import Runner
from ..._runs.stops import Stops
from ..._show import datasets
from ..._show.plots import spectra as plots
from ..._show.plots.measured import Measured
from ..._show.plots.window import Window
from ..._show.views import SpectrumView, require_density, require_field
from ..._support import checks, errors
from ..._support.arrays import Floats, Integers
from ..._support.estimate import Estimate, reshaped
from ..._support.public import public
from ..result import Forwarded, Result, with_warnings
from ..spin_chain.findings import ChainFindings, of_chain
from ..spin_chain.run import run_chain
from ..spin_chain.structure_factor import ChainSpectrum
from ..spin_chain.view import chain_spectrum_view
from .cloud.findings import CloudFindings
from .cloud.view import cloud_view
from .infinite.findings import InfiniteFindings
from .infinite.run import run_infinite
from .infinite.view import infinite_view
from .ring.findings import RingFindings
from .ring.run import run_ring
from .ring.view import ring_view

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from xarray import Dataset


@public
class Spectrum(Result[RingFindings | InfiniteFindings | ChainSpectrum, SpectrumView]):
    """S(k, ω) = 2πL Σ |⟨μ|O(0)|state⟩|² δ(ω − ω_μ) over the states μ of momentum k, with errors.

    It is the connected function: the reference's own line, at k = 0 and ω = 0, is left out. For the
    infinite gas it is the ensemble's mean, and every error includes that of the finite rings.

    For a `Cloud` every result is a sum over all its atoms, in SI units. Its frequencies, `omega`
    and `width` among them, are in hertz, and S is per hertz.

    For the `Heisenberg` chain the values hold exact lines only, so they are lower bounds, and the
    errors estimate from above what the missing lines would add.
    """

    stop_reason = Forwarded[str](
        "As for a `Scan`; or 'spread', if that between states bars a target."
    )
    seconds = Forwarded[float]("The time spent, in all.")

    @property
    def states(self) -> tuple[State, ...] | tuple[InfiniteGas] | tuple[Cloud] | tuple[ChainState]:
        """The reference states, over which every result is a mean; or the one gas or cloud."""
        return self._found.states

    @property
    def operator(self) -> str:
        """The operator's name."""
        return self._found.setup.operator.name

    @property
    def k_index(self) -> Integers | None:
        """The momenta in units of 2π/L, in the order given; None for the infinite gas."""
        return self._found.k_index

    @property
    def k(self) -> Floats:
        """The momenta."""
        return self._found.k

    @property
    def evaluations(self) -> int:
        """The form factors evaluated."""
        return self._found.evaluations

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to distrust the errors, each with what to do. `spectrum` also issues them."""
        return self._found.warnings

    def sum_rule(self) -> Estimate:
        """The operator's sum rule at each momentum: a check, which no other result depends on.

        For "density" and "current" it is the f-sum rule, and should be 1 at each k ≠ 0 (without
        parity symmetry, in the mean over ±k). For "g2" it is −2L Σ|g2|²/ω over d⟨g2⟩/dc, which
        should be 1 at k = 0. Momenta without a rule are masked. For "annihilate" it is n(−k)/N,
        whose sum over all k should be 1; likewise the static part of "annihilate2" over L⟨g2⟩, and
        of "annihilate3" over L⟨g3⟩. For "create" it is the static part, 1 + n(k). "g3" has no
        rule, since every sum over its frequencies that is known diverges.

        In the infinite gas "g2" has none either, and the sums over k become ∫ dk. For the chain it
        is each momentum's share of the intensity, and these should add up to 1.
        """
        return self._found.sum_rule()

    def total_sum_rule(self) -> Estimate:
        """`sum_rule` as one number: its mean over the momenta, or where it closes only over all of
        them, its total."""
        return self._found.total_sum_rule()

    @property
    def first_moment(self) -> float | None:
        """For the chain, as for its `Scan`."""
        return of_chain(getattr(self._found, "lines", None), "first_moment").first_moment

    def static(self) -> Estimate:
        """∫ dω/2π S(k, ω) at each momentum. It is not divided by the density."""
        self._refuse_divergent("static part")
        return self._found.static()

    def momentum_distribution(self, k: ArrayLike | None = None) -> Estimate:
        """n(k), with ∫ n(k) dk/2π = density, or a cloud's atoms, from a spectrum of "annihilate" or
        "create".

        With no `k` it is given at the spectrum's own momenta, ascending. Removing a particle of
        momentum k changes the state's by −k, so for "annihilate" those are the opposites of the
        spectrum's. Any other `k` is interpolated, and beyond the last follows the tail C/k⁴.
        """
        require_field(self._found.operator, "n(k)")
        if k is None:
            return self._found.momentum_distribution()
        momenta = checks.reals("k", k, high=1e30)
        return reshaped(self._found.functions.momentum_distribution(momenta.ravel()), momenta.shape)

    def one_body(self, x: ArrayLike) -> Estimate:
        """g1(x) = ⟨Ψ†(0) Ψ(x)⟩ = ∫ dk/2π n(k) e^{ikx}, with the tail of n(k) added.

        It needs a spectrum of "annihilate" or "create" with its default momenta, or as many. It is
        real if the state is parity-symmetric.
        """
        require_field(self._found.operator, "g1(x)")
        positions = checks.reals("x", x)
        return reshaped(self._found.functions.one_body(positions.ravel()), positions.shape)

    def pair_correlation(self, x: ArrayLike) -> Estimate:
        """g2(x) = ⟨Ψ†(x) Ψ†(0) Ψ(0) Ψ(x)⟩, not divided by density², with the tail of S(k) added.

        It needs a spectrum of "density" with its default momenta, or as many. The exact g2(0)
        sets the size of the tail, so its value at x = 0 is an input and no check.
        """
        require_density(self._found.operator, "g2(x)")
        self._require_uniform("g2(x)")
        positions = checks.reals("x", x)
        return reshaped(self._found.functions.pair_correlation(positions.ravel()), positions.shape)

    def _require_uniform(self, what: str) -> None:
        if isinstance(self._found, CloudFindings):
            raise ValueError(
                f"{what} differs from place to place in a cloud: compute it for a yang_yang state"
            )

    def _refuse_divergent(self, what: str) -> None:
        if self._found.diverges:
            raise ValueError(
                f"the {what} of {self.operator!r} diverges at high frequency, where S(k, ω) falls "
                "too slowly: any number would depend on the budget. Use binned() or "
                "broadened()"
            )

    def binned(self, omega_edges: ArrayLike) -> Estimate:
        """The mean of S(k, ω) over each bin between ascending edges, of shape (momenta, bins)."""
        return self._found.binned(checks.ascending("omega_edges", omega_edges))

    def broadened(self, omega: ArrayLike, *, width: float = 0.5) -> Estimate:
        """S(k, ω) smoothed by a Gaussian of standard deviation `width`: (momenta, *omega.shape).

        For the infinite gas above zero temperature, a width of 0 gives S(k, ω) itself.
        """
        centres = checks.reals("omega", omega)
        sums = self._found.broadened(
            centres.ravel(), checks.width(width, bare=self.k_index is None)
        )
        return reshaped(sums, (len(self.k), *centres.shape))

    def bragg(self, frequency: ArrayLike, pulse: float | None = None) -> Estimate:
        """The energy that a cloud takes from a Bragg pulse, of shape (momenta, *frequency.shape).

        It is ν (S(k, ν) − S(k, −ν)), per hertz, over the f-sum rule's value. So its integral over
        ν > 0 should be 1. A square `pulse` of τ seconds convolves it with τ sinc²(πντ).
        """
        if not isinstance(self._found, CloudFindings):
            raise ValueError("the Bragg signal needs the spectrum of a Cloud: use broadened()")
        centres = checks.reals("frequency", frequency, high=1e30)
        found = self._found.bragg(centres.ravel(), checks.pulse(pulse))
        return reshaped(found, (len(self.k), *centres.shape))

    def correlator(self, x: ArrayLike, t: ArrayLike = 0.0) -> Estimate:
        """The connected ⟨O†(x, t) O(0, 0)⟩ = (1/L) Σ_k ∫ dω/2π S(k, ω) exp(ikx − iωt).

        It is complex, of shape (*x.shape, *t.shape); for "annihilate" it is g1(x, t). The sum
        runs over the spectrum's momenta, and their opposites if the reference has parity, so it
        resolves nothing finer than 1/k_max: for t = 0, use `pair_correlation` or `one_body`. For
        the chain x counts sites.
        """
        positions, times = checks.reals("x", x), checks.reals("t", t)
        self._require_uniform("the correlator")
        self._refuse_divergent("correlator")
        is_continuum = not isinstance(self._found, ChainSpectrum)
        if is_continuum and (times == 0).any() and self._found.operator.added_particles >= 0:
            better = {"density": ": use pair_correlation", "create": ": use one_body"}
            errors.warn(
                "at t = 0 the correlator holds a δ(x), which rings at every x since it is cut off "
                "at the largest momentum. The errors do not show that"
                + better.get(self.operator, "")
            )
        found = self._found.correlator(positions.ravel(), times.ravel())
        return reshaped(found, (*positions.shape, *times.shape))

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
        stops = stops.for_extension(self.evaluations, self._found.head_states, self.seconds)
        runner = Runner(threads, progress, checkpoint, executor, max_memory)
        if isinstance(found := self._found, InfiniteFindings):
            return with_warnings(
                run_infinite(found.setup, type(found), stops, runner, found, Spectrum)
            )
        if isinstance(found, ChainSpectrum):
            return with_warnings(run_chain(found.setup, stops, runner, found.lines, of_lines))
        return with_warnings(run_ring(found.setup, stops, runner, found, Spectrum))

    def plot(
        self,
        ax: Axes | None = None,
        *,
        k_index: int | Iterable[int] | None = None,
        omega: ArrayLike | None = None,
        width: float | None = None,
        k: ArrayLike | None = None,
        fermi_units: bool = False,
        pulse: float | None = None,
        measured: Measured | None = None,
        rescale: bool = False,
    ) -> Axes:
        """Draw `plots.spectral_map`, or `plots.line_shape` for up to four momenta.

        For a cloud those lines are `plots.bragg`, and the field gives
        `plots.momentum_distribution`.
        """
        window = Window(k_index, omega, width, k, fermi_units, pulse, measured, rescale)
        return plots.most_telling(self._view(), ax, window)

    def to_xarray(self, *, omega_edges: ArrayLike | None = None) -> Dataset:
        """Binned S(k, ω) and the totals, with errors and units; by default 200 bins.

        A cloud also has its Bragg signal and its profile.
        """
        edges = None if omega_edges is None else checks.ascending("omega_edges", omega_edges)
        return datasets.of_spectrum(self._view(), edges)

    @staticmethod
    def _rebuild(record: Record) -> RingFindings | InfiniteFindings | ChainSpectrum:
        if is_of_chain(record.parameters):
            return ChainSpectrum(ChainFindings.from_record(record))
        if "mixture" in record.groups:
            return CloudFindings.from_record(record)
        return (InfiniteFindings if "rings" in record.groups else RingFindings).from_record(record)

    def _view(self) -> SpectrumView:
        if isinstance(found := self._found, CloudFindings):
            return cloud_view(found)
        if isinstance(found, ChainSpectrum):
            return chain_spectrum_view(found)
        return infinite_view(found) if isinstance(found, InfiniteFindings) else ring_view(found)


def of_lines(lines: ChainFindings) -> Spectrum:
    return Spectrum(ChainSpectrum(lines))
