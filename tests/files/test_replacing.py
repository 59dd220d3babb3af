"""Saving over a file loses nothing that was in it."""

import stat

import h5py
import numpy as np
import pytest

import bethescan as bs
from cases import assert_same, thermal_gas, warm_state

pytestmark = pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning")
STATE = warm_state(n=9)


@pytest.mark.parametrize("algorithm", ["guided", "ilws-mp"])
def test_a_scan_by_another_weight_function_is_refused(algorithm, tmp_path):
    def scan(power, budget):
        options = {"k_index": [2, 3], "algorithm": algorithm, "max_evaluations": budget}
        return bs.scan(STATE, weight=lambda batch: np.abs(batch.form_factor) ** power, **options)

    for budget in (200, 500):
        scan(2, budget).save(tmp_path / "a.h5")
    with pytest.raises(FileExistsError, match="another weight function"):
        scan(1, 900).save(tmp_path / "a.h5")
    assert bs.load(tmp_path / "a.h5").evaluations == 500
    scan(1, 900).save(tmp_path / "a.h5", overwrite=True)


@pytest.mark.parametrize(
    "run",
    [
        lambda **options: bs.scan(STATE, k_index=2, **options),
        lambda **options: bs.spectrum(STATE, k_index=2, **options),
        lambda **options: bs.spectrum(thermal_gas(), k=2, **options),
    ],
)
def test_a_users_additions_and_permissions_are_ignored_and_kept(run, tmp_path):
    first = run(max_evaluations=1000, checkpoint=(path := tmp_path / "a.h5"))
    with h5py.File(path, "r+") as file:
        places = ["/", *file]
        for place in places:
            group = file[place]
            group.attrs["remark"], group.attrs["fit"] = "für später", [1.5, 2.5]
            group["mine"], group["notes/text"] = np.arange(3), "a note"
            group["link"] = h5py.SoftLink("/nowhere")
    path.chmod(0o600)
    assert_same(bs.load(path), first)
    resumed = run(max_evaluations=3000, checkpoint=path)
    assert_same(bs.load(path), resumed)
    assert resumed.evaluations > first.evaluations
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    with h5py.File(path) as file:
        for group in map(file.get, places):
            assert (group.attrs["remark"], list(group.attrs["fit"])) == ("für später", [1.5, 2.5])
            assert (list(group["mine"]), group["notes/text"][()]) == ([0, 1, 2], b"a note")
            assert group.get("link", getlink=True).path == "/nowhere"


@pytest.mark.parametrize("run", [bs.scan, bs.spectrum])
def test_another_temperature_is_named(run, tmp_path):
    ring, options = bs.LiebLiniger(n=9, c=2.0), {"k_index": 1, "checkpoint": tmp_path / "a.h5"}
    run(ring.thermal_state(1.0), max_evaluations=50, **options)
    with pytest.raises(ValueError, match=r"temperature = 1\.0, not 9\.0"):
        run(ring.thermal_state(9.0), **options)
