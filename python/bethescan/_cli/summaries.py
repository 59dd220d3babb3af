"""What the command prints of states, results and files."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from .. import _display
from .._checks import Floats
from .._files.hdf5 import Record
from .._gas import State
from .._quenches.result import Quench
from .._scans.result import Scan
from .._spectra.estimate import Estimate
from .._spectra.result import Spectrum
from .._views import grids, totals

_ROWS = 9


def of_state(state: State) -> str:
    columns = {
        "quantum number": (f"{number:.12g}" for number in state.quantum_numbers),
        "rapidity": (f"{rapidity:z.12f}" for rapidity in state.rapidities),
    }
    return f"{state!r}\n\n{_columns(columns)}"


def of_result(result: Scan | Spectrum | Quench) -> str:
    """Its warnings are left to standard error."""
    if isinstance(result, Scan):
        return repr(result)
    lines = (line for line in repr(result).splitlines() if not line.startswith("  warning"))
    table = _by_momentum(result) if isinstance(result, Spectrum) else _by_time(result)
    return "\n".join([*lines, "", table]).rstrip()


def of_record(record: Record) -> str:
    """The parameters in a file, by the names of the options."""
    rows = {"written by": f"bethescan {record.package_version}"}
    for name, value in record.parameters.items():
        if name == "k_index":
            rows[name] = _display.momenta(value.tolist()) or "all"
        elif name == "quantum_numbers" and len(value) == 1:
            rows["state"] = _display.site_row(value[0], width=72)
        elif not isinstance(value, np.ndarray):
            rows[name] = str(value)
    indent = "\n" + " " * (max(map(len, rows)) + 4)
    return _display.table("Parameters", {name: s.replace("\n", indent) for name, s in rows.items()})


def _by_momentum(spectrum: Spectrum) -> str:
    estimates = {name.replace("_", " "): one for name, one in totals.by_momentum(spectrum).items()}
    if not estimates:
        return ""
    k_index = spectrum.k_index
    if spectrum._setup.operator.added_particles:
        occupation = spectrum.momentum_distribution()
        assert occupation.k_index is not None
        estimates, k_index = {"n(k)": occupation}, occupation.k_index
        # n(k) changes fastest near k = 0: there the rows lie closest.
        outward = np.argsort(np.abs(k_index), kind="stable")
        if all(spectrum._setup.has_parity):
            outward = outward[(k_index[outward] >= 0) | ~np.isin(-k_index[outward], k_index)]
        rows = np.sort(outward[_thinned(np.geomspace(1, len(outward), _ROWS) - 1, len(outward))])
    else:
        rows = np.argsort(k_index)[_thinned(np.linspace(0, len(k_index) - 1, _ROWS), len(k_index))]
    unit = 2 * np.pi / spectrum.states[0].gas.length
    columns = {
        "k_index": map(str, k_index[rows]),
        "k": (f"{k:.4f}" for k in unit * k_index[rows]),
        **{name: [_entry(one, row) for row in rows] for name, one in estimates.items()},
    }
    note = f"\n  ({len(rows)} of {len(k_index)} momenta)" if len(rows) < len(k_index) else ""
    return _columns(columns) + note


def _thinned(positions: Floats, count: int) -> slice | list[int]:
    return slice(None) if count <= _ROWS else sorted({round(one) for one in positions})


def _entry(estimate: Estimate, row: int) -> str:
    value = estimate.value[row]
    return "no rule" if np.isnan(value) else _display.with_error(value, estimate.error[row])


def _by_time(quench: Quench) -> str:
    # The first drop of g2 is far quicker than what follows.
    times = grids.last_time(quench) * np.array([0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1])
    columns = {"t": times, "g2(t)": quench.g2(times), "fidelity": quench.fidelity(times)}
    return _columns({name: [f"{x:.6g}" for x in column] for name, column in columns.items()})


def _columns(columns: Mapping[str, Iterable[str]]) -> str:
    cells = [[name, *column] for name, column in columns.items()]
    widths = [max(map(len, column)) + 2 for column in cells]
    return "\n".join("".join(map(str.rjust, row, widths)) for row in zip(*cells, strict=True))
