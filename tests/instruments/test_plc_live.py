"""The PLC on real sockets and pseudo-terminals, with real threads. A busy machine may reject a point: it is retried."""

import csv
import io
import json
import queue
import signal
import subprocess
import sys
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest

import labkit
from labkit.errors import Refusal
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.doctor import EXAMPLE
from labkit.instruments.emulator import emulate
from labkit.instruments.export import log_as_csv
from labkit.instruments.recording import Point
from labkit.instruments.replay import from_log
from labkit.instruments.rig_source import from_rig
from labkit.quantities import rig_file
from labkit.quantities.glossary import SUCTION_PRESSURE
from labkit.session.editing import define_column
from labkit.simulation.benches import bench_for
from labkit.simulation.interface import Gauge
from labkit.widgets.live import live
from tests.instruments.helpers import QUANTITIES, needs_terminals, until, values_of
from tests.instruments.plc_helpers import PumpBench, plc_keys

QUICK = plc_keys(dwell="0.1 s", averaging="0.05 s", changeover="0.05 s", interval="0.01 s", timeout="0.25 s")
QUICK |= {"live.window": "0.2 s"}
SLOW_SCAN = plc_keys(dwell="100 s")


@contextmanager
def served(bench=None, terminals=False):
    with emulate(bench or PumpBench(), protocols=("plc",), terminals=terminals) as rig:
        twin = rig.servers["plc"].twin
        yield rig, twin
    assert twin.together == []


def point_from(acquisition):
    def attempt():
        acquisition.record((outcomes := queue.Queue()).put)
        outcome = outcomes.get(timeout=60)
        return isinstance(outcome, Point) and outcome

    return until(attempt, 90)


def open_a_tap(acquisition, twin):
    until(lambda: twin.open_now or (not acquisition.recording and acquisition.record(lambda outcome: None)), 90)


@contextmanager
def panel_for(practical, folder, settings, source="rig"):
    (folder / "rig.toml").write_text(settings if isinstance(settings, str) else rig_file.write(settings, practical))
    with closing(live(practical, work=folder / "mine.work.json")._panel) as panel:
        panel.perform({"op": "connect", "source": source, "seed": "0"})
        assert not panel.refused
        yield panel


def record_in(panel):
    def attempt():
        panel.perform({"op": "record"})
        until(lambda: panel.told or panel.refused, 60)
        return panel.told

    return until(attempt, 90)


def example_for(rig, allow_writes):
    """The shipped file, changed only in its address and pace."""
    text = EXAMPLE.read_text("utf-8").replace("COM5", rig.settings["devices.plc.address"])
    text = text.replace("allow_writes = false", f"allow_writes = {allow_writes}\nsimulated = true\ntimeout = '0.25 s'")
    text = text.replace("station = 1", 'changeover = "0.05 s"')
    text = text.replace('"5 s"', '"0.1 s"').replace('"3 s"', '"0.1 s"').replace('"1 s"', '"0.01 s"')
    return text.replace("[live]", '[live]\nwindow = "0.2 s"')


@needs_terminals
def test_seven_taps_are_scanned_and_logged_over_a_serial_line(tmp_path):
    bench, pressures = PumpBench(), {f"tap_{number}": 4.0 * number for number in range(1, 8)}
    bench.gauges, bench.values = (
        (*bench.gauges[:3], *(Gauge(name, "psi", 0, 50, 1) for name in pressures)),
        bench.values | pressures,
    )
    quantities = QUANTITIES | {name: replace(SUCTION_PRESSURE, name=name) for name in pressures}
    with (
        served(bench, terminals=True) as (rig, twin),
        Acquisition(from_rig(rig.settings | QUICK, quantities), tmp_path / "a.log") as acquisition,
    ):
        assert acquisition.status()["tap_1"].state == "not_scanned"
        values = point_from(acquisition).values
    assert twin.opened[-7:] == ["Y2", "Y3", "Y4", "Y5", "Y6", "Y7", "Y10"]
    assert {name: values[name].mean for name in pressures} == pytest.approx(pressures, abs=1.7)
    assert (values["speed"].mean, values["force"].flags) == (2400, ("untared",))
    rows = {row["quantity"]: row for row in csv.DictReader(io.StringIO(log_as_csv(tmp_path / "a.log"))) if row["value"]}
    tap = rows["tap_7"]
    assert float(tap["value"]) == pytest.approx(0.0106538 * float(tap["raw_count"]) - 3.3332)
    assert [tap[key] for key in ("slope", "intercept", "calibrated_high", "origin")] == [
        "0.0106538",
        "-3.3332",
        "32",
        "simulated",
    ]
    assert (rows["speed"]["raw_count"], rows["force"]["flags"], tap["time"][-6:]) == ("240", "untared", "+00:00")
    assert from_log(tmp_path / "a.log").streamed == ["flow", "speed", "force"]


