import json
import math

import numpy as np
import pandas as pd
import pytest
from fluids.friction import Colebrook
from hypothesis import given, settings, strategies as st

import labkit
from labkit import api
from labkit.analysis import registry, tabulate
from labkit.physics.constants import RPM
from labkit.practicals.impeller_comparison.bench import fitted
from labkit.readings.files.writer import sheet_as_csv
from labkit.readings.work import Attempt
from labkit.session import checking
from labkit.session.gathering import gather
from labkit.shipped import DATA
from labkit.simulation.benches import bench_for
from labkit.teaching.marking.scoring.scores import scores

NAME = "impeller-comparison"
READINGS = pd.read_csv(DATA / NAME / "impellers.readings.csv")
PRINTED = pd.read_csv(DATA / NAME / "impellers.printed.csv")
MENDED = {"hydraulic_efficiency": "80 %"}


def pair(openings=(0, 25, 50, 75, 100), speed=3000):
    """The new impeller has 1.1 times the flow and 0.9 times the head of the old, at each opening."""
    rows = [
        (name, n, x, flow * x / 25 * n / 3000, head * (28 - 0.2 * x) * (n / 3000) ** 2, x / 2)
        for name, n, own, flow, head in (("old", 3000, range(0, 101, 25), 1, 1), ("new", speed, openings, 1.1, 0.9))
        for x in own
    ]
    return pd.DataFrame(rows, columns=[*READINGS.columns, "efficiency [%]"])


def design(method="standard", **choices):
    return labkit.analyse(NAME, pair(), settings=choices, method=method)


def values(analysis):
    return {key.split()[0]: result.value for key, result in analysis.results.items()}


def chart(analysis, key):
    return next(each for each in analysis.charts if each.key == key)


def blades(analysis):
    return [layer for layer in chart(analysis, "impeller").layers if layer.kind == "area"]


def kinds(analysis):
    return {finding.kind for finding in analysis.findings if finding.table == "readings"} - {"example_rig"}


@pytest.fixture(scope="module")
def example():
    return labkit.analyse(NAME)


def test_the_print_is_reproduced_but_for_its_known_slips():
    cells = labkit.printed(NAME)
    wrong = cells[cells.status == "errata"].groupby("table")
    assert set(cells.status) == {"reproduced", "errata", "uncheckable"}
    assert set(wrong.get_group("newton").row) == {6, 7, 8, 9, 10}
    assert set(PRINTED.impeller[wrong.get_group("impellers").row - 1][:16]) == {"backward_6"}
    assert len(wrong.get_group("impellers")) == 17
    assert (cells[cells.table == "camber"].status == "reproduced").sum() == 66
    missing = wrong.get_group("design").query("recomputed.isna()").column
    assert [name.split()[0] for name in missing] == ["a2", "cm2", "w2", "diffusion", "b2"]


def test_the_sources_design_is_refused_and_not_drawn(example):
    assert values(example)["highest_head"] == pytest.approx(19.1, abs=0.05)
    assert values(example)["least_hydraulic_efficiency"] == pytest.approx(74.0, abs=0.2)
    assert values(example)["outlet_width"] is values(example)["diffusion_ratio"] is None
    assert example.tables["outlet"].empty
    assert not blades(example)
    assert [name for layer in chart(example, "outlet_triangle").layers for name in layer.names] == ["u₂"]
    (finding,) = (finding for finding in example.findings if finding.table == "checks")
    assert (finding.column, finding.kind) == ("hydraulic_efficiency", "remark")
    assert all(remedy in finding.message for remedy in ("73.9 %", "168.1 mm", "3603 rpm"))


@pytest.mark.parametrize(
    ("key", "short", "enough"),
    [
        ("hydraulic_efficiency", "73.8 %", "73.9 %"),
        ("design_outlet_diameter", "168 mm", "168.2 mm"),
        ("design_speed", "3602 rpm", "3604 rpm"),
    ],
)
def test_each_remedy_that_is_named_is_just_enough(key, short, enough):
    assert [len(blades(design(**{key: value}))) for value in (short, enough)] == [0, 6]


