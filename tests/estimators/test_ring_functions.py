"""g2(x), g1(x) and n(k) of a ring's eigenstates, with their tails."""

import numpy as np
import pytest

import bethescan as bs
import free_gases as free
from cases import assert_agrees

pytestmark = pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning")
STATES = [[-2, -1, 0, 1, 2], [-2.5, -0.5, 0.5, 1.5]]


@pytest.mark.parametrize("numbers", STATES)
def test_the_pair_correlation_of_free_fermions(numbers):
    length, x = 3.7, np.array([0.1, 0.5, -1.2, 3.0, 9.0])
    state = bs.LiebLiniger(n=len(numbers), c=1e9, length=length).state(numbers)
    found = bs.spectrum(state, k_index=range(1, 9), max_evaluations=8000).pair_correlation(x)
    waves = np.exp(2j * np.pi * np.outer(x, numbers) / length).sum(axis=1)
    assert_agrees(found, (len(numbers) ** 2 - np.abs(waves) ** 2) / length**2, slack=1e-5)
    assert found.error.max() < 1e-3


def test_the_pair_correlation_of_two_particles_is_their_wave_function():
    state = bs.LiebLiniger(n=2, c=3.0, length=2.5).ground_state()
    x, q = np.linspace(0, 2.5, 2001), state.rapidities[1]
    truth = np.cos(q * (x - 1.25)) ** 2
    truth *= 2 / 2.5 / np.trapezoid(truth, x)
    found = bs.spectrum(state, k_index=range(1, 6), max_evaluations=5000).pair_correlation(x[::40])
    assert_agrees(found, truth[::40], slack=1e-6)
    assert found.error.max() < 2e-3


@pytest.mark.parametrize("numbers", STATES)
def test_the_one_body_function_of_impenetrable_bosons(numbers):
    length, x = 3.7, np.array([0.0, 0.3, -1.0, 1.8])
    state = bs.LiebLiniger(n=len(numbers), c=1e9, length=length).state(numbers)
    found = bs.spectrum(state, "annihilate", max_evaluations=60_000)
    exact, k_index = free.eigenstate_momentum_distribution(numbers, length), np.arange(-2000, 2001)
    k = 2 * np.pi * k_index / length
    truth = np.exp(1j * np.outer(x, k)) @ exact[k_index] / length
    g1 = found.one_body(x)
    assert_agrees(g1, truth, slack=1e-5)
    assert g1.error.max() < 5e-3
    chosen = np.array([-3, 0, 2, 45])
    occupation = found.momentum_distribution(2 * np.pi * chosen / length)
    assert_agrees(occupation, exact[chosen], slack=1e-6)
    np.testing.assert_allclose(occupation.value, exact[chosen], rtol=0.05)


def test_a_ring_takes_its_own_momenta_as_k():
    state = bs.LiebLiniger(n=4, c=1.0, length=5.0).ground_state()
    assert bs.spectrum(state, k=4 * np.pi / 5, max_evaluations=50).k_index.tolist() == [2]
    with pytest.raises(ValueError, match="nearest"):
        bs.spectrum(state, k=1.0)
    with pytest.raises(ValueError, match="every k_index"):
        bs.spectrum(state, k_index=[1, 3], max_evaluations=50).pair_correlation(0.5)
