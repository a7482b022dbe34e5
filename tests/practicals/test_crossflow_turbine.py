"""The crossflow practical against the tables of Santesteban (2017) and figures recomputed from them."""

import numpy as np
import pandas as pd
import pytest

import labkit
from labkit.shipped import DATA

NAME = "crossflow-turbine"


@pytest.fixture(scope="module")
def analysis():
    return labkit.analyse(NAME, method="published", settings={"cut_level": "55 %"})


def test_every_printed_cell_is_accounted_for():
    (counts,) = labkit.verify(NAME)
    assert (counts["cells"], counts["errata"], counts["unexplained"]) == (848 + 24 + 8, 3, 0)


def test_each_peak_is_that_of_a_parabola_through_the_five_nearest_rows(analysis):
    expected = [546, 595, 649, 677, 678, 680, 672, 628]
    assert list(analysis.tables["openings"]["peak_speed [rpm]"]) == pytest.approx(expected, abs=1.5)


def test_the_summit_is_near_the_design_point_and_its_opening_is_in_millimetres(analysis):
    assert analysis.results["best_efficiency [%]"].value == pytest.approx(58.58, abs=0.4)
    assert analysis.results["best_speed [rpm]"].value == pytest.approx(677, abs=12)
    assert 19 < analysis.results["best_opening [mm]"].value < 22.5
    assert "best_opening [%]" not in analysis.results


def test_the_cut_at_55_percent_is_near_that_of_straight_lines_between_the_points(analysis):
    (cuts,) = (layer for layer in analysis.charts[0].layers if layer.label == "Cut at 55 %")
    assert list(cuts.x[np.isclose(cuts.y, 15)]) == pytest.approx([567, 729], abs=10)
    assert list(cuts.x[np.isclose(cuts.y, 20)]) == pytest.approx([536, 804], abs=10)
    assert cuts.y.min() > 10


def test_no_contour_enters_the_gap_before_runaway():
    hill = labkit.analyse(NAME, settings={"efficiency_levels": "10, 20, 30, 40 %"}).charts[0]
    assert max(np.nanmax(layer.x) for layer in hill.layers if layer.kind == "line") < 905


def test_flow_is_linear_in_the_opening_with_an_offset(analysis):
    assert analysis.fits["flow_by_opening"].coefficients == pytest.approx((5.31, 0.813), rel=0.003)


def test_the_saturated_channel_is_named_and_its_rows_are_flagged_only_if_it_is_used(analysis):
    (finding,) = (finding for finding in analysis.findings if finding.kind == "saturated")
    assert (finding.row, finding.column) == (None, "torque_transducer")
    other = labkit.analyse(NAME, settings={"torque_channel": "transducer"})
    readings = pd.read_csv(DATA / NAME / "speed_sweeps.readings.csv")
    stuck = list(readings.index[readings["torque_transducer [N*m]"] == 12.59] + 1)
    assert [finding.row for finding in other.findings if finding.kind == "saturated"] == stuck
    assert len(stuck) == 19


def test_the_misread_transducer_value_is_found(analysis):
    assert (66, "torque_transducer") in [(finding.row, finding.column) for finding in analysis.findings]


def test_a_lone_channel_is_the_one_in_use():
    readings = pd.read_csv(DATA / NAME / "speed_sweeps.readings.csv").drop(columns="torque_load_cell [N*m]")
    assert labkit.analyse(NAME, readings).table["torque [N*m]"][1] == 3.84


def test_the_gauge_for_the_target_head_follows_the_guides_rule(analysis):
    flow = analysis.table["flow [m3/h]"]
    expected = (17 - 0.25 - 0.12 - 1.092e-2 * flow**2) / 10.2
    assert list(analysis.table["target_pressure [bar]"]) == pytest.approx(list(expected), abs=1e-4)
