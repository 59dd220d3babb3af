"""The tuning numbers of the chain's scans, and of their errors."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # The schedule
    default_target: float = 0.999
    """With no stop, a scan ends here. A plot does not show the errors that are left."""
    block_growth: float = 0.12
    shortest_block: int = 24
    level_step: float = 1.5
    """Finer blocks and levels overshoot a target less, and make more rounds."""
    stalled: float = 0.01
    """A target is given up when the later half of the scan found only this share of what is
    missing, and as many states again are not expected to hold more."""

    # The errors
    safety: float = 2.0
    """A momentum may lack this many times its share of all that is missing."""
    typical_beyond: float = 3.0
    most_beyond: float = 10.0
    """A scan's tail typically holds the first multiple of what its later half found, and at most
    the second. More is missing for another reason, and may then lie at any one momentum."""
    short_chain: int = 20
    """Up to this length one line may hold all that is missing. That share then falls as 1/L⁴."""
    other_strings: float = 0.02
    """Where no sum rule tells what is missing, strings not yet reached may hold this share."""
    usual_frequency: float = 1.0
    """Where no line has been found, the missing ones are taken to lie here, in units of J."""
    narrowest_tail: float = 1.0
    """The missing light lines are taken to cover at least this range of frequencies."""
    line_accuracy: float = 1e-6
    """Most lines are good to 1e-9, and those with a 3-string to this share of their momentum's."""

    # The warnings
    notable_share: float = 1e-3
    """A smaller share of the intensity in unsolved states is only counted, with no warning."""
    rule_tolerance: float = 1e-6
    """Rounding cannot add this much to a sum rule."""


SETTINGS = Settings()
