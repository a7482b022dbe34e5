import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

import labkit
from labkit.physics import systems
from labkit.readings.files.writer import sheet_as_csv
from labkit.shipped import DATA
from labkit.simulation.benches import bench_for
from tests.rigs.twin_pump.support import places, values

NAME = "pumps-series-parallel"
WARM = {"water_temperature": "25 degC"}
EXAMPLE = pd.read_csv(DATA / NAME / "pair.simulated.csv", comment="#")
LAWS = {"A": (29.79, 1.166, 2.054, 0.455), "B": (17.0, 3.214, 0.534, 0.26)}


def alone(letter, speed):
    shut, droop, torque, rise = LAWS[letter]
    n = speed / 3000
    q = np.linspace(0, n * (shut / (droop + 0.1675)) ** 0.5, 6)
    columns = {"flow [L/s]": q, "head [m]": shut * n**2 - droop * q**2, "torque [N*m]": torque * n**2 + rise * n * q}
    return pd.DataFrame({"arrangement": letter, "speed [rpm]": speed} | columns)


def simple_rig(labels=("pump1", "pump2", "series", "parallel")):
    """Two like pumps with H = 20 − q − 0.25 q², for q in m³/h, and one pair of gauges."""
    q = np.arange(7.0)
    one = 20 - q - 0.25 * q**2
    heads = (one, one, 2 * one, 20 - q / 2 - 0.25 * (q / 2) ** 2)
    scatter = 0.02 * np.array([1, -1, 0, 1, -1, 0, 1])
    return pd.concat(
        pd.DataFrame(
            {
                "series": label,
                "flow [L/h]": 1000 * q,
                "suction_pressure [bar]": -0.1,
                "discharge_pressure [bar]": (0.0979 * (head + sign * scatter) - 0.1).round(4),
            }
        )
        for label, head, sign in zip(labels, heads, (1, -1, 1, -1), strict=True)
    )


# Shut-off head; flow in L/s, head and efficiency at the best point; flow and head wide open.
@pytest.mark.parametrize(
    ("speeds", "row", "expected"),
    [
        ((3000, 3000), 1, (46.79, 1.65, 34.83, 47.5, 3.21, 1.72)),
        ((3000, 3000), 2, (27.29, 4.09, 15.76, 46.4, 6.26, 6.57)),
        ((3000, 3000), 3, (29.79, 2.56, 22.15, 47.0, 6.26, 6.57)),
        ((2500, 1800), 1, (26.81, 1.27, 19.75, 42.8, 2.43, 0.99)),
        ((2500, 1800), 3, (20.69, 2.10, 15.54, 51.7, 4.69, 3.68)),
        ((2266, 3000), 1, (34.00, 1.39, 25.53, 51.6, 2.73, 1.25)),
        ((2266, 3000), 2, (17.00, 3.02, 12.86, 54.9, 5.23, 4.58)),
    ],
)
def test_the_pairs_follow_from_the_single_curves(speeds, row, expected):
    table = pd.concat([alone("A", speeds[0]), alone("B", speeds[1])])
    tables = labkit.analyse(NAME, table, settings=WARM | {"backflow_ratio": f"{4.8 / 3.214}"}).tables
    best, operating = tables["best_points"].loc[row], tables["operating_points"].loc[row]
    found = (
        tables["pairs"].loc[row, "shut_off_head [m]"],
        best["best_flow [m3/h]"] / 3.6,
        best["best_head [m]"],
        best["best_efficiency [%]"],
        operating["operating_flow [m3/h]"] / 3.6,
        operating["operating_head [m]"],
    )
    assert found == pytest.approx(expected, rel=0.002, abs=0.006)


