"""The pickles that the release dd4046d made of states, estimates, functions and errors open whole.

Those of its results are in test_files_dd4046d.py. Never edit this file, or make its fixtures again.
"""

import pickle
import pkgutil
from pathlib import Path

import numpy as np
import pytest

import bethescan as bs

pytestmark = pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning")


@pytest.fixture(params=["as stored", "pickled again"])
def opened(request):
    def open_pickle(name):
        found = pickle.loads((Path(__file__).parents[1] / f"formats/3-{name}.pickle").read_bytes())
        return found if request.param == "as stored" else pickle.loads(pickle.dumps(found))

    return open_pickle


def test_states_of_the_infinite_gas(opened):
    values = opened("values")
    # The numbers are the density, the energy density, g2, g3 and the entropy density.
    for name, kind, c, expected in [
        ("thermal", bs.YangYang, 4, [0.8, 1.9387344, 0.1879556, 0.01149359, 0.8405976]),
        ("ground", bs.YangYang, 4, [0.8256356, 0.9808546, 0.1164143, 0.00181364, 0]),
        ("generalised", bs.GeneralisedGibbs, 2, [0.375994, 0.469992, 0.057665, 0.003516, 0.554919]),
        ("quenched condensate", bs.QuenchedCondensate, 4, [0.8, 2.56, 0.193267, 0.019642, 0.80141]),
    ]:
        gas = values[name]
        assert (type(gas), gas.c) == (kind, c)
        found = [gas.density, gas.energy_density, gas.g2, gas.g3, gas.entropy_density]
        assert found == pytest.approx(expected, rel=1e-3, abs=1e-9)
    assert (values["thermal"].temperature, values["ground"].chemical_potential) == (3, 3)
    table, x = values["generalised"], np.linspace(-5, 6, 45)
    assert table.rapidities == pytest.approx(x)
    assert table.distribution == pytest.approx(0.15 * np.exp(-((x - 0.5) ** 2) / 2))
    assert table == bs.generalised_gibbs(
        c=2.0, rapidities=table.rapidities, distribution=table.distribution
    )


def test_the_cloud(opened):
    cloud = opened("values")["cloud"]
    trap = {"transverse_frequency": 14e3, "axial_frequency": 16.0}
    fresh = bs.Cloud(mass=2.2e-25, scattering_length=1e-8, atoms=[30, 22], temperature=3e-8, **trap)
    assert (cloud, hash(cloud)) == (fresh, hash(fresh))
    found = [cloud.c, cloud.peak_density, cloud.mean_g2]
    assert found == pytest.approx([4267032.75, 871285.163, 0.625598668], rel=1e-3)


def test_the_chain_and_the_ring(opened):
    values = opened("values")
    chain, ring = bs.Heisenberg(12, 0.6), bs.LiebLiniger(n=6, c=2.0, length=7.0)
    assert (values["chain"], values["chain state"]) == (chain, chain.ground_state(field=0.8))
    assert values["chain state"].energy == pytest.approx(-5.35607010215)
    assert bs.scan(values["chain state"], "s+", target=0.99).saturation > 0.99
    assert (values["gas"], values["state"]) == (ring, ring.thermal_state(3.0))
    assert values["state"].rapidities == pytest.approx(ring.thermal_state(3.0).rapidities)
    assert values["condensate"] == bs.condensate(n=4, length=3.0)
    assert values["tree"] == bs.Tree([-1, 0, 2], rule="stepwise", k_index=1)


def test_estimates(opened):
    estimates = opened("estimates")
    assert {type(one) for one in estimates.values()} == {bs.Estimate}
    static, ring, total, bragg = (estimates[name] for name in ("static", "ring", "total", "bragg"))
    found = [*static.k, *static.value, *static.error, *static.finite_size_error]
    assert found == pytest.approx([1.5, 0.51692300351, 0.014055655146, 0.0082296266321])
    found = [*ring.k_index, *ring.value, *ring.error]
    assert found == pytest.approx([2, 0.72085229859, 0.17509567815])
    assert static.k_index is ring.k is ring.finite_size_error is None
    assert [float(total.value), float(total.error)] == pytest.approx([1.0040515593, 0.0087244687])
    assert (bragg.value.shape, bragg.error.shape, bragg.k.tolist()) == ((1, 2), (1, 2), [3.2e6])
    assert bragg.value[0] == pytest.approx([1.7093838566e-4, 6.8890432164e-4])


def test_functions_and_classes_by_name(opened):
    functions = opened("functions")
    assert len(functions) == 39
    for name, function in functions.items():
        assert function is pkgutil.resolve_name(name)


def test_errors(opened):
    errors = opened("errors")
    for name, kinds in {
        "convergence": [bs.ConvergenceError],
        "format": [bs.FileFormatError],
        "accuracy": [bs.AccuracyWarning],
        "undefined": [ValueError, AttributeError],
        "other calculation": [ValueError],
        "too large": [ValueError, MemoryError],
        "cluster lost": [ConnectionError],
    }.items():
        assert all(isinstance(errors[name], kind) for kind in kinds)
        assert errors[name].args == ("cause",)
