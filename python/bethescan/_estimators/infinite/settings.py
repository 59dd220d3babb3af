"""The tuning numbers of the infinite gas's spectra. docs/infinite-gas-method.md explains them.

The rings of g1 in a file follow from `sound_lengths`, `degenerate_particles`, `first_particles` and
`tail_from`, and which rings have charges from `warm_from` and `fewest_particles`. A change of those
needs a new file format.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # What is asked by default
    default_target: float = 0.99
    """With no stop, a run ends at this accuracy."""
    momenta: int = 32
    """A map has this many momenta. More resolve it better, and give each less work."""
    resolution: float = 0.07
    """Rings are chosen for lines smoothed by this share of their typical frequency. The bare line
    of a cold gas would call for long rings, on which every other result is noisy."""
    map_resolution: float = 0.007
    """The momenta of a map share one smoothing: this share of their range of frequencies."""
    tail_tolerance: float = 0.3
    """A target lets the relative error of n(k) grow as this power of its peak over its value."""

    # The rings
    sound_lengths: float = 12.0
    """The longest ring starts at this many times 1/v, over which the density is correlated."""
    degenerate_particles: float = 16.0
    """For g1 of a cold gas it starts with this many particles, where Luttinger theory holds."""
    merged: float = 1.8
    """Lines count as merged if they lie at most this many times their smoothing apart."""
    first_particles: tuple[float, float] = (4.0, 64.0)
    """The longest ring starts within these sizes. Starting low costs little, since its rings serve
    the next step up. A `resolution` may raise the second bound to half of `most_particles`."""
    most_particles: int = 1024
    """No ladder climbs beyond this, where one reference takes many seconds."""
    warm_from: float = 5.5
    """A ring's charges have the means of the gas once its corrections have fallen by this many
    factors of e."""
    fewest_particles: float = 3.5
    """With fewer, the charges gain little, and their means shifted n(k) by up to 2%."""
    burn_in: int = 12
    """A walk first takes the steps of this many references, or a sixth of that if it forks."""
    quick_particles: float = 25.0
    """A state that is not thermal may have sharp edges, which a walk seldom hits. Beyond this size
    its burn-in grows with N, since a long ring has too few references to forget its start."""

    # The sectors of g1
    tail_from: float = 7.0
    """Beyond this many times the spread of the rapidities, n(k) is its known tail. Further out the
    tail is surer, but the sectors are more."""
    winding_steps: int = 5
    """Its walk takes this many times the usual steps, which give ξ without any form factor."""
    sector_power: float = 1.3
    """The chance of scanning a sector falls as this power of k. More favours the peak."""

    # The scans
    near_the_peak: float = 3.0
    """The noise of a late stage counts this many times its weight against the references' own. A
    larger number makes scans longer, and references fewer."""
    many_references: int = 1024
    """Scans grow only as far as leaves a ring this many references."""
    fastest_fall: float = 2**-1.7
    """If a stage's chance fell faster, rare heavy states would have an infinite variance."""
    tried: int = 16
    """A stage that fewer scans have reached is planned without its weights, and a quarter as many
    make it count as seen."""
    affordable_share: float = 1 / 16
    """No stage is begun that is longer than this share of a ring's work, and than 1,024 states. It
    would hold up the run, and is too rare to count other than in the error."""
    stage_ratios: tuple[float, float] = (0.25, 0.85)
    """The stages that no scan has finished are taken to fall by a ratio in this range."""

    # The schedule
    round_growth: float = 0.35
    """A round adds this fraction to the work. Smaller rounds steer better, and idle the threads."""
    ring_shares: tuple[float, float, float] = (0.1, 0.3, 0.6)
    """A ladder's rings get these shares of its work, from the shortest, which is cheap."""
    pair_shares: tuple[float, float, float] = (0.2, 0.65, 0.15)
    """They get these shares while the two shorter rings agree. The third then only watches."""
    equal_share: float = 0.2
    """This share is divided equally among the ladders, and the rest so as to level their errors."""
    batch: tuple[float, float] = (2400.0, 200_000.0)
    """A smaller batch costs more to book than to do, and an interruption can lose a whole one."""
    significant: float = 3.0
    """A ladder climbs on a difference of this many errors. Less would follow the noise."""
    next_noise: float = 2.0
    """The next ring would be about this many times as noisy, so the difference must exceed that."""
    far_off: float = 0.05
    """With a difference beyond this share of the result, a ladder climbs as soon as it can."""
    fewest_references: int = 256
    """A target counts as met, and a ladder climbs, only on this many references."""

    # Time limits
    seconds_per_ladder: float = 0.01
    """Setting up, planning and analysing one ladder take about this number of seconds."""
    tolerated_seconds: float = 3.0
    """A time limit that is too short for that work is refused if the work also exceeds this."""

    # The errors
    fewest_blocks: int = 6
    """A ring needs this many blocks for an error, and as many for each control variate."""
    longest_reach: float = 3.0
    """The regression may give the blocks weights whose sizes add up to this."""
    references_per_control: int = 2
    """Each half of a ring's blocks needs this many references for each charge that it fits."""
    ridge: float = 1.0
    """The fit of the charges counts this many more references in which each has no effect. That
    tames those which only rare states change."""
    coherence_powers: tuple[float, float] = (1.0, 3.0)
    """Corrections to g1 fall as a power of 1/L in this range, from a cold ring to a warm one."""
    unlike_reference: float = 0.25
    """One more reference could differ from all so far by this share. Few may agree by chance."""
    noticeable: float = 0.02
    """An error that is not sampled is worth a warning from this share of the peak."""


SETTINGS = Settings()
