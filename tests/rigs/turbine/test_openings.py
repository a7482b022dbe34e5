"""Openings on every scale, and findings whose advice the rig can follow."""

import json
import math
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import labkit
from labkit.analysis import registry
from labkit.cli import main
from labkit.readings.sheet import Sheet
from labkit.session import examples
from labkit.session.case import Case

CASES = Path(__file__).parents[2] / "cases"
NAMES = ("francis-turbine", "crossflow-turbine", "kaplan-turbine", "pelton-turbine")
RIG = {"density": "1000 kg/m3", "gravity": "10 m/s2", "inlet_diameter": "80 mm", "gauge_height": "0 m"}
STEPS = (1, 2, 3, 4)


def readings(heading, cells=STEPS, top=2.4):
    """A paraboloid that is 80 % at 1170 rpm, and at ``top`` on a scale on which the cells are 1, 2, 3 and 4."""
    rows = []
    for step, cell in enumerate(cells, 1):
        for speed in range(500, 1800, 200):
            efficiency = 0.8 - ((speed - 1170) / 1200) ** 2 - ((step - top) / 8) ** 2
            rows.append((cell, speed, 2 * step, 16, 320 * step * efficiency))
    return pd.DataFrame(rows, columns=[heading, "speed [rpm]", "flow [L/s]", "head [m]", "shaft_power [W]"])


def case(practical, folder, file="readings.csv"):
    rig = CASES / folder / "rig.toml"
    return labkit.analyse(practical, CASES / folder / file, rig=rig if rig.exists() else None)


def kinds(analysis):
    return [finding.kind for finding in analysis.findings if finding.kind != "example_rig"]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("heading", "cells", "unit", "best"),
    [
        ("Guide vane angle [deg]", (10, 20, 30, 40), "deg", 24),
        ("Ángulo del distribuidor (°)", (-10, 0, 10, 20), "deg", 4),
        ("Apertura", ("10°", "20°", "30°", "40°"), "deg", 24),
        ("Spear (turns)", STEPS, "turns", 2.4),
        ("Vueltas de la aguja", STEPS, "-", 2.4),
        ("Opening", (20, 40, 60, 80), "-", 48),
        ("Posición", STEPS, "-", 2.4),
        ("Nozzle setting [-]", STEPS, "-", 2.4),
        ("opening [-]", (0.2, 0.4, 0.6, 0.8), "%", 48),
        ("Posición del inyector (mm)", STEPS, "mm", 2.4),
    ],
)
def test_the_summit_comes_in_the_unit_of_the_opening(name, heading, cells, unit, best):
    analysis = labkit.analyse(name, readings(heading, cells), rig=RIG)
    assert [key for key in analysis.results if key.startswith("best_opening")] == [f"best_opening [{unit}]"]
    assert analysis.results[f"best_opening [{unit}]"].value == pytest.approx(best)
    assert analysis.results["best_efficiency [%]"].value == pytest.approx(80)
    assert kinds(analysis) == []
    assert sorted({y for layer in analysis.charts[0].layers if layer.rows for y in layer.y.round(6)}) == pytest.approx(
        [float(str(cell).strip("°")) * (100 if unit == "%" else 1) for cell in cells]
    )


@pytest.mark.parametrize("name", NAMES)
def test_letters_are_series_in_order_of_flow_with_no_summit_between_them(name):
    analysis = labkit.analyse(name, readings("Nozzle", "DBCA"), rig=RIG)
    assert list(analysis.tables["openings"]["opening_label"]) == list("DBCA")
    assert analysis.results["best_opening_rank [-]"].value == 2
    assert analysis.results["best_efficiency [%]"].value == pytest.approx(79.75)
    assert kinds(analysis) == []
    json.dumps(analysis.to_dict(), allow_nan=False)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(("scale", "unit"), [("degrees", "deg"), ("turns", "turns"), ("numbers", "-"), ("letters", "")])
def test_a_blank_form_has_the_rigs_scale(name, scale, unit):
    practical = registry.get(name)
    test = replace(examples.example(practical).test, rig_file={"opening_scale": scale})
    columns = Sheet.blank(Case(practical, test, "standard").given.layouts["readings"]).columns
    assert [column.unit for column in columns if column.quantity.startswith("opening")] == [unit]


@pytest.mark.parametrize(("scale", "key"), [("degrees", "best_opening [deg]"), ("letters", "best_opening_rank [-]")])
def test_openings_can_be_typed_in_the_form_on_another_scale(kernel, scale, key):
    page = kernel.form("pelton-turbine")
    page.do("own")
    page.do("setting", key="opening_scale", text=scale)
    columns = [column["name"] for column in page.view["grid"]["columns"] if "name" in column]
    rows = []
    for name, flow in zip("AB" if scale == "letters" else "12", (5, 9), strict=True):
        for speed in range(400, 1700, 300):
            cells = {"speed": speed, "flow": flow, "inlet_pressure": 2, "torque": f"{flow * (1 - speed / 2000):.2f}"}
            rows.append("\t".join(str(cells.get(column, name)) for column in columns))
    page.do("paste", table="readings", row=0, column=0, text="\n".join(rows))
    assert len(page.form.analysis.tables["openings"]) == 2
    assert round(page.form.analysis.results[key].value, 12) in (1, 2)


