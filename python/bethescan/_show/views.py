"""All that plots, datasets, exports and summaries see of a result: numbers, text and functions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from .._files.record import Fields
from .._support.arrays import Arrays, Floats, Integers
from .._support.estimate import Estimate

Rows = Sequence[int]
"""Some of a spectrum's momenta, by their places in its list."""


class Operator(Protocol):
    """The part of an operator's record that is shown."""

    @property
    def name(self) -> str: ...

    @property
    def added_particles(self) -> int: ...

    @property
    def length_power(self) -> float: ...

    @property
    def has_f_sum(self) -> bool: ...

    @property
    def is_field(self) -> bool: ...

    @property
    def rule_closes(self) -> str: ...

    @property
    def rule_label(self) -> str: ...


class Functions(Protocol):
    def pair_correlation(self, x: Floats) -> Estimate: ...

    def one_body(self, x: Floats) -> Estimate: ...


class Sums(Protocol):
    """The numbers that a spectrum can give."""

    @property
    def diverges(self) -> bool: ...

    @property
    def has_sum_rule(self) -> bool: ...

    @property
    def functions(self) -> Functions: ...

    def binned(self, edges: Floats) -> Estimate: ...

    def broadened(self, omega: Floats, width: float) -> Estimate: ...

    def static(self) -> Estimate: ...

    def sum_rule(self) -> Estimate: ...

    def momentum_distribution(self) -> Estimate: ...


@dataclass(frozen=True, kw_only=True)
class View:
    kind: ClassVar[str]
    is_si: ClassVar[bool] = False
    is_chain: ClassVar[bool] = False
    title: str
    """For a plot, in matplotlib's notation."""
    facts: Fields
    """The parameters, and the figures of the run."""


@dataclass(frozen=True, kw_only=True)
class ScanView(View):
    kind = "scan"
    operator: Operator
    algorithm: str
    weight_name: str
    momenta: tuple[int, ...]
    has_parity: bool
    particles: int
    evaluations: int
    columns: Arrays
    """k_index, k, omega, form_factor, weight, pairs, share and found_at, an entry a state."""
    divisor: int
    """What the shares are divided by in the saturation; 0 if no momentum has a rule."""
    quantum_numbers_of: Callable[[slice], Floats]


@dataclass(frozen=True, kw_only=True)
class ChainScanView(ScanView):
    """Lengths are in sites, and frequencies in units of J."""

    kind, is_chain = "chain's scan", True
    strings_of: Callable[[slice], NDArray[np.int8]]


@dataclass(frozen=True, kw_only=True)
class SpectrumView(View):
    kind = "spectrum"
    operator: Operator
    has_parity: bool
    warnings: tuple[str, ...]
    k: Floats
    k_index: Integers | None
    k_step: float | None
    """The spacing of a ring's momenta. The infinite gas has neither."""
    fermi_momentum: float
    occupation_tail: Callable[[], float]
    """The limit of k⁴ n(k)."""
    main_rows: Rows
    """The momenta that are worth drawing."""
    found: Sums
    weight_range: Callable[[Rows, float], tuple[float, float] | None]
    """The frequencies beyond which each of some momenta has only a share of its weight, if any."""
    line_spacing: Callable[[Rows], float]
    """The typical distance between spectral lines."""
    modes: Callable[[Rows], dict[str, tuple[Floats, Floats]]]
    """The k and ω of Lieb's modes, where they apply."""

    def totals(self) -> dict[str, Estimate]:
        """Those of "static" and "sum_rule" that exist. A momentum without a rule has NaN."""
        totals = {} if self.found.diverges else {"static": self.found.static()}
        if self.found.has_sum_rule:
            rule = self.found.sum_rule()
            value, error = (np.ma.filled(part, np.nan) for part in (rule.value, rule.error))
            totals["sum_rule"] = replace(rule, value=value, error=error)
        return totals

    def occupation(self) -> tuple[Floats, Estimate]:
        """A particle's k, and n(k)."""
        found = self.found.momentum_distribution()
        if found.k is not None:
            return found.k, found
        assert found.k_index is not None
        assert self.k_step is not None
        return self.k_step * found.k_index.astype(np.float64), found


@dataclass(frozen=True, kw_only=True)
class CloudView(SpectrumView):
    """All is in SI units, with frequencies in hertz."""

    kind, is_si = "cloud's spectrum", True
    bragg: Callable[[Floats, float | None], Estimate]
    density: Callable[[Floats], Floats]
    radius: float


@dataclass(frozen=True, kw_only=True)
class ChainSpectrumView(SpectrumView):
    kind, is_chain = "chain's spectrum", True


@dataclass(frozen=True, kw_only=True)
class QuenchView(View):
    kind = "quench"
    quantum_numbers: Floats
    energies: Floats
    overlaps: Floats
    g2_error: float
    diagonal_g2: float
    initial_g2: float
    relaxation_time: float
    g2: Callable[[Floats], Floats]
    fidelity: Callable[[Floats], Floats]


def warnings_fact(warnings: Sequence[str]) -> Fields:
    return {"warnings": "\n".join(warnings) or None}


def require_field(operator: Operator, what: str) -> None:
    if not operator.is_field:
        raise ValueError(
            f"{what} needs a spectrum of 'annihilate' or 'create', not {operator.name!r}"
        )


def require_density(operator: Operator, what: str) -> None:
    if operator.name != "density":
        raise ValueError(f"{what} needs a spectrum of 'density', not {operator.name!r}")
