"""Read the atom numbers of an array of tubes: a list, a named column, a histogram or a grid."""

import math
import os
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._support.arrays import Floats
from .columns import block_entries, find_table
from .decoding import read_with
from .lists import Subject, parse_entries
from .spelling import Entry, counts_rows, is_number, plain_text
from .table import Table

_UNIT = r"( ?[(\[].*[)\]])?"
_ATOMS = re.compile(
    r"(?i)(n(_?(i?j|i|at|tube))?|((mean|n|num|number[ _]of)[ _]?)?atoms?"
    rf"([ _]?(number|count)s?)?([ _]per[ _]tube)?){_UNIT}"
)
_TUBES = re.compile(
    rf"(?i)((n|num|number[ _]of)[ _]?)?tubes{_UNIT}|tube[ _]count|multiplicity|count|weight"
)
_ADVICE = "does not say which numbers are the atoms; name their column atoms in a header"
_SUBJECT = Subject(key="atoms", name=_ATOMS, of_a_table=_ADVICE, thousands=r"\d{3}")

_NARROWEST_GRID = 4
"""A narrower table is more likely to hold the tubes' places beside their atoms."""

MOST_TUBES = 10**6


def read_atoms(path: str | os.PathLike[str]) -> Floats:
    """One number for each tube. A ValueError gives file, line and cause."""
    return read_with(path, _parse)


def _parse(content: str | NDArray[Any]) -> Floats:
    if not isinstance(content, str):
        array = content.squeeze().astype(np.float64)
        _refuse_columns(array, "the array")
        return _checked([Entry(f"index {j}", str(x), x) for j, x in enumerate(array.flat)])
    header, body = table = find_table(content).without_repeats()
    is_named = any(map(_ATOMS.fullmatch, header.cells))
    if not is_named and len(body) > 1 and min(len(row.cells) for row in body) >= _NARROWEST_GRID:
        return _grid(table)
    entries = parse_entries(content, _SUBJECT)
    are_pairs = entries and all(re.fullmatch(r"\d+,\d+", entry.text) for entry in entries)
    if are_pairs and not any(map(_ATOMS.fullmatch, re.findall(r"[^\W\d]+", plain_text(content)))):
        raise ValueError(
            f"{entries[0].place}: {entries[0].text} may be one number or two; write a decimal "
            "point, or name the columns atoms and tubes in a header"
        )
    atoms = _checked(entries)
    if is_named and any(map(_TUBES.fullmatch, header.cells)):
        return np.repeat(atoms, _multiplicities(content))
    return atoms


def _multiplicities(text: str) -> list[int]:
    entries = parse_entries(text, Subject("tubes", _TUBES, _ADVICE, _SUBJECT.thousands))
    for place, written, value in entries:
        if not (value.is_integer() and value >= 0):
            raise ValueError(f"{place}: {written} is no number of tubes")
    counts = [entry.value for entry in entries]
    if len(counts) > 2 and counts_rows([entry.text for entry in entries]):
        raise ValueError(
            f"{entries[0].place}: this column may count the rows, or the tubes that have so many "
            "atoms; if it counts the rows, name it index"
        )
    if sum(counts) > MOST_TUBES:
        raise ValueError(f"the table holds over {MOST_TUBES:,} tubes")
    return list(map(int, counts))


def _grid(table: Table) -> Floats:
    """The tubes as they lie in the lattice, perhaps below and beside their labels."""
    header, body = table.header.cells, table.rows
    if body[0].cells[0] == "":
        header, body = body[0].cells, body[1:]
    has_labels, width = header[:1] == [""], len(body[0].cells)
    if len(header) - has_labels >= width - 1 and not all(map(is_number, header[has_labels:])):
        raise ValueError(f"line {body[0].line}: a table of several columns {_ADVICE}")
    atoms = _checked(block_entries(body, [int(has_labels)] * len(body)))
    _refuse_columns(atoms.reshape(len(body), -1), f"line {body[0].line}: this table")
    return atoms


def _refuse_columns(table: Floats, subject: str) -> None:
    """The rim of a cloud rises and falls. A first row or column that only rises is an index."""
    if table.ndim < 2:
        return
    rims = (np.diff(table[0].ravel()), np.diff(table[:, 0].ravel()))
    is_narrow = min(table.shape) < _NARROWEST_GRID and table.shape != (3, 3)
    if is_narrow or any(rim.any() and (rim >= 0).all() for rim in rims):
        raise ValueError(f"{subject}, of shape {table.shape}, {_ADVICE}, or save them as one list")


def _checked(entries: list[Entry]) -> Floats:
    if not entries:
        raise ValueError("found no atom numbers")
    for place, written, value in entries:
        if not 0 <= value < math.inf:
            raise ValueError(f"{place}: {written} is no number of atoms")
    return np.array([entry.value for entry in entries])
