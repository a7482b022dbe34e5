"""What the four turbines share: other benches, other headings, and a table that is still being typed."""

import json
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

import labkit
from labkit.analysis import registry
from labkit.readings.sheet import Sheet
from labkit.session import examples
from labkit.session.case import Case

NAMES = ("francis-turbine", "crossflow-turbine", "kaplan-turbine", "pelton-turbine")
WATER = {"density": "1000 kg/m3", "gravity": "10 m/s2"}
ODD = ("", "0", "-1", "-5000", "1e14", "1e-20", "abc", "-", "99999")


def analysed(name, sheet, rig=None):
    """The analysis, once it is known that it can be written out and drawn."""
    practical = registry.get(name)
    test = replace(examples.example(practical).test, tables={"readings": sheet}, rig_file=rig or {})
    analysis = Case(practical, test, "standard").analysis
    json.dumps(analysis.to_dict(), allow_nan=False)
    assert all(math.isfinite(scale.high - scale.low) for chart in analysis.charts for scale in chart.scales)
    assert len({chart.key for chart in analysis.charts}) == len(analysis.charts) <= 11
    return analysis


def example_sheet(name):
    return examples.example(registry.get(name)).test.tables["readings"]


@pytest.mark.parametrize("name", NAMES)
def test_the_table_can_be_typed_from_nothing(name):
    sheet = example_sheet(name)
    for count in (0, 1, 3, 4, 6, 16, 27):
        analysis = analysed(name, replace(sheet, rows=sheet.rows[:count]))
        assert [chart.key for chart in analysis.charts[:2]] == ["hill", "efficiency"]
        assert (analysis.results["best_efficiency [%]"].value is None) == (count < 4)
        assert (analysis.results["best_measured_efficiency [%]"].value is None) == (count == 0)
        assert count != 3 or "few_points" in [finding.kind for finding in analysis.findings]


@pytest.mark.parametrize("name", NAMES)
def test_a_blank_form_gives_the_gauge_setting_from_the_flow_alone(name):
    practical = registry.get(name)
    rig = WATER | {"target_head": "10 m", "inlet_diameter": "100 mm", "gauge_height": "0.5 m"}
    given = Case(practical, replace(examples.example(practical).test, rig_file=rig), "standard").given
    blank = Sheet.blank(given.layouts["readings"])
    assert blank.columns[0].quantity in [key.name for key in practical.tables[0].series]
    flow = [column.quantity for column in blank.columns].index("flow")
    table = analysed(name, blank.with_cells({(0, flow): f"{18 * math.pi:.8f}"}), rig).table
    assert table["target_pressure [bar]"][1] == pytest.approx((10 - 0.5 - 2**2 / 20) / 10)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(NAMES),
    st.integers(1, 32),
    st.lists(st.tuples(st.integers(0, 31), st.integers(0, 9), st.sampled_from(ODD)), max_size=6),
    st.lists(st.tuples(st.integers(0, 9), st.sampled_from(ODD)), max_size=1),
    st.sets(st.integers(0, 31), max_size=8),
    st.integers(1, 2),
)
def test_no_table_raises(name, count, cells, columns, excluded, repeats):
    sheet = example_sheet(name)
    sheet, width = replace(sheet, rows=sheet.rows[:count] * repeats), len(sheet.columns)
    changes = {(row, column % width): text for column, text in columns for row in range(len(sheet.rows))}
    sheet = sheet.with_cells(changes | {(row % count, column % width): text for row, column, text in cells})
    for row in excluded:
        sheet = sheet.with_exclusion(row, True)
    analysed(name, sheet)


def test_an_excluded_row_counts_for_nothing_and_the_order_of_rows_is_immaterial():
    sheet = example_sheet("francis-turbine")
    spoilt = sheet.with_cells({(29, 6): "3570"}).with_exclusion(29, True)
    without = sheet.without_row(29)
    one, other = (analysed("francis-turbine", each) for each in (spoilt, replace(without, rows=without.rows[::-1])))
    for key in ("best_efficiency [%]", "best_speed [rpm]", "best_opening [%]", "best_measured_efficiency [%]"):
        assert one.results[key].value == pytest.approx(other.results[key].value)
    assert one.table["mean_flow_corrected [m3/h]"][25] == pytest.approx(other.table["mean_flow_corrected [m3/h]"][63])


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "headings",
    [
        ("opening [%]", "speed [rpm]", "flow [L/s]", "head [m]", "shaft_power [W]"),
        ("Apertura (%)", "Velocidad de giro (rpm)", "Caudal (l/s)", "Salto neto (m)", "Potencia en el eje (W)"),
    ],
)
def test_a_drifting_head_is_corrected_to_a_known_summit(name, headings):
    rows = []
    for index, (opening, speed) in enumerate((x, n) for x in (20, 45, 60, 90) for n in range(500, 1800, 200)):
        head, efficiency = 16 + 0.3 * math.sin(index), 0.8 - ((speed - 1170) / 1200) ** 2 - ((opening - 53) / 90) ** 2
        flow = opening / 10 * math.sqrt(head / 16)
        rows.append((opening, speed * math.sqrt(head / 16), flow, head, 10 * flow * head * efficiency))
    analysis = labkit.analyse(name, pd.DataFrame(rows, columns=headings), rig=WATER)
    found = [analysis.results[key].value for key in ("best_efficiency [%]", "best_speed [rpm]", "best_opening [%]")]
    assert found == pytest.approx([80, 1170, 53])
    assert list(analysis.table["head [m]"]) == pytest.approx([row[3] for row in rows])


