"""A user's program against the release 4919f08: every public name, argument and flag.

Never edit this file. If it fails, a later change has broken the promise that programs keep working.
"""

import contextlib
import csv
import dataclasses
import io
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path
from unittest import mock

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bethescan as bs
import bethescan.plots
from bethescan import testing

pytestmark = pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning")

ADDED = {"density": 0, "current": 0, "g2": 0, "annihilate": -1, "create": 1}
ALGORITHMS = ["guided", "ilws-mp", "lws-mp", "sws-mp", "sws-fr", "lws", "sws"]
RESOURCES = {"threads": 1, "progress": False, "max_memory": 1e9}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("Agg")
    yield
    plt.close("all")


@pytest.fixture
def gas():
    return bs.LiebLiniger(n=6, c=2.0, length=7.0)


@pytest.fixture
def state(gas):
    return gas.thermal_state(temperature=3.0)


def test_names():
    top = (
        "AccuracyWarning Batch ConvergenceError Estimate FileFormatError LiebLiniger Quench Scan "
        "Spectrum State Tree YangYang form_factor form_factors load plots quench scan spectrum "
        "yang_yang"
    )
    plots = "line_shape momentum_distribution quench_g2 saturation spectral_map weight_histogram"
    for module, names in [
        (bs, top),
        (bethescan.plots, plots),
        (testing, "check_tree seeds states_within targets"),
    ]:
        assert set(names.split()) <= set(module.__all__) & set(dir(module))
    assert isinstance(bs.__version__, str)
    assert issubclass(bs.AccuracyWarning, UserWarning)
    assert issubclass(bs.ConvergenceError, ArithmeticError)
    assert issubclass(bs.FileFormatError, ValueError)


def test_gases_and_states(gas):
    assert gas == bs.LiebLiniger(6, 2.0, 7.0) == dataclasses.replace(gas, c=2.0)
    assert dataclasses.asdict(gas) == vars(gas) == {"n": 6, "c": 2.0, "length": 7.0}
    assert (gas.n, gas.c, gas.length, gas.density) == (6, 2.0, 7.0, 6 / 7)
    assert bs.LiebLiniger(5, 1.0).length == 5
    assert gas.k_index(k=4 * math.pi / 7) == 2
    ground = bs.LiebLiniger(5, 1.0).ground_state()
    assert ground.energy == pytest.approx(3.0067825320222945)
    numbers = [-3.5, -1.5, -0.5, 0.5, 1.5, 4.5]
    state = gas.state(quantum_numbers=numbers)
    assert state == bs.State(gas=gas, quantum_numbers=numbers) == bs.State(gas, numbers)
    assert (state.gas, state.quantum_numbers.tolist()) == (gas, numbers)
    assert state.momentum == pytest.approx(2 * math.pi / 7)
    assert state.charge(order=3) == pytest.approx(np.sum(state.rapidities**3))
    # How a state was made is no part of what it is.
    warm = gas.thermal_state(3.0)
    assert len({warm, gas.state(warm.quantum_numbers)}) == 1
    samples = gas.gibbs_states(temperature=2.0, count=3, seed=1, threads=1, progress=False)
    assert samples[:2] == gas.gibbs_states(2.0, count=2, seed=1)
    with pytest.raises(ValueError, match="parity"):
        gas.state(range(6))
    with pytest.raises(TypeError):
        bs.LiebLiniger(n=6, c="2")


def test_thermodynamics():
    found = bs.yang_yang(c=4.0, density=1.0, temperature=1.0)
    expected = {
        "c": 4.0,
        "density": 1.0,
        "temperature": 1.0,
        "chemical_potential": 4.0447015336,
        "energy_density": 1.7559664370,
        "pressure": 2.6236720389,
        "g2": 0.2220652,
    }
    assert isinstance(found, bs.YangYang)
    fields = dataclasses.asdict(found)
    assert {name: getattr(found, name) for name in expected} == pytest.approx(expected)
    assert bs.YangYang(**{name: fields[name] for name in expected}) == found
    assert len({found, bs.yang_yang(c=4.0, density=1.0, temperature=1.0)}) == 1


