"""A finding on a pump, a pipe or a cavitation test names the cause, and its advice can be followed."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import labkit
from labkit.practicals.pumps_series_parallel.tables import kind_of
from labkit.shipped import DATA

CASES = Path(__file__).parents[1] / "cases"
SAME_RIG = {"based_on": "example"}
PLAIN = SAME_RIG | {"inlet_diameter": "50 mm", "outlet_diameter": "50 mm", "outlet_tap_distance": "0 m"}
METRE = 9789.07  # Pa, of water at 20 °C.


def places(analysis, *kinds):
    return [(f.kind, f.table, f.row, f.column) for f in analysis.findings if f.kind in kinds]


def message(analysis, kind):
    (found,) = (finding.message for finding in analysis.findings if finding.kind == kind)
    return found


def case(practical, folder, file="readings.csv"):
    rig = CASES / folder / "rig.toml"
    return labkit.analyse(practical, CASES / folder / file, rig=rig if rig.exists() else None)


def pump(flows, suction=lambda q: -1 - 0.004 * q**2, unit="Pa", factor=1.0, lost=0.0):
    """H = 20 − 0.01 Q², less the share ``lost``, and η = 0.6 (1 − (Q/20 − 1)²), with Q in m³/h."""
    q = np.array(flows, dtype=float)
    head, inlet = (20 - 0.01 * q**2) * (1 - np.asarray(lost)), suction(q)
    return pd.DataFrame(
        {
            "flow [m3/h]": q,
            "speed [rpm]": 2900,
            f"suction_pressure [{unit}]": factor * METRE * inlet,
            "discharge_pressure [Pa]": METRE * (inlet + head),
            "shaft_power [W]": METRE / 3600 * head * 400 / (0.6 * (40 - q)),
        }
    )


def fitting(coefficient, flows=(1, 2, 3, 4, 5, 6), column="differential_pressure [Pa]", offset=0.0, sign=1):
    """In a bore of 25 mm, with flows in m³/h."""
    dynamic = 998.207 / 2 * (np.array(flows) / 3600 / (np.pi / 4 * 0.025**2)) ** 2
    return pd.DataFrame({"flow [m3/h]": flows, column: (offset + sign * coefficient * dynamic).round(1)})


BORE = SAME_RIG | {"pipe_diameter": "25 mm"}


def test_a_negative_coefficient_names_the_friction_subtracted():
    analysis = case("elbow-loss", "negative-k-trusted")
    assert places(analysis, "impossible", "offset", "no_loss") == [("impossible", "readings", None, "loss_coefficient")]
    assert "friction" in message(analysis, "impossible")


def test_a_foot_valve_with_too_long_a_pipe_is_impossible_too():
    readings, rig = fitting(3, sign=-1), BORE | {"suction_length": "5 m", "level_difference": "0 m"}
    assert len(places(labkit.analyse("foot-valve-loss", readings, rig=rig), "impossible", "no_loss")) == 1


def test_a_coefficient_far_from_the_handbooks_names_the_unit_that_would_cure_it():
    analysis = case("elbow-loss", "machines-nonsense", "elbow-ls.csv")
    assert places(analysis, "unit", "offset", "unlikely") == [("unit", "readings", None, "flow")]
    assert "L/s" in message(analysis, "unit")


@pytest.mark.parametrize(("coefficient", "kinds"), [(0.2, []), (0.9, []), (2, []), (3.5, ["unlikely"])])
def test_only_a_coefficient_that_no_elbow_has_is_doubted(coefficient, kinds):
    assert [f.kind for f in labkit.analyse("elbow-loss", fitting(coefficient), rig=BORE).findings] == kinds


def test_a_tap_below_the_tanks_surface_may_read_above_the_atmosphere():
    rig = BORE | {"level_difference": "3 m", "suction_length": "0 m"}
    sound = labkit.analyse("foot-valve-loss", fitting(4, offset=3 * METRE, sign=-1), rig=rig)
    assert (places(sound, "sign"), sound.results["loss_coefficient [-]"].value) == ([], pytest.approx(3, abs=0.01))
    turned = labkit.analyse("foot-valve-loss", fitting(4, offset=-3 * METRE), rig=rig)
    assert len(places(turned, "sign", "not_open", "impossible")) == len(places(turned, "sign")) == 1


def test_no_shut_off_head_is_given_far_from_the_readings():
    analysis = case("pump-curves", "machines-nonsense", "four-rows.csv")
    assert analysis.results["shut_off_head [m]"].value is None
    assert places(analysis, "extrapolated") == [("extrapolated", "readings", None, "head")]
    near = labkit.analyse("pump-curves", pump(range(8, 33, 4)), rig=PLAIN)
    assert (near.findings, near.results["shut_off_head [m]"].value) == ([], pytest.approx(20, abs=0.01))
    assert places(labkit.analyse("pump-bench-single", pump(range(22, 33, 2)), rig=PLAIN), "extrapolated")


def test_minus_signs_in_a_column_of_vacuums_are_to_be_dropped():
    analysis = labkit.analyse("pump-curves", CASES / "vacuum-minus-sign" / "pump-curves.work.json")
    assert "minus signs" in message(analysis, "sign")
    assert "reads" not in message(analysis, "sign")


@pytest.mark.parametrize("practical", ["pump-curves", "pump-affinity", "pump-bench-single"])
@pytest.mark.parametrize("lift", [-1, 2], ids=["lifting", "flooded"])
@pytest.mark.parametrize(("unit", "factor", "wrong"), [("Pa", -1, 1), ("Pa vac", 1, 1), ("Pa vac", -1, 0)])
def test_a_suction_gauges_sign_is_checked_however_it_is_marked(practical, lift, unit, factor, wrong):
    readings = pump(range(4, 33, 4), lambda q: lift - 0.004 * q**2, unit, factor)
    assert len(places(labkit.analyse(practical, readings, rig=PLAIN), "sign")) == wrong


@pytest.mark.parametrize(("unit", "count"), [("Pa", 1), ("Pa gauge", 0)])
def test_a_suction_gauge_that_starts_at_one_atmosphere_must_say_what_it_reads(unit, count):
    readings = pump(range(4, 33, 4), lambda q: 10 - 0.004 * q**2, unit)
    assert len(places(labkit.analyse("pump-curves", readings, rig=PLAIN), "datum")) == count


def test_each_pump_of_a_pair_has_its_suction_gauge_checked():
    readings = pump(range(4, 33, 4), factor=-1).assign(arrangement="B")
    readings.columns = [name.replace("pressure [", "pressure_b [") for name in readings]
    found = places(labkit.analyse("pumps-series-parallel", readings, rig=PLAIN), "sign")
    assert found == [("sign", "readings", None, "suction_pressure_b")]


@pytest.mark.parametrize(("last", "kind"), [(100, "remark"), (60, "edge")])
def test_nobody_is_told_to_open_a_valve_that_is_fully_open(last, kind):
    readings = pump(range(2, 15, 2)).assign(**{"opening [%]": np.linspace(10, last, 7)})
    found = places(labkit.analyse("pump-bench-single", readings, rig=PLAIN), "remark", "edge")
    assert found == [(kind, "readings", None, "efficiency")]


def test_a_pump_without_power_gives_the_pair_no_efficiency():
    analysis = case("pumps-series-parallel", "machines-nonsense", "pair-zero-force.csv")
    assert len(places(analysis, "impossible")) == 1
    assert analysis.results["series_best_efficiency [%]"].value is None


def test_results_of_one_speed_say_so_and_an_end_point_spoils_no_interval():
    results = case("pump-affinity", "best-measured-one-speed").results
    assert all("fastest" in results[f"{name}_efficiency [%]"].label for name in ("best", "best_measured"))
    error = results["power_prediction_error [%]"]
    assert error.value == pytest.approx(100 * (48 / 50 - 1), abs=0.1)
    assert error.uncertainty < 3


def test_a_loggers_series_is_no_arrangement():
    analysis = case("pumps-series-parallel", "vendor-series-label", "parallel.csv")
    assert places(analysis, "label")
    assert not places(analysis, "few_points")


@pytest.mark.parametrize(
    ("kind", "labels"),
    [
        ("series", "Series|Bombas en serie|A+B series|2 pumps in series|Series at 2400 rpm|Test 3: pumps in series"),
        ("parallel", "Parallel 2|Pumps 1 and 2 in parallel|paralelo sin válvulas de retención"),
        ("checked", "parallel with check valves|Parallel, non-return valves"),
        ("", "Data Series 1|Serie 2|Series B|Time series|Serial no. 4|Parallel, pump B off|Pump A (series valve shut)"),
    ],
)
def test_a_label_is_understood_as_a_whole(kind, labels):
    assert {label: kind_of(label) for label in labels.split("|")} == dict.fromkeys(labels.split("|"), kind)


def test_zero_speeds_give_a_finding():
    analysis = labkit.analyse("cavitation-valve-angles", *sorted((CASES / "zero-speed").glob("*.csv")))
    assert "speed" in {finding.column for finding in analysis.findings}


def test_the_teachers_runs_start_below_the_curve_of_another_day():
    tables = {name: DATA / "cavitation-npsh" / f"{name}.readings.csv" for name in ("ambient", "fixed_valve")}
    analysis = labkit.analyse("cavitation-npsh", tables | {"baseline": DATA / "pump-curves" / "curves.readings.csv"})
    assert places(analysis, "baseline", "no_onset") == [("baseline", "baseline", None, "head")]


# A practical, its baseline's table, its runs' table, and the column that names a run.
CAVITATION = pytest.mark.parametrize(
    "names",
    [
        ("cavitation-npsh", "baseline", "fixed_valve", "valve_position"),
        ("cavitation-valve-angles", "open_suction", "throttled_suction", "suction_valve_angle [deg]"),
        ("acceptance-test", "readings", "npsh_sweep", "run"),
    ],
    ids=lambda names: names[0],
)
INLETS, COLLAPSE = (-3, -4.5, -6, -7, -8, -8.3, -8.5), np.array([0, 0, 0, 0.002, 0.02, 0.06, 0.15])


def cavitate(names, lost, inlets=INLETS, **marked):
    practical, baseline, runs, column = names
    run = pump(np.linspace(20, 22, len(inlets)), lambda _: np.array(inlets), lost=lost, **marked)
    tables = {baseline: pump(range(4, 33, 4)), runs: run.drop(columns="shaft_power [W]").assign(**{column: 40})}
    rig = PLAIN | {"atmospheric_pressure": "1 bar", "pressure_meter": "two_gauges"}
    analysis = labkit.analyse(practical, tables, rig=rig)
    return [(kind, table) for kind, table, *_ in places(analysis, "baseline", "no_onset", "sign", "recovered")]


@CAVITATION
def test_a_baseline_is_blamed_only_if_a_run_is_off_it_while_clear_of_cavitation(names):
    _, baseline, runs, _ = names
    assert cavitate(names, COLLAPSE) == []
    for shift in (0.025, 0.08, -0.06):
        assert cavitate(names, COLLAPSE + shift) == [("baseline", baseline)]
    assert cavitate(names, [0.04, 0.07, 0.12, 0.2], (-8.2, -8.4, -8.5, -8.55)) == [("no_onset", runs)]
    assert cavitate(names, COLLAPSE[:4], INLETS[:4]) == [("no_onset", runs)]


@CAVITATION
@pytest.mark.parametrize(("unit", "factor"), [("Pa", -1), ("Pa vac", 1)])
def test_a_run_with_the_wrong_sign_is_not_sent_back_to_the_rig(names, unit, factor):
    assert cavitate(names, COLLAPSE, unit=unit, factor=factor) == [("sign", names[2])]


@CAVITATION
@pytest.mark.parametrize(("second", "count"), [(20, 0), (26, 1)], ids=["repeated", "another flow"])
def test_runs_that_share_a_name_are_told_apart_from_a_repeat(names, second, count):
    practical, baseline, runs, column = names
    both = pd.concat(pump(np.linspace(q, q + 2, 7), lambda _: np.array(INLETS), lost=COLLAPSE) for q in (20, second))
    tables = {baseline: pump(range(4, 33, 4)), runs: both.drop(columns="shaft_power [W]").assign(**{column: 40})}
    analysis = labkit.analyse(practical, tables, rig=PLAIN | {"atmospheric_pressure": "1 bar"})
    assert len(places(analysis, "series")) == count


@pytest.mark.parametrize(("factor", "rows"), [(1, []), (0.1, [8])])
def test_a_sharp_collapse_is_no_slip_but_a_lost_decimal_in_it_is(factor, rows):
    flows = [14, 16, 18, 20, 22, 23, 24, 24.05]
    run = pump(flows, lambda q: -0.0145 * q**2, lost=[0, 0, 0, 0, 0, 0, 0.005, 0.14]).drop(columns="shaft_power [W]")
    run.loc[7, "discharge_pressure [Pa]"] *= factor
    tables = {"open_suction": pump(range(4, 33, 4)), "throttled_suction": run.assign(**{"angle [deg]": 40})}
    rig = PLAIN | {"atmospheric_pressure": "1 bar", "pressure_meter": "two_gauges"}
    assert [f.row for f in labkit.analyse("cavitation-valve-angles", tables, rig=rig).findings if f.row] == rows


@pytest.mark.parametrize(
    ("file", "row", "column", "factor"),
    [
        ("other_speed.readings", 5, "flow", 10),
        ("other_speed.readings", 2, "inlet_pressure", 0.7),
        ("other_speed.readings", 0, "speed", 0.1),
        ("by_ear.readings", 7, "flow", 0.1),
        ("by_ear.readings", 7, "temperature", 10),
        ("display_check.readings", 9, "flow", 10),
        ("evacuation.simulated", 0, "discharge_pressure", 10),
        ("evacuation.simulated", 2, "suction_pressure", 0.7),
    ],
)
def test_a_vacuum_tank_row_far_from_the_others_is_named(file, row, column, factor):
    readings = pd.read_csv(DATA / "cavitation-vacuum-tank" / f"{file}.csv", comment="#")
    heading = next(name for name in readings if column in name)
    readings[heading] = readings[heading] * np.where(readings.index == row, factor, 1)
    rig = SAME_RIG | {"atmospheric_pressure": "949 hPa"}
    findings = labkit.analyse("cavitation-vacuum-tank", {file.partition(".")[0]: readings}, rig=rig).findings
    assert [finding.row for finding in findings if finding.row] == [row + 1]