def test_a_hydraulic_efficiency_of_80_per_cent_gives_the_reference_design():
    analysis = design("published", **MENDED)
    assert analysis.tables["reach"].loc[1, "needed_whirl [m/s]"] == pytest.approx(15.37, abs=0.005)
    assert analysis.tables["outlet"].loc[1, "outlet_meridional [m/s]"] == pytest.approx(0.872, abs=0.001)
    assert values(analysis)["outlet_width"] == pytest.approx(6.62, abs=0.01)
    assert values(analysis)["diffusion_ratio"] == pytest.approx(0.940, abs=0.001)
    assert values(analysis)["solidity"] == pytest.approx(1.91, abs=0.01)


def test_the_standard_method_integrates_the_blade_and_gives_each_pipe_its_own_factor(example):
    assert values(example)["wrap_angle"] == pytest.approx(187.2, abs=0.1)
    assert example.tables["blade"].loc[1, "blade_length [mm]"] == pytest.approx(5.355 * 25.4, abs=0.05)
    last = example.tables["newton"].groupby("pipe").last()
    for pipe, bore in (("delivery", 40.5), ("suction", 52)):
        exact = Colebrook(last.loc[pipe, "reynolds [-]"], 0.0015 / bore)
        assert last.loc[pipe, "friction_out [-]"] == pytest.approx(exact, rel=1e-9)


def test_the_steps_of_a_design_are_shown_to_four_figures(example):
    """Its specific speed is 3000 √0.0020909 / 27.555^0.75."""
    assert tabulate.table_rows(example.analysed_tables["type"])[1][1] == "11.41"


def test_the_second_example_passes_every_check():
    assert set(labkit.analyse(NAME, example="feasible").tables["checks"].verdict) == {"Passes"}


@pytest.mark.parametrize(
    ("key", "text", "kind", "drawn"),
    [
        ("design_inlet_diameter", "150 mm", "infeasible", 0),
        ("blade_thickness", "40 mm", "infeasible", 0),
        ("design_outlet_diameter", "150 mm", "unsuited", 6),
        ("motor_power", "1 kW", "unsuited", 6),
        ("shaft_diameter", "8 mm", "unsuited", 6),
        ("loop_flow", "0.1 L/s", "transitional", 6),
    ],
)
def test_each_other_way_to_fail_names_its_constant(key, text, kind, drawn):
    analysis = design(**MENDED, **{key: text})
    assert (key, kind) in {(finding.column, finding.kind) for finding in analysis.findings}
    assert len(blades(analysis)) == drawn


@settings(derandomize=True, max_examples=18, deadline=None)
@given(
    st.integers(60, 100), st.integers(20, 150), st.integers(120, 220), st.integers(3, 85), st.integers(2, 20),
    st.sampled_from(["whirl", "blade_speed"]),
)  # fmt: skip
def test_whatever_is_drawn_gives_the_duty_by_eulers_equation(efficiency, inlet, outlet, angle, count, form):
    analysis = design(
        hydraulic_efficiency=f"{efficiency} %", design_inlet_diameter=f"{inlet} mm", slip_multiplies=form,
        design_outlet_diameter=f"{outlet} mm", design_outlet_angle=f"{angle} deg", blades=str(count),
    )  # fmt: skip
    json.dumps(analysis.to_dict(), allow_nan=False)
    width, sine, speed = values(analysis)["outlet_width"], math.sin(math.radians(angle)), math.pi * outlet / 20
    slip, open_rim = 1 - math.pi * sine / count, math.pi * outlet - count * 6.1 / sine
    possible = inlet < outlet and open_rim > 0 and efficiency / 100 * slip * speed**2 / 9.80665 > 27.555
    assert (width is not None, len(blades(analysis))) == (possible, count * possible)
    if possible:
        lag = 2300 / 1.1 / (open_rim * width) / math.tan(math.radians(angle))
        whirl = slip * (speed - lag) if form == "whirl" else slip * speed - lag
        assert efficiency / 100 * speed * whirl / 9.80665 == pytest.approx(27.555)
        radii = np.hypot(blades(analysis)[0].x, blades(analysis)[0].y)
        assert (radii.min(), radii.max()) == pytest.approx((inlet / 2, outlet / 2))


