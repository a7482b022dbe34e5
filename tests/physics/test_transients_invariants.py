"""What holds for every case, and what is refused."""

import itertools
import math
import time
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from labkit.errors import Refusal
from labkit.physics.transients import AirVessel, Case, Pipe, Pump, Reservoir, Valve, simulate, sweep

quick = settings(max_examples=40, derandomize=True, deadline=None, database=None)
PIPE = Pipe(length=50, diameter=0.02, wave_speed=1140, friction_factor=0.025)
CASE = Case(PIPE, Valve(), Reservoir(), flow=2e-4, inlet_head=55)
PUMP = Pump(shutoff_head=70, rundown_time=0.3)


@st.composite
def cases(draw, start=0.0, kinds=None):
    def between(low, high):
        return draw(st.floats(low, high))

    def end(kind, cushioned):
        throttle = draw(st.sampled_from([0, 10, 1e4]))
        vessel = AirVessel(air_volume=flow * 10 ** between(-0.8, 2), throttle=throttle) if cushioned else None
        if kind is Valve:
            loss = draw(st.none() | st.floats(0.01, 50))
            law = {"closing_time": between(0, 0.2), "exponent": between(0.5, 3), "head_loss": loss}
            return Valve(start=start, vessel=vessel, **law)
        if kind is Pump:
            return Pump(shutoff_head=head * between(1.05, 2), rundown_time=between(0, 0.5), start=start, vessel=vessel)
        return Reservoir()

    pipe = Pipe(
        length=between(30, 60),
        diameter=between(0.02, 0.1),
        wave_speed=between(900, 1400),
        friction_factor=between(0, 0.03),
        rise=between(-5, 5),
    )
    head, flow = between(30, 80), between(0.05, 2.5) * pipe.area
    upstream, downstream = kinds or draw(KINDS)
    return Case(pipe, end(*upstream), end(*downstream), flow=flow, inlet_head=head)


KINDS = st.tuples(
    st.tuples(st.sampled_from([Valve, Pump, Reservoir]), st.booleans()),
    st.tuples(st.sampled_from([Reservoir, Valve]), st.booleans()),
)


@quick
@given(cases(start=10.0), st.integers(1, 12))
def test_a_steady_state_stays_steady(case, reaches):
    result = simulate(case, duration=0.5, reaches=reaches)
    assert np.abs(result.head - np.linspace(case.inlet_head, case.outlet_head, reaches + 1)).max() < 1e-8
    assert np.abs(result.flow / case.flow - 1).max() < 1e-8
    assert not result.cavity_volume.any()


@quick
@given(cases(), st.integers(1, 12))
def test_pressure_never_falls_below_vapour(case, reaches):
    result = simulate(case, duration=1.5, reaches=reaches)
    margin = result.pressure_head + case.atmospheric_head - case.vapour_head
    assert margin.min() > -1e-9
    assert (result.cavity_volume >= 0).all() and (margin[result.cavity_volume > 0] < 1e-9).all()
    assert (result.air_volume > 0).all()
    # No cushion or collapse should reach many times Joukowsky's head.
    assert result.head.max() < 2 * case.inlet_head + 4 * case.pipe.wave_speed * case.flow / case.pipe.area / 9.8


@quick
@given(KINDS.flatmap(lambda kinds: st.lists(cases(kinds=kinds), min_size=2, max_size=3)), cases())
def test_a_sweep_equals_its_single_cases(alike, other):
    mixed = [alike[0], other, *alike[1:]]
    for case, together in zip(mixed, sweep(mixed, duration=0.4, reaches=6), strict=True):
        alone = simulate(case, duration=0.4, reaches=6)
        for field in fields(alone):
            expected = getattr(alone, field.name)
            scale = np.abs(expected).max(initial=0)
            np.testing.assert_allclose(getattr(together, field.name), expected, atol=1e-6 * scale + 1e-15, strict=True)