def test_the_example_finds_the_limit_the_knee_and_the_backflow():
    analysis = labkit.analyse(NAME)
    exact = {"series_limit_flow [m3/h]": 1.38 * 3.6, "knee_head [m]": 6.12, "shut_off_backflow [m3/h]": 1.56 * 3.6}
    for key, value in exact.items():
        assert abs(analysis.results[key].value - value) < analysis.results[key].uncertainty < 0.08 * value
    assert analysis.tables["pairs"]["shut_off_head [m]"].tolist() == pytest.approx([26.81, 17.84, 20.69], abs=0.15)
    assert not analysis.findings
    for chart in analysis.charts[:2]:
        assert "B hinders" in [layer.label for layer in chart.legend]
    assert analysis.charts[0].scales[1].low < -10
    assert analysis.charts[1].scales[0].low < -5


def test_an_unsigned_meter_is_given_its_direction():
    table = labkit.analyse(NAME).table
    free, checked = (table[table["arrangement"] == name] for name in ("parallel", "parallel with check valves"))
    spare = 6.12 - free["head [m]"]
    model = 3.6 * np.sign(spare) * np.sqrt(spare.abs() / np.where(spare > 0, 3.214, 4.8))
    assert free["signed_flow_b [m3/h]"].tolist() == pytest.approx(model.tolist(), abs=0.3)
    assert (checked["signed_flow_b [m3/h]"] >= 0).all()
    assert checked["head [m]"].iloc[-1] == pytest.approx(20.69, abs=0.2)


def test_single_tests_at_other_speeds_are_moved_to_the_pairs():
    pair = EXAMPLE[EXAMPLE["arrangement"].isin(["series", "parallel"])]
    found = values(labkit.analyse(NAME, [alone("A", 3000), alone("B", 3000), pair], settings=WARM))
    assert [found["series_limit_flow"] / 3.6, found["knee_head"]] == pytest.approx([1.38, 6.12], abs=0.005)
    # One step of the delivery sensor is 0.15 m.
    assert [found["series_head_error"], found["parallel_head_error"]] == pytest.approx([0, 0], abs=0.15)


def test_check_valves_that_the_rig_does_not_state_are_noticed():
    table = EXAMPLE[EXAMPLE["arrangement"] != "parallel"].replace("parallel with check valves", "parallel")
    assert (None, "head", "far") in places(labkit.analyse(NAME, table))
    stated = labkit.analyse(NAME, table, settings={"check_valves": "yes"})
    assert not stated.findings
    assert values(stated)["shut_off_backflow"] == 0


@pytest.mark.parametrize(
    "labels",
    [
        ("pump1", "pump2", "series", "parallel"),
        ("Bomba 1", "B2", "En serie", "PARALELO"),
        ("A alone", "Pump B", "A + B in series", "parallel, no check valve"),
    ],
)
def test_a_rig_with_two_gauges_and_like_pumps(labels):
    analysis = labkit.analyse(NAME, simple_rig(labels), settings={"inlet_diameter": "40.5 mm"})
    assert analysis.tables["pumps"]["head_slope [m/(m3/h)]"].tolist() == pytest.approx([-1, -1], abs=0.03)
    assert (analysis.tables["pairs"]["rms_error [m]"].iloc[:2] < 0.03).all()
    assert values(analysis)["knee_flow"] is None
    assert not [layer for layer in analysis.charts[1].legend if layer.label.endswith(("hinders", "Knee"))]
    assert not {"efficiency", "euler"} & {chart.key for chart in analysis.charts}


def test_what_is_missing_or_unclear_is_named():
    analysis = labkit.analyse(
        NAME, simple_rig(("pump1", "the other", "series", "series or parallel")), rig={"based_on": "example"}
    )
    assert [(f.row, f.kind) for f in analysis.findings if f.kind != "stuck"] == [
        (8, "label"),
        (22, "label"),
        (None, "few_points"),
    ]
    assert set(values(analysis).values()) == {None}
    one_balance = labkit.analyse(NAME, simple_rig().assign(**{"speed [rpm]": 2900, "torque [N*m]": 1.0}))
    assert one_balance.table.loc[15:, "efficiency [%]"].isna().all()
    assert (None, "torque", "missing") in places(one_balance)


