"""Read measured points from a table of two columns, or three with their errors."""

import math
import os
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._support.arrays import Floats
from .columns import Columns, parse_columns
from .decoding import read_with

_UNIT = r"(_(per_)?[kM]?(Hz|[uµμ]?m))?"
_COLUMNS = Columns(
    {
        "x": rf"(x|freq(uency)?|f|nu|ν|detuning|omega|ω|k|momentum){_UNIT}",
        "y": rf"(y|signal|bragg|response|S|n|nk|n_k|value|energy){_UNIT}",
        "error": r"(\w*_|y)?(err(or)?|sigma|σ|std|sem|uncertainty|dy)",
    },
    "x, y and perhaps its error",
)

_FACTORS = {
    r"(?i:k ?Hz|kilohertz)": 1e3,
    r"M ?(?i:Hz)": 1e6,
    r"(?i:k ?rad ?/ ?s)": 1e3 / math.tau,
    r"(?i:rad ?/ ?s)": 1 / math.tau,
    r"(1 ?/ ?|per[ _])[uµμ]m|[uµμ]m(\^|\*\*)?[{(]?[-⁻][1¹]": 1e6,
}
"""The units of x that a header may name, in hertz or per metre."""


def read_points(path: str | os.PathLike[str]) -> tuple[Floats, float]:
    """A row for each point, and the unit that the header gives x, in SI units."""
    return read_with(path, _parse)


def _parse(content: str | NDArray[Any]) -> tuple[Floats, float]:
    if not isinstance(content, str):
        return as_points(content.astype(np.float64)), 1.0
    table, count = parse_columns(content, _COLUMNS)
    # The header may be a comment, as NumPy writes it. A unit after a number belongs to a remark.
    above = re.split(r"\r*\n|\r", content)[:count]
    header = next((line for line in reversed(above) if re.search(r"\w", line)), "")
    named = (
        own for unit, own in _FACTORS.items() if re.search(rf"(?<!\d)(?<!\d )({unit})", header)
    )
    return as_points(table), next(named, 1.0)


def as_points(table: Floats) -> Floats:
    """From rows, or from columns if they are too long to be rows."""
    if table.ndim != 2 or not table.size or not {2, 3} & set(table.shape):
        raise ValueError(
            f"the points have the shape {table.shape}; they need two columns, x and y, or three "
            "with the error of y"
        )
    table = table if table.shape[1] in (2, 3) else table.T
    if not np.isfinite(table).all():
        raise ValueError("the points must be finite")
    if (table[:, 2:] < 0).any():
        raise ValueError("the third column holds the errors, and must not be negative")
    return table
