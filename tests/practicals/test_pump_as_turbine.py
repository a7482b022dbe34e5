"""Expected values are worked by hand from the simulated machine's stated coefficients."""

import math

import pandas as pd
import pytest

import labkit
from labkit import api
from labkit.cli import main
from labkit.readings.files.writer import sheet_as_csv
from labkit.readings.work import Attempt
from labkit.session import checking
from labkit.shipped import DATA
from labkit.simulation.benches import bench_for
from tests.rigs.twin_pump.support import chart, places, values

NAME = "pump-as-turbine"
FILES = {"readings": DATA / NAME / "sweeps.simulated.csv", "held": DATA / NAME / "held.simulated.csv"}
DROP = {"inlet_pressure [bar]": 2.1, "outlet_pressure [bar]": 0.1}
AS_A_PUMP = {"inlet_diameter": "100 mm", "outlet_diameter": "50 mm", "gauge_height_difference": "0.5 m"}
BEST_ROW = {
    "flow [L/s]": [1.903], "net_head [m]": 24.96, "torque [N*m]": 0.935, "speed [rpm]": 2586, "voltage [V]": 201,
    "current [A]": 1.113,
}  # fmt: skip


def table(name="readings"):
    return pd.read_csv(FILES[name], comment="#")


def first_row(readings, **options):
    row = labkit.analyse(NAME, pd.DataFrame(readings), **options).table.iloc[0]
    return {key.split(" [")[0]: value for key, value in row.items()}


def test_the_example_gives_back_the_machine_that_made_it():
    analysis = labkit.analyse(NAME, settings={"target_head": "24.96 m"})
    # Torque vanishes where q = 1.031 s, so that H = 15.30 s².
    expected = {
        "best_efficiency": 54.5, "best_speed": 2586, "best_flow": 1.903 * 3.6, "best_shaft_power": 253,
        "best_n11": 52.7, "best_q11": 0.0368, "best_p11": 196, "best_m11": 35.5, "specific_speed_kw": 23.3,
        "specific_speed_cv": 27.2, "best_dynamo_efficiency": 88.4, "best_overall_efficiency": 48.2,
        "runaway_speed": 3000 * (24.96 / 15.3) ** 0.5,
    }  # fmt: skip
    assert {key: values(analysis)[key] for key in expected} == pytest.approx(expected, rel=0.02)
    assert values(analysis)["safe_head"] == pytest.approx(15.3, rel=0.04)
    assert not analysis.findings
    assert {chart.stamp for chart in analysis.charts} == {"Simulated"}
    assert len(chart(analysis, "torque").notes) == 1, "the warning that runaway is past the speed limit"


def test_the_shipped_example_is_what_the_bench_gives():
    for name, sheet in bench_for(NAME).full_test().items():
        assert FILES[name].read_text(encoding="utf-8") == sheet_as_csv(sheet)


def test_one_row_from_water_to_wire_and_to_the_unit_turbine():
    row = first_row(BEST_ROW, settings={"water_temperature": "25 degC"})
    expected = {
        "hydraulic_power": 464.4, "shaft_power": 253.2, "electric_power": 223.7, "efficiency": 54.5,
        "dynamo_efficiency": 88.35, "overall_efficiency": 48.2, "n11": 52.7, "q11": 0.03676, "p11": 196, "m11": 35.5,
    }  # fmt: skip
    assert {key: row[key] for key in expected} == pytest.approx(expected, rel=0.001)


@pytest.mark.parametrize("head", ["H [psi]", "head [psi]", "Altura (psi)"])
def test_the_sources_headings_are_read_and_its_psi_are_converted(head):
    readings = {"Q [L/s]": [2.0], head: 35, "M [N m]": 1, "n [rpm]": 2500, "V [V]": 200, "I [A]": 1.1}
    published, standard = first_row(readings, method="published"), first_row(readings)
    assert (published["hydraulic_power"], published["electric_power"]) == pytest.approx((6.895 * 2 * 35, 220), rel=1e-4)
    # The velocity heads in the two bores are 0.1229 and 0.0452 m.
    assert standard["net_head"] == pytest.approx(35 * 0.70433 + 0.0777, abs=0.001)


@pytest.mark.parametrize("head", ["H [m]", "head [m]", "Salto (mca)"])
def test_a_head_in_metres_is_the_net_head(head):
    assert first_row({"Q [L/s]": [2.0], head: 25, "M [N m]": 1, "n [rpm]": 2500})["net_head"] == 25


def test_a_rig_with_two_gauges_and_a_balance():
    gauges = {"inlet pressure [bar]": [2.5], "outlet pressure [bar]": 0.1}
    row = first_row(gauges | {"flow [m3/h]": 7, "force [N]": 6, "speed [rpm]": 2400}, method="published")
    assert row["efficiency"] == pytest.approx(100 * 6 * 0.165 * 251.33 / (2.4e5 * 7 / 3600), rel=1e-4)


