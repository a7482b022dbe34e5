"""Guides 3, 4 and 11 on benches unlike their sources'. Flows are in m³/h, as in the curves that made the readings."""

import math
import re
import tomllib

import pytest

import labkit
from labkit import api
from labkit.readings.work import Attempt
from labkit.session import checking
from tests.tailoring.published import LABORATORIES, publish

AFFINITY, NPSH, ANGLES = "pump-affinity", "cavitation-npsh", "cavitation-valve-angles"
BENCH = (LABORATORIES / NPSH / "timed-tank" / "rig.toml").read_text("utf-8")
LARGE = LABORATORIES / ANGLES / "absolute-gauge"
# The laboratory, its suction bore, and its curves of head and NPSH required.
CAVITATING = {
    NPSH: ("timed-tank", 0.04, lambda q: 21 + 0.1 * q - 0.095 * q**2, lambda q: 1.2 + 0.02 * q**2),
    ANGLES: ("absolute-gauge", 0.105, lambda q: 30 - 0.0011 * q**2, lambda q: 1.5 + 0.0002 * q**2),
}


def velocity(flow, bore):
    return flow / (math.pi * bore**2 / 4)


def test_the_fast_row_is_worked_and_moved_to_the_references_slow_speed(tmp_path):
    row = publish(tmp_path, AFFINITY, "timed-tank").run()
    flow, r = 3600 * row["Q"], row["n"] / 2900
    head, power = 21 * r**2 + 0.1 * r * flow - 0.095 * flow**2, 290 * r**3 + 40 * r + 36 * r**2 * flow
    assert (row["H"], row["P"]) == pytest.approx((head, power), rel=0.01)
    assert row["head"] == pytest.approx(head * (2200 / row["n"]) ** 2, rel=0.01)


def test_a_made_up_row_has_the_stated_speeds_and_a_speed_fixed_for_the_course_is_still_read(tmp_path):
    rig = f'reference_speeds = "1750, 1150 rpm"\n{BENCH}\n[fixed]\nspeed = "1750 rpm"'
    guide = publish(tmp_path, AFFINITY, rig=rig)
    row = guide.run()
    assert (row["n"], row["new_speed"]) == (pytest.approx(1750, rel=0.02), 1150)
    assert 1 < velocity(row["Q"], 0.04) < 3
    assert 0.4 < row["eta"] < 0.7
    assert "Tachometer" in guide.cell("rig")


@pytest.mark.parametrize("name", [AFFINITY, "pump-curves", "crossflow-turbine"])
def test_volts_and_amperes_are_worked_for_one_phase_if_nobody_gave_the_supply(name, tmp_path):
    guide = publish(tmp_path, name, rig='inlet_diameter = "53 mm"\npower_meter = "volts_amperes"')
    row = guide.run()
    assert row["P_electric"] == pytest.approx(row["voltage"] * row["current"] * row["cos_phi"])
    assert 0.5 < row["eta"] < 0.7
    assert "| Motor supply |" in guide.cell("rig")
    assert any("motor_supply" in remark.names for remark in guide.remarks)


@pytest.mark.parametrize("name", CAVITATING)
def test_the_worked_row_and_limit_give_the_curves_from_which_the_readings_were_made(name, tmp_path):
    laboratory, _, head, required = CAVITATING[name]
    row = publish(tmp_path, name, laboratory).run()
    flow, limit = 3600 * row["Q"], 3600 * row["Q_b"]
    assert row["H"] == pytest.approx(head(flow), rel=0.01)
    assert row["npsh_r"] == pytest.approx(required(limit), abs=0.08)
    # The first row has the valve open, and the second has it at the angle whose limit is 68 m³/h.
    available = 9.19 - 0.0127 * flow**2 if name == NPSH else 8.5 - (8.5 - required(68)) * (flow / 68) ** 2
    assert row["npsh_a"] == pytest.approx(available, abs=0.08)


@pytest.mark.parametrize("name", CAVITATING)
def test_made_up_points_suit_the_rig_and_every_question_keeps_its_answer(name, tmp_path):
    laboratory, bore, *_ = CAVITATING[name]
    guide = publish(tmp_path, name, laboratory, reference=False)
    row = guide.run()
    assert 1 < velocity(row["Q"], bore) < 3
    assert 0.8 < row["npsh_r"] < row["npsh_a"] < 10
    assert 0 < row["s"] < 1
    assert re.findall(r"\*\*Question (\d)", guide.students) == re.findall(r"\*\*(\d)\. ", guide.teachers)


@pytest.mark.parametrize(
    ("name", "tables"),
    [(NPSH, ["baseline"]), (NPSH, ["ambient", "constant-flow"]), (ANGLES, ["open", "throttled"])],
)
def test_a_reference_that_fills_only_some_tables_gives_a_guide_that_runs(name, tables, tmp_path):
    laboratory = CAVITATING[name][0]
    guide = publish(tmp_path, name, laboratory, reference=[f"readings-{table}.csv" for table in tables])
    row = guide.run()
    assert 0.8 < row["npsh_r"] < row["npsh_a"] < 10
    assert "made up" in guide.students


@pytest.mark.parametrize("name", CAVITATING)
def test_a_design_point_that_nobody_gave_is_not_the_examples_nor_among_the_teachers_results(name, tmp_path):
    laboratory = CAVITATING[name][0]
    rig = re.sub(r"design_.*", "", (LABORATORIES / name / laboratory / "rig.toml").read_text("utf-8"))
    guide = publish(tmp_path, name, laboratory, rig=rig)
    (published,) = (data for path, data in guide.files.items() if path.endswith(f"rigs/{name}.toml"))
    starts = tomllib.loads(published.decode())["starting_values"]
    best = 7.2 if name == NPSH else 72
    assert float(starts["design_flow"].removesuffix("m3/h")) == pytest.approx(best, rel=0.15)
    assert [(remark.kind, remark.names) for remark in guide.remarks] == [
        ("unknown_constant", ("design_flow", "design_shaft_power"))
    ]
    assert "±" not in guide.cell("teacher")


def test_the_test_at_set_angles_takes_the_outlet_gauge_that_the_courses_rig_describes(tmp_path):
    guide = publish(tmp_path, ANGLES, rig=BENCH.replace(NPSH, "pump"))
    assert "Differential gauge" not in guide.cell("rig")
    small = LABORATORIES / NPSH / "timed-tank"
    runs = tmp_path / "runs.csv"
    runs.write_text((small / "readings-fixed-valve.csv").read_text("utf-8").replace("Valve position", "Angle (deg)"))
    files = [runs, small / "readings-baseline.csv", small / "readings-ambient.csv"]
    analysis = labkit.analyse(ANGLES, *files, rig=tmp_path / "rig.toml")
    assert [finding.kind for finding in analysis.findings] == []
    assert analysis.results["npsh_required [m]"].value == pytest.approx(1.2 + 0.02 * 7.2**2, abs=0.08)


def test_swapped_bores_are_recognised_on_another_rig():
    case = api.case_of(ANGLES, sorted(LARGE.glob("readings*")), LARGE / "rig.toml", None, "standard", "")
    head = case.analysis.tables["throttled_suction"].iloc[3]
    flow = head["flow [m3/h]"] / 3600
    swapped = head["head [m]"] - (velocity(flow, 0.08) ** 2 - velocity(flow, 0.105) ** 2) / 9.81
    verdict = checking.judge(case, checking.items(case)[0], Attempt(f"{swapped:.2f}", 4))
    assert "bores seem to be swapped" in verdict.message
