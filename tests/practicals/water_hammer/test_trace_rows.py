"""A row knows its trace by identity, follows it, and carries its own origin."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import labkit
from labkit.readings.work import loads

NAME, WORK = "water-hammer", Path("water-hammer.work.json")
# Three traces sent by version 0.1.0: the first was then removed, the second typed over, and the third is simulated.
OLD = Path(__file__).parents[2] / "readings" / "formats" / "traces-by-0.1.0.work.json"
TIME = np.arange(1500) / 1000
STEADY, HIGHEST, LOWEST, PERIOD = 3, 6, 7, 8


def in_volts(swing, period=0.2):
    """A square wave about 3.5 V."""
    volts = 3.5 - swing * np.sign(np.sin(2 * np.pi * np.maximum(TIME - 0.1, 0) / period))
    rows = (f"{time},{value:.3f}\n" for time, value in zip(TIME, volts, strict=True))
    return ("time [s],pump_outlet_pressure [V]\n" + "".join(rows)).encode()


class Notebook:
    def __init__(self, kernel):
        self.form, self.viewer = kernel.form(NAME), kernel.show(labkit.traces())

    def open(self, data, name="NewFile1.csv"):
        return self.viewer.do("chunk", data, name=name, offset=0, size=len(data))

    def send(self, data, name="NewFile1.csv"):
        self.open(data, name)
        return self.viewer.do("send")

    def scale(self, text):
        self.form.do("setting", key="pressure_per_volt", text=text)

    def type(self, row, column, text):
        self.form.do("cell", table="readings", row=row, column=column, text=text)


@pytest.fixture
def notebook(kernel):
    notebook = Notebook(kernel)
    notebook.form.do("own")
    notebook.scale("2 bar")
    notebook.form.do("setting", key="pressure_at_zero_volts", text="0 bar")
    return notebook


def saved():
    return loads(WORK.read_bytes()).own.tables["readings"]


def column(place):
    return [float(cell.replace(",", ".")) for cell in saved().cells(place)]


def test_a_new_trace_with_a_removed_ones_name_gets_its_own_row(notebook):
    notebook.send(in_volts(2))
    notebook.viewer.do("remove")
    assert notebook.send(in_volts(1))["names"] == ["NewFile1.csv (2)"]
    assert column(HIGHEST) == [11, 9]
    assert notebook.send(in_volts(2))["names"] == ["NewFile1.csv (2)", "NewFile1.csv"]
    assert column(HIGHEST) == [11, 9]


def test_a_row_follows_the_calibration_and_the_cursors_except_where_it_was_typed_over(notebook, kernel):
    notebook.send(in_volts(2))
    notebook.type(0, LOWEST, "2,5")
    notebook.form.do("insert", table="readings", row=0)
    notebook.form.do("delete", table="readings", row=0)
    kernel.restart()
    notebook = Notebook(kernel)
    notebook.scale("3 bar")
    assert [column(place) for place in (STEADY, HIGHEST, LOWEST)] == [[10.5], [16.5], [2.5]]
    notebook.viewer.do("cursor", key="highest", value=15)
    assert column(HIGHEST) == [15]
    notebook.form.do("undo")
    notebook.form.do("undo")
    assert column(HIGHEST) == [11]
    notebook.viewer.do("send")
    assert column(LOWEST) == [3]


def test_a_cursor_that_was_moved_by_hand_follows_the_calibration_too(notebook):
    notebook.send(in_volts(2))
    notebook.viewer.do("cursor", key="highest", value=10)
    notebook.scale("3 bar")
    notebook.form.do("setting", key="pressure_at_zero_volts", text="1 bar")
    assert column(HIGHEST) == [16]
    notebook.viewer.do("cursor", key="lowest", value=7)
    notebook.scale("2 bar")
    assert (column(HIGHEST), column(LOWEST)) == ([11], [5])


def test_a_row_keeps_its_readings_while_its_trace_has_no_scale(notebook):
    notebook.send(in_volts(2))
    notebook.scale("")
    assert column(HIGHEST) == [11]
    notebook.scale("1 bar")
    assert column(HIGHEST) == [5.5]


def test_a_row_follows_a_rig_file_that_is_named_later(notebook):
    notebook.send(in_volts(2))
    Path("other.toml").write_text('pressure_per_volt = "400 kPa"\npressure_at_zero_volts = "1 bar"\n')
    assert labkit.analyse(NAME, WORK, rig="other.toml").table.loc[1, "max_pressure_abs [bar]"] == pytest.approx(23)


def test_a_row_follows_in_the_unit_of_its_column(notebook):
    notebook.form.do("column", table="readings", index=HIGHEST, name="max_pressure", unit="kPa abs")
    notebook.send(in_volts(2))
    notebook.scale("3 bar")
    assert column(HIGHEST) == [1650]


@pytest.mark.parametrize("marks", [(b"", b"# Simulated\n"), (b"# Simulated\n", b"")])
def test_simulated_and_measured_traces_do_not_share_a_table(notebook, marks):
    notebook.send(marks[0] + in_volts(2))
    assert notebook.send(marks[1] + in_volts(1), "other.csv")["refused"]
    assert (column(HIGHEST), saved().simulated) == ([11], bool(marks[0]))


def test_the_stamp_leaves_with_the_last_simulated_row(notebook):
    notebook.send(b"# Simulated\n" + in_volts(2))
    notebook.type(1, HIGHEST, "12")
    assert saved().simulated
    notebook.form.do("delete", table="readings", row=0)
    assert (column(HIGHEST), saved().simulated, saved().source) == ([12], False, "")


def test_a_work_file_of_the_first_release_opens_whole_and_its_rows_follow(kernel):
    shutil.copy(OLD, WORK)
    written, notebook = saved(), Notebook(kernel)
    assert notebook.form.cells() == [list(row.cells) for row in written.rows]
    assert (WORK.read_bytes(), notebook.form.widget.session.sheet("readings").simulated) == (OLD.read_bytes(), True)
    notebook.scale("4 bar")
    assert column(STEADY) == [7, 14, 14]
    assert column(LOWEST) == pytest.approx([3.4, 4.5, 10.4], abs=0.011)
    notebook.form.do("delete", table="readings", row=2)
    assert not saved().simulated
    notebook.send(in_volts(1))
    assert column(HIGHEST) == pytest.approx([10.26, 19, 18], abs=0.011)


def test_an_old_row_follows_a_rig_file_that_was_corrected_before_it_was_opened(kernel):
    WORK.write_text(OLD.read_text().replace('"rig_file": {},\n  "settings": {', '"settings": {},\n  "rig_file": {'))
    Path("rig.toml").write_text('pressure_per_volt = "4 bar"\npressure_at_zero_volts = "0 bar"\n')
    assert [row[STEADY] for row in Notebook(kernel).form.cells()] == ["7.00", "14.00", "14.00"]


def test_a_row_that_waits_for_a_trace_by_name_is_filled(notebook):
    plan = b"trace_name,speed [rpm],flow [m3/h]\nNewFile1.csv,2450,0.6\n"
    assert notebook.form.do("upload", plan, name="plan.csv")["refused"] == ""
    notebook.send(in_volts(2))
    table = labkit.analyse(NAME, WORK).table
    assert table[["flow [m3/h]", "max_pressure_abs [bar]"]].to_numpy().tolist() == [pytest.approx([0.6, 11])]
