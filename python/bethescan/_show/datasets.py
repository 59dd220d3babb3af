"""Results as labelled datasets, which netCDF of any version can hold."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import VERSION
from .._files.record import conventions
from .._support import extras
from .._support.arrays import Floats
from .._support.estimate import Estimate
from . import grids, units
from .views import ChainScanView, CloudView, QuenchView, ScanView, SpectrumView, View

if TYPE_CHECKING:
    from xarray import Dataset

_Variable = tuple[list[str], ArrayLike, dict[str, str]]
"""Dimensions, values and attributes."""

_K_INDEX = "momentum in units of 2 pi / L"
_OF_THE_CHAIN = {"omega": "J", "S": "1/J"}
"""Its units, by the first word of a name."""

_STATE_ARRAYS = {
    "quantum_numbers": ("reference particle", "quantum number of the reference state"),
    "atoms": ("tube", "atoms in the tube"),
    "rapidities": ("reference_point", "rapidity in the table of the state"),
    "distribution": ("reference_point", "rapidity distribution of the state"),
}


def of_scan(scan: ScanView, quantum_numbers: Floats | None) -> Dataset:
    own_power, weight_power = scan.operator.length_power, units.weight_power(scan)
    variables = {
        "form_factor": _variable("state", scan.columns["form_factor"], "form factor", own_power),
        "weight": _variable("state", scan.columns["weight"], "weight", weight_power),
        "share": _variable("state", scan.columns["share"], "share of the sum rule"),
        "pairs": _variable("state", scan.columns["pairs"], "particle-hole pairs"),
        "found_at": _variable("state", scan.columns["found_at"], "evaluations until found"),
    }
    if scan.is_chain:
        variables["intensity"] = _variable("state", scan.columns["weight"], "intensity")
    if (numbers := quantum_numbers) is not None:
        variables["quantum_numbers"] = _variable("state bra_particle", numbers, "quantum number")
        if isinstance(scan, ChainScanView):
            strings = scan.strings_of(slice(None))
            variables["strings"] = _variable("state bra_particle", strings, "string of the root")
    coordinates = {
        "k_index": _variable("state", scan.columns["k_index"], _K_INDEX),
        "k": _variable("state", scan.columns["k"], "momentum", units.POWERS["k"]),
        "omega": _variable("state", scan.columns["omega"], "frequency", units.POWERS["omega"]),
    }
    return _dataset(scan, variables, coordinates)


def of_spectrum(spectrum: SpectrumView, omega_edges: Floats | None) -> Dataset:
    if isinstance(spectrum, CloudView):
        return _of_cloud(spectrum, omega_edges)
    edges = grids.omega_edges(spectrum) if omega_edges is None else omega_edges
    binned, power = spectrum.found.binned(edges), units.spectral_power(spectrum.operator)
    rows = "k" if spectrum.k_index is None else "k_index"
    variables = _with_error("S", f"{rows} omega", binned, "S(k, omega), mean over the bin", power)
    for name, estimate in spectrum.totals().items():
        power = units.static_power(spectrum.operator) if name == "static" else 0
        text = "static part" if name == "static" else "sum rule"
        variables |= _with_error(name, rows, estimate, text, power)
    frequency = units.POWERS["omega"]
    coordinates = {
        "k": _variable(rows, spectrum.k, "momentum", units.POWERS["k"]),
        "omega": _variable("omega", (edges[:-1] + edges[1:]) / 2, "frequency", frequency),
        "omega_low": _variable("omega", edges[:-1], "lower edge of the bin", frequency),
        "omega_high": _variable("omega", edges[1:], "upper edge of the bin", frequency),
    }
    if spectrum.k_index is not None:
        coordinates = {rows: _variable(rows, spectrum.k_index, _K_INDEX)} | coordinates
    if spectrum.operator.is_field:
        # Its momenta are a particle's: for "annihilate", the opposites of the spectrum's.
        (k, occupation), axis = spectrum.occupation(), f"particle_{rows}"
        variables |= _with_error("momentum_distribution", axis, occupation, "n(k)", 0)
        coordinates[axis] = _variable(axis, k, "momentum", units.POWERS["k"])
        if occupation.k_index is not None:
            coordinates[axis] = _variable(axis, occupation.k_index, _K_INDEX)
    return _dataset(spectrum, variables, coordinates)


def _of_cloud(cloud: CloudView, edges: Floats | None) -> Dataset:
    """Each frequency is the middle of a bin."""
    z = grids.profile_places(cloud)
    variables = {"density": _variable("z", cloud.density(z), "density of all tubes", "1/m")}
    coordinates = {"z": _variable("z", z, "distance from the centre", "m")}
    if cloud.operator.is_field:
        k, occupation = cloud.occupation()
        variables |= _with_error("momentum_distribution", "k", occupation, "n(k)", "m")
        return _dataset(cloud, variables, coordinates | {"k": _variable("k", k, "momentum", "1/m")})
    edges = grids.omega_edges(cloud) if edges is None else edges
    frequency, both = (edges[:-1] + edges[1:]) / 2, "k frequency"
    variables |= _with_error("S", both, cloud.found.binned(edges), "S, mean over the bin", "1/Hz")
    if cloud.facts["temperature"]:
        variables |= _with_error(
            "bragg", both, cloud.bragg(frequency, None), "Bragg signal", "1/Hz"
        )
    for name, estimate in cloud.totals().items():
        variables |= _with_error(name, "k", estimate, name.replace("_", " "), 0)
    coordinates["k"] = _variable("k", cloud.k, "momentum", "1/m")
    coordinates["frequency"] = _variable("frequency", frequency, "frequency", "Hz")
    return _dataset(cloud, variables, coordinates)


def of_quench(quench: QuenchView, times: ArrayLike | None) -> Dataset:
    t = grids.times(quench, times)
    variables = {
        "g2": _variable("t", quench.g2(t), "local pair correlation", units.POWERS["g2"]),
        "g2_error": _variable(
            "", quench.g2_error, "upper estimate of the error of g2", units.POWERS["g2"]
        ),
        "fidelity": _variable("t", quench.fidelity(t), "fidelity"),
        "overlap": _variable("state", quench.overlaps, "overlap with the initial state"),
    }
    coordinates = {
        "t": _variable("t", t, "time", units.POWERS["t"]),
        "energy": _variable("state", quench.energies, "energy", units.POWERS["energy"]),
    }
    return _dataset(quench, variables, coordinates)


def _variable(
    dimensions: str, values: ArrayLike, text: str, power: float | str | None = 0
) -> _Variable:
    """The unit is a `power` of length, or is spelled out."""
    attributes = {"long_name": text}
    if isinstance(power, str):
        attributes["units"] = power
    elif power is not None:
        attributes["units"] = {0.0: "1", 1.0: "length"}.get(power, f"length^{power:g}")
    return dimensions.split(), values, attributes


def _with_error(
    name: str, dimensions: str, estimate: Estimate, text: str, power: float | str
) -> dict[str, _Variable]:
    error = _variable(dimensions, estimate.error, f"standard error of {name}", power)
    variables = {name: _variable(dimensions, estimate.value, text, power), f"{name}_error": error}
    if (part := estimate.finite_size_error) is not None:
        text = f"finite-size part of the error of {name}"
        variables[f"{name}_finite_size_error"] = _variable(dimensions, part, text, power)
    return variables


def _dataset(
    view: View, variables: dict[str, _Variable], coordinates: dict[str, _Variable]
) -> Dataset:
    for name, (dimensions, text) in _STATE_ARRAYS.items():
        if name in view.facts:
            power = units.POWERS["k"] if name == "rapidities" else 0
            variables[f"reference_{name}"] = _variable(dimensions, view.facts[name], text, power)
    if view.is_chain:
        for name, (_, _, own) in (variables | coordinates).items():
            own["units"] = _OF_THE_CHAIN.get(name.split("_")[0], "1")
            if name.endswith("_error"):
                own["long_name"] = f"upper estimate of what {name.removesuffix('_error')} lacks"
    attributes: dict[str, Any] = {"kind": view.kind}
    for name, value in view.facts.items():
        if value is not None and not isinstance(value, np.ndarray):
            # The integers of netCDF 3 have 32 bits.
            attributes[name] = str(value) if isinstance(value, int) and value >= 2**31 else value
    attributes |= {
        "conventions": "SI units" if view.is_si else conventions(view.facts),
        "package_version": VERSION,
    }
    dataset: Dataset = extras.require("xarray", extra="xarray").Dataset(
        variables, coordinates, attributes
    )
    return dataset
