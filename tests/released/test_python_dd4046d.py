"""A user's program against the release dd4046d: its new states, operators, quenches and chain.

The spectra of the infinite gas and of clouds are in test_spectra_dd4046d.py.
Never edit this file. If it fails, a later change has broken the promise that programs keep working.
"""

import dataclasses
import math
from concurrent.futures import ThreadPoolExecutor
from functools import reduce

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy.constants import Boltzmann, hbar
from scipy.integrate import simpson

import bethescan as bs

pytestmark = pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning")

RESOURCES = {"threads": 1, "progress": False, "max_memory": 1e9}
CAESIUM = {
    "mass": 2.2e-25,
    "scattering_length": 1e-8,
    "transverse_frequency": 14e3,
    "axial_frequency": 16.0,
    "temperature": 10e-9,
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("Agg")
    yield
    plt.close("all")


def test_names():
    top = (
        "ChainState Cloud Condensate GeneralisedGibbs Heisenberg QuenchedCondensate condensate "
        "generalised_gibbs quenched_condensate"
    )
    assert set(top.split()) <= set(bs.__all__) & set(dir(bs))
    assert "bragg" in bs.plots.__all__


def test_estimates():
    value, error, k, part = (np.array([number]) for number in (1.0, 0.2, 3.0, 0.1))
    estimate = bs.Estimate(value, error, k=k, finite_size_error=part)
    assert (estimate.k, estimate.finite_size_error, estimate.k_index) == (3.0, 0.1, None)
    assert bs.Estimate(value, error).k is bs.Estimate(value, error).finite_size_error is None


def test_the_thermal_gas():
    def at(potential, c=4.0):
        return bs.yang_yang(c=c, temperature=3.0, chemical_potential=potential)

    gas, x = bs.yang_yang(c=4.0, density=0.8, temperature=3.0), np.linspace(-12, 12, 481)
    mu = gas.chemical_potential
    assert (at(mu).density, at(mu).chemical_potential) == approx((0.8, mu))
    slope = (at(mu + 0.01).density - at(mu - 0.01).density) / 0.02
    assert gas.compressibility == approx(slope, rel=1e-4)
    assert 3.0 * gas.entropy_density == approx(gas.energy_density + gas.pressure - 0.8 * mu)
    assert (gas.contact, gas.g3) == approx((16 * gas.g2, 0.0114936), rel=1e-4)
    rho, velocity = gas.rapidity_distribution(x=x), gas.effective_velocity(x=x)
    moments = [simpson(rho * one, x=x) for one in (1, x**2, x * velocity)]
    assert moments == approx([0.8, gas.energy_density, gas.pressure], rel=1e-5)
    assert gas.rapidity_distribution([[0.0, 1.0]]).shape == (1, 2)


def test_the_ground_state():
    """Impenetrable bosons have the modes of free fermions."""
    gas, k = bs.yang_yang(c=1e6, density=0.5, temperature=0), np.array([0.5, 2.0])
    assert (gas.luttinger_parameter, gas.sound_velocity) == approx((1, math.pi), rel=1e-4)
    particle, hole = gas.lieb_modes(k=k)
    assert particle == approx(math.pi * k + k**2, rel=1e-4)
    assert hole == approx(math.pi * k - k**2, rel=1e-4)
    softer = bs.yang_yang(c=1.0, density=1.0, temperature=0)
    assert softer.sound_velocity**2 == approx(2 / softer.compressibility)
    assert softer.luttinger_parameter * softer.sound_velocity == approx(2 * math.pi)


def test_a_thermal_distribution_gives_the_thermal_gas_again():
    thermal, x = bs.yang_yang(c=4.0, density=0.8, temperature=3.0), np.linspace(-10, 10, 201)
    table = {"c": 4.0, "rapidities": x, "distribution": thermal.rapidity_distribution(x)}
    gas = bs.generalised_gibbs(**table)
    assert (type(gas), gas.c, type(gas.warnings)) == (bs.GeneralisedGibbs, 4.0, tuple)
    assert len({gas, bs.GeneralisedGibbs(**table)}) == 1
    assert gas.rapidities == approx(x)
    assert gas.distribution == approx(table["distribution"])
    for name in ("density", "energy_density", "entropy_density", "g2", "g3", "contact"):
        assert getattr(gas, name) == approx(getattr(thermal, name), rel=1e-3)
    for name in ("rapidity_distribution", "effective_velocity"):
        assert getattr(gas, name)(x=[-1, 2]) == approx(getattr(thermal, name)([-1, 2]), rel=1e-3)
    with pytest.raises(ValueError):  # noqa: PT011 (The wording of a message may change.)
        bs.generalised_gibbs(**table | {"c": 1e3, "distribution": 10 * table["distribution"]})


def test_the_quenched_condensate():
    gas = bs.quenched_condensate(c=4.0, density=0.8)
    assert (type(gas), gas.c, gas.density) == (bs.QuenchedCondensate, 4.0, 0.8)
    assert (gas.energy_density, gas.contact) == approx((4.0 * 0.8**2, 16 * gas.g2))
    found = (gas.g2, gas.g3, gas.entropy_density)
    assert found == approx((0.193267, 0.0196416, 0.801414), rel=1e-4)
    tail = (4.0 * 0.8) ** 2 / (2 * math.pi * 300.0**4)
    assert gas.rapidity_distribution(x=[300.0]) / tail == approx([1], rel=0.01)
    assert gas.effective_velocity(x=[-300.0]) == approx([-600], rel=0.01)
    same = bs.QuenchedCondensate(c=4.0, density=0.8, energy_density=gas.energy_density, g2=gas.g2)
    assert len({gas, same}) == 1


def test_clouds():
    cloud = bs.Cloud(atoms=[30, 22, 0, 9.5], **CAESIUM)
    assert {name: getattr(cloud, name) for name in CAESIUM} == CAESIUM
    assert (cloud.atoms.sum(), type(cloud.warnings)) == (61.5, tuple)
    assert len({cloud, bs.Cloud(atoms=np.array([30, 22, 0, 9.5]), **CAESIUM)}) == 1
    assert dataclasses.replace(cloud, temperature=20e-9).peak_density < cloud.peak_density
    width = math.sqrt(hbar / (2.2e-25 * 2 * math.pi * 14e3))
    assert cloud.c == approx(2e-8 / (width**2 * (1 - 1.0326e-8 / width)), rel=1e-4)
    z = np.linspace(-80e-6, 80e-6, 321)
    assert simpson(cloud.density(z=z), x=z) == approx(61.5, rel=1e-3)
    assert bs.Cloud(atoms=np.full((2, 2), 30), **CAESIUM).density([[0.0]]).shape == (1, 1)
    with pytest.warns(bs.AccuracyWarning):
        assert bs.Cloud(atoms=30, **CAESIUM | {"temperature": 1e-6}).warnings


def test_the_means_over_a_tube_are_those_of_its_local_gases():
    cloud, z = bs.Cloud(atoms=30, **CAESIUM), np.linspace(0, 36e-6, 25)
    n, unit = cloud.density(z), hbar**2 / (2 * 2.2e-25)
    gases = [bs.yang_yang(c=cloud.c, density=one, temperature=Boltzmann * 1e-8 / unit) for one in n]
    assert cloud.peak_density == approx(n[0], rel=1e-4)
    assert cloud.chemical_potential / unit == approx(gases[0].chemical_potential, rel=1e-3)
    g2, g3 = [gas.g2 for gas in gases], [gas.g3 for gas in gases]
    first, second, third, pairs, triples = (simpson(one, x=z) for one in (n, n**2, n**3, g2, g3))
    assert cloud.mean_density == approx(second / first, rel=0.01)
    assert cloud.mean_square_density == approx(third / first, rel=0.01)
    assert cloud.mean_gamma == approx(cloud.c / cloud.mean_density)
    assert (cloud.mean_g2, cloud.mean_g3) == approx((pairs / second, triples / third), rel=0.01)


@pytest.mark.parametrize(("operator", "removed"), [("annihilate2", 2), ("annihilate3", 3)])
def test_the_operators_of_losses(operator, removed):
    """Their intensities add up to L⟨g2⟩ and L⟨g3⟩."""
    state = bs.LiebLiniger(n=4, c=1.0, length=5.0).ground_state()
    scan = bs.scan(state, operator, k_index=range(-12, 13), max_evaluations=2000)
    assert scan.quantum_numbers.shape == (len(scan), 4 - removed)
    assert scan.intensity == approx(5.0 * scan.form_factor**2)
    assert scan.form_factor == approx(bs.form_factors(operator, scan.quantum_numbers, state))
    mean = bs.form_factor(f"g{removed}", state, state)
    assert (scan.intensity.sum(), scan.saturation) == approx((5.0 * mean, 1), rel=0.01)
    spectrum = bs.spectrum(state, operator, k_index=range(-12, 13), max_evaluations=5000)
    assert spectrum.total_sum_rule().value == approx(1, abs=0.02)


def test_the_operator_g3():
    state = bs.LiebLiniger(n=4, c=1e-4, length=2.0).ground_state()
    assert bs.form_factor("g3", state, state) == approx(4 * 3 * 2 / 2.0**3, rel=1e-3)
    state = bs.LiebLiniger(n=4, c=1.0).ground_state()
    scan = bs.scan(state, "g3", k_index=1, max_states=1000)
    assert scan.form_factor == approx(bs.form_factors("g3", scan.quantum_numbers, state))
    line = bs.spectrum(state, "g3", k_index=1, max_evaluations=1000).binned([0, 20])
    low = scan.intensity[scan.omega < 20].sum()
    assert line.value[0] == approx([2 * math.pi * low / 20], rel=0.01)


def test_momenta_and_functions_of_x_on_a_ring():
    state = bs.LiebLiniger(n=4, c=1e5, length=5.0).ground_state()
    assert bs.spectrum(state, k=[4 * math.pi / 5], max_evaluations=300).k_index.tolist() == [2]
    x = np.array([0.4, 1.0, 2.5])
    fermions = np.sin(4 * math.pi * x / 5) / (5 * np.sin(math.pi * x / 5))
    g2 = bs.spectrum(state, max_evaluations=3000).pair_correlation(x=x)
    assert g2.value == approx(0.8**2 - fermions**2, abs=0.01)
    field = bs.spectrum(state, "annihilate", max_evaluations=8000)
    assert field.one_body(x=[0.0]).value == approx([0.8], rel=0.02)
    own = field.momentum_distribution()
    assert field.momentum_distribution(k=[0.0]).value == approx(own.value[own.k_index == 0])


def test_the_stops_of_a_quench():
    before = bs.LiebLiniger(n=3, c=4.0).ground_state()
    stops = {"max_evaluations": 10**9, "target": 1 - 1e-9, "time_limit": 500}
    first = bs.quench(before, c=3.0, basis_size=40, checkpoint="q.h5", **stops)
    assert len(bs.load("q.h5").overlaps) == 40
    quench = first.extend(basis_size=200, checkpoint="q.h5", **stops, **RESOURCES)
    assert (quench.stop_reason, len(bs.load("q.h5").overlaps)) == ("basis_size", 200)
    assert quench.overlaps == approx(bs.quench(before, c=3.0, basis_size=200).overlaps)
    assert len(first.extend().overlaps) == 80
    assert quench.weight == approx(1)
    assert quench.g2([0.0]) == approx([bs.form_factor("g2", before, before)])
    assert 0 < quench.g2_error < 0.1 * quench.diagonal_g2
    assert quench.g2([0.3, 0.7]) == approx([0.2382, 0.2740], abs=quench.g2_error + 0.005)
    assert float(quench.to_xarray()["g2_error"]) == quench.g2_error
    reached = bs.quench(before, c=3.0, target=0.95)
    assert (reached.stop_reason, reached.g2_error < 0.05 * reached.g2(0.0)) == ("target", True)
    assert bs.quench(before, c=3.0, max_evaluations=5000).stop_reason == "max_evaluations"


def test_a_quench_from_the_condensate():
    start = bs.condensate(n=4, length=3.0)
    assert start == bs.Condensate(n=4, length=3.0)
    assert (start.n, start.length, start.density, start.energy) == (4, 3.0, 4 / 3, 0)
    assert bs.condensate(n=5).length == 5
    quench = bs.quench(start, c=1.0, basis_size=100)
    assert (quench.initial_state, quench.quantum_numbers.shape) == (start, (100, 4))
    assert quench.weight == approx(np.sum(quench.overlaps**2))
    assert (quench.weight, quench.overlaps[0]) == approx((1, 0.982006), abs=1e-4)
    assert quench.g2([0.0]) == approx([4 * 3 / 3.0**2])
    assert quench.diagonal_g2 == approx(0.939, abs=0.03)
    assert quench.plot().has_data()


def exact_lines(operator):
    """Diagonalise 8 spins at Δ = 0.6 and h = 0.8, and give E, ⟨Sᶻ⟩, each ω, and W at each q."""
    plus, z = np.array([[0.0, 1], [0, 0]]), np.diag([0.5, -0.5])
    sites = {
        name: [reduce(np.kron, [np.eye(2**j), one, np.eye(2 ** (7 - j))]) for j in range(8)]
        for name, one in {"s+": plus, "s-": plus.T, "sz": z}.items()
    }
    up, down, along = sites.values()
    hamiltonian = -0.8 * sum(along) + sum(
        (up[j - 1] @ down[j] + down[j - 1] @ up[j]) / 2 + 0.6 * along[j - 1] @ along[j]
        for j in range(8)
    )
    energies, vectors = np.linalg.eigh(hamiltonian)
    elements = np.array([vectors[:, 1:].T @ (one @ vectors[:, 0]) for one in sites[operator]])
    intensities = np.abs(np.fft.fft(elements, axis=0)) ** 2 / 8
    magnetisation = vectors[:, 0] @ along[0] @ vectors[:, 0]
    return energies[0], magnetisation, energies[1:] - energies[0], intensities


def test_states_of_the_chain():
    chain = bs.Heisenberg(length=8, delta=0.6)
    assert len({chain, bs.Heisenberg(8, 0.6)}) == 1
    assert (chain.length, chain.delta, bs.Heisenberg(4).delta) == (8, 0.6, 1)
    assert chain.k_index(k=math.pi / 2) == 2
    state, (energy, magnetisation, *_) = chain.ground_state(field=0.8), exact_lines("sz")
    assert state == bs.ChainState(chain=chain, down_spins=3, field=0.8)
    assert state == bs.ChainState(chain, 3, 0.8)
    assert (state.chain, state.down_spins, state.field) == (chain, 3, 0.8)
    assert (state.energy, state.magnetisation) == approx((energy, magnetisation))
    assert chain.ground_state(down_spins=3).energy == approx(energy + 0.8)
    assert chain.thermal_state(temperature=0) == chain.ground_state() == bs.ChainState(chain, 4)
    with pytest.raises((ValueError, TypeError)):
        chain.ground_state(down_spins=3, field=0.8)


@pytest.mark.parametrize(("operator", "roots"), [("sz", 3), ("s-", 4), ("s+", 2)])
def test_the_chain_agrees_with_exact_diagonalisation(operator, roots):
    state = bs.Heisenberg(8, 0.6).ground_state(field=0.8)
    _, _, omega, intensities = exact_lines(operator)
    scan = bs.scan(state, operator, max_evaluations=10_000)
    assert (scan.state, scan.operator, scan.algorithm) == (state, operator, "guided")
    assert scan.strings.shape == scan.quantum_numbers.shape == (len(scan), roots)
    assert (scan.strings == 2).any() or operator != "s-"
    assert 0 <= scan.unsolved < len(scan)
    assert (scan.saturation, scan.first_moment, scan.share.sum()) == approx((1, 1, 1), abs=0.01)
    assert scan.intensity == approx(8 * scan.form_factor**2)
    for row in np.argsort(scan.intensity)[-5:]:
        exact = intensities[scan.k_index[row] % 8, np.abs(omega - scan.omega[row]) < 1e-7]
        assert scan.intensity[row] == approx(exact.sum())

    spectrum = bs.spectrum(state, operator, max_evaluations=10_000)
    assert (spectrum.states, spectrum.k_index.tolist()) == ((state,), list(range(8)))
    assert spectrum.k == approx(np.arange(8) * math.pi / 4)
    assert (spectrum.first_moment, spectrum.sum_rule().value.sum()) == approx((1, 1), abs=0.01)
    assert spectrum.static().value == approx(intensities.sum(axis=1), abs=5e-3)
    assert np.all(np.isfinite(spectrum.static().error) & (spectrum.static().error >= 0))
    low = 2 * math.pi * intensities[:, omega < 1.5].sum(axis=1) / 2.5
    assert spectrum.binned([-1, 1.5]).value[:, 0] == approx(low, abs=0.01)
    gaussian = np.exp(-((omega - 1) ** 2) / 0.5) * math.sqrt(2 * math.pi) / 0.5
    assert spectrum.broadened([1.0], width=0.5).value[:, 0] == approx(
        intensities @ gaussian, abs=0.02
    )
    exact = np.exp(1j * spectrum.k) @ intensities @ np.exp(-0.7j * omega) / 8
    assert spectrum.correlator(x=1, t=0.7).value == approx(exact, abs=5e-3)


def test_runs_files_datasets_and_plots_of_the_chain():
    state = bs.Heisenberg(20).ground_state()
    with ThreadPoolExecutor(1) as executor:
        options = RESOURCES | {"executor": executor, "time_limit": 500, "max_states": 10**6}
        scan = bs.scan(state, target=0.9, seed=1, checkpoint="scan.h5", **options)
        assert (scan.operator, scan.stop_reason, scan.saturation >= 0.9) == ("sz", "target", True)
        scan = scan.extend(target=0.999, checkpoint="scan.h5", **options)
        spectrum = bs.spectrum(state, target=0.99, seed=1, checkpoint="all.h5", **options)
    assert bs.load("scan.h5").saturation == scan.saturation >= 0.999
    assert bs.load("all.h5").static().value == approx(spectrum.static().value)
    assert spectrum.extend(target=0.999).total_sum_rule().value == approx(1, abs=5e-3)
    assert set(bs.scan(state, "sz", k_index=5, max_evaluations=50).k_index) == {5}
    for momentum in ({"k": math.pi / 2}, {"k_index": 5}):
        one = bs.spectrum(state, "sz", max_evaluations=500, **momentum)
        assert one.static().value == approx(spectrum.static().value[5:6], rel=0.05)

    lines, binned = scan.to_xarray(quantum_numbers=True), spectrum.to_xarray()
    assert lines["intensity"].values == approx(scan.intensity)
    assert lines["strings"].shape == lines["quantum_numbers"].shape == scan.strings.shape
    assert binned["static"].values == approx(spectrum.static().value)
    assert (binned["S"].dims, binned["omega"].attrs["units"]) == (("k_index", "omega"), "J")
    assert scan.plot().has_data()
    assert spectrum.plot().has_data()
    assert bs.plots.line_shape(spectrum, k_index=[5, 10], width=0.3).has_data()
    assert bs.plots.weight_histogram(scan).has_data()
