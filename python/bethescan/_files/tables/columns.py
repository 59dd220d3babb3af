"""Take several columns of numbers from a table, by their names or by their order."""

import re
from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from ..._support.arrays import Floats
from .spelling import Entry, counts_rows, is_number
from .table import Column, Table, find_header, starts_table
from .tokeniser import SPACES, Row, array_rows, tokenise


class Columns(NamedTuple):
    """These columns are wanted. Any after the first two may be missing."""

    names: dict[str, str]
    """Each column has a name to suggest, and a pattern for all the names that people use."""
    meaning: str


def find_table(text: str) -> Table:
    """Split the text by the separator that gives the most rows of several numbers."""
    # The comma is last, so that it separates only where it cannot be a decimal mark.
    readings = (tokenise(text, separator) for separator in (";", "\t", "|", SPACES, ","))
    rows = max(readings, key=lambda rows: sum(map(_has_two_numbers, rows)))
    opening = "".join(row.text for row in rows[:2])
    is_array = re.match(r"(?:(?:np\.)?array\()?[\[{(]\s*[\[{(].", opening)
    return find_header(array_rows(rows) if is_array else rows)


def parse_columns(text: str, wanted: Columns) -> tuple[Floats, int]:
    """Return the wanted columns, which may lie on their side, and the count of lines above them."""
    table = find_table(text)
    rows = list(dropwhile(lambda row: not starts_table(row), table.rows))
    if not rows:
        raise ValueError(f"found no rows with two numbers, {wanted.meaning}")
    above = max(table.header.line, table.rows[0].line - 1)
    if 2 <= len(rows) <= len(wanted.names) and all(len(row.cells) > 4 for row in rows):
        entries = block_entries(rows, [0 if is_number(row.cells[0]) else 1 for row in rows])
        return np.reshape([entry.value for entry in entries], (len(rows), -1)).T, above
    header, rows = table = table.without_repeats()
    widest = max(table.width(), len(header.cells))
    if longer := [row for row in rows if len(row.cells) > widest]:
        raise ValueError(f"line {longer[0].line}: this row has more cells than the others")
    columns = _by_name(table, wanted) or _by_order(table, wanted)
    return np.array([[row.entry(own.position).value for own in columns] for row in rows]), above


def block_entries(rows: list[Row], starts: list[int]) -> list[Entry]:
    """Return the numbers of equally long rows, each from the cell at which they start."""
    entries = []
    for row, start in zip(rows, starts, strict=True):
        if len(row.cells) - start != len(rows[0].cells) - starts[0]:
            raise ValueError(f"line {row.line}: this row is not as long as the first")
        entries += [row.entry(j) for j in range(start, len(row.cells))]
    return entries


def _has_two_numbers(row: Row) -> bool:
    return sum(map(is_number, row.cells)) >= 2


def _by_name(table: Table, wanted: Columns) -> list[Column]:
    """Return the wanted columns if the header names them beyond doubt, and otherwise none."""
    if len(table.names()) != table.width():
        return []
    columns = table.columns()
    matches = [
        [column for column in columns if re.match(rf"(?i){pattern}\b", column.header)]
        for pattern in wanted.names.values()
    ]
    found = [match[0] for match in matches if len(match) == 1]
    are_distinct = len({column.position for column in found}) == len(found)
    return found if len(matches[0]) == len(matches[1]) == 1 and are_distinct else []


def _by_order(table: Table, wanted: Columns) -> list[Column]:
    """Return the columns that are neither empty nor an index."""
    columns, rows = table.columns()[: table.width()], table.rows
    used = [column for column in columns if any(row.cell(column.position) for row in rows)]
    line, advice = rows[0].line, f"name the columns {' and '.join(wanted.names)} in a header"
    firsts = [row.cell(used[0].position) for row in rows] if len(used) > 2 else [""]
    if all(map(str.isdigit, firsts)) and counts_rows(firsts):
        is_index = table.header.cells[:1] == [""] or len(table.names()) == table.width() - 1
        if len(used) <= len(wanted.names) and not is_index:
            raise ValueError(f"line {line}: the first column may only count the rows; {advice}")
        used.pop(0)
    if not 2 <= len(used) <= len(wanted.names):
        raise ValueError(
            f"line {line}: the table has {len(used)} columns; keep {wanted.meaning}, or {advice}. "
            "Decimal commas need another separator than the comma"
        )
    return used
