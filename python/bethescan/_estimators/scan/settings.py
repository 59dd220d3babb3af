"""The tuning numbers of a scan's schedule."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    default_evaluations: int = 100_000
    most_default_momenta: int = 20
    """With no stop, each momentum gets `default_evaluations`. More momenta than this share them."""
    rung_growth: float = 1.25
    """Momenta climb a fixed ladder of totals together, so a run cut short has treated all alike."""
    target_rung_growth: float = 1.06
    """A target is checked on the rungs: closer ones overshoot it less, and cost more checks."""
    remote_rung_growth: float = 2.0
    first_remote_rung: int = 1024
    """On an executor each rung costs a transfer of all states, so there are fewer."""


SETTINGS = Settings()
