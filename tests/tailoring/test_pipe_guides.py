"""The guides to a fitting, a foot valve and water hammer, on rigs unlike their source's."""

import json
import math
import re

import numpy as np
import pandas as pd
import pytest

import labkit
from labkit.teaching.layout import Folder
from tests.tailoring.published import LABORATORIES, publish

BOARD = LABORATORIES / "elbow-loss" / "piezometer-board" / "rig.toml"


def board_readings(coefficient, flows, rng):
    """What a student reads on the piezometer board, to 1 mm and with a hand on the stopwatch. Flows are in L/min."""
    velocity = flows / 6e4 / (math.pi * 0.0183**2 / 4)
    friction = 0.3164 / (velocity * 0.0183 / 1.081e-6) ** 0.25
    drop = 1000 * (coefficient + friction * 0.12 / 0.0183) * velocity**2 / (2 * 9.80665)
    low, volume = 240 - 0.7 * drop, np.where(flows > 14, 10, 5)
    time = 60 * volume / flows + rng.normal(0, 0.1, len(flows))
    columns = {"upstream_level [mm]": (low + drop).round(), "downstream_level [mm]": low.round()}
    return pd.DataFrame(columns | {"volume [L]": volume, "time [s]": time.round(1)})


def test_the_boards_worked_row_gives_the_coefficient_from_which_it_was_made(tmp_path):
    guide = publish(tmp_path, "elbow-loss", "piezometer-board")
    assert guide.run()["K"] == pytest.approx(0.92, rel=0.02)
    assert re.findall(r"target|four sweeps|\bbar\b", guide.students) == []
    (drawing,) = guide.drawings.values()
    assert [words in drawing for words in ("Piezometer", "Measuring tank", "gauge", "Flowmeter")] == [1, 1, 0, 0]


@pytest.mark.parametrize("seed", range(4))
def test_a_student_who_sets_the_flows_by_eye_gets_the_coefficient_and_no_finding(seed):
    rng = np.random.default_rng(seed)
    falling = np.linspace(24, 7.2, 8)
    sweeps = [
        board_readings(0.92, flows + rng.normal(0, 0.5, len(flows)), rng).assign(series=number, direction=way)
        for number, way, flows in ((1, "falling", falling), (2, "rising", falling[-2::-2]))
    ]
    zero = pd.DataFrame([[240, 240, 0, 60]], columns=sweeps[0].columns[:4])
    analysis = labkit.analyse("elbow-loss", pd.concat([zero, *sweeps]), rig=BOARD)
    assert analysis.results["loss_coefficient [-]"].value == pytest.approx(0.92, rel=0.04)
    assert analysis.findings == []


@pytest.mark.parametrize(
    ("section", "handbook"), [("", False), ("[elbow-loss]", False), ("[gate-valve]", True)], ids=["none", "base", "own"]
)
def test_another_fitting_is_never_an_elbow_and_has_only_its_own_handbook_value(section, handbook, tmp_path):
    rig = BOARD.read_text("utf-8") + (f"\n{section}\nhandbook_coefficient = 0.83" if section else "")
    guide = publish(tmp_path, "elbow-loss", "piezometer-board", rig=rig, name="gate-valve", title="A gate valve")
    printed = guide.run()["printed"].values()
    text = "\n".join([guide.students, guide.teachers, *guide.drawings.values(), *printed])
    assert re.findall(r"(?i)elbow(?!-rig\.svg)|Crane's K", text) == []
    assert ("0.83" in guide.students, guide.remarks) == (handbook, [])


def test_the_foot_valves_worked_row_gives_the_coefficient_of_the_open_valve(tmp_path):
    guide = publish(tmp_path, "foot-valve-loss", "v-notch")
    row = guide.run()
    assert (3600 * row["Q"], row["h"] / row["kinetic"]) == pytest.approx((10.9, 6.2), rel=0.02)
    assert "Enter it just as the dial shows it" in guide.cell("form-text")


@pytest.mark.parametrize(("name", "laboratory"), [("elbow-loss", "piezometer-board"), ("foot-valve-loss", "v-notch")])
def test_a_made_up_row_of_a_fitting_is_plausible(name, laboratory, tmp_path):
    row = publish(tmp_path, name, laboratory, reference=False).run()
    velocity = row["Q"] / (math.pi * row["D"] ** 2 / 4)
    assert 1 < velocity < 3
    assert 0.3 < row["h"] * 2 * 9.81 / velocity**2 < 8


