"""Expected values are Correa's printed ones, closed forms, or his formulas with his angles, taken from the radius."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

import labkit
from labkit.analysis import registry
from labkit.physics import pump_losses
from labkit.readings import work
from labkit.session.case import handed_in
from labkit.shipped import DATA
from labkit.teaching.marking.scoring.scores import scores
from tests.teacher import CURVES, block, printed

NAME = "pump-loss-model"
SWEEP = pd.DataFrame(printed(NAME, "sweep")).astype(float)
RUN_100 = {heading.split(" [")[0]: float(text) for heading, text in printed(NAME, "listing")[0].items()}
LOSSES = [f"{name}_loss [m]" for name in ("incidence", "friction", "diffusion", "volute", "diffuser")]


def values(analysis):
    return {key.split(" [")[0]: result.value for key, result in analysis.results.items()}


def places(analysis, kind):
    return [(finding.table, finding.column) for finding in analysis.findings if finding.kind == kind]


def charts(analysis):
    return {chart.key: chart for chart in analysis.charts}


def changed(*readings, **constants):
    return labkit.analyse(NAME, *readings, settings=constants)


@pytest.fixture(scope="module")
def published():
    return labkit.analyse(NAME, method="published")


@pytest.fixture(scope="module")
def standard():
    return labkit.analyse(NAME)


def test_the_whole_sweep_and_the_listing_are_reproduced_but_for_two_errata():
    cells = labkit.printed(NAME)
    assert cells.table.value_counts().to_dict() == {"sweep": 1200, "listing": 37}
    others = cells[cells.status != "reproduced"]
    assert list(zip(others.row, others.column, others.status, strict=True)) == [
        (52, "incidence_loss [m]", "errata"),
        (1, "rho [kg/m3]", "errata"),
    ]


def test_the_landmarks_of_the_sources_pump(published):
    expected = {
        "best_flow": 0.010117 * 3600,
        "best_head": 22.73,
        "best_efficiency": 70.78,
        "design_head": 25.98,
        "design_efficiency": 68.25,
        "zero_incidence_flow": 0.01029 * 3600,
        "zero_volute_loss_flow": 0.01350 * 3600,
        "zero_head_flow": 0.02177 * 3600,
    }
    rough = {"best_shaft_power": 3180, "design_shaft_power": 2480, "flow_specific_speed": 30.9}
    found = values(published)
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=5e-4)
    assert {name: found[name] for name in rough} == pytest.approx(rough, rel=2e-3)
    assert (found["design_leakage"], found["matched_inlet_angle_from_tangent"]) == pytest.approx((3.7, 48.3), abs=0.05)
    assert list(published.tables["points"].largest_loss) == ["Volute loss"] * 3 + ["Diffuser loss"]
    assert published.findings == []


def test_the_standard_method_keeps_the_heads_and_mends_the_leakage_and_the_power(standard):
    sweep = standard.tables["sweep"]
    assert sweep["head [m]"].to_numpy() == pytest.approx(SWEEP["head [m]"].to_numpy(), abs=0.006)
    r = RUN_100
    root = 2 * r["g"] * r["Hth"] - r["C2"] ** 2 + r["C1"] ** 2 - r["omega"] ** 2 * (r["R2"] ** 2 - r["R1"] ** 2) / 4
    leakage = r["Ccon"] * math.pi * r["D1"] * r["s"] * root**0.5
    assert sweep.loc[100, "leakage_flow [m3/h]"] == pytest.approx(3600 * leakage, rel=1e-3)
    first, flow = SWEEP.iloc[0], 1e-5 + sweep.loc[1, "leakage_flow [m3/h]"] / 3600
    heads = flow * first["euler_head [m]"] + 1e-5 * (first["disk_friction_head [m]"] + first["recirculation_head [m]"])
    assert sweep.loc[1, "shaft_power [W]"] == pytest.approx(998.2 * 9.80665 * heads, rel=1e-3)


@given(st.floats(5, 85), st.floats(5, 85))
def test_the_incidence_loss_is_the_sources_longer_formula(flow_angle, blade_angle):
    flow, blade = math.radians(flow_angle), math.radians(blade_angle)
    if abs(turn := math.cos(2 * flow - blade)) < 0.01:
        return
    mean = math.cos(flow) / turn
    ratio = mean - math.copysign(abs(math.cos(flow) ** 2 - math.cos(blade) * turn) ** 0.5 / turn, mean)
    triangle = 10 * math.sin(flow), 10 * math.cos(flow), math.pi / 2 - blade
    loss = 100 / (2 * 9.8 * ratio**2) * (1 - ratio * math.cos(flow) / math.cos(blade)) ** 2
    assert pump_losses.incidence_loss(*triangle, 9.8) == pytest.approx(loss, rel=1e-4, abs=1e-6)
    assert pump_losses.jet_velocity(*triangle) == pytest.approx(10 / ratio, rel=1e-4)


def test_the_uncertainty_of_the_matched_flow_follows_its_closed_form(standard):
    by_diameter = (1 + 2 * 38**2 / (38**2 - 16**2)) * 0.5 / 38
    by_angle = math.radians(1) / (math.sin(math.radians(60)) * math.cos(math.radians(60)))
    result = standard.results["zero_incidence_flow [m3/h]"]
    assert result.uncertainty / result.value == pytest.approx(1.96 * math.hypot(by_diameter, by_angle) / 3**0.5, 1e-3)


def test_the_model_obeys_the_similarity_laws(standard):
    slow, fast = values(changed(impeller_speed="1600 rpm", design_flow="0.0033335 m3/s")), values(standard)
    powers = {"best_efficiency": 0, "best_flow": 1, "best_head": 2, "best_shaft_power": 3, "design_efficiency": 0}
    assert {name: slow[name] * 2**power for name, power in powers.items()} == pytest.approx(
        {name: fast[name] for name in powers}, rel=1e-5
    )


@settings(max_examples=10)
@given(
    st.fixed_dictionaries(
        {
            "eye_diameter": st.integers(10, 150).map("{} mm".format),
            "impeller_diameter": st.integers(60, 200).map("{} mm".format),
            "outlet_width": st.integers(1, 40).map("{} mm".format),
            "inlet_blade_angle_from_tangent": st.integers(2, 89).map("{} deg".format),
            "outlet_blade_angle_from_tangent": st.integers(2, 160).map("{} deg".format),
            "blade_count": st.integers(2, 40),
        }
    )
)
def test_any_drawing_gives_balanced_curves_or_a_reason(drawing):
    analysis = changed(pd.DataFrame({"flow [L/s]": [1.0]}), **drawing)
    sweep, best = analysis.tables["sweep"].dropna(subset="head [m]"), values(analysis)["best_efficiency"]
    assert all(scale.low < scale.high for chart in analysis.charts for scale in chart.scales)
    assert len(sweep) or places(analysis, "geometry")
    assert (sweep[[*LOSSES, "head [m]"]] >= 0).all(axis=None)
    assert sweep[[*LOSSES, "head [m]"]].sum(axis=1).to_numpy() == pytest.approx(sweep["euler_head [m]"].to_numpy())
    assert not (sweep["efficiency [%]"] > (best or 0) + 0.05).any()
    assert (best or 0) < 100


@pytest.mark.parametrize(
    ("constants", "cause"),
    [
        ({"shaft_diameter": "38 mm"}, "shaft_diameter"),
        ({"eye_diameter": "140 mm"}, "eye_diameter"),
        ({"impeller_diameter": "181 mm"}, "impeller_diameter"),
        ({"friction_coefficient": 0.2, "passage_width": "0.5 mm"}, "head"),
    ],
)
def test_an_impossible_pump_is_reported_and_never_drawn(constants, cause):
    analysis = changed(CURVES, **constants)
    (finding,) = (finding for finding in analysis.findings if finding.kind == "geometry")
    assert finding.column == cause
    assert set(values(analysis).values()) == {None}
    assert not any(np.isfinite(layer.y).any() for chart in analysis.charts for layer in chart.layers)
    assert all(chart.notes[-1] == finding.message for chart in analysis.charts)


def test_an_angle_from_the_radius_does_not_pass_silently():
    for key in ("outlet_blade_angle", "outlet_blade_angle_from_radius"):
        with pytest.raises(labkit.Refusal, match="outlet_blade_angle_from_tangent"):
            changed(**{key: "50 deg"})
    analysis = changed(inlet_blade_angle_from_tangent="30 deg", outlet_blade_angle_from_tangent="65 deg")
    inlet, outlet = (finding for finding in analysis.findings if finding.kind == "angle")
    assert (inlet.column, outlet.column) == ("inlet_blade_angle_from_tangent", "outlet_blade_angle_from_tangent")
    assert "60°" in inlet.message
    assert "25°" in outlet.message
    assert "25°" in charts(analysis)["outlet_triangle"].notes[0]


def test_the_bands_of_the_losses_fill_the_gap_under_eulers_line(published):
    bands = [layer for layer in charts(published)["losses"].layers if layer.kind == "area"]
    tops, bottoms = [band.y[:100] for band in bands], [band.y[:99:-1] for band in bands]
    assert [band.label for band in bands] == ["Friction", "Diffuser", "Volute", "Incidence"]
    assert bottoms[0] == pytest.approx(SWEEP["head [m]"].to_numpy(), abs=0.005)
    assert tops[2] - bottoms[2] == pytest.approx(SWEEP["volute_loss [m]"].to_numpy(), abs=0.0005)
    assert tops[-1] == pytest.approx(SWEEP["euler_head [m]"].to_numpy(), abs=0.005)


def test_a_list_of_flows_is_worked_out_and_those_without_an_answer_are_named(tmp_path):
    (path := tmp_path / "flows.csv").write_text("My flows\nCaudal (L/s)\n20\n0\n-2\n50\n")
    analysis = labkit.analyse(NAME, path)
    assert analysis.table["head [m]"].to_numpy() == pytest.approx([4.51, 29.88, np.nan, np.nan], abs=0.005, nan_ok=True)
    assert sorted(finding.row for finding in analysis.findings if finding.row) == [2, 3, 4]
    path.write_text("flow [L/s]\n20\nabc\n")
    with pytest.raises(labkit.Refusal, match="row 2"):
        labkit.analyse(NAME, path)


def test_a_measured_curve_is_compared_at_its_own_speed():
    rows = SWEEP.iloc[10:90:10]
    halved = pd.DataFrame({"Q (L/s)": 500 * rows["flow [m3/s]"], "H (m)": rows["head [m]"] / 4 + 0.5})
    for analysis in (changed(halved.assign(**{"n (rpm)": 1600})), changed(halved, measured_speed="1600 rpm")):
        found = values(analysis)
        assert (found["head_misfit_rms"], found["head_misfit_mean"]) == pytest.approx((0.5, -0.5), abs=0.002)
        assert found["head_misfit_share"] == pytest.approx(50 / halved["H (m)"].mean(), rel=0.005)
        (points,) = (layer for layer in charts(analysis)["losses"].layers if layer.label == "Measured")
        assert points.y == pytest.approx(rows["head [m]"].to_numpy() + 2)
        assert "0.5 m" in charts(analysis)["losses"].notes[0]
        assert ("measured", "speed") not in places(analysis, "assumed")
    assert ("measured", "speed") in places(changed(halved), "assumed")


def test_rows_beyond_the_predicted_curve_count_against_the_model():
    analysis = changed(pd.DataFrame({"flow [L/s]": [20, 30], "head [m]": [4.51, 4], "speed [rpm]": 3200}))
    assert values(analysis)["head_misfit_rms"] == pytest.approx(8**0.5, abs=1e-3)
    assert places(analysis, "range") == [("measured", "flow")]
    assert any("eye_diameter" in finding.constants for finding in analysis.findings)


def test_a_students_own_work_starts_with_curves_and_takes_their_readings(kernel):
    earlier = kernel.form()
    earlier.do("own")
    earlier.do("paste", table="readings", row=0, column=0, text=block())
    page = kernel.form(NAME)
    page.do("own")
    sweep = page.form.analysis.tables["sweep"]
    assert sweep["head [m]"].count() == 100
    assert sweep.loc[100, "flow [m3/h]"] == pytest.approx(0.02177 * 3600, rel=0.01)
    assert {chart.stamp for chart in page.form.analysis.charts} == {"Calculated"}
    sliders = kernel.show(labkit.sliders(NAME))
    sliders.do("slide", values={"blade_count": 8})
    sliders.do("keep")
    page.do("example")
    slip = 1 - math.cos(math.radians(50)) ** 0.5 / 8**0.7
    assert values(labkit.analyse(NAME, page.form.path))["slip_factor"] == pytest.approx(slip)
    page.do("borrow")
    heads = [float(row["head [m]"]) for row in printed("pump-curves", "curves")]
    assert list(page.form.analysis.tables["measured"]["head [m]"]) == pytest.approx(heads, rel=0.003)


def test_a_curve_pasted_among_the_chosen_flows_is_not_dropped_silently(kernel):
    page = kernel.form(NAME)
    page.do("paste", table="readings", row=0, column=0, text="flow [L/s]\thead [m]\n1\t30\n2\t29\n3\t27\n")
    assert places(page.form.analysis, "unused") == [("readings", "head [m]")]


def test_the_check_recognises_the_classic_mistakes(kernel):
    check, r = kernel.show(labkit.check(NAME)), RUN_100
    check.do("row", row=100)
    for name, answer, hint in (
        ("columns.euler_head", r["Hth"], "Right"),
        ("columns.euler_head", r["U2"] * (r["U2"] - r["Cr2"] * math.tan(math.radians(50))) / r["g"], "slip"),
        ("columns.incidence_loss", (r["U1"] - r["C1"] / math.tan(math.radians(30))) ** 2 / (2 * r["g"]), "radius"),
        ("columns.head", r["DH"] + r["DQvd"], "diffuser"),
        ("columns.efficiency", 100 * r["DH"] / (r["Hth"] + r["Dfh"]), "leakage"),
    ):
        check.do("type", key=f"example.{name}", text=f"{answer:.4g}")
        (item,) = (item for item in check.do("check")["items"] if item["key"] == f"example.{name}")
        assert hint in item["message"], name


def test_the_examples_say_what_was_calculated_and_what_was_guessed(standard):
    assert all("Calculated" in chart.stamp for chart in standard.charts)
    assert standard.to_dict()["origin"]["readings"].startswith("example calculated by Correa")
    assert "not validated" in standard.notes[0]
    assert "guesses" in labkit.analyse(NAME, example="guessed").to_dict()["origin"]["measured"]
    assert len(labkit.analyse(NAME, DATA / NAME / "sweep.readings.csv").table) == 100


def test_a_design_is_marked_without_any_rows():
    attempts = {"results.slip_factor": work.Attempt("0.813", 0, 1)}
    own = work.Work(NAME, showing_example=False, own=work.Test(settings={"blade_count": "8"}), attempts=attempts)
    marks = scores(handed_in(registry.get(NAME), own))
    assert [marks[name].share for name in ("readings", "findings", "results")] == pytest.approx([0.5, 1, 1 / 3])


def test_a_rig_files_pump_gets_its_whole_curve_and_is_told_what_it_left_out(tmp_path):
    (tmp_path / "pump.toml").write_text('impeller_diameter = "170 mm"\nimpeller_speed = "4000 rpm"')
    analysis = labkit.analyse(NAME, rig=tmp_path / "pump.toml")
    assert analysis.tables["sweep"]["flow [m3/h]"].max() > 0.9 * values(analysis)["zero_head_flow"] > 80
    assert ("readings", "eye_diameter") in places(analysis, "remark")


def test_each_stretch_of_separated_flow_is_named():
    """With eight blades w₁/w₂ is 1.45 at shut-off, 1.21 at 20 m³/h and 1.44 at 70 m³/h."""
    (remark,) = (finding for finding in changed(blade_count="8").findings if finding.column == "diffusion_loss")
    assert remark.message.count("m³/h") == 4, "both ends of two stretches"
