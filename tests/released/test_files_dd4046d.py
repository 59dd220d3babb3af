"""The file and the pickle that the release dd4046d made of each kind of result open whole.

The numbers are those that the release gave. The errors of the infinite gas, of clouds and of the
chain are not held to its values, since a later release may estimate them better.

Never edit this file, or make its fixtures again.
"""

import pickle
import tarfile
from pathlib import Path

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import bethescan as bs

pytestmark = pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning")

FORMATS = Path(__file__).parents[1] / "formats"
RING = bs.LiebLiniger(n=6, c=2.0, length=7.0)


@pytest.fixture(params=["h5", "pickle"])
def opened(request, tmp_path):
    """A function that opens a stored result. A large file shares an archive with its pickle."""

    def open_result(name):
        path, archive = FORMATS / f"3-{name}.{request.param}", FORMATS / f"3-{name}.tar.xz"
        if archive.exists():
            with tarfile.open(archive) as members:
                path = tmp_path / path.name
                path.write_bytes(members.extractfile(path.name).read())
        return bs.load(path) if request.param == "h5" else pickle.loads(path.read_bytes())

    return open_result


@pytest.fixture
def with_copies(tmp_path):
    """A function that lists a result, and what comes back from saving and pickling it again."""

    def copies(result):
        result.save(tmp_path / "again.h5")
        return [result, bs.load(tmp_path / "again.h5"), pickle.loads(pickle.dumps(result))]

    return copies


def totals(scan):
    return [scan.saturation, scan.intensity.sum(), scan.omega @ scan.intensity]


def assert_goes_on(old, *, allowance):
    """A later release may start afresh, so the longer run need only agree with the stored one.

    The relative `allowance` stands for the error of the stored value.
    """
    new = old.extend(max_evaluations=15_000)
    assert (type(new), new.states, new.operator) == (bs.Spectrum, old.states, old.operator)
    assert new.k == approx(old.k)
    before, after = old.static(), new.static()
    error = min(after.error[0], 0.05 * before.value[0])
    assert after.value == approx(before.value, abs=5 * error + allowance * before.value[0])


def test_the_scan_of_a_ring(opened, with_copies):
    for old in with_copies(opened("ring-scan")):
        assert (type(old), old.operator, old.algorithm) == (bs.Scan, "annihilate2", "guided")
        assert (old.state, set(old.k_index)) == (RING.thermal_state(3.0), {0, 1})
        assert (len(old), old.evaluations, old.stop_reason) == (60, 60, "max_evaluations")
        assert totals(old) == approx([0.539115466811, 1.28032746776, -7.90381537523], rel=1e-9)
    new = old.extend(max_evaluations=300)
    assert len(np.unique(new.quantum_numbers, axis=0)) == len(new) > 60
    assert set(map(tuple, old.quantum_numbers)) < set(map(tuple, new.quantum_numbers))
    exact = bs.form_factors("annihilate2", new.quantum_numbers, new.state)
    assert new.form_factor == approx(exact, rel=1e-8)


def test_the_spectrum_of_a_ring(opened, with_copies):
    for old in with_copies(opened("ring-spectrum")):
        assert (type(old), old.operator, old.evaluations) == (bs.Spectrum, "density", 500)
        assert ([state.gas for state in old.states], old.k_index.tolist()) == ([RING, RING], [2])
        assert old.static().value == approx([0.720852298586], rel=1e-9)
        assert old.static().error == approx([0.175], rel=0.5)
        assert old.sum_rule().value == approx([1.09217827028], rel=1e-9)
        assert old.binned([-2, 1, 4]).value[0] == approx([0.245969278844, 0.253545014842])
        line = old.broadened([0, 2], width=0.5).value[0]
        assert line == approx([0.314663688438, 0.330129939854], rel=1e-4)
    new = old.extend(max_evaluations=3000)
    assert (new.states, new.evaluations > 500) == (old.states, True)
    assert new.static().value == approx(old.static().value, rel=0.02)


def test_the_scan_of_a_chain(opened, with_copies):
    for old in with_copies(opened("chain-scan")):
        assert (type(old), old.operator) == (bs.Scan, "s-")
        assert old.state == bs.Heisenberg(12, 0.6).ground_state(field=0.8)
        assert (len(old), old.evaluations, old.unsolved) == (268, 150, 0)
        assert totals(old) == approx([0.980017448563, 7.84013958851, 8.95892609174], rel=1e-9)
        assert old.first_moment == approx(0.954357977858)
        assert old.strings.shape == old.quantum_numbers.shape == (268, 5)
        assert (old.strings == 2).any(axis=1).sum() == 127
    new = old.extend(max_evaluations=5000)
    assert len(new) > 268
    assert (new.saturation, new.first_moment) == approx((1, 1), abs=5e-3)


def test_the_spectrum_of_a_chain(opened, with_copies):
    """The tolerance leaves room to add an estimate of the lines that this run has not found."""
    for old in with_copies(opened("chain-spectrum")):
        assert (type(old), old.operator, old.evaluations) == (bs.Spectrum, "sz", 150)
        assert (old.states, old.k_index.tolist()) == ((bs.Heisenberg(16).ground_state(),), [3, 8])
        assert old.static().value == approx([0.118178404166, 1.07307584941], abs=1e-4)
        assert old.first_moment == approx(0.999999760602, abs=1e-4)
        binned = [0, 0.247504873419, 1.80097919103, 0.446463431201]
        assert old.binned([-2, 1, 4]).value.ravel() == approx(binned, abs=1e-3)
        line = [0.0052380121681, 0.387362180611, 3.74069916924, 0.587122905416]
        assert old.broadened([0, 2], width=0.5).value.ravel() == approx(line, abs=1e-3)
    new = old.extend(max_evaluations=1000)
    assert new.evaluations > 150
    assert new.static().value == approx(old.static().value, abs=1e-4)