def test_a_slip_beside_the_knee_and_a_second_speed_are_found():
    table = EXAMPLE.copy()
    table.loc[27, "discharge_pressure_a [ftH2O]"] *= 10
    table.loc[16:18, "speed_b [rpm]"] = 2400
    found = {(f.row, f.column) for f in labkit.analyse(NAME, table).findings}
    assert {(28, "discharge_pressure_a"), (None, "speed_b")} <= found


def test_the_shipped_examples_are_what_the_bench_gives():
    bench = bench_for(NAME)
    for name, speeds in (("pair", {}), ("matched", {"speed_a": 2270, "speed_b": 3000})):
        assert (DATA / NAME / f"{name}.simulated.csv").read_text(encoding="utf-8") == sheet_as_csv(bench.sweeps(speeds))


@settings(derandomize=True, max_examples=50)
@given(head=st.floats(-50, 80), shut=st.floats(1, 50), slope=st.floats(-5e3, 0), curvature=st.floats(-1e7, -1e4))
def test_a_curves_flow_undoes_its_head(head, shut, slope, curvature):
    flow = systems.curve_flow(head, shut, curvature, slope=slope, backflow=4e6)
    assert systems.curve_head(flow, shut, curvature, slope=slope, backflow=4e6) == pytest.approx(head, abs=1e-8)
    assert systems.curve_flow(head, shut, curvature, slope=slope) == pytest.approx(max(flow, 0))


def test_titles_above_the_sweeps_name_their_arrangements(tmp_path):
    titles = ["Pump 1 alone", "Bomba 2", "Series", "Pumps in parallel"]
    blocks = simple_rig(titles).groupby("series", sort=False)
    path = tmp_path / "blocks.csv"
    path.write_text("\n".join(f"{title}\n{rows.drop(columns='series').to_csv(index=False)}" for title, rows in blocks))
    assert labkit.analyse(NAME, path).table["arrangement"].tolist() == np.repeat(titles, 7).tolist()


def test_another_bench_hears_of_its_defaults_its_check_valves_and_too_high_a_lift():
    q, head = np.arange(0, 36, 5.0), np.array([40, 38, 35, 31, 28, 24, 20, 15.0])
    together = np.sqrt((40 - head) / 0.01) + np.sqrt(np.maximum(30 - head, 0) / 0.02)
    sweeps = (("A", 1.4 * q, 40 - 0.01 * (1.4 * q) ** 2), ("B", q, 30 - 0.02 * q**2), ("parallel", together, head))
    table = pd.concat(pd.DataFrame({"arrangement": a, "flow [m3/h]": x, "head [m]": y}) for a, x, y in sweeps)
    analysis = labkit.analyse(NAME, table, settings={"static_head": "45 m"})
    assert {(None, "head", "far"), (None, None, "remark")} <= set(places(analysis))
    (assumed,) = (finding.constants for finding in analysis.findings if finding.kind == "example_rig")
    assert "delivery_length" in assumed
    assert "impeller_diameter_a" not in assumed


def test_one_table_holds_the_equal_pair_beside_the_unequal_one():
    bench = bench_for(NAME, 0)
    equal = pd.read_csv(io.StringIO(sheet_as_csv(bench.sweeps({"speed_a": 2266, "speed_b": 3000}))), comment="#")
    equal = equal[equal["arrangement"] == "parallel"].iloc[::2].assign(arrangement="Parallel at other speeds")
    both = labkit.analyse(NAME, pd.concat([equal, EXAMPLE]), settings=WARM | {"based_on": "example"})
    assert both.findings == []
    pair = both.tables["pairs"].set_index("arrangement").loc["Parallel at other speeds"]
    assert pair["shut_off_head [m]"] == pytest.approx(LAWS["B"][0], rel=0.02)
    assert pair["rms_error [m]"] < 0.3
    assert {"parallel", "other_speeds"} <= {chart.key for chart in both.charts}
    assert both.results["knee_head [m]"].value == pytest.approx(LAWS["B"][0] * (1800 / 3000) ** 2, rel=0.02)
