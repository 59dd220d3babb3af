"""The tuning numbers of a cloud's spectra."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    gases: tuple[int, int] = (6, 32)
    most_rows: int = 192
    """A cloud has a number of `gases` within that range, and at most this many gases times momenta,
    since each holds half a megabyte. What the gases do not resolve is in the errors."""
    gases_per_width: float = 0.6
    """This many gases serve each step of the chemical potential that moves a line's edge by its
    thermal width. More resolve the edge better, and each gets less work."""
    default_momenta: int = 12
    """By default the density has this many even steps up to 2k_F at the centre."""
    fewest_quanta: float = 3.0
    """A line at fewer axial quanta than this is a mode of the whole cloud, and gets a warning."""
    resolution: float = 0.015
    """The gases' noise averages out, but the ripple of like rings adds up. So their rings are
    chosen for lines that are smoothed only by this share of their typical frequency."""
    tail_tolerance: float = 0.8
    """A cloud's n(k) is measured round its peak, so a target asks less of its wings."""
    rough_form: float = 0.02
    """The two-point form gets a warning once it may be off by this share of the peak of n(k)."""


SETTINGS = Settings()
