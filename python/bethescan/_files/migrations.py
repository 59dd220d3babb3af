"""Bringing the records of older formats up to date."""

from __future__ import annotations

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from .._support.errors import FileFormatError
from .record import FORMAT_VERSION, Record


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


_STEPS: dict[int, Callable[[Record], Record]] = {1: _add_model_and_origin, 2: _name_the_method}
"""From each format to the next."""
