"""A user's commands against the release dd4046d: every flag, table and picture that it added.

Never edit this file. If it fails, a later change has broken the promise that programs keep working.
"""

import contextlib
import csv
import io
import math
import re
import sys
from importlib import metadata
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import bethescan as bs

pytestmark = pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning")

CAESIUM = {
    "mass": 2.2e-25,
    "scattering_length": 1e-8,
    "transverse_frequency": 14e3,
    "axial_frequency": 16.0,
    "temperature": 30e-9,
}
RAPIDITIES = np.linspace(-6, 6, 49)
DISTRIBUTION = 0.15 * np.exp(-(RAPIDITIES**2) / 2)


@pytest.fixture(autouse=True)
def _in_a_folder_with_input_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = "".join(f"{name} = {value}\n" for name, value in CAESIUM.items())
    Path("trap.toml").write_text(settings)
    Path("list.toml").write_text(f"{settings}atoms = [30, 22]\n")
    Path("table.toml").write_text(f'{settings}atoms = "tubes.csv"\n')
    Path("tubes.csv").write_text("x,y,atoms\n0,0,30\n0,1,22\n")
    Path("histogram.csv").write_text("atoms,tubes\n30,1\n22,1\n")
    table = np.column_stack([RAPIDITIES, DISTRIBUTION])
    np.savetxt("rho.csv", table, delimiter=",", header="rapidity,rho", comments="")


def command(line, status=0):
    """Run the installed command in this process, which saves a second of start-up each time."""
    (script,) = metadata.entry_points(group="console_scripts", name="bethescan")
    arguments = mock.patch.object(sys, "argv", ["bethescan", *line.split()])
    with arguments, contextlib.redirect_stdout(io.StringIO()) as out:
        assert script.load()() == status
    return out.getvalue()


def prints(line, value):
    """Tell whether the command prints this number, to four digits or better."""
    numbers = re.findall(r"-?\d+\.?\d*(?:e[-+]?\d+)?", command(line))
    return any(math.isclose(float(number), value, rel_tol=1e-3) for number in numbers)


def exported(line, names):
    """Export a table that must have these columns, and give them in the same order."""
    rows = list(csv.DictReader(io.StringIO(command(f"export {line} -o -"))))
    assert rows
    return [np.array([float(row[name]) for row in rows]) for name in names.split()]


def picture(line):
    command(f"plot {line} -o picture.png --overwrite")
    content = Path("picture.png").read_bytes()
    assert content.startswith(b"\x89PNG")
    return content


def generalised():
    return bs.generalised_gibbs(c=2.0, rapidities=RAPIDITIES, distribution=DISTRIBUTION)


GASES = {
    "-c 4 --density 0.8 --temperature 4": lambda: bs.yang_yang(c=4, density=0.8, temperature=4),
    "-c 4 --density 0.8": lambda: bs.yang_yang(c=4, density=0.8, temperature=0),
    "--model lieb-liniger -c 4 --chemical-potential 2 --temperature 4": lambda: bs.yang_yang(
        c=4, chemical_potential=2, temperature=4
    ),
    "-c 2 --rapidities rho.csv": generalised,
    "-c 4 --density 0.8 --quenched-condensate": lambda: bs.quenched_condensate(c=4, density=0.8),
}


@pytest.mark.parametrize("options", GASES)
def test_states_of_the_infinite_gas(options):
    gas = GASES[options]()
    assert prints(f"state {options}", gas.energy_density)
    command(f"spectrum {options} --k 1.5..2:0.5 --k pi --max-evaluations 3e3 -o s.h5 -q")
    spectrum = bs.load("s.h5")
    (found,) = spectrum.states
    assert type(found) is type(gas)
    assert (found.c, found.density, found.g2) == approx((gas.c, gas.density, gas.g2))
    assert spectrum.k == approx([1.5, 2, math.pi])


