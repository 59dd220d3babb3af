"""Searches and samplers, live in the core or parked as arrays, and the work asked of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._support.arrays import Arrays, Floats
from .batches import ReferenceBatch
from .stops import UNLIMITED

CoreWeight = tuple[str | int, float] | Callable[..., Floats]
_Live = TypeVar("_Live", _core.Search, _core.TailSampler)


class Problem(Protocol):
    """An operator on a reference state, of any model. It must pickle."""

    def core(self) -> Any:
        """The tables that all its searches share."""


@dataclass(frozen=True)
class Recipe:
    """What a search is to do."""

    problem: Problem
    algorithm: str
    momenta: tuple[int, ...]
    weight: CoreWeight
    window: tuple[int, int] | None
    random_seed: int = 0


class _Resumable(ABC, Generic[_Live]):
    """Its arrays are never changed in place, so results and jobs may share them."""

    def __init__(self, arrays: Arrays | None) -> None:
        self.replace(arrays)

    @abstractmethod
    def _revive(self, arrays: Arrays | None) -> _Live: ...

    def replace(self, arrays: Arrays | None) -> None:
        self._arrays = arrays
        self._live: _Live | None = None
        self._status: Sequence[int] = (0, 0, 0, 0) if arrays is None else arrays["status"].tolist()

    def live(self) -> _Live:
        if self._live is None:
            self._live, self._arrays = self._revive(self._arrays), None
        return self._live

    def refresh(self) -> None:
        """Take note of work done on the live object."""
        self._status = self.live().status()

    def arrays(self) -> Arrays:
        if self._arrays is not None:
            return self._arrays
        return self.live().snapshot() | {"status": np.array(self.live().status(), dtype=np.int64)}

    def park(self) -> Arrays:
        """Give up the live object, and with it most of the memory."""
        self.replace(arrays := self.arrays())
        return arrays

    @property
    def evaluations(self) -> int:
        return self._status[0]

    @property
    def bytes(self) -> int:
        return self._status[-1]


class Search(_Resumable[_core.Search]):
    """One scan of one tree or one momentum."""

    def __init__(self, recipe: Recipe, arrays: Arrays | None = None) -> None:
        super().__init__(arrays)
        self.recipe = recipe

    def _revive(self, arrays: Arrays | None) -> _core.Search:
        recipe = self.recipe
        settings = (recipe.algorithm, recipe.momenta, recipe.weight, recipe.window)
        return _core.Search(recipe.problem.core(), *settings, recipe.random_seed, arrays)

    @property
    def effort(self) -> int:
        """What counts against the budget."""
        return self.evaluations

    @property
    def kept(self) -> int:
        return self._status[1]

    @property
    def exhausted(self) -> bool:
        return bool(self._status[2])

    @staticmethod
    def is_exhausted(arrays: Arrays) -> bool:
        return bool(arrays["status"][2])

    def expanded_to(self, skipped: int) -> Floats:
        """Return the estimate at which a step search took each state; 0 once it is exhausted."""
        if self._arrays is None:
            return self.live().expanded_to(skipped)
        return self._arrays["expanded_to"][skipped : self.evaluations]

    def rows(self, skipped: int = 0) -> Arrays:
        """k_index, omega, form_factor and weight of the states kept after `skipped` evaluations."""
        if self._arrays is None:
            return self.live().rows(skipped)
        kept = kept_rows(self._arrays, self.recipe.momenta, skipped)
        rows = {name: self._arrays[name][kept] for name in ("omega", "form_factor", "weight")}
        if "k_index" in self._arrays:
            return rows | {"k_index": self._arrays["k_index"][kept]}
        return rows | {"k_index": np.full(len(rows["omega"]), self.recipe.momenta[0], np.int64)}


def kept_rows(
    arrays: Arrays, momenta: tuple[int, ...], skipped: int = 0
) -> slice | NDArray[np.intp]:
    """The evaluated states of a parked search that are at a target momentum."""
    evaluated = slice(skipped, len(arrays["omega"]))
    if "k_index" not in arrays or not momenta:
        return evaluated
    return skipped + np.flatnonzero(np.isin(arrays["k_index"][evaluated], momenta))


class TailSampler(_Resumable[_core.TailSampler]):
    """One Markov chain through the tail of a search."""

    def __init__(self, head: Search, *, key: int = 0, arrays: Arrays | None = None) -> None:
        super().__init__(arrays)
        self.head, self._key = head, key

    def _revive(self, arrays: Arrays | None) -> _core.TailSampler:
        return _core.TailSampler(self.head.recipe.problem.core(), self._key, arrays)

    def fork(self, key: int) -> TailSampler:
        """An independent chain that sets out from where this one is."""
        twin = TailSampler(self.head)
        twin._live = self.live().fork(key)
        return twin

    @property
    def effort(self) -> int:
        """What counts against the budget: the evaluations, unless nearly all steps needed none."""
        return self._status[1]


@dataclass(frozen=True)
class Task:
    """Carry a search or a chain on to these totals."""

    unit: Search | TailSampler
    evaluations: int
    states: int = UNLIMITED

    @property
    def is_done(self) -> bool:
        unit = self.unit
        if isinstance(unit, TailSampler):
            return unit.effort >= self.evaluations
        return unit.exhausted or unit.evaluations >= self.evaluations or unit.kept >= self.states


class Background(ABC):
    """Work that goes on by itself, on threads of this process."""

    @abstractmethod
    def wait(self, seconds: float) -> None:
        """Until it is done, or for so long at most."""


Work = Sequence[Task] | Sequence[ReferenceBatch] | Sequence[Background]
