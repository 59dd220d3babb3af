"""What holds for every model. A new one adds a state to `CASES`."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import bethescan as bs
from cases import lopsided_state

CASES = {
    "lieb-liniger": (lopsided_state(), "density", [-2, 2]),
    "heisenberg": (bs.Heisenberg(24, 0.6).ground_state(down_spins=9), "s-", None),
}
pytestmark = [
    pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning"),
    pytest.mark.parametrize("model", CASES),
]


def call(verb, model):
    state, operator, k_index = CASES[model]
    return partial(verb, state, operator, k_index=k_index, progress=False)


def numbers(result):
    if isinstance(result, bs.Scan):
        return np.column_stack([result.quantum_numbers, result.omega, result.weight])
    binned = result.binned(np.linspace(-20, 20, 81))
    return np.array([binned.value, binned.error])


@pytest.mark.parametrize("verb", [bs.scan, bs.spectrum])
def test_threads_pauses_files_and_executors_change_nothing(model, verb, tmp_path):
    run, path = call(verb, model), tmp_path / "run.h5"
    straight = run(max_evaluations=3000, threads=1)
    run(max_evaluations=701, threads=2, checkpoint=path)
    paused = pickle.loads(pickle.dumps(bs.load(path))).extend(max_evaluations=1234)
    with ThreadPoolExecutor(2) as executor:
        remote = run(max_evaluations=3000, checkpoint=path, executor=executor)
    assert 2500 < straight.evaluations <= 3000
    for other in (paused.extend(max_evaluations=3000), remote):
        np.testing.assert_array_equal(numbers(other), numbers(straight))


def test_a_scan_meets_its_target_and_lists_no_state_twice(model):
    scan = call(bs.scan, model)(target=0.99)
    assert (scan.stop_reason, 0.99 <= scan.saturation < 1.001) == ("target", True)
    assert len(np.unique(numbers(scan), axis=0)) == len(scan)


def test_a_spectrum_meets_its_sum_rule_within_its_error(model):
    found = call(bs.spectrum, model)(max_evaluations=3000).total_sum_rule()
    assert abs(found.value - 1) <= 4 * found.error < 0.05


def test_a_checkpoint_is_not_given_to_another_model(model, tmp_path):
    stops = {"max_evaluations": 50, "checkpoint": tmp_path / "run.h5"}
    saved = call(bs.scan, model)(**stops)
    for other in CASES.keys() - {model}:
        with pytest.raises(ValueError, match="another model"):
            call(bs.scan, other)(**stops)
    np.testing.assert_array_equal(numbers(bs.load(stops["checkpoint"])), numbers(saved))
