"""The trace viewer and the simulator, driven by the commands that their pages send."""

import json
from dataclasses import replace

import numpy as np
import pytest

import labkit
from labkit.charts import EXPORTING
from labkit.instruments.emulator.oscilloscope import OscilloscopeTwin, serve
from labkit.quantities import rig_file
from labkit.readings.sheet import Column, Row, Sheet

NAME, WORK = "water-hammer", "water-hammer.work.json"
TIME = np.arange(3000) / 2000
BAR = 7 - 4 * np.sign(np.sin(2 * np.pi * np.maximum(TIME - 0.1, 0) / 0.2)) * np.exp(-TIME)
FILE = (
    "time [s],pump_outlet_pressure_abs [bar]\n" + "".join(f"{t},{p:.3f}\n" for t, p in zip(TIME, BAR, strict=True))
).encode()


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def do(widget, op, *buffers, **details):
    widget.perform({"op": op, **details}, list(buffers))
    return json.loads(widget.view)


def opened():
    viewer = labkit.traces()
    for offset in range(0, len(FILE), 20_000):
        view = do(viewer, "chunk", FILE[offset : offset + 20_000], name="run.csv", offset=offset, size=len(FILE))
    assert (view["refused"], view["names"], view["example"]) == ("", ["run.csv"], False)
    return viewer


def speed():
    return labkit.analyse(NAME, WORK).results["wave_speed [m/s]"].value


def test_the_cursors_reach_the_work_file_and_the_table():
    viewer = opened()
    assert speed() == pytest.approx(1000, rel=0.002)
    for key, value in (("from", 200), ("to", 700), ("highest", 10.5)):
        do(viewer, "cursor", key=key, value=value)
    do(viewer, "cycles", text="2,0")
    assert speed() == pytest.approx(800)
    do(viewer, "send")
    assert labkit.analyse(NAME, WORK).table.loc[1, "max_pressure_abs [bar]"] == pytest.approx(10.5)
    do(viewer, "automatic")
    do(viewer, "send")
    assert list(labkit.analyse(NAME, WORK).table["period [ms]"]) == pytest.approx([200], abs=0.3)
    assert do(viewer, "remove")["names"] == []
    assert do(viewer, "send")["refused"]


def test_a_trace_finds_its_row_whatever_the_note_says():
    viewer = opened()
    do(viewer, "send")
    sheet = viewer.session.sheet("readings")
    note = [column.heading for column in sheet.columns].index("Note")
    viewer.session.change_sheet("readings", sheet.with_cells({(0, note): "Valve stuck"}).with_rows_inserted(0))
    do(viewer, "cursor", key="highest", value=10.5)
    do(viewer, "send")
    table = labkit.analyse(NAME, WORK).table
    assert (len(table), table.loc[2, "Note"]) == (2, "Valve stuck")
    assert table.loc[2, "max_pressure_abs [bar]"] == pytest.approx(10.5)


def test_a_row_that_names_its_trace_only_in_the_note_is_found_too():
    viewer = opened()
    stored = Sheet((Column("period", "ms"), Column(heading="Note")), (Row(("150", "Trace run.csv")),))
    viewer.session.change_sheet("readings", stored)
    do(viewer, "send")
    assert list(labkit.analyse(NAME, WORK).table["period [ms]"]) == pytest.approx([200], abs=0.3)


@pytest.mark.parametrize(
    ("data", "offset", "size", "said"),
    [(b"a,b\n1,2\n", 0, 8, "not a trace"), (b"1", 5, 6, "lost"), (b"", 0, 10**9, "larger than the limit")],
)
def test_a_bad_upload_changes_nothing(data, offset, size, said):
    view = do(labkit.traces(), "chunk", data, name="a.csv", offset=offset, size=size)
    assert said in view["refused"]
    assert view["example"]


def test_a_simulated_trace_says_so_in_the_row_and_the_report(tmp_path):
    viewer, simulator = labkit.traces(), labkit.surge_simulator()
    do(simulator, "slide", values={"flow": 0.4, "wave_speed": 1000})
    do(simulator, "take")
    do(viewer, "send")
    table = labkit.analyse(NAME, WORK).table
    assert table.loc[1, "Note"] == "Simulated trace simulated-1"
    assert table.loc[1, "wave_speed [m/s]"] == pytest.approx(1000, rel=0.01)
    assert table.loc[1, "overpressure [bar]"] == pytest.approx(10 * 0.4 / 3600 / (np.pi * 1e-4), rel=0.15)
    labkit.report(NAME, WORK, output=tmp_path / "report.html")
    assert "Simulated, not measured: Tests; simulated-1" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("event", ["valve_closure", "pump_trip"])
@pytest.mark.parametrize("end", ["low", "high"])
def test_the_sliders_work_at_their_ends(event, end):
    simulator = labkit.surge_simulator()
    sliders = do(simulator, "event", event=event)["sliders"]
    assert do(simulator, "slide", values={slider["name"]: slider[end] for slider in sliders})["refused"] == ""


def test_only_the_rig_file_names_an_oscilloscope(tmp_path):
    with serve(OscilloscopeTwin("rigol", TIME, {1: BAR / 2.5}, (0.0, 6.0)), 3) as keys:
        viewer = labkit.traces()
        viewer.session.change_test(replace(viewer.session.case.test, settings=keys))
        assert "names no oscilloscope" in do(viewer, "capture")["refused"]
        scales = {"pressure_per_volt": "2.5 bar", "pressure_at_zero_volts": "0 bar"}
        (tmp_path / "rig.toml").write_text(rig_file.write(scales | keys, NAME), "utf-8")
        assert do(labkit.traces(), "capture")["refused"] == ""
    assert speed() == pytest.approx(1000, rel=0.002)
    assert labkit.analyse(NAME, WORK).results["min_pressure_abs [bar]"].value == pytest.approx(BAR.min(), abs=0.08)


def test_the_form_loads_traces_too_and_draws_the_latest():
    form = labkit.form(NAME)
    for _ in range(2):
        do(form._panel, "upload", FILE, name="run.csv")
    assert list(form.analysis.tables["traces"]["trace"]) == ["run.csv", "run.csv (2)"]
    assert [chart["key"] for chart in json.loads(form._panel._gallery.view)["charts"]] == ["trace-2"]


def test_an_export_gets_pictures(monkeypatch):
    monkeypatch.setenv(EXPORTING, "1")
    for widget in (labkit.traces(), labkit.surge_simulator()):
        assert widget._repr_mimebundle_()["image/png"].startswith("iVBOR")
