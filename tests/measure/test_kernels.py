"""Each kernel on lines and on a grid, against integrals of a known spectrum."""

import numpy as np
import pytest
from scipy.stats import norm

from bethescan._measure.grid import Grid
from bethescan._measure.kernels import Phases, Total, Weighted
from bethescan._measure.line_shapes import Absorption, Bins, Gaussian, Pulse

CENTRE, WIDTH, STRENGTH = 1.3, 0.8, 0.7
NODES = 0.4 + 6 * np.sinh(np.linspace(-1, 1, 400))
FINE = np.linspace(-8, 10, 180_001)[:-1] + 5e-5
OMEGA, TIMES = np.array([-0.6, 0.0, 1.1, 2.9]), np.linspace(0, 3, 7)


def density(omega, width=0.0):
    return STRENGTH * norm.pdf(omega, CENTRE, np.hypot(WIDTH, width))


def through_a_pulse(function, length):
    return length * np.sinc((OMEGA[:, None] - FINE) * length / (2 * np.pi)) ** 2 @ function * 1e-4


def absorbed(omega):
    return omega * np.tanh(omega / (2 * 0.9)) * (density(omega) + density(-omega))


BINNED = 2 * np.pi * STRENGTH * np.diff(norm.cdf(OMEGA, CENTRE, WIDTH)) / np.diff(OMEGA)
CASES = {
    "total": (Total(), [STRENGTH]),
    "moment": (Weighted(np.square), [STRENGTH * (CENTRE**2 + WIDTH**2)]),
    "phases": (Phases(TIMES), STRENGTH * np.exp(-1j * CENTRE * TIMES - (WIDTH * TIMES) ** 2 / 2)),
    "bins": (Bins(OMEGA), BINNED),
    "wide": (Gaussian(OMEGA, 0.5), 2 * np.pi * density(OMEGA, 0.5)),
    "narrow": (Gaussian(OMEGA, 0.01), 2 * np.pi * density(OMEGA, 0.01)),
    "moved": (
        Gaussian(OMEGA, 0.3).shifted(0.2).widened(0.4),
        2 * np.pi * density(OMEGA + 0.2, 0.5),
    ),
    "pulse": (Pulse(OMEGA, 3.0), through_a_pulse(density(FINE), 3.0)),
    "absorption": (Absorption(Pulse(OMEGA, 3.0), 0.9), through_a_pulse(absorbed(FINE), 3.0)),
}


def grid(elastic=0.0):
    weights = density(NODES) * np.gradient(NODES)
    return Grid(NODES, weights[None], np.array([STRENGTH]), np.array([elastic]))


@pytest.mark.parametrize("name", CASES)
def test_a_kernel_sums_lines_by_group(name):
    (kernel, truth), group = CASES[name], np.arange(len(FINE)) % 2 * 2
    sums = kernel.of_groups(FINE, density(FINE) * 1e-4 * (1 + group) / 2, group, 3)
    np.testing.assert_allclose(sums, np.outer([0.25, 0, 0.75], truth), atol=1e-4)


@pytest.mark.parametrize("name", CASES)
def test_a_kernel_sums_a_grid(name):
    kernel, truth = CASES[name]
    np.testing.assert_allclose(kernel.of_grid(grid())[0], truth, atol=1e-4)


def test_a_grid_gives_the_bare_line_and_its_elastic_part():
    bare = Gaussian(OMEGA, 0.0).of_grid(grid(elastic=2.0))[0]
    np.testing.assert_allclose(bare, 2 * np.pi * density(OMEGA), atol=1e-4)
    smooth = Gaussian(OMEGA, 0.5).of_grid(grid(elastic=2.0))[0] - CASES["wide"][1]
    np.testing.assert_allclose(smooth, 4 * np.pi * norm.pdf(OMEGA, 0, 0.5), atol=1e-4)


@pytest.mark.parametrize("name", ["bins", "wide", "pulse"])
def test_no_line_adds_more_than_the_peak(name):
    kernel, lines = CASES[name][0], np.linspace(-1, 3, 401)
    each = kernel.of_groups(lines, np.ones(401), np.arange(401), 401)
    np.testing.assert_allclose(each.max(axis=0), kernel.peak)
