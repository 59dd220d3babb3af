"""Batches of references: the pieces of work of an ensemble's mean."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol

from .. import _core
from .._support.arrays import Arrays


class Ring(Protocol):
    """An ensemble on one ring, and what to measure in it. It must pickle."""

    def core(self) -> _core.Ring: ...


@dataclass(frozen=True)
class BatchRecipe:
    """The arguments of the core's `Batch`: all that a worker needs."""

    ring: Ring
    modes: list[int]
    twist: float
    burn_in: int
    references: int
    survival: list[float]
    random_seed: int


class ReferenceBatch:
    """Some references of an ensemble, which count only when all are done."""

    def __init__(self, recipe: BatchRecipe, expected_evaluations: float = 0.0) -> None:
        self.recipe, self.expected_evaluations = recipe, expected_evaluations
        self.outcome: Arrays | None = None
        self._live: _core.Batch | None = None

    def live(self) -> _core.Batch:
        if self._live is None:
            arguments: dict[str, Any] = vars(self.recipe) | {"ring": self.recipe.ring.core()}
            self._live = _core.Batch(**arguments)
        return self._live

    def refresh(self) -> None:
        if (outcome := self.live().outcome()) is not None:
            self.outcome, self._live = outcome, None
