"""The capture of an onset, against the vacuum-tank bench on a clock of the test's own."""

import queue
from dataclasses import replace

import numpy as np
import pytest

from labkit.errors import Refusal
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.device import Channel
from labkit.instruments.recording import Mean, Point
from labkit.instruments.source import Source
from labkit.instruments.steadiness import Steadiness
from labkit.instruments.virtual import from_bench
from labkit.practicals.cavitation_vacuum_tank.capture import Capture, Watch
from labkit.readings.origins import BENCH, INSTRUMENTS, Origin
from labkit.session import editing, streaming
from labkit.session.session import session_for
from labkit.simulation.benches import bench_for
from labkit.widgets.live import LivePanel

NAME, TABLE, RATE = "cavitation-vacuum-tank", "head_drop", 20
EVACUATE = {"vacuum_pump": 1}


@pytest.fixture
def session(tmp_path):
    session = session_for(NAME, tmp_path / "own")
    editing.start_own(session)
    return session


def run(session, turns, *, valve=52, seconds=35, spoil=None, typed=None, speed=2760, evacuated_for=0):
    """Three steady seconds, then the controls are turned. Returns the capture and the reference."""
    bench = bench_for(NAME)
    for control, value in (("flow_valve", valve), ("speed", speed), ("vacuum_pump", 1)):
        bench.turn(control, value)
    for time in (-10 - evacuated_for, -10):
        bench.read(time)
    bench.turn("vacuum_pump", 0)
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


@pytest.mark.parametrize("barometer", ["", "949 hPa"])
@pytest.mark.parametrize(("valve", "seconds"), [(74.7, 14), (52, 8), (32.8, 60)])
def test_it_is_not_armed_under_a_vacuum(session, barometer, valve, seconds):
    editing.set_value(session, "atmospheric_pressure", barometer)
    with pytest.raises(Refusal, match="not armed"):
        run(session, {}, valve=valve, evacuated_for=seconds, seconds=3)


def test_a_pump_that_cavitates_with_the_tank_vented_gives_no_onset(session):
    editing.set_value(session, "atmospheric_pressure", "949 hPa")
    with pytest.raises(Refusal, match="cavitating before"):
        run(session, EVACUATE, valve=100, speed=3200)


def own_rig(session, bar, **settings):
    """A larger pump than the example's, at 50 m³/h, whose inlet gauge shows this."""
    settings = {"inlet_diameter": "80 mm", "outlet_diameter": "65 mm", "atmospheric_pressure": "1010 hPa"} | settings
    for key, text in settings.items():
        editing.set_value(session, key, text)
    shown = {"flow": (50, "m3/h"), "suction_pressure": (100 * bar, "kPa"), "discharge_pressure": (250, "kPa")}
    source = Source(tuple(Channel(name, unit) for name, (_, unit) in shown.items()), (), simulated=False)
    point = Point({name: Mean(value, 0.01, 30) for name, (value, _) in shown.items()})
    return session, TABLE, streaming.Stream(source, Origin(INSTRUMENTS)), point, {}


LIFT = {"tank_level": "-4 m", "suction_fittings": "3"}


# At 2.76 m/s the velocity head is 0.39 m, so a vented tank 4 m below the pump gives -5.66 m, or -0.55 bar.
@pytest.mark.parametrize(
    ("bar", "settings", "vented"),
    [(-0.1, {}, True), (-0.55, {}, False), (-0.55, LIFT, True), (-0.7, LIFT, False)],
)
def test_another_rig_is_armed_when_vented_and_recorded_when_not(session, bar, settings, vented):
    state = own_rig(session, bar, **settings)
    allowed, refused = (Watch, streaming.steady_row) if vented else (streaming.steady_row, Watch)
    allowed(*state)
    with pytest.raises(Refusal, match="vented" if vented else "not armed"):
        refused(*state)


def test_it_is_not_armed_close_to_the_makers_npsh(session):
    session.change_sheet(
        "maker", session.sheet("maker").with_cells({(0, 0): "700", (0, 2): "6", (1, 0): "900", (1, 2): "7"})
    )
    with pytest.raises(Refusal, match=r"maker requires 6\.67 m"):
        Watch(*own_rig(session, -0.1))


@pytest.fixture
def page(kernel):
    page = kernel.show(LivePanel(session_for(NAME), 0))
    page.do("connect", source="bench", seed="0")
    return page


def at(bar):
    shown = {"flow": 60, "suction_pressure": bar, "discharge_pressure": bar + 1.5, "water_temperature": 20}
    return Point({name: Mean(value, 0.001, 60) for name, value in shown.items()})


@pytest.mark.parametrize("table", ["head_drop", "other_speed", "by_ear"])
def test_a_steady_point_on_a_vented_tank_is_no_onset(page, table):
    assert "vented" in page.do("keep", table=table, outcome=at(-0.16))["refused"]
    assert page.widget.session.sheet(table).is_empty
    assert page.do("keep", table=table, outcome=at(-0.8))["refused"] == ""
    assert page.do("keep", table="head_curve", outcome=at(-0.16))["refused"] == ""


@pytest.mark.parametrize("text", ["abc", "0", "150", "-3", "3 bar", "nan"])
def test_an_impossible_threshold_is_refused_at_once(page, text):
    page.do("type", name="head_drop", text=text)
    assert "Head drop" in page.do("capture")["refused"]
    assert "Head drop" in page.do("keep", table=TABLE, outcome=at(-0.8))["refused"]
    assert page.widget.session.sheet(TABLE).is_empty


@pytest.mark.parametrize("text", ["2,5", "2.5 %", " 2.5% "])
def test_a_threshold_is_read_as_people_write_it(page, text):
    page.do("type", name="head_drop", text=text)
    page.do("keep", table=TABLE, outcome=at(-0.8))
    assert page.widget.session.sheet(TABLE).cells(0) == ["2.5"]


@pytest.mark.parametrize("stated", ["", "4 %"])
def test_a_point_at_three_per_cent_appears_on_the_first_chart(page, stated):
    session = page.widget.session
    editing.set_value(session, "atmospheric_pressure", "949 hPa")
    editing.set_value(session, "head_drop", stated)
    page.do("type", name="head_drop", text="3")
    assert page.do("keep", table=TABLE, outcome=at(-0.8))["chart"] == "npsh_required"
    [layer] = [layer for layer in session.case.charts[0].layers if layer.table == TABLE]
    # (94900 - 80000 - 2339) Pa is 1.283 m of water, and the velocity head is 0.517 m.
    assert (layer.x[0], layer.y[0]) == pytest.approx((60, 1.80), abs=0.005)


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