def test_a_pulled_cable_and_a_second_connection_both_end_with_all_shut():
    with served() as (rig, twin):
        first, second = (Acquisition(from_rig(rig.settings | QUICK | SLOW_SCAN, QUANTITIES)) for _ in range(2))
        with first:
            open_a_tap(first, twin)
            rig.inject("disconnected")
            until(lambda: f"{twin.opened[-1]} may still be open" in first.alarm)
            rig.heal()
            until(lambda: not first.alarm)
            assert twin.open_now == []
            open_a_tap(first, twin)
            with second:
                until(lambda: not twin.open_now)
                assert not first.running


def test_a_tare_needs_the_shaft_at_rest():
    with served() as (rig, _):
        settings = {key: text for key, text in (rig.settings | QUICK).items() if "_pressure." not in key}
        with Acquisition(from_rig(settings, QUANTITIES)) as acquisition:
            values_of(acquisition)
            with pytest.raises(Refusal, match="Stop the pumps first"):
                acquisition.tare()
            rig.bench.values |= {"speed": 0.0, "force": 1.5}

            def tared():
                try:
                    acquisition.tare()
                except Refusal:
                    return False
                return True

            until(tared)
            until(tared)
            rig.bench.values["force"] = 4.0
            force = point_from(acquisition).values["force"]
    assert (force.mean, force.flags) == (pytest.approx(2.5, abs=0.07), ())


@pytest.mark.skipif(sys.platform == "win32", reason="It sends a signal.")
def test_an_interrupted_program_shuts_the_solenoid_as_it_exits():
    script = """
import json, signal, sys, time
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.rig_source import from_rig
from labkit.quantities.glossary import SUCTION_PRESSURE
signal.signal(signal.SIGINT, signal.default_int_handler)
acquisition = Acquisition(from_rig(json.loads(sys.argv[1]), {"suction_pressure": SUCTION_PRESSURE}))
acquisition.start()
while True:
    acquisition.recording or acquisition.record(lambda outcome: None)
    time.sleep(0.1)
"""
    with served() as (rig, twin):
        command = [sys.executable, "-c", script, json.dumps(rig.settings | QUICK | SLOW_SCAN)]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            try:
                until(lambda: twin.open_now, 90)
                process.send_signal(signal.SIGINT)
                process.wait(60)
            finally:
                process.kill()
        until(lambda: not twin.open_now)


def test_doctor_writes_nothing_even_where_it_may(cli, tmp_path):
    with served() as (rig, _):
        (tmp_path / "rig.toml").write_text(rig.rig_text)
        rig.inject("low_level")
        status, output, _ = cli("doctor", "--rig", tmp_path / "rig.toml", "--practical", "pump-curves")
        assert {request[1] for request in rig.servers["plc"].heard} == {1, 3}
    assert status == 0
    for words in ("ok. 2400 rpm", "not_scanned", "Level X7: low", "all shut", "3 of 3", "wrote nothing"):
        assert words in output


