"""The Pelton practical against closed forms, and against the model behind its example."""

import math

import numpy as np
import pandas as pd
import pytest

import labkit
from labkit.physics import turbines, water
from labkit.physics.constants import BAR, GRAVITY, M3_PER_H, RPM
from labkit.practicals.pelton_turbine import model as pelton
from labkit.readings.files.writer import sheet_as_csv
from labkit.readings.sheet import Column, Row, Sheet
from labkit.shipped import DATA
from labkit.simulation.roots import last_positive

NAME = "pelton-turbine"
RIG = {
    "inlet_diameter": "40 mm", "gauge_height": "0.2 m", "runner_diameter": "250 mm", "density": "1000 kg/m3",
    "gravity": "10 m/s2", "nozzle_coefficient": "1", "bucket_angle": "180 deg", "bucket_coefficient": "0.8",
}  # fmt: skip


def ideal(heading="opening [%]", shares=((50, 1.0),)):
    """A wheel under 20 m, so that its jet makes 20 m/s, which gives a share of the theory's torque."""
    rows = []
    for opening, share in shares:
        flow = opening * 1e-4
        pressure = 1e4 * (20 - 0.2 - (flow / (math.pi * 0.02**2)) ** 2 / 20)
        for u in (0, 3, 6, 9, 12, 15, 18, 20):
            rows.append((opening, pressure, flow, u / 0.125, share * 1000 * flow * (20 - u) * 1.8 * 0.125))
    return pd.DataFrame(rows, columns=[heading, "inlet_pressure [Pa]", "flow [m3/s]", "speed [rad/s]", "torque [N*m]"])


def runaway_speed(opening, head):
    return last_positive(lambda speed: pelton.torque(opening, speed, head), 0.0, pelton.jet_speed(opening, head))


def simulate():
    """The shipped example: the model, with normal scatter on every instrument and the rounding of its display."""
    random, rows = np.random.default_rng(0), []
    inlet = {"inlet_diameter": 0.05, "gauge_height": 0.0, "density": float(water.density(20.0)), "gravity": GRAVITY}
    for opening in pelton.OPENINGS:
        loaded = [speed * RPM for speed in range(300, 1800, 150) if speed * RPM < 0.97 * runaway_speed(opening, 25)]
        for target in (*loaded, None):
            head = 25 + random.normal(0, 0.15)
            speed = target + random.normal(0, 3) * RPM if target else runaway_speed(opening, head)
            flow = pelton.flow(opening, head)
            cells = (
                f"{100 * opening:.0f}",
                f"{speed / RPM + random.normal(0, 0.5):.0f}",
                f"{flow / M3_PER_H + random.normal(0, 0.02):.2f}",
                f"{turbines.gauge_pressure_for(head, flow, **inlet) / BAR + random.normal(0, 0.003):.2f}",
                f"{pelton.torque(opening, speed, head) + random.normal(0, 0.012) if target else 0:.2f}",
            )
            rows.append(Row(cells))
    units = {"opening": "%", "speed": "rpm", "flow": "m3/h", "inlet_pressure": "bar", "torque": "N*m"}
    return Sheet(tuple(Column(*column) for column in units.items()), tuple(rows), simulated=True)


def test_the_shipped_example_is_what_the_model_gives_and_says_that_it_is_simulated():
    assert (DATA / NAME / "speed_sweeps.simulated.csv").read_text(encoding="utf-8") == sheet_as_csv(simulate())
    assert {chart.stamp for chart in labkit.analyse(NAME).charts} == {"Simulated"}


def test_the_summit_of_the_example_is_that_of_the_model():
    efficiency, speed, opening = max(
        (pelton.torque(x, w, 25) * w / (998.2 * 9.80665 * 25 * pelton.flow(x, 25)), w, x)
        for x in np.linspace(0.2, 0.8, 31)
        for w in np.linspace(90, 115, 51)
    )
    results = labkit.analyse(NAME).results
    true = {"best_efficiency [%]": 100 * efficiency, "best_speed [rpm]": speed * 30 / math.pi}
    for key, value in (true | {"best_opening [%]": 100 * opening}).items():
        assert results[key].value == pytest.approx(value, abs=results[key].uncertainty)


def test_one_opening_of_an_ideal_wheel_meets_the_theory():
    analysis = labkit.analyse(NAME, ideal(), rig=RIG)
    expected = {
        "best_efficiency [%]": 90, "theory_best_efficiency [%]": 90, "best_speed_ratio [-]": 0.5,
        "runaway_speed_ratio [-]": 1, "jet_velocity [m/s]": 20, "best_speed [rpm]": 2400 / math.pi,
        "best_opening [%]": 50, "best_shaft_power [W]": 900, "best_n11 [rpm*m^0.5]": 600 / math.pi / 20**0.5,
        "best_q11 [m^0.5/s]": 0.08 / 20**0.5, "specific_speed_kw [-]": 2400 / math.pi * 0.9**0.5 / 20**1.25,
    }  # fmt: skip
    assert {key: analysis.results[key].value for key in expected} == pytest.approx(expected)
    assert list(analysis.table["torque_theory [N*m]"]) == pytest.approx(list(analysis.table["torque [N*m]"]), abs=1e-9)
    assert not analysis.findings


@pytest.mark.parametrize(("unit", "other"), [("%", "mm"), ("mm", "%")])
def test_the_best_opening_comes_in_the_unit_of_the_readings(unit, other):
    shares = [(opening, 1 - ((opening - 33) / 80) ** 2) for opening in (10, 25, 45, 60)]
    results = labkit.analyse(NAME, ideal(f"opening [{unit}]", shares), rig=RIG).results
    assert results[f"best_opening [{unit}]"].value == pytest.approx(33)
    assert f"best_opening [{other}]" not in results


def test_without_a_diameter_or_an_opening_there_is_still_a_peak():
    rig = {key: text for key, text in RIG.items() if key != "runner_diameter"}
    results = labkit.analyse(NAME, ideal().drop(columns="opening [%]"), rig=rig).results
    assert results["best_unit_speed [rpm/m^0.5]"].value == pytest.approx(2400 / math.pi / 20**0.5)
    assert results["best_speed_ratio [-]"].value is None
    assert results["best_opening [%]"].value is None


def test_buckets_that_outrun_the_jet_point_at_the_diameter():
    analysis = labkit.analyse(NAME, ideal(), rig=RIG | {"runner_diameter": "500 mm"})
    assert [finding.column for finding in analysis.findings] == ["speed_ratio"]


def test_runaway_is_found_between_rows_and_never_beyond_them():
    readings = ideal()
    short = labkit.analyse(NAME, readings[:-1], rig=RIG)
    assert short.results["runaway_speed [rpm]"].value is None
    readings.loc[7, ["speed [rad/s]", "torque [N*m]"]] = 22 / 0.125, -2 * 5 * 1.8 * 0.125
    assert labkit.analyse(NAME, readings, rig=RIG).results["runaway_speed_ratio [-]"].value == pytest.approx(1)
