from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import labkit
from labkit import api
from labkit.readings.work import Attempt
from labkit.session import checking, editing
from labkit.session.session import session_for
from labkit.shipped import DATA
from labkit.simulation import simulated_file
from labkit.simulation.benches import bench_for

NAME = "cavitation-valve-angles"
RUNS, OPEN = (pd.read_csv(DATA / NAME / f"{table}_suction.readings.csv") for table in ("throttled", "open"))
HEADS, AVAILABLE, LIMITS = (
    pd.read_csv(DATA / NAME / f"{table}.printed.csv") for table in ("throttled_suction", "open_suction", "limit_points")
)
AMBIENT = pd.DataFrame({"barometer [hPa]": [951.4], "water_temperature [degC]": [20]})
OUTLET, INLET, FLOW = "discharge_pressure [bar]", "suction_pressure [bar]", "flow [m3/h]"
TWO_GAUGES = RUNS.assign(**{OUTLET: (RUNS[OUTLET] + RUNS[INLET]).round(2)})


def velocity_head(flow, bore):
    return (flow / 3600 / (np.pi * bore**2 / 4)) ** 2 / 19.6


def head(rise, flow):
    return rise / 0.098 + (1 + 0.02 * 0.16 / 0.0536) * velocity_head(flow, 0.0536) - velocity_head(flow, 0.0678)


RIGHT_HEADS = head(RUNS[OUTLET], RUNS[FLOW]).tolist()


def about_the_gauge(analysis):
    return [finding for finding in analysis.findings if finding.column == "discharge_pressure" and not finding.row]


def places(analysis):
    return {(finding.column, finding.kind) for finding in analysis.findings}


@pytest.fixture(scope="module")
def example():
    return labkit.analyse(NAME, method="published")


def test_swapping_the_bores_gives_every_printed_head_and_published_does_not(example):
    swapped = {"inlet_diameter": "53.6 mm", "outlet_diameter": "67.8 mm"}
    heads = labkit.analyse(NAME, RUNS, rig=swapped, method="published").table["head [m]"]
    assert heads.tolist() == pytest.approx(HEADS["head [m]"].tolist(), abs=0.005)
    assert example.table["head [m]"].tolist() == pytest.approx(RIGHT_HEADS)


def test_the_limit_at_60_degrees_lies_between_neighbours_although_the_curve_droops(example):
    limit = 0.97 * (head(2.14, 9) + 2 * head(2.14, 12)) / 3
    share = (RIGHT_HEADS[36] - limit) / (RIGHT_HEADS[36] - RIGHT_HEADS[37])
    found = example.tables["limit_points"].loc[6]
    assert found["suction_pressure [Pa]"] / 1e5 == pytest.approx(-0.72 - 0.12 * share)
    assert found["npsh_breakdown [m]"] == pytest.approx(9.83 - 0.86 / 0.098 + velocity_head(11, 0.0678))


def test_the_comparison_values_are_the_printed_ones(example):
    given = example.tables["comparison"]
    for printed, column in ((LIMITS, "npsh_required [m]"), (AVAILABLE, "npsh_available [m]")):
        assert given[[FLOW, column]].dropna().to_numpy() == pytest.approx(printed[[FLOW, column]].to_numpy())
    between = np.interp(38.8, LIMITS["flow_1480 [m3/h]"][::-1], LIMITS["npsh_required_1480 [m]"][::-1])
    assert example.results["compared_thoma [-]"].value == pytest.approx(between / 20.5, abs=3e-4)


def test_the_example_says_what_it_assumes_and_own_readings_assume_nothing(example):
    assert ("barometer", "assumed") in places(example)
    own = labkit.analyse(NAME, RUNS, OPEN)
    assert own.table["npsh_available [m]"].isna().all()
    assert own.results["thoma [-]"].value is None
    assert own.tables["limit_points"][FLOW].tolist() == pytest.approx([39, 32.2, 25, 20, 15.5, 11])
    assert ("atmospheric_pressure", "missing") in places(own)
    assert ("barometer", "assumed") not in places(own)


