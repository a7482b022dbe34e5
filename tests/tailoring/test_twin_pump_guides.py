"""Guides 14 to 17 on benches unlike their source's. Flows are in L/s, and the laws are those that made the readings."""

import csv
import math
import re
from functools import cache

import pandas as pd
import pytest

import labkit
from labkit.analysis import registry
from labkit.readings.sheet import Row, Sheet
from labkit.readings.work import METHODS, Test as Readings
from labkit.session import rig_loading
from labkit.session.case import Case
from tests.tailoring.published import LABORATORIES, publish


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    return cache(lambda *names, **keys: publish(tmp_path_factory.mktemp("course"), *names, **keys))


def area(bore):
    return math.pi * bore**2 / 4


@pytest.mark.parametrize(
    ("laboratory", "head", "power", "operating"),
    [("one-pump", (19, 1.6), (210, 130), 2.314), ("two-sizes", (14, 0.05), (520, 85), 12.11)],
)
def test_one_pumps_row_lies_on_its_curves(laboratory, head, power, operating, published):
    row = published("pump-bench-single", laboratory).run()
    flow = 1000 * row["Q"]
    expected = head[0] - head[1] * flow**2, power[0] + power[1] * flow, operating
    assert (row["H"], row["P"], 1000 * row["flow"]) == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize(("laboratory", "bore", "impeller"), [("one-pump", 0.032, 0.125), ("two-sizes", 0.08, 0.21)])
def test_one_pumps_made_up_row_suits_its_bore_and_impeller(laboratory, bore, impeller, published):
    row = published("pump-bench-single", laboratory, reference=False).run()
    assert 1 < row["Q"] / area(bore) < 3
    assert 0.3 < row["H"] / ((row["omega"] * impeller / 2) ** 2 / 9.81) < 0.6
    assert 0.4 < row["eta"] < 0.7
    assert row["flow"] > 0


@pytest.mark.parametrize(("laboratory", "has_both"), [("one-pump", False), ("two-sizes", True)])
def test_a_second_pump_and_second_instruments_are_asked_for_only_where_they_are(laboratory, has_both, published):
    guide = published("pump-bench-single", laboratory)
    (drawing,) = guide.drawings.values()
    steps = guide.cell("procedure")
    assert ["pump B" in steps, "sensors" in steps, "Delivery valve" in drawing] == [has_both] * 3


def test_a_loop_that_nobody_described_is_not_the_sources(published):
    guide = published("pump-bench-single", rig='inlet_diameter = "32 mm"')
    assert [number for number in ("1.586", "2.787", "0.01964", "4.12") if number in guide.students] == []


@pytest.mark.parametrize(
    ("laboratory", "head", "power"), [("equal-pair", (24, 10), (180, 140)), ("unequal-pair", (26, 0.46), (650, 155))]
)
def test_a_row_in_series_has_the_sums_of_both_pumps_heads_and_powers(laboratory, head, power, published):
    row = published("pumps-series-parallel", laboratory).run()
    flow = 1000 * row["Q"]
    assert (row["H"], row["P"]) == pytest.approx((head[0] - head[1] * flow**2, power[0] + power[1] * flow), rel=0.01)


@pytest.mark.parametrize(("laboratory", "share"), [("equal-pair", (0.95, 1.05)), ("unequal-pair", (0.4, 0.8))])
def test_a_made_up_pair_is_as_unequal_as_its_impellers(laboratory, share, published):
    row = published("pumps-series-parallel", laboratory, reference=False).run()
    assert share[0] < row["H_B"] / row["H_A"] < share[1]
    assert 0.4 < row["eta"] < 0.7


@pytest.mark.parametrize("laboratory", [None, "unequal-pair"])
def test_the_equal_pair_comes_first_and_valves_are_set_at_rest(laboratory, published):
    steps = published("pumps-series-parallel", laboratory).cell("procedure")
    assert steps.index("**The equal pair.**") < steps.index("**Series.**") < steps.index("**Parallel.**")
    assert steps.count("set the valves for") == steps.count("stopped, set the valves for") == 5


def test_both_pumps_have_the_gauge_that_the_rig_file_describes():
    readings = {"arrangement": ["series"], "flow [L/s]": [1.0]}
    readings |= {"suction_pressure_a [kPa]": [20.0], "discharge_pressure_b [kPa]": [176.0]}
    settings = {"inlet_diameter": "40 mm", "outlet_diameter": "40 mm", "density": "1000 kg/m3", "gravity": "9.8 m/s2"}
    settings["instruments.suction_pressure.reads"] = "vacuum"
    table = labkit.analyse("pumps-series-parallel", pd.DataFrame(readings), settings=settings).table
    assert table["head [m]"].tolist() == pytest.approx([20.0])


