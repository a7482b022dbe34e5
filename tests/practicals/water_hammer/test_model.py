"""The simulated bench against the teacher's 28 tests."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.hammer_validation import first_cavity, outlet_swing, teachers_tests
from labkit.errors import Refusal
from labkit.physics.constants import BAR, RPM
from labkit.practicals.water_hammer import model as hammer_rig
from labkit.practicals.water_hammer.model import Fitted, Run

RUN = Run(event="valve_closure", speed=2450 * RPM, flow=0.6 / 3600, tank_pressure_abs=6 * BAR)
CALIBRATED = [test for test in teachers_tests() if test.run.air_height or test.run.event == "pump_trip"]


def each(tests):
    return pytest.mark.parametrize("test", tests, ids=lambda test: f"{test.series}-{test.number}")


@each(teachers_tests("closure_no_cavitation"))
def test_peaks_without_cavitation(test):
    assert outlet_swing(test.run)[0] == pytest.approx(test.highest, rel=0.07)
    assert not hammer_rig.sensors(test.run, duration=1).transient.cavity_volume.any()


def test_pulses_and_the_worked_collapse():
    tests = teachers_tests("closure_cavitating")
    lives, pulses = zip(*(first_cavity(test.run) for test in tests), strict=True)
    assert pulses == (2, 3, 4, 5)
    round_trips = [life * test.run.wave_speed / 100 for life, test in zip(lives, tests, strict=True)]
    assert [math.ceil(trips) for trips in round_trips] == [2, 3, 4, 5]
    assert lives[2] == pytest.approx(0.326, abs=0.005)


@each(teachers_tests("closure_cavitating"))
def test_collapse_peaks_match_or_exceed_the_clipped_readings(test):
    highest, lowest, _ = outlet_swing(test.run)
    assert highest == pytest.approx(test.highest, rel=0.12) if test.number <= 2 else highest > test.highest
    assert lowest == pytest.approx(test.lowest, abs=0.2 * BAR)


@each(CALIBRATED)
def test_peaks_of_vessel_and_trip_runs(test):
    highest, lowest, _ = outlet_swing(test.run)
    if (test.series, test.number) == ("trip_vessel_small", 4):
        assert 1.10 < highest / test.highest < 1.12, "the manual names this run as the one exception"
    else:
        assert highest == pytest.approx(test.highest, rel=0.1)
    assert lowest == pytest.approx(test.lowest, abs=0.5 * BAR)


def test_a_bare_closure_uses_nothing_fitted():
    unusable = Fitted(**dict.fromkeys(vars(hammer_rig.FITTED), math.nan))
    for test in teachers_tests("closure_no_cavitation", "closure_cavitating"):
        assert hammer_rig.case_for(test.run, fitted=unusable) == hammer_rig.case_for(test.run)


@pytest.mark.parametrize("event", ["valve_closure", "pump_trip"])
@pytest.mark.parametrize("air_height", [0, 0.02])
def test_the_sensors_read_the_steady_state_until_the_event(event, air_height):
    run = replace(RUN, event=event, air_height=air_height, outlet_pressure_abs=6.4 * BAR, start=0.2)
    sensors = hammer_rig.sensors(run, duration=1)
    traces = np.array([sensors.pump_outlet, sensors.mid_pipe, sensors.delivery_tank, sensors.air_vessel]) / BAR
    assert np.abs(traces[:, sensors.time <= 0.2].T - [6.4, 6.2, 6.0, 6.4]).max() < 1e-9
    assert traces[0].min() < 5 and traces[2] == pytest.approx(6)
    assert traces[3] == pytest.approx(traces[0] if air_height else 6.4)


def test_the_fitted_steady_state_is_near_the_readings():
    fitted = hammer_rig.FITTED
    for run in (test.run for test in teachers_tests()):
        outlet = hammer_rig.steady_outlet_pressure(run.flow, run.tank_pressure_abs)
        assert outlet == pytest.approx(run.outlet_pressure_abs, abs=0.2 * BAR)
    flow = hammer_rig.steady_flow(2850 * RPM, 6 * BAR)
    rise = fitted.pump_shutoff * (2850 * RPM) ** 2 - fitted.pump_droop * (flow / (math.pi * 0.01**2)) ** 2
    assert BAR + rise == pytest.approx(hammer_rig.steady_outlet_pressure(flow, 6 * BAR))
    assert flow * 3600 == pytest.approx(1.95, rel=0.1)
    assert hammer_rig.steady_flow(1000 * RPM, 6 * BAR) == 0


@pytest.mark.parametrize(
    "changes",
    [
        {"event": "trip"},
        {"flow": 0},
        {"speed": math.nan},
        {"air_height": -0.01},
        {"outlet_pressure_abs": 5 * BAR},
        {"wave_speed": 0},
        {"closing_time": -1},
    ],
)
def test_an_impossible_run_is_refused(changes):
    with pytest.raises(Refusal):
        hammer_rig.sensors(replace(RUN, **changes), duration=1)
