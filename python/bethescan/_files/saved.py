"""What all results share: saving without destroying, and finding a checkpoint to resume."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar, Self

import numpy as np

from .._errors import FileFormatError, warn
from .._gas import LiebLiniger, State
from . import hdf5
from .hdf5 import Fields, Record
from .paths import PathLike, checked_output


class Saved(ABC):
    """A result that goes to a file and comes back whole."""

    _kind: ClassVar[str]

    @property
    @abstractmethod
    def evaluations(self) -> int:
        """The work done, which tells a later stage of a calculation from an earlier one."""

    @abstractmethod
    def _record(self) -> Record:
        """Its group "run" must hold "evaluations"."""

    @classmethod
    @abstractmethod
    def _from_record(cls, record: Record) -> Self: ...

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write an HDF5 file that `bethescan.load` and plain h5py can read.

        The file is replaced in one step, so it is never left half written. Without `overwrite`,
        only an earlier stage of this same calculation is replaced.
        """
        target, record = checked_output(path), self._record()
        if not overwrite:
            refuse_to_destroy(target, record.kind, record.parameters, self.evaluations)
        hdf5.write(target, record)

    @classmethod
    def _resume(
        cls, path: Path | None, parameters: Fields, in_hand: Self | None, budget: int | None
    ) -> Self | None:
        """The further of a result in hand and the checkpoint, which must have these parameters."""
        if path is None or not _holds_data(path):
            return in_hand
        if difference := _difference(hdf5.read(path, only=()), cls._kind, parameters):
            raise ValueError(
                f"cannot resume from {path}: {difference}. Choose another file, or remove this one"
            )
        with hdf5.blaming(path):
            saved = cls._from_record(hdf5.read(path))
        if in_hand is not None and in_hand.evaluations >= saved.evaluations:
            return in_hand
        if budget is not None and saved.evaluations > budget:
            warn(f"{path} already holds {saved.evaluations:,} evaluations: all of them are kept")
        return saved


def refuse_to_destroy(path: Path, kind: str, parameters: Fields, evaluations: float) -> None:
    """Raise FileExistsError unless `path` is free or holds an earlier stage of this calculation."""
    if not _holds_data(path):
        return
    try:
        existing = hdf5.read(path, only=["run"])
        with hdf5.blaming(path):
            reason = _difference(existing, kind, parameters)
            if not reason and existing.groups["run"]["evaluations"] > evaluations:
                reason = "it holds a longer run of this calculation"
    except FileFormatError as error:
        reason = str(error)
    if reason:
        raise FileExistsError(
            f"will not overwrite {path}: {reason}. Choose another file, or ask to overwrite it"
        )


def _holds_data(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def _difference(existing: Record, kind: str, parameters: Fields) -> str:
    if existing.kind != kind:
        return f"it holds a {existing.kind}, not a {kind}"
    differences = []
    for name in dict.fromkeys([*parameters, *existing.parameters]):
        theirs, ours = existing.parameters.get(name), parameters.get(name)
        if isinstance(ours, np.ndarray) or isinstance(theirs, np.ndarray):
            if not np.array_equal(np.asarray(theirs), np.asarray(ours)):
                differences.append(f"other {name}")
        elif theirs != ours:
            differences.append(f"{name} = {theirs!r}, not {ours!r}")
    return f"its parameters differ: it has {'; '.join(differences)}" if differences else ""


def state_parameters(states: Sequence[State]) -> Fields:
    """The parameters that name some states of one gas."""
    gas = states[0].gas
    numbers = np.array([state.quantum_numbers for state in states])
    return {"n": gas.n, "c": gas.c, "length": gas.length, "quantum_numbers": numbers}


def states_from(parameters: Fields) -> tuple[State, ...]:
    gas = LiebLiniger(parameters["n"], parameters["c"], parameters["length"])
    return tuple(map(gas.state, parameters["quantum_numbers"]))
