"""Pump rigs that measure in other ways, against values worked by hand."""

import math
import re
from pathlib import Path

import pandas as pd
import pytest

import labkit

G = 9.80665
# Equal bores at one level, so that the head is the pressure rise over ρg.
PLAIN = {
    "inlet_diameter": "50 mm",
    "outlet_diameter": "50 mm",
    "outlet_tap_distance": "0 m",
    "density": "1000 kg/m3",
}
FLOW = {"Q [L/s]": 5}
PRESSURES = {"p1 [kPa]": -20, "p2 [kPa]": 180}
SPEED = {"n [rpm]": 1500}
TORQUE = {"M [Nm]": 10}
OMEGA = 50 * math.pi
THROAT = {"meter_pipe_diameter": "50 mm", "meter_throat_diameter": "25 mm"}


def analysed(columns, **rig):
    return labkit.analyse("pump-curves", pd.DataFrame([columns]), rig=PLAIN | rig)


def through_throat(coefficient, drop):
    return coefficient * math.pi / 4 * 0.025**2 * math.sqrt(2 * drop / 1000 / (1 - 0.5**4))


@pytest.mark.parametrize(
    ("columns", "rig", "flow"),
    [
        ({"Volumen (L)": 20, "Tiempo (s)": 8}, {}, 0.0025),
        ({"V [L]": 20, "t [s]": 8}, {}, 0.0025),
        ({"V [L]": 0, "Time [s]": None}, {}, 0),
        ({"Q [gpm]": 100}, {}, 100 * 3.785411784e-3 / 60),
        (
            {"Δp [kPa]": 12},
            {"flow_meter": "venturi", "discharge_coefficient": 0.98, **THROAT},
            through_throat(0.98, 12e3),
        ),
        (
            {"Δh [mm]": 400},
            {"flow_meter": "orifice", "discharge_coefficient": 0.61, **THROAT},
            through_throat(0.61, 0.4 * 1000 * G),
        ),
        (
            {"Venturi [mmHg]": 100},
            {"flow_meter": "venturi", "meter_manometer": "mercury_under_water", "discharge_coefficient": 1, **THROAT},
            through_throat(1, 0.1 * (13595.1 - 1000) * G),
        ),
        (
            {"h [mm]": 100},
            {"flow_meter": "v_notch", "notch_angle": "60°", "discharge_coefficient": 0.58},
            8 / 15 * 0.58 / math.sqrt(3) * math.sqrt(2 * G) * 0.1**2.5,
        ),
    ],
)
def test_flow(columns, rig, flow):
    table = analysed(columns | PRESSURES | SPEED | TORQUE, **rig).table
    assert table["flow [m3/h]"].iloc[0] == pytest.approx(3600 * flow)
    assert table["efficiency [%]"].iloc[0] == pytest.approx(100 * 200e3 * flow / (10 * OMEGA))


@pytest.mark.parametrize(
    ("columns", "rig", "power"),
    [
        ({"F [kg]": 4}, {"power_meter": "force_arm", "torque_arm": "250 mm"}, G * OMEGA),
        ({"F1 [N]": 130, "F2 [N]": 30}, {"power_meter": "band_brake", "brake_radius": "12 cm"}, 12 * OMEGA),
        ({"Potencia al eje (CV)": 2}, {}, 2 * 735.49875),
        ({"Shaft power [hp]": 2}, {}, 2 * 745.69987),
        ({"Electric power [kW]": 2}, {"motor_efficiency": "80 %"}, 1600),
        ({"Electric power [kW]": 2, "Motor efficiency [%]": 75}, {"motor_efficiency": "80 %"}, 1500),
        ({"Electric power [kW]": 2, **TORQUE}, {"motor_efficiency": "80 %"}, 10 * OMEGA),
    ],
)
def test_shaft_power(columns, rig, power):
    table = analysed(FLOW | PRESSURES | SPEED | columns, **rig).table
    assert table["shaft_power [W]"].iloc[0] == pytest.approx(power)
    assert table["efficiency [%]"].iloc[0] == pytest.approx(100 * 1000 / power)