INFINITE = {
    "thermal": (bs.YangYang, 4.0, 0.8, "density", 1.5, 4974),
    "generalised": (bs.GeneralisedGibbs, 2.0, 0.375994229661, "annihilate", -0.75, 4641),
    "quenched-condensate": (bs.QuenchedCondensate, 4.0, 0.8, "density", 2.0, 4992),
}
STATIC = {"thermal": 0.516923004, "generalised": 1.32201794, "quenched-condensate": 0.548125129}
LINES = {
    "thermal": ([0.113750903, 0.244259790], [0.121673633, 0.201624434]),
    "generalised": ([2.13433522, 0.0214288911], [0.623590306, 0.0280779142]),
    "quenched-condensate": ([0.0302373452, 0.185059446], [0.0396870684, 0.145512684]),
}


@pytest.mark.parametrize("name", INFINITE)
def test_spectra_of_the_infinite_gas(opened, with_copies, name):
    (kind, c, density, operator, k, evaluations), (binned, line) = INFINITE[name], LINES[name]
    for old in with_copies(opened(name)):
        (gas,) = old.states
        assert (type(old), type(gas), gas.c) == (bs.Spectrum, kind, c)
        assert gas.density == approx(density, rel=1e-4)
        assert (old.operator, old.k.tolist(), old.k_index) == (operator, [k], None)
        assert (old.evaluations, old.stop_reason) == (evaluations, "max_evaluations")
        assert old.static().value == approx([STATIC[name]], rel=1e-6)
        assert old.binned([-2, 1, 4]).value[0] == approx(binned, rel=1e-3)
        assert old.broadened([0, 2], width=0.5).value[0] == approx(line, rel=1e-3)
        if operator == "annihilate":
            occupation = old.momentum_distribution()
            assert (*occupation.k, *occupation.value) == approx((0.75, STATIC[name]), rel=1e-6)
        else:
            rule = {"thermal": 1.0040515593, "quenched-condensate": 1.00484637821}[name]
            assert old.sum_rule().value == approx([rule], rel=1e-6)
    assert_goes_on(old, allowance=0.1)


def stored_cloud():
    trap = {"transverse_frequency": 14e3, "axial_frequency": 16.0}
    return bs.Cloud(mass=2.2e-25, scattering_length=1e-8, atoms=[30, 22], temperature=30e-9, **trap)


def test_the_density_of_a_cloud(opened, with_copies):
    for old in with_copies(opened("cloud-density")):
        assert (type(old), old.states, old.operator) == (bs.Spectrum, (stored_cloud(),), "density")
        assert (old.k.tolist(), old.evaluations) == ([3.2e6], 4904)
        assert old.static().value == approx([49.6585834944], rel=1e-6)
        assert old.sum_rule().value == approx([0.980616401784], rel=1e-6)
        assert old.binned([0, 500, 1500]).value[0] == approx([0.025129523, 0.019741254], rel=1e-3)
        line = old.broadened([300, 800], width=100).value[0]
        assert line == approx([0.0257010096, 0.0247435177], rel=1e-3)
        signal = old.bragg([300, 800], pulse=5e-3).value[0]
        assert signal == approx([1.70938386e-4, 6.88904322e-4], rel=1e-3)
    assert_goes_on(old, allowance=0.25)


def test_the_field_of_a_cloud(opened, with_copies):
    for old in with_copies(opened("cloud-field")):
        assert (type(old), old.states) == (bs.Spectrum, (stored_cloud(),))
        assert (old.operator, old.k.tolist(), old.evaluations) == ("annihilate", [1e6], 4865)
        assert old.momentum_distribution().value == approx([4.60230397229e-05], rel=1e-6)
    assert_goes_on(old, allowance=0.25)


QUENCHES = {
    "transport": {
        "from": (bs.LiebLiniger(3, 4.0).ground_state(), 3.0, 5400),
        "g2": [0.186829489003, 0.188948595981, 0.238181755979, 0.273980016431],
        "fidelity": [0.993527945317],
        "totals": [0.00425316948212, 0.239818901246, 1, 4.18107774349],
        "first state": [0.99879595851, 3.5474423897],
    },
    "overlaps": {
        "from": (bs.condensate(n=4, length=3.0), 1.0, 1872),
        "g2": [1.33333333333, 1.31837290966, 0.858288529725, 0.892936512938],
        "fidelity": [0.881811661864],
        "totals": [0.0217364102887, 0.938721530383, 0.999999447546, -0.0153630928254],
        "first state": [0.982006465606, 3.26795773949],
    },
}


@pytest.mark.parametrize("method", QUENCHES)
def test_quenches(opened, with_copies, method):
    expected, times = QUENCHES[method], [0, 1e-4, 0.3, 0.7]
    for old in with_copies(opened(f"quench-{method}")):
        assert (type(old), old.stop_reason, len(old.overlaps)) == (bs.Quench, "basis_size", 60)
        assert (old.initial_state, old.c, old.evaluations) == expected["from"]
        assert old.g2(times) == approx(expected["g2"])
        assert old.fidelity([0.3]) == approx(expected["fidelity"])
        found = [old.g2_error, old.diagonal_g2, old.weight, old.initial_energy]
        assert found == approx(expected["totals"])
        assert [old.overlaps[0], old.energies[0]] == approx(expected["first state"])
    new = old.extend(basis_size=300)
    assert len(new.overlaps) == 300
    assert new.g2(times) == approx(expected["g2"], abs=2 * old.g2_error)
