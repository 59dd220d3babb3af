"""Read the quantum numbers of one state from a file, and check that they make a state."""

import codecs
import io
import os
from pathlib import Path
from tokenize import TokenError

import numpy as np
from numpy.typing import NDArray

from .lists import Entry, parse_entries

_MAX_BYTES = 8 * 2**20
# Numbers computed in floating point may miss their lattice site by this much.
_ROUNDING = 1e-9
# Beyond this, a double cannot tell an integer from a half-odd one.
_LARGEST = 2.0**51

_FOREIGN_FORMATS = {
    b"PK\x03\x04": "a zip archive, such as .npz or .xlsx",
    b"\x1f\x8b": "a gzip archive",
    b"\x89HDF": "an HDF5 file",
    b"MATLAB 5": "a MATLAB file",
    **{bytes([0x80, protocol]): "a pickle, which is never loaded" for protocol in range(2, 6)},
}


def read_quantum_numbers(path: str | os.PathLike[str]) -> NDArray[np.float64]:
    """Read the quantum numbers of one state from a text or ``.npy`` file.

    Returns
    -------
    numpy.ndarray
        The quantum numbers in ascending order.

    Raises
    ------
    ValueError
        If the file is ambiguous or holds no valid state. The message gives file, line and cause.
    OSError
        If the file cannot be opened.
    """
    with Path(path).open("rb") as file:
        content = file.read(_MAX_BYTES + 1)
    try:
        return _as_state(_read_entries(content))
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


def _read_entries(content: bytes) -> list[Entry]:
    for signature, name in _FOREIGN_FORMATS.items():
        if content.startswith(signature):
            raise ValueError(f"this is {name}; save the numbers as text or as .npy")
    if len(content) > _MAX_BYTES:
        raise ValueError(f"over {_MAX_BYTES // 2**20} MiB is too large for one state")
    if content.startswith(np.lib.format.MAGIC_PREFIX):
        return _read_npy(content)
    return parse_entries(_decode(content))


def _read_npy(content: bytes) -> list[Entry]:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError, MemoryError, SyntaxError, TokenError) as error:
        raise ValueError(f"this .npy file is damaged or holds Python objects ({error})") from None
    if array.dtype.kind not in "iuf":
        raise ValueError(f"the array holds {array.dtype}, not real numbers")
    if array.squeeze().ndim > 1:
        raise ValueError(f"the array is a table of shape {array.shape}; save one row or one column")
    values = array.ravel().tolist()
    return [Entry(f"index {i}", str(value), float(value)) for i, value in enumerate(values)]


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif content.count(0) > len(content) / 4:
        # UTF-16 without its mark: the upper byte of every ASCII character is zero.
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    # The bytes of a legacy code page do no harm in a comment, and are refused in a number.
    text = content.decode(encoding, errors="replace")
    if "\0" in text:
        raise ValueError("this is a binary file; save the numbers as text or as .npy")
    return text


def _as_state(entries: list[Entry]) -> NDArray[np.float64]:
    if not entries:
        raise ValueError("found no quantum numbers")
    places: dict[float, str] = {}
    for place, text, value in entries:
        if not abs(value) < _LARGEST:
            raise ValueError(f"{place}: {text} is too large or not finite")
        site = round(2 * value) / 2
        if abs(value - site) > _ROUNDING:
            raise ValueError(f"{place}: {text} is neither an integer nor a half-odd integer")
        if site in places:
            raise ValueError(
                f"{place}: {text} repeats the number at {places[site]}{_header_hint(entries)}"
            )
        places[site] = place
    # This check also exposes any single number that was lost or gained on the way here.
    count = len(entries)
    for site, entry in zip(places, entries, strict=True):
        if site.is_integer() != (count % 2 == 1):
            needed = "integers" if count % 2 else "half-odd integers"
            raise ValueError(
                f"{entry.place}: {entry.text} has the wrong parity: the count of numbers from "
                f"{entries[0].place} on is {count}, which needs {needed}{_header_hint(entries)}"
            )
    return np.array(sorted(places))


def _header_hint(entries: list[Entry]) -> str:
    """Point out a first number that may be a particle count, or pandas's default column name."""
    first = entries[0]
    if first.text in ("0", str(len(entries) - 1)) and first.place.startswith("line"):
        return f"; if the {first.text} at {first.place} is a header or a count, remove it"
    return ""
