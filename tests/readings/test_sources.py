"""Readings from the command line, several files, DataFrames, the clipboard and labkit's own CSV."""

import io
import json

import pandas as pd
import pytest

import labkit
from labkit.cli import main
from labkit.readings.files import reader, writer
from labkit.readings.sheet import Column, Row, Sheet
from labkit.shipped import DATA
from tests.readings.samples import HEADER, NAMES, ROWS, UNITS, assert_read, changed, found, layouts, text

FLOWS = [63.3, 48.5, 30.2, 8.94]
WHOLE = "Q [L/min];P1 [kPa];P2 [kPa];n [rpm]\n900;-60;80;1,450\n500;-30;170;1,460\n"


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def analyse(files, *options, practical="pump-curves"):
        for name, content in files.items():
            (tmp_path / name).write_text(content, encoding="utf-8")
        status = main(["analyse", practical, *(name for name in files if name.endswith("csv")), "--json", *options])
        output = capsys.readouterr()
        assert status == (2 if output.err else 0)
        return output.err or json.loads(output.out)

    return analyse


def test_an_unreadable_cell_is_refused_with_its_place(run):
    message = run({"a.csv": "Title\n" + text(changed(2, 1, "3O.2"))})
    assert "a.csv, row 3 (line 5), column “flow [m3/h]”: “3O.2” is not a number" in message


def test_an_implausible_cell_is_a_finding(run):
    result = run({"a.csv": text(changed(2, 2, -33))})
    assert (3, "suction_pressure") in [(finding["row"], finding["column"]) for finding in result["findings"]]


def test_an_ambiguous_number_is_refused_until_the_decimal_mark_is_stated(run):
    message = run({"a.csv": WHOLE})
    assert all(part in message for part in ("a.csv, row 1", "n [rpm]", "1450", "file.decimal_mark"))
    assert run({"a.csv": WHOLE}, "--set", "file.decimal_mark=point")["table"]["speed [rpm]"] == [1450, 1460]
    stated = run({"a.csv": WHOLE, "rig.toml": '[file]\ndecimal_mark = "comma"'}, "--rig", "rig.toml")
    assert stated["table"]["speed [rpm]"] == pytest.approx([1.45, 1.46])


def test_an_unclear_column_is_refused_until_it_is_stated(run):
    files = {"a.csv": text([HEADER, *ROWS]).replace("flow [m3/h]", "Q")}
    assert '--column "Q=flow [m3/h]"' in run(files)
    assert run(files, "--column", "Q=flow [m3/h]")["table"]["flow [m3/h]"] == pytest.approx(FLOWS)
    files["rig.toml"] = '[columns]\nQ = "flow [L/s]"'
    assert run(files, "--rig", "rig.toml")["table"]["flow [m3/h]"] == pytest.approx([3.6 * q for q in FLOWS])


def test_a_mapping_for_no_column_is_refused(run):
    assert "Did you mean “flow [m3/h]”" in run({"a.csv": text([HEADER, *ROWS])}, "--column", "flwo [m3/h]=flow [L/s]")


def test_files_in_different_styles_join_in_order(run):
    second = [["Caudal (L/s)", "p1 (kPa)", "p2 (kPa)", "n (rpm)", "Par (Nm)"], [2.5, -19, 204, 1485, 11.7]]
    table = run({"a.csv": text([HEADER, *ROWS[:3]]), "b.csv": text(second, ";", ",")})["table"]
    assert table["flow [m3/h]"] == pytest.approx([*FLOWS[:3], 9])
    assert table["suction_pressure [Pa]"] == pytest.approx([-84000, -54000, -33000, -19000])


def test_files_find_their_tables_in_any_order():
    files = [DATA / "cavitation-npsh" / f"{name}.readings.csv" for name in ("fixed_valve", "ambient", "baseline")]
    tables = labkit.analyse("cavitation-npsh", files).tables
    assert [len(tables[name]) for name in ("ambient", "baseline", "fixed_valve")] == [1, 13, 40]


def test_two_files_for_one_of_several_tables_are_refused(run):
    files = dict.fromkeys(("a.csv", "b.csv"), text([HEADER, *ROWS]))
    assert "--table" in run(files, practical="cavitation-npsh")


FRAME = pd.DataFrame(ROWS, columns=HEADER)


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.set_index("flow [m3/h]"),
        FRAME.set_index("point", drop=False),
        FRAME.astype(str),
        FRAME.convert_dtypes(),
        FRAME.astype("float32"),
        pd.read_csv(io.StringIO(text([NAMES, UNITS, *ROWS])), header=[0, 1]),
        pd.read_csv(io.StringIO(text([NAMES, UNITS, *ROWS]))),
        pd.read_csv(io.StringIO(text([HEADER, *ROWS])), header=None),
        pd.read_csv(io.StringIO(text([HEADER, *ROWS], ";"))),
    ],
)
def test_dataframes(frame):
    assert_read(reader.read_frame(frame, layouts(), {}))


@pytest.mark.parametrize("practical", ["pump-curves", "pump-affinity"])
def test_an_analysis_table_is_valid_input(practical):
    table = labkit.analyse(practical).table
    assert list(labkit.analyse(practical, table).table["head [m]"]) == pytest.approx(list(table["head [m]"]))


@pytest.mark.parametrize(
    ("block", "cells"),
    [
        ("63,3\r\n\r\n8,94\r\n", [("63,3",), ("",), ("8,94",)]),
        ("1 462\n1 468", [("1 462",), ("1 468",)]),
        ("valve open, noisy\nquiet", [("valve open, noisy",), ("quiet",)]),
        ("1,5\t\t3\n\t2,5\t\n", [("1,5", "", "3"), ("", "2,5", "")]),
        ("1,5;2\n3;4,5", [("1,5", "2"), ("3", "4,5")]),
        ("1,5 2\n3 4,5", [("1,5", "2"), ("3", "4,5")]),
        ("1462,31.2\n1468,25.1", [("1462", "31.2"), ("1468", "25.1")]),
        ("1.5, 2, 3", [("1.5", "2", "3")]),
        ("", [("",)]),
    ],
)
def test_a_pasted_block_without_headings_is_cells(block, cells):
    assert reader.read_pasted(block, layouts()[0], {}) == cells


@pytest.mark.parametrize("separator", ["\t", ";", " "])
def test_a_pasted_block_with_headings_is_a_table(separator):
    assert_read(reader.read_pasted(text([HEADER, *ROWS], separator, ","), layouts()[0], {}))


def test_labkits_own_csv_reads_back():
    columns = (
        Column("point"),
        Column("flow", "L/s"),
        Column("suction_pressure", "kPa abs"),
        Column("discharge_pressure", "mca"),
        Column(heading="Note"),
    )
    rows = (
        Row(("1", "2,5", "80.1", "12", '=A1; "noisy", 2')),
        Row(("2", "", "-", "14", "max"), excluded=True),
        Row(("3", "1.5", "", "", "")),
        Row(("", "", "", "15", "")),
        Row(("", "0.5", "", "", "only the flow")),
    )
    sheet = found(writer.sheet_as_csv(Sheet(columns, rows, simulated=True))).sheets()["readings"]
    assert (sheet.rows, sheet.simulated) == (rows, True)
    assert [(c.quantity, c.unit) for c in sheet.columns] == [(c.quantity, c.unit) for c in columns]
