"""A tank that feeds a pipe with the quick valve at its end: the Adelaide rig of Bergant and Simpson (1999)."""

import json
import math
from dataclasses import replace

import pytest

import labkit
from labkit.practicals.water_hammer import model
from labkit.practicals.water_hammer.simulated_traces import Model, Setting

ADELAIDE = """
quick_valve = "downstream"
pipe_length = "37.23 m"
pipe_diameter = "22.1 mm"
wall_thickness = "1.63 mm"
wall_modulus = "124 GPa"
"""
AREA = math.pi * 0.0221**2 / 4
HEADINGS = "flow [m3/s],pump_outlet_pressure [kPa abs],tank_pressure [kPa gauge],max_pressure [kPa abs],min_pressure [kPa abs],period [ms]"  # noqa: E501


def analysed(folder, rig):
    """The run at 1.4 m/s. The tank stands 20 m above the valve, and friction takes 6 m of that."""
    (folder / "rig.toml").write_text(rig)
    (folder / "run.csv").write_text(f"{HEADINGS}\n{1.4 * AREA:.7f},238,196,2102,3,112.9\n")
    return labkit.analyse("water-hammer", folder / "run.csv", rig=folder / "rig.toml")


def test_the_cavity_lasts_about_as_long_as_was_measured(tmp_path):
    analysis = analysed(tmp_path, ADELAIDE)
    assert analysis.findings == []
    # The calculation leaves out friction, which shortens the measured 320 ms.
    assert 320 < analysis.table["predicted_cavity_duration [ms]"].iloc[0] < 1.15 * 320


def test_a_tank_above_the_valves_pressure_is_impossible_only_beyond_an_upstream_valve(tmp_path):
    findings = analysed(tmp_path, ADELAIDE.replace("downstream", "upstream")).findings
    assert [(finding.kind, finding.column) for finding in findings] == [("impossible", "tank_pressure")]


def test_without_friction_the_valve_is_high_for_one_round_trip_and_low_for_the_next():
    setting = Setting(flow=0.15 * AREA * 3600, tank=2, wave_speed=1319, closing=0, friction=0, downstream=True)
    run = Model(setting, model.Rig(length=37.23, diameter=0.0221))
    sensors = run.solve(run.period * 1.25)
    trips = (sensors.time - run.run.start) / (2 * 37.23 / 1319)
    assert sensors.pump_outlet[abs(trips - 0.5) < 0.4] == pytest.approx(3e5 + 1000 * 1319 * 0.15)
    assert sensors.pump_outlet[abs(trips - 1.5) < 0.4] == pytest.approx(3e5 - 1000 * 1319 * 0.15)
    assert sensors.delivery_tank == pytest.approx(3e5)


def test_the_simulator_has_no_pump_and_no_more_flow_than_the_tank_can_drive(tmp_path, monkeypatch):
    (tmp_path / "rig.toml").write_text(ADELAIDE)
    monkeypatch.chdir(tmp_path)
    simulator = labkit.surge_simulator()
    simulator.session.change(replace(simulator.session.work, showing_example=False))
    simulator.refresh()
    assert [event for event, _ in json.loads(simulator.view)["events"]] == ["valve_closure"]
    simulator.perform({"op": "slide", "values": {"flow": 4, "tank": 0.2, "friction": 0.03}}, [])
    simulator.perform({"op": "take"}, [])
    labkit.traces().perform({"op": "send"}, [])
    analysis = simulator.session.case.analysis
    assert not [finding for finding in analysis.findings if finding.kind == "impossible"]
    velocity = math.sqrt(2 * 0.2e5 / 998.2 / (1 + 0.03 * 37.23 / 0.0221))
    assert analysis.table["velocity [m/s]"].iloc[0] == pytest.approx(velocity, rel=0.001)
