"""Tables of atom numbers and of measured points, as people save them."""

import numpy as np
import pytest

from bethescan._files.tables.atoms import read_atoms
from bethescan._files.tables.points import read_points

GRID = np.array([[0, 3, 2, 0], [4, 9, 8.5, 1], [2, 7, 7, 0], [0, 1, 2, 0]])
ROWS = [",".join(f"{x:g}" for x in row) for row in GRID]


def saved(tmp_path, text):
    (path := tmp_path / "table.csv").write_text(text, "utf-8")
    return path


@pytest.mark.parametrize(
    "text",
    [
        "30\n22.5\n22.5\n0\n",
        "30, 22.5, 22.5, 0",
        "\ufeffatoms\r\n30\r\n22,5\r\n22,5\r\n0\r\n",
        ",0\n0,30\n1,22.5\n2,22.5\n3,0\n",
        "tube,count\n1,30\n2,22.5\n3,22.5\n4,0\n",
        "Run 7\nx;y;Atom number;T (nK)\n0;0;30;9\n0;1;22,5;9\n1;0;22,5;9\n1;1;0;9\n",
        "i j N\n0 0 30\n0 1 22.5\n1 0 22.5\n1 1 0\n",
        "atoms,tubes\n30,1\n22.5,2\n0,1\n",
        "N = np.array([30, 22.5, 22.5, 0])",
        '{"atoms": [30, 22.5, 22.5, 0], "run": 7}',
    ],
)
def test_a_list_of_tubes(tmp_path, text):
    assert read_atoms(saved(tmp_path, text)).tolist() == [30, 22.5, 22.5, 0]


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(ROWS),
        "# lattice\n" + "\n".join(ROWS).replace(",", "\t"),
        "0,1,2,3\n" + "\n".join(ROWS),
        ",0,1,2,3\n" + "".join(f"{j},{row}\n" for j, row in enumerate(ROWS)),
        ",-1.5,-0.5,0.5,1.5\n" + "".join(f"{j - 1.5},{row}\n" for j, row in enumerate(ROWS)),
        str(GRID),
        str(GRID.tolist()),
    ],
)
def test_a_grid_of_tubes(tmp_path, text):
    assert read_atoms(saved(tmp_path, text)).tolist() == GRID.ravel().tolist()


def test_an_array_of_tubes(tmp_path):
    np.save(tmp_path / "grid.npy", GRID)
    assert read_atoms(tmp_path / "grid.npy").tolist() == GRID.ravel().tolist()
    np.save(tmp_path / "columns.npy", np.c_[np.arange(5), np.arange(5) ** 2])
    with pytest.raises(ValueError, match="which numbers are the atoms"):
        read_atoms(tmp_path / "columns.npy")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("30\n-2\n", "line 2: -2 is no number of atoms"),
        ("30\nnan\n", "line 2: a value is missing"),
        ("30,4\n22,7\n", "one number or two"),
        ("atoms\n1,200\n900\n", "decimals or thousands"),
        ("0 0 30\n0 1 22\n1 0 9\n", "name their column atoms"),
        ("0 0 0.5 30\n0 1 0.5 22\n1 0 0.5 9\n1 1 0.5 8\n", "name their column atoms"),
        ("x,y,r,size\n3,0,1,30\n0,1,1,22\n1,0,1,9\n0,0,1,9\n", "name their column atoms"),
        ("tubes,atoms\n1,30\n2,22\n3,9\n", "may count the rows"),
        ("atoms,tubes\n30,1.5\n22,2\n", "no number of tubes"),
        ("atoms\n", "no atom numbers"),
    ],
)
def test_atoms_that_are_ambiguous_or_wrong_are_refused(tmp_path, text, cause):
    with pytest.raises(ValueError, match=cause):
        read_atoms(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "columns", "unit"),
    [
        ("0.5 2 0.1\n1.5 3 0.2\n", 3, 1),
        ("frequency (kHz);signal\n0,5;2\n1,5;3\n", 2, 1e3),
        ("Frequency (K Hz),Signal\n0.5,2\n1.5,3\n", 2, 1e3),
        ("omega [rad/s],signal\n0.5,2\n1.5,3\n", 2, 1 / (2 * np.pi)),
        ("# trap of 14 kHz\n0.5,2\n1.5,3\n", 2, 1),
        ("k [1/µm],n\n0.5,2\n1.5,3\n", 2, 1e6),
        ("shots,error,signal,freq_kHz\n9,0.1,2,0.5\n9,0.2,3,1.5\n", 3, 1e3),
        (",x,y\n0,0.5,2\n1,1.5,3\n", 2, 1),
    ],
)
def test_measured_points(tmp_path, text, columns, unit):
    points, found = read_points(saved(tmp_path, text))
    assert (points.tolist(), found) == (
        np.array([[0.5, 2, 0.1], [1.5, 3, 0.2]])[:, :columns].tolist(),
        unit,
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5 2 -0.1\n6 3 0.2\n", "must not be negative"),
        ("1 2 0.1\n2 3 0.2\n3 3 0.2\n", "may only count the rows"),
        ("5 2\n6\n7 1\n", "line 2: a value is missing"),
    ],
)
def test_points_that_are_ambiguous_or_wrong_are_refused(tmp_path, text, cause):
    with pytest.raises(ValueError, match=cause):
        read_points(saved(tmp_path, text))
