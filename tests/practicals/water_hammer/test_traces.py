"""Landmarks of traces whose truth is known: closed forms, and the solver's runs."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

import labkit
from labkit.cli import main
from labkit.physics.transients import Case, Pipe, Reservoir, Valve, simulate
from labkit.practicals.water_hammer.simulated_traces import Model, Setting

NAME, OUTLET = "water-hammer", "pump_outlet_pressure_abs [bar]"


def square(phase):
    return np.sign(np.sin(phase))


def harmonics(phase):
    return sum(np.sin(k * phase) / k * np.exp(-0.02 * (k - 1) * phase) for k in (1, 3, 5, 7))


def trace(shape=square, speed=1140, periods=8, sign=-1, damping=0.2, noise=0.03, ringing=0.0, step=0.01, rate=2000):
    period = 200 / speed
    time = np.arange(0, 0.1 + periods * period, 1 / rate)
    phase = 2 * np.pi * np.maximum(time - 0.1, 0) / period
    swing = (shape(phase) + ringing * np.sin(11.3 * phase)) * np.exp(-damping * phase / (2 * np.pi))
    pressure = 8 + 4 * sign * swing + np.random.default_rng(1).normal(0, noise, len(time))
    return pd.DataFrame({"time [ms]": 1e3 * time, OUTLET: np.round(pressure / step) * step})


def values(analysis):
    return {key.partition(" ")[0]: result.value for key, result in analysis.results.items()}


def kinds(analysis):
    return {finding.kind for finding in analysis.findings} - {"remark", "example_rig"}


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(
    shape=st.sampled_from([square, harmonics]),
    speed=st.floats(450, 1450),
    periods=st.sampled_from([2.5, 3, 5, 30]),
    sign=st.sampled_from([-1, 1]),
    damping=st.floats(0, 0.6),
    noise=st.floats(0, 0.2),
    ringing=st.floats(0, 0.3),
    step=st.sampled_from([0.001, 0.1]),
)
def test_the_wave_speed_is_within_one_percent(**made):
    analysis = labkit.analyse(NAME, trace(**made))
    result = analysis.results["wave_speed [m/s]"]
    assert abs(result.value - made["speed"]) < min(0.01 * made["speed"], result.uncertainty)
    assert values(analysis)["event_start"] == pytest.approx(100, abs=15)
    assert kinds(analysis) <= ({"wave_speed"} if made["speed"] < 830 else set())


def test_the_peaks_of_a_square_wave():
    found = values(labkit.analyse(NAME, trace(damping=0)))
    assert [found[f"{name}_pressure_abs"] for name in ("pump_outlet", "max", "min")] == pytest.approx(
        [8, 12, 4], abs=0.06
    )
    assert found["cavity_duration"] is None


@pytest.mark.parametrize(("low", "high", "column"), [(0, 10.5, "max_pressure"), (5.5, 20, "min_pressure")])
@pytest.mark.parametrize("noise", [0, 0.05])
def test_clipping_is_flagged(low, high, column, noise):
    frame = trace(harmonics, noise=noise)
    frame[OUTLET] = frame[OUTLET].clip(low, high)
    assert [f.column for f in labkit.analyse(NAME, frame).findings if f.kind == "clipped"] == [column]


@pytest.mark.parametrize(("frame", "kind"), [(trace(sign=0), "no_event"), (trace(periods=1.1), "short")])
def test_too_little_gives_no_wave_speed(frame, kind):
    analysis = labkit.analyse(NAME, frame)
    assert values(analysis)["wave_speed"] is None
    assert kinds(analysis) == {kind}


def test_a_brief_event_in_a_long_record_keeps_its_period_and_its_spike():
    frame = trace(periods=2000, rate=1000, damping=0.3)
    frame.loc[230, OUTLET] = 17.77
    analysis = labkit.analyse(NAME, frame)
    assert values(analysis)["wave_speed"] == pytest.approx(1140, rel=0.01)
    assert values(analysis)["max_pressure_abs"] == pytest.approx(17.77)
    line = analysis.charts[0].layers[0]
    assert len(line.x) <= 1000
    assert line.y.max() == pytest.approx(17.77)


def recorded(tmp_path, **setting):
    (path := tmp_path / "trace.csv").write_text(Model(Setting(**setting)).recording(0))
    return path


@pytest.mark.parametrize(
    ("flow", "tank", "speed", "pulses", "duration"),
    [(1.03, 5.1, 1129, 2, 131), (1.67, 5, 1126, 3, 226), (2.55, 5.3, 1118, 4, 326), (3.05, 4.7, 1090, 5, 422)],
)
def test_cavitating_runs(tmp_path, flow, tank, speed, pulses, duration):
    analysis = labkit.analyse(NAME, recorded(tmp_path, flow=flow, tank=tank, wave_speed=speed, closing=0))
    found = values(analysis)
    assert found["wave_speed"] == pytest.approx(speed, rel=0.01)
    assert found["mid_pipe_pulses"] == pulses
    assert found["cavity_duration"] == pytest.approx(duration, abs=10)
    assert ("clipped" in kinds(analysis)) == (pulses > 2)
    assert analysis.charts[0].stamp == "Simulated"


@pytest.mark.parametrize("flow", [0.6, 3.0])
def test_a_pump_trip(tmp_path, flow):
    found = values(labkit.analyse(NAME, recorded(tmp_path, event="pump_trip", flow=flow)))
    assert found["wave_speed"] == pytest.approx(1140, rel=0.01)


def test_absolute_pressures_headed_as_gauge_are_noticed(tmp_path):
    path = recorded(tmp_path, flow=2.0)
    path.write_text(path.read_text().replace("_abs", ""))
    assert "datum" in kinds(labkit.analyse(NAME, path))


def test_a_record_that_ends_among_cavities_is_timed_by_its_first_pulse():
    pipe = Pipe(length=50, diameter=0.02, wave_speed=1300, friction_factor=0.03)
    case = Case(pipe, Reservoir(), Valve(closing_time=0.01, start=0.05), flow=0.7 * pipe.area, inlet_head=22)
    run = simulate(case, duration=0.8, reaches=40, probes=[1.0])
    analysis = labkit.analyse(NAME, pd.DataFrame({"time [s]": run.time, "valve_pressure [mca]": run.head[:, 0]}))
    assert values(analysis)["wave_speed"] == pytest.approx(1300, rel=0.02)
    assert kinds(analysis) == {"short"}


def test_a_vessel_run_has_a_period_and_no_wave_speed(tmp_path, capsys):
    assert main(["analyse", NAME, str(recorded(tmp_path, air=15)), "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["results"]["wave_speed [m/s]"] == {"value": None, "uncertainty": None}
    rigid = 2 * np.pi * np.sqrt(1000 * 50 * 0.15 * (85 / 20) ** 2 / (1.3 * 6e5))
    assert answer["results"]["period [ms]"]["value"] == pytest.approx(1e3 * rigid, rel=0.04)
    assert [(finding["kind"], finding["column"]) for finding in answer["findings"]] == [("remark", "period")]


def test_the_length_comes_from_the_rig():
    assert values(labkit.analyse(NAME, trace(), rig={"pipe_length": "58 m"}))["wave_speed"] == pytest.approx(
        1140 * 58 / 50, rel=0.002
    )
