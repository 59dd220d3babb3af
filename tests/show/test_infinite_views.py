"""Plots and datasets of the infinite gas."""

import numpy as np
import pytest
import xarray
from matplotlib.figure import Figure

import bethescan as bs
from cases import drifting_gas, thermal_gas

pytestmark = pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning")


@pytest.fixture
def ax():
    return Figure().add_subplot()


def test_a_map_gives_the_temperature_and_offers_fermi_units(ax):
    result = bs.spectrum(thermal_gas(), k=np.arange(1, 7), max_evaluations=6000)
    result.plot(ax, fermi_units=True)
    assert "T = 3" in ax.get_title().replace("$", "")
    assert "k_F" in ax.get_xlabel()
    assert ax.get_xlim()[1] == pytest.approx(6.5 / (0.8 * np.pi), rel=0.1)


def test_a_line_is_the_smoothed_spectrum(ax):
    result = bs.spectrum(thermal_gas(temperature=0.0), k=[1.0, 2.0], max_evaluations=6000)
    bs.plots.line_shape(result, ax, k=2.0, width=0.5)
    omega, heights = ax.lines[0].get_data()
    np.testing.assert_allclose(heights, result.broadened(omega, width=0.5).value[1])


def test_the_momentum_distribution_shows_its_contact(ax):
    gas = thermal_gas()
    bs.plots.momentum_distribution(bs.spectrum(gas, "annihilate", max_evaluations=200_000), ax)
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    k, tail = next(line for line in ax.lines if "C" in line.get_label()).get_data()
    np.testing.assert_allclose(tail * k**4, gas.contact)


@pytest.mark.parametrize("gas", [thermal_gas, drifting_gas])
def test_a_dataset_goes_through_netcdf(gas, tmp_path):
    result = bs.spectrum(gas(), k=[2.0, 0.0, -1.0], max_evaluations=5000)
    edges = np.linspace(-10, 20, 7)
    result.to_xarray(omega_edges=edges).to_netcdf(tmp_path / "a.nc", engine="scipy")
    dataset = xarray.load_dataset(tmp_path / "a.nc")
    np.testing.assert_array_equal(dataset.S.sel(k=-1.0), result.binned(edges).value[2])
    assert dataset.attrs["c"] == result.states[0].c
