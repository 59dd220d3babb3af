"""Find a column in a table whose header names it."""

import re
from collections.abc import Sequence

from .spelling import is_number, number_value, split_cells

Placed = tuple[str, str]
"""Where some text stands, and the text."""


def named_column(lines: Sequence[Placed], wanted: re.Pattern[str]) -> list[Placed] | None:
    """The cells under the `wanted` name, if a header has it among several."""
    for row, (_, header) in enumerate(lines[:-1]):
        for separator in (";", "\t", "|", ",", None):
            names = split_cells(header, separator)
            if any(map(is_number, names)):
                if is_number(names[0]):
                    return None
                continue
            own = [j for j, name in enumerate(names) if wanted.fullmatch(name)]
            if len(names) > 1 and len(own) == 1:
                return _column(lines[row + 1 :], names, own[0], separator)
    return None


def _column(
    lines: Sequence[Placed], names: list[str], own: int, separator: str | None
) -> list[Placed] | None:
    """None if the names were only the words of a title."""
    rows = [(place, split_cells(line, separator)) for place, line in lines]
    rows = [(place, cells) for place, cells in rows if cells != names and not _is_rule(cells)]
    widths = [len(cells) for _, cells in rows]
    if separator is None and (len(rows) < 2 or max(widths) < len(names)):
        return None
    firsts = [number_value(cells[0]) if is_number(cells[0]) else -1.0 for _, cells in rows]
    if set(widths) == {len(names) + 1} and counts_rows(firsts) and separator != ",":
        own += 1  # a printed table has no name over its index
    elif separator == ",":
        for (place, _), width in zip(rows, widths, strict=True):
            if width > len(names):
                raise ValueError(f"{place}: this row has more cells than the header has names")
    return [(place, "".join(cells[own : own + 1])) for place, cells in rows]


def _is_rule(cells: list[str]) -> bool:
    """The line under the header of a Markdown table."""
    return all(re.fullmatch(r":?-{3,}:?|", cell) for cell in cells)


def counts_rows(values: list[float]) -> bool:
    return any(values == [*range(first, first + len(values))] for first in (0, 1))
