"""The sums of one ring, in independent blocks. Their size does not grow with the run."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ... import _core
from ..._support.arrays import Arrays, Floats
from .ladders import NODES, Ladder, RingRecipe
from .settings import SETTINGS

BLOCKS = 32
"""Each is one walk. More would pin down an error better than to 13%, and cost more burn-in."""

STAGES = 14
"""The longest scan has 2^17 states. What lies beyond is extrapolated into the error."""


@dataclass(frozen=True)
class BatchRecipe:
    """The arguments of the core's `Batch`."""

    ring: RingRecipe
    modes: list[int]
    twist: float
    burn_in: int
    references: int
    survival: list[float]
    random_seed: int

    def core(self) -> _core.Batch:
        arguments: dict[str, Any] = vars(self) | {"ring": self.ring.core()}
        return _core.Batch(**arguments)


class RingSums:
    """docs/file-format.md describes the arrays."""

    def __init__(self, ladder: Ladder, rung: int, arrays: Arrays | None = None) -> None:
        self.ladder, self.rung = ladder, rung
        row_shape = (len(ladder.momenta), NODES + 4)
        shapes = {
            "controls": (BLOCKS, 4),
            "lines": (BLOCKS, *row_shape),
            "stage_lines": (STAGES, *row_shape),
            "stages": (STAGES, 3),
            "survival": (STAGES,),
            "twists": (BLOCKS,),
            "is_placed": (BLOCKS,),
            "evaluations": (1,),
        }
        self._tables = {
            name: np.zeros(shape) if arrays is None else np.array(arrays[name]).reshape(shape)
            for name, shape in shapes.items()
        }
        self._modes: list[list[int]] = [[] for _ in range(BLOCKS)]
        if arrays is not None:
            ends = np.cumsum(arrays["particles"].reshape(BLOCKS))[:-1]
            self._modes = [own.tolist() for own in np.split(arrays["modes"], ends)]

    def __getitem__(self, name: str) -> Floats:
        return self._tables[name]

    def arrays(self) -> Arrays:
        return {name: table.ravel() for name, table in self._tables.items()} | {
            "rung": np.array([self.rung]),
            "particles": np.array([len(own) for own in self._modes]),
            "modes": np.array([mode for own in self._modes for mode in own], np.int32),
        }

    @cached_property
    def ring(self) -> RingRecipe:
        return self.ladder.recipe(self.rung)

    @property
    def length(self) -> float:
        return self.ladder.length(self.rung)

    @property
    def references(self) -> Floats:
        """Of each block."""
        return self["controls"][:, 0]

    @property
    def evaluations(self) -> int:
        return int(self["evaluations"][0])

    @property
    def bytes(self) -> int:
        return sum(table.nbytes for table in self._tables.values())

    def place_new_walks(self) -> None:
        """Between rounds, move the blocks that have not begun to where the others stand."""
        # An even count keeps each block's own particle number, where two are interpolated.
        if begun := int(np.count_nonzero(self.references)) // 2 * 2:
            for block in np.flatnonzero(self.references == 0):
                self._modes[block] = self._modes[block % begun]
                self["twists"][block], self["is_placed"][block] = self["twists"][block % begun], 1

    def recipe(self, block: int, references: int, random_seed: int) -> BatchRecipe:
        """The next references of one block."""
        modes, burn_in = self._modes[block], 0 if self.references[block] else SETTINGS.fork_burn_in
        if not self["is_placed"][block]:
            rings = self.ladder.part.rings
            numbers = rings.particle_numbers(self.length)
            modes = rings.typical_modes(self.length, numbers[block % len(numbers)]).tolist()
            burn_in = SETTINGS.burn_in
        burn_in *= self.ring.fields["steps"]
        twist, survival = float(self["twists"][block]), self["survival"].tolist()
        return BatchRecipe(self.ring, modes, twist, burn_in, references, survival, random_seed)

    def add(self, block: int, outcome: Arrays) -> None:
        lines = outcome["lines"].reshape(-1, *self["lines"].shape[1:])
        self["lines"][block] += lines.sum(axis=0)
        self["stage_lines"][: len(lines)] += lines
        self["stages"][: len(lines)] += outcome["stages"].reshape(-1, 3)
        self["is_placed"][block] = 1
        self["controls"][block] += outcome["controls"]
        self["evaluations"][:] += outcome["evaluations"]
        self["twists"][block], self._modes[block] = outcome["twist"][0], outcome["modes"].tolist()
