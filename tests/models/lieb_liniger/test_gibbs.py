"""The canonical ensemble at finite N."""

import itertools
import math

import numpy as np
import pytest

import bethescan as bs
from cases import assert_agrees


def assert_mean(samples, truth):
    assert np.mean(samples) == pytest.approx(
        truth, abs=4 * np.std(samples) / math.sqrt(len(samples))
    )


@pytest.mark.parametrize(
    ("n", "c", "temperature"), [(1, 1.0, 5.0), (3, 2.0, 8.0), (4, 0.05, 3.0), (4, 50.0, 2.0)]
)
def test_the_samples_match_an_exhaustive_sum(n, c, temperature):
    gas = bs.LiebLiniger(n=n, c=c, length=1.3 * n + 2)
    sites = np.arange(-9, 10) if n % 2 else np.arange(-8.5, 9)
    every = [gas.state(numbers) for numbers in itertools.combinations(sites, n)]
    weights = np.exp([-state.energy / temperature for state in every])
    samples = gas.gibbs_states(temperature, count=600)
    ground_state = gas.ground_state()
    for quantity in (
        lambda state: state.energy,
        lambda state: state.momentum**2,
        lambda state: state == ground_state,
    ):
        truth = np.average(list(map(quantity, every)), weights=weights)
        assert_mean(list(map(quantity, samples)), truth)


def test_a_large_gas_has_the_energy_and_fluctuations_of_thermodynamics():
    def energy(temperature):
        return 48 * bs.yang_yang(c=2.0, density=1.0, temperature=temperature).energy_density

    states = bs.LiebLiniger(n=48, c=2.0).gibbs_states(temperature=2.0, count=80)
    energies = np.array([state.energy for state in states])
    # Finite N lowers the energy by a term of order T.
    assert energies.mean() == pytest.approx(energy(2.0), abs=5.0)
    assert_mean((energies - energies.mean()) ** 2, 4 * (energy(2.01) - energy(1.99)) / 0.02)
    assert_mean([state.momentum**2 for state in states], 48 * 2.0 / 2)


def test_the_mean_spectrum_obeys_detailed_balance():
    temperature = 2.0
    states = bs.LiebLiniger(n=32, c=4.0).gibbs_states(temperature, count=256)
    spectrum = bs.spectrum(states, k_index=[-4, 4], max_evaluations=500_000)
    assert_agrees(spectrum.total_sum_rule(), 1, within=0.05)
    # Smoothing by a Gaussian turns the relation into one with a shifted frequency.
    omega, width = np.array([1.0, 2.0, 3.0]), 0.5
    gain = spectrum.broadened(omega - width**2 / temperature, width=width)
    loss = spectrum.broadened(-omega, width=width)
    boltzmann = np.exp(-omega / temperature + width**2 / (2 * temperature**2))
    error = np.hypot(loss.error, boltzmann * gain.error)
    assert (np.abs(loss.value - boltzmann * gain.value) < 3.5 * error).all()
    assert (error < 0.12 * loss.value).all()


def test_the_seed_alone_decides_each_sample():
    gas = bs.LiebLiniger(n=9, c=1.0)
    first = gas.gibbs_states(3.0, count=6, threads=1)
    assert gas.gibbs_states(3.0, count=4, threads=3) == first[:4]
    assert gas.gibbs_states(3.0, count=6, seed=1) != first
    assert gas.gibbs_states(0.0, count=2) == [gas.ground_state()] * 2
