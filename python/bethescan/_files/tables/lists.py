"""Find one list of numbers in text that a person typed or a program printed.

Errors are ValueErrors that start with the place in the text.
"""

import json
import re
from itertools import pairwise
from typing import NamedTuple

from .named_column import counts_rows, named_column
from .spelling import is_number, number_value, plain_text


class Entry(NamedTuple):
    """A number, with where and how it was written."""

    place: str
    text: str
    value: float


class Subject(NamedTuple):
    """What the numbers of a list are."""

    key: str
    """In a JSON object."""
    name: re.Pattern[str]
    """In a header."""
    of_a_table: str
    """What to say of a table with several rows and columns."""
    thousands: str
    """The digits after a mark that may as well group thousands."""


class _Line(NamedTuple):
    place: str
    text: str


_QUOTES = "\"'"
_WORD = r"[^\W\d]\w*+"
_LABEL = rf"""["']?{_WORD}(?: {_WORD})*+(?:\[\d+\])?["']?"""
_ROW_LABEL = re.compile(rf"{_LABEL}\s*+[=:,;\t]\s*")
# As in `I = np.array([`, `Out[3]= {` and `c(`.
_LIST_START = re.compile(
    rf"(?:{_LABEL}\s*+(?::?=|:|<-)\s*+)?(?:(?:np\.|numpy\.)?array|tensor|List|c)?"
    r"""(?=[\[({][\s\[({"']*+(?:[-+.\d\])}]|$))"""
)
_CLOSING = {"[": "]", "(": ")", "{": "}"}
# Words that stand where a number should: a missing value, or digits typed as letters.
_FAILED_NUMBER = re.compile(r"(?i:nan|na|n/a|inf|infinity|none|null)|(?!I\d*$)[OolI\d]+")


def parse_entries(text: str, subject: Subject) -> list[Entry]:
    """Return the numbers of a column, a row, a bracketed list or a JSON object, in order."""
    if re.match(r'\s*\{\s*"[^"]*"\s*:', text):
        return _json_entries(text, subject.key)
    numbered = enumerate(plain_text(text).split("\n"), start=1)
    lines = [_Line(f"line {n}", line) for n, line in numbered if _cells(line)]
    if (named := named_column(lines, subject.name)) is not None:
        entries = [_entry(*cell) for cell in named]
        _refuse_grouped_thousands(entries, subject)
        return entries
    lines = [_Line(place, line.strip()) for place, line in lines]
    start = next((i for i, line in enumerate(lines) if not _is_header(line.text)), len(lines))
    header, body = lines[:start], lines[start:]
    if not body:
        return []
    for place, line in body:
        if re.search(r"\.\.|[…⋮]|<<\d+>>", line):
            raise ValueError(
                f"{place}: the list was shortened when it was printed; "
                "save it in full, for instance with numpy.savetxt"
            )
    if opening := _LIST_START.match(body[0].text):
        return _list_entries(
            [_Line(body[0].place, body[0].text[opening.end() :]), *body[1:]], subject
        )
    label = _ROW_LABEL.match(body[0].text) if len(body) == 1 else None
    if label and not _FAILED_NUMBER.fullmatch(_cells(body[0].text)[0]):
        body = [_Line(body[0].place, body[0].text[label.end() :])]
    # pandas leaves the name of its index blank, and calls an unnamed column 0.
    if _cells(body[0].text) == ["0"] and _is_indexed_below(body[0], body[1:]):
        header, body = body[:1], body[1:]
    indexed = bool(header) and header[-1].text.startswith(",")
    entries = _table_entries(body, subject, indexed=indexed)
    if header and len(_cells(header[-1].text)) > 1:
        _refuse_bare_index(body, entries)
    return entries


def _entry(place: str, text: str) -> Entry:
    try:
        return Entry(place, text, number_value(text))
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def _cells(line: str, *, decimal_comma: bool = False) -> list[str]:
    """Split a line at its separators, outside quotes, and drop the empty cells."""
    unquoted = r"[^\s;|]+" if decimal_comma else r"[^\s;|,]+"
    cells = re.findall(rf"""\"[^"]*"(?![^\s;|,])|{unquoted}""", line.strip().strip(","))
    return [bare for cell in cells if (bare := cell.strip(_QUOTES).strip())]


def _is_header(line: str) -> bool:
    """Tell a title or column names from data, and from data with a typo in it."""
    cells = _cells(line)
    starts_with_word = re.match(rf"{_WORD}(?![-+./]+\d)", cells[0].lstrip("\ufffd"))
    if not starts_with_word or _FAILED_NUMBER.fullmatch(cells[0]) or _LIST_START.match(line):
        return False
    if len(cells) == 2 and is_number(cells[1]) and cells[1] != "0":  # 0 names a column in pandas
        return False
    return not any(a and b for a, b in pairwise(map(is_number, cells)))


def _refuse_gaps(lines: list[_Line]) -> None:
    for place, line in lines:
        if re.search(r"""[,;|]\s*+(?:""\s*+)?[,;|]""", line.strip(',;|" \t')):
            raise ValueError(f"{place}: an empty cell stands between two numbers")


