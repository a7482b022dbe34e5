"""Files past the limits are refused quickly, and files just inside them are read."""

import io
import time
import zipfile

import pytest
import xlwt

import labkit
from labkit import limits
from labkit.errors import Refusal
from labkit.quantities import rig_file
from tests.readings.samples import HEADER, ROWS, found, text
from tests.readings.test_workbooks import TABLE, ods, saved, xlsx


def repacked(data, name, change):
    def save(file):
        with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
            for member in old.namelist():
                new.writestr(member, change(old.read(member)) if member == name else old.read(member))

    return saved(save)


def far_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    sheet.write(0, 0, 1)
    sheet.write(65535, 255, 1)
    return saved(book.save)


PAST = {
    "one row": lambda: text([HEADER, *[ROWS[0]] * (limits.ROWS + 1)]),
    "many rows": lambda: "1,2\n" * 2_000_000,
    "columns": lambda: text([range(limits.COLUMNS + 1)] * 3),
    "cells": lambda: ("1," * 150 + "\n") * 5000,
    "one line": lambda: "1," * 4_000_000,
    "one cell": lambda: text([[*HEADER, "note"], [*ROWS[0], "x" * (limits.CELL_CHARACTERS + 1)]]),
    "brackets": lambda: ("a ( " * 4000 + "\n") * 500,
    "tables": lambda: "".join(f"a{i},b{i}\n1,2\n" for i in range(limits.TABLES + 1)),
    "sheets": lambda: xlsx({str(i): [] for i in range(limits.SHEETS + 1)}),
    "unpacked": lambda: repacked(xlsx({"Data": TABLE}), "xl/styles.xml", lambda x: x + b" " * limits.UNPACKED_BYTES),
    "far cell, xlsx": lambda: xlsx({"Data": TABLE}, lambda book: book["Data"].cell(1_048_576, 16_384, 1)),
    "far cell, xls": far_xls,
    "far cell, ods": lambda: repacked(
        ods({"Data": TABLE}),
        "content.xml",
        lambda xml: xml.replace(b'repeated="16384"', b'repeated="16384" office:value-type="float" office:value="1"'),
    ),
}


@pytest.mark.parametrize("name", PAST)
def test_past_a_limit(name):
    content, start = PAST[name](), time.process_time()
    with pytest.raises(Refusal, match="limit of"):
        found(content)
    assert time.process_time() - start < 5


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(20 * limits.FILE_BYTES)
    with pytest.raises(Refusal, match=r"huge\.csv: The file is larger than the limit of 10 MB"):
        labkit.analyse("pump-curves", tmp_path / "huge.csv")


def test_a_huge_rig_file_is_refused():
    with pytest.raises(Refusal, match="limit of"):
        rig_file.read(b"#" * (limits.RIG_BYTES + 1))


def test_formatting_far_from_the_table_does_not_count():
    data = xlsx({"Data": TABLE}, lambda book: setattr(book["Data"].cell(50_000, 300), "number_format", "0.0"))
    assert len(found(data).tables[0].lines) == 4


@pytest.mark.parametrize("separator", [",", " "])
def test_the_longest_table_is_read(separator):
    rows = [[i, *ROWS[i % 4][1:]] for i in range(limits.ROWS)]
    assert len(found(text([HEADER, *rows], separator)).tables[0].lines) == limits.ROWS


def test_the_widest_table_is_read():
    spare = range(limits.COLUMNS - len(HEADER))
    rows = [[*HEADER, *(f"ch{i} [kPa]" for i in spare)], *([*row, *spare] for row in ROWS)]
    assert len(found(text(rows)).tables[0].sheet.columns) == limits.COLUMNS


@pytest.mark.parametrize("filler", ["[", "(", " ", "1", "-", "a_"])
def test_long_lines_cost_little(filler):
    start = time.process_time()
    assert len(found(f"x{filler * 9000}x\n" * 50 + text(TABLE)).tables[0].lines) == 4
    assert time.process_time() - start < 3
