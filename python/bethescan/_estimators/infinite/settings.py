"""The tuning numbers of the infinite gas's spectra."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # What is asked by default
    default_target: float = 0.99
    """With no stop, a run ends at this accuracy."""
    map_momenta: int = 32
    far_momenta: int = 4
    """A map has even steps up to about 2k_F, and this many more out to twice that for the tail."""
    field_momenta: int = 28
    """The field has this many even steps in asinh(k/width of n(k)). More give each less work."""
    resolution: float = 0.07
    """Rings are chosen for lines smoothed by this share of their typical frequency. The bare line
    of a cold gas would call for long rings, on which every other result is noisy."""
    least_map: int = 16
    map_resolution: float = 0.007
    """From `least_map` momenta on, all share one smoothing: this share of their frequency range."""
    main_momenta: float = 4.0
    """Beyond this many times the density, or the rapidities' spread, n(k) is mostly its known tail,
    and its relative error counts for less."""

    # The rings
    coldest_twisted: float = 0.08
    """Below this T/density² the field has periodic rings: a twist helps only from L ≈ 7n/T on."""
    warm_particles: float = 12.0
    first_particles: tuple[float, float] = (4.0, 64.0)
    """The longest ring starts with `warm_particles` at T = density², more as 1/√T, and within these
    bounds. Starting low costs little, since its rings serve the next step up."""
    allows_light_rings: bool = False
    """Whether a ring that need not fit k may start with less than one particle."""
    cheap_particles: float = 20.0
    """Up to this size, a ladder starts high enough for all its rings to have the momentum k."""
    coherence_lengths: float = 5.0
    """At the peak of n(k), the longest ring starts at this many times the decay length of g1."""
    most_first_particles: float = 128.0
    """If k needs a longer ring than this, the ladder starts from larger momenta and climbs."""
    most_particles: int = 1024
    """No ladder climbs beyond this, where one reference takes many seconds."""
    left_out: tuple[float, float] = (3e-4, 3e-3)
    """The lines of this share of the particles may miss the even frequencies; the second holds if
    the rapidities have a slow tail. Less spreads the frequencies thinner."""
    burn_in: int = 12
    fork_burn_in: int = 2
    """A walk first takes the steps of this many references if it starts from another walk, and of
    `burn_in` from a typical state."""

    # The scans
    negligible: float = 1e-8
    """An error in one line of this share of all lines is not worth evaluating with more digits."""
    leading_of_a_field: int = 8
    """This many starting states take out the particle of the right momentum. The rest are light."""
    near_the_peak: float = 0.6
    """About this share of a late stage's weight adds noise where the line's error is largest. A
    larger number makes scans longer, and references fewer."""
    most_spread: float = 0.4
    """The result is taken to vary by this share between references, unless less has been seen."""
    fewest_scans: int = 500
    """A ring's work so far must suffice for this many scans of the mean length. In a ground state,
    whose references are all alike, the scans would otherwise grow without end."""
    fastest_fall: float = 2**-1.7
    """If a stage's chance fell faster, rare heavy states would have an infinite variance."""
    tried: int = 16
    untried_fall: float = 2**-1.4
    """Stages reached under `tried` times fall by this, a little faster than their cost grows."""
    affordable_share: float = 1 / 16
    always_affordable: int = 1024
    """No stage is begun that is longer than both `affordable_share` of a ring's work and this many
    states. It would hold up the run, and is too rare to count other than in the error."""
    step_cost: float = 0.5
    setup_cost: float = 6.0
    """A step of the walk and a reference's tables cost about these numbers of form factors."""

    # The schedule
    round_growth: float = 0.35
    """A round adds this fraction to the work. Smaller rounds steer better, and idle the threads."""
    early_round: float = 3000.0
    """Up to this work for each ring, a round doubles the work, lest planning outweigh it."""
    ring_shares: tuple[float, float, float] = (0.15, 0.17, 0.68)
    """A ladder's rings get these shares of its work, from the shortest, which is cheap."""
    equal_share: float = 0.2
    """This share is divided equally among the ladders, and the rest so as to level their errors."""
    most_error_ratio: float = 2.0
    """An error counts for at most this many medians, lest one heavy state draw all the work."""
    smallest_batch: tuple[float, float] = (60.0, 600.0)
    """The first holds while a ring has empty blocks. Less costs more to book than to do."""
    largest_batch: float = 100_000.0
    """A batch counts only when it is done, so an interruption can lose this much."""
    climb: float = 1.2
    """A ladder climbs when its finite-size error is this many times its statistical one."""
    batches_ahead: int = 8
    """This many batches beyond the budget are started. They keep threads busy, and are wasted."""
    local_batches: int = 256
    """The threads are offered this many batches, which is more than one time slice can finish."""

    # The errors
    fewest_blocks: int = 4
    """A ring starts with this many blocks. Fewer give no error worth the name."""
    blocks_per_control: int = 6
    """With fewer blocks, fitting a control adds more noise than it takes out."""
    well_visited: int = 4
    stage_ratios: tuple[float, float] = (0.25, 0.8)
    """Stages reached under `well_visited` times are taken to fall by a ratio in this range."""
    powers: tuple[tuple[float, float], ...] = ((8.0, 2.0), (1.5, 1.5), (0.0, 1.0))
    """From each LT/n on, corrections fall at least as that power of 1/L. They are empirical."""
    probes: int = 48
    """A line's errors are looked at on this many frequencies. More make planning slower."""
    warm: float = 12.0
    """From this LT/n on, a ring resolves the bare line."""
    unresolved: float = 4.0
    """A ring's lines stand apart if their spacing is this many times their width."""
    rough_by_chance: float = 3.0
    """Noise alternates from node to node too, but seldom by this many standard errors."""
    light_line: float = 0.1
    """A line in the far wings may have this share of a reference's weight."""
    cuts: tuple[float, ...] = (1.0, 0.7, 0.5)
    """The tail of S(k) may take over at these multiples of 2k_F, if it is surer than the values."""

    # The warnings
    noticeable: float = 0.02
    """An error that is not sampled is worth a warning from this share of the peak."""
    stray_density: float = 0.1
    """A ring whose density is off by this share, beyond its noise, is not the gas asked for."""
    spoiling_share: float = 0.25
    """In a mixture, the gases that have a problem must give this share of the result."""


SETTINGS = Settings()