def test_a_wide_sweep_equals_its_single_cases_through_cavities():
    flows = [replace(CASE, flow=flow) for flow in np.linspace(1e-4, 6e-4, 300)]
    results = sweep(flows, duration=0.6, probes=[0, 0.5])
    for index in (0, 150, 299):
        assert results[index].head == pytest.approx(simulate(flows[index], duration=0.6).head[:, [0, 10]], abs=1e-6)


@quick
@given(st.floats(2e-4, 2e-3), st.floats(1, 1.4), st.floats(20, 80), st.booleans())
def test_a_vessel_swings_with_the_rigid_columns_period(volume, exponent, head, upstream):
    pipe = replace(PIPE, friction_factor=0)
    ends = [Valve(vessel=AirVessel(air_volume=volume, exponent=exponent)), Reservoir()][:: 1 if upstream else -1]
    case = Case(pipe, *ends, flow=0.02 * pipe.area, inlet_head=head)
    stiffness = exponent * case.gravity * (head + case.atmospheric_head) * pipe.area
    period = 2 * math.pi * math.sqrt(pipe.length * volume / stiffness)
    result = simulate(case, duration=1.7 * period, reaches=4)
    first, _, third = result.time[2:][np.diff(result.air_head[1:, 0] > head)]
    # The water's own elasticity adds up to 1 %, and one time step as much again.
    assert third - first == pytest.approx(period, rel=0.02)


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf, -1e10, 10**400, "3", True, 1j])
@pytest.mark.parametrize("record", [PIPE, CASE, PUMP, Valve(), AirVessel(air_volume=1)], ids=lambda r: type(r).__name__)
def test_every_field_refuses_nonsense(record, bad):
    for field in fields(record):
        with pytest.raises(Refusal):
            replace(record, **{field.name: bad})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"inlet_head": -10.2}, "boil"),
        ({"pipe": replace(PIPE, rise=40), "inlet_head": 20}, "boil"),
        ({"flow": 0.6}, "m³/s"),
        ({"upstream": replace(PUMP, shutoff_head=50)}, "cannot deliver"),
        ({"upstream": PUMP, "flow": 0}, "flow"),
        ({"downstream": PUMP}, "downstream"),
    ],
)
def test_an_impossible_steady_state_is_refused(changes, words):
    with pytest.raises(Refusal, match=words):
        replace(CASE, **changes)


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({"duration": 0}, "duration"),
        ({"duration": math.nan}, "duration"),
        ({"duration": 1e6}, "time steps"),
        ({"reaches": 0}, "reaches"),
        ({"reaches": 2.5}, "whole"),
        ({"reaches": 2001}, "2000"),
        ({"reaches": 2000, "duration": 4, "probes": [0]}, "nodes"),
        ({"reaches": 1000}, "few probes"),
        ({"probes": [50]}, "probes"),
        ({"probes": []}, "probes"),
        ({"probes": 0.5}, "probes"),
        ({"probes": itertools.repeat(0)}, "probes"),
    ],
)
def test_a_bad_or_huge_request_is_refused_at_once(request_, words):
    start = time.process_time()
    with pytest.raises(Refusal, match=words):
        simulate(CASE, **{"duration": 1} | request_)
    assert time.process_time() - start < 0.5


def test_a_sweep_takes_a_bounded_list_of_cases():
    assert sweep([], duration=1) == []
    for bad in (CASE, [PIPE], itertools.repeat(CASE)):
        with pytest.raises(Refusal):
            sweep(bad, duration=1)


def test_friction_too_great_for_the_grid_names_a_grid_that_works():
    thick = replace(CASE, pipe=replace(PIPE, friction_factor=30), inlet_head=2000)
    with pytest.raises(Refusal, match=r"\b42\b"):
        simulate(thick, duration=1)
    assert simulate(thick, duration=1, reaches=42).head.max() == pytest.approx(2000)


def test_water_at_rest_stays_at_rest():
    still = replace(CASE, upstream=Valve(closing_time=1, head_loss=2), flow=0)
    assert simulate(still, duration=2).head == pytest.approx(55)
