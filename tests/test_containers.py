"""Arrays as other libraries hold them give the right numbers, or a refusal that says why."""

from functools import cache

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from astropy.utils.masked import Masked
from matplotlib.figure import Figure

import bethescan as bs
from bethescan._cli import main
from cases import lopsided_state, thermal_gas
from clouds import K, cloud

pytestmark = pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning")
Quantity = pint.UnitRegistry().Quantity
STATE = lopsided_state()


@cache
def bragg():
    return bs.spectrum(cloud(), k=[K, 2 * K], max_evaluations=60_000)


@cache
def field():
    return bs.spectrum(cloud(), "annihilate", max_evaluations=150_000)


@cache
def ring():
    return bs.spectrum(STATE, k_index=range(-3, 4), max_evaluations=2000)


@cache
def quench():
    return bs.quench(bs.condensate(n=3), c=2.0, basis_size=20)


def axes():
    return Figure().add_subplot()


def drawn(measured, spectrum=bragg, **window):
    ax = spectrum().plot(axes(), measured=measured, **window)
    return ax.containers[-1].lines[0].get_xydata()


IN_SI = {
    "frequency": (lambda x: bragg().bragg(x).value, [300.0, 600.0], "kHz", 1e3),
    "omega": (lambda x: bragg().broadened(x, width=50).value, [300.0, 600.0], "kHz", 1e3),
    "edges": (lambda x: bragg().binned(x).value, [300.0, 600.0], "rad/s", 1 / (2 * np.pi)),
    "plot": (lambda x: bragg().plot(axes(), omega=x).lines[0].get_xdata(), [3.0, 6.0], "kHz", 1e3),
    "z": (lambda x: cloud().density(x), [1e-6, 5e-6], "um", 1e-6),
    "x": (lambda x: field().one_body(x).value, [1e-7, 3e-7], "nm", 1e-9),
    "n(k)": (lambda x: field().momentum_distribution(x).k, [1e6, 2e6], "1/um", 1e6),
    "k": (lambda x: bs.spectrum(cloud(), k=x, max_evaluations=1).k, [3e6, 4e6], "1/um", 1e6),
}
CALLS = {name: own[:2] for name, own in IN_SI.items()} | {
    "atoms": (lambda x: cloud(atoms=x).atoms, [30.0, 22.0]),
    "gas k": (lambda x: bs.spectrum(thermal_gas(), k=x, max_evaluations=1).k, [0.5, 1.5]),
    "k_index": (lambda x: bs.scan(STATE, k_index=x, max_evaluations=40).k_index, [2, 3]),
    "state": (lambda x: bs.LiebLiniger(2, 1.0).state(x).rapidities, [-0.5, 2.5]),
    "rho": (lambda x: thermal_gas().rapidity_distribution(x), [0.3, 1.0]),
    "correlator": (lambda x: ring().correlator(x, 0.2).value, [0.3, 1.0]),
    "times": (lambda x: quench().g2(x), [0.3, 1.0]),
}
"""Each call takes an array, and returns numbers that depend on it."""


@pytest.mark.parametrize("name", CALLS)
def test_containers_give_their_values(name):
    call, values = CALLS[name]
    expected = call(values)
    for held in (
        pd.Series(values, index=[7, 8]),
        pd.DataFrame({1: values}),
        pd.DataFrame({"units": values}),
        xr.DataArray(values, coords={"j": [7, 8]}),
        np.ma.array(values),
        iter(values),
    ):
        np.testing.assert_array_equal(call(held), expected)


@pytest.mark.parametrize("name", CALLS)
def test_masks_mappings_and_foreign_units_are_refused(name):
    call, values = CALLS[name]
    for held, cause in [
        (np.ma.array(values, mask=[0, 1]), "masked entries"),
        (Masked(np.array(values), mask=[0, 1]), "masked entries"),
        ([values[0], np.ma.masked], "masked entries"),
        (dict(zip(values, values, strict=True)), "not a dict"),
        (values * u.kg, "has the unit 'kg'"),
        (list(values * u.kg), "has the unit 'kg'"),
        (Quantity(values, "kg"), "has the unit 'kilogram'"),
        (xr.DataArray(Quantity(values, "kg")), "has the unit 'kilogram'"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            call(held)


@pytest.mark.parametrize("name", IN_SI)
def test_a_cloud_converts_units(name):
    call, values, unit, size = IN_SI[name]
    own, expected = np.divide(values, size), call(values)
    for held in (own * u.Unit(unit), Quantity(own, unit), xr.DataArray(own, attrs={"units": unit})):
        np.testing.assert_allclose(call(held), expected, rtol=1e-9)


def test_a_single_number_keeps_its_unit_and_its_mask_too():
    for value, cause in [(10 * u.nK, "has the unit 'nK'"), (np.ma.masked, "masked")]:
        with pytest.raises(ValueError, match=cause):
            cloud(temperature=value)


def test_atoms_in_a_data_frame():
    assert cloud(atoms=pd.DataFrame(np.full((22, 22), 30.0))).atoms.tolist() == [30] * 484
    table = pd.DataFrame({"x": [0, 0, 1], "y": [0, 1, 0], "atoms": [30, 22, 22]})
    histogram = pd.DataFrame({"atoms": [30, 22], "tubes": [1, 2]})
    for held in (table, table.atoms, table.atoms.value_counts(), histogram.set_index("atoms")):
        assert sorted(cloud(atoms=held).atoms) == [22, 22, 30]
    with pytest.raises(ValueError, match="which numbers are the atoms"):
        cloud(atoms=table.rename(columns={"atoms": "size"}))


def test_measured_points_in_a_data_frame_or_with_units():
    table = pd.DataFrame({"signal": [1e-3, 2e-3], "frequency (kHz)": [0.3, 0.6]})
    bare = pd.DataFrame([[300, 1e-3], [600, 2e-3]])
    for held in (table, table.set_index("frequency (kHz)"), bare, ([0.3, 0.6] * u.kHz, bare[1])):
        np.testing.assert_allclose(drawn(held, k=K), bare)


def test_exported_tables_are_read_back_as_measured_points(tmp_path):
    def exported(spectrum, *options):
        spectrum().save(tmp_path / "run.h5", overwrite=True)
        path = tmp_path / "table.csv"
        arguments = ["export", str(tmp_path / "run.h5"), "-o", str(path), "--overwrite", *options]
        assert main(arguments) == 0
        return path

    x, y = drawn(exported(bragg), k=2 * K).T
    np.testing.assert_allclose(y, bragg().bragg(x).value[1], atol=1e-15)
    x, y = drawn(exported(field), field).T
    np.testing.assert_allclose(y, field().momentum_distribution(x).value)
    for spectrum, row in ((bragg, 1), (ring, 5)):
        x, y = drawn(exported(spectrum, "--table", "binned"), spectrum, k=spectrum().k[row]).T
        edges = np.append(x, 2 * x[-1] - x[-2]) - (x[1] - x[0]) / 2
        assert np.abs(y - spectrum().binned(edges).value[row]).sum() < 1e-6 * y.sum()
