"""Results as labelled datasets, which netCDF of any version can hold."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _extras
from ._core import VERSION
from ._files.hdf5 import CONVENTIONS, Fields
from ._spectra.estimate import Estimate
from ._views import grids, totals, units

if TYPE_CHECKING:
    from xarray import Dataset

    from ._quenches.result import Quench
    from ._scans.result import Scan
    from ._spectra.result import Spectrum

_Variable = tuple[list[str], ArrayLike, dict[str, str]]
"""Dimensions, values and attributes."""


def of_scan(scan: Scan, *, quantum_numbers: bool) -> Dataset:
    k = 2 * math.pi / scan.state.gas.length * scan.k_index
    own_power = units.power("form_factor", scan.operator)
    weight_power = units.weight_power(scan._setup.weight, scan.operator)
    variables = {
        "form_factor": _variable("state", scan.form_factor, "form factor", own_power),
        "weight": _variable("state", scan.weight, "weight", weight_power),
        "share": _variable("state", scan.share, "share of the sum rule"),
        "pairs": _variable("state", scan.pairs, "particle-hole pairs"),
        "found_at": _variable("state", scan.found_at, "evaluations until found"),
    }
    if quantum_numbers:
        numbers = scan.quantum_numbers
        variables["quantum_numbers"] = _variable("state bra_particle", numbers, "quantum number")
    coordinates = {
        "k_index": _variable("state", scan.k_index, "momentum in units of 2 pi / L"),
        "k": _variable("state", k, "momentum", units.power("k")),
        "omega": _variable("state", scan.omega, "frequency", units.power("omega")),
    }
    figures = _run(scan) | {"saturation": scan.saturation}
    return _dataset(scan._kind, variables, coordinates, scan._setup.parameters() | figures)


def of_spectrum(spectrum: Spectrum, omega_edges: ArrayLike | None) -> Dataset:
    edges = _checks.reals(
        "omega_edges", grids.omega_edges(spectrum) if omega_edges is None else omega_edges
    )
    binned, power = spectrum.binned(edges), units.power("S", spectrum.operator)
    variables = _with_error("S", "k_index omega", binned, "S(k, omega), mean over the bin", power)
    for name, estimate in totals.by_momentum(spectrum).items():
        power = units.power(name, spectrum.operator) if name == "static" else 0
        text = "static part" if name == "static" else "sum rule"
        variables |= _with_error(name, "k_index", estimate, text, power)
    frequency = units.power("omega")
    coordinates = {
        "k_index": _variable("k_index", spectrum.k_index, "momentum in units of 2 pi / L"),
        "k": _variable("k_index", spectrum.k, "momentum", units.power("k")),
        "omega": _variable("omega", (edges[:-1] + edges[1:]) / 2, "frequency", frequency),
        "omega_low": _variable("omega", edges[:-1], "lower edge of the bin", frequency),
        "omega_high": _variable("omega", edges[1:], "upper edge of the bin", frequency),
    }
    if spectrum._setup.operator.added_particles:
        # Its momenta are a particle's: for "annihilate", the opposites of the spectrum's.
        occupation, axis = spectrum.momentum_distribution(), "particle_k_index"
        assert occupation.k_index is not None
        variables |= _with_error("momentum_distribution", axis, occupation, "n(k)", 0)
        coordinates[axis] = _variable(axis, occupation.k_index, "momentum in units of 2 pi / L")
    figures = _run(spectrum) | {"warnings": "\n".join(spectrum.warnings) or None}
    return _dataset(spectrum._kind, variables, coordinates, spectrum._setup.parameters() | figures)


def of_quench(quench: Quench, times: ArrayLike | None) -> Dataset:
    t = grids.times(quench, times)
    variables = {
        "g2": _variable("t", quench.g2(t), "local pair correlation", units.power("g2")),
        "fidelity": _variable("t", quench.fidelity(t), "fidelity"),
        "overlap": _variable("state", quench.overlaps, "overlap with the initial state"),
    }
    coordinates = {
        "t": _variable("t", t, "time", units.power("t")),
        "energy": _variable("state", quench.energies, "energy", units.power("energy")),
    }
    figures = {
        "initial_energy": quench.initial_energy,
        "energy_error": quench.energy_error,
    }
    return _dataset(quench._kind, variables, coordinates, quench._record().parameters | figures)


def _variable(dimensions: str, values: ArrayLike, text: str, power: float | None = 0) -> _Variable:
    attributes = {"long_name": text}
    if power is not None:
        attributes["units"] = {0.0: "1", 1.0: "length"}.get(power, f"length^{power:g}")
    return dimensions.split(), values, attributes


def _with_error(
    name: str, dimensions: str, estimate: Estimate, text: str, power: float
) -> dict[str, _Variable]:
    error = _variable(dimensions, estimate.error, f"standard error of {name}", power)
    return {name: _variable(dimensions, estimate.value, text, power), f"{name}_error": error}


def _run(result: Scan | Spectrum) -> Fields:
    return {name: getattr(result, name) for name in ("evaluations", "seconds", "stop_reason")}


def _dataset(
    kind: str, variables: dict[str, _Variable], coordinates: dict[str, _Variable], facts: Fields
) -> Dataset:
    numbers = facts["quantum_numbers"]
    reference = _variable("reference particle", numbers, "quantum number of the reference state")
    attributes: dict[str, Any] = {"kind": kind}
    for name, value in facts.items():
        if value is not None and not isinstance(value, np.ndarray):
            # The integers of netCDF 3 have 32 bits.
            attributes[name] = str(value) if isinstance(value, int) and value >= 2**31 else value
    attributes |= {"conventions": CONVENTIONS, "package_version": VERSION}
    dataset: Dataset = _extras.require("xarray", extra="xarray").Dataset(
        variables | {"reference_quantum_numbers": reference}, coordinates, attributes
    )
    return dataset
