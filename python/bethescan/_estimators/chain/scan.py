"""The chain's lines as a table of states."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._show.views import ScanView
from ..._support.arrays import Arrays, Floats, Integers, read_only
from .lines import ChainLines
from .setup import ChainSetup


class ChainScan(ChainLines, ScanView[ChainSetup, list[Arrays]]):
    listed = ("intensity",)

    def __init__(self, setup: ChainSetup, work: list[Arrays]) -> None:
        super().__init__(setup, work)
        self.state, self.momenta = setup.state, setup.momenta
        self.bra_particles = setup.problem.core().roots()

    @cached_property
    def pairs(self) -> Integers:
        return read_only(self.setup.problem.core().pairs(*self.flips))

    def _roots(self, rows: Any) -> tuple[Floats, NDArray[np.int8]]:
        """Return the quantum number of each root of these lines, and the kind of its string."""
        is_mirrored = (self.columns["k_index"] > self.setup.length // 2)[rows]
        core, shape = self.setup.problem.core(), (*np.shape(is_mirrored), self.bra_particles)
        numbers, strings = core.states(*self.flips_of(rows), np.ravel(is_mirrored).tolist())
        return numbers.reshape(shape), strings.reshape(shape)

    def quantum_numbers_of(self, rows: slice | ArrayLike) -> Floats:
        return self._roots(rows)[0]

    def strings(self, rows: slice) -> NDArray[np.int8]:
        return self._roots(rows)[1]
