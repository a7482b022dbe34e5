"""Columns that describe the rig are compared with it."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import labkit

CASES = Path(__file__).parents[1] / "cases"
FLOW = np.arange(0.0, 9) / 3600
PUMP = {
    "flow [m3/s]": FLOW,
    "suction_pressure [bar]": -0.1 - 26_000 * FLOW**2,
    "discharge_pressure [bar]": 1.9 - 155_000 * FLOW**2,
    "speed [rpm]": 2900 - 3600 * FLOW,
    "force [N]": 3.5 + 2520 * FLOW,
}
RIG = {
    "inlet_diameter": "40 mm",
    "outlet_diameter": "32 mm",
    "gauge_height_difference": "0.25 m",
    "outlet_tap_distance": "0 m",
    "power_meter": "force_arm",
    "torque_arm": "200 mm",
}


def velocity(bore):
    return FLOW / (math.pi * bore**2 / 4)


def contradicting(practical, readings, rig=None):
    return [f.column for f in labkit.analyse(practical, readings, rig=rig).findings if f.kind == "disagrees"]


def with_columns(columns):
    """They are stated to be text, in case that a heading could be a reading's too."""
    rig = RIG | {f"columns.{heading}": "text" for heading in columns}
    return contradicting("pump-curves", pd.DataFrame(PUMP | columns), rig)


def test_velocities_give_the_bores_that_they_were_worked_with():
    file = CASES / "velocity-columns-ignored" / "readings.csv"
    assert contradicting("pump-curves", file) == ["Inlet Velocity [m/s]", "Outlet Velocity [m/s]", "Elevation Head [m]"]
    rig = {"inlet_diameter": "25 mm", "outlet_diameter": "16 mm", "gauge_height_difference": "0.1 m"}
    analysis = labkit.analyse("pump-curves", file, rig=rig | {"outlet_tap_distance": "0 m"})
    assert analysis.table["head [m]"].iloc[-1] == pytest.approx(3.10, abs=0.01)
    assert not [finding for finding in analysis.findings if finding.kind in ("disagrees", "example_rig")]


def test_a_second_bore_in_one_table_is_one_finding():
    folder = CASES / "bore-column-ignored"
    findings = labkit.analyse("elbow-loss", folder / "readings.csv", rig=folder / "rig.toml").findings
    assert [(f.column, f.kind) for f in findings if f.kind != "example_rig"] == [("Diameter (mm)", "disagrees")]


@pytest.mark.parametrize(
    ("heading", "right", "wrong"),
    [
        ("Velocidad de entrada (m/s)", velocity(0.04).round(2), velocity(0.032).round(2)),
        ("v2 [ft/s]", (velocity(0.032) / 0.3048).round(1), (velocity(0.036) / 0.3048).round(1)),
        ("Mean velocity, m/s", velocity(0.032).round(3), velocity(0.05).round(3)),
        ("Velocity head [m]", (velocity(0.032) ** 2 - velocity(0.04) ** 2) / 19.62, velocity(0.02) ** 2 / 19.62),
        ("Suction pipe diameter [in]", 1.57, 2),
        ("Diámetro impulsión (mm)", 32, 40),
        ("D1", 0.04, 0.05),
        ("Bore", "32 mm", "25 mm"),
        ("Outlet area (cm2)", 8.0, 12.6),
        ("Brazo (m)", 0.2, 0.16),
        ("Lever arm length (cm)", 20, 25),
        ("Desnivel (cm)", 25, 0),
        ("Elevation Head He [m]", 0.25, 0.075),
        ("Distancia entre manómetros (m)", 0.25, 0.4),
        ("v²/2g (m)", velocity(0.04) ** 2 / 19.62, velocity(0.05) ** 2 / 19.62),
        ("Density [kg/m3]", 1000, 850),
    ],
)
def test_a_column_is_told_only_when_it_disagrees(heading, right, wrong):
    assert with_columns({heading: right}) == []
    assert with_columns({heading: wrong}) == [heading]


def test_a_velocity_that_does_not_follow_the_flow_is_not_a_pipes():
    assert with_columns({"u (m/s)": 5 - 0.1 * np.arange(9)}) == []


def test_two_gauge_heights_count_by_their_difference():
    assert with_columns({"z1 (m)": 0.4, "z2 (m)": 0.65}) == []
    assert len(with_columns({"z1 (m)": 0.4, "z2 (m)": 0.9})) == 1


@pytest.mark.parametrize(
    "heading", ["Impeller diameter (mm)", "Tip velocity (m/s)", "Tank area (m2)", "Air density (kg/m3)", "Group", "A"]
)
def test_a_column_of_something_else_is_left_alone(heading):
    assert with_columns({heading: 7}) == []
