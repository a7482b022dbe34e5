"""Gauges and gaps that are told once, and only where something is wrong."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import labkit

RIG = {"based_on": "example"}
DATA = Path(__file__).parents[2] / "data"
AMBIENT = {name: {"atmospheric_pressure": "960 hPa"} for name in ("cavitation-vacuum-tank", "pump-bench-single")}
FLOW, SPEED = "flow [m3/h]", "speed [rpm]"
OUTLET, HIGHEST, LOWEST = "pump_outlet_pressure [bar]", "max_pressure [bar]", "min_pressure [bar]"
UPSTREAM, DOWNSTREAM = "upstream_pressure [mm]", "downstream_pressure [mm]"


def found(practical, table, rig=RIG):
    return labkit.analyse(practical, table, rig=rig).findings


def places(practical, table, rig=RIG):
    return [(f.kind, f.row, f.column) for f in found(practical, table, rig)]


def faults(practical, table, rig=RIG):
    return [place for place in places(practical, table, rig) if place[0] != "remark"]


def closures():
    """Joukowsky's surge in a bore of 20 mm at 1300 m/s is 11.5 bar for each m³/h."""
    flow = np.array([0.2, 0.3, 0.4, 0.5, 0.6])
    outlet = 8 + 2 * flow**2
    columns = {
        SPEED: [2000, 2200, 2400, 2600, 2800],
        FLOW: flow,
        OUTLET: outlet,
        "tank_pressure [bar]": 8.0,
        HIGHEST: outlet + 11.5 * flow,
        LOWEST: outlet - 10 * flow,
        "period [ms]": 154.0,
    }
    return pd.DataFrame(columns).round(2)


def test_a_surge_may_keep_its_period_and_its_tank_pressure():
    assert faults("water-hammer", closures()) == []


@pytest.mark.parametrize(("heading", "value"), [(HIGHEST, 12.9), (LOWEST, 4.3), (OUTLET, 8.3), (FLOW, 0.4)])
def test_a_stuck_gauge_in_a_table_without_a_driver(heading, value):
    assert faults("water-hammer", closures().assign(**{heading: value})) == [("stuck", None, heading.split()[0])]


def test_a_trough_at_the_vapour_pressure_and_a_header_tank_are_not_stuck():
    for table in (closures().assign(**{LOWEST: -0.9}), closures().drop(columns=SPEED).assign(**{OUTLET: 8.0})):
        assert "stuck" not in [kind for kind, *_ in places("water-hammer", table)]


def elbow(level=300):
    flow = np.array([0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5])
    return pd.DataFrame({"flow [L/s]": flow, UPSTREAM: (300 + 450 * flow**2).round(), DOWNSTREAM: level})


@pytest.mark.parametrize(("level", "kind"), [(300, "remark"), (250, "stuck")])
def test_a_constant_downstream_level_is_a_datum_if_the_drop_follows_the_flow(level, kind):
    told = places("elbow-loss", elbow(level), RIG | {"pipe_diameter": "20 mm"})
    assert [each for each, _, column in told if column == "downstream_pressure"] == [kind]


@pytest.mark.parametrize(("blank", "rows"), [([1, 4], [2, 5]), ([0, 2, 3, 5], [None])])
def test_many_rows_that_lack_the_same_cell_are_told_together(blank, rows):
    table = elbow()
    table.loc[blank, UPSTREAM] = np.nan
    assert [row for kind, row, _ in places("elbow-loss", table) if kind == "empty"] == rows


def test_a_missing_column_is_not_listed_as_its_own_consequence():
    table = pd.DataFrame({"flow [L/s]": [35, 42, 49], "net_head [m]": 6, "shaft_power [kW]": [1.0, 1.5, 1.9]})
    (message,) = (f.message for f in found("kaplan-turbine", table) if (f.kind, f.column) == ("missing", "speed"))
    assert message.count("speed") == 1


