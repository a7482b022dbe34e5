import math

import numpy as np
import pandas as pd
import pytest

import labkit
from labkit.readings.files.writer import sheet_as_csv
from labkit.shipped import DATA
from labkit.simulation.benches import bench_for
from tests.rigs.twin_pump.support import chart, places, values

NAME = "pump-bench-single"
READINGS = pd.read_csv(DATA / NAME / "manual-vs-automated.readings.csv")
# Equal bores leave the gauges' head alone.
GAUGE_HEAD = {"inlet_diameter": "40.5 mm", "density": "997.13 kg/m3", "gravity": "9.81 m/s2", "ft_h2o": "2986 Pa"}


def similar_pump(speed, size=1.0, **labels):
    """H = 30 − 1.2 q² and η = 0.6 (1 − (q/2.5 − 1)²) at 3000 rpm and full size, with q in L/s."""
    q, r = np.linspace(0.25, 4.75, 10), speed / 3000
    flow, head = q * r * size**3, (30 - 1.2 * q**2) * (r * size) ** 2
    power = 9.789 * flow * head / (0.6 * (1 - (q / 2.5 - 1) ** 2))
    return pd.DataFrame(labels | {"speed [rpm]": speed, "flow [L/s]": flow, "head [m]": head, "shaft_power [W]": power})


def test_the_worked_point_is_reproduced_and_four_scores_are_errata():
    cells = labkit.printed(NAME)
    assert cells.status.value_counts().to_dict() == {"reproduced": 13, "errata": 4}
    assert set(cells[cells.status == "errata"].table) == {"scores"}


def test_the_standard_method_counts_the_loop_once_and_the_motor_as_direct_current():
    settings = {"ft_h2o": "2986 Pa", "density": "997.13 kg/m3", "gravity": "9.81 m/s2"}
    analysis = labkit.analyse(NAME, example="worked_point", settings=settings | {"atmospheric_pressure": "81.49 kPa"})
    expected = {"head [m]": 13.810, "electric_power [W]": 480, "efficiency [%]": 55.9, "npsh_available [m]": 7.48}
    assert analysis.table.loc[1, list(expected)].to_dict() == pytest.approx(expected, rel=1e-3)
    assert [(f.row, f.kind) for f in analysis.findings if f.row] == [(1, "drift")]


def test_the_fits_and_best_rows_of_the_dials_and_the_sensors():
    analysis = labkit.analyse(NAME, settings=GAUGE_HEAD)
    fits, best = analysis.tables["operating_points"], analysis.tables["best_points"]
    assert fits["shut_off_head [m]"].tolist() == pytest.approx([1.600, 2.198, 29.124, 29.791], abs=6e-4)
    per_litre = fits["head_curvature [m/(m3/h)2]"] * 3.6**2
    assert per_litre.tolist() == pytest.approx([-0.7127, -0.7719, -1.2390, -1.1661], abs=6e-5)
    assert best["best_measured_efficiency [%]"].tolist() == pytest.approx([25.6, 44.5, 66.6, 55.6], abs=0.06)
    assert places(analysis) == [(None, "electric_power", "impossible")]
    assert fits["series"][1] == "900 rpm, manual"


@pytest.mark.parametrize(("lift", "litres"), [(0, 4.73), (0.68, 4.67)])
def test_the_open_loop_gives_the_operating_point(lift, litres):
    flow = np.linspace(0, 4.8, 25)
    table = pd.DataFrame({"speed [rpm]": 3000, "flow [L/s]": flow, "head [m]": 29.79 - 1.166 * flow**2})
    found = values(labkit.analyse(NAME, table, settings={"static_head": f"{lift} m"}))
    assert found["system_resistance"] * 3.6**2 == pytest.approx(0.1675, abs=1e-4)
    assert [found["operating_flow"] / 3.6, found["graphical_flow"] / 3.6] == pytest.approx([litres] * 2, abs=0.006)
    assert found["operating_head"] == pytest.approx(lift + 0.1675 * litres**2, abs=0.01)


def test_a_lift_above_shut_off_has_no_operating_point_and_a_far_one_is_marked():
    found = values(labkit.analyse(NAME, similar_pump(3000), settings={"static_head": "31 m"}))
    assert found["operating_flow"] is found["graphical_flow"] is None
    short = labkit.analyse(NAME, similar_pump(3000).iloc[:7], rig={"based_on": "example"})
    assert short.tables["operating_points"].loc[1, "operating_point"] == "extrapolated"
    assert values(short)["graphical_flow"] is None
    assert [finding.kind for finding in short.findings] == ["far"]


