"""The model of the Gilkes bench against values worked by hand from its coefficients, and against its invariants."""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from benchmarks import benches as measured
from labkit.physics.constants import RPM
from labkit.rigs.twin_pump.gauges import readings
from labkit.rigs.twin_pump.loop import THROTTLE, WEIGHT, TwinPumps, twin_pumps_for
from labkit.simulation.seeded_random import SeededRandom

BENCH, FULL = twin_pumps_for(SeededRandom(0)), 3000 * RPM
VALVES = np.geomspace(1e4, 1e8, 900)
quick = settings(max_examples=60, derandomize=True, deadline=None)
benches = st.integers(0, 999).map(lambda seed: twin_pumps_for(SeededRandom(seed)))
speeds = st.integers(-3000, 3000).map(lambda rpm: rpm * RPM)
flows = st.integers(-500, 500).map(lambda hundredths: hundredths * 1e-5)
valves = st.integers(0, 100).map(THROTTLE.resistance)


def point(state):
    return state.flow * 1000, state.head


def efficiency_of(state):
    return WEIGHT * state.flow * state.head / (state.a.torque * state.a.speed + state.b.torque * state.b.speed)


def assert_best(run, flow, head, efficiency):
    best = max(map(run, VALVES), key=efficiency_of)
    assert point(best) == pytest.approx((flow, head), rel=0.006)
    assert efficiency_of(best) == pytest.approx(efficiency, abs=0.001)


@pytest.mark.parametrize(
    ("n", "q", "head", "torque"),
    [(1, 1, 13.786, 0.794), (1, 3, -11.926, 1.314), (1, -1, 21.8, 0.524), (-1, 1, 6.986, -0.794),
     (-1, 3, -18.726, -1.314), (-1, -2, 29.4, 0.986)],
)  # fmt: skip
def test_pump_b_in_each_of_its_six_modes(n, q, head, torque):
    at = q / 1000, n * FULL
    assert (BENCH.b.head(*at), BENCH.b.torque(*at)) == pytest.approx((head, torque))
    assert BENCH.b.flow(head, n * FULL) == pytest.approx(q / 1000)


@pytest.mark.parametrize(
    ("run", "speed", "widest", "best"),
    [(BENCH.a_alone, FULL, 4.73, (2.50, 22.53, 0.549)), (BENCH.b_alone, FULL, 2.24, (1.14, 12.86, 0.548)),
     (BENCH.b_alone, -FULL, 1.74, (0.90, 7.57, 0.277))],
)  # fmt: skip
def test_each_pump_alone(run, speed, widest, best):
    assert run(speed).flow * 1000 == pytest.approx(widest, abs=0.005)
    assert_best(lambda valve: run(speed, valve), *best)


@pytest.mark.parametrize(
    ("a", "b", "arrangement", "shut", "best", "widest"),
    [
        (3000, 3000, "series", 46.79, (1.65, 34.83, 0.475), (3.21, 1.72)),
        (3000, 3000, "parallel", 27.29, (4.09, 15.76, 0.464), (6.26, 6.57)),
        (3000, 3000, "checked", 29.79, (2.56, 22.15, 0.470), (6.26, 6.57)),
        (2500, 1800, "series", 26.81, (1.27, 19.75, 0.428), (2.43, 0.99)),
        (2500, 1800, "parallel", 17.84, (2.27, 9.47, 0.289), (4.69, 3.68)),
        (2500, 1800, "checked", 20.69, (2.10, 15.54, 0.517), (4.69, 3.68)),
        (2266, 3000, "series", 34.00, (1.39, 25.53, 0.516), (2.73, 1.25)),
        (2266, 3000, "parallel", 17.00, (3.02, 12.86, 0.549), (5.23, 4.58)),
    ],
)
def test_the_pumps_together(a, b, arrangement, shut, best, widest):
    def run(valve):
        if arrangement == "series":
            return BENCH.series(a * RPM, b * RPM, valve)
        return BENCH.parallel(a * RPM, b * RPM, valve, check_valves=arrangement == "checked")

    assert point(run(math.inf)) == pytest.approx((0, shut), abs=0.006)
    assert point(run(0)) == pytest.approx(widest, abs=0.006)
    assert_best(run, *best)


