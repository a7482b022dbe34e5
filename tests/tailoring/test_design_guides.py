"""The guides on sensors, on a pump's geometry and on impellers, for laboratories unlike their sources'."""

import math
import re

import pandas as pd
import pytest

import labkit
from labkit.analysis import registry
from labkit.quantities.rig import DEFAULT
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
    assert "eye_diameter" in [finding.column for finding in row["form"].analysis.findings]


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


@pytest.mark.parametrize(
    ("name", "speed"), [("impeller-comparison", "design_speed"), ("pump-loss-model", "impeller_speed")]
)
def test_the_form_starts_from_the_worked_pump_and_from_no_dimension_of_the_sources(name, speed, tmp_path):
    guide = publish(tmp_path, name, rig=PUMP_BENCH)
    row = guide.run()
    constants = {constant.name: constant for constant in row["form"].analysis.constants}
    impeller = constants.get("impeller_diameter") or constants["design_outlet_diameter"]
    assert impeller.value == pytest.approx(1000 * row["u2"] * 60 / (math.pi * constants[speed].value))
    parameters = registry.get(name).vocabulary.parameters.values()
    sizes = [each.name for each in parameters if each.is_dimension and each.group in ("rig", "loop") and each.default]
    assert [key for key in sizes if key in constants and constants[key].source == DEFAULT] == []
    assert {remark.kind for remark in guide.remarks} == {"unknown_constant"}


def test_sound_readings_draw_no_remark_where_the_design_is_left_to_the_students(tmp_path):
    stated = (LABORATORIES / "impeller-comparison" / "orifice" / "rig.toml").read_text("utf-8")
    rig = re.sub(r"(?m)^(duty|design|hydraulic|blade|loop).*", "", stated)
    guide = publish(tmp_path, "impeller-comparison", "orifice", rig=rig)
    assert guide.remarks == []
    results = guide.run()["form"].analysis.results
    assert results["design_head [m]"].value == pytest.approx(1.1 * 14, rel=0.005)
    assert results["outlet_width [mm]"].value > 0


def test_a_starting_value_gives_way_and_is_named_while_own_results_rest_on_it():
    rig = {"starting_values.impeller_diameter": "150 mm", "starting_values.blade_count": "6", "blade_count": "5"}
    flows = pd.DataFrame({"flow [m3/h]": [13.0]})
    analysis = labkit.analyse("pump-loss-model", flows, rig=rig)
    assert (analysis.rig["impeller_diameter [mm]"], analysis.rig["blade_count [-]"]) == pytest.approx((150, 5))
    assert ["impeller_diameter"] in [each.constants for each in analysis.findings if each.kind == "example_rig"]
    as_the_examples = labkit.analyse("pump-loss-model", flows, rig=rig | {"based_on": "example"})
    assert as_the_examples.rig["impeller_diameter [mm]"] == pytest.approx(140)
    with pytest.raises(labkit.Refusal, match=r"starting_values\.blade_count"):
        labkit.analyse("pump-loss-model", flows, rig={"starting_values.blades_count": "6"})


@pytest.mark.parametrize(
    ("rig", "wanted"),
    [
        ('force_in_use = "0, 58 N"', []),
        ("encoder_pulses = 20", [("gate_time",), ("speed_in_use",)]),
        ('transducer_low = "0 bar"\ntransducer_high = "6 bar"', [("full_scale_count",), ("pressure_in_use",)]),
    ],
)
def test_only_the_data_sheet_and_span_of_a_sensor_that_the_laboratory_has_are_asked_for(rig, wanted, tmp_path):
    assert [remark.names for remark in publish(tmp_path, "sensor-calibration", rig=rig).remarks] == wanted
