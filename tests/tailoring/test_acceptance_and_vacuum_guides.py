"""Guides 21 and 13 on rigs unlike their sources'."""

import math
import re

import pytest

import labkit
from tests.tailoring.published import LABORATORIES, publish

ORIFICE, DIALS = LABORATORIES / "acceptance-test" / "orifice", LABORATORIES / "cavitation-vacuum-tank" / "dials"


def test_the_worked_point_gives_the_curves_from_which_the_readings_were_made(tmp_path):
    row, flow = publish(tmp_path, "acceptance-test", "orifice").run(), 61.5 * 0.998
    expected = (flow, 22 - 0.0011 * flow**2, 1900 + 40 * flow)
    assert (row["Q_rated"], row["H_rated"], row["P_rated"]) == pytest.approx(expected, rel=0.003)


def test_a_made_up_point_lies_near_the_courses_guarantee(tmp_path):
    guide = publish(tmp_path, "acceptance-test", "orifice", reference=False)
    row = guide.run()
    assert (row["Q_rated"], row["H_rated"], row["eta"]) == pytest.approx((60, 18, 0.68), rel=0.04)
    assert ("58.5 m³/h" in guide.cell("procedure"), "labkit.sliders" in guide.students) == (True, False)


@pytest.mark.parametrize("rig", ['inlet_diameter = "40 mm"', 'guarantee_flow = "9 m3/h"'])
def test_a_guarantee_that_is_not_given_is_asked_for_and_never_the_samples(rig, tmp_path):
    guide = publish(tmp_path, "acceptance-test", rig=rig)
    assert ("To be agreed" in guide.cell("rig"), "labkit.sliders" in guide.students) == (True, True)
    assert [each for each in ("16.8", "52.5", "3500", "51.4", "sample test") if each in guide.students] == []


def test_a_meters_readings_and_constants_give_the_systematic_uncertainty():
    analysis = labkit.analyse("acceptance-test", ORIFICE / "readings.csv", rig=ORIFICE / "rig.toml")
    budgets = analysis.tables["uncertainty"].set_index("quantity")["systematic_uncertainty [%]"]
    beta4 = (55 / 80) ** 4
    flow = math.hypot(1 / 2, 1.2, 0.1 * 2 / (1 - beta4), 0.1 * 2 * beta4 / (1 - beta4))
    assert (budgets["Flow"], budgets["Electric power"]) == pytest.approx(
        (flow, 100 * math.hypot(30, 40) / 5200), rel=0.03
    )
    assert set(analysis.tables["conditions"]["grade_2"]) == {"met"}


def test_the_worked_onset_gives_the_curve_from_which_the_readings_were_made(tmp_path):
    row = publish(tmp_path, "cavitation-vacuum-tank", "dials").run()
    assert (3600 * row["Q"], row["npsh"], row["n"]) == pytest.approx((18, 1.1 + 0.005 * 18**2, 2920), rel=0.005)


def test_a_made_up_onset_suits_the_duty_and_parts_that_the_rig_lacks_are_left_out(tmp_path):
    guide = publish(tmp_path, "cavitation-vacuum-tank", "dials", reference=False)
    row = guide.run()
    assert 3600 * row["Q"] == pytest.approx(18, rel=0.01)
    assert 1 < row["npsh"] < 6
    text = guide.cell("procedure") + guide.cell("form-text")
    assert [each for each in ("Panel", "Other speeds", "minus sign", "L/min") if each in text] == []
    assert "transducer" not in guide.students + "".join(guide.drawings.values())


def test_a_fixed_speed_is_the_nominal_one_and_the_sources_other_speeds_are_not_drawn():
    analysis = labkit.analyse("cavitation-vacuum-tank", *sorted(DIALS.glob("*.csv")), rig=DIALS / "rig.toml")
    constants = {constant.name: constant.value for constant in analysis.constants}
    assert constants["maker_speed"] == pytest.approx(2920)
    assert not constants.get("catalogue_speeds")


@pytest.mark.parametrize("reference", [True, False])
def test_an_unstated_threshold_and_duty_suit_the_rig_and_are_not_the_sources(reference, tmp_path):
    rig = re.sub(r"(?m)^(head_drop|duty_flow).*", "", (DIALS / "rig.toml").read_text("utf-8"))
    guide = publish(tmp_path, "cavitation-vacuum-tank", "dials", rig=rig, reference=reference)
    analysis = guide.run()["form"].analysis
    assert (guide.remarks, analysis.findings) == ([], [])
    assert analysis.rig["head_drop [%]"] == pytest.approx(3)
    assert 10 < analysis.rig["duty_flow [m3/h]"] < 22
    assert "4 %" not in guide.students


@pytest.mark.parametrize("name", ["cavitation-vacuum-tank", "acceptance-test"])
def test_a_fixed_barometer_is_listed_and_not_read(name, tmp_path):
    guide = publish(tmp_path, name, rig='fixed.barometer = "965 hPa"')
    assert "965 hPa" in guide.cell("rig")
    assert "Read the barometer" not in guide.cell("procedure")
