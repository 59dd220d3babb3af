"""Atoms in one tube or many, in SI units."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import Boltzmann, Planck, hbar

from ...._files.record import Fields
from ...._measure.units import Unit, Units
from ...._support import checks, errors, text
from ...._support.arrays import Floats
from ...._support.public import public
from ..infinite.thermal import YangYang, yang_yang
from ..units import FERMI_AXIS
from . import laboratory
from .local_density import Tubes


@dataclass(frozen=True)
class _Settings:
    """The tuning numbers of a cloud's means and warnings."""

    gases: int = 12
    """Means over the cloud take this many densities, which gives them four digits or more."""
    highest_potential: float = 0.5
    highest_temperature: float = 0.25
    """At these multiples of ħω⊥ the profile is off by a tenth, and 4% of the atoms are excited."""
    fewest_atoms: int = 7
    least_stiffness: float = 3.0
    """With fewer atoms, or with n ∂μ/∂n under this many ħω_z, a tube is not much longer than its
    correlations."""
    tolerated_share: float = 0.2
    """This share of the atoms may be in such tubes, since every array has some at its rim."""


SETTINGS = _Settings()


@public
@dataclass(frozen=True, eq=False, init=False, repr=False)
class Cloud:
    """Bosons in one harmonic tube or an array of them, in the local-density approximation.

    All is in SI units. Frequencies are in hertz, and not angular. An `AccuracyWarning` says when
    the gas is not one-dimensional, or has too few atoms for the approximation.

    Parameters
    ----------
    mass, scattering_length
        Of an atom, in kilograms; and in three dimensions, in metres.
    transverse_frequency, axial_frequency
        Of every tube.
    atoms
        One number, or one for each tube, in any shape. They need not be whole, and may be 0.
        A DataFrame with named columns is read as a table of atom numbers in a file is.
    temperature
        In kelvin, the same in all tubes.

    Examples
    --------
    >>> cloud = Cloud(mass=2.2e-25, scattering_length=1e-8, transverse_frequency=14e3,
    ...               axial_frequency=16.0, atoms=[30, 22, 9], temperature=10e-9)
    >>> round(cloud.c / 1e6, 2)
    4.27
    """

    mass: float
    scattering_length: float
    transverse_frequency: float
    axial_frequency: float
    atoms: Floats
    temperature: float

    def __init__(
        self,
        *,
        mass: float,
        scattering_length: float,
        transverse_frequency: float,
        axial_frequency: float,
        atoms: ArrayLike,
        temperature: float,
    ) -> None:
        self.__setstate__(
            {
                "mass": mass,
                "scattering_length": scattering_length,
                "transverse_frequency": transverse_frequency,
                "axial_frequency": axial_frequency,
                "atoms": atoms,
                "temperature": temperature,
            }
        )
        for warning in self.warnings:
            errors.warn(warning)

    def __getstate__(self) -> Fields:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, given: Fields) -> None:
        for name in (field.name for field in fields(self)):
            value: Any = 0.0
            if name == "atoms":
                value = laboratory.checked_atoms(given[name])
            elif name != "temperature" or checks.real(name, given[name], low=0):
                value = laboratory.in_si_units(name, given[name])
            object.__setattr__(self, name, value)
        if self.axial_frequency >= self.transverse_frequency:
            raise ValueError(
                f"axial_frequency = {self.axial_frequency:g} must be below transverse_frequency = "
                f"{self.transverse_frequency:g}: they may be swapped, or not both in hertz"
            )
        laboratory.coupling(self.mass, self.scattering_length, self.transverse_frequency)

    def _key(self) -> tuple[object, ...]:
        return tuple((self.__getstate__() | {"atoms": self.atoms.tobytes()}).values())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cloud) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    @property
    def c(self) -> float:
        """The coupling m g₁ᴅ/ħ², per metre, with the resonance of Olshanii (1998)."""
        return laboratory.coupling(self.mass, self.scattering_length, self.transverse_frequency)

    @cached_property
    def _tubes(self) -> Tubes:
        length = laboratory.oscillator_length(self.mass, self.axial_frequency)
        return Tubes(self.c, Boltzmann * self.temperature / energy_unit(self), length, self.atoms)

    def density(self, z: ArrayLike) -> Floats:
        """The atoms per metre at the distance z from the centre, summed over the tubes."""
        places = checks.reals("z", z, high=1e50, unit="m")
        return self._tubes.density(places.ravel()).reshape(places.shape)

    @property
    def peak_density(self) -> float:
        """At the centre of the fullest tube."""
        return float(self._tubes.peak_densities[-1])

    @property
    def chemical_potential(self) -> float:
        """Of the fullest tube, in joules above the transverse ground state."""
        return float(self._tubes.potentials[-1]) * energy_unit(self)

    @cached_property
    def _gases(self) -> list[tuple[float, YangYang]]:
        densities, rules = self._tubes.mixture(SETTINGS.gases)
        return [(own, gas_at(self, n)) for own, n in zip(rules[0], densities, strict=True)]

    def _integral(self, name: str, power: int = 1) -> float:
        return float(sum(length * getattr(gas, name) ** power for length, gas in self._gases))

    @property
    def mean_density(self) -> float:
        """⟨n⟩ = ∫n² dz/∫n dz, with each integral summed over the tubes."""
        return self._integral("density", 2) / self._integral("density")

    @property
    def mean_square_density(self) -> float:
        """⟨n²⟩ = ∫n³ dz/∫n dz."""
        return self._integral("density", 3) / self._integral("density")

    @property
    def mean_gamma(self) -> float:
        """c/⟨n⟩. The mean of c/n itself diverges in the thermal wings."""
        return self.c / self.mean_density

    @property
    def mean_g2(self) -> float:
        """∫⟨Ψ†²Ψ²⟩ dz/∫n² dz: two-body losses over those of a condensate of the same shape."""
        return self._integral("g2") / self._integral("density", 2)

    @property
    def mean_g3(self) -> float:
        """∫⟨Ψ†³Ψ³⟩ dz/∫n³ dz: the same for three-body losses."""
        return self._integral("g3") / self._integral("density", 3)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Why the model may not describe these atoms. No error bar includes that."""
        return tuple(self._problems())

    def _problems(self) -> Iterator[str]:
        for name, energy, highest in (
            ("the chemical potential", self.chemical_potential, SETTINGS.highest_potential),
            ("k_B T", Boltzmann * self.temperature, SETTINGS.highest_temperature),
        ):
            if (ratio := energy / (Planck * self.transverse_frequency)) > highest:
                yield (
                    f"the gas is not one-dimensional: {name} is {ratio:.2g} ħω⊥. Transverse "
                    "excitations are left out of every result, and of its error"
                )
        tubes, quantum = self._tubes, Planck * self.axial_frequency / energy_unit(self)
        small = (tubes.atoms < SETTINGS.fewest_atoms) | (
            tubes.stiffnesses < SETTINGS.least_stiffness * quantum
        )
        if (
            share := (small * tubes.counts) @ tubes.atoms / self.atoms.sum()
        ) > SETTINGS.tolerated_share:
            yield (
                f"too few atoms for the local-density approximation: {share:.0%} of them are in "
                f"tubes of under {SETTINGS.fewest_atoms} atoms, or whose n ∂μ/∂n is under "
                f"{SETTINGS.least_stiffness:g} axial quanta. Its error is in no error bar"
            )

    def __repr__(self) -> str:
        rows = {
            "c": f"{self.c:.6g} /m",
            "peak density": f"{self.peak_density:.5g} /m",
            "chemical potential": f"h × {self.chemical_potential / Planck:.5g} Hz",
            "mean density": f"{self.mean_density:.5g} /m",
            "mean square density": f"{self.mean_square_density:.5g} /m²",
            "mean gamma": f"{self.mean_gamma:.4g}",
            "mean g2": f"{self.mean_g2:.4g}",
            "mean g3": f"{self.mean_g3:.4g}",
        }
        return text.table(f"Cloud of {heading(self)}", rows)


def heading(cloud: Cloud) -> str:
    tubes = int(np.count_nonzero(cloud.atoms))
    return (
        f"{cloud.atoms.sum():,.8g} atoms in {tubes:,} tube{'s' * (tubes > 1)} at "
        f"{cloud.temperature * 1e9:.4g} nK"
    )


def energy_unit(cloud: Cloud) -> float:
    """ħ²/2m: the joules of an energy of 1, if lengths are in metres."""
    return hbar**2 / (2 * cloud.mass)


def si_units(cloud: Cloud) -> Units:
    """Return the units of sums over all atoms. Frequencies are in hertz, and S is per hertz."""
    hertz, per_metre = Planck / energy_unit(cloud), Unit("1/m", r"$\mathrm{m}^{-1}$")
    lengths = {"k": per_metre, "density": per_metre, "x": Unit("m"), "z": Unit("m")}
    rates = {name: Unit("Hz", "Hz") for name in ("omega", "frequency")}
    lines = {
        "S": Unit("1/Hz", "atoms/Hz"),
        "bragg": Unit("1/Hz", "1/Hz"),
        "n": Unit("m", "atoms m"),
    }
    return Units(
        of=lengths | rates | lines,
        frequency_scale=hertz,
        spectral_scale=hertz / (2 * math.pi),
        frequency_name="frequency",
        symbols={"omega": r"\nu"},
        axes={"k/k_F": f"{FERMI_AXIS} at the centre"},
        in_headers=True,
        is_si=True,
    )


def gas_at(cloud: Cloud, density: float) -> YangYang:
    """The infinite gas at one place, with lengths in metres."""
    temperature = Boltzmann * cloud.temperature / energy_unit(cloud)
    return yang_yang(c=cloud.c, density=density, temperature=temperature)


def edge_steps(cloud: Cloud) -> float:
    """Return by how many of its own widths a line's edge moves from the rim to the centre.

    The edge is as sharp as T, or as T√γ in a quasicondensate.
    """
    temperature = Boltzmann * cloud.temperature / energy_unit(cloud)
    width = temperature * min(1, math.sqrt(cloud.c / cloud.peak_density))
    return max(float(cloud._tubes.potentials[-1]), 0) / width if width else math.inf


def tubes_of(cloud: Cloud) -> Tubes:
    return cloud._tubes


def cloud_from(saved: Fields) -> Cloud:
    """It is solved only if need be, and does not repeat its warnings."""
    cloud = Cloud.__new__(Cloud)
    cloud.__setstate__(saved)
    return cloud