def test_eulers_line_starts_from_the_rim_speed_and_falls_for_backward_blades():
    blades = {"outlet_blade_angle": "45 deg", "outlet_width": "5 mm", "gravity": "9.81 m/s2"}
    analysis = labkit.analyse(NAME, similar_pump(3000), settings=blades)
    line = next(layer for layer in chart(analysis, "euler").layers if layer.dash == "dashed")
    rim, meridional = math.pi * 0.14 * 50, 4.75e-3 / (math.pi * 0.14 * 0.005)
    assert line.y.tolist() == pytest.approx([49.3, rim * (rim - meridional) / 9.81], abs=0.01)


def test_points_of_equal_efficiency_of_a_similar_pump_lie_on_parabolas():
    speeds = [similar_pump(speed) for speed in (2000, 3000, 1000)]
    analysis = labkit.analyse(NAME, pd.concat(speeds), settings={"efficiency_levels": "45, 70 %"})
    branches = [layer for layer in chart(analysis, "iso_efficiency").layers if layer.label == "45 %"]
    for branch, q in zip(branches, (1.25, 3.75), strict=True):
        assert branch.x.tolist() == pytest.approx([1.2 * q, 2.4 * q, 3.6 * q], rel=1e-3)
        assert (branch.y / branch.x**2).tolist() == pytest.approx([(30 - 1.2 * q**2) / (3.6 * q) ** 2] * 3, rel=2e-3)
    assert not any(len(layer.x) for layer in chart(analysis, "iso_efficiency").layers if layer.label == "70 %")
    assert values(analysis)["flow_specific_speed"] == pytest.approx(3000 * 0.0025**0.5 / 22.5**0.75, rel=1e-3)


def test_a_truly_similar_pump_b_predicts_pump_a():
    table = pd.concat([similar_pump(1500, pump="A"), similar_pump(2000, 101.8 / 140, pump="Bomba 2")])
    analysis = labkit.analyse(NAME, table)
    predicted = analysis.tables["homologous"]["shaft_power_predicted [W]"]
    assert predicted.tolist() == pytest.approx(similar_pump(1500)["shaft_power [W]"].tolist())
    assert values(analysis)["head_prediction_error"] == pytest.approx(0, abs=1e-6)
    assert values(analysis)["sweep_speed"] == pytest.approx(1500)
    euler = analysis.tables["operating_points"]["euler_shut_off_head [m]"]
    assert euler.tolist() == pytest.approx([49.3 / 4, 26.07 * 4 / 9], abs=0.01)


def test_dials_pair_with_sensors_by_opening_and_a_real_slip_among_them_is_still_found():
    shuffled = pd.concat([READINGS.iloc[:10].iloc[::-1], READINGS.iloc[10:]])
    analysis = labkit.analyse(NAME, shuffled)
    scores = analysis.tables["dial_scores"]
    # The suction gauges mostly read zero, and dividing by those rows would make this enormous.
    assert analysis.uncertainties["dial_scores"].loc[5].max() < 10
    assert scores["score [%]"].iloc[[0, 5]].tolist() == pytest.approx([23.13, 36.87], abs=0.005)
    slipped = READINGS.copy()
    slipped.loc[7, "voltage [V]"] = 22
    assert [f.row for f in labkit.analyse(NAME, slipped).findings if f.column == "voltage"] == [8]
    unpaired = labkit.analyse(NAME, READINGS.drop(columns="opening [%]").drop(index=7))
    assert "unpaired" in [finding.kind for finding in unpaired.findings]


def test_gauges_that_never_move_give_a_finding_and_the_face_taps_a_chart():
    analysis = labkit.analyse(NAME, example="dials", settings={"face_tap_radii": "65, 50, 35 mm"})
    assert [finding.kind for finding in analysis.findings] == ["stuck", "no_head", "impossible"]
    assert analysis.table.loc[1:5, "overall_efficiency [%]"].isna().all()
    shut = next(layer for layer in chart(analysis, "face").layers if layer.label == "0 m³/h")
    assert [*shut.x, *shut.y] == pytest.approx([65, 50, 35, 4 * 2.989, 2 * 2.989, 2.989], rel=1e-4)


def test_the_four_speeds_are_the_original_impellers_rows():
    table = labkit.analyse(NAME, example="four_speeds", method="published").table
    assert len(table) == 20
    assert table.loc[19, ["hydraulic_power [W]", "shaft_power [W]"]].tolist() == pytest.approx(
        [717.82, 717.82 / 0.64], rel=1e-3
    )


