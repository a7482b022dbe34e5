"""The Kaplan practical against the tables of Santesteban (2017) and figures recomputed from them."""

import numpy as np
import pandas as pd
import pytest

import labkit
from labkit.shipped import DATA

NAME = "kaplan-turbine"
SOURCE = {"density": "1000 kg/m3", "gravity": "9.8 m/s2"}


@pytest.fixture(scope="module")
def analysis():
    return labkit.analyse(NAME, settings=SOURCE)


def chart(analysis, key):
    return next(chart for chart in analysis.charts if chart.key == key)


def test_every_printed_cell_is_accounted_for():
    (counts,) = labkit.verify(NAME)
    assert (counts["cells"], counts["errata"], counts["unexplained"]) == (125 * 7 + 25 + 25 + 7 + 21, 21, 0)


def test_each_plate_has_its_best_row(analysis):
    cam = analysis.tables["on_cam"]
    assert list(cam["best_measured_opening [%]"]) == pytest.approx([70, 50, 65, 60, 60])
    assert list(cam["best_measured_speed [rpm]"]) == pytest.approx([2480, 1815, 1548, 1526, 1554], abs=0.5)
    assert list(cam["best_measured_efficiency [%]"]) == pytest.approx([44.24, 42.94, 42.70, 41.43, 40.83], abs=0.011)
    assert analysis.results["best_measured_specific_speed_cv [-]"].value == pytest.approx(151.6, abs=0.05)


def test_the_two_highest_peaks_are_level_and_the_summit_is_called_poorly_defined(analysis):
    peaks = analysis.tables["openings"].round(6).set_index(["plate [-]", "guide_vane_opening [%]"])
    for key, efficiency, speed in (((2, 70), 42.95, 2443), ((4, 65), 42.94, 1559)):
        assert peaks.loc[key, "peak_efficiency [%]"] == pytest.approx(efficiency, abs=0.01)
        assert peaks.loc[key, "peak_speed [rpm]"] == pytest.approx(speed, abs=1)
    assert analysis.results["best_plate [-]"].value == 2
    assert "Plate 4" in next(finding.message for finding in analysis.findings if finding.kind == "flat")


@pytest.mark.parametrize(("kind", "plates"), [("fold", "235"), ("edge", "456")])
def test_folds_and_edges_are_found_on_the_right_plates(analysis, kind, plates):
    found = [finding.message[:7] for finding in analysis.findings if finding.kind == kind]
    assert found == [f"Plate {plate}" for plate in plates]


def test_the_best_plate_is_shown_unless_another_is_chosen_and_every_plate_has_a_hill(analysis):
    assert [chart.title[:7] for chart in analysis.charts if "Hill" in chart.title] == [f"Plate {n}" for n in "23456"]
    assert chart(analysis, "flow").notes
    chosen = labkit.analyse(NAME, settings={"shown_plate": "4"})
    assert all(chart(chosen, key).title.startswith("Plate 4") for key in ("hill", "efficiency", "flow"))
    assert not chart(chosen, "flow").notes


def test_at_one_speed_the_cam_is_near_that_of_straight_lines_between_the_points():
    fixed = labkit.analyse(NAME, settings=SOURCE | {"cam_speed": "1800 rpm"})
    cam = fixed.tables["on_cam"]
    assert list(cam["opening_at_common_speed [%]"]) == pytest.approx([50, 50, 65, 60, 60])
    assert list(cam["flow_at_common_speed [m3/h]"]) == pytest.approx([48.6, 53.5, 58.7, 56.7, 57.4], abs=0.5)
    assert list(cam["efficiency_at_common_speed [%]"]) == pytest.approx([39.7, 42.8, 42.6, 39.7, 38.6], abs=1.2)
    layers = chart(fixed, "envelope").layers
    (envelope,) = (layer for layer in layers if layer.label == "Envelope")
    for layer in (layer for layer in layers if layer.kind == "points"):
        assert (np.interp(layer.x, envelope.x, envelope.y) >= layer.y - 1e-6).all()


def test_the_standard_draft_tube_loss_uses_measured_values_throughout(analysis):
    loss = analysis.table["draft_tube_loss [m]"]
    assert (loss.min(), loss.max()) == pytest.approx((0.04, 2.80), abs=0.005)


@pytest.mark.parametrize("dropped", [["plate [-]"], ["runner_opening [%]", "guide_vane_opening [%]"]])
def test_either_way_of_naming_a_setting_is_enough(analysis, dropped):
    readings = pd.read_csv(DATA / NAME / "speed_sweeps.readings.csv").drop(columns=dropped)
    results = labkit.analyse(NAME, readings, settings=SOURCE | {"target_head": "8 m"}).results
    assert results["best_runner_opening [%]"].value == pytest.approx(16.7)
    assert results["best_opening [%]"].value == pytest.approx(analysis.results["best_opening [%]"].value)


def test_the_summit_has_one_uncertainty_among_the_results_and_in_the_table():
    analysis = labkit.analyse("kaplan-turbine")
    for key in ("best_speed [rpm]", "best_efficiency [%]"):
        assert analysis.uncertainties["on_cam"][key][1] == pytest.approx(analysis.results[key].uncertainty)


def test_the_on_cam_bars_are_the_tables_uncertainty_or_half_a_step_of_the_openings(analysis):
    def bars(analysis):
        return next(layer.y_error for layer in chart(analysis, "on_cam").layers if layer.y_error is not None)

    assert bars(analysis) == pytest.approx(analysis.uncertainties["on_cam"]["best_opening [%]"][:2], rel=0.02)
    # Plate 2 was tested at every 10 % of opening.
    assert bars(labkit.analyse(NAME, settings={"cam_speed": "2400 rpm"}))[0] == pytest.approx(5)