@pytest.mark.parametrize(
    ("operator", "bra", "value"),
    [
        ("current", [-4, -1, 0, 2, 7], 5.9362128702754),
        ("annihilate", [-3.5, -1.5, 0.5, 2.5], -0.047775187257168),
        ("create", [-4.5, -1.5, -0.5, 0.5, 2.5, 6.5], 0.57503919915209),
        ("density", [-4, -1, 0, 1, 3], 5 / 3),
    ],
)
def test_form_factors(operator, bra, value):
    ket = bs.LiebLiniger(5, 0.5, 3.0).state([-4, -1, 0, 1, 3])
    solved = bs.LiebLiniger(len(bra), 0.5, 3.0).state(bra)
    assert bs.form_factor(operator=operator, bra=solved, ket=ket) == pytest.approx(value)
    assert bs.form_factor(operator, solved, ket) == pytest.approx(value)
    assert bs.form_factors(operator, [bra], ket) == pytest.approx([value])
    many = bs.form_factors(operator=operator, bras=[bra], ket=ket, threads=1)
    assert many == pytest.approx([value])


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_scan(state, algorithm):
    with ThreadPoolExecutor(1) as executor:
        options = RESOURCES | {"executor": executor, "checkpoint": "scan.h5", "time_limit": 500}
        first = bs.scan(
            state=state,
            operator="density",
            k_index=[2, -2],
            algorithm=algorithm,
            weight="f-sum",
            regulator=0.0,
            bound=12,
            max_evaluations=300,
            max_states=10**6,
            target=0.99999999,
            seed=3,
            **options,
        )
        scan = first.extend(max_evaluations=600, max_states=10**6, target=0.99999999, **options)
    assert isinstance(scan, bs.Scan)
    assert (scan.state, scan.operator, scan.algorithm) == (state, "density", algorithm)
    assert (scan.evaluations, scan.stop_reason) == (600, "max_evaluations")
    assert scan.seconds > 0
    for name in ("k_index", "omega", "form_factor", "weight", "pairs", "share", "found_at"):
        assert getattr(scan, name).shape == (len(scan),)
    np.testing.assert_array_equal(scan.quantum_numbers_of(rows=slice(2)), scan.quantum_numbers[:2])
    exact = bs.form_factors("density", scan.quantum_numbers, state)
    np.testing.assert_allclose(scan.form_factor, exact)
    assert scan.saturation == pytest.approx(scan.weight.sum() / 2)
    assert bs.load(path="scan.h5").evaluations == 600


@pytest.mark.parametrize("operator", ADDED)
@pytest.mark.parametrize("weight", [None, "static", "quench"])
def test_operators_and_weights(state, operator, weight):
    regulator = 0.5 if weight == "quench" else 0.0
    scan = bs.scan(state, operator, k_index=1, weight=weight, regulator=regulator, max_states=20)
    assert scan.quantum_numbers.shape == (20, 6 + ADDED[operator])


def test_weight_function(state):
    def weight(batch):
        assert isinstance(batch, bs.Batch)
        assert batch.quantum_numbers.shape == (len(batch), 6)
        assert batch.k_index.shape == batch.omega.shape == batch.pairs.shape == (len(batch),)
        return batch.form_factor**2

    bs.scan(state, k_index=1, weight=weight, max_evaluations=50).save("scan.h5")
    scan = bs.load("scan.h5").extend(weight=weight)
    assert scan.evaluations == 100
    names = ("quantum_numbers", "k_index", "omega", "form_factor", "pairs")
    columns = {name: getattr(scan, name) for name in names}
    for batch in (bs.Batch(**columns), bs.Batch(*columns.values())):
        np.testing.assert_allclose(weight(batch), scan.weight)


def test_partial_result(state):
    def weight(batch):
        raise KeyError("the user's own")

    with pytest.raises(KeyError) as caught:
        bs.scan(state, k_index=1, weight=weight, max_evaluations=50)
    assert isinstance(caught.value.partial_result, bs.Scan)