def test_a_head_that_is_given_rests_on_no_gauge_and_rows_without_speeds_have_a_best_one():
    analysis = labkit.analyse("francis-turbine", readings("opening [%]").drop(columns="speed [rpm]"), rig=RIG)
    assert analysis.table["target_pressure [bar]"].isna().all()
    assert analysis.results["best_measured_efficiency [%]"].value == pytest.approx(79.75 - 100 * (70 / 1200) ** 2)


def test_plain_numbers_are_on_the_scale_that_the_rig_states():
    analysis = labkit.analyse("francis-turbine", readings("Opening"), rig=RIG | {"opening_scale": "degrees"})
    assert analysis.results["best_opening [deg]"].value == pytest.approx(2.4)


def test_a_micrometer_with_unknown_ends_still_parts_the_sweeps():
    analysis = labkit.analyse("francis-turbine", readings("micrometer [mm]"), rig=RIG)
    assert analysis.results["best_micrometer [mm]"].value == pytest.approx(2.4)


def test_a_kaplan_runner_may_be_set_in_degrees():
    hills = [readings("Guide vane angle (deg)").assign(**{"Blade angle (deg)": angle}) for angle in (-5, 10)]
    hills[0]["shaft_power [W]"] *= 0.9
    results = labkit.analyse("kaplan-turbine", pd.concat(hills), rig=RIG).results
    found = [results[key].value for key in ("best_runner_angle [deg]", "best_opening [deg]", "best_efficiency [%]")]
    assert found == pytest.approx([10, 2.4, 80])


def test_a_second_setting_that_changes_within_a_sweep_is_named():
    both = pd.concat([readings("opening [%]").assign(Nozzle=letter) for letter in "AB"])
    both["speed [rpm]"] += (both["Nozzle"] == "B") * 5
    found = labkit.analyse("pelton-turbine", both, rig=RIG).findings
    assert ("series", "opening_label") in [(finding.kind, finding.column) for finding in found]


def test_two_vane_angles_are_two_series():
    analysis = case("francis-turbine", "vane-angle-degrees")
    assert len(analysis.tables["openings"]) == 2
    assert analysis.results["best_flow [m3/h]"].value == pytest.approx(46.8)


def test_three_needle_positions_are_three_series():
    analysis = case("pelton-turbine", "turbine-settings-pooled")
    assert len(analysis.tables["openings"]) == 3
    assert analysis.results["best_efficiency [%]"].value == pytest.approx(66.4, abs=0.4)


def test_sweeps_that_were_pooled_are_not_one_curve():
    assert kinds(case("francis-turbine", "poor-fit-no-finding")).count("poor_fit") == 1
    alike = readings("note").drop(columns="note")
    assert kinds(labkit.analyse("pelton-turbine", alike, rig=RIG)).count("poor_fit") == 1


def test_nobody_is_told_to_open_past_the_end_of_the_travel():
    assert kinds(case("pelton-turbine", "pelton-full-opening", "lecturas.csv")) == ["remark"]


@pytest.mark.parametrize(
    ("heading", "cells", "rig", "kind"),
    [
        ("opening [%]", (20, 40, 60, 80), {}, "edge"),
        ("opening", (25, 50, 75, 100), {}, "remark"),
        ("opening [deg]", (45, 30, 15, 0), {}, "remark"),
        ("opening [turns]", STEPS, {}, "edge"),
        ("opening [turns]", STEPS, {"full_opening": "4"}, "remark"),
    ],
)
def test_a_summit_at_the_last_opening_is_a_fault_only_if_there_may_be_another(heading, cells, rig, kind):
    assert kinds(labkit.analyse("francis-turbine", readings(heading, cells, top=5), rig=RIG | rig)) == [kind]


@pytest.mark.parametrize("name", [*NAMES, "pump-as-turbine"])
@pytest.mark.parametrize("column", ["speed [rpm]", "flow [L/s]", "head [m]", "shaft_power [W]"])
def test_a_column_of_zeros_gives_a_finding(name, column):
    table = readings("opening [%]").head(7).assign(**{column: 0})
    analysis = labkit.analyse(name, table, rig=RIG)
    json.dumps(analysis.to_dict(), allow_nan=False)
    assert 0 < len(kinds(analysis)) < 4
    assert "edge" not in kinds(analysis)


def test_the_summit_follows_a_row_that_makes_another_peak_the_highest(tmp_path):
    path = tmp_path / "test.csv"
    assert main(["simulate", "francis-turbine", "--seed", "7", "-o", str(path)]) == 0
    before = labkit.analyse("francis-turbine", path).results["best_opening [%]"]
    row = labkit.analyse("francis-turbine", path).table.loc[50]
    assert math.isclose(row["opening [%]"], 50)
    path.write_text(path.read_text().replace("1.015,-0.070,2.73", "1.015,-0.070,2.90"))
    after = labkit.analyse("francis-turbine", path).results["best_opening [%]"]
    assert abs(after.value - 50) < min(abs(before.value - 50), after.uncertainty)