def test_a_shut_valve_needs_no_time():
    table = elbow().rename(columns={"flow [L/s]": "time [s]"}).assign(**{"volume [L]": 10.0})
    table["time [s]"] = (10 / table["time [s]"]).round(1)
    table.loc[len(table)] = [np.nan, 300, 300, 0]
    assert "empty" not in [kind for kind, *_ in places("elbow-loss", table)]


def test_notes_that_recur_along_a_sweep_are_no_setting():
    share = np.linspace(0.1, 1, 12)
    table = pd.DataFrame({FLOW: 60 * share, "head [m]": 22 - 15 * share**2 - 3 * (share > 0.55), SPEED: 1450}).round(2)
    table["Notiz"] = ["ok", "", "", "laut", "", "", "ok", "", "", "laut", "", ""]
    assert "series" not in [kind for kind, *_ in places("pump-curves", table)]


def example(practical, **files):
    return {table: pd.read_csv(DATA / practical / f"{name}.csv", comment="#") for table, name in files.items()}


NPSH = {"baseline": "baseline.readings", "fixed_valve": "fixed_valve.readings", "ambient": "ambient.readings"}


@pytest.mark.parametrize(
    ("practical", "files", "heading"),
    [
        ("pump-as-turbine", {"readings": "sweeps.simulated"}, "pressure_drop [psi]"),
        ("pump-as-turbine", {"readings": "sweeps.simulated"}, "flow [L/s]"),
        ("pump-as-turbine", {"readings": "sweeps.simulated"}, "torque [N*m]"),
        ("pump-reversed", {"forced": "forced.simulated"}, "discharge_pressure [ftH2O]"),
        ("pump-bench-single", {"onsets": "onsets.simulated"}, "suction_pressure [ftH2O]"),
        ("acceptance-test", {"npsh": "npsh.readings", "ambient": "ambient.readings"}, "inlet_head [m]"),
        ("cavitation-vacuum-tank", {"by_ear": "by_ear.readings"}, "inlet_pressure [bar]"),
        ("cavitation-npsh", {"fixed_valve": ""} | NPSH, FLOW),
        ("sensor-calibration", {"readings": "pressure.readings"}, "raw [count]"),
        ("water-hammer", {"readings": "periods.readings"}, "period [ms]"),
    ],
)
def test_a_gauge_of_the_first_table_that_never_moves(practical, files, heading):
    tables, rig = example(practical, **files), RIG | AMBIENT.get(practical, {})
    first = next(iter(tables.values()))
    first[heading] = first[heading].iloc[len(first) // 2]
    told = places(practical, tables, rig)
    assert [kind for kind, *_ in told].count("stuck") == 1
    assert not [kind for kind, row, _ in told if kind == "baseline" or (kind == "impossible" and row)]


@pytest.mark.parametrize(
    ("practical", "files"),
    [
        ("cavitation-npsh", NPSH),
        ("pump-as-turbine", {"readings": "sweeps.simulated"}),
        ("pumps-series-parallel", {"readings": "pair.simulated"}),
    ],
)
def test_a_row_at_rest_changes_no_result(practical, files):
    tables = example(practical, **files)
    without, (name, first) = labkit.analyse(practical, tables, rig=RIG), next(iter(tables.items()))
    rest = first.iloc[[0]].copy()
    rest[list(rest.filter(regex="^(speed|flow|torque|force|voltage|current)|pressure"))] = 0
    with_it = labkit.analyse(practical, tables | {name: pd.concat([rest, first], ignore_index=True)}, rig=RIG)
    assert [f.kind for f in with_it.findings] == ["remark", *(f.kind for f in without.findings)]
    for key, result in without.results.items():
        assert with_it.results[key].value == pytest.approx(result.value)


def test_a_torque_without_speed_or_flow_is_not_taken_for_rest():
    tables = example("pump-as-turbine", readings="sweeps.simulated")
    tables["readings"].loc[0, [SPEED, "flow [L/s]"]] = 0
    assert faults("pump-as-turbine", tables)