def test_a_ring_of_a_given_density():
    ring = bs.LiebLiniger(n=4, c=1.0, length=8.0).ground_state()
    assert prints("state -n 4 -c 1 --density 0.5", ring.energy)
    command("spectrum -n 4 -c 1 --density 0.5 --k-index 1 --max-evaluations 200 -o s.h5 -q")
    assert bs.load("s.h5").states == (ring,)
    for operator in ("g3", "annihilate2", "annihilate3"):
        command(f"scan -n 4 -c 1 --operator {operator} --k-index 1 --max-states 5 -o {operator}.h5")
        assert bs.load(f"{operator}.h5").operator == operator


def test_the_density_of_the_infinite_gas():
    command("spectrum -c 4 --density 0.8 --temperature 4 --max-evaluations 2e4 -o s.h5 -q")
    spectrum = bs.load("s.h5")
    assert "density" in command("info s.h5")
    names = "x g2 g2_error g2_finite_size_error"
    x, g2, error, _ = exported("s.h5 --table pair-correlation --x-max 3 --points 7", names)
    assert x == approx(np.linspace(0, 3, 7))
    assert g2 == approx(spectrum.pair_correlation(x).value)
    assert error == approx(spectrum.pair_correlation(x).error)
    names = "k static static_error static_finite_size_error sum_rule"
    k, static, *_ = exported("s.h5 --table static", names)
    assert (k, static) == (approx(spectrum.k), approx(spectrum.static().value))
    names = "S k omega_low omega_high S_error S_finite_size_error"
    binned, *_ = exported("s.h5 --bins 2 --omega-min 0 --omega-max 8", names)
    assert binned == approx(spectrum.binned([0, 4, 8]).value.ravel())
    assert picture("s.h5 --fermi-units") != picture("s.h5")


def test_the_field_of_the_infinite_gas():
    gas = "-c 4 --density 0.8 --temperature 4"
    command(f"spectrum {gas} --operator annihilate --max-evaluations 2e4 -o s.h5 -q")
    spectrum = bs.load("s.h5")
    names = "x g1 g1_imaginary g1_error"
    x, g1, imaginary, _ = exported("s.h5 --table one-body --x-max 2 --points 5", names)
    assert x == approx(np.linspace(0, 2, 5))
    assert g1 + 1j * imaginary == approx(spectrum.one_body(x).value)
    k, n, _ = exported("s.h5 --table momentum-distribution", "k n n_error")
    occupation = spectrum.momentum_distribution()
    assert (k, n) == (approx(occupation.k), approx(occupation.value))
    np.savetxt("points.txt", [[0.5, 120], [1.0, 80], [2.0, 30]])
    kind = "s.h5 --kind momentum-distribution --fermi-units"
    assert picture(f"{kind} --measured points.txt --rescale") != picture(kind)


@pytest.mark.parametrize(
    "files",
    ["list.toml", "table.toml", "trap.toml --atoms tubes.csv", "trap.toml --atoms histogram.csv"],
)
def test_the_files_of_a_cloud(files):
    assert prints(f"state --cloud {files}", bs.Cloud(atoms=[30, 22], **CAESIUM).mean_density)


