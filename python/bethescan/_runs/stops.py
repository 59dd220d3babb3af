"""When a run ends."""

from __future__ import annotations

from dataclasses import dataclass

from .._support import checks

UNLIMITED = 2**62
DEFAULT_SECONDS = 60.0
"""A run that was given no stop takes no longer than a user waits."""


@dataclass(frozen=True)
class Stops:
    """A run ends at the first of these. All are totals, counted from its very beginning."""

    max_evaluations: int | None = None
    max_states: int | None = None
    target: float | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        for name in ("max_evaluations", "max_states"):
            if (count := getattr(self, name)) is not None:
                object.__setattr__(self, name, checks.integer(name, count))
        for name in ("target", "time_limit"):
            if (number := getattr(self, name)) is not None:
                object.__setattr__(self, name, checks.positive(name, number))
        if self.target is not None and self.target >= 1:
            raise ValueError(
                f"target must be below 1, which no finite sum reaches, not {self.target}"
            )

    @property
    def is_empty(self) -> bool:
        return self == Stops()

    def for_extension(self, evaluations: int, states: int, seconds: float) -> Stops:
        """These stops for a run that has come so far; by default, twice its evaluations."""
        spent = {"max_evaluations": evaluations, "max_states": states, "time_limit": seconds}
        for name, used in spent.items():
            if (limit := getattr(self, name)) is not None and limit < used:
                raise ValueError(
                    f"{name} = {limit:,} is a total, and this result has already used "
                    f"{round(used, 2):,}: give a larger one"
                )
        return Stops(max_evaluations=2 * max(evaluations, 1)) if self.is_empty else self
