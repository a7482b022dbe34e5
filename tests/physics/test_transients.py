"""The solver against closed forms and the Adelaide rig's published landmarks."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from benchmarks import hammer_validation
from labkit.errors import Refusal
from labkit.physics.transients import AirVessel, Case, Pipe, Pump, Reservoir, Valve, simulate

# With g = 10, the wave takes 0.1 s along this pipe and each m/s is worth 100 m.
PIPE = Pipe(length=100, diameter=0.1, wave_speed=1000)


def case(upstream, downstream, velocity=0.4, head=50.0, pipe=PIPE):
    water = {"gravity": 10, "atmospheric_head": 10, "vapour_head": 0}
    return Case(pipe, upstream, downstream, flow=velocity * pipe.area, inlet_head=head, **water)


def at(result, values, *times):
    return [values[np.abs(result.time - time).argmin()] for time in times]


@pytest.mark.parametrize("reaches", [1, 2, 7, 20])
@pytest.mark.parametrize(("ends", "probe", "jump"), [((Reservoir(), Valve()), 1, 40), ((Valve(), Reservoir()), 0, -40)])
def test_joukowsky_square_wave(reaches, ends, probe, jump):
    result = simulate(case(*ends), duration=4, reaches=reaches, probes=[probe])
    expected = 50 + jump * (-1.0) ** (np.arange(40 * reaches) // (2 * reaches))
    assert result.head[0, 0] == pytest.approx(50)
    assert result.head[1:, 0] == pytest.approx(expected, abs=1e-9)
    assert result.flow[1:, 0] == pytest.approx(0, abs=1e-15)


def test_the_front_travels_at_the_wave_speed():
    result = simulate(case(Reservoir(), Valve(start=0.1)), duration=0.135, reaches=10)
    assert result.time[-1] == pytest.approx(0.14)
    assert result.position == pytest.approx(np.arange(0, 101, 10))
    assert result.head[-1] == pytest.approx([50] * 7 + [90] * 4)
    assert result.flow[-1] / PIPE.area == pytest.approx([0.4] * 7 + [0] * 4)


def test_a_slow_linear_stop_gives_michauds_head():
    result = simulate(case(Reservoir(), Valve(closing_time=2.0)), duration=3, probes=[1])
    assert result.head.max() - 50 == pytest.approx(2 * 100 * 0.4 / (10 * 2.0))


def test_a_closure_law_follows_allievis_interlocking_equations():
    result = simulate(case(Reservoir(), Valve(closing_time=1, exponent=1.5, head_loss=50)), duration=1, probes=[1])
    rho, root, opening, expected = 1000 * 0.4 / (2 * 10 * 50), 1.0, 1.0, []
    for time in (0.2, 0.4, 0.6, 0.8, 1.0):
        known, opening = 2 - root**2 + 2 * rho * opening * root, (1 - time) ** 1.5
        root = -rho * opening + math.sqrt((rho * opening) ** 2 + known)
        expected.append(50 * root**2)
    assert at(result, result.head[:, 0], 0.2, 0.4, 0.6, 0.8, 1.0) == pytest.approx(expected)


def test_a_valve_upstream_mirrors_one_downstream():
    valve = Valve(closing_time=0.5, exponent=2, head_loss=5)
    up, down = (simulate(case(*ends), duration=2) for ends in ((valve, Reservoir()), (Reservoir(), valve)))
    assert up.head - 50 == pytest.approx(50 - down.head[:, ::-1], abs=1e-9)


def test_friction_packs_the_line_by_about_the_steady_loss():
    rough = case(Reservoir(), Valve(), pipe=replace(PIPE, friction_factor=0.05))
    head = simulate(rough, duration=0.2, reaches=200, probes=[1]).head[:, 0]
    assert head[0] == pytest.approx(50 - 0.4)
    assert head[1] - head[0] == pytest.approx(40)
    assert head.max() - head[1] == pytest.approx(0.4, rel=0.01)


def test_the_error_halves_with_the_reach():
    errors = hammer_validation.grid_errors()
    assert all(1.9 < coarse / fine < 2.3 for coarse, fine in pairwise(errors))
    assert errors[-1] < 0.02


def test_a_cavity_follows_wave_tracking():
    """The column leaves at 1.5 − 0.6 m/s and loses 1.2 m/s each round trip: 0.9, −0.3, −1.5."""
    result = simulate(case(Valve(), Reservoir(), velocity=1.5), duration=0.66, reaches=100)
    length = result.cavity_volume[:, 0] / PIPE.area
    assert at(result, length, 0.2, 0.4, 0.45) == pytest.approx([0.18, 0.12, 0.045])
    assert result.time[length > 0].max() == pytest.approx(0.48, abs=0.0011)
    assert at(result, result.head[:, 0], 0.3, 0.55, 0.65) == pytest.approx([-10, 140, 260])
    assert not result.cavity_volume[:, 1:].any()


def test_a_slope_moves_the_vapour_head_and_leaves_the_wave_alone():
    level, sloping = (case(Reservoir(), Valve(), pipe=replace(PIPE, rise=rise)) for rise in (0, 15))
    assert simulate(sloping, duration=1).head == pytest.approx(simulate(level, duration=1).head)
    higher = simulate(replace(level, pipe=replace(PIPE, rise=30)), duration=1, probes=[1])
    assert (higher.head.min(), higher.pressure_head.min()) == pytest.approx((20, -10))


def test_a_pump_that_stops_at_once_shuts_its_check_valve():
    tripped = simulate(case(Pump(shutoff_head=60, rundown_time=0), Reservoir()), duration=1)
    assert tripped.head == pytest.approx(simulate(case(Valve(), Reservoir()), duration=1).head)


def test_a_pump_runs_down_along_its_curve_and_never_backwards():
    result = simulate(case(Pump(shutoff_head=58, suction_head=2, rundown_time=2), Reservoir()), duration=3, probes=[0])
    velocity, head = result.flow[:, 0] / PIPE.area, result.head[:, 0]
    curve = 2 + 58 / (1 + result.time / 2) ** 2 - 10 * (velocity / 0.4) ** 2
    running = velocity > 1e-9
    assert 20 < running.sum() < len(running)
    assert head[running] == pytest.approx(curve[running])
    assert (head[~running] >= curve[~running]).all() and velocity.min() > -1e-12


@pytest.mark.parametrize("throttle", [0, 300])
def test_the_air_takes_up_what_the_pipe_brings(throttle):
    vessel = AirVessel(air_volume=0.02, exponent=1.3, throttle=throttle)
    result = simulate(case(Reservoir(), Valve(vessel=vessel)), duration=5, probes=[1])
    flow, air, volume = result.flow[1:, 0], result.air_head[1:, 0], result.air_volume[1:, 0]
    assert np.diff(volume) == pytest.approx(-(flow[1:] + flow[:-1]) / 2 * 0.005, abs=1e-9)
    assert (air + 10) * volume**1.3 == pytest.approx(60 * 0.02**1.3)
    assert result.head[1:, 0] - air == pytest.approx(throttle * flow * np.abs(flow) / PIPE.area**2 / 20, abs=1e-9)


@pytest.mark.parametrize("velocity", [0.4, 1.5])
def test_a_vessel_throttled_shut_protects_nothing(velocity):
    vessel = AirVessel(air_volume=1, throttle=1e9)
    bare, fitted = (
        simulate(case(Valve(vessel=each), Reservoir(), velocity), duration=0.7, probes=[0]) for each in (None, vessel)
    )
    times = (0.1, 0.3, 0.55)
    assert at(fitted, fitted.head[:, 0], *times) == pytest.approx(at(bare, bare.head[:, 0], *times), abs=2)


def test_the_least_air_that_a_grid_accepts_gives_a_fine_grids_peak():
    small = case(Valve(vessel=AirVessel(air_volume=2.001 * 0.4 * PIPE.area * 0.005)), Reservoir())
    coarse, fine = (simulate(small, duration=0.6, reaches=reaches, probes=[0]) for reaches in (20, 400))
    assert coarse.head.max() == pytest.approx(fine.head.max(), rel=0.05)
    with pytest.raises(Refusal, match=r"\b20\b"):
        simulate(small, duration=0.6, reaches=19)


@pytest.mark.parametrize("reaches", [16, 64])
@pytest.mark.parametrize(("velocity", "landmark"), list(hammer_validation.ADELAIDE))
def test_adelaide_landmarks(velocity, landmark, reaches):
    measured, _, tolerance = hammer_validation.ADELAIDE[velocity, landmark]
    assert hammer_validation.adelaide(velocity, reaches)[landmark] == pytest.approx(measured, rel=tolerance)
