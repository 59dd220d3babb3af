"""How much weight each algorithm finds for its evaluations, at N = L = 128."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import bethescan as bs

CASES = (
    ("f-sum, T = 0, 10,000", 0.0, "density", 64, 10_000),
    ("f-sum, T = 1, 100,000", 1.0, "density", 64, 100_000),
    ("quench, T = 1, 100,000", 1.0, "g2", 0, 100_000),
)


def rows() -> Iterator[Sequence[str]]:
    gases = [bs.LiebLiniger(n=128, c=c) for c in (1.0, 4.0, 16.0)]
    for label, temperature, operator, k_index, budget in CASES:
        states = [gas.thermal_state(temperature) for gas in gases]
        for algorithm in ("ilws-mp", "guided"):
            results = (
                bs.scan(
                    state, operator, k_index=k_index, algorithm=algorithm, max_evaluations=budget
                )
                for state in states
            )
            yield f"{label}: {algorithm}", *(f"{result.weight.sum():.4f}" for result in results)
    spectra = (
        bs.spectrum(gas.thermal_state(1.0), k_index=64, max_evaluations=400_000) for gas in gases
    )
    yield "f-sum, T = 1, 400,000: spectrum", *(repr(one.total_sum_rule()) for one in spectra)
