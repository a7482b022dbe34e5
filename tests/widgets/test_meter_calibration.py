"""A meter's discharge coefficient, from its practical into the rig file and on to a pump's flow."""

import math
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import labkit
from tests.tailoring.published import LABORATORIES

ORIFICE = LABORATORIES / "flow-meters" / "orifice"
COURSE = """# The laboratory
flow_meter = "orifice"
meter_pipe_diameter = "52.5 mm"
meter_throat_diameter = "30 mm"
meter_manometer = "mercury_under_water"
discharge_coefficient = "0.7"

[turbine]
flow_meter = "v_notch"
notch_angle = "60 deg"

[weirs]
flow_meter = "flowmeter"
"""


def calibrated(kernel, name, rig, readings):
    Path("rig.toml").write_text(rig, "utf-8")
    form = kernel.form(name)
    form.do("upload", readings, name="readings.csv")
    return kernel.show(labkit.meter_calibration(name))


def saved():
    return tomllib.loads(Path("rig.toml").read_text("utf-8"))


def test_an_orifices_coefficient_reaches_the_pump_and_leaves_the_turbines_notch_alone(kernel):
    calibrated(kernel, "flow-meters", COURSE, (ORIFICE / "readings.csv").read_bytes()).do("save")
    assert float(saved()["discharge_coefficient"]) == pytest.approx(0.615, abs=0.003)
    assert saved()["turbine"]["discharge_coefficient"] == "0.7"
    assert Path("rig.toml.1.old").read_text("utf-8") == COURSE
    assert Path("rig.toml").read_text("utf-8").startswith("# The laboratory")
    pump = labkit.analyse("pump-curves", pd.DataFrame({"meter_pressure [mmHg]": [200.0]}), rig="rig.toml")
    ideal = math.pi * 0.03**2 / 4 * math.sqrt(2 * 12596.9 * 9.80665 * 0.2 / 998.2 / (1 - (30 / 52.5) ** 4))
    assert pump.table["flow [m3/h]"].tolist() == pytest.approx([0.615 * ideal * 3600], rel=0.005)


def test_a_v_notch_that_is_not_the_first_is_saved_for_the_turbine_alone(kernel):
    rows = [f"Rectangular,{h},{0.62 * 2 / 3 * 0.03 * 4.4287 * (h / 1000) ** 1.5 * 1000:.5f}" for h in (30, 45, 60)]
    rows += [f"V 60°,{h},{0.58 * 8 / 15 * 0.57735 * 4.4287 * (h / 1000) ** 2.5 * 1000:.5f}" for h in (40, 55, 70, 85)]
    readings = "\n".join(["Notch,h (mm),Q (L/s)", *rows]).encode()
    calibrated(kernel, "weirs", COURSE + 'notch_width = "30 mm"\n', readings).do("save")
    assert float(saved()["turbine"]["discharge_coefficient"]) == pytest.approx(0.58, abs=0.001)
    assert saved()["discharge_coefficient"] == "0.7"


def test_nothing_is_saved_for_another_meter_but_the_lines_can_be_had(kernel):
    own = (ORIFICE / "rig.toml").read_text("utf-8").replace("flow_meter", "meter_kind")
    rig = f'flow_meter = "orifice"\nmeter_pipe_diameter = "80 mm"\n[flow-meters]\n{own}'
    page = calibrated(kernel, "flow-meters", rig, (ORIFICE / "readings.csv").read_bytes())
    page.do("save")
    assert "discharge_coefficient" not in saved()
    page.do("download")
    assert tomllib.loads(page.downloads["meter.toml"].decode())["meter_throat_diameter"] == "30 mm"


def test_the_examples_coefficient_is_never_saved(kernel):
    Path("rig.toml").write_text(rig := 'flow_meter = "venturi"\n', "utf-8")
    assert kernel.show(labkit.meter_calibration("flow-meters")).do("save")["objection"]
    assert Path("rig.toml").read_text("utf-8") == rig
