"""The matrix of g2 in a basis of eigenstates."""

from __future__ import annotations

from functools import partial

import numpy as np

from ... import _core
from ..._models.lieb_liniger.gas import LiebLiniger
from ..._support import resources
from ..._support.arrays import Floats, Sites
from ..._support.errors import TooLargeError
from ..._support.progress import Progress
from .eigenvector import MOST_STEPS

_DEGENERATE = 1e-12
"""Energies that differ by less than this share differ only by rounding."""


def refuse_if_too_large(size: int, particles: int, max_memory: float | None) -> None:
    """The matrix and its factorisation are held together."""
    needed = 8.0 * size * (2.2 * size + min(size, MOST_STEPS) + 10 * particles)
    if needed > (limit := resources.memory_limit(max_memory)):
        raise TooLargeError(
            f"basis_size = {size:,} needs {needed / 1e9:.3g} GB of memory, and "
            f"{limit / 1e9:.3g} GB may be used: choose a smaller basis_size or a larger max_memory"
        )


def energies_and_g2(
    gas: LiebLiniger, basis: Sites, threads: int, progress: bool | None
) -> tuple[Floats, Floats]:
    with Progress("g2 matrix", progress) as shown:
        report = partial(shown.update, text=f"{len(basis):,} states")
        energies, entries = _core.g2_matrix(gas.c, gas.length, basis, threads, report)
    return energies, entries.reshape(len(basis), len(basis))


def long_time_average(g2: Floats, energies: Floats, overlaps: Floats) -> float:
    """States of one energy, such as mirror images, never dephase from each other."""
    order = np.argsort(energies)
    breaks = np.flatnonzero(np.diff(energies[order]) > _DEGENERATE * energies[order][1:]) + 1
    levels = np.split(order, breaks)
    return float(sum(overlaps[own] @ g2[np.ix_(own, own)] @ overlaps[own] for own in levels))