def test_a_barometer_overrules_the_assumption():
    analysis = labkit.analyse(NAME, RUNS.iloc[:3], AMBIENT, rig={"npsh_constant": "5 m"})
    assert analysis.rig["atmospheric_pressure [Pa]"] == pytest.approx(95140)
    assert ("barometer", "assumed") not in places(analysis)


def test_nothing_of_an_edited_example_follows_the_student(tmp_path):
    session = session_for(NAME, tmp_path / "own")
    session.change_test(replace(session.case.test, settings={"head_drop": "2 %"}))
    editing.start_own(session)
    assert not session.case.test.tables
    assert session.case.analysis.rig["npsh_constant [m]"] is None


@pytest.mark.parametrize(("runs", "meter"), [(RUNS, "differential"), (TWO_GAUGES, "two_gauges")])
def test_either_kind_of_gauge_is_recognised_and_reported(runs, meter):
    analysis = labkit.analyse(NAME, runs, method="published")
    assert analysis.table["head [m]"].tolist() == pytest.approx(RIGHT_HEADS)
    assert analysis.rig["pressure_meter"] == meter
    assert [finding.kind for finding in about_the_gauge(analysis)] == ["assumed"]


def test_a_stated_gauge_is_obeyed_and_questioned_if_the_readings_disagree():
    rig = {"pressure_meter": "two_gauges"}
    assert about_the_gauge(labkit.analyse(NAME, TWO_GAUGES, rig=rig)) == []
    wrong = labkit.analyse(NAME, RUNS, rig=rig, method="published")
    assert wrong.table.loc[1, "head [m]"] == pytest.approx(RIGHT_HEADS[0] + 0.39 / 0.098)
    assert [finding.kind for finding in about_the_gauge(wrong)] == ["disagrees"]


def test_one_run_cannot_tell_the_gauges_apart():
    assert labkit.analyse(NAME, RUNS.iloc[:10]).rig["pressure_meter"] == "two_gauges"
    stated = labkit.analyse(NAME, RUNS.iloc[:10], rig={"pressure_meter": "differential"})
    assert [finding.kind for finding in about_the_gauge(stated)] == ["assumed"]


@pytest.mark.parametrize(("rise", "row"), [(1.9, 3), (1.79, 5)])
def test_a_stray_low_head_is_pointed_out(rise, row):
    runs = RUNS.iloc[:10].copy()
    runs.loc[row - 1, OUTLET] = rise
    assert row in [finding.row for finding in labkit.analyse(NAME, runs, OPEN).findings]


def test_the_classic_mistakes_are_recognised():
    case = api.case_of(NAME, [RUNS.rename(columns={OUTLET: "pressure_rise [bar]"})], None, None, "published", "")
    item = checking.items(case)[0]
    for answer, words in ((RIGHT_HEADS[6] + 0.75 / 0.098, "counted twice"), (HEADS["head [m]"][6], "swapped")):
        assert words in checking.judge(case, item, Attempt(f"{answer:.2f}", 7)).message


def test_the_bench_chokes_where_the_measured_pump_did(tmp_path):
    simulated_file.write(NAME, 0, tmp_path / "test.csv")
    analysis = labkit.analyse(NAME, tmp_path / "test.csv")
    assert analysis.tables["limit_points"][FLOW].tolist() == pytest.approx(LIMITS[FLOW].tolist(), rel=0.05)
    assert analysis.results["npsh_required [m]"].value == pytest.approx(2.05, abs=0.2)
    assert {chart.stamp for chart in analysis.charts} == {"Simulated"}
    bench = bench_for(NAME)
    bench.turn("suction_valve_angle", 50)
    assert bench.series("throttled_suction") == {"suction_valve_angle": ("50", "deg")}
    assert bench.read(0)["flow"] == pytest.approx(20.5, rel=0.06)