@pytest.mark.parametrize(
    ("name", "typed", "coils"),
    [
        ("pump-bench-single", {}, ["Y2", "Y3"]),
        ("pumps-series-parallel", {"arrangement": "series"}, ["Y2", "Y3", "Y5", "Y6"]),
    ],
)
def test_the_example_file_records_the_benchs_head(tmp_path, name, typed, coils):
    bench = bench_for(name)
    truth = bench.steady({control.name: bench.position(control.name) for control in bench.controls}).values
    with served(bench) as (rig, twin), panel_for(name, tmp_path, example_for(rig, "true")) as panel:
        for column, text in typed.items():
            panel.perform({"op": "type", "name": column, "text": text})
        assert "Row 1 is recorded." in record_in(panel)
        sheet = panel.session.sheet("readings")
    assert (twin.opened[-len(coils) :], twin.open_now) == (coils, [])
    cells = {column.quantity or column.heading: sheet.cells(index)[0] for index, column in enumerate(sheet.columns)}
    assert "Not tared." in cells["Note"]
    wired = [key for key in truth if key in cells and not key.startswith("voltage")]
    assert {key: float(cells[key]) for key in wired} == {
        key: pytest.approx(truth[key], abs=4 if "pressure" in key else 0.15, rel=0.01) for key in wired
    }
    gauges = [key for key in truth if "pressure" in key]
    head = labkit.analyse(name, tmp_path / "mine.work.json").table.loc[1, "head [m]"]
    assert head == pytest.approx(0.3048 * (truth[gauges[-1]] - truth[gauges[0]]), abs=2)


def test_the_example_file_scans_all_seven_taps_once_the_table_has_their_columns(tmp_path):
    name, spare = "pumps-series-parallel", ("high_pressure_a", "high_pressure_b", "face_pressure")
    with served(bench_for(name)) as (rig, twin), panel_for(name, tmp_path, example_for(rig, "true")) as panel:
        for column in spare:
            define_column(panel.session, "readings", len(panel.session.sheet("readings").columns), column, "ftH2O")
        panel.perform({"op": "type", "name": "arrangement", "text": "series"})
        assert "Row 1 is recorded." in record_in(panel)
    assert sorted(twin.opened[-7:]) == ["Y10", "Y2", "Y3", "Y4", "Y5", "Y6", "Y7"]
    assert labkit.analyse(name, tmp_path / "mine.work.json").table.filter(regex="^(high|face)").count().sum() == 3


def test_only_the_taps_of_the_table_are_scanned_and_a_rerun_cell_shuts_them(tmp_path):
    with served("pump-bench-single") as (rig, twin):
        with panel_for("pump-bench-single", tmp_path, rig.settings | QUICK) as panel:
            panel.perform({"op": "table", "table": "onsets"})
            record_in(panel)
            assert set(twin.opened) == {"Y2"}
        with panel_for("pump-bench-single", tmp_path, rig.settings | QUICK | SLOW_SCAN) as panel:
            open_a_tap(panel._acquisition, twin)
            live("pump-bench-single", work=tmp_path / "mine.work.json")._panel.close()
            until(lambda: not twin.open_now)


def test_a_work_files_copy_of_a_rig_file_gives_no_leave_to_write(tmp_path):
    with served("pump-bench-single") as (rig, _):
        with panel_for("pump-bench-single", tmp_path, rig.settings | QUICK):
            pass
        (tmp_path / "rig.toml").unlink()
        with closing(live("pump-bench-single", work=tmp_path / "mine.work.json")._panel) as panel:
            panel.perform({"op": "connect", "source": "rig", "seed": "0"})
            view = json.loads(panel.view)
    assert "does not allow writing" in view["switching"]
    assert {"suction_pressure", "discharge_pressure"} <= {column["name"] for column in view["typed"]}


def test_a_sensors_raw_counts_go_to_its_own_table(tmp_path):
    with served() as (rig, _):
        with panel_for("sensor-calibration", tmp_path, example_for(rig, "false"), "counts:speed_a") as panel:
            panel.perform({"op": "type", "name": "reference_speed", "text": "2405"})
            record_in(panel)
            assert panel.session.sheet("speed").rows[0].cells[:2] == ("2405", "240.0")
        assert {request[1] for request in rig.servers["plc"].heard} == {1, 3}