def test_the_mean_changes_are_shares_of_the_original(example):
    means = example.tables["impellers"].set_index("impeller").iloc[1:]
    assert means["flow_change [%]"].tolist() == pytest.approx([-14.7, -21.3, 11.3, -9.2], abs=0.05)
    assert means["head_change [%]"].tolist() == pytest.approx([-45.7, -16.6, -9.5, 24.2], abs=0.05)
    assert means["efficiency_change [%]"].tolist() == pytest.approx([-51.3, -35.0, 44.5, 31.6], abs=0.05)


def test_the_unsound_series_are_found_and_the_sound_ones_are_left_alone(example):
    found = {(READINGS.impeller[f.row - 1], f.column, f.kind) for f in example.findings if f.row}
    dissimilar = {
        (name, column, "similarity") for name in ("forward_6", "backward_8") for column in ("head", "efficiency")
    }
    own = {("backward_6", "head", "scaled"), *(("backward_6", "efficiency", k) for k in ("impossible", "similarity"))}
    assert found == dissimilar | own


@pytest.mark.parametrize(
    "readings",
    [pair(), pair((100, 60, 30, 0)), pair((0, 40, 70, 100)).drop(columns="opening [%]"), pair(speed=2950)],
    ids=["alike", "other openings", "no openings", "speed a little off"],
)
def test_rows_are_paired_by_opening_at_one_speed(readings):
    analysis = labkit.analyse(NAME, readings)
    means = [values(analysis)[f"mean_{name}_change"] for name in ("flow", "head", "efficiency")]
    assert means == pytest.approx([10, -10, 0], abs=1e-6)
    assert not kinds(analysis)


def test_the_reference_can_be_named():
    assert values(design(reference_impeller="New"))["mean_head_change"] == pytest.approx(100 / 9)
    assert kinds(design(reference_impeller="nwe")) == {"reference"}


@pytest.mark.parametrize(
    ("readings", "kind", "pairs"),
    [
        (pair(speed=2000), "unpaired", 0),
        (pair().drop(index=2), "unpaired", 4),
        (pair().head(5), "few_points", 0),
        (pair().replace("new", "Old."), "name", 5),
        (pair().assign(impeller=["old"] * 5 + ["new", "nwe", "new", "new", "new"]), "name", 5),
        (pair().assign(**{"opening [%]": [0, 25, 50, 75, 100, 100, 75, 50, 25, 0]}), "opposed", 5),
    ],
)
def test_what_cannot_be_compared_is_said(readings, kind, pairs):
    analysis = labkit.analyse(NAME, readings)
    assert (kinds(analysis), len(analysis.tables["changes"])) == ({kind}, pairs)


def test_an_impeller_whose_name_was_forgotten_is_noticed():
    third = pair()[5:].assign(impeller="", **{"head [m]": lambda rows: 0.8 * rows["head [m]"]})
    findings = labkit.analyse(NAME, pd.concat([pair(), third])).findings
    assert (11, "name") in {(finding.row, finding.kind) for finding in findings}
    assert "name" not in kinds(labkit.analyse(NAME, pd.concat([pair(), pair()[5:]])))


