"""Bringing the records of older formats up to date."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from .._support.errors import FileFormatError
from .record import FORMAT_VERSION, Fields, Record


class Format1Pickle(ABC):
    """The first argument with which a pickle of format 1 calls the class of a result."""

    @abstractmethod
    def record(self, *others: Any) -> Record:
        """The record of format 1, from this and the other arguments."""


def refuse_newer(source: object, version: int) -> None:
    if version > FORMAT_VERSION:
        raise FileFormatError(
            f"{source} has format version {version}, from a newer bethescan; this one reads up to "
            f"version {FORMAT_VERSION}: upgrade it"
        )


def header_up_to_date(header: Fields) -> Fields:
    """Up to format 3, a file did not list the groups of its record, or name its kind of state."""
    groups = "origin run searches chains schedule rings mixture basis pairs"
    older = {"record_groups": groups, "state_kind": ""} if header["format_version"] < 4 else {}
    return header | older


def up_to_date(record: Record) -> Record:
    """A record of any released format. It may hold only some of its groups."""
    for version in range(record.format_version, FORMAT_VERSION):
        record = dataclasses.replace(_STEPS[version](record), format_version=version + 1)
    return record


def _add_model_and_origin(record: Record) -> Record:
    """Format 1 knew one model, and did not say how a state was made."""
    parameters = {"model": "lieb-liniger"} | record.parameters
    groups = record.groups | {"origin": {"ensemble": "unknown"}}
    return dataclasses.replace(record, parameters=parameters, groups=groups)


def _name_the_method(record: Record) -> Record:
    """Up to format 2, a quench diagonalised a dense matrix."""
    method = {"method": "dense"} if record.kind == "quench" else {}
    return dataclasses.replace(record, parameters=method | record.parameters)


def _name_the_kind(record: Record) -> Record:
    """Up to format 3, the kind of state followed from the parameters. A dense quench did not
    say why it had stopped."""
    saved, groups = record.parameters, record.groups
    if "down_spins" in saved and saved["model"] == "heisenberg":
        kind = "chain"
    elif "quantum_numbers" in saved:
        kind = "ring"
    elif record.kind == "quench":
        kind = "condensate"
    else:
        kind = "cloud" if saved.get("ensemble") == "cloud" else "infinite gas"
    if record.kind == "quench" and "run" in groups:
        groups = groups | {"run": {"stop_reason": "basis_size"} | groups["run"]}
    return dataclasses.replace(record, groups=groups, state_kind=kind)


_STEPS: dict[int, Callable[[Record], Record]] = {
    1: _add_model_and_origin,
    2: _name_the_method,
    3: _name_the_kind,
}
"""From each format to the next."""
