"""The models against the measured tables, and the experiments that a student would try on them."""

import math

import numpy as np
import pandas as pd
import pytest

import labkit
from benchmarks import benches
from labkit.simulation import fitted
from labkit.simulation.benches import bench_for

# The limit points of method 1, from the measurements of Urdiain (2012): flow in m³/h and NPSH required in m.
LIMITS = {48.3: 1.872, 42.7: 1.786, 37.4: 1.596, 32.3: 1.594}


class Student:
    """Turns controls, waits, and writes down the mean of a few glances."""

    def __init__(self, name, seed=0):
        self.bench, self.time = bench_for(name, seed), 0.0

    def take(self, **positions):
        for control, value in positions.items():
            self.bench.turn(control, value)
        self.time += 5
        glances = [self.bench.read(self.time + glance / 10) for glance in range(6)]
        return {name: sum(glance[name] for glance in glances) / 6 for name in glances[0]}

    def hold(self, flow):
        low, high = 0, 100
        for _ in range(10):
            row = self.take(delivery_valve=(middle := (low + high) / 2))
            low, high = (middle, high) if row["flow"] < flow else (low, middle)
        return row

    def table(self, rows, names=("discharge_pressure", "suction_pressure", "flow", "speed")):
        units = {gauge.quantity: gauge.unit for gauge in self.bench.gauges}
        return pd.DataFrame({f"{name} [{units[name]}]": [round(row[name], 4) for row in rows] for name in names})

    def ambient(self):
        return self.table([self.take()], ("barometer", "ambient_temperature", "water_temperature"))

    def npsh_required(self, limit):
        return self.bench.pump.npsh_required(limit["flow [m3/h]"] / 3600, limit["speed [rpm]"] * math.pi / 30)


def test_every_model_is_near_its_measurements():
    for (test, quantity), (rms, worst, largest) in benches.misfits().items():
        if test.startswith("twin"):
            continue  # Its constants are stated and not fitted, and are tested with its model.
        scattered = "turbine" in test or "valve-angles" in test
        allowed = 0.13 if quantity == "draft_tube_pressure" else 0.04 if scattered else 0.025
        assert rms < allowed * largest, (test, quantity)
        assert worst < 3.5 * allowed * largest, (test, quantity)


def test_the_saved_constants_are_what_the_fit_gives():
    fit = benches.FITS["crossflow"]
    fresh, saved = benches.refit(fit), {"crossflow": fitted.constants("crossflow-turbine", "crossflow")}
    assert [pair[2] for pair in fit.pairs(fresh)] == pytest.approx([pair[2] for pair in fit.pairs(saved)], abs=0.1)


@pytest.mark.parametrize(("winding", "flow", "loaded", "idle"), [(1500, 65.7, 1462, 1487), (1000, 44.6, 984, 994)])
def test_the_motor_slips_as_measured(winding, flow, loaded, idle):
    student = Student("pump-affinity")
    top = student.take(winding=winding, delivery_valve=100)
    assert top["flow"] == pytest.approx(flow, abs=0.6)
    assert top["speed"] == pytest.approx(loaded, abs=2)
    assert student.take(delivery_valve=5)["speed"] == pytest.approx(idle, abs=2)


@pytest.mark.parametrize("seed", [0, 3])
def test_method_1_by_hand_chokes_and_finds_npsh_required(seed):
    student = Student("cavitation-npsh", seed)
    baseline = student.table([student.take(delivery_valve=opening) for opening in range(100, 9, -10)])
    rows = [student.take(suction_valve=65, delivery_valve=opening) for opening in range(60, 101, 2)]
    assert rows[-1]["flow"] - rows[-5]["flow"] < 0.4
    assert rows[-5]["discharge_pressure"] - rows[-1]["discharge_pressure"] > 0.1
    assert "gravel" in student.bench.remark()
    run = student.table(rows).assign(valve_position=student.bench.series("fixed_valve")["valve_position"][0])
    limit = labkit.analyse("cavitation-npsh", student.ambient(), baseline, run).tables["limit_points"].iloc[0]
    assert limit["npsh_required [m]"] == pytest.approx(student.npsh_required(limit), abs=0.08)
    measured = np.polyval(np.polyfit(list(LIMITS), list(LIMITS.values()), 1), limit["flow [m3/h]"])
    assert limit["npsh_required [m]"] == pytest.approx(measured, abs=0.15 if seed else 0.08)


@pytest.mark.parametrize("seed", [0, 3])
def test_method_2_by_hand_finds_npsh_required(seed):
    student, rows, opening = Student("cavitation-npsh", seed), [], 100.0
    while "milky" not in student.bench.remark() and "gravel" not in student.bench.remark():
        student.take(suction_valve=opening)
        rows.append(student.hold(36))
        opening -= 5 if rows[-1]["suction_pressure"] > -0.68 else 1 if rows[-1]["suction_pressure"] > -0.82 else 0.2
    student.take(suction_valve=opening)
    run = student.table([*rows, student.hold(36)]).assign(**{"target_flow [m3/h]": 36})
    limit = labkit.analyse("cavitation-npsh", student.ambient(), run).tables["constant_flow_limits"].iloc[0]
    assert limit["npsh_required [m]"] == pytest.approx(student.npsh_required(limit), abs=0.06)


@pytest.mark.parametrize(
    ("name", "speed", "pressure"), [("francis-turbine", 3838, 1.09), ("crossflow-turbine", 1244, 1.13)]
)
def test_a_turbine_runs_away_near_the_measured_speed(name, speed, pressure):
    student = Student(name)
    student.take(speed=next(control.high for control in student.bench.controls if control.name == "speed"))
    rows = (student.take(supply_valve=opening / 2) for opening in range(60, 200))
    row = next(row for row in rows if row["inlet_pressure"] >= pressure)
    assert row["speed"] == pytest.approx(speed, rel=0.04)
    assert row.get("torque", row.get("torque_load_cell")) == pytest.approx(0, abs=0.02)
    assert "running away" in student.bench.remark()


def test_the_pelton_jet_follows_torricelli_whatever_the_speed():
    student = Student("pelton-turbine")
    for speed in (300, 1500):
        row = student.take(needle=100, supply_valve=80, speed=speed)
        head = row["inlet_pressure"] * 1e5 / 9789 + (row["flow"] / 3600 / (math.pi * 0.025**2)) ** 2 / 19.613
        assert row["flow"] / 3600 == pytest.approx(0.98 * math.pi * 0.009**2 * math.sqrt(19.613 * head), rel=0.004)
