"""The capture of an onset, against the vacuum-tank bench on a clock of the test's own."""

import queue
from dataclasses import replace

import numpy as np
import pytest

from labkit.errors import Refusal
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.recording import Mean, Point
from labkit.instruments.steadiness import Steadiness
from labkit.instruments.virtual import from_bench
from labkit.practicals.cavitation_vacuum_tank.capture import Capture, Watch
from labkit.readings.origins import BENCH, Origin
from labkit.session import editing, streaming
from labkit.session.session import session_for
from labkit.simulation.benches import bench_for

NAME, TABLE, RATE = "cavitation-vacuum-tank", "head_drop", 20
EVACUATE = {"vacuum_pump": 1}


@pytest.fixture
def session(tmp_path):
    session = session_for(NAME, tmp_path / "own")
    editing.start_own(session)
    return session


def run(session, turns, *, valve=52, seconds=35, spoil=None, typed=None):
    """Three steady seconds, then the controls are turned. Returns the capture and the reference."""
    bench = bench_for(NAME)
    bench.turn("flow_valve", valve)
    times, shown = np.arange(0, seconds, 1 / RATE), []
    for index, time in enumerate(times):
        for control, value in turns.items() if index == 3 * RATE else ():
            bench.turn(control, value)
        shown.append(bench.read(time))
    columns = {name: np.array([row[name] for row in shown]) for name in shown[0]}
    if spoil:
        spoil(times, columns)
    reference = Point({n: Mean(v[: 3 * RATE].mean(), v[: 3 * RATE].std(), 3 * RATE) for n, v in columns.items()})
    stream = streaming.Stream(from_bench(bench), Origin(BENCH, "0"), bench.settings)
    watch = Watch(session, TABLE, stream, reference, typed or {})
    for end in range(3 * RATE, len(times), 7):
        if captured := watch.look({name: (times[:end], values[:end]) for name, values in columns.items()}):
            return captured, reference
    return None, reference


def head(point):
    return 10.215 * (point.values["discharge_pressure"].mean - point.values["suction_pressure"].mean) + 0.2


@pytest.mark.parametrize(("valve", "flow", "printed"), [(32.8, 40, -0.862), (52, 60, -0.812), (74.7, 80, -0.766)])
def test_the_row_is_taken_at_the_crossing_with_the_initial_flow(session, valve, flow, printed):
    captured, reference = run(session, EVACUATE, valve=valve, seconds=40)
    assert head(captured.point) / head(reference) == pytest.approx(0.96, abs=0.002)
    assert captured.point.values["flow"].mean == pytest.approx(flow, rel=0.012)
    assert captured.point.values["suction_pressure"].mean == pytest.approx(printed, abs=0.025)
    assert captured.written == {"head_drop": ("4", "%")}


def test_a_typed_threshold_comes_before_the_rigs(session):
    captured, reference = run(session, EVACUATE, typed={"head_drop": ("3", "%")})
    assert head(captured.point) / head(reference) == pytest.approx(0.97, abs=0.002)


def test_noise_spikes_and_an_early_fault_do_not_fire_it(session):
    def spoil(times, columns):
        outlet = columns["discharge_pressure"]
        outlet += np.random.default_rng(1).normal(0, 0.012, len(times))
        outlet[100::23] -= 0.5
        outlet[(times > 6) & (times < 8)] = np.nan

    assert run(session, {}, seconds=20, spoil=spoil)[0] is None
    pressures = [run(session, EVACUATE, spoil=s)[0].point.values["suction_pressure"].mean for s in (spoil, None)]
    assert pressures[0] == pytest.approx(pressures[1], abs=0.012)


def gap(times, columns):
    columns["suction_pressure"][(times > 15) & (times < 29)] = np.nan


def failed_sensor(times, columns):
    columns["discharge_pressure"][times > 5] = 0.0


def noisy(times, columns):
    columns["discharge_pressure"] += np.random.default_rng(1).normal(0, 0.06, len(times))


@pytest.mark.parametrize(
    ("turns", "spoil", "words"),
    [
        (EVACUATE, gap, "reading was missing"),
        ({}, failed_sensor, "too abruptly"),
        ({}, noisy, "too noisy"),
        ({"flow_valve": 62}, None, "flow was changed"),
        ({"speed": 2650}, None, "speed was changed"),
    ],
)
def test_a_fall_that_is_not_an_onset_is_refused(session, turns, spoil, words):
    with pytest.raises(Refusal, match=words):
        run(session, turns, spoil=spoil)


def test_a_capture_that_loses_its_stream_says_so(session):
    source = replace(from_bench(bench_for(NAME)), steadiness=Steadiness(window=0.3, criterion="none"))
    stream, armed, outcomes = streaming.Stream(source, Origin(BENCH, "0")), queue.Queue(), queue.Queue()

    def watch_from(reference):
        armed.put(True)
        return Watch(session, TABLE, stream, reference, {})

    with Acquisition(source) as acquisition:
        capture = Capture(acquisition, watch_from, outcomes.put)
        assert armed.get(timeout=30)
    assert "ended before the onset" in str(outcomes.get(timeout=30))
    assert capture.progress == ""