def test_spectrum(state):
    with ThreadPoolExecutor(1) as executor:
        options = RESOURCES | {"executor": executor, "checkpoint": "s.h5", "time_limit": 500}
        stops = {"max_states": 10**6, "target": 1 - 1e-12}
        first = bs.spectrum(
            state=state,
            operator="density",
            k_index=[1, 2],
            bound=300,
            max_evaluations=1500,
            seed=2,
            **stops,
            **options,
        )
        spectrum = first.extend(max_evaluations=3000, **stops, **options)
    assert isinstance(spectrum, bs.Spectrum)
    assert (spectrum.states, spectrum.operator) == ((state,), "density")
    assert (spectrum.stop_reason, spectrum.k_index.tolist()) == ("max_evaluations", [1, 2])
    assert spectrum.k == pytest.approx(2 * math.pi / 7 * spectrum.k_index)
    assert first.evaluations < spectrum.evaluations <= 3000
    assert spectrum.seconds > 0
    assert isinstance(spectrum.warnings, tuple)
    assert spectrum.sum_rule().value == pytest.approx([1, 1], abs=0.01)
    assert spectrum.total_sum_rule().value == pytest.approx(1, abs=0.01)
    for estimate, shape in [
        (spectrum.static(), (2,)),
        (spectrum.binned(omega_edges=[0, 1, 2, 3]), (2, 3)),
        (spectrum.broadened(omega=[0, 1, 2], width=0.3), (2, 3)),
        (spectrum.broadened([1.0]), (2, 1)),
    ]:
        assert isinstance(estimate, bs.Estimate)
        assert estimate.value.shape == estimate.error.shape == shape
        assert estimate.k_index.tolist() == [1, 2]
    np.testing.assert_array_equal(
        spectrum.broadened([1.0]).value, spectrum.broadened([1.0], width=0.5).value
    )
    assert spectrum.correlator(x=[0, 1], t=[0, 1, 2]).value.shape == (2, 3)
    assert spectrum.correlator(1.0).k_index is None
    one = np.ones(1)
    assert bs.Estimate(one, one).k_index is None
    assert (
        bs.Estimate(one, one, one).k_index is bs.Estimate(value=one, error=one, k_index=one).error
    )


def test_default_momenta_and_the_field(gas):
    states = gas.gibbs_states(1.0, count=2)
    assert bs.spectrum(states, max_evaluations=2000).k_index.tolist() == [1, 2, 3, 4, 5, 6]
    field = bs.spectrum(gas.ground_state(), "annihilate", max_evaluations=8000)
    occupation = field.momentum_distribution()
    assert occupation.k_index.tolist() == list(range(-24, 25))
    assert occupation.value.sum() == pytest.approx(6, rel=0.01)


@pytest.mark.parametrize("algorithm", ["guided", "ilws-mp"])
def test_quench(algorithm):
    before = bs.LiebLiniger(n=3, c=4.0).ground_state()
    quench = bs.quench(
        initial_state=before,
        c=3.0,
        basis_size=30,
        algorithm=algorithm,
        regulator=0.1,
        bound=40,
        seed=1,
        **RESOURCES,
    )
    assert isinstance(quench, bs.Quench)
    assert (quench.initial_state, quench.c, quench.quantum_numbers.shape) == (before, 3.0, (30, 3))
    assert quench.energies.shape == quench.overlaps.shape == (30,)
    assert quench.initial_energy == pytest.approx(before.energy, rel=0.02)
    assert 0 <= quench.energy_error < 0.02
    assert quench.fidelity(times=[0.0]) == pytest.approx([1], abs=0.01)
    assert quench.g2(times=[0.3, 0.7]) == pytest.approx([quench.diagonal_g2] * 2, rel=0.5)
    assert quench.evaluations > 0 < quench.seconds
    assert isinstance(quench.warnings, tuple)


