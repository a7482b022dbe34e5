"""Expected values are worked by hand from the simulated pump's stated coefficients."""

import pandas as pd
import pytest

import labkit
from labkit.cli import main
from labkit.physics import modes
from labkit.readings.files.writer import sheet_as_csv
from labkit.shipped import DATA
from labkit.simulation.benches import bench_for
from tests.rigs.twin_pump.support import chart, places, values

NAME = "pump-reversed"
FILES = {"readings": DATA / NAME / "alone.simulated.csv", "forced": DATA / NAME / "forced.simulated.csv"}
FORCED = ["direction", "flow_direction", "torque_direction", "speed [rpm]", "flow [L/s]", "head [m]", "torque [N*m]"]


def table(name):
    return pd.read_csv(FILES[name], comment="#")


def forced(*rows, **options):
    return labkit.analyse(NAME, pd.DataFrame(rows, columns=FORCED), **options)


def with_sweeps(tmp_path, *rows):
    pd.DataFrame(rows, columns=FORCED).to_csv(tmp_path / "forced.csv", index=False)
    table("readings").to_csv(tmp_path / "alone.csv", index=False)
    return labkit.analyse(NAME, [tmp_path / "alone.csv", tmp_path / "forced.csv"], rig={"based_on": "example"})


@pytest.fixture(scope="module")
def example():
    return labkit.analyse(NAME)


def test_the_eight_modes_and_their_borders():
    signs = ["+++", "++-", "+-+", "+--", "-++", "-+-", "--+", "---"]
    assert [modes.operating_mode(*(int(f"{sign}1") for sign in each)) for each in signs] == list("ABCDEFGH")
    assert [modes.operating_mode(*at) for at in ((-1, 1, 0), (0, -1, 1), (1, float("nan"), 1))] == ["E/F", "C/G", ""]


def test_the_example_gives_back_the_pump_that_made_it(example):
    expected = {
        "best_efficiency": 54.8, "best_flow": 1.14 * 3.6, "best_head": 12.86, "shut_off_head": 17,
        "operating_flow": 2.24 * 3.6, "head_curvature": -3.214 / 3.6**2, "reverse_best_efficiency": 27.7,
        "reverse_best_flow": 0.9 * 3.6, "reverse_best_head": 7.57, "reverse_operating_flow": 1.74 * 3.6,
        "shut_off_head_ratio": 0.6, "operating_flow_ratio": 0.6**0.5, "best_efficiency_ratio": 27.7 / 54.8,
    }  # fmt: skip
    assert {key: values(example)[key] for key in expected} == pytest.approx(expected, rel=0.02)
    assert "".join(example.tables["modes"]["mode"]) == "BBBCCCCFFFGGGG"
    assert not example.findings
    assert {chart.stamp for chart in example.charts} == {"Simulated"}


def test_the_shipped_example_is_what_the_bench_gives():
    for name, sheet in bench_for(NAME).full_test().items():
        assert FILES[name].read_text(encoding="utf-8") == sheet_as_csv(sheet)


def test_eulers_line_falls_in_normal_rotation_and_rises_in_reverse(example):
    lines = [layer for layer in chart(example, "euler").layers if layer.dash == "dashed"]
    assert [line.y[0] for line in lines] == pytest.approx([26.07, 26.07], abs=0.01)
    assert [(line.y[1] - line.y[0]) / line.x[1] for line in lines] == pytest.approx([-0.4906, 0.4906], abs=0.001)


def test_each_mode_has_its_own_account_of_the_power():
    analysis = forced(
        ("normal", "forward", "normal", 3000, 1, 13.786, 0.794),
        ("", "", "", 3000, 3, -11.926, 1.314),
        ("", "backward", "", 3000, 1, 21.8, 0.524),
        ("Reverse", "+", "-", 3000, 1, 6.986, 0.794),
        ("", "", "", 3000, 3, -18.726, -1.314),
        ("inverso", "\N{MINUS SIGN}", "N", 3000, 2, 29.4, 0.986),
        ("normal", "forward", "normal", 3000, 0.02, 17, 0.534),
        settings={"density": "1000 kg/m3", "gravity": "10 m/s2"},
    )
    states = analysis.tables["modes"]
    assert list(states["mode"]) == [*"ABCEFG", "A/C"]
    assert list(states["dissipated_power [W]"][:6]) == pytest.approx(
        [111.6, 770.6, 382.6, 179.6, 974.6, 278.2], abs=0.1
    )
    assert states["efficiency [%]"].dropna().to_dict() == pytest.approx({1: 55.27, 4: 28.01, 7: 2.03}, abs=0.01)
    assert states["turbine_efficiency [%]"].dropna().to_dict() == pytest.approx({6: 52.68}, abs=0.01)
    assert not analysis.findings


@pytest.mark.parametrize(
    ("row", "column", "kind"),
    [
        (("normal", "backward", "normal", 3000, 3, -11.9, 1.314), "flow_direction", "mode"),
        (("reverse", "backward", "reverse", 3000, 3, -18.7, 1.314), "flow_direction", "mode"),
        (("normal", "forward", "normal", 3000, 1, 21.8, 0.524), "flow_direction", "mode"),
        (("normal", "backward", "normal", 3000, 2, 4.1, 1.054), "flow_direction", "mode"),
        (("normal", "forward", "reverse", 3000, 1, 13.8, 0.794), "torque_direction", "mode"),
        (("clockwise", "forward", "normal", 3000, 1, 13.8, 0.794), "direction", "direction"),
        (("normal", "sideways", "normal", 3000, 1, 13.8, 0.794), "flow_direction", "direction"),
        (("normal", "forward", "", 3000, 1, 13.8, 0.794), "torque_direction", "direction"),
    ],
)
def test_a_wrong_or_missing_sign_gets_one_finding_that_names_it(tmp_path, row, column, kind):
    (finding,) = with_sweeps(tmp_path, row).findings
    assert (finding.table, finding.column, finding.kind) == ("forced", column, kind)