def test_the_reversed_pumps_rows_follow_its_laws(published):
    guide = published("pump-reversed", "v-notch")
    row, speed = guide.run(), 1150 / 1450
    assert row["Ph"] == pytest.approx(9789 * row["Q"] * (7.5 - 0.2e6 * row["Q"] ** 2), rel=0.01)
    assert row["hydraulic"] == pytest.approx(-9789 * 0.005 * (7.5 * speed**2 + 0.35 * 25), rel=0.01)
    assert row["shaft"] == pytest.approx((2.2 * speed**2 - speed - 1.75) * 1150 * math.pi / 30, rel=0.01)


def test_the_reversed_pumps_made_up_rows_are_in_modes_e_and_g(published):
    printed = published("pump-reversed", "v-notch", reference=False).run()["printed"]
    assert ("Mode E" in printed["worked-readings"], "Mode G" in printed["worked-signs"]) == (True, True)


@pytest.mark.parametrize("laboratory", ["band-brake", "dynamo"])
def test_the_turbines_row_follows_its_laws_and_a_made_up_one_is_plausible(laboratory, published):
    row = published("pump-as-turbine", laboratory).run()
    flow, speed = 1000 * row["Q"], row["omega"] * 30 / math.pi / 1500
    expected = 6 * speed**2 + 0.09 * flow**2, 0.05 * flow**2 + 0.3 * speed * flow - 2.6 * speed**2
    assert (row["H"], row["M"]) == pytest.approx(expected, rel=0.015)
    row = published("pump-as-turbine", laboratory, reference=False).run()
    assert 1 < row["Q"] / area(0.065) < 4
    assert 0.4 < row["P"] / row["Ph"] < 0.7


def typed(name, laboratory, unticked=()):
    """A laboratory's readings in its blank form, whose other columns stay empty, after some rows without a tick."""
    practical, folder = registry.get(name), LABORATORIES / name / laboratory
    settings = rig_loading.load(practical, folder / "rig.toml").settings
    blank = Sheet.blank(Case(practical, Readings({}, settings), METHODS[0]).given.layouts["readings"])
    headings, *lines = csv.reader((folder / "readings.csv").read_text("utf-8").splitlines())
    names = [heading.split()[0] for heading in headings]

    def row(line, excluded):
        cells = dict(zip(names, line, strict=True))
        return Row(tuple(cells.get(column.quantity, "") for column in blank.columns), excluded)

    rows = [row(line.split(","), True) for line in unticked] + [row(line, False) for line in lines]
    return Case(practical, Readings({"readings": Sheet(blank.columns, tuple(rows))}, settings), METHODS[0]).analysis


@pytest.mark.parametrize(
    ("name", "laboratory", "key", "expected"),
    [
        ("pump-bench-single", "one-pump", "shut_off_head [m]", 19),
        ("pump-reversed", "v-notch", "reverse_shut_off_head [m]", 7.5),
        ("pump-as-turbine", "band-brake", "best_efficiency [%]", 58.4),
        ("pumps-series-parallel", "equal-pair", "series_limit_flow [m3/h]", 3.6 * math.sqrt(12 / 5)),
    ],
)
def test_columns_that_the_guide_says_to_leave_empty_draw_no_finding(name, laboratory, key, expected):
    analysis = typed(name, laboratory)
    assert analysis.findings == []
    assert analysis.results[key].value == pytest.approx(expected, rel=0.02)


def test_the_equal_pairs_rows_may_stay_in_the_form_without_their_ticks():
    rows = [f"parallel,{flow},{flow * 0.42:.2f},1150,{97 - flow * 1.4:.1f},1.3,1400,96,1.1" for flow in (24, 18, 12, 6)]
    analysis = typed("pumps-series-parallel", "unequal-pair", rows)
    assert analysis.findings == []
    assert analysis.results["knee_flow [m3/h]"].value == pytest.approx(3.6 * math.sqrt(6 / 0.16), rel=0.01)


def test_the_instructor_hears_of_a_turbines_unstated_speed_limit_and_guessed_bores(published):
    stated = (LABORATORIES / "pump-as-turbine" / "dynamo" / "rig.toml").read_text("utf-8")
    guide = published("pump-as-turbine", rig=re.sub(r"(?m)^(speed_limit|bores_named).*", "", stated))
    assert [(each.kind, each.names) for each in guide.remarks] == [("unknown_constant", ("speed_limit", "bores_named"))]
    assert "As on the pump" in guide.cell("rig")


def test_a_pump_of_one_speed_is_not_said_to_have_several_and_its_gauges_height_is_asked_for(published):
    guide = published("pump-bench-single", rig='fixed.speed = "2800 rpm"')
    assert "variable-speed" not in guide.cell("aims") and "at one speed" in guide.cell("aims")
    assert [r"z_\mathrm{g}" in guide.cell(cell) for cell in ("theory-readings", "rig")] == [True, True]
