import errno
import io
import queue
import time
import tracemalloc
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from labkit.analysis import registry
from labkit.errors import Refusal
from labkit.instruments import log, log_as_csv
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.device import Channel
from labkit.instruments.emulator import emulate
from labkit.instruments.emulator.ports import HAS_TERMINALS
from labkit.instruments.history import CAPACITY, History
from labkit.instruments.replay import from_log
from labkit.instruments.rig_source import from_rig
from labkit.instruments.steadiness import Steadiness
from labkit.instruments.virtual import from_bench
from labkit.simulation.benches import bench_for, has_bench
from labkit.simulation.interface import Gauge
from tests.instruments.helpers import QUANTITIES, StillBench, accepted, states, until, values_of

FLOW = Channel("flow", "m3/h", 0.1, 80)
TIMES = np.arange(60) / 20


def quick(bench, **changes):
    return replace(from_bench(bench), steadiness=Steadiness(window=0.4, **changes))


def recorded(acquisition):
    outcomes = queue.Queue()
    acquisition.record(outcomes.put)
    return outcomes


def share_steady(shape, channel=FLOW, steadiness=None):
    noises = np.random.default_rng(1).normal(0, 0.1, (100, len(TIMES)))
    return np.mean([(steadiness or Steadiness()).holds(channel, TIMES, (shape + each).round(1)) for each in noises])


@pytest.mark.parametrize("channel", [FLOW, Channel("flow", "m3/h")])
def test_noise_is_steady_and_movement_is_not(channel):
    assert share_steady(30, channel) >= 0.98
    for movement in (0.15 * TIMES, 3 * np.exp(-TIMES / 0.4), TIMES > 2.9, np.cos(TIMES * 2.1)):
        assert share_steady(30 + movement, channel) <= 0.02


def test_the_criterion_and_the_band_are_settings():
    assert share_steady(0) >= 0.98
    assert share_steady(30, steadiness=Steadiness(criterion="band")) == 0
    assert share_steady(30, replace(FLOW, steady_within=1), Steadiness(criterion="band")) == 1
    assert share_steady(30 + TIMES, steadiness=Steadiness(criterion="none")) == 1


@pytest.mark.parametrize("name", list(filter(has_bench, registry.names())))
def test_a_bench_is_steady_at_rest_and_not_while_it_settles(name):
    bench = bench_for(name, 3)

    def steady(start):
        shown = [bench.read(start + moment) for moment in TIMES]
        columns = {channel: np.array([each[channel.quantity] for each in shown]) for channel in channels}
        return all(Steadiness().holds(channel, TIMES, values) for channel, values in columns.items())

    channels = from_bench(bench).channels
    assert sum(steady(3 * index) for index in range(10)) >= 9
    for control in bench.controls:
        bench.turn(control.name, control.start + 0.5 * (control.high - control.start))
    assert not steady(30)


def test_a_point_holds_nothing_from_before_the_call():
    bench = StillBench()
    with Acquisition(quick(bench, criterion="none"), None) as acquisition:
        until(lambda: acquisition.status()["flow"].steady)
        assert acquisition.status()["flow"].time == pytest.approx(time.time(), abs=5)
        bench.values["flow"] = 20.0
        outcomes = recorded(acquisition)
        assert acquisition.recording
        flow = outcomes.get(timeout=30).values["flow"]
        assert (flow.mean, flow.scatter, flow.count >= 5, acquisition.recording) == (20, 0, True, "")


def test_the_scatter_is_the_standard_deviation():
    bench, flicker = StillBench(), iter([36.4, 36.6] * 5000)
    bench.read = lambda _: bench.values | {"flow": next(flicker)}
    with Acquisition(quick(bench), None) as acquisition:
        flow = recorded(acquisition).get(timeout=30).values["flow"]
    assert (flow.mean, flow.scatter) == (pytest.approx(36.5, abs=0.021), pytest.approx(0.105, abs=0.006))


def test_a_fault_starts_the_window_again():
    bench = StillBench()
    with Acquisition(replace(from_bench(bench), steadiness=Steadiness(1, "none")), None) as acquisition:
        values_of(acquisition)
        outcomes = recorded(acquisition)
        time.sleep(0.15)
        bench.values["flow"] = 500.0
        until(lambda: "outside" in acquisition.recording)
        bench.values["flow"] = 20.0
        assert outcomes.get(timeout=30).values["flow"].mean == 20


def test_a_drift_ends_in_a_refusal_and_so_does_a_stop_but_not_a_cancellation():
    bench, began = StillBench(), time.monotonic()
    bench.read = lambda now: bench.values | {"flow": 2 * (now - began)}
    with Acquisition(quick(bench, give_up=1.5), None, QUANTITIES) as acquisition:
        cancelled = recorded(acquisition)
        acquisition.cancel_recording()
        assert acquisition.recording == ""
        assert "Flow: the reading is not steady" in str(recorded(acquisition).get(timeout=30))
        stopped = recorded(acquisition)
    assert isinstance(stopped.get(timeout=30), Refusal)
    assert cancelled.empty()


