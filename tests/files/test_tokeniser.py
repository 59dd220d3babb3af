"""The tokeniser and the search for a header, which all readers of users' tables share."""

import re

import pytest

from bethescan._files.tables.atoms import read_atoms
from bethescan._files.tables.columns import find_table
from bethescan._files.tables.points import read_points
from bethescan._files.tables.table import find_header
from bethescan._files.tables.tokeniser import ANY, ANY_BUT_COMMA, SPACES, array_rows, tokenise


def placed(rows):
    return [(row.line, row.cells) for row in rows]


@pytest.mark.parametrize(
    ("line", "separator", "cells"),
    [
        ('1,5; "a; b" ;;2;;', ";", ["1,5", "a; b", "", "2"]),
        ("\t1\t\t2", "\t", ["", "1", "", "2"]),
        ('="1.5","2,5"', ",", ["1.5", "2,5"]),
        ('  0,5,  1,5 "a b",', SPACES, ["0,5", "1,5", "a b"]),
        ('1,5 2 ; 3|"4,5",,6', ANY, ["1", "5", "2", "3", "4,5", "", "6"]),
        ("1,5 2 ; 3|4,5,", ANY_BUT_COMMA, ["1,5", "2", "3", "4,5"]),
        ("N = 4", ANY, ["N", "=", "4"]),
    ],
)
def test_a_line_is_split_outside_quotes_and_loses_its_empty_last_cells(line, separator, cells):
    assert placed(tokenise(line, separator)) == [(1, cells)]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_rows_keep_their_lines_past_comments_and_empty_rows(end):
    text = "# run 7\n1;2 % first\n\n;;\n(* two\nlines *)\n−3;4\n".replace("\n", end)
    assert placed(tokenise(text, ";")) == [(2, ["1", "2"]), (7, ["-3", "4"])]


def test_a_cell_too_long_for_the_csv_module_is_kept():
    line = "1 " * 100_000 + "1"
    assert placed(tokenise(line, ";")) == [(1, [line])]


def test_a_cell_gives_its_value_or_an_error_with_its_line():
    (row,) = tokenise("\n3/2;x", ";")
    assert row.entry(0) == ("line 2", "3/2", 1.5)
    with pytest.raises(ValueError, match="line 2: 'x' is not a number"):
        row.entry(1)
    with pytest.raises(ValueError, match="line 2: a value is missing"):
        row.entry(2)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("[[1, 2], [3, 4]]", [(1, ["1", "2"]), (1, ["3", "4"])]),
        ("[\n [1,\n  2],\n [3,\n  4]\n]", [(2, ["1", "2"]), (4, ["3", "4"])]),
        ("a = [1 2;\n 3 4];", [(1, ["1", "2"]), (2, ["3", "4"])]),
        ('{{"x", "y"}, {1, 2}}', [(1, ["x", "y"]), (1, ["1", "2"])]),
        ("I = np.array([1, 2,\n 3])", [(1, ["1"]), (1, ["2"]), (2, ["3"])]),
    ],
)
def test_brackets_say_what_the_rows_of_an_array_are(text, rows):
    assert placed(array_rows(tokenise(text, ANY))) == rows


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[[1, 2],\n [3, 4]", "line 2: the list ends without its closing"),
        ("[[1, 2],\n [3, 4)]", r"line 2: '\)' does not match"),
        ("\n[1, 2]\n3", "line 3: '3' follows the end of the list that opens on line 2"),
    ],
)
def test_broken_brackets_are_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        array_rows(tokenise(text, ANY))


@pytest.mark.parametrize(
    ("text", "options", "header", "first_line"),
    [
        ("1,2\n3,4", {}, [], 1),
        ("2024-01-05\nrun,7\nx,y\n1,2", {}, ["x", "y"], 4),
        ("x,y\nO.5,2\n1,2", {}, ["x", "y"], 2),
        (",0,1\n0,5,6", {}, ["", "0", "1"], 2),
        ("tube,N\nA,30\nB,22", {"name": re.compile("N")}, ["tube", "N"], 2),
        ("I\n-l.5\n2", {"is_list": True}, ["I"], 2),
        ("0\n0,5\n1,7", {"is_list": True}, ["0"], 2),
        ("0\n5\n7", {"is_list": True}, [], 1),
    ],
)
def test_the_header_is_the_last_row_above_the_data(text, options, header, first_line):
    table = find_header(tokenise(text, ","), **options)
    assert (table.header.cells, table.rows[0].line) == (header, first_line)


@pytest.mark.parametrize(
    ("text", "headers"),
    [
        ("f (kHz);signal (1/kHz)\n0,5;2", ["f (kHz)", "signal (1/kHz)"]),
        ("f (kHz) signal [V]\n0.5 2", ["f (kHz)", "signal [V]"]),
        ("     f  y\n0  0.5  2\n1  1.5  3", ["", "f", "y"]),
        ("x,(a),y,note\n1,2,3,", ["x", "(a)", "y", "note"]),
        ("0.5,2", ["", ""]),
    ],
)
def test_each_column_has_its_own_header_cell(text, headers):
    assert find_table(text).columns() == [(header, j) for j, header in enumerate(headers)]


@pytest.mark.filterwarnings("ignore::bethescan.AccuracyWarning")
@pytest.mark.parametrize("text", ["Number,N\n7,30\n5,22", "N total,N\n7,30\n5,22"])
def test_a_name_is_not_confused_with_a_longer_one(tmp_path, text):
    (path := tmp_path / "atoms.csv").write_text(text)
    assert read_atoms(path).tolist() == [30, 22]


def test_a_header_on_the_line_of_the_data_gives_its_unit(tmp_path):
    (path := tmp_path / "points.json").write_text('[["f_kHz", "y"], [0.5, 2], [1.5, 3]]')
    points = read_points(path)
    assert (points.rows.tolist(), points.unit) == ([[0.5, 2], [1.5, 3]], "kHz")