def test_the_bragg_signal_of_a_cloud():
    command("spectrum --cloud trap.toml --atoms tubes.csv --k 3.2e6 --max-evaluations 2e4 -o s.h5")
    spectrum, cloud = bs.load("s.h5"), bs.Cloud(atoms=[30, 22], **CAESIUM)
    assert spectrum.states == (cloud,)
    names = "k_per_m frequency_Hz bragg_per_Hz bragg_error_per_Hz"
    for options in ("--pulse 5ms", "--table bragg --pulse 0.005"):
        line = f"s.h5 {options} --points 4 --omega-min 300 --omega-max 1200"
        k, hertz, signal, _ = exported(line, names)
        assert (k, hertz) == (approx([3.2e6] * 4), approx([300, 600, 900, 1200]))
        assert signal == approx(spectrum.bragg(hertz, 5e-3).value[0])
    z, density = exported("s.h5 --table profile --points 11", "z_m density_per_m")
    assert (len(z), density) == (11, approx(cloud.density(z)))
    names = "S_per_Hz frequency_low_Hz frequency_high_Hz"
    binned, *_ = exported("s.h5 --table binned --bins 2 --omega-min 0 --omega-max 1000", names)
    assert binned == approx(spectrum.binned([0, 500, 1000]).value[0])
    assert exported("s.h5 --table static", "static")[0] == approx(spectrum.static().value)
    Path("data.csv").write_text("frequency (kHz),signal,error\n0.3,2,0.5\n0.6,5,0.6\n0.9,7,0.5\n")
    plain = picture("s.h5 --pulse 1ms")
    assert picture("s.h5 --kind bragg --pulse 1ms --measured data.csv --rescale") != plain


def test_the_field_of_a_cloud():
    options = "--operator annihilate --k 0,1e6,2e6 --max-evaluations 2e4"
    command(f"spectrum --cloud list.toml {options} -o s.h5 -q")
    k, n, _ = exported("s.h5", "k_per_m n_m n_error_m")
    assert sorted(np.abs(k)) == approx([0, 1e6, 2e6])
    assert n == approx(bs.load("s.h5").momentum_distribution().value)


@pytest.mark.parametrize(
    ("option", "argument"),
    [("--field 0.8", {"field": 0.8}), ("--down-spins 4", {"down_spins": 4}), ("", {})],
)
def test_the_chain(option, argument):
    state = bs.Heisenberg(12, 0.6).ground_state(**argument)
    chain = f"--model heisenberg --length 12 --delta 0.6 {option}"
    assert prints(f"state {chain}", state.energy)
    command(f"scan {chain} --operator s+ --target 0.99 -o scan.h5 -q")
    scan = bs.load("scan.h5")
    assert (scan.state, scan.operator, scan.saturation >= 0.99) == (state, "s+", True)
    k_index, _, omega, intensity = exported("scan.h5", "k_index k omega intensity")
    assert np.array([k_index, omega, intensity]) == approx(
        np.array([scan.k_index, scan.omega, scan.intensity])
    )
    header = command("export scan.h5 --table states -o -").splitlines()[0].split(",")
    assert {"quantum_numbers", "strings"} <= set(header)
    command(f"spectrum {chain} --operator s- --k-index 1,6 --max-evaluations 300 -o s.h5 -q")
    spectrum = bs.load("s.h5")
    assert (spectrum.states, spectrum.operator) == ((state,), "s-")
    k_index, static = exported("s.h5 --table static", "k_index static")
    assert (k_index.tolist(), static) == ([1, 6], approx(spectrum.static().value))
    assert exported("s.h5 --table binned --bins 3", "S")[0].shape == (6,)


def test_the_defaults_and_the_picture_of_the_chain():
    command("spectrum --model heisenberg --length 12 --target 0.99 -o s.h5 -q")
    spectrum = bs.load("s.h5")
    assert (spectrum.states, spectrum.operator) == ((bs.Heisenberg(12).ground_state(),), "sz")
    assert picture("s.h5") != picture("s.h5 --kind line --k pi")


@pytest.mark.parametrize("start", ["--condensate", "-c 0"])
def test_quenches_from_the_condensate(start):
    stops = "--max-evaluations 1e9 --target 0.999999 --time-limit 10m"
    for size in (30, 60):  # The second call extends the file of the first.
        command(f"quench -n 4 --length 3 {start} --final-c 1 --basis-size {size} {stops} -o q.h5")
        quench = bs.load("q.h5")
        assert (quench.initial_state, len(quench.overlaps)) == (bs.condensate(n=4, length=3), size)
    assert exported("q.h5 --times 3", "g2_error")[0] == approx([quench.g2_error] * 3)
