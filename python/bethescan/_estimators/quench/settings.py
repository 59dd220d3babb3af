"""The tuning numbers of a quench."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # One expansion
    candidates_a_state: float = 1.5
    """A scan's order is only roughly by weight, and scanning costs less than the pairs."""
    pairs_a_state: int = 12
    few_pairs: int = 20_000
    """A basis gets `pairs_a_state` for each state, and a small one up to this many more. More pairs
    leave less time for states, and either shortage raises the error."""
    path_offset: float = 2.0
    """Below this coupling over NL, the elements are those of free bosons and need no nodes."""
    interpolation_error: float = 2e-4
    """The nodes in c leave this share of the change of g2. Each costs a pass over the pairs."""

    # The sizes of the bases
    first_size: int = 256
    growth: tuple[float, int] = (1.15, 8)
    """From `first_size` on: the least growth that is worth a new expansion, and the most whose time
    can be foreseen."""
    planned_share: float = 0.88
    time_power: float = 1.1
    """An expansion is planned to take that share of the time left. Its time grows as this power."""
    overrun: float = 1.15
    """An expansion counts only if whole, so it may go on to this many times the time limit."""
    seed_seconds: float = 1.0
    """The first state gets this long under any time limit, so that a small gas has a result."""
    error_power: float = 0.6
    target_growth: tuple[float, float] = (2.0, 1.3)
    """The error is expected to fall as `error_power` of the size. A step towards a target is at
    least the first factor, and overshoots by the second."""
    default_errors: tuple[float, float] = (3e-3, 1e-2)
    cheap_work: int = 10_000_000
    """With no stop, the first relative error is wanted while evaluations × N are under this."""

    # The error
    early_times: int = 96
    early_range: tuple[float, float] = (1e-5, 0.2)
    """The two-body law may serve in this range, in units of the time in which particles meet."""
    handover: float = 1.6
    """The sum takes over from that law between one time and this multiple of it."""
    late_times: int = 192
    latest: float = 4.0
    """The levels are also compared at `late_times` scattered times, up to this over density²."""
    slowest_ratio: float = 0.8
    """Differences that shrink no faster from one level to the next count fourfold."""
    fastest_ratio: float = 0.3
    """Late differences that shrink faster do so by luck: both levels lack the same states."""
    meetings: float = 3.0
    """It is 2 after a quench from the condensate to strong coupling. The rest is a margin."""
    small_basis: int = 64
    """Below this size the levels say little, and all that g2(0) lacks counts as an error."""
    measures: tuple[float, float] = (0.1, 5.0)
    """Beyond these multiples of the long-time g2, g2(0) is no measure of what follows."""

    # Warnings and refusals
    unconverged: float = 0.03
    """From this relative error of g2, a quench warns."""
    weak: float = 0.3
    """Below this c/density, the condensate is worth a try in place of the ground state."""
    nearly_free: float = 0.03
    least_seed_weight: float = 0.5
    """Below c/density = `nearly_free` a ground state is all but a condensate. If the seed then
    holds less than this weight, its excitations are a poor guide to the basis."""


SETTINGS = Settings()