def _table_entries(lines: list[_Line], subject: Subject, *, indexed: bool) -> list[Entry]:
    """Read a row, a column, or a column beside its index."""
    _refuse_gaps(lines)
    rows = [_cells(line.text) for line in lines]
    if not _has_index(rows, declared=indexed) and _has_decimal_commas(lines):
        rows = [_cells(line.text, decimal_comma=True) for line in lines]
        if len(rows) == len(rows[0]) == 1 and "," in rows[0][0]:
            raise ValueError(
                f"{lines[0].place}: {rows[0][0]} may be one number or two; "
                "write a decimal point, or a space between two numbers"
            )
    if _has_index(rows, declared=indexed):
        rows = [row[1:] for row in rows]
    entries = [_entry(line.place, c) for line, row in zip(lines, rows, strict=True) for c in row]
    for line, row in zip(lines, rows, strict=True):
        if len(rows) > 1 and len(row) > 1:
            raise ValueError(
                f"{line.place}: a table of several rows and columns {subject.of_a_table}, or put "
                "brackets round a row that runs over lines"
            )
    _refuse_grouped_thousands(entries, subject)
    return entries


def _is_indexed_below(header: _Line, lines: list[_Line]) -> bool:
    declared = header.text.startswith(",")
    return bool(lines) and any(
        _has_index([_cells(line.text, decimal_comma=comma) for line in lines], declared=declared)
        for comma in (False, True)
    )


def _has_index(rows: list[list[str]], *, declared: bool) -> bool:
    """Tell whether the first of two columns counts the rows, from 0 or from 1."""
    if not all(len(row) == 2 and is_number(row[0]) for row in rows):
        return False
    if declared:
        return True
    # In "0,5", "1,5", "2,5" the second column is the same throughout: those are decimals.
    varies = len({row[1] for row in rows}) > 1
    return varies and counts_rows([number_value(row[0]) for row in rows])


def _refuse_bare_index(lines: list[_Line], entries: list[Entry]) -> None:
    """Refuse the rows "0,", "1,", "2," of a table whose column of numbers is empty."""
    lone_cells = all(re.fullmatch(r"\d+[,;]", line.text) for line in lines)
    if lone_cells and counts_rows([entry.value for entry in entries]):
        raise ValueError(f"{lines[0].place}: the column beside the index is empty")


def _has_decimal_commas(lines: list[_Line]) -> bool:
    cells = [cell for line in lines for cell in _cells(line.text, decimal_comma=True)]
    return all(is_number(cell) for cell in cells if "," in cell)


def _refuse_grouped_thousands(entries: list[Entry], subject: Subject) -> None:
    """Refuse 1,000 and 1.000 unless the other numbers show that the mark is a decimal one."""
    for mark in ",.":
        marked = [entry for entry in entries if mark in entry.text]
        if not marked or (mark == "." and len(marked) == len(entries)):
            continue
        grouped = rf"[-+]?[1-9]\d{{0,2}}[.,]{subject.thousands}"
        if all(re.fullmatch(grouped, entry.text) for entry in marked):
            raise ValueError(
                f"{marked[0].place}: the '{mark}' in {marked[0].text} may mark decimals or "
                "thousands; write the number without it"
            )


def _list_entries(lines: list[_Line], subject: Subject) -> list[Entry]:
    """Read one bracketed list, which may be nested as long as it is a single row or column."""
    _refuse_gaps(lines)
    entries: list[Entry] = []
    expected: list[str] = []
    # An inner bracket or a MATLAB semicolon starts a new row.
    row_lengths = [0]
    for place, line in lines:
        for token in re.findall(r"[\[\](){};]|[^\s,\[\](){};]+", line):
            if not expected and entries and token != ";":
                raise ValueError(f"{place}: {token[:40]!r} follows the end of the list")
            if token in _CLOSING:
                expected.append(_CLOSING[token])
            elif token in _CLOSING.values():
                if not expected or expected.pop() != token:
                    raise ValueError(f"{place}: {token!r} does not match the opening bracket")
            elif token != ";":
                entries.append(_entry(place, token.strip(_QUOTES)))
                row_lengths[-1] += 1
                continue
            if row_lengths[-1]:
                row_lengths.append(0)
    if expected:
        raise ValueError(f"{lines[-1].place}: the list ends without its closing {expected[-1]!r}")
    if max(row_lengths) not in (1, len(entries)):
        raise ValueError(
            f"{lines[0].place}: a table of several rows and columns {subject.of_a_table}"
        )
    return entries


def _json_entries(text: str, wanted: str) -> list[Entry]:
    """Read the list under the `wanted` key, or under the only key."""
    try:
        members = json.loads(text, object_pairs_hook=tuple)
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}: invalid JSON: {error.msg}") from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply") from None
    match [value for key, value in members if key == wanted or len(members) == 1]:
        case [list(values)]:
            return [_entry(f"index {i}", str(value)) for i, value in enumerate(values)]
        case _:
            raise ValueError(f'a JSON object needs one list under the key "{wanted}"')
