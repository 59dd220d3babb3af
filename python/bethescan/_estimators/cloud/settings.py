"""The tuning numbers of a cloud's spectra."""

from dataclasses import dataclass

from ..infinite import settings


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
    of_each_gas: settings.Settings = settings.Settings(  # noqa: RUF009
        resolution=0.015, main_momenta=1.5, allows_light_rings=True
    )
    """The gases' noise averages out, but the ripple of like rings adds up, so lines are smoothed
    less. n(k) is measured round its peak, and the thin wings need less than a particle for it."""


SETTINGS = Settings()
