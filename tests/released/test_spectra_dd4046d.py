"""A user's program against the release dd4046d: spectra of the infinite gas and of clouds.

Never edit this file. If it fails, a later change has broken the promise that programs keep working.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy.constants import hbar
from scipy.integrate import simpson
from scipy.special import expit

import bethescan as bs

pytestmark = pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning")

WARM = bs.yang_yang(c=4.0, density=0.8, temperature=4.0)
IMPENETRABLE = bs.yang_yang(c=1e5, density=0.8, temperature=4.0)
RAPIDITIES = np.linspace(-15, 15, 601)
BRAGG_K = 3.2e6


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("Agg")
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def lines():
    return bs.spectrum(IMPENETRABLE, k=[1.5, 3.0], target=0.95)


@pytest.fixture(scope="module")
def density():
    return bs.spectrum(IMPENETRABLE, max_evaluations=100_000)


@pytest.fixture(scope="module")
def field():
    return bs.spectrum(WARM, "annihilate", max_evaluations=100_000)


@pytest.fixture(scope="module")
def cloud():
    trap = {"transverse_frequency": 14e3, "axial_frequency": 16.0}
    return bs.Cloud(mass=2.2e-25, scattering_length=1e-8, atoms=[30, 22], temperature=3e-8, **trap)


@pytest.fixture(scope="module")
def bragg(cloud):
    return bs.spectrum(cloud, k=BRAGG_K, target=0.9)


@pytest.fixture(scope="module")
def cloud_field(cloud):
    return bs.spectrum(cloud, "annihilate", max_evaluations=100_000)


def assert_agrees(estimate, truth, *, allowance=0.02):
    """Require errors under a quarter of the largest true value, and values within five errors.

    The `allowance` is a share of that largest value, and is added to the five errors.
    """
    scale = np.abs(truth).max()
    assert estimate.value.shape == estimate.error.shape == np.shape(truth)
    assert np.all((estimate.error >= 0) & (estimate.error < scale / 4))
    assert np.all(np.abs(estimate.value - truth) < 5 * estimate.error + allowance * scale)


def filling(q):
    """Give the occupation of the free fermions that have the density of the impenetrable gas."""
    return expit((IMPENETRABLE.chemical_potential - q**2) / 4.0)


def free_line(k, omega):
    q = (omega - k**2) / (2 * k)
    return filling(q) * (1 - filling(q + k)) / (2 * k)


def test_lines_are_those_of_free_fermions(lines):
    assert (type(lines), lines.states, lines.operator) == (bs.Spectrum, (IMPENETRABLE,), "density")
    assert (lines.k.tolist(), lines.k_index, lines.stop_reason) == ([1.5, 3.0], None, "target")
    assert isinstance(lines.warnings, tuple)
    k, omega = lines.k[:, None], np.linspace(-80, 120, 2001)
    exact, static = free_line(k, omega), lines.static()
    assert_agrees(static, simpson(exact, x=omega) / (2 * math.pi))
    assert (static.k.tolist(), static.k_index) == ([1.5, 3.0], None)
    assert np.all((static.finite_size_error >= 0) & (static.finite_size_error <= static.error))
    assert_agrees(lines.sum_rule(), [1, 1])
    assert_agrees(lines.total_sum_rule(), 1)
    inside = np.linspace(0, 8, 81)
    assert_agrees(lines.binned([0, 8]), simpson(free_line(k, inside), x=inside)[:, None] / 8)
    gaussians = np.exp(-((omega[:, None] - [2, 9]) ** 2) / 8) / math.sqrt(8 * math.pi)
    assert_agrees(lines.broadened([2, 9], width=2.0), 0.1 * exact @ gaussians)
    bare = lines.broadened([2, 9], width=0)
    assert bare.value == approx(free_line(k, np.array([2, 9])), abs=5 * bare.error.max() + 0.01)


def test_the_pair_correlation_is_that_of_free_fermions(density):
    x = np.array([0.3, 0.6, 3.0])
    fermions = simpson(filling(RAPIDITIES) * np.cos(np.outer(x, RAPIDITIES)), x=RAPIDITIES)
    assert_agrees(density.pair_correlation(x=x), 0.8**2 - (fermions / (2 * math.pi)) ** 2)


def test_the_momentum_distribution_and_the_coherence(field):
    assert_agrees(field.total_sum_rule(), 1)
    g1 = field.one_body(x=[0.0, 0.3, 3.0])
    assert_agrees(g1, [0.8, 0.741, 0.033])
    assert field.correlator(x=0.3, t=0.0).value == approx(g1.value[1], rel=0.1)
    own = field.momentum_distribution()
    assert (own.k_index, own.k.shape) == (None, own.value.shape)
    assert np.all(np.diff(own.k) > 0)
    total = simpson(field.momentum_distribution(k=RAPIDITIES).value, x=RAPIDITIES) / (2 * math.pi)
    assert total == approx(g1.value[0], rel=0.05)
    assert field.momentum_distribution([200.0]).value * 200.0**4 == approx([WARM.contact], rel=0.1)


def test_the_other_operators():
    def run(operator, k=1.5, **stops):
        spectrum = bs.spectrum(WARM, operator, k=k, **stops or {"target": 0.9})
        assert spectrum.operator == operator
        return spectrum

    assert_agrees(run("current").sum_rule(), [1])
    occupation = run("annihilate", k=-1.5).momentum_distribution()
    assert occupation.k.tolist() == [1.5]
    assert_agrees(run("create").static(), 1 + occupation.value, allowance=0.2)
    for operator, static in [("annihilate2", 0.198), ("annihilate3", 0.0148)]:
        assert_agrees(run(operator).static(), [static], allowance=0.1)
    for operator in ("g2", "g3"):
        line = run(operator, max_evaluations=10_000).binned([-6, 0, 6]).value
        assert 0 < line[0, 0] < line[0, 1]  # as detailed balance requires


def test_states_out_of_equilibrium():
    table = IMPENETRABLE.rapidity_distribution(RAPIDITIES)
    moving = bs.generalised_gibbs(c=1e5, rapidities=RAPIDITIES + 0.5, distribution=table)
    # A boost leaves the static structure factor as it is.
    exact = simpson(filling(RAPIDITIES) * (1 - filling(RAPIDITIES + 2)), x=RAPIDITIES)
    spectrum = bs.spectrum(moving, k=2.0, target=0.9)
    assert spectrum.states == (moving,)
    assert_agrees(spectrum.static(), [exact / (2 * math.pi)])
    relaxed = bs.spectrum(bs.quenched_condensate(c=4.0, density=0.8), k=2.0, target=0.9)
    assert_agrees(relaxed.sum_rule(), [1])


def test_runs_repeat_resume_and_extend():
    asked = {"state": WARM, "operator": "density", "k": 1.5, "seed": 3}
    with ThreadPoolExecutor(1) as executor:
        options = {"threads": 1, "progress": False, "max_memory": 1e9, "executor": executor}
        options |= {"checkpoint": "gas.h5", "time_limit": 500, "target": 1 - 1e-9}
        first = bs.spectrum(**asked, max_evaluations=5000, **options)
        longer = first.extend(max_evaluations=12_000, **options)
    assert (longer.stop_reason, longer.seconds > 0) == ("max_evaluations", True)
    assert first.evaluations < longer.evaluations == bs.load("gas.h5").evaluations
    straight = bs.spectrum(**asked, max_evaluations=12_000, target=1 - 1e-9)
    assert longer.static().value == approx(straight.static().value, rel=1e-9)
    other = bs.spectrum(**asked | {"seed": 4}, max_evaluations=12_000)
    assert other.static().value != straight.static().value


def test_the_bragg_signal(cloud, bragg):
    assert (bragg.states, bragg.k.tolist(), bragg.k_index) == ((cloud,), [BRAGG_K], None)
    assert_agrees(bragg.sum_rule(), [1])
    hertz = np.linspace(0, 6000, 301)
    for signal in (bragg.bragg(frequency=hertz, pulse=5e-3), bragg.bragg(hertz)):
        assert signal.value.shape == signal.error.shape == (1, 301)
        assert simpson(signal.value[0], x=hertz) == approx(1, abs=0.15)
    assert bragg.bragg([800], 1e-4).value < bragg.bragg([800], 5e-3).value
    # S is per hertz and sums over the atoms, so its first moment is N times the recoil frequency.
    edges, recoil = np.linspace(-6000, 6000, 241), hbar * BRAGG_K**2 / (4 * math.pi * cloud.mass)
    weights, middles = 50 * bragg.binned(edges).value[0], edges[1:] - 25
    assert weights.sum() == approx(bragg.static().value[0], rel=0.05)
    assert weights @ middles == approx(52 * recoil, rel=0.15)
    smooth = bragg.broadened(middles, width=100).value[0]
    assert 50 * smooth.sum() == approx(weights.sum(), rel=0.02)


def test_the_momentum_distribution_of_a_cloud_holds_its_atoms(cloud_field):
    assert_agrees(cloud_field.one_body([0.0]), [52], allowance=0.05)
    k = np.linspace(-3e7, 3e7, 601)
    total = simpson(cloud_field.momentum_distribution(k).value, x=k) / (2 * math.pi)
    assert total == approx(52, rel=0.2)


def test_datasets(lines, field, cloud, bragg, cloud_field):
    dataset = lines.to_xarray(omega_edges=[0, 4, 8])
    assert dataset["S"].dims == dataset["S_finite_size_error"].dims == ("k", "omega")
    assert dataset["S"].values == approx(lines.binned([0, 4, 8]).value)
    assert dataset["static_error"].values == approx(lines.static().error)
    assert (dataset.attrs["c"], dataset.attrs["temperature"]) == (1e5, 4.0)
    occupation, dataset = field.momentum_distribution(), field.to_xarray()
    assert dataset["momentum_distribution"].values == approx(occupation.value)
    assert dataset["particle_k"].values == approx(occupation.k)
    dataset = bragg.to_xarray()
    assert dataset["S"].dims == dataset["bragg"].dims == dataset["bragg_error"].dims
    units = {name: dataset[name].attrs["units"] for name in ("k", "frequency", "z", "bragg")}
    assert units == {"k": "1/m", "frequency": "Hz", "z": "m", "bragg": "1/Hz"}
    assert dataset["density"].values == approx(cloud.density(dataset["z"].values))
    assert cloud_field.to_xarray()["momentum_distribution"].attrs["units"] == "m"


def drawn(function, *arguments, **options):
    ax = plt.subplots()[1]
    assert function(*arguments, ax=ax, **options) is ax
    assert ax.has_data()
    return ax


def shows(ax, x, y):
    """Tell whether one of the curves or sets of markers consists of these points."""
    curves = [np.asarray(line.get_xydata(), float) for line in ax.lines]
    points = np.column_stack([x, y])
    return any(one.shape == points.shape and np.allclose(one, points, 0.05, 0) for one in curves)


def test_maps(density):
    k, omega = density.k[:6], np.linspace(-5, 30, 20)
    for function, arguments in [(bs.plots.spectral_map, [density]), (density.plot, [])]:
        plain = drawn(function, *arguments, k=k, omega=omega, width=2.0)
        scaled = drawn(function, *arguments, k=k, omega=omega, width=2.0, fermi_units=True)
        assert np.array(scaled.get_xlim()) * math.pi * 0.8 == approx(plain.get_xlim())


def test_lines_with_measured_points(lines):
    omega, x = np.linspace(-10, 15, 101), np.array([0.0, 2.0, 5.0])
    curve, y = (lines.broadened(one, width=1.0).value[0] for one in (omega, x))
    window = {"k": 1.5, "omega": omega, "width": 1.0, "fermi_units": True}
    rows = np.column_stack([x, y, y / 10])
    np.savetxt("points.txt", rows)
    for measured in [(x, y), (x, y, y / 10), rows, "points.txt", Path("points.txt")]:
        ax = drawn(bs.plots.line_shape, spectrum=lines, measured=measured, **window)
        assert shows(ax, omega, curve)
        assert shows(ax, x, y)
    for function, arguments in [(bs.plots.line_shape, [lines]), (lines.plot, [])]:
        ax = drawn(function, *arguments, measured=(x, 70 * y), rescale=True, **window)
        assert shows(ax, x, y)


def test_pictures_of_the_momentum_distribution(field, cloud_field):
    draw, k = bs.plots.momentum_distribution, np.array([0.5, 1.0, 2.0])
    assert drawn(draw, field, logarithmic=True).get_xscale() == "log"
    y = field.momentum_distribution(k).value
    ax = drawn(draw, field, logarithmic=False, fermi_units=True, measured=(k, y))
    assert (ax.get_xscale(), shows(ax, k / (math.pi * 0.8), y)) == ("linear", True)
    assert shows(drawn(draw, field, measured=(k, 70 * y), rescale=True), k, y)
    drawn(cloud_field.plot)


def test_pictures_of_the_bragg_signal(bragg):
    hertz, x = np.linspace(20, 2000, 100), np.array([300.0, 600.0, 900.0])
    curve, y = (bragg.bragg(one, 1e-3).value[0] for one in (hertz, x))
    options = {"k": BRAGG_K, "pulse": 1e-3, "measured": (x, 70 * y), "rescale": True}
    for ax in [
        drawn(bs.plots.bragg, spectrum=bragg, frequency=hertz, fermi_units=True, **options),
        drawn(bragg.plot, omega=hertz, **options),
    ]:
        assert shows(ax, hertz, curve)
        assert shows(ax, x, y)
