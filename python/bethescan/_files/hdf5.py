"""The HDF5 format: one record a file. docs/file-format.md describes it."""

from __future__ import annotations

import contextlib
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np
from numpy.typing import NDArray

from .._core import VERSION
from .._errors import FileFormatError
from .paths import replacing

FORMAT_VERSION = 1
CONVENTIONS = (
    "hbar = 2m = 1; H = -sum_j d^2/dx_j^2 + 2c sum_{i<j} delta(x_i - x_j) on a ring of length L; "
    "form_factor = <state|O(0)|reference>, both normalised; omega = E(state) - E(reference); "
    "k = P(state) - P(reference) = 2 pi k_index / L; "
    "S(k, omega) = 2 pi L sum |form_factor|^2 delta(omega - omega_state)"
)

Fields = dict[str, Any]
"""Numbers, strings and arrays of numbers, by name."""


@dataclass
class Record:
    """What a file holds."""

    kind: str
    parameters: Fields
    """What was asked for. Two results are related if these agree."""
    groups: dict[str, Fields] = field(default_factory=dict)
    package_version: str = VERSION


def write(path: Path, record: Record) -> None:
    with replacing(path) as raw:
        stream = _DeferredErrors(raw)
        # Through a Python stream HDF5 takes no file lock. This layout has checksummed metadata.
        with h5py.File(stream, "w", libver=("v110", "v110")) as file:
            header = {"format": "bethescan", "format_version": FORMAT_VERSION, "kind": record.kind}
            _write_fields(file, header | {"package_version": VERSION, "conventions": CONVENTIONS})
            for name, fields in {"parameters": record.parameters, **record.groups}.items():
                _write_fields(file.create_group(name), fields)
        if stream.error is not None:
            raise stream.error


def _write_fields(group: h5py.Group, fields: Fields) -> None:
    for name, value in fields.items():
        if isinstance(value, np.ndarray):
            chunks = (min(len(value), 2**17), *value.shape[1:]) if value.size else None
            group.create_dataset(name, data=value, chunks=chunks, fletcher32=bool(chunks))
        elif isinstance(value, str):
            # Fixed-length strings live in the checksummed header; others in an unchecked heap.
            text = value.encode()
            group.attrs.create(name, text, dtype=h5py.string_dtype("utf-8", max(len(text), 1)))
        elif value is not None:
            group.attrs[name] = value


def read(path: Path, only: Sequence[str] | None = None) -> Record:
    """The record in a file, with `only` some of its groups if they are named."""
    with path.open("rb") as stream:
        if stream.read(8) != b"\x89HDF\r\n\x1a\n":
            raise FileFormatError(f"{path} is not a bethescan result: it is no HDF5 file")
        with blaming(path), h5py.File(stream, "r") as file:
            header = _attributes(file)
            if not isinstance(header.get("format"), str) or header["format"] != "bethescan":
                raise FileFormatError(f"{path} is an HDF5 file, but not a bethescan result")
            if header["format_version"] > FORMAT_VERSION:
                raise FileFormatError(
                    f"{path} has format version {header['format_version']}, from a newer "
                    f"bethescan; this one reads up to version {FORMAT_VERSION}: upgrade it"
                )
            names = [name for name in file if only is None or name in ("parameters", *only)]
            groups = {name: _read_fields(file[name]) for name in names}
            parameters = groups.pop("parameters")
            return Record(header["kind"], parameters, groups, header["package_version"])


def _attributes(group: h5py.Group) -> Fields:
    plain = {name: v.item() if isinstance(v, np.generic) else v for name, v in group.attrs.items()}
    return {
        name: v.decode(errors="replace") if isinstance(v, bytes) else v for name, v in plain.items()
    }


def _read_fields(group: h5py.Group) -> Fields:
    return _attributes(group) | {name: dataset[()] for name, dataset in group.items()}


@contextlib.contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Turn whatever goes wrong with a file's contents into one clear error."""
    try:
        yield
    except FileFormatError:
        raise
    except (OSError, LookupError, ValueError, TypeError, AttributeError, RuntimeError) as error:
        raise FileFormatError(f"{path} is truncated or damaged: {error}") from error


def pack(members: Sequence[dict[str, NDArray[Any]]]) -> Fields:
    """Many sets of like-named arrays as one: thousands of small datasets would be slow to write."""
    packed = {}
    for name in members[0] if members else ():
        packed[name] = joined([member[name] for member in members])
        packed[f"{name}_lengths"] = np.array([len(member[name]) for member in members], np.int64)
    return packed


def unpack(packed: Fields) -> list[dict[str, NDArray[Any]]]:
    columns = {}
    for name in packed:
        if not name.endswith("_lengths"):
            ends = np.cumsum(packed[f"{name}_lengths"])
            if ends[-1] != len(packed[name]):
                raise ValueError(f"{name} has the wrong length")
            columns[name] = np.split(packed[name], ends[:-1])
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def joined(arrays: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """The concatenation, without a copy of a lone array."""
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


class _DeferredErrors(io.RawIOBase):
    """Keeps a failed write from HDF5, which can crash the process when it cannot close a file."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.error: OSError | None = None

    def _attempt(self, method: str, *arguments: object) -> int:
        if self.error is None:
            try:
                return getattr(self._file, method)(*arguments) or 0
            except OSError as error:
                self.error = error
        return 0

    def write(self, data: Any) -> int:
        self._attempt("write", data)
        return len(data)

    def readinto(self, buffer: Any) -> int:
        return self._attempt("readinto", buffer)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._attempt("seek", offset, whence)

    def truncate(self, size: int | None = None) -> int:
        return self._attempt("truncate", size)
