"""The pickles that the release 4919f08 made of each public type open whole.

Never edit this file, or make its fixtures again.
"""

import operator
import pickle
import pkgutil
from pathlib import Path

import numpy as np
import pytest

import bethescan as bs

pytestmark = pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning")

GAS = bs.LiebLiniger(n=6, c=2.0, length=7.0)
WARM = GAS.thermal_state(3.0)
LOPSIDED = GAS.state([-3.5, -1.5, -0.5, 0.5, 1.5, 4.5])


def opened(name):
    return pickle.loads((Path(__file__).parents[1] / "formats" / f"1-{name}.pickle").read_bytes())


def assert_holds_true_states(scan):
    assert type(scan) is bs.Scan
    assert len(np.unique(scan.quantum_numbers, axis=0)) == len(scan) > 0
    exact = bs.form_factors(scan.operator, scan.quantum_numbers, scan.state)
    np.testing.assert_allclose(scan.form_factor, exact, rtol=1e-9)


def test_plain_values():
    assert opened("gas") == GAS
    assert opened("state") == LOPSIDED
    assert opened("state").energy == LOPSIDED.energy
    thermal = opened("yang-yang")
    assert (type(thermal), thermal.c, thermal.density, thermal.temperature) == (
        bs.YangYang,
        4,
        1,
        1,
    )
    assert (thermal.pressure, thermal.g2) == pytest.approx((2.6236720389, 0.2220652))
    tree = bs.Tree([-1, 0, 2], rule="stepwise", k_index=1)
    assert opened("tree") == tree
    assert opened("tree").children(tree.seed) == tree.children(tree.seed)
    batch = opened("batch")
    assert type(batch) is bs.Batch
    exact = bs.form_factors("density", batch.quantum_numbers, WARM)
    np.testing.assert_allclose(batch.form_factor, exact, rtol=1e-9)


def test_functions_and_classes_by_name():
    for name, function in opened("functions").items():
        assert function is pkgutil.resolve_name(name)


def test_errors():
    errors = opened("errors")
    kinds = [bs.ConvergenceError, bs.FileFormatError, bs.AccuracyWarning]
    assert [(type(error), error.args) for error in errors[:3]] == [(k, ("cause",)) for k in kinds]
    assert isinstance(errors[3], MemoryError)
    assert isinstance(errors[3], ValueError)
    # This scan was ranked by a lambda, which no pickle can hold.
    partial = errors[0].partial_result
    assert_holds_true_states(partial.extend(weight=lambda batch: batch.omega))


def test_scans():
    guided, tree, custom = (opened(f"scan-{name}") for name in ("guided", "tree", "function"))
    assert (guided.state, guided.evaluations, set(guided.k_index)) == (WARM, 60, {2, -1})
    assert guided.saturation == pytest.approx(0.9995651496023416, rel=1e-12)
    assert (tree.state, tree.operator, tree.algorithm) == (LOPSIDED, "current", "ilws-mp")
    assert tree.weight.sum() == pytest.approx(0.5798734284473367, rel=1e-12)
    for old in (guided, tree, custom):
        longer = old.extend()
        assert longer.evaluations == 2 * old.evaluations
        assert_holds_true_states(old)
        assert_holds_true_states(longer)
    np.testing.assert_array_equal(longer.weight, operator.attrgetter("form_factor")(longer))


def test_spectra(tmp_path):
    spectrum, field, estimate = map(opened, ("spectrum", "spectrum-field", "estimate"))
    assert (type(spectrum), type(estimate)) == (bs.Spectrum, bs.Estimate)
    assert (spectrum.states, spectrum.evaluations) == ((WARM, LOPSIDED), 500)
    assert estimate.k_index.tolist() == spectrum.k_index.tolist() == [-2, 2]
    assert estimate.value == pytest.approx([0.7228341290102498, 0.7228449191347592], rel=1e-12)
    assert estimate.error == pytest.approx([0.17308524129484687, 0.1730960314193563], rel=1e-12)
    assert spectrum.static().value == pytest.approx(estimate.value, rel=1e-12)
    assert field.static().value == pytest.approx([3.1027650177142805, 1.258101470266932], rel=1e-12)
    spectrum.save(tmp_path / "spectrum.h5")
    longer = bs.load(tmp_path / "spectrum.h5").extend(max_evaluations=10_000)
    assert longer.total_sum_rule().value == pytest.approx(1, abs=1e-3)
    assert field.extend().evaluations > field.evaluations


def test_quench():
    quench = opened("quench")
    assert (type(quench), quench.c, len(quench.overlaps)) == (bs.Quench, 3.0, 12)
    assert quench.initial_state == bs.LiebLiniger(3, 4.0).ground_state()
    assert quench.overlaps[0] == pytest.approx(0.9987615023081192, rel=1e-12)
    assert quench.g2([0.3]) == pytest.approx([0.23917141])