def test_the_flowmeter_hides_that_water_runs_back_through_the_weaker_pump():
    weaker = BENCH.parallel(FULL, FULL, math.inf).b
    assert (weaker.flow * 1000, readings(weaker)["flow"]) == pytest.approx((-1.46, 1.46), abs=0.005)


@pytest.mark.parametrize(
    ("rpm", "flow", "head", "torque"),
    [(0, 2.204, 23.31, 1.214), (1000, 2.162, 23.56, 1.296), (2000, 2.029, 24.30, 1.144), (3000, 1.787, 25.53, 0.729)],
)
def test_the_turbine_at_a_held_speed(rpm, flow, head, torque):
    state = BENCH.turbine_at(FULL, rpm * RPM)
    assert (*point(state), state.b.torque) == pytest.approx((flow, head, torque), rel=5e-4)


def test_the_dynamo_sets_the_speed():
    best = BENCH.turbine(FULL, 201 / 1.113).b
    assert (-best.speed / RPM, best.voltage, best.current) == pytest.approx((2586, 201, 1.11), rel=0.004)
    assert -BENCH.turbine(FULL, math.inf).b.speed / RPM == pytest.approx(4000, rel=0.03)
    assert -BENCH.turbine(2200 * RPM, math.inf).b.speed < FULL
    assert BENCH.turbine(FULL, 100, math.inf).b.speed == 0


def test_pump_a_is_within_five_per_cent_of_its_electronic_readings():
    misfits = measured.misfits()
    for quantity in ("head", "torque", "flow", "voltage"):
        rms, _, largest = misfits["twin pump A, sensors", quantity]
        assert rms < 0.05 * largest, quantity


def test_a_seed_gives_its_own_machine_and_zero_the_stated_one():
    assert TwinPumps() == BENCH != twin_pumps_for(SeededRandom(1)) == twin_pumps_for(SeededRandom(1))


@quick
@given(benches, flows, speeds, st.floats(0.2, 2))
def test_a_pump_obeys_the_affinity_laws_and_creates_no_energy(bench, flow, speed, ratio):
    for pump in (bench.a, bench.b):
        head, torque = pump.head(flow, speed), pump.torque(flow, speed)
        scaled = pump.head(ratio * flow, ratio * speed), pump.torque(ratio * flow, ratio * speed)
        assert scaled == pytest.approx((ratio**2 * head, ratio**2 * torque), abs=1e-9)
        assert torque * speed >= WEIGHT * flow * head
        assert flow >= 0 or head > 0, "modes D and H cannot be"


@quick
@given(benches, speeds.map(abs), speeds, valves, st.booleans())
def test_the_loop_balances_and_the_motors_create_no_energy(bench, a, b, valve, checked):
    parallel = bench.parallel(a, b, valve, check_valves=checked)
    assert parallel.a.flow + parallel.b.flow == pytest.approx(parallel.flow, abs=1e-7)
    for state in (bench.a_alone(a, valve), bench.b_alone(b, valve), bench.series(a, b, valve), parallel):
        if state.flow > 1e-6:
            assert state.head == pytest.approx((bench.loop_loss * 1e6 + valve) * state.flow**2, abs=1e-6)
        assert all(duty.voltage * duty.current >= duty.torque * duty.speed for duty in (state.a, state.b))


@quick
@given(benches, speeds.map(abs), st.floats(0, 5000), valves)
def test_power_falls_at_each_step_from_pump_a_to_the_dynamo(bench, speed, load, valve):
    state = bench.turbine(speed, load, valve)
    a, b = state.a, state.b
    chain = [a.torque * a.speed, WEIGHT * state.flow * state.head, -b.torque * b.speed, b.voltage * b.current]
    assert all(later <= earlier + 1e-9 for earlier, later in pairwise(chain))
