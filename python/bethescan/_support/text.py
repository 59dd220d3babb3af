"""Text for terminals and notebooks."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

_LONGEST_RUN = 200


def site_row(numbers: Iterable[float], width: int = 96) -> str:
    """A state as a row of filled and empty sites, between its outermost quantum numbers."""
    ascending = sorted(numbers)
    runs: list[list[int]] = [[0, 0]]  # empty sites, then the filled ones that follow
    for previous, number in zip([ascending[0] - 1, *ascending], ascending, strict=False):
        if gap := round(number - previous) - 1:
            runs.append([gap, 0])
        runs[-1][1] += 1
    row = "".join(_run("○", empty) + _run("●", filled) for empty, filled in runs)
    lines = textwrap.wrap(f"…○○{row}○○…", width)
    if len(lines) > 8:
        lines[4:-3] = ["⋮"]
    return "\n".join([*lines, f"(first ● at {ascending[0]:.12g}, last at {ascending[-1]:.12g})"])


def _run(symbol: str, count: int) -> str:
    return symbol * count if count <= _LONGEST_RUN else f"{symbol * 3}[{count - 6}×]{symbol * 3}"


def momenta(k_index: Sequence[int]) -> str:
    if len(k_index) <= 6:
        return ", ".join(map(str, k_index))
    return f"{min(k_index)} to {max(k_index)} ({len(k_index)} values)"


def with_error(value: float, error: float) -> str:
    """A value to the second significant digit of its error."""
    if not 0 < error < math.inf:
        return f"{value:.8g} ± {error:g}"
    decimals = max(0, 1 - math.floor(math.log10(error)))
    if decimals > 9:
        return f"{value:.10g} ± {error:.1e}"
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def table(title: str, rows: dict[str, str]) -> str:
    width = max(map(len, rows))
    return "\n".join([title, *(f"  {name:<{width}}  {text}" for name, text in rows.items())])


def columns(named: Mapping[str, Iterable[str]]) -> str:
    cells = [[name, *column] for name, column in named.items()]
    widths = [max(map(len, column)) + 2 for column in cells]
    return "\n".join("".join(map(str.rjust, row, widths)) for row in zip(*cells, strict=True))


@dataclass(frozen=True)
class Summary:
    """What a result says of itself."""

    title: str
    rows: dict[str, str]
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        numbered = {f"warning {j}": warning for j, warning in enumerate(self.warnings, 1)}
        return table(self.title, self.rows | numbered)
