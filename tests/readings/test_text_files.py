"""The same readings, saved as text in the ways that people and loggers save them."""

import pytest

from labkit.errors import Refusal
from labkit.readings import parse
from labkit.text import keyed
from tests.readings.samples import (
    EXPECTED,
    HEADER,
    NAMES,
    ROWS,
    UNITS,
    assert_read,
    changed,
    found,
    numbers,
    text,
    unclear_headings,
)

TABLE = [HEADER, *ROWS]
SPANISH = ["Nº", "Caudal (m³/h)", "Presión de aspiración (bar)", "Presión de impulsión (bar)", "n (rpm)", "Par (N·m)"]
WORDY = [f"{name} [{unit}]" if unit else name for name, unit in zip(NAMES, UNITS, strict=True)]


def lined_up(rows, justify=str.rjust, gap=2):
    widths = [max(len(str(row[i])) for row in rows) for i in range(len(rows[0]))]
    return text([[justify(str(cell), w) for cell, w in zip(row, widths, strict=True)] for row in rows], " " * gap)


@pytest.mark.parametrize(
    ("separator", "mark"),
    [(",", "."), (", ", "."), *((s, m) for s in (";", "\t", "|", " ", "   ", " ; ", "\t\t") for m in ".,")],
)
def test_separators_and_decimal_marks(separator, mark):
    assert_read(found(text(TABLE, separator, mark)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, ending):
    assert_read(found(text([SPANISH, *ROWS], ";", ",").replace("\n", ending).encode(encoding)))


def test_a_stated_code_page_keeps_the_notes():
    data = text([[*HEADER, "note"], *([*row, "шум"] for row in ROWS)]).encode("cp1251")
    assert found(data, {"file.encoding": "cp1251"}).tables[0].sheet.rows[0].cells[-1] == "шум"
    assert "file.encoding" in keyed(found(data).notes[0])


LAYOUTS = {
    "titles": text([["Pump test, 12/03/2024"], ["Group", 3, "Bench", 2], [], *TABLE]),
    "constants above": text([["D1 [mm]", 67.8, "D2 [mm]", 53.6], ["T", 20], [], *TABLE]),
    "notes below": text([*TABLE, [], ["Valve stuck at point 3, repeated twice"], ["Signed", "A. B."]]),
    "note between": text([*TABLE[:3], ["pause of 5 min"], *TABLE[3:]]),
    "empty rows": text([HEADER, [""] * 6, *ROWS[:2], [], [""] * 6, *ROWS[2:]]),
    "empty margin": text([["", "", *row, ""] for row in TABLE]),
    "mean": text([*TABLE, ["Mean", 37.7, -0.47, 1.36, 1472, 21.7], ["Std. dev.", 23.4, 0.28, 0.72, 10, 8.4]]),
    "valor medio": text([*TABLE, ["Valor medio", 37.7, -0.47, 1.36, 1472, 21.7]], ";", ","),
    "standard deviation": text([*TABLE, ["Standard deviation", 23.4, 0.28, 0.72, 10, 8.4]]),
    "unlabelled mean": text([*TABLE, ["", 37.7, -0.48, 1.36, 1472, 21.7]]),
    "fitted coefficients": text([*TABLE, ["a", 22.1, "b", 0.05, "c", -0.003]]),
    "numbered columns": text([HEADER, range(1, 7), *ROWS]),
    "gains": text([HEADER, ["Gain", 1, 1, 1, 1, 1], *ROWS]),
    "constants beside": text([[*HEADER, "", "Bores", 67.8, 53.6, 40], *([*row, "", "", "", "", ""] for row in ROWS)]),
    "results below": text([*TABLE, ["Q [m3/h]", "H [m]", "Shaft power [W]", "n [rpm]"], [61.9, 13.9, 4470, 1430]]),
    "tabs, then spaces": text(TABLE[:3], "\t") + text(TABLE[3:], "  "),
    "stray byte": text([SPANISH, *ROWS]).encode() + b"a\xf1o",
    "accuracy row": text([HEADER, ["Accuracy", 0.1, 0.01, 0.01, 1, 0.05], *ROWS]),
    "plus or minus": text([HEADER, ["", "±0.1", "±0.01", "±0.01", "±1", "±0.05"], *ROWS]),
    "repeated header": text([*TABLE[:3], HEADER, *TABLE[3:]]),
    "units row": text([NAMES, UNITS, *ROWS]),
    "units row in brackets": text([NAMES, [f"({unit or '-'})" for unit in UNITS], *ROWS]),
    "units row above": text([UNITS, NAMES, *ROWS]),
    "labelled units row": text([NAMES, ["Units", *UNITS[1:]], *ROWS]),
    "names, symbols, units": text([NAMES, ["", "Q", "p1", "p2", "n", "M"], UNITS, *ROWS]),
    "names, units, symbols": text([NAMES, UNITS, ["", "Q", "p1", "p2", "n", "M"], *ROWS]),
    "spanning": text([["Point", "Flow", "Pressure", "", "Speed", "Torque"], ["", "", "In", "Out"], UNITS, *ROWS]),
    "spanning with its unit": text(
        [["Point", "Q (m3/h)", "Pressure (bar)", "", "n (rpm)", "M (Nm)"], ["", "", "Inlet", "Outlet"], *ROWS]
    ),
    "spanning unit": text([NAMES, ["", "m3/h", "bar", "bar", "min-1", "N m"], *ROWS]),
    "broken headings": text([[f'"{n}\n({u})"' if u else n for n, u in zip(NAMES, UNITS, strict=True)], *ROWS]),
    "commented header": "# " + text(TABLE, " "),
    "commented header, no numbering": "# " + text([row[1:] for row in TABLE], " "),
    "markdown": text([["", *row, ""] for row in [HEADER, ["---"] * 6, *ROWS]], "|"),
    "stated separator": "sep=;\n" + text(TABLE, ";", ","),
    "quoted commas": text([HEADER, *([f'"{cell}"'.replace(".", ",") for cell in row] for row in ROWS)]),
    "each line quoted": "".join(f'"{line}"\n' for line in text(TABLE).splitlines()),
    "typographic minus": text(TABLE).replace("-", "−"),
    "units in the cells": text([NAMES, *([f"{c} {u}" for c, u in zip(r, UNITS, strict=True)] for r in ROWS)], ";"),
    "transposed": text(zip(*TABLE, strict=True)),
    "transposed with units": text(zip(NAMES, UNITS, *ROWS, strict=True)),
    "clock": text([["Date", "Time", *HEADER], *(["12/03/2024", f"10:0{r[0]}:00", *r] for r in ROWS)]),
    "many words": text([[*HEADER, *"abcdefghijklmn"], *([*r, *["ok"] * 14] for r in ROWS)]).replace(",a,", ",aa,"),
    "dead channels": text([[*HEADER, "T2 [C]", "P3 [bar]", "F [N]"], *([*r, "--", "---", "-"] for r in ROWS)]),
    "right aligned": lined_up([WORDY, *ROWS]),
    "left aligned": lined_up([WORDY, *ROWS], str.ljust),
    "centred": lined_up([NAMES, UNITS, *ROWS], str.center),
    "aligned, one space": lined_up([WORDY, *ROWS], gap=1),
    "left aligned, one space": lined_up([WORDY, *ROWS], str.ljust, gap=1),
    "aligned, title and rule": "Pump test 3 of 12 March\n\n" + lined_up([NAMES, UNITS, ["----"] * 6, *ROWS]),
    "aligned, notes": lined_up(
        [[*WORDY, "Notes"], *([*r, n] for r, n in zip(ROWS, ["fully open", "", "noise at 2 bar", ""], strict=True))],
        str.ljust,
    ),
    "aligned, thousands": lined_up([HEADER, *([*r[:4], f"1 {r[4] - 1000}", r[5]] for r in ROWS)]),
    "one space, wordy": text([WORDY, *ROWS], " "),
    "one space, Spanish": text([SPANISH, *ROWS], " ", ","),
    "one space, units row": text([NAMES, ["-", *UNITS[1:]], *ROWS], " "),
    "one space, no notes": text([[*WORDY, "Notes"], *ROWS], " "),
    "one space, notes": text([[*HEADER, "Notes"], [*ROWS[0], "fully open"], *ROWS[1:]], " "),
    "one space, a sentence": text([*TABLE[:3], ["the speed and the flow were unsteady at this point"], *ROWS[2:]], " "),
    "one space, six words": text([*TABLE[:3], ["we then closed the valve further"], *ROWS[2:]], " "),
    "tabs to taste": text([HEADER], "\t") + text(ROWS, "\t\t"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    assert_read(found(LAYOUTS[name]))


@pytest.mark.parametrize("justify", [str.ljust, str.rjust])
@pytest.mark.parametrize("column", [1, 3, 5])
def test_a_gap_in_aligned_text_stays_in_its_column(justify, column):
    key = list(EXPECTED)[column - 1]
    expected = EXPECTED | {key: [None if i == 1 else v for i, v in enumerate(EXPECTED[key])]}
    assert_read(found(lined_up(changed(1, column, ""), justify)), expected)


@pytest.mark.parametrize(
    "content",
    [
        text(TABLE, ",", ","),
        text(changed(1, 4, "1,468")),
        text(changed(1, 5, "25,12")),
        text([[*row, "x"] for row in changed(1, 5, "25,12")]),
        text([[*HEADER, "note"], ROWS[0], [2, 48.5, -0.54, 1.22, 1468, "25,12"], *ROWS[2:]]),
        text([*TABLE[:2], [2, 48.5, 1.22, 1468, 25.12], *TABLE[3:]]),
        text([*TABLE[:2], [2, 48.5, 1.22, 1468, 25.12], *TABLE[3:]], " "),
        text([HEADER[1:], *ROWS]),
    ],
)
def test_a_separator_too_many_or_too_few_is_refused(content):
    with pytest.raises(Refusal, match=r"Line \d has \d+ cells"):
        found(content)


@pytest.mark.parametrize(("mark", "thousands"), [(".", ","), (",", "."), (",", " "), (",", "\u202f"), (".", "'")])
def test_thousands_follow_from_the_files_decimal_mark(mark, thousands):
    result = found(text([HEADER, *([*r[:4], f"1{thousands}{r[4] - 1000}", r[5]] for r in ROWS)], ";", mark))
    assert_read(result)
    assert thousands not in ".," or f"1{thousands}462" in result.notes[0]


@pytest.mark.parametrize("cell", ["", "-", "—", "---", "n/a", "NaN"])
def test_a_dead_cell_is_empty(cell):
    assert numbers(found(text(changed(1, 5, cell))))["torque", "N*m"] == [31.2, None, 18.93, 11.68]


@pytest.mark.parametrize(
    "row",
    [
        [2, "48.5?", -0.54, 1.22, 1468, 25.12],
        [2, "4 8.5", -0.54, 1.22, 1468, 25.12],
        [2, "48.5 L/s", -0.54, 1.22, 1468, 25.12],
        [2, "OVER", "OVER", "OVER", 1468, "OVER"],
        [2, "ERR", "ERR", "ERR", "ERR", "ERR"],
    ],
)
def test_a_damaged_row_is_kept_with_its_problem(row):
    table = found(text([*TABLE[:2], row, *TABLE[3:]])).tables[0]
    assert (1, 1) in parse.parse(table.sheet, table.layout).problems


def test_a_row_with_one_reading_keeps_its_place():
    rows = [HEADER[1:], [63.3, "", "", "", ""], *(row[1:] for row in ROWS[1:])]
    assert numbers(found(text(rows)))["flow", "m3/h"] == EXPECTED["flow", "m3/h"]


def test_a_name_is_never_cut_in_two_to_head_a_spare_column():
    assert unclear_headings(found(text([WORDY[1:], *ROWS], " ")))


def test_rows_with_another_separator_are_not_dropped():
    with pytest.raises(Refusal, match="Line 5 holds readings with another separator"):
        found(text(TABLE[:4], ";") + text(TABLE[4:]))


def test_a_summary_row_is_reported():
    assert "Mean" in found(LAYOUTS["mean"]).passed_over[0]


@pytest.mark.parametrize("labels", [("1500 rpm", "1000 rpm"), ("Serie n = 1.500 rpm", "Serie n = 1.000 rpm")])
@pytest.mark.parametrize("repeat", [False, True])
def test_series_labels_between_blocks(labels, repeat):
    first, second = ([[label], HEADER] if repeat else [[label]] for label in labels)
    rows = [*([] if repeat else [HEADER]), *first, *ROWS[:2], [], *second, *ROWS[2:]]
    result = found(text(rows, ";", ","), practical="pump-affinity")
    assert_read(result, EXPECTED | {("synchronous_speed", "rpm"): [1500, 1500, 1000, 1000]})


def test_series_labels_over_several_cells():
    rows = [HEADER, ["Speed", 1500, "rpm"], *ROWS[:2], ["Speed", 1000, "rpm"], *ROWS[2:]]
    result = found(text(rows), practical="pump-affinity")
    assert_read(result, EXPECTED | {("synchronous_speed", "rpm"): [1500, 1500, 1000, 1000]})


def test_valve_labels_make_the_fixed_valve_table():
    rows = [HEADER, ["Valve position 1"], *ROWS[:2], ["Valve position 2"], *ROWS[2:]]
    table = found(text(rows), practical="cavitation-npsh").tables[0]
    assert (table.layout.name, table.sheet.cells(0)) == ("fixed_valve", ["1", "1", "2", "2"])


def test_a_second_block_keeps_its_own_units():
    second = [name.replace("m3/h", "L/s") for name in HEADER]
    read = numbers(found(text([*TABLE[:3], [], second, *TABLE[3:]])))
    assert read["flow", "m3/h"] == [63.3, 48.5, None, None]
    assert read["flow", "L/s"] == [None, None, 30.2, 8.94]


def test_a_new_row_of_units_changes_the_units_below_it():
    read = numbers(found(text([NAMES, UNITS, *ROWS[:2], ["", "L/s", *UNITS[2:]], *ROWS[2:]])))
    assert read["flow", "L/s"] == [None, None, 30.2, 8.94]


@pytest.mark.parametrize(
    "content",
    [
        "Barometer [mmHg]\n731\n",
        "Barometer [mmHg],Room temperature [°C]\n731,21.5\n",
        "Barometer [mmHg];731\nRoom temperature [°C];21,5\n",
        "Barómetro\t731\tmmHg\nTemperatura ambiente\t21,5\t°C\n",
        "Barometer: 731 mmHg\nRoom temperature: 21.5 °C\n",
    ],
)
def test_ambient_readings(content):
    assert_read(found(content, practical="cavitation-npsh"), {("barometer", "mmHg"): [731]})


def labview(separator, mark, segments):
    lines = [
        ["LabVIEW Measurement", ""],
        ["Separator", "Tab" if separator == "\t" else "Comma"],
        ["Decimal_Separator", mark],
        ["***End_of_Header***"],
    ]
    for rows in segments:
        lines += [[], ["Channels", 5], ["Samples", *[2] * 5], ["Y_Unit_Label", *UNITS[1:]], ["Delta_X", *[1.0] * 5]]
        lines += [["***End_of_Header***"], ["X_Value", *NAMES[1:], "Comment"], *rows]
    return text(lines, separator, mark)


@pytest.mark.parametrize(("separator", "mark"), [("\t", "."), ("\t", ","), (",", ".")])
@pytest.mark.parametrize("segments", [[ROWS], [ROWS[:2], ROWS[2:]], [[["", *row[1:]] for row in ROWS]]])
def test_labview(separator, mark, segments):
    assert_read(found(labview(separator, mark, segments)))


def test_labview_keeps_rows_after_a_special_block():
    special = [["***Start_Special***"], ["Packet_Notes", 1, 2], ["***End_Special***"]]
    assert_read(found(labview("\t", ".", [[*ROWS[:2], *special, *ROWS[2:]]])))


def test_labview_volts_are_a_question():
    result = found(labview("\t", ".", [ROWS]).replace("m3/h", "Volts"))
    assert "Volts" in result.tables[0].sheet.columns[1].doubt


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (text([HEADER]), "no readings"),
        (b"%PDF-1.7", "document"),
        (b"\x01\x02\x00\x00\x07" * 9, "neither text"),
        (text(changed(1, 1, '"48.5')), "quotation mark"),
    ],
)
def test_what_is_not_a_table_is_refused_with_its_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        found(content)
