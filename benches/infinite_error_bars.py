"""Pulls of the infinite gas against truths that were not sampled, over many seeds.

Usage: python benches/infinite_error_bars.py [seeds]. It takes some minutes.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

import bethescan as bs
from infinite_gas import WIDTH, K, thermal
from report import print_table

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import free_gases as free

HARD = 1e6
WINGS = 1e-3
"""A line is compared wherever it is above this share of its peak."""


class Case(NamedTuple):
    name: str
    gas: bs.YangYang
    options: dict[str, Any]
    read: Callable[[bs.Spectrum], bs.Estimate]
    truth: Any


def _line(name: str, gas: bs.YangYang, k: float, omega: Any, truth: Any, width: float) -> Case:
    kept = truth > WINGS * truth.max()
    options = {"k": k, "max_evaluations": 60_000}
    return Case(name, gas, options, lambda s: s.broadened(omega[kept], width=width), truth[kept])


def _bose(temperature: float) -> free.Filling:
    p, weight = free.momenta(30.0)

    def at(mu: float) -> free.Filling:
        return lambda p: 1 / np.expm1(np.minimum((p * p - mu) / temperature, 500))

    return at(brentq(lambda mu: at(mu)(p).sum() * weight - 1, -50, -0.01))


def _euler_line(gas: bs.YangYang, k: float, omega: Any, width: float) -> Any:
    """Doyon and Spohn (2017), with the first order of detailed balance."""
    x, step = np.linspace(-12, 12, 961, retstep=True)
    rho, kernel = gas.rapidity_distribution(x), gas.c / np.pi / ((x[:, None] - x) ** 2 + gas.c**2)
    dressed = 1 + 2 * np.pi * kernel @ rho * step
    weight = rho * (1 - 2 * np.pi * rho / dressed) * dressed**2 * step
    centres = k * gas.effective_velocity(x)
    lines = np.exp(-0.5 * ((omega[:, None] - centres) / width) ** 2) * np.sqrt(2 * np.pi) / width
    return lines @ (weight * (1 + centres / (2 * gas.temperature)))


def _imbalance(spectrum: bs.Spectrum) -> bs.Estimate:
    """At T = 4. Both sides come from one run, and their errors are taken as independent."""
    omega = np.arange(1.0, 12.0, 2.0)
    up, down = (spectrum.broadened(sign * omega, width=0) for sign in (1, -1))
    factor = np.exp(-omega / 4)
    return bs.Estimate(down.value - factor * up.value, np.hypot(down.error, factor * up.error))


def cases() -> Iterator[Case]:
    omega, warm = np.arange(-30.0, 30.0), thermal(4, 4)
    truth = free.structure_factor(free.fermi(2.0), K, omega, width=WIDTH)
    yield _line("Free fermions, T = 2", thermal(HARD, 2), K, omega, truth, WIDTH)
    truth = free.structure_factor(_bose(8.0), K, omega, width=WIDTH, bosons=True)
    yield _line("Free bosons (c = 0.001), T = 8", thermal(1e-3, 8), K, omega, truth, WIDTH)
    for temperature, reach, extent in ((4, 14, 12), (30, 35, 4)):
        k = np.arange(5.0)
        truth = free.momentum_distribution(free.fermi(temperature), k, reach, extent)
        options = {"operator": "annihilate", "k": k, "max_evaluations": 150_000}
        gas = thermal(HARD, temperature)
        yield Case(f"Lenard's n(k), T = {temperature}", gas, options, bs.Spectrum.static, truth)
    small = {"k": 0.1, "max_evaluations": 60_000}
    yield Case(
        "S(0.1) and T ∂n/∂μ, c = T = 4", warm, small, bs.Spectrum.static, 4 * warm.compressibility
    )
    omega = np.arange(-1.5, 1.5, 0.1)
    truth = _euler_line(warm, 0.1, omega, 0.05)
    yield _line("Euler-scale line at k = 0.1, c = T = 4", warm, 0.1, omega, truth, 0.05)
    yield Case("Detailed balance, c = T = 4", warm, small | {"k": K}, _imbalance, 0.0)


def rows(seeds: int) -> Iterator[Sequence[str]]:
    runs: dict[str, list[bs.Spectrum]] = {}
    for name, gas, options, read, truth in cases():
        if (key := repr((gas, options))) not in runs:
            runs = {key: [bs.spectrum(gas, seed=seed, **options) for seed in range(seeds)]}
        found = list(map(read, runs[key]))
        misses = np.array([one.value - truth for one in found])
        errors = np.array([one.error for one in found])
        sizes = np.array(
            [
                0 * one.error if one.finite_size_error is None else one.finite_size_error
                for one in found
            ]
        )
        statistical, total = misses / np.sqrt(errors**2 - sizes**2), misses / errors
        root_mean_squares = (f"{np.sqrt(np.mean(one**2)):.2f}" for one in (statistical, total))
        beyond = f"{np.mean(np.abs(total) > 3):.1%}"
        yield name, f"{statistical.mean():+.2f}", *root_mean_squares, beyond


if __name__ == "__main__":
    warnings.simplefilter("ignore", bs.AccuracyWarning)
    header = ("Truth", "Mean pull", "RMS pull", "RMS with the total error", "Beyond 3 total errors")
    print_table(header, rows(int(sys.argv[1]) if sys.argv[1:] else 30))
