"""The command without -n: the infinite gas."""

from pathlib import Path

import numpy as np
import pytest

import bethescan as bs
from cases import assert_same, drifting_gas, thermal_gas
from command_line import refusal, run

pytestmark = pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning")
THERMAL = "--density 0.8 -c 2 --temperature 3"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def printed(out, name):
    return float(next(line for line in out.splitlines() if line.split()[0] == name).split()[-1])


def test_spectrum_is_the_function_and_resumes():
    for budget in (1000, 3000):
        run(f"spectrum {THERMAL} --k=-1..1:0.5 --max-evaluations {budget} -o a.h5")
    expected = bs.spectrum(thermal_gas(), k=[-1, -0.5, 0, 0.5, 1], max_evaluations=3000)
    assert_same(bs.load("a.h5"), expected)
    assert "infinite gas" in run("info a.h5").out
    assert "temperature" in refusal("spectrum --density 0.8 -c 2 --temperature 4 -o a.h5")


def test_state_prints_the_thermodynamics_of_each_kind():
    gas = drifting_gas()
    np.savetxt("rho.txt", np.c_[gas.rapidities, gas.distribution], header="rapidity rho")
    for line, expected in [
        (THERMAL, thermal_gas()),
        ("--density 0.8 -c 2", thermal_gas(temperature=0.0)),
        (
            f"--chemical-potential {thermal_gas().chemical_potential} -c 2 --temperature 3",
            thermal_gas(),
        ),
        ("--density 0.8 -c 2 --quenched-condensate", bs.quenched_condensate(c=2.0, density=0.8)),
        ("-c 3 --rapidities rho.txt", gas),
    ]:
        assert printed(run(f"state {line}").out, "g3") == pytest.approx(expected.g3, rel=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "rapidity,rho\n{}",
        "\ufeff# measured\r\n{}",
        "lambda (1/um),rho\n{}\n\n",
    ],
)
@pytest.mark.parametrize("separator", [",", ";", "\t", "  "])
def test_a_table_is_read_as_people_save_it(text, separator):
    x = np.linspace(-5, 5, 41)
    rows = "\n".join(f"{a:g},{0.1 * np.exp(-a * a):.6e}" for a in x)
    table = text.format(rows).replace(",", separator)
    Path("rho.csv").write_text(table.replace(".", ",") if separator == ";" else table, "utf-8")
    out = run("state -c 3 --rapidities rho.csv").out
    assert printed(out, "density") == pytest.approx(0.1 * np.sqrt(np.pi), rel=1e-4)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("spectrum -c 2 --temperature 1", "--density"),
        (f"spectrum {THERMAL} --k-index 3", "--k"),
        (f"spectrum {THERMAL} --gibbs-states 3", "ring"),
        (f"spectrum {THERMAL} --quenched-condensate", "--temperature"),
        (f"state {THERMAL} --chemical-potential 1", "--chemical-potential"),
        ("state -c 2 --rapidities bad.txt", "line 3"),
        ("state -c 2 --rapidities typo.txt", "line 2: '(2)' is not a number"),
    ],
)
def test_a_refusal_names_its_cause(line, cause):
    Path("bad.txt").write_text("0 0.1\n1 0.1\n2 nan\n3 0.1\n")
    Path("typo.txt").write_text("x,rho\n(2),0.1\n(1),0.1\n0,0.1\n1,0.1\n")
    assert cause in refusal(line)


@pytest.mark.parametrize(
    ("operator", "table", "method", "name"),
    [
        ("density", "pair-correlation", "pair_correlation", "g2"),
        ("annihilate", "one-body", "one_body", "g1"),
    ],
)
def test_plot_and_export(operator, table, method, name):
    run(f"spectrum {THERMAL} --operator {operator} --max-evaluations 3e4 -o a.h5")
    result = bs.load("a.h5")
    run("plot a.h5 --fermi-units")
    assert Path("a.png").stat().st_size > 5000
    run(f"export a.h5 -o x.csv --table {table} --x-max 2 --points 5")
    columns = np.genfromtxt("x.csv", delimiter=",", names=True)
    x, value, error = columns["x"], columns[name], columns[f"{name}_error"]
    expected = getattr(result, method)(x)
    np.testing.assert_allclose([value, error], [expected.value, expected.error], rtol=1e-12)
    run("export a.h5 -o static.csv --table static")
    static = np.genfromtxt("static.csv", delimiter=",", names=True)
    np.testing.assert_array_equal(static["static"], result.static().value)
    run("export a.h5 -o binned.csv --bins 3")
    assert len(np.loadtxt("binned.csv", delimiter=",", skiprows=1)) == 3 * len(result.k)
