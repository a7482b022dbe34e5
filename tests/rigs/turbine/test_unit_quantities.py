"""Turbine tests that are given only as n11, Q11 and efficiency."""

from pathlib import Path

import pandas as pd
import pytest

import labkit

TURBINES = [f"{kind}-turbine" for kind in ("francis", "kaplan", "pelton", "crossflow")]
HEADINGS = ["opening [%]", "n11", "Q11", "Efficiency"]
ROWS = [
    (
        opening,
        speed,
        opening * (1.2 - speed / 200) / 1000,
        0.88 - ((speed - 40) / 45) ** 2 - ((opening - 55) / 150) ** 2,
    )
    for opening in (20, 40, 60, 80)
    for speed in (15, 25, 35, 45, 55, 65)
]
READINGS = pd.DataFrame(ROWS, columns=HEADINGS).round(5)
BUCKETS = {"pelton-turbine": {"bucket_angle": "165 deg"}}


def assert_summit(analysis):
    summit = [
        analysis.results[key].value for key in ("best_efficiency [%]", "best_n11 [rpm*m^0.5]", "best_q11 [m^0.5/s]")
    ]
    assert summit == pytest.approx([88, 40, 0.055], rel=0.002)
    assert {finding.kind for finding in analysis.findings} <= {"remark"}


def test_a_hill_across_the_blade_angles():
    analysis = labkit.analyse("kaplan-turbine", Path(__file__).parents[2] / "cases/unit-quantities-only/readings.csv")
    assert analysis.results["best_measured_efficiency [%]"].value == pytest.approx(83)
    assert analysis.results["best_measured_runner_angle [deg]"].value == pytest.approx(20)
    assert {finding.kind for finding in analysis.findings} <= {"remark"}
    assert next(chart for chart in analysis.charts if chart.key == "flow").plotted["readings"] == ("n11", "q11")


@pytest.mark.parametrize("practical", TURBINES)
def test_the_summit_rests_on_no_dimension(practical):
    analysis = labkit.analyse(practical, READINGS, rig=BUCKETS.get(practical))
    assert_summit(analysis)
    assert "best_speed [rpm]" not in analysis.results
    assert not any("rpm]" in key or "m3/h" in key for key in analysis.tables["openings"])


@pytest.mark.parametrize("order", [["opening [%]", "n11"], ["n11", "Efficiency"]])
def test_sweeps_are_found_without_openings(order):
    assert_summit(labkit.analyse("francis-turbine", READINGS.sort_values(order).drop(columns="opening [%]")))


def test_a_diameter_and_a_head_give_the_machines_own_values():
    results = labkit.analyse(
        "francis-turbine", READINGS, rig={"runner_diameter": "0.5 m", "target_head": "9 m"}
    ).results
    assert results["best_speed [rpm]"].value == pytest.approx(40 * 3 / 0.5, rel=0.002)
    assert results["best_flow [m3/h]"].value == pytest.approx(0.055 * 0.25 * 3 * 3600, rel=0.002)


def test_beside_raw_readings_they_stay_text():
    raw = {"speed [rpm]": 20 * READINGS["n11"], "flow [L/s]": 10, "net head [m]": 10, "torque [N*m]": 3}
    read = labkit.analyse("francis-turbine", READINGS.assign(**raw)).columns_read
    assert [column.quantity for column in read if column.heading in HEADINGS[1:]] == [None] * 3


@pytest.mark.parametrize("practical", TURBINES[:2])
def test_they_can_be_typed_in_the_form(kernel, practical):
    page = kernel.form(practical)
    page.do("own")
    page.do("setting", key="readings_are", text="unit_quantities")
    columns = [column["name"] for column in page.view["grid"]["columns"] if column.get("name")]
    assert columns[-3:] == ["n11", "q11", "efficiency"]
    text = "\n".join(f"{opening}\t{speed}\t{flow:.5f}\t{100 * share:.3f}" for opening, speed, flow, share in ROWS)
    page.do("paste", table="readings", row=0, column=len(columns) - 4, text=text)
    assert_summit(page.form.analysis)
    assert "net_head" not in [column["name"] for column in page.view["grid"]["derived"]]
