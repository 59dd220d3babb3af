"""The tuning numbers of a ring's spectrum."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # The schedule
    default_evaluations: tuple[int, int] = (200_000, 20_000)
    """With no stop, a run makes the first number and the second for each sector: errors near 1%."""
    round_growth: float = 0.4
    """A round adds this fraction to the evaluations. Smaller rounds steer better, and cost more."""
    equal_share: float = 0.25
    """This share of a round is divided equally among the sectors, and the rest by need."""
    head_share: float = 0.28
    """A tail that shrinks as n^-α has its least error at a share of α/(α + ½). This suits the hard
    cases, α ≈ 0.2. Easy ones would gain from more, but have too few samples to know their error."""
    most_samplers: int = 1024
    """A sector has at most this many Markov chains, which is more than one head can feed."""
    minor_noise: float = 0.2
    """A target is given up once sampling is this share of the error, and so adds 2% to it."""

    # The errors
    skew_allowance: float = 1.5
    """A run that has missed a long tour is low, and too sure of itself. Errors grow by this times
    the tail's relative error, as the upper side of a log-normal distribution does at 3σ."""
    unreliable: float = 0.3
    """With a larger relative error of the tail, that error is itself a guess."""
    still_growing: float = 0.25
    """A head whose later half holds this share of its weight says nothing of the tail's size."""
    far_out: float = 1.5
    above_the_contact: float = 2.0
    """From `far_out` times the fastest rapidity, n(k) is seldom above this many times C/k⁴."""

    # The warnings
    negligible_tail: float = 0.02
    """A tail that is this small a share of the whole cannot spoil a result."""
    least_blocks: int = 8
    apart: float = 6.0
    """A Markov chain of `least_blocks` stands apart at this many errors. Less is chance."""


SETTINGS = Settings()
