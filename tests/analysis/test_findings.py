"""Each finding as a student would provoke it, on edited copies of the teacher's readings."""

import math
import random
import tomllib

import numpy as np
import pandas as pd
import pytest

import labkit
from benchmarks import slips
from labkit.shipped import DATA
from tests.tailoring import students

FLOW, SPEED, TORQUE, POWER = "flow [m3/h]", "speed [rpm]", "torque [N*m]", "electric_power [W]"
SUCTION, DISCHARGE = "suction_pressure [kgf/cm2]", "discharge_pressure [kgf/cm2]"


def readings(practical, name):
    return pd.read_csv(DATA / practical / f"{name}.readings.csv").astype(float)


@pytest.fixture
def clean():
    """Without the first row, whose wattmeter reading is an erratum."""
    return readings("pump-curves", "curves").drop(columns="point")[1:].reset_index(drop=True)


def findings(table, practical="pump-curves"):
    return labkit.analyse(practical, table, rig={"based_on": "example"}).findings


def only(table, practical="pump-curves"):
    (finding,) = findings(table, practical)
    return (finding.row, finding.column, finding.kind), finding.message


def name(heading):
    return heading.split()[0]


def test_clean_readings_give_no_finding(clean):
    assert findings(clean) == []


def test_the_teachers_erratum_is_the_examples_one_finding():
    assert only(None)[0][:2] == (1, "electric_power")


def test_the_cavitation_knees_give_no_finding():
    assert findings(None, "cavitation-npsh") == []


def test_a_sweep_in_progress_is_not_nagged(clean):
    for rows in range(1, len(clean)):
        assert [finding for finding in findings(clean[:rows]) if finding.row] == []


@pytest.mark.parametrize(
    ("row", "heading", "written", "kind", "words"),
    [
        (5, SUCTION, 0.54, "sign", "-0.54 would fit"),
        (8, FLOW, -39, "sign", "39 would fit"),
        (8, FLOW, 390, "decimal", "39 would fit"),
        (1, FLOW, 6.03, "decimal", "60.3 would fit"),
        (20, DISCHARGE, 20.6, "decimal", "2.06 would fit"),
        (8, TORQUE, 2.202, "decimal", "is impossible"),
        (5, SUCTION, -5.4, "decimal", "below a perfect vacuum"),
        (8, SPEED, 1742, "swap", "1472 would fit"),
        (8, TORQUE, 27.02, "digit", "22.02 would fit"),
        (8, TORQUE, 23.47, "trend", "Measure it again"),
        (5, TORQUE, math.nan, "empty", "no torque"),
    ],
)
def test_one_slip_gives_one_finding(clean, row, heading, written, kind, words):
    clean.loc[row - 1, heading] = written
    place, message = only(clean)
    assert place == (row, name(heading), kind)
    assert words in message


def test_a_finding_changes_no_value(clean):
    clean.loc[7, FLOW] = 390
    analysis = labkit.analyse("pump-curves", clean)
    assert analysis.table[FLOW].to_numpy() == pytest.approx(clean[FLOW].to_numpy())
    assert analysis.results["best_measured_flow [m3/h]"].value == pytest.approx(390)


def test_a_slip_does_not_hide_a_gap_that_it_did_not_cause(clean):
    clean.loc[15, TORQUE] *= 10
    assert [finding.kind for finding in findings(clean.drop(range(5, 13)))] == ["decimal", "gap"]


def test_a_slip_in_a_stopwatch_shows_in_the_flow(clean):
    clean["time [s]"], clean["volume [L]"] = (360 / clean.pop(FLOW) * 10).round(2), 1000
    clean.loc[7, "time [s]"] += 30
    place, message = only(clean)
    assert place == (8, "flow", "trend")
    assert "works out at" in message


def test_a_slip_beside_the_knee_is_pinned_to_its_table():
    runs = readings("cavitation-npsh", "fixed_valve")
    runs.loc[16, SUCTION] = -0.78
    tables = {table: readings("cavitation-npsh", table) for table in ("ambient", "baseline")} | {"fixed_valve": runs}
    (finding,) = [finding for finding in findings(tables, "cavitation-npsh") if finding.row]
    assert (finding.table, finding.row, finding.column) == ("fixed_valve", 17, "suction_pressure")


@pytest.mark.parametrize(
    ("headings", "factor", "label", "likely"),
    [
        ([FLOW], 1, "m3/s", "m³/h"),
        ([FLOW], 1, "L/s", "m³/h"),
        ([FLOW], 1, "L/min", "m³/h"),
        ([DISCHARGE], 100, "bar", "kPa"),
        ([SUCTION], 100, "bar", "kPa"),
        ([DISCHARGE, SUCTION], 100, "bar", "kPa"),
        ([DISCHARGE, SUCTION], 1, "kPa", "bar"),
        ([POWER], 0.001, "W", "kW"),
        ([SPEED], math.pi / 30, "rpm", "rad/s"),
        ([SPEED], 1, "rad/s", "rpm"),
        ([TORQUE], 0.1, "N*m", "kgf·m"),
    ],
)
def test_a_wrong_unit_is_named_first(clean, headings, factor, label, likely):
    clean[headings] = (clean[headings] * factor).round(6)
    place, message = only(clean.rename(columns={heading: f"{name(heading)} [{label}]" for heading in headings}))
    assert place == (None, name(headings[0]), "unit")
    first_cause = message.partition(f" {likely},")[0]
    assert first_cause != message
    assert [heading for heading in clean if name(heading) in first_cause.split()] == sorted(
        headings, key=list(clean).index
    )


