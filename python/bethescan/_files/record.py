"""What a file or a pickle of a result holds. docs/file-format.md describes it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np

from .._core import VERSION
from .._support.arrays import Arrays, joined

FORMAT_VERSION = 3
GAS, CHAIN = "lieb-liniger", "heisenberg"
"""The names of the models."""
_OF_THE_CHAIN = (
    "J = 1; H = sum_j (Sx Sx + Sy Sy + delta Sz Sz) - field sum_j Sz on a ring of L sites; "
    "intensity W = |<state|O_k|reference>|^2, with O_k = sum_j exp(ikj) O_j / sqrt(L); "
    "omega = E(state) - E(reference); k = 2 pi k_index / L; "
    "S(k, omega) = 2 pi sum W delta(omega - omega_state)"
)
_OF_THE_GAS = (
    "hbar = 2m = 1; H = -sum_j d^2/dx_j^2 + 2c sum_{i<j} delta(x_i - x_j) on a ring of length L; "
    "form_factor = <state|O(0)|reference>, both normalised; omega = E(state) - E(reference); "
    "k = P(state) - P(reference) = 2 pi k_index / L; "
    "S(k, omega) = 2 pi L sum |form_factor|^2 delta(omega - omega_state)"
)

Fields = dict[str, Any]
"""Numbers, strings and arrays of numbers, by name."""


def is_of_chain(parameters: Fields) -> bool:
    return isinstance(model := parameters.get("model"), str) and model == CHAIN


def conventions(parameters: Fields) -> str:
    return _OF_THE_CHAIN if is_of_chain(parameters) else _OF_THE_GAS


@dataclass
class Record:
    """A result as plain data."""

    kind: str
    parameters: Fields
    """What was asked for. Two results are related if these agree."""
    groups: dict[str, Fields] = field(default_factory=dict)
    package_version: str = VERSION
    format_version: int = FORMAT_VERSION


class Recorded(Protocol):
    """What a calculation has found."""

    @property
    def evaluations(self) -> int:
        """The work done, which tells a later stage of a calculation from an earlier one."""

    def record(self) -> Record:
        """All that is needed to rebuild it. Its group "run" must hold "evaluations"."""

    def tables(self) -> dict[str, Fields]:
        """Further groups, which only spare the readers of a file some work."""


@runtime_checkable
class PartlyRecorded(Protocol):
    """Findings whose parameters may not say all about their calculation."""

    def departure_from(self, path: Path) -> str:
        """Why a shorter run of the same parameters is no earlier stage of this one, if not."""


def pack(members: Sequence[Arrays]) -> Fields:
    """Many sets of like-named arrays as one: thousands of small datasets would be slow to write.

    An array that a member lacks comes back empty.
    """
    packed = {}
    for name, example in {name: own for one in members for name, own in one.items()}.items():
        parts = [member.get(name, example[:0]) for member in members]
        packed[name] = joined(parts)
        packed[f"{name}_lengths"] = np.array([len(part) for part in parts], np.int64)
    return packed


def unpack(packed: Fields) -> list[Arrays]:
    """Fields without lengths are a user's additions."""
    columns = {}
    for name in packed:
        if f"{name}_lengths" in packed:
            ends = np.cumsum(packed[f"{name}_lengths"])
            if ends[-1] != len(packed[name]):
                raise ValueError(f"{name} has the wrong length")
            columns[name] = np.split(packed[name], ends[:-1])
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
