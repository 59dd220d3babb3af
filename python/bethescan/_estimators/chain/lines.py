"""The lines that a scan of the chain has found."""

from functools import cached_property

import numpy as np

from ..._files.record import Fields
from ..._models.heisenberg.chain import heading, momenta_of
from ..._models.heisenberg.descriptions import UNITS, caption
from ..._runs.tasks import Search
from ..._show.views import Operator
from ..._support import text
from ..._support.arrays import Arrays, Floats, read_only
from ..._support.text import Summary
from ..searches import SearchFindings
from .missing import Missing, Tally, missing
from .settings import SETTINGS
from .setup import ChainSetup


class ChainLines(SearchFindings[ChainSetup]):
    """The chain's scans and spectra both hold these."""

    units = UNITS
    error_meaning = "upper estimate of what {} lacks"

    def __init__(self, setup: ChainSetup, work: list[Arrays]) -> None:
        super().__init__(setup, work)
        self.operator: Operator = setup.operator
        self.k_step = float(momenta_of(setup.state.chain, np.array(1)))
        place = {k_index: j for j, k_index in enumerate(setup.scanned)}
        self.search_of = [place[setup.folded(k_index)] for k_index in setup.momenta]
        """The search that serves each momentum asked for."""
        solved = [np.flatnonzero(arrays["form_factor"]) for arrays in work]
        self.kept = [(search, solved[search]) for search in self.search_of]

    @cached_property
    def columns(self) -> Arrays:
        names = ("omega", "form_factor", "weight")
        own = {name: self.of_kept([arrays[name] for arrays in self.work]) for name in names}
        counts = [np.count_nonzero(self.work[search]["form_factor"]) for search in self.search_of]
        return own | {
            "omega": read_only(own["omega"] + self.setup.problem.zeeman_shift),
            "k_index": read_only(np.repeat(np.array(self.setup.momenta, np.int64), counts)),
        }

    @property
    def intensity(self) -> Floats:
        return self.columns["weight"]

    @cached_property
    def share(self) -> Floats:
        return read_only(self.intensity / self.setup.problem.total_intensity)

    @property
    def saturation(self) -> float:
        return float(self.share.sum())

    @cached_property
    def _unsolved(self) -> list[Floats]:
        """For each search, the intensities that its unsolved states would have as ideal strings."""
        is_unsolved = [(one["form_factor"] == 0) & (one["reduced"] != 0) for one in self.work]
        pairs = zip(self.work, is_unsolved, strict=True)
        return [self.setup.length * arrays["reduced"][rows] ** 2 for arrays, rows in pairs]

    @property
    def unsolved(self) -> int:
        return int(self.setup.total([len(own) for own in self._unsolved]))

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        """The first moment of each search's lines, and what the sum rule gives."""
        problem = self.setup.problem
        found = [(one["omega"] + problem.lift) @ one["weight"] for one in self.work]
        return np.array(found), problem.first_moments(np.array(list(self.setup.scanned)))

    @property
    def first_moment(self) -> float | None:
        if not (self.setup.has_all_momenta or self.setup.problem.has_first_moment_at_each_momentum):
            return None
        found, exact = map(self.setup.total, self._moments)
        return found / exact if exact > SETTINGS.rule_tolerance else None

    @cached_property
    def missing(self) -> Missing:
        weights = [one["weight"] for one in self.work]
        # A search that has not begun may hold anything.
        last = [one["expanded_to"][: max(len(one["omega"]), 1)][-1:].sum() for one in self.work]
        tally, by_moment = Tally.of(weights, last), None
        if self.setup.problem.has_first_moment_at_each_momentum:
            lowest = [
                one["omega"][one["weight"] > 0].min(initial=SETTINGS.usual_frequency)
                for one in self.work
            ]
            typical = self._moments[0] / np.where(tally.found > 0, tally.found, np.inf)
            by_moment = np.maximum(self._moments[1] - self._moments[0], 0)
            by_moment /= np.maximum(typical, lowest)
        unsolved = np.array([own.sum() for own in self._unsolved])
        return missing(self.setup, tally, unsolved, by_moment)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found, share = [], (self.missing.total or 0) / self.setup.problem.total_intensity
        has_ended = self.stop_reason in ("stalled", "exhausted")
        if self.stop_reason == "stalled" or (has_ended and share > SETTINGS.notable_share):
            found.append(
                f"{share:.2%} of the intensity is out of reach: it lies in the {self.unsolved:,} "
                "states that could not be solved, or in strings that are not covered. A spectrum's "
                "errors include it"
            )
        if self.saturation > 1 + SETTINGS.rule_tolerance + self.setup.problem.detuning:
            found.append(
                f"the lines hold {self.saturation:.6f} of the sum rule, so some are false or "
                "repeated: distrust them by that excess"
            )
        if not all(len(one["omega"]) or Search.is_exhausted(one) for one in self.work):
            found.append("some momenta have not been reached: give the run a larger budget")
        return tuple(found)

    def tables(self) -> dict[str, Fields]:
        names = {"k_index": "k_index", "omega": "omega", "intensity": "weight"}
        return {"lines": {name: self.columns[own] for name, own in names.items()}}

    @property
    def title(self) -> str:
        return f"{self.setup.operator.label} of {caption(self.setup.state)}"

    def figures(self) -> Fields:
        checks = {name: getattr(self, name) for name in ("saturation", "first_moment", "unsolved")}
        return self.run_fields() | checks

    def summary(self) -> Summary:
        setup, state, moment = self.setup, self.setup.state, self.first_moment
        field = f" in a field of {state.field:g}" if state.field else ""
        rows = {
            "reference": f"the ground state with {state.down_spins} spins down{field}",
            "k_index": text.momenta(setup.momenta),
            "evaluations": f"{self.evaluations:,} in {self.seconds:.1f} s",
            "lines": f"{self.kept_states:,}, and {self.unsolved:,} states unsolved",
            "stopped by": self.stop_reason,
            "intensity": f"{self.saturation:.6f} of the sum rule over all momenta",
        }
        if moment is not None:
            rows["first moment"] = f"{moment:.6f} of its sum rule"
        if detuning := setup.problem.detuning:
            rows["note"] = (
                f"Δ was moved by {detuning:.1g}, since at this one some strings lie at infinity. A "
                "spectrum's errors include the effect"
            )
        title = f"{self.verb.capitalize()} of {setup.operator.name}: {heading(state.chain)}"
        return Summary(title, rows, self.warnings)