@pytest.mark.parametrize(
    ("columns", "rig", "head"),
    [
        ({"Suction head [m]": -2, "Delivery head [m]": 18}, {"density": "900 kg/m3"}, 20),
        ({"p1 [mca]": -2, "p2 [mca]": 16}, {"density": "900 kg/m3"}, 20),
        ({"Differential pressure [bar]": 2}, {}, 200 / G),
        ({"Δp [bar]": 2}, {}, 200 / G),
        ({"Vacuum [kPa]": 20, "p2 [kPa]": 180}, {}, 200 / G),
        ({"p1 [kPa]": 20, "p2 [kPa]": 180}, {"instruments": {"suction_pressure": {"reads": "vacuum"}}}, 200 / G),
        ({"p1 [kPa abs]": 80, "p2 [kPa abs]": 280}, {}, 200 / G),
        ({"p1 [kPa abs]": 75, "p2 [kPa]": 180}, {"atmospheric_pressure": "950 mbar"}, 200 / G),
        ({"H [ft]": 50}, {}, 15.24),
        (PRESSURES, {"gauge_height_difference": "0.5 m"}, 200 / G + 0.5),
        (PRESSURES, {"outlet_diameter": "25 mm"}, 200 / G + 15 * (0.005 / (math.pi * 0.025**2)) ** 2 / (2 * G)),
    ],
)
def test_head(columns, rig, head):
    assert analysed(FLOW | columns | SPEED | TORQUE, **rig).table["head [m]"].iloc[0] == pytest.approx(head)


def test_head_and_shaft_power_need_no_raw_columns():
    table = analysed({"Q [L/s]": 5, "H [m]": 20, "Shaft power [kW]": 2}).table
    assert table["efficiency [%]"].iloc[0] == pytest.approx(100 * 5 * 20 * G / 2000)


@pytest.mark.parametrize(
    ("columns", "empty", "named"),
    [
        (FLOW | PRESSURES | SPEED, "efficiency [%]", "torque"),
        (FLOW | PRESSURES | TORQUE, "shaft_power [W]", "speed"),
        (FLOW | SPEED | TORQUE | {"p2 [kPa]": 180}, "head [m]", "suction_pressure"),
        (PRESSURES | SPEED | TORQUE, "flow [m3/h]", "flow"),
        (FLOW | PRESSURES | SPEED | {"Force [N]": 40}, "shaft_power [W]", "torque_arm"),
        (FLOW | PRESSURES | SPEED | {"Electric power [W]": 900}, "shaft_power [W]", "motor_efficiency"),
        (PRESSURES | SPEED | TORQUE | {"Weir [mm]": 90}, "flow [m3/h]", "notch_angle"),
        (FLOW | SPEED | TORQUE | {"p1 [kPa abs]": 80, "p2 [kPa]": 180}, "head [m]", "atmospheric_pressure"),
    ],
)
def test_what_cannot_be_computed_is_empty_and_its_cause_named(columns, empty, named):
    analysis = analysed(columns)
    assert analysis.table[empty].isna().all()
    assert any(named in finding.message for finding in analysis.findings if finding.kind == "missing")


def test_the_manuals_example(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "own-rig.md").read_text(encoding="utf-8")
    for name, content in re.findall(r"`([\w.-]+)`:\n\n```\w+\n(.*?)```", page, re.DOTALL):
        (tmp_path / name).write_text(content, encoding="utf-8")
    analysis = labkit.analyse("pump-curves", tmp_path / "readings.csv", rig=tmp_path / "rig.toml")
    flow = 0.020 / 10.0
    inlet, outlet = (flow / (math.pi / 4 * bore**2) for bore in (0.040, 0.032))
    head = (1.31e5 + 15 * 1333.22) / (998.6 * G) + 0.25 + (outlet**2 - inlet**2) / (2 * G)
    power = 1.22 * G * 0.16 * 2872 * math.pi / 30
    row = analysis.table.iloc[3]
    assert [row["flow [m3/h]"], row["head [m]"], row["shaft_power [W]"]] == pytest.approx([7.2, head, power], rel=1e-4)
    assert f"{head:.1f} m and {power:.0f} W" in page
    assert analysis.findings == []
    assert len(analysis.tables["maker"]) == 4
    for other in ("pump-affinity", "cavitation-npsh"):
        labkit.analyse(other, tmp_path / "readings.csv", rig=tmp_path / "rig.toml")


def test_a_venturis_coefficient_is_never_used_for_a_notch():
    rig = {"flow_meter": "venturi", "meter_pipe_diameter": "50 mm", "meter_throat_diameter": "25 mm"}
    rig |= {"discharge_coefficient": "0.98", "notch_angle": "90 deg"}
    table = pd.DataFrame({"meter_pressure [kPa]": [8, None], "notch_level [mm]": [70, 60], "head [m]": [10, 11]})
    first, second = labkit.analyse("pump-curves", table, rig=rig).table["flow [m3/h]"]
    assert first == pytest.approx(3600 * 0.98 * math.pi / 4 * 0.025**2 * math.sqrt(16_000 / 998.2 / (1 - 0.5**4)), 1e-3)
    assert math.isnan(second)
