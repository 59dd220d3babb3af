"""Read a rapidity distribution from a table of two columns."""

import json
import os
import re
from itertools import dropwhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._support.arrays import Floats
from .decoding import read_with
from .spelling import SEPARATORS, is_number, number_value, plain_text, split_cells

_PANDAS_NAMES = (["0", "1"], ["", "0", "1"])
_NAMES = {
    "rapidity": r"(rapidit(y|ies)|lambda|λ|theta|θ|x|k|p|q)",
    "distribution": r"(distribution|density|rho|ρ|y)(_?p)?",
}


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_distribution(path: str | os.PathLike[str]) -> tuple[Floats, Floats]:
    """The rapidities and the values of ρ. A ValueError gives file, line and cause."""
    return read_with(path, _parse)


def _parse(content: str | NDArray[Any]) -> tuple[Floats, Floats]:
    if isinstance(content, str):
        content = _json_table(content) if re.match(r'\s*\{\s*"', content) else _text_table(content)
    if content.ndim != 2 or 2 not in content.shape:
        raise ValueError(
            f"this table has the shape {content.shape}; it needs two columns, the rapidity and ρ"
        )
    x, y = (content.T if content.shape[1] == 2 else content).astype(np.float64)
    if _is_monotonic(y) and not _is_monotonic(x):
        raise ValueError(
            "the second column ascends or descends, and the first does not: put the rapidity first"
        )
    return x, y


def _is_monotonic(values: Floats) -> bool:
    return bool((np.diff(values) > 0).all() or (np.diff(values) < 0).all())


def _json_table(text: str) -> Floats:
    try:
        members = json.loads(text)
        return np.array([members["rapidities"], members["distribution"]], dtype=np.float64).T
    except (KeyError, TypeError, ValueError, RecursionError):
        raise ValueError(
            'JSON needs two lists of numbers, equally long, under "rapidities" and "distribution"'
        ) from None


def _text_table(text: str) -> Floats:
    plain = plain_text(text)
    # A printed array or list of pairs: each inner bracket ends a row.
    if re.match(r"\s*(?:(?:np\.)?array\()?[\[{(]\s*[\[{(]", plain):
        plain = re.sub(
            r"(?:np\.)?array|[\[\]{}()]", " ", re.sub(r"[\]})]\s*,?[ \t]*\n?", "\n", plain)
        )
    lines = [
        (n, line) for n, line in enumerate(plain.split("\n"), 1) if line.strip(" \t,;|\"'\xa0")
    ]
    tables = [
        [_Row(n, split_cells(line, separator)) for n, line in lines] for separator in SEPARATORS
    ]
    rows = max(tables, key=lambda table: sum(map(_is_data, table)))
    body = list(dropwhile(lambda row: not _has_started(row), rows))
    if not body:
        raise ValueError("found no rows with two numbers, the rapidity and ρ")
    if len(body) == 2 and all(len(row.cells) > 4 for row in body):
        return np.array(
            [
                [_value(row, j) for j in range(not is_number(row.cells[0]), len(row.cells))]
                for row in body
            ]
        )
    # A row that ends in a number is data with a typo in it, which must not pass for a header.
    above = rows[: len(rows) - len(body)]
    while above and _looks_like(above[-1], body[0]):
        body.insert(0, above.pop())
    header = above[-1].cells if above else []
    columns = _chosen_columns(header, body)
    # Files that were joined end to end repeat their header.
    return np.array([[_value(row, j) for j in columns] for row in body if row.cells != header])


def _is_data(row: _Row) -> bool:
    return sum(map(is_number, row.cells)) >= 2


def _has_started(row: _Row) -> bool:
    """A title may hold numbers too, but starts with a word; pandas names its columns 0 and 1."""
    filled = [cell for cell in row.cells if cell]
    if row.cells in _PANDAS_NAMES:
        return False
    return bool(filled) and (
        is_number(filled[0]) or sum(map(is_number, filled)) > max(4, len(filled) - 2)
    )


def _looks_like(row: _Row, data: _Row) -> bool:
    is_alike = len(row.cells) == len(data.cells) and row.cells not in _PANDAS_NAMES
    return is_alike and is_number(row.cells[-1])


def _chosen_columns(header: list[str], body: list[_Row]) -> tuple[int, int]:
    """By their names, or else the two that are left beside empty columns and a row count."""
    widths = [len(row.cells) for row in body]
    width = max(set(widths), key=widths.count)
    if longer := [row for row in body if len(row.cells) > max(width, len(header))]:
        raise ValueError(f"line {longer[0].line}: this row has more cells than the others")
    # Spaces split a unit from its name.
    header = [name for name in header if not re.fullmatch(r"[(\[].*[)\]]", name)]
    if len(header) == width:
        named = [
            [j for j, name in enumerate(header) if re.fullmatch(rf"(?i){pattern}\b.*", name)]
            for pattern in _NAMES.values()
        ]
        if all(len(own) == 1 for own in named) and named[0] != named[1]:
            return named[0][0], named[1][0]
    used = [j for j in range(width) if any(row.cells[j : j + 1] not in ([], [""]) for row in body)]
    counts = ([str(first + j) for j in range(len(body))] for first in (0, 1))
    if len(used) == 3 and [row.cells[used[0]] for row in body] in counts:
        used.pop(0)
    if len(used) != 2:
        raise ValueError(
            f"line {body[0].line}: the table has {len(used)} columns; keep two, or name them "
            "rapidity and rho in a header. Decimal commas need another separator than the comma"
        )
    return used[0], used[1]


def _value(row: _Row, column: int) -> float:
    cell = row.cells[column] if column < len(row.cells) else ""
    try:
        return number_value(cell)
    except ValueError as error:
        raise ValueError(f"line {row.line}: {error}") from None
