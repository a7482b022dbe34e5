"""Guides 14 to 17 on benches unlike their source's. Flows are in L/s, and the laws are those that made the readings."""

import math

import pytest

from tests.tailoring.published import publish


def area(bore):
    return math.pi * bore**2 / 4


@pytest.mark.parametrize(
    ("laboratory", "head", "power", "operating"),
    [("one-pump", (19, 1.6), (210, 130), 2.314), ("two-sizes", (14, 0.05), (520, 85), 12.11)],
)
def test_one_pumps_row_lies_on_its_curves(laboratory, head, power, operating, tmp_path):
    row = publish(tmp_path, "pump-bench-single", laboratory).run()
    flow = 1000 * row["Q"]
    expected = head[0] - head[1] * flow**2, power[0] + power[1] * flow, operating
    assert (row["H"], row["P"], 1000 * row["flow"]) == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize(("laboratory", "bore", "impeller"), [("one-pump", 0.032, 0.125), ("two-sizes", 0.08, 0.21)])
def test_one_pumps_made_up_row_suits_its_bore_and_impeller(laboratory, bore, impeller, tmp_path):
    row = publish(tmp_path, "pump-bench-single", laboratory, reference=False).run()
    assert 1 < row["Q"] / area(bore) < 3
    assert 0.3 < row["H"] / ((row["omega"] * impeller / 2) ** 2 / 9.81) < 0.6
    assert 0.4 < row["eta"] < 0.7
    assert row["flow"] > 0


@pytest.mark.parametrize(("laboratory", "has_both"), [("one-pump", False), ("two-sizes", True)])
def test_a_second_pump_and_second_instruments_are_asked_for_only_where_they_are(laboratory, has_both, tmp_path):
    guide = publish(tmp_path, "pump-bench-single", laboratory)
    (drawing,) = guide.drawings.values()
    steps = guide.cell("procedure")
    assert ["pump B" in steps, "sensors" in steps, "Delivery valve" in drawing] == [has_both] * 3


def test_a_loop_that_nobody_described_is_not_the_sources(tmp_path):
    guide = publish(tmp_path, "pump-bench-single", rig='inlet_diameter = "32 mm"')
    assert [number for number in ("1.586", "2.787", "0.01964", "4.12") if number in guide.students] == []
