"""Find the rows of a table of numbers, and the columns that are wanted of it."""

import re
from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from ..._support.arrays import Floats
from .spelling import SEPARATORS, is_number, number_value, plain_text, split_cells


class Row(NamedTuple):
    line: int
    cells: list[str]

    def value(self, column: int) -> float:
        cell = self.cells[column] if column < len(self.cells) else ""
        try:
            return number_value(cell)
        except ValueError as error:
            raise ValueError(f"line {self.line}: {error}") from None


class Columns(NamedTuple):
    """What is wanted. Any column after the first two may be missing."""

    names: dict[str, str]
    """For each column, a name to suggest, and a pattern for all the names that people use."""
    meaning: str


def split_rows(text: str) -> list[Row]:
    """By the separator that gives the most rows of numbers."""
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
        [Row(n, split_cells(line, separator)) for n, line in lines] for separator in SEPARATORS
    ]
    return max(tables, key=lambda table: sum(map(_is_data, table)))


def header_and_body(rows: list[Row]) -> tuple[list[str], list[Row]]:
    body = list(dropwhile(lambda row: not _has_started(row), rows))
    # A row that ends in a number is data with a typo in it, which must not pass for a header.
    above = rows[: len(rows) - len(body)]
    while above and body and _looks_like(above[-1], body[0]):
        body.insert(0, above.pop())
    header = above[-1].cells if above else []
    # Files that were joined end to end repeat their header.
    return header, [row for row in body if row.cells != header]


def parse_columns(text: str, wanted: Columns) -> tuple[Floats, int]:
    """The table, and the line on which its numbers start. It may also be lying on its side."""
    rows = split_rows(text)
    body = list(dropwhile(lambda row: not _has_started(row), rows))
    if not body:
        raise ValueError(f"found no rows with two numbers, {wanted.meaning}")
    if 2 <= len(body) <= len(wanted.names) and all(len(row.cells) > 4 for row in body):
        return _on_its_side(body), body[0].line
    header, body = header_and_body(rows)
    columns = _chosen_columns(header, body, wanted)
    return np.array([[row.value(j) for j in columns] for row in body]), body[0].line


def _on_its_side(body: list[Row]) -> Floats:
    rows = [
        [row.value(j) for j in range(not is_number(row.cells[0]), len(row.cells))] for row in body
    ]
    for row, values in zip(body, rows, strict=True):
        if len(values) != len(rows[0]):
            raise ValueError(f"line {row.line}: this row is not as long as the first")
    return np.array(rows).T


def _is_data(row: Row) -> bool:
    return sum(map(is_number, row.cells)) >= 2


def _is_of_pandas(row: Row) -> bool:
    """It names its columns 0, 1, …, and its index not at all."""
    names = row.cells[row.cells[:1] == [""] :]
    return len(names) > 1 and names == [str(j) for j in range(len(names))]


def _has_started(row: Row) -> bool:
    """A title may hold numbers too, but starts with a word."""
    filled = [cell for cell in row.cells if cell]
    if not filled or _is_of_pandas(row):
        return False
    return is_number(filled[0]) or sum(map(is_number, filled)) > max(4, len(filled) - 2)


def _looks_like(row: Row, data: Row) -> bool:
    return len(row.cells) == len(data.cells) and not _is_of_pandas(row) and is_number(row.cells[-1])


def _chosen_columns(header: list[str], body: list[Row], wanted: Columns) -> list[int]:
    """By their names, or else those that are left beside empty columns and a row count."""
    widths = [len(row.cells) for row in body]
    width = max(set(widths), key=widths.count)
    if longer := [row for row in body if len(row.cells) > max(width, len(header))]:
        raise ValueError(f"line {longer[0].line}: this row has more cells than the others")
    # Spaces split a unit from its name.
    header = [name for name in header if not re.fullmatch(r"[(\[].*[)\]]", name)]
    if len(header) == width:
        named = [
            [j for j, name in enumerate(header) if re.fullmatch(rf"(?i){pattern}\b.*", name)]
            for pattern in wanted.names.values()
        ]
        found = [own[0] for own in named if len(own) == 1]
        if len(named[0]) == len(named[1]) == 1 and len(set(found)) == len(found):
            return found
    used = [j for j in range(width) if any(row.cells[j : j + 1] not in ([], [""]) for row in body)]
    counts = ([str(first + j) for j in range(len(body))] for first in (0, 1))
    if len(used) > 2 and ["".join(row.cells[used[0] : used[0] + 1]) for row in body] in counts:
        if len(used) <= len(wanted.names) and header[:1] != [""] and len(header) != width - 1:
            raise ValueError(
                f"line {body[0].line}: the first column may only count the rows; name the columns "
                f"{' and '.join(wanted.names)} in a header"
            )
        used.pop(0)
    if not 2 <= len(used) <= len(wanted.names):
        raise ValueError(
            f"line {body[0].line}: the table has {len(used)} columns; keep {wanted.meaning}, or "
            f"name them {' and '.join(wanted.names)} in a header. Decimal commas need another "
            "separator than the comma"
        )
    return used
