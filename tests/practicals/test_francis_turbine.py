"""The Francis practical against the tables of Urdiain (2012) and figures recomputed from them."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import labkit
from labkit.shipped import DATA

NAME = "francis-turbine"


@cache
def analysis(example="head13", method="standard"):
    return labkit.analyse(NAME, example=example, method=method)


def test_every_printed_cell_is_accounted_for():
    (counts,) = labkit.verify(NAME)
    assert (counts["cells"], counts["errata"], counts["unexplained"]) == (181 * 9 + 16 + 8, 14, 0)


@pytest.mark.parametrize(
    ("example", "method", "efficiency", "opening"),
    [
        ("head13", "published", 65.28, 75),
        ("head15", "published", 65.71, 43.75),
        ("head13", "standard", 60.0, 75),
        ("head15", "standard", 58.2, 43.75),
    ],
)
def test_the_mean_flow_reverses_the_ranking_of_the_two_tests(example, method, efficiency, opening):
    results = analysis(example, method).results
    assert results["best_measured_efficiency [%]"].value == pytest.approx(efficiency, abs=0.06)
    assert results["best_measured_opening [%]"].value == opening


def test_each_opening_has_its_best_row_and_its_runaway_speed():
    table = analysis().tables["openings"]
    best = [35.1, 48.7, 57.1, 59.4, 59.3, 60.0, 58.9, 58.9]
    assert list(table["best_measured_efficiency [%]"]) == pytest.approx(best, abs=0.1)
    assert list(table["runaway_speed [rpm]"]) == pytest.approx([2666, 3251, 3613, 3750, 3836, 3832, 3848, 3845], abs=3)


def test_the_cut_at_50_percent_is_near_that_of_straight_lines_between_the_points():
    hill = labkit.analyse(NAME, method="published", settings={"cut_level": "50 %"}).charts[0]
    (cuts,) = (layer for layer in hill.layers if layer.label == "Cut at 50 %")
    for opening, speeds in {100: (1404, 3113), 75: (1375, 3119), 50: (1360, 2986), 37.5: (1337, 2822)}.items():
        assert list(cuts.x[np.isclose(cuts.y, opening)]) == pytest.approx(speeds, abs=45)
    assert not np.isclose(cuts.y, 12.5).any()


def test_the_summit_is_inside_at_13_m_and_on_the_edge_at_15_m():
    results = analysis().results
    assert results["best_efficiency [%]"].value == pytest.approx(60, abs=0.5)
    assert 2275 < results["best_speed [rpm]"].value < 2579
    assert 62.5 < results["best_opening [%]"].value < 87.5
    assert not [finding for finding in analysis().findings if finding.kind in ("edge", "fold", "mixed")]
    assert [finding.kind for finding in analysis("head15").findings].count("edge") == 1
    assert analysis("head15").results["best_speed [rpm]"].uncertainty is None


def test_the_six_widest_openings_at_15_m_have_one_flank_and_no_contour_beside_it():
    assert list(analysis("head15").tables["openings"]["peak"]) == ["inside"] * 6 + ["on the edge"] * 6
    for layer in analysis("head15").charts[0].layers:
        assert not ((layer.y > 37.6) & (layer.x < 2895)).any()


@pytest.mark.parametrize("head", [13, 15])
def test_a_file_of_ones_own_gets_the_median_head_and_says_so(head):
    own = labkit.analyse(NAME, DATA / NAME / f"head{head}.readings.csv")
    assert own.rig["target_head [m]"] == head
    assert "median" in next(constant.source for constant in own.constants if constant.name == "target_head")
    assert own.results["best_speed [rpm]"].value == analysis(f"head{head}").results["best_speed [rpm]"].value


def test_the_two_tests_given_together_are_noticed():
    both = labkit.analyse(NAME, *(DATA / NAME / f"head{head}.readings.csv" for head in (13, 15)))
    assert "mixed" in [finding.kind for finding in both.findings]


def test_the_micrometer_alone_gives_the_opening_and_a_moved_zero_is_noticed():
    readings = pd.read_csv(DATA / NAME / "head13.readings.csv")
    table = labkit.analyse(NAME, readings.drop(columns="opening [%]")).table
    assert list(table["opening [%]"]) == pytest.approx(list(readings["opening [%]"]))
    moved = labkit.analyse(NAME, settings={"micrometer_open": "1 mm", "micrometer_closed": "9 mm"})
    assert "micrometer" in [finding.column for finding in moved.findings]