@pytest.mark.parametrize("terminals", sorted({False, HAS_TERMINALS}))
def test_eight_channels_at_100_hz_lose_no_sample_beside_a_busy_cell(terminals, tmp_path):
    names = ["flow", "speed", "torque", "head", "force", "volume", "shaft_power", "electric_power"]
    bench, counter = StillBench(), iter(range(10**6))
    bench.gauges = [Gauge(name, QUANTITIES[name].unit, 0, 16000, 1) for name in names]
    bench.read = lambda _: dict.fromkeys(names, next(counter))
    with (
        emulate(bench, protocols=["line_stream"], terminals=terminals, rate=100, timeout=5) as served,
        Acquisition(from_rig(served.settings, QUANTITIES), tmp_path / "stream.log") as acquisition,
    ):
        values_of(acquisition)
        deadline = time.monotonic() + 30
        while min(acquisition.counts.values()) < 150 and time.monotonic() < deadline:
            sum(range(20000))
    for name in names:
        assert len(values := accepted(acquisition, name)) >= 150
        assert np.diff(values) == pytest.approx(1)
    assert (tmp_path / "stream.log").read_text().count("\tflow=") == acquisition.counts["flow"]


def test_the_history_keeps_the_newest_samples_in_flat_memory():
    history = History(FLOW)
    tracemalloc.start()
    for index in range(2 * CAPACITY + 10):
        history.add(index / 100, float(index))
    grown = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert grown < 100_000
    assert list(history.since(-1)[1]) == list(range(CAPACITY + 10, 2 * CAPACITY + 10))
    assert list(history.since((2 * CAPACITY - 2.5) / 100)[1]) == list(range(2 * CAPACITY - 2, 2 * CAPACITY + 10))


def replayed(path):
    with Acquisition(from_log(path, speed=100), None) as replay:
        until(lambda: not replay.running)
        assert states(replay) == {"ended"}
    return replay


def test_the_log_is_written_as_it_arrives_survives_a_kill_and_replays(tmp_path):
    path, bench = tmp_path / "logs" / "stream.log", StillBench()
    with Acquisition(from_bench(bench), path) as first:
        until(lambda: "flow=36.5" in path.read_text())
        bench.values["flow"] = 500.0
        until(lambda: "flow=!out_of_range" in path.read_text())
    assert path.read_text().startswith("# labkit stream, version 1\n# simulated\n")
    with path.open("a") as file:
        file.write(f"{time.time()}\tflow=3")
    bench.values["flow"] = 20.0
    with Acquisition(replace(from_bench(bench), simulated=False), path) as second:
        values_of(second)
    replay = replayed(path)
    assert replay.source.simulated
    assert replay.source.channels == first.source.channels
    assert list(accepted(replay, "flow")) == [36.5] * first.counts["flow"] + [20] * second.counts["flow"]


def test_a_measured_log_replays_as_measured(tmp_path):
    with Acquisition(replace(from_bench(StillBench()), simulated=False), tmp_path / "stream.log") as acquisition:
        values_of(acquisition)
    assert not from_log(tmp_path / "stream.log").simulated


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "cannot be read"),
        ("flow,head\n", "not a log"),
        ("# labkit stream, version 2\n", "later labkit"),
        ("# labkit stream, version 1\n# channel [1]\n", "no channel"),
    ],
)
def test_what_is_no_log_is_refused(tmp_path, text, words):
    if text:
        (tmp_path / "stream.log").write_text(text)
    with pytest.raises(Refusal, match=words):
        from_log(tmp_path / "stream.log")


def test_a_full_disk_is_reported_and_reading_goes_on(tmp_path, monkeypatch):
    class Disk(io.FileIO):
        full = False

        def write(self, data):
            if Disk.full:
                super().write(data[:-6])
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().write(data)

    monkeypatch.setattr(log, "io", SimpleNamespace(FileIO=Disk))
    monkeypatch.setattr(log, "_RETRY_AFTER", 0.1)
    with Acquisition(from_bench(StillBench()), tmp_path / "stream.log") as acquisition:
        values_of(acquisition)
        assert acquisition.log_problem == ""
        Disk.full = True
        until(lambda: "No space left" in acquisition.log_problem)
        count = acquisition.counts["flow"]
        until(lambda: acquisition.counts["flow"] > count + 3)
        Disk.full = False
        until(lambda: "has a gap" in acquisition.log_problem)
    assert set(accepted(replayed(tmp_path / "stream.log"), "suction_pressure")) == {-0.25}


def test_a_log_of_version_1_is_replayed_and_tabulated(tmp_path):
    channel = '"resolution": 0.1, "span": 80, "steady_within": null, "fresh_for": 2.0, "line": [0.5, 1.0]'
    (path := tmp_path / "stream.log").write_text(
        "# labkit stream, version 1\n# measured\n"
        f'# channel {{"quantity": "flow", "unit": "m3/h", {channel}}}\n'
        "10.000\tflow=36.5\tflow.raw=71\tflow.flags=uncalibrated\t;\n"
        "10.100\tflow=!disconnected\t;\n"
    )
    assert list(accepted(replayed(path), "flow")) == [36.5]
    assert log_as_csv(path).splitlines()[1:] == [
        "1970-01-01T00:00:10.000+00:00,flow,36.5,m3/h,71,0.5,1,,,0,ok,uncalibrated,measured",
        "1970-01-01T00:00:10.100+00:00,flow,,m3/h,,,,,,,disconnected,,measured",
    ]
