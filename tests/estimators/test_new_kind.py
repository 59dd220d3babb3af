"""A new kind of state needs one row in the table of kinds, and nothing else."""

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import norm

import bethescan as bs
from bethescan._cli import main
from bethescan._results import kinds
from cases import assert_agrees
from toy_kind import SPREAD, STRENGTH, TOY, Mode

EXCHANGE, K = 33.5, np.linspace(0, 1, 6)


@pytest.fixture
def saved(monkeypatch, tmp_path):
    monkeypatch.setattr(kinds, "KINDS", [*kinds.KINDS, TOY])
    bs.spectrum(Mode(EXCHANGE), k=K, max_evaluations=1500, checkpoint=tmp_path / "toy.h5")
    return tmp_path / "toy.h5"


def test_its_lines_are_in_mev(saved):
    energy, width = np.linspace(25, 45, 9), 2.0
    found = bs.load(saved).broadened(energy, width=width)
    # The strength rises with the offset, which adds the Gaussian's derivative.
    variance, offset = SPREAD**2 + (width / EXCHANGE) ** 2, energy / EXCHANGE - 1
    line = norm.pdf(offset, scale=variance**0.5) * (1 + offset * SPREAD**2 / variance)
    truth = STRENGTH * line / EXCHANGE
    assert_agrees(bs.Estimate(found.value[0], found.error[0]), truth)
    assert found.error[0].max() < 0.05 * truth.max()


def test_it_saves_and_resumes(saved):
    with h5py.File(saved) as file:
        assert (file.attrs["state_kind"], file.attrs["conventions"]) == (b"toy", b"energies in meV")
    resumed = bs.spectrum(Mode(EXCHANGE), k=K, max_evaluations=3000, checkpoint=saved)
    straight = bs.spectrum(Mode(EXCHANGE), k=K, max_evaluations=3000)
    np.testing.assert_array_equal(resumed.static().value, straight.static().value)
    assert bs.load(saved).extend().evaluations == 6000


def test_it_plots(saved):
    found = bs.load(saved)
    ax = found.plot(Figure().add_subplot())
    assert ax.get_ylabel() == "$E$  [meV]"
    assert ax.get_ylim()[0] < EXCHANGE < 2 * EXCHANGE < ax.get_ylim()[1] < 3 * EXCHANGE
    ax = found.plot(Figure().add_subplot(), k=0.0, width=3.0)
    energy, line = ax.lines[0].get_data()
    assert ax.get_ylabel().startswith("$S(k, E)$  [1/meV]")
    assert energy[line.argmax()] == pytest.approx(EXCHANGE, rel=0.1)


def test_it_exports(saved, capsys):
    assert main(["export", str(saved), "-o", "-"]) == 0
    header, *rows = capsys.readouterr().out.splitlines()
    assert header == "k,omega_low_meV,omega_high_meV,S_per_meV,S_error_per_meV"
    _, low, high, line, _ = np.loadtxt(rows, delimiter=",").T
    assert line @ (high - low) / len(K) == pytest.approx(STRENGTH, rel=0.03)
    data = bs.load(saved).to_xarray()
    assert (data.omega.units, data.S.units) == ("meV", "1/meV")
    assert main(["info", str(saved)]) == 0
    assert "A toy mode" in capsys.readouterr().out


def test_a_release_without_it_says_so(saved, monkeypatch):
    monkeypatch.undo()
    with pytest.raises(bs.FileFormatError, match="'toy' needs a newer bethescan"):
        bs.load(saved)
