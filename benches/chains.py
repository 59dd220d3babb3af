"""The Heisenberg chain: the time to 99% of the intensity, over all momenta and on two threads."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence

import bethescan as bs

TARGET = 0.99
_SPINS = ("sz", "s-", "s+")

CASES: list[tuple[int, float, int, str]] = [
    (64, 1.0, 32, "sz"),
    *((64, 1.0, down, operator) for down in (24, 16) for operator in _SPINS),
    *((64, 0.6, 32, operator) for operator in ("sz", "s+")),
    *((64, 0.6, down, operator) for down in (24, 16) for operator in _SPINS),
    *((128, delta, 48, "sz") for delta in (1.0, 0.6)),
    (256, 1.0, 128, "sz"),
]
"""The length, Δ, the down spins, and the operator."""


def rows() -> Iterator[Sequence[str]]:
    for length, delta, down, operator in CASES:
        started = time.perf_counter()
        state = bs.Heisenberg(length, delta).ground_state(down_spins=down)
        scan = bs.scan(state, operator, target=TARGET, time_limit=300, threads=2, progress=False)
        seconds = time.perf_counter() - started
        yield (
            f"L = {length}, Δ = {delta:g}, m = {state.magnetisation:g}, {operator}",
            f"{seconds:.1f} s",
            f"{scan.evaluations:,}",
            f"{scan.saturation:.2%}",
            f"{scan.first_moment:.2%}",
            f"{scan.unsolved:,}",
        )
