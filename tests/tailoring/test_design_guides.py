"""The guides on sensors, on a pump's geometry and on impellers, for laboratories unlike their sources'."""

import math

import pytest

from tests.tailoring.published import LABORATORIES, publish

PUMP_BENCH = (LABORATORIES / "pump-curves" / "timed-tank" / "rig.toml").read_text("utf-8")


def test_the_worked_line_is_that_from_which_the_counts_were_made(tmp_path):
    guide = publish(tmp_path, "sensor-calibration", "ten-bit")
    row = guide.run()
    assert (row["b"], row["a"]) == pytest.approx((0.595, -152), rel=0.003)
    assert row["by_sheet"] == pytest.approx(-150 + 600 * 439 / 1023)
    steps = guide.cell("procedure")
    assert [f"**{name}.**" in steps for name in ("Pressure", "Load cell", "Flow", "Encoder")] == [1, 1, 0, 0]
    assert "solenoid" not in guide.students


def test_a_made_up_line_keeps_within_the_converter_and_near_the_data_sheet(tmp_path):
    row = publish(tmp_path, "sensor-calibration", "ten-bit", reference=False).run()
    assert 0 < row["C"].min() < row["C"].max() < 1023
    assert (row["y"].min(), row["y"].max()) == pytest.approx((-40, 260), abs=0.1)
    assert row["b"] == pytest.approx(600 / 1023, rel=0.03)


@pytest.mark.parametrize(
    ("rig", "sensors"),
    [('[instruments.flow]\nunit = "L/min"', 5), ('flow_in_use = "0, 80 L/min"', 1), ("encoder_pulses = 20", 1)],
)
def test_the_sensors_are_those_that_the_rig_file_names_or_else_any(rig, sensors, tmp_path):
    guide = publish(tmp_path, "sensor-calibration", rig=rig)
    assert guide.cell("rig").count("As it is marked") == sensors
    assert guide.run()["b"] > 0


def test_the_worked_losses_are_those_of_the_laboratorys_pump(tmp_path):
    row = publish(tmp_path, "pump-loss-model", "large-volute").run()
    flow, tip = 84 / 3600, math.pi * 0.35 * 980 / 60
    whirl = (1 - math.sqrt(0.5) / 4**0.7) * tip - flow / (math.pi * 0.35 * 0.024) * math.sqrt(3)
    throat = flow / (math.pi * 0.41 * 0.034 * math.sin(math.radians(7)))
    assert (row["Q"], row["H_th"]) == pytest.approx((flow, tip * whirl / 9.80665))
    assert row["losses"][-1] == pytest.approx(0.5 * throat**2 / 2 / 9.80665)


def test_on_a_bench_whose_pump_is_not_described_the_students_measure_it(tmp_path):
    guide = publish(tmp_path, "pump-loss-model", rig=PUMP_BENCH)
    assert "calipers" in guide.cell("procedure")
    assert "made up" in guide.cell("worked-text")
    row = guide.run()
    assert row["D1"] == pytest.approx(0.04)
    assert 0.4 < row["rho"] * row["g"] * row["Q"] * row["H"] / row["P"] < 0.8
    assert [finding.column for finding in row["form"].analysis.findings] == ["eye_diameter"]


def test_the_worked_pair_and_design_are_those_of_the_laboratory(tmp_path):
    row = publish(tmp_path, "impeller-comparison", "orifice").run()
    assert (row["Q"], row["H"], row["P"]) == pytest.approx((0.009, 14, 800 + 125 * 9), rel=0.005)
    assert row["new"] == pytest.approx((0.00855, 15.5 - 3 * 0.95**2), rel=0.005)
    tip, slip = math.pi * 0.216 * 1450 / 60, 1 - math.pi * math.sin(math.radians(25)) / 9
    assert row["highest"] == pytest.approx(0.8 * slip * tip**2 / 9.80665)


def test_a_made_up_design_can_be_built_and_suits_the_bench(tmp_path):
    row = publish(tmp_path, "impeller-comparison", rig=PUMP_BENCH).run()
    assert 1 < row["Q"] / (math.pi * 0.04**2 / 4) < 3
    assert 0.002 < row["b2"] < 0.02
    assert 0.4 < row["old_power"] / row["P"] < 0.7


def test_a_duty_in_the_rig_file_is_not_taken_for_a_design(tmp_path):
    form = publish(tmp_path, "impeller-comparison", rig=f'duty_head = "30 m"\n{PUMP_BENCH}').run()["form"]
    assert [finding.kind for finding in form.analysis.findings if finding.table == "checks"] == ["remark"]
