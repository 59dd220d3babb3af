"""How people and programs spell a number, and the comments and type names they put round it."""

import csv
import re

SEPARATORS = (";", "\t", "|", None, ",")
"""In the order of trial: a comma separates only where it cannot be a decimal mark. None is
space."""

_PLAIN_CHARACTERS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-")
    | dict.fromkeys("\u201c\u201d\u201e", '"')
    | dict.fromkeys("\u2018\u2019", "'")
    | dict.fromkeys("\u2044\u2215", "/")
    # Invisible marks, and the end-of-file mark of DOS.
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a", "")
)

_COMMENT = re.compile(
    r"""
      \(\*.*?(?:\*\)|(?P<unclosed>\Z))
    | \#(?!N/A|[A-Z/0]+[!?]|\#\#+$)[^\n]*   # but a spreadsheet's #N/A or #REF! is a lost number
    | (?<![^\s,;])(?:%|!|//)[^\n]*          # but 50%, 3! and 3//2 start no comment
    """,
    re.VERBOSE | re.DOTALL,
)

_REWRITES = [
    (r"\b(?:np|numpy)\.(?:float|int)\d+\(([^()\n]*)\)", r"\1"),
    (r"\b(?:Fraction|Rational)[(\[](-?\d+), ?(\d+)[)\]]", r"\1/\2"),
    (r"(?<=\d)(?: ?/ ?|//)(?=\d)", "/"),
    (r"(?m)^```\w*$", ""),  # a Markdown fence
    # The last words of NumPy's and of pandas's printed forms.
    (r"\bdtype=[\w.]+(?=\))", ""),
    (r"(?m)^(?:Name: [^,\n]*, )?(?:Length: \d+, )?dtype: \w+$", ""),
]

_DECIMAL = re.compile(
    r"(?P<mantissa>[-+]?(?:\d++(?:\.\d*+|,\d++)?|\.\d++))"
    r"(?:`[\d.]*+)?"  # Mathematica's precision mark
    r"(?:(?:[eEdD]|\*\^)(?P<exponent>[-+]?\d++))?"
)
_MISSING = re.compile(r"(?i)|-+|\?|[-+]?nan|<?na>?|#?n/a|null|none|missing")
_FRACTION = re.compile(r"([-+]?\d++)/([1-9]\d*+)")


def plain_text(text: str) -> str:
    """Strip comments, type names and typography, keeping everything on its line."""
    text = re.sub(r"\r\n?", "\n", text.replace("\r\r\n", "\n")).translate(_PLAIN_CHARACTERS)
    text = _COMMENT.sub(_line_breaks, text)
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return text


def _line_breaks(comment: re.Match[str]) -> str:
    if comment["unclosed"] is not None:
        line = comment.string.count("\n", 0, comment.start()) + 1
        raise ValueError(f"line {line}: the comment that starts with '(*' never ends")
    return "\n" * comment[0].count("\n") or " "


def split_cells(line: str, separator: str | None) -> list[str]:
    """Without their quotes, and without the empty ones at the end."""
    if separator is None:
        cells = [cell.rstrip(",") for cell in re.findall(r'"[^"]*"(?!\S)|\S+', line)]
    else:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:  # a cell of enormous length
            cells = [line]
    cells = [cell.strip().removeprefix("=").strip("\"'").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(text: str) -> bool:
    return bool(_DECIMAL.fullmatch(text) or _FRACTION.fullmatch(text))


def number_value(text: str) -> float:
    """Read a fraction, or a decimal with a point or a comma."""
    if decimal := _DECIMAL.fullmatch(text):
        return float(f"{decimal['mantissa'].replace(',', '.')}e{decimal['exponent'] or 0}")
    if fraction := _FRACTION.fullmatch(text):
        return float(fraction[1]) / float(fraction[2])
    if _MISSING.fullmatch(text):
        shown = f" ({text})" if text else ""
        raise ValueError(f"a value is missing{shown}; fill it in, or remove the row")
    if "\ufffd" in text:
        raise ValueError(f"{text[:40]!r} is in an unknown encoding; save the file as UTF-8")
    raise ValueError(f"{text[:40]!r} is not a number; if it is a remark, put # before it")