def test_files_datasets_and_plots(state):
    scan = bs.scan(state, k_index=2, max_evaluations=200)
    spectrum = bs.spectrum(state, max_evaluations=3000)
    field = bs.spectrum(state, "annihilate", k_index=range(-3, 4), max_evaluations=3000)
    quench = bs.quench(state.gas.ground_state(), c=3.0, basis_size=20)
    for result in (scan, spectrum, quench):
        result.save(path="result.h5", overwrite=True)
        assert type(bs.load("result.h5")) is type(result)
    with pytest.raises(FileExistsError):
        scan.save("result.h5")
    with pytest.raises(bs.FileFormatError):
        bs.load(__file__)

    omega, times = np.linspace(-5, 30, 20), [0.0, 0.1, 0.2]
    for dataset, names in [
        (scan.to_xarray(), "form_factor weight share pairs found_at k_index k omega"),
        (scan.to_xarray(quantum_numbers=True), "quantum_numbers reference_quantum_numbers"),
        (spectrum.to_xarray(), "S S_error static static_error sum_rule sum_rule_error k_index k"),
        (spectrum.to_xarray(omega_edges=omega), "omega omega_low omega_high"),
        (field.to_xarray(), "momentum_distribution momentum_distribution_error particle_k_index"),
        (quench.to_xarray(times=times), "g2 fidelity overlap t energy"),
    ]:
        assert set(names.split()) <= set(dataset.variables)
        assert {"kind", "n", "c", "length", "conventions", "package_version"} <= set(dataset.attrs)

    plots, window = bs.plots, {"k_index": [1, 2], "omega": omega, "width": 1.0}
    for draw in [
        lambda ax: scan.plot(ax=ax, against="states"),
        lambda ax: spectrum.plot(ax=ax, **window),
        lambda ax: quench.plot(ax=ax, times=times),
        lambda ax: plots.spectral_map(spectrum=spectrum, ax=ax, **window),
        lambda ax: plots.line_shape(spectrum=spectrum, ax=ax, **window),
        lambda ax: plots.momentum_distribution(spectrum=field, ax=ax),
        lambda ax: plots.saturation(scans={"a": scan}, ax=ax, against="states", quantity="weight"),
        lambda ax: plots.saturation([scan], ax, against="evaluations", quantity="saturation"),
        lambda ax: plots.weight_histogram(scan=scan, ax=ax, bins=5),
        lambda ax: plots.quench_g2(quench=quench, ax=ax, times=times),
    ]:
        ax = plt.subplots()[1]
        assert draw(ax) is ax
        assert ax.has_data()
    assert all(result.plot().has_data() for result in (scan, spectrum, quench))


@settings(max_examples=5, derandomize=True, deadline=None, database=None)
@given(seed=testing.seeds(max_particles=3, bound=3), data=st.data())
@pytest.mark.parametrize("rule", ["leapwise", "stepwise"])
def test_trees(rule, seed, data):
    tree = bs.Tree(seed=seed, rule=rule, k_index=0)
    assert (tree.seed, tree.rule, tree.k_index) == (seed, rule, 0)
    testing.check_tree(children=tree.children, seed=seed, bound=4, k_index=0)
    assert set(testing.states_within(seed=seed, bound=4, k_index=0)) <= set(tree.walk(bound=4))
    goal = data.draw(testing.targets(seed=seed, bound=4, k_index=0))
    path = tree.path(node=goal)
    assert (path[0], path[-1], tree.parent(node=seed)) == (seed, goal, None)
    assert all(tree.parent(child) == seed for child in tree.children(node=seed))


def command(line, status=0):
    """Run the installed command in this process, which saves a second of start-up each time."""
    (script,) = metadata.entry_points(group="console_scripts", name="bethescan")
    arguments = mock.patch.object(sys, "argv", ["bethescan", *line.split()])
    with arguments, contextlib.redirect_stdout(io.StringIO()) as out:
        assert script.load()() == status
    return out.getvalue()


