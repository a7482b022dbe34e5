"""Guide 2 on two benches unlike its source's."""

import math

import pytest

from tests.tailoring.published import publish


@pytest.mark.parametrize(
    ("laboratory", "flow", "head", "power"),
    [
        ("timed-tank", 8.24, 21 + 0.1 * 8.24 - 0.095 * 8.24**2, 330 + 36 * 8.24),
        ("venturi", 48.8, 14 + 0.01 * 48.8 - 0.0013 * 48.8**2, 1150 + 24 * 48.8),
    ],
)
def test_the_worked_row_gives_the_curves_from_which_the_readings_were_made(laboratory, flow, head, power, tmp_path):
    row = publish(tmp_path, "pump-curves", laboratory).run()
    assert (3600 * row["Q"], row["H"], row["P"]) == pytest.approx((flow, head, power), rel=0.01)


@pytest.mark.parametrize(("laboratory", "bore"), [("timed-tank", 0.04), ("venturi", 0.105)])
def test_a_made_up_row_suits_the_rigs_size(laboratory, bore, tmp_path):
    row = publish(tmp_path, "pump-curves", laboratory, reference=False).run()
    assert 1 < row["Q"] / (math.pi * bore**2 / 4) < 3
    assert 0.4 < row["eta"] < 0.7


def test_signs_steps_and_meters_are_the_rigs(tmp_path):
    guide = publish(tmp_path, "pump-curves", "timed-tank")
    assert ("minus sign" in guide.students, "may stay empty" in guide.students) == (False, False)
    assert ("W_1 + W_2" in guide.students, "fL/D_2" in guide.students) == (True, False)
    assert "fallen by about 1 m³/h" in guide.cell("procedure")
    (drawing,) = guide.drawings.values()
    assert [words in drawing for words in ("Measuring tank", "W₂", "Flowmeter", "Load cell")] == [1, 1, 0, 0]


def test_the_atmosphere_is_asked_for_beside_one_absolute_gauge(tmp_path):
    guide = publish(tmp_path, "pump-curves", rig='instruments.suction_pressure.reads = "absolute"')
    assert "| Atmospheric pressure |" in guide.cell("rig")