def test_the_simulated_test_gives_back_its_pump_and_its_onsets():
    analysis = labkit.analyse(NAME, example="simulated")
    found, onsets = values(analysis), analysis.tables["onsets"]
    assert [found["best_flow"], found["best_head"], found["best_efficiency"]] == pytest.approx(
        [9.0, 22.53, 54.9], rel=0.01
    )
    assumed = 1.5 * (2500 / 3000) ** 2 + 0.15 * (onsets["flow [m3/h]"] / 3.6) ** 2
    assert onsets["npsh_required [m]"].tolist() == pytest.approx(assumed.tolist(), abs=0.1)
    assert not analysis.findings
    for table, sheet in bench_for(NAME).full_test().items():
        assert (DATA / NAME / f"{table}.simulated.csv").read_text(encoding="utf-8") == sheet_as_csv(sheet)


def test_an_onset_needs_the_atmospheric_pressure():
    onset = pd.DataFrame({"noticed_by": ["ear"], "flow [L/s]": [2.0], "suction_pressure [kPa]": [-60.0]})
    assert places(labkit.analyse(NAME, onset))[0] == (None, "atmospheric_pressure", "missing")
    table = labkit.analyse(NAME, onset, settings={"atmospheric_pressure": "80 kPa"}).tables["onsets"]
    assert table.loc[1, "npsh_required [m]"] == pytest.approx((20_000 - 2339) / 9789 + 0.9417**2 / 19.613, abs=0.002)


def test_another_bench_is_told_which_defaults_it_still_uses():
    larger, bores = similar_pump(3000, 1.5), {"inlet_diameter": "80 mm", "outlet_diameter": "80 mm"}
    analysis = labkit.analyse(NAME, larger, settings=bores)
    assert (None, "head", "euler") in places(analysis)
    (named,) = (finding.constants for finding in analysis.findings if finding.kind == "example_rig")
    assert {"impeller_diameter", "suction_length"} <= set(named)
    own = bores | {"impeller_diameter": "210 mm", "static_head": "70 m", "based_on": "example"}
    assert places(labkit.analyse(NAME, larger, settings=own)) == [(None, None, "remark")]
    assert (None, "head", "euler") in places(labkit.analyse(NAME, similar_pump(3000, 0.6)))


def test_pumps_of_other_names_are_not_merged_in_silence():
    table = pd.concat([similar_pump(3000, pump="Old"), similar_pump(3000, 0.9, pump="New")])
    assert (None, "pump", "label") in places(labkit.analyse(NAME, table))


def test_the_graphical_point_owns_up_to_its_chord_and_its_scatter():
    flow = np.linspace(0, 4.8, 5)
    table = pd.DataFrame({"speed [rpm]": 3000, "flow [L/s]": flow, "head [m]": 30 - 1.2 * flow**2})
    drawn = labkit.analyse(NAME, table, settings={"static_head": "27 m"}).results["graphical_flow [m3/h]"]
    exact = 3.6 * math.sqrt(3 / (1.2 + 0.1675))
    assert 0.2 < exact - drawn.value < drawn.uncertainty
    rough = labkit.analyse(NAME).results
    assert 0.3 < rough["graphical_flow [m3/h]"].uncertainty / rough["operating_flow [m3/h]"].uncertainty < 3


def test_the_efficiency_at_the_operating_point_and_a_series_just_begun():
    table = pd.concat([similar_pump(3000), similar_pump(3300).head(1)])
    found = values(labkit.analyse(NAME, table, settings={"static_head": "15 m"}))
    q = math.sqrt(15 / (1.2 + 0.1675))
    assert found["sweep_speed"] == pytest.approx(3000)
    assert found["operating_efficiency"] == pytest.approx(60 * (1 - (q / 2.5 - 1) ** 2), abs=0.05)


def test_a_label_typed_another_way_and_a_row_of_totals_make_no_series(tmp_path):
    table = READINGS.copy()
    table.loc[[1, 2], "series"] = "Manual", "manual."
    table.loc[len(table)] = ["Total", *READINGS.sum(numeric_only=True).round(3)]
    table.to_csv(tmp_path / "typed.csv", index=False)
    fits = labkit.analyse(NAME, tmp_path / "typed.csv", settings=GAUGE_HEAD).tables["operating_points"]
    assert fits["shut_off_head [m]"].tolist() == pytest.approx([1.600, 2.198, 29.124, 29.791], abs=6e-4)


def test_an_efficiency_curve_goes_through_five_readings_that_a_parabola_misses():
    layers = chart(labkit.analyse(NAME), "efficiency").layers
    points = next(layer for layer in layers if layer.label.startswith("3000"))
    curves = {layer.dash: layer for layer in layers if layer.kind == "line" and layer.colour == points.colour}
    assert np.interp(points.x, curves["solid"].x, curves["solid"].y) == pytest.approx(points.y)
    assert "dotted" in curves
    true_parabola = chart(labkit.analyse(NAME, similar_pump(3000)[::2]), "efficiency")
    assert [layer.dash for layer in true_parabola.layers if layer.kind == "line"] == ["solid"]