# 10 L/s has a velocity head of 1.2969 m in 50 mm, and of 0.0811 m in 100 mm.
@pytest.mark.parametrize(
    ("gauges", "rig", "head", "asked_for"),
    [
        ({"inlet_pressure [bar]": 2}, {"inlet_diameter": "50 mm", "gauge_height": "0.5 m"}, 21.7969, ""),
        ({"inlet_pressure [bar]": 2}, {"inlet_diameter": "50 mm"}, None, "gauge_height"),
        (DROP, {"inlet_diameter": "50 mm", "outlet_diameter": "100 mm", "gauge_height": "0.5 m"}, 21.7158, ""),
        (DROP, AS_A_PUMP | {"bores_named": "as_on_the_pump"}, 21.7158, ""),
        (DROP, AS_A_PUMP, 21.7158, "bores_named"),
        (DROP, AS_A_PUMP | {"bores_named": "along_the_flow"}, 19.2842, ""),
        (DROP, {"inlet_diameter": "50 mm"}, 20, "outlet_diameter"),
        (DROP, {}, 21.9042, ""),
    ],
)
def test_a_rig_may_be_described_as_a_turbine_or_as_a_pump(gauges, rig, head, asked_for):
    readings = pd.DataFrame({"flow [L/s]": [10], "torque [N*m]": 8, "speed [rpm]": 1500} | gauges)
    analysis = labkit.analyse(NAME, readings, rig=rig | {"density": "1000 kg/m3", "gravity": "10 m/s2"})
    assert analysis.table["net_head [m]"][1] == pytest.approx(head or math.nan, abs=2e-4, nan_ok=True)
    assert [f.column for f in analysis.findings if f.kind == "rig"] == ([asked_for] if asked_for else [])
    assert values(analysis)["best_opening"] is None


def test_a_row_without_its_outlet_gauge_is_not_measured_to_the_tailwater():
    gauges = DROP | {"outlet_pressure [bar]": [0.1, None]}
    readings = pd.DataFrame({"flow [L/s]": 2, "torque [N*m]": 1, "speed [rpm]": [1500, 1800]} | gauges)
    analysis = labkit.analyse(NAME, readings, rig={"gauge_height": "0.5 m"})
    assert analysis.table["net_head [m]"].isna().tolist() == [False, True]
    assert [place for place in places(analysis) if place[0]] == [(2, "suction_pressure", "empty")]


def test_a_larger_machine_is_not_reduced_with_the_sources_diameter_in_silence():
    larger = table().assign(**{"speed [rpm]": table()["speed [rpm]"] / 2})
    (finding,) = (each for each in labkit.analyse(NAME, larger).to_dict()["findings"] if each["kind"] == "example_rig")
    assert "runner_diameter" in finding["constants"]


@pytest.mark.parametrize(
    ("column", "answer", "words"),
    [("hydraulic_power", 9.8 * 1.94 * 35, "psi"), ("shaft_power", 0.96 * 2548, "rpm"), ("n11", 52138, "millimetres")],
)
def test_the_check_recognises_the_slips_of_units(column, answer, words):
    case = api.case_of(NAME, [], None, None, None, "")
    item = next(item for item in checking.items(case) if item.quantity.name == column)
    assert words in checking.judge(case, item, Attempt(f"{answer:.1f}", 10)).message


@pytest.mark.parametrize(
    ("changes", "column", "kind"),
    [
        ({"speed [rpm]": 3400, "torque [N*m]": 0.7}, "speed", "overspeed"),
        ({"current [A]": 1.6}, "dynamo_efficiency", "impossible"),
        ({"net_head [m]": -24.96}, "net_head", "impossible"),
        ({"held_speed [rpm]": 2400}, "speed", "drift"),
    ],
)
def test_a_bad_row_is_named(changes, column, kind):
    found = places(labkit.analyse(NAME, pd.DataFrame(BEST_ROW | changes)))
    assert [place for place in found if place[0]] == [(1, column, kind)]


def test_the_speed_limit_is_the_rigs_own():
    findings = labkit.analyse(NAME, settings={"speed_limit": "2700 rpm"}).findings
    assert [finding.row for finding in findings] == [11, 12]


def test_a_short_sweep_has_its_peak_on_the_edge_and_no_runaway():
    analysis = labkit.analyse(NAME, table().head(7))
    assert places(analysis) == [(None, "efficiency", "edge")]
    assert values(analysis)["runaway_speed"] is None


def test_a_series_at_one_speed_is_known_without_its_column():
    named, bare = (labkit.analyse(NAME, table("held").drop(columns=drop)) for drop in ([], ["held_speed [rpm]"]))
    heads = [[str(fit) for key, fit in each.fits.items() if key.startswith("held_net_head")] for each in (named, bare)]
    assert heads[0] == heads[1] != []
    assert "few_points" not in [finding.kind for finding in bare.findings]


def test_a_simulated_file_holds_both_tables(tmp_path):
    assert main(["simulate", NAME, "--seed", "4", "-o", str(tmp_path / "test.csv")]) == 0
    analysis = labkit.analyse(NAME, tmp_path / "test.csv")
    assert (len(analysis.table), len(analysis.tables["held"]), analysis.findings) == (21, 8, [])
