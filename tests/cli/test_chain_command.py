"""The Heisenberg chain from the command, and in plots, datasets and exports."""

import csv

import numpy as np
import pytest
from matplotlib.figure import Figure

import bethescan as bs
from bethescan._cli import main

CHAIN = ["--model", "heisenberg", "--length", "16", "--delta", "0.6"]


def rows(path):
    with path.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.parametrize("verb", ["scan", "spectrum"])
def test_a_run_is_saved_described_drawn_and_exported(verb, tmp_path, capsys):
    file, table = str(tmp_path / "chain.h5"), tmp_path / "chain.csv"
    options = ["--field", "1", "--operator", "s-", "--target", "0.99", "-q", "-o", file]
    assert main([verb, *CHAIN, *options]) == 0
    assert "first moment" in capsys.readouterr().out
    for words in (["info", file], ["plot", file], ["export", file, "-o", str(table)]):
        assert main(words) == 0
    state = bs.Heisenberg(16, 0.6).ground_state(field=1.0)
    scan, dataset = bs.scan(state, "s-", target=0.99), bs.load(file).to_xarray()
    assert dataset.omega.attrs["units"] == "J"
    if verb == "scan":
        assert [float(row["intensity"]) for row in rows(table)] == scan.intensity.tolist()
    else:
        np.testing.assert_allclose(dataset.static, np.bincount(scan.k_index, scan.intensity))
        assert dataset.static_error.attrs["long_name"] == "upper estimate of what static lacks"


def test_the_map_runs_from_zero_to_two_pi():
    spectrum = bs.spectrum(bs.Heisenberg(16).ground_state())
    assert spectrum.plot(Figure().add_subplot()).get_xlim() == (0, 2 * np.pi)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["spectrum", *CHAIN, "--temperature", "1"], "only at temperature 0"),
        (["spectrum", *CHAIN, "-c", "1"], "leave out -c"),
        (["scan", "--model", "heisenberg"], "--length"),
        (["scan", "--model", "heisenberg", "--length", "7"], "must be even"),
        (["scan", "--model", "heisenburg"], "did you mean 'heisenberg'"),
        (["state", "-n", "4", "-c", "1", "--delta", "1"], "needs --model heisenberg"),
    ],
)
def test_mistakes_are_named(words, message, capsys):
    assert main(words) != 0
    assert message in capsys.readouterr().err
