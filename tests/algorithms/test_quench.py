"""The quench against wave-function integrals, dense diagonalisation and conservation laws."""

import itertools
import pickle

import mpmath as mp
import numpy as np
import pytest

import bethescan as bs
import exact
from cases import ALGORITHMS, lopsided_state


@mp.workdps(100)
def overlap_by_integration(bra, bra_c, ket, ket_c, length):
    length = mp.mpf(length)

    def waves(numbers, c):
        return exact.plane_waves(exact.solve(tuple(numbers), mp.mpf(c), length), mp.mpf(c))

    def bracket(left, right):
        return sum(
            mp.conj(a)
            * b
            * exact.ordered_integral([y - x for x, y in zip(p, q, strict=True)], length)
            for (a, p), (b, q) in itertools.product(left, right)
        ).real

    left, right = waves(bra, bra_c), waves(ket, ket_c)
    return float(bracket(left, right) / mp.sqrt(bracket(left, left) * bracket(right, right)))


@pytest.mark.parametrize("numbers", [[-0.5, 0.5], [-0.5, 2.5], [-1, 0, 1], [-2, 0, 1]])
def test_the_overlaps_converge_to_wave_function_integrals(numbers):
    state = bs.LiebLiniger(n=len(numbers), c=6.0, length=2.3).state(numbers)
    errors = []
    for size in (30, 600):
        result = bs.quench(state, c=3.0, basis_size=size)
        heaviest = result.quantum_numbers[:6].tolist()
        truth = [overlap_by_integration(bra, 3.0, numbers, 6.0, 2.3) for bra in heaviest]
        errors.append(np.abs(result.overlaps[:6] / truth - 1).max())
    assert errors[1] < min(errors[0] / 3, 0.01)


def test_ten_particles_from_20_to_10():
    state = bs.LiebLiniger(n=10, c=20.0).ground_state()
    assert state.energy == pytest.approx(26.968402678)
    assert bs.quench(state, c=10.0, basis_size=1).energy_error == pytest.approx(0.108, abs=1e-3)
    result = bs.quench(state, c=10.0, basis_size=2000)
    assert result.overlaps.shape == (2000,)
    assert 0 < result.initial_energy / state.energy - 1 == pytest.approx(result.energy_error)
    assert result.energy_error < 0.011


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("state", [lopsided_state(4), lopsided_state().gas.ground_state()])
def test_everything_follows_from_the_dense_matrix(algorithm, state):
    result = bs.quench(state, c=2.5, basis_size=40, algorithm=algorithm)
    gas = bs.LiebLiniger(n=state.gas.n, c=2.5, length=state.gas.length)
    basis = [gas.state(numbers) for numbers in result.quantum_numbers]
    g2 = np.array([bs.form_factors("g2", result.quantum_numbers, ket, threads=1) for ket in basis])
    energies = np.array([one.energy for one in basis])
    values, vectors = np.linalg.eigh(np.diag(energies) + (1.5 - 2.5) * gas.length * g2)
    nearest = np.argmax(np.abs(vectors[0]))
    overlaps = vectors[:, nearest] * np.sign(vectors[0, nearest])
    np.testing.assert_allclose(result.overlaps, overlaps, atol=1e-9)
    assert result.initial_energy == pytest.approx(values[nearest])
    evolved = overlaps * np.exp(-1j * energies * 0.37)
    assert result.g2(0.37) == pytest.approx((evolved.conj() @ g2 @ evolved).real)
    np.testing.assert_allclose(result.fidelity([0, 0.37]), [1, abs(overlaps @ evolved) ** 2])


def test_g2_starts_at_its_initial_value_and_averages_to_the_diagonal_ensemble():
    state = bs.LiebLiniger(n=4, c=4.0, length=3.0).ground_state()
    result = bs.quench(state, c=2.0, basis_size=600)
    assert result.g2(0.0) == pytest.approx(bs.form_factor("g2", state, state), rel=0.05)
    late = result.g2(np.random.default_rng(0).uniform(0, 1e4, 4000))
    assert late.mean() == pytest.approx(result.diagonal_g2, abs=4 * late.std() / np.sqrt(4000))


@pytest.mark.parametrize("state", [lopsided_state(), bs.LiebLiniger(n=1, c=1.5).ground_state()])
def test_no_change_is_no_quench(state):
    result = bs.quench(state, c=1.5, basis_size=20, algorithm="lws")
    assert result.energy_error < 1e-12
    np.testing.assert_allclose(result.fidelity([0.0, 5.0]), 1)


def test_a_state_lost_among_many_is_reported():
    state = bs.LiebLiniger(n=12, c=6.0).thermal_state(temperature=6.0)
    with pytest.warns(bs.AccuracyWarning, match="no eigenvector is clearly"):
        bs.quench(state, c=0.5, basis_size=400)


def test_a_basis_that_cannot_fit_is_refused_at_once():
    with pytest.raises(ValueError, match="basis_size = 10,000,000 needs"):
        bs.quench(lopsided_state(), c=1.0, basis_size=10**7)
    with pytest.raises(MemoryError, match="max_memory"):
        bs.quench(lopsided_state(), c=1.0, basis_size=1000, max_memory=1e6)


def test_files_pickles_and_threads_change_nothing(tmp_path):
    result = bs.quench(lopsided_state(), c=2.0, basis_size=100, threads=1)
    result.save(path := tmp_path / "quench.h5")
    threaded = bs.quench(lopsided_state(), c=2.0, basis_size=100, threads=3)
    for copy in (bs.load(path), pickle.loads(pickle.dumps(result)), threaded):
        np.testing.assert_array_equal(copy.overlaps, result.overlaps)
        np.testing.assert_array_equal(copy.g2([0.1, 2.0]), result.g2([0.1, 2.0]))
        assert copy.diagonal_g2 == result.diagonal_g2
    with pytest.raises(FileExistsError, match="final_c"):
        bs.quench(lopsided_state(), c=3.0, basis_size=100).save(path)
