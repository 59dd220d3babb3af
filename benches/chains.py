"""The Heisenberg chain: the time to 99% of the intensity, over all momenta and on two threads."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence

import bethescan as bs

TARGET = 0.99
_SPINS = ("sz", "s-", "s+")

CASES: list[tuple[int, float, int, str, int]] = [
    (64, 1.0, 32, "sz", 5),
    *((64, 1.0, down, operator, 5) for down in (24, 16) for operator in _SPINS),
    *((64, 0.6, 32, operator, 5) for operator in ("sz", "s+")),
    *((64, 0.6, down, operator, 5) for down in (24, 16) for operator in _SPINS),
    *((128, delta, 48, "sz", 60) for delta in (1.0, 0.6)),
    (256, 1.0, 128, "sz", 60),
]
"""The length, Δ, the down spins, the operator, and the seconds allowed."""


def rows() -> Iterator[Sequence[str]]:
    for length, delta, down, operator, allowed in CASES:
        started = time.perf_counter()
        state = bs.Heisenberg(length, delta).ground_state(down_spins=down)
        scan = bs.scan(
            state, operator, target=TARGET, time_limit=2 * allowed, threads=2, progress=False
        )
        seconds = time.perf_counter() - started
        yield (
            f"L = {length}, Δ = {delta:g}, m = {state.magnetisation:g}, {operator}",
            f"{seconds:.1f} s",
            f"{scan.evaluations:,}",
            f"{scan.saturation:.2%}",
            f"{scan.first_moment:.2%}",
            f"{scan.unsolved:,}",
        )