def test_the_worked_closure_gives_the_wave_speed_and_the_surge_from_which_it_was_made(tmp_path):
    guide = publish(tmp_path, "water-hammer", "steel-pipe")
    row = guide.run()
    assert (row["c"], row["rise"]) == pytest.approx((1390, 0.98 * 999 * 1390 * 0.22), rel=0.01)
    assert row["step"] == pytest.approx((241e3 + 101325 - 1819) / (999 * 1390), rel=0.01)
    assert (
        re.findall(r"[Vv]alve 1[23]|[Cc]opper|0\.564|2\.255", guide.students + "".join(guide.drawings.values())) == []
    )


def test_the_made_up_closures_are_one_without_a_cavity_and_one_with(tmp_path):
    row = publish(tmp_path, "water-hammer", "steel-pipe", reference=False).run()
    assert 1300 < row["c"] < 1420
    assert 0 < row["rise"] < row["p_t"] + 1e5
    assert row["time"] > 0


def test_a_trace_goes_to_the_rigs_own_columns_and_the_simulator_takes_its_timed_flow(tmp_path, monkeypatch):
    guide = publish(tmp_path, "water-hammer", "steel-pipe", reference=False)
    Folder(tmp_path / "student", "test").lay_out(guide.files)
    monkeypatch.chdir(tmp_path / "student")
    time = np.arange(3000) / 2000
    bar = 4 - 2.5 * np.sign(np.sin(2 * np.pi * np.maximum(time - 0.1, 0) / 0.242)) * np.exp(-time / 9)
    data = pd.DataFrame({"time [s]": time, "pump_outlet_pressure_abs [bar]": bar.round(3)}).to_csv(index=False).encode()
    viewer = labkit.traces()
    assert json.loads(viewer.view)["names"] == []
    viewer.perform({"op": "chunk", "name": "run.csv", "offset": 0, "size": len(data)}, [data])
    viewer.perform({"op": "send"}, [])
    sheet = viewer.session.sheet("readings")
    names = [column.quantity for column in sheet.columns]
    assert names.count("pump_outlet_pressure") == 1
    assert float(sheet.rows[0].cells[names.index("pump_outlet_pressure")]) == pytest.approx(400 - 101.3, abs=0.1)
    typed = {(0, names.index(name)): text for name, text in (("volume", "5"), ("time", "45"), ("tank_pressure", "60"))}
    viewer.session.change_sheet("readings", sheet.with_cells(typed))
    sliders = {each["name"]: each["value"] for each in json.loads(labkit.surge_simulator().view)["sliders"]}
    assert (sliders["flow"], sliders["tank"]) == pytest.approx((0.4, 0.6))


def test_runs_with_the_vessel_draw_no_finding_once_their_rows_have_the_air_height(tmp_path, monkeypatch):
    (tmp_path / "rig.toml").write_text('based_on = "example"')
    monkeypatch.chdir(tmp_path)
    simulator = labkit.surge_simulator()
    simulator.perform({"op": "slide", "values": {"air": 15}}, [])
    simulator.perform({"op": "take"}, [])
    assert [finding.kind for finding in simulator.session.case.analysis.findings] == ["remark"]
    labkit.traces().perform({"op": "send"}, [])
    assert simulator.session.case.analysis.findings == []


def test_a_valve_at_the_end_of_the_pipe_has_no_pump_trip_and_its_cavity_is_the_forms(tmp_path):
    guide = publish(tmp_path, "water-hammer", "header-tank")
    assert not re.search("pump", guide.cell("procedure") + guide.cell("ask-prediction") + guide.teachers)
    row = guide.run()
    duration = 1000 * (row["time"] - row["length"] / row["face"])
    assert duration == pytest.approx(row["table"]["predicted_cavity_duration [ms]"].loc[6], rel=0.001)


def test_a_file_may_head_the_levels_with_the_guides_symbols(tmp_path):
    (tmp_path / "levels.csv").write_text("y1 (mm),y2 (mm),Q (L/s)\n400,300,0.8\n350,290,0.6\n")
    rig = {"pressure_meter": "piezometers", "density": "1000 kg/m3"}
    table = labkit.analyse("elbow-loss", tmp_path / "levels.csv", rig=rig).table
    assert list(table["differential_pressure [Pa]"]) == pytest.approx([980.665, 588.399])
