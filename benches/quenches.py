"""How the error and the time of a quench grow with its basis: N = L = 10, c from 20 to 10."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import bethescan as bs


def rows() -> Iterator[Sequence[str]]:
    state = bs.LiebLiniger(n=10, c=20.0).ground_state()
    for size in (1, 500, 2000, 10_000):
        result = bs.quench(state, c=10.0, basis_size=size, progress=False)
        yield f"{size:,}", f"{result.energy_error:.2%}", f"{result.seconds:.1f} s"