def test_shaft_power_in_kilowatts_is_noticed_with_or_without_the_torque(clean):
    clean["shaft_power [W]"] = (clean[TORQUE] * clean[SPEED] * math.pi / 30_000).round(4)
    for table, kind in ((clean, "disagrees"), (clean.drop(columns=TORQUE), "unit")):
        place, message = only(table)
        assert place == (None, "shaft_power", kind)
        assert "in kW, not W" in message


def test_a_vacuum_column_without_its_sign_is_one_finding_for_all_series():
    table = readings("pump-affinity", "affinity").drop(3)
    table[SUCTION] *= -1
    assert only(table, "pump-affinity")[0] == (None, "suction_pressure", "sign")


@pytest.mark.parametrize(
    ("heading", "written", "column", "words"),
    [
        (TORQUE, 2.5, "efficiency", "is impossible"),
        (TORQUE, -28.23, "efficiency", "is negative"),
        (SUCTION, -7.05, "suction_pressure", "below a perfect vacuum"),
        (FLOW, -57.2, "flow", "cannot be negative"),
    ],
)
def test_the_impossible_is_noticed_before_there_is_a_trend(clean, heading, written, column, words):
    clean.loc[1, heading] = written
    (finding,) = [finding for finding in findings(clean[:2]) if finding.kind != "few_points"]
    assert (finding.row, finding.column, finding.kind) == (2, column, "impossible")
    assert words in finding.message


def test_a_whole_column_of_impossible_values_is_one_finding(clean):
    clean[POWER] *= -1
    assert only(clean)[0] == (None, "electric_power", "impossible")


@pytest.mark.parametrize(
    ("rows", "column", "kind"),
    [
        (range(3), "flow", "few_points"),
        ([*range(5), *range(13, 20)], "flow", "gap"),
        (range(9, 20), "efficiency", "edge"),
    ],
)
def test_poor_coverage(clean, rows, column, kind):
    assert only(clean.loc[list(rows)])[0] == (None, column, kind)


def test_a_head_parabola_that_opens_upwards(clean):
    clean[DISCHARGE] = (2.2 * np.exp(-clean[FLOW] / 25)).round(2)
    assert ("head", "parabola") in [(finding.column, finding.kind) for finding in findings(clean)]


@pytest.mark.parametrize("heading", [FLOW, SUCTION, DISCHARGE, SPEED, TORQUE])
def test_a_missing_column_is_named_once(clean, heading):
    place, message = only(clean.drop(columns=heading))
    assert place == (None, name(heading), "missing")
    assert "efficiency" in message


@pytest.fixture(scope="module")
def measured():
    return list(slips.every_series())


def test_a_sample_of_planted_slips_is_found(measured):
    rng = random.Random(0)
    outcomes = [o for series in measured if len(series.frame) >= 8 for o in slips.planted(series, rng, 0.05)]
    # A sample's shares wander by a point or two, and slips of six scatters often go unseen in an end row.
    least = dict.fromkeys(slips.KINDS, 0.95) | {"off the trend": 0.88}
    for kind, share in least.items():
        assert np.mean([outcome.row for outcome in outcomes if outcome.kind == kind]) >= share, kind
    assert sum(o.others_flagged for o in outcomes) < 0.02 * sum(o.others for o in outcomes)


def test_under_two_percent_of_the_teachers_clean_rows_are_flagged(measured):
    flagged, rows = np.sum([slips.false_alarms(series) for series in measured], axis=0)
    assert flagged < 0.02 * rows


def test_a_tenfold_speed_beside_runaway_is_not_excused_by_a_power_law():
    table = readings("francis-turbine", "head13")
    table.loc[10, SPEED] *= 10
    assert (11, "speed") in [(finding.row, finding.column) for finding in findings(table, "francis-turbine")]


@pytest.mark.parametrize("seed", [41, 75, 80, 99])
def test_a_gauge_that_is_a_step_off_its_trend_does_not_accuse_the_flow(seed):
    guide = "has fallen by about 1 m³/h. Go on down to about 1 m³/h"
    rows = pd.DataFrame(students.at_the_pump(guide, np.random.default_rng(seed)))
    rows.columns = ["V [L]", "t [s]", "discharge [bar]", "suction [cmHg vac]", SPEED, "W1 [W]", "W2 [W]"]
    rig = tomllib.loads(students.RIG)["pump"] | {"flow_meter": "volume_time"}
    assert labkit.analyse("pump-curves", rows, rig=rig).findings == []