def columns(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return next(csv.reader(file))


COMMON = "--length 7 --bound 300 --seed 1 --threads 1 --max-memory 1GB"
STOPS = "--max-evaluations 2e3 --max-states 1e6 --target 0.999999999999 --time-limit 30m"


def test_the_command_describes_itself_and_states():
    version = subprocess.check_output([sys.executable, "-m", "bethescan", "--version"], text=True)
    assert bs.__version__ in version
    assert "spectrum" in command("-h")
    for name in ("scan", "spectrum"):
        assert {"--dask", "--mpi"} <= set(command(f"{name} --help").split())
    np.savetxt("numbers.txt", [-1, 0, 2])
    assert "rapidity" in command("state -c 1 --length 2 --quantum-numbers numbers.txt")
    assert "rapidity" in command("state -n 4 -c 1 --temperature 2")
    command("state -n 4 -c -1", status=1)
    command("state --no-such-flag", status=2)


def test_the_command_scans(state):
    np.savetxt("numbers.txt", state.quantum_numbers)
    command(
        f"scan -c 2 --quantum-numbers numbers.txt {COMMON} {STOPS} --operator current "
        "--k-index 1..2 --k 6pi/7 --weight quench --regulator 0.5 --algorithm lws-mp "
        "--output s.h5 --quiet"
    )
    scan = bs.load("s.h5")
    assert (scan.state, scan.operator, scan.algorithm) == (state, "current", "lws-mp")
    assert set(scan.k_index) == {1, 2, 3}
    command("scan -n 6 -c 2 --temperature 1 --k-index 2 --max-states 50 -o s.h5 --overwrite -q")
    assert "guided" in command("info s.h5")
    for line in ("", "--kind saturation --overwrite", "--kind histogram --output h.svg"):
        command(f"plot s.h5 {line}")
    for line in ("-o s.csv --table states", "--output s.raw", "-o s.raw --format fsr --overwrite"):
        command(f"export s.h5 {line}")
    wanted = "k_index k omega form_factor weight pairs quantum_numbers"
    assert columns("s.csv")[:7] == wanted.split()
    assert np.loadtxt("s.raw").shape == (3,)


def test_the_command_computes_spectra():
    command(
        f"spectrum -n 6 -c 2 --temperature 3 --gibbs-states 2 {COMMON} {STOPS} --k-index -1,1 "
        "--k 4pi/7 --operator density -o s.h5 --overwrite -q"
    )
    spectrum = bs.load("s.h5")
    assert (len(spectrum.states), spectrum.k_index.tolist()) == (2, [-1, 1, 2])
    command("plot s.h5 --kind map --k-index -1,1 -o map.png")
    command("plot s.h5 --kind line --k 4pi/7 -o line.pdf")
    command("export s.h5 -o s.csv --table binned --bins 5 --omega-min 0 --omega-max 9")
    assert columns("s.csv")[:6] == ["k_index", "k", "omega_low", "omega_high", "S", "S_error"]
    command("export s.h5 -o static.csv --table static")
    wanted = "k_index k static static_error sum_rule sum_rule_error"
    assert columns("static.csv")[:6] == wanted.split()
    np.savetxt("numbers.txt", [-1, 0, 1])
    command(
        "spectrum -c 2 --quantum-numbers numbers.txt --operator annihilate --max-evaluations 3e3 "
        "--output field.h5 --quiet"
    )
    command("plot field.h5 --kind momentum-distribution")


def test_the_command_quenches():
    command(
        f"quench -n 3 -c 4 --temperature 0 --final-c 3 --basis-size 20 {COMMON} "
        "--algorithm ilws-mp --regulator 0.1 -o q.h5 --overwrite -q"
    )
    assert len(bs.load("q.h5").overlaps) == 20
    np.savetxt("numbers.txt", [-1, 0, 1])
    command("quench -c 4 --quantum-numbers numbers.txt --final-c 3 --basis-size 5 --output p.h5")
    command("plot q.h5 --kind g2")
    command("export q.h5 -o g2.csv --table g2 --t-max 1 --times 11")
    assert columns("g2.csv")[:3] == ["t", "g2", "fidelity"]
    command("export q.h5 -o overlaps.csv --table overlaps")
    assert columns("overlaps.csv")[:3] == ["energy", "overlap", "quantum_numbers"]