def test_the_clock_is_understood_once_the_rig_says_which_way_is_normal():
    rows = [(word, "forward", word, 3000, 1, 7, 0.8) for word in ("Anti-clockwise", "horario")]
    analysis = forced(*rows, settings={"normal_rotation": "anticlockwise"})
    assert list(analysis.tables["modes"]["mode"]) == ["A", "E"]


def test_readings_without_a_rotation_are_never_taken_for_normal():
    analysis = labkit.analyse(NAME, table("readings").drop(columns="direction").head(8))
    assert values(analysis)["best_efficiency"] is None
    assert analysis.table["efficiency [%]"].max() == pytest.approx(54.8, abs=1)
    assert places(analysis) == [(None, "direction", "direction")]


def test_a_minus_sign_on_a_meter_is_never_turned_twice():
    analysis = forced(*(("normal", "backward", "normal", 3000, -q, 17 + 4.8 * q**2, 0.6) for q in (0.5, 1, 1.5)))
    assert list(analysis.tables["modes"]["mode"]) == ["", "", ""]
    assert places(analysis) == [(None, "flow", "sign")]


def test_exchanged_names_and_an_unnamed_series_are_noticed():
    readings = table("readings")
    swapped = readings.replace({"normal": "reverse", "reverse": "normal"})
    assert places(labkit.analyse(NAME, swapped)) == [(None, "direction", "exchanged")]
    readings.loc[8:15, "nominal_speed [rpm]"] = None
    assert (9, "nominal_speed", "speed") in places(labkit.analyse(NAME, readings))


def test_sweeps_at_unlike_speeds_are_compared_by_similarity():
    readings = table("readings").drop(columns="nominal_speed [rpm]").iloc[[*range(8), *range(32, 40)]]
    found = values(labkit.analyse(NAME, readings))
    assert (found["nominal_speed"], found["reverse_nominal_speed"]) == pytest.approx((3000, 2400))
    assert (found["shut_off_head_ratio"], found["operating_flow_ratio"]) == pytest.approx((0.6, 0.775), rel=0.02)


def test_friction_before_the_delivery_tap_changes_sign_with_the_flow():
    rows = {"flow_direction": ["forward", "backward"], "flow [L/s]": 2, "pressure_rise [Pa]": 0, "direction": "normal"}
    bores = {"inlet_diameter": "50 mm", "outlet_diameter": "50 mm"}
    settings = bores | {"outlet_tap_distance": "5 m", "friction_factor": "0.02"}
    heads = labkit.analyse(NAME, pd.DataFrame(rows), settings=settings).tables["forced"]["head [m]"]
    assert list(heads) == pytest.approx([0.1058, -0.1058], abs=1e-4)


def test_another_pump_is_compared_at_its_measured_speeds_and_not_by_the_sources_sizes_in_silence():
    rows = [
        [way, speed, flow, shut_off * (speed / 1450) ** 2 - 0.01 * flow**2, 9 + flow / 10]
        for way, speed, shut_off in (("normal", 1450, 40), ("reverse", 1470, 20))
        for flow in range(0, 45, 8)
    ]
    readings = pd.DataFrame(rows, columns=["direction", "speed [rpm]", "flow [m3/h]", "head [m]", "shaft_power [kW]"])
    larger = readings.assign(**{"flow [m3/h]": 2 * readings["flow [m3/h]"]})
    own = {"impeller_diameter_b": "340 mm", "delivery_length": "3 m"}
    plain, described = labkit.analyse(NAME, larger), labkit.analyse(NAME, readings, rig=own)
    assert values(described)["shut_off_head_ratio"] == pytest.approx(0.5)
    assert {"suction_length", "impeller_diameter_b"} <= {name for f in plain.findings for name in f.constants}
    assert "euler" in {f.kind for f in plain.findings}
    assert not [f for f in described.findings if f.kind == "euler"]


def test_a_lift_moves_the_operating_points_and_is_no_sign_of_another_rig():
    analysis = labkit.analyse(NAME, settings={"static_head": "9 m"})
    assert values(analysis)["operating_flow"] == pytest.approx(3.6 * (8 / (3.214 + 0.1675)) ** 0.5, rel=0.01)
    assert not analysis.findings


def test_a_file_without_directions_does_not_take_those_of_another_in_silence():
    normal, reverse = table("readings").head(8), table("readings").tail(8).drop(columns="direction")
    assert (9, "direction", "series") in places(labkit.analyse(NAME, normal, reverse))


def test_a_simulated_file_holds_both_tables(tmp_path):
    assert main(["simulate", NAME, "--seed", "4", "-o", str(tmp_path / "test.csv")]) == 0
    analysis = labkit.analyse(NAME, tmp_path / "test.csv")
    assert (len(analysis.table), set(analysis.tables["modes"]["mode"]), analysis.findings) == (48, set("BCFG"), [])