@pytest.mark.parametrize(("choices", "share"), [({}, 1), ({"blades": "6"}, 1), ({"blades": "7"}, 0.75)])
def test_only_a_design_of_ones_own_costs_marks(choices, share):
    case = gather(registry.get(NAME), [("", pair())], None, choices | {"based_on": "example"}, None)
    assert [scores(case)[name].share for name in ("readings", "findings")] == [1, share]
    assert case.analysis.findings[-1].kind == ("remark" if share == 1 else "infeasible")


def test_a_limit_of_the_examples_bench_is_called_that():
    wide = MENDED | {"design_outlet_diameter": "150 mm"}
    assert "casing_diameter" in design(**wide).findings[0].message
    assert "casing_diameter" not in design(**wide, casing_diameter="145 mm").findings[0].message


def test_raw_gauges_and_force_give_head_and_efficiency():
    headings = ["impeller", "speed [rpm]", "flow [L/s]", "suction [ftH2O]", "delivery [ftH2O]", "force [N]"]
    row = labkit.analyse(NAME, pd.DataFrame([["mine", 2480, 1.95, -2, 43, 11]], columns=headings)).table.loc[1]
    head = 45 * 0.3048 / 0.9982 + (1.5137**2 - 0.9182**2) / (2 * 9.80665)
    assert (row["head [m]"], row["shaft_power [W]"]) == pytest.approx((head, 471.365), rel=1e-4)
    assert row["efficiency [%]"] == pytest.approx(100 * 9.789 * 1.95 * head / 471.365, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "answer", "constant"),
    [
        ("slip_factor", 1 - math.pi * math.sin(27.7) / 6, "design_outlet_angle"),
        ("highest_head", 0.8 * 49.31, "slip_model"),
        ("outlet_width", 6.525 * 0.821, "blade_thickness"),
        ("mean_head_change", -100 / 9, "changes_over"),
    ],
)
def test_the_classic_mistakes_are_recognised(name, answer, constant):
    case = api.case_of(NAME, [pair()], None, MENDED, None, "")
    item = next(item for item in checking.items(case) if item.quantity.name == name)
    (mistake,) = (each for each in case.practical.check.mistakes if constant in each.rig)
    assert checking.judge(case, item, Attempt(f"{answer:.4g}", 1)).message == mistake.hint


@pytest.mark.parametrize(
    ("name", "misfit"),
    [("original", 1.56), ("forward_6", 0.79), ("forward_8", 1.56), ("backward_6", 1.88), ("backward_8", 2.73)],
)
def test_the_benchs_impellers_are_the_least_squares_parabolas(name, misfit):
    rows = READINGS[(READINGS.impeller == name) & ((READINGS["speed [rpm]"] < 3000) | (name != "forward_6"))]
    speed, flow, head = (rows[column].to_numpy() for column in ("speed [rpm]", "flow [L/s]", "head [m]"))
    best = np.linalg.lstsq(np.c_[(speed / 3000) ** 2, -(flow**2)], head)[0]
    assert (fitted(name).shut_head, fitted(name).droop) == pytest.approx(best, abs=0.001)
    misses = [fitted(name).head(q / 1000, n * RPM) - h for n, q, h in zip(speed, flow, head, strict=True)]
    assert math.sqrt(np.mean(np.square(misses))) == pytest.approx(misfit, abs=0.01)


def test_a_simulated_test_is_sound_and_ranks_the_curvatures_as_measured(tmp_path):
    path = tmp_path / "simulated.csv"
    path.write_text(sheet_as_csv(bench_for(NAME).full_test()["readings"]), encoding="utf-8")
    analysis = labkit.analyse(NAME, path)
    best = analysis.tables["impellers"].set_index("impeller")["best_measured_efficiency [%]"]
    assert best["original"] == pytest.approx(63.5, abs=4)
    assert best["forward_6"] < best["forward_8"] < min(best["backward_6"], best["backward_8"]) < 75
    assert not kinds(analysis)
    assert {each.stamp for each in analysis.charts} == {"Simulated", "Calculated"}