def test_a_generators_shaft_power_is_its_output_over_its_efficiency():
    readings = pd.DataFrame({"speed [rpm]": [900], "flow [L/s]": [5], "head [m]": [20], "electric_power [W]": [560]})
    table = labkit.analyse("pelton-turbine", readings, rig=WATER | {"motor_efficiency": "80 %"}).table
    assert (table["shaft_power [W]"][1], table["efficiency [%]"][1]) == pytest.approx((700, 70))


def test_a_bench_with_a_band_brake_a_measuring_tank_and_two_piezometers(tmp_path):
    lines = ["blade_position,volume [L],time [s],f1 [N],f2 [N],speed [rpm],h1 [mm],h2 [mm]"]
    lines += [
        f"{b},30,15,{0.1 + (1000 - n) / 1000 / b:.2f},0.1,{n},450,50" for b in (1, 2) for n in range(200, 1001, 200)
    ]
    (tmp_path / "test.csv").write_text("\n".join(lines))
    rig = WATER | {"inlet_diameter": "40 mm", "gauge_height": "0 m", "outlet_diameter": "40 mm", "brake_radius": "5 cm"}
    analysis = labkit.analyse("kaplan-turbine", tmp_path / "test.csv", rig=rig)
    assert analysis.rig["target_head [m]"] == 0.4
    assert analysis.results["best_speed [rpm]"].value == pytest.approx(500)
    assert analysis.results["best_efficiency [%]"].value == pytest.approx(100 * 0.5 * 0.05 * 500 * math.pi / 30 / 8)
    assert analysis.results["best_plate [-]"].value == 1
    assert analysis.results["best_runner_opening [%]"].value is None


def test_a_bench_of_another_size_inherits_no_details_of_the_default_one():
    near, far = (labkit.analyse("francis-turbine", rig={"inlet_diameter": bore}) for bore in ("43 mm", "100 mm"))
    assert near.rig["outlet_diameter [m]"] == pytest.approx(0.154)
    assert far.rig["outlet_diameter [m]"] is None
    assert np.isnan(far.table["draft_tube_loss [m]"]).all()


def test_a_neglected_velocity_head_at_the_exit_is_told():
    readings = pd.DataFrame({"speed [rpm]": [900], "flow [L/s]": 5, "inlet_pressure [bar]": 0.5, "torque [N*m]": 1.5})
    for stated, told in (({}, True), ({"outlet_diameter": "80 mm"}, False)):
        found = labkit.analyse("francis-turbine", readings, rig={"inlet_diameter": "50 mm"} | stated).findings
        assert (("assumed", "outlet_diameter") in [(finding.kind, finding.column) for finding in found]) == told


def test_a_flow_in_the_wrong_unit_is_noticed():
    sheet = example_sheet("pelton-turbine")
    column = [each.quantity for each in sheet.columns].index("flow")
    findings = analysed(
        "pelton-turbine", sheet.with_column(column, replace(sheet.columns[column], unit="L/min"))
    ).findings
    assert ("unit", "flow") in [(finding.kind, finding.column) for finding in findings]


def test_an_analysis_imports_neither_scipy_nor_matplotlib():
    code = "import labkit, sys; labkit.analyse('kaplan-turbine'); assert not {'scipy', 'matplotlib'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("gauge", "unit", "shown"),
    [
        ('unit = "mH2O"', "mH2O", 18 * 0.9982),
        ('unit = "m"', "m", 18),
        ('unit = "kPa"\nreads = "absolute"', "kPa abs", 18 * 9.789 + 101.3),
    ],
)
def test_the_form_gives_the_pressure_to_set_as_the_dial_shows_it(kernel, tmp_path, gauge, unit, shown):
    rig = 'atmospheric_pressure = "101.3 kPa"\n'
    rig += 'target_head = "18 m"\ninlet_diameter = "500 mm"\ngauge_height = "0 m"\n[instruments.inlet_pressure]\n'
    (tmp_path / "rig.toml").write_text(rig + gauge, "utf-8")
    page = kernel.form("pelton-turbine", rig=tmp_path / "rig.toml")
    page.do("own")
    grid = page.do("paste", table="readings", row=0, column=0, text="50\t1000\t3")["grid"]
    assert [column["unit"] for column in grid["derived"] if column["name"] == "target_pressure"] == [unit]
    assert float(page.derived("target_pressure")[0]) == pytest.approx(shown, rel=0.004)
