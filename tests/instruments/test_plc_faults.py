"""Every fault at every request of a scan. The emulated PLC itself records whether two solenoids were ever open."""

import pytest

from labkit.errors import Refusal
from labkit.instruments.drivers.plc_wire import Switch
from labkit.instruments.recording import Point
from labkit.instruments.wiring.terminals import bit
from tests.instruments.plc_helpers import Rehearsal

ON_THE_WIRE = ("deaf", "lost_reply", "bad_crc", "half_frame", "exception", "late_reply", "pulled_cable")
SOLENOIDS = ("Y2", "Y3", "Y4", "Y5", "Y6", "Y7", "Y10")
PUMPS = {"pumps": "A = Y0; B = Y1"}


@pytest.fixture
def rehearse(monkeypatch):
    rigs = []

    def new(**keys):
        while rigs:
            rigs.pop().discard()
        rigs.append(Rehearsal(monkeypatch, keys))
        return rigs[0]

    yield new
    rigs.pop().discard()


def switch(name, on):
    return Switch.of(1, bit(name), on).request()


def at_every_step(rehearse, act):
    """A rig for each request of a whole scan, with ``act(rig, scan)`` done just before that request."""
    rig = rehearse().ready()
    scan, steps = rig.begin_scan(), []
    rig.before = lambda number: scan.ended.is_set() or steps.append(number)
    rig.run_until(scan.ended.is_set)
    assert (isinstance(scan.outcome, Point), len(steps) > 40) == (True, True)
    # Averaging repeats one sweep of three requests. Its first and last stand for those between.
    repeats = {step for step in steps if rig.heard[step - 3 : step + 1] == rig.heard[step : step + 4]}
    for step in sorted(set(steps) - repeats):
        rig = rehearse().ready()
        scan = rig.begin_scan()

        def before(number, rig=rig, scan=scan, step=step):
            if number == step:
                rig.before = lambda number: None
                act(rig, scan)

        rig.before = before
        rig.run_until(scan.ended.is_set)
        yield rig, scan.outcome, step


def assert_sound(point):
    assert point.values["suction_pressure"].mean == pytest.approx(4, abs=1.2)
    assert point.values["discharge_pressure"].mean == pytest.approx(20, abs=1.2)


def assert_safe(rig):
    assert (rig.twin.together, rig.twin.open_now, rig.plc.alarm) == ([], [], "")


def test_a_scan_opens_each_tap_in_turn(rehearse):
    rig = rehearse().ready()
    assert rig.heard[:7] == [switch(name, False) for name in SOLENOIDS]
    assert_sound(rig.scan())
    assert rig.twin.opened == ["Y2", "Y3"]
    assert_safe(rig)


@pytest.mark.parametrize(
    ("fault", "lasting"), [*((fault, True) for fault in ON_THE_WIRE), ("lost_reply", False), ("late_reply", False)]
)
def test_a_fault_on_the_wire_rejects_the_point_and_shuts_everything(rehearse, fault, lasting):
    def act(rig, scan):
        rig.fault = fault
        if not lasting:
            rig.before = lambda number: setattr(rig, "fault", "")

    for rig, outcome, step in at_every_step(rehearse, act):
        assert isinstance(outcome, Refusal), step
        assert all(name in rig.plc.alarm for name in rig.twin.open_now)
        if lasting:
            rig.run_for(0.1)
            # A PLC that still hears has shut them, although it cannot say so.
            assert fault in ("deaf", "exception", "pulled_cable") or not rig.twin.open_now
        was_open, rig.fault = rig.twin.open_now, ""
        rig.ready()
        after = rig.heard[step + (fault != "pulled_cable") :]
        assert after[0] in [switch(name, False) for name in was_open or SOLENOIDS]
        assert not {switch(name, True) for name in SOLENOIDS} & set(after)
        assert_safe(rig)
    assert_sound(rig.scan())


def test_a_falling_level_ends_the_scan_and_blocks_the_next(rehearse):
    refused = 0
    for rig, outcome, step in at_every_step(rehearse, lambda rig, scan: setattr(rig, "fault", "low_level")):
        # The levels are read before the solenoids, so a fall at the very last request comes after the point.
        assert "tank level is low at X7" in str(outcome) or rig.twin.opened == ["Y2", "Y3"], step
        refused += isinstance(outcome, Refusal)
        opened = list(rig.twin.opened)
        assert ("tank level" in str(rig.scan()), rig.twin.opened) == (True, opened)
        assert rig.plc.lamps.levels == {"X5": True, "X7": False}
        assert_safe(rig)
    assert refused > 20


def test_no_tap_opens_beside_a_coil_that_is_stuck_on(rehearse):
    stuck = 0
    for rig, outcome, _ in at_every_step(rehearse, lambda rig, scan: setattr(rig, "fault", "stuck_open")):
        for name in rig.twin.open_now:
            stuck += 1
            assert f"{name} is on although it should be shut" in str(outcome)
            assert f"{name} may still be open" in rig.plc.alarm
            assert isinstance(rig.scan(), Refusal)
        rig.fault = ""
        assert_safe(rig.ready())
    assert stuck > 15


def test_a_coil_that_does_not_switch_on_never_lends_its_name_to_another_pressure(rehearse):
    for rig, outcome, _ in at_every_step(rehearse, lambda rig, scan: setattr(rig, "fault", "stuck_shut")):
        if rig.twin.opened == ["Y2", "Y3"]:
            assert_sound(outcome)
        else:
            assert "is off although it should be open" in str(outcome)
        assert_safe(rig)


@pytest.mark.parametrize("how", ["cancel", "disconnect", "disconnect unheard"])
def test_stopping_shuts_everything(rehearse, how):
    def act(rig, scan):
        (scan.cancelled if how == "cancel" else rig.stop).set()
        rig.fault = "lost_reply" if how == "disconnect unheard" else ""

    for rig, _, step in at_every_step(rehearse, act):
        began = rig.now
        if how != "cancel":
            rig.finish()
        assert (rig.twin.together, rig.twin.open_now, rig.now - began < 4) == ([], [], True)
        assert how == "disconnect unheard" or not rig.plc.alarm
        assert sum(switch(name, True) in rig.heard[step + 1 :] for name in SOLENOIDS) == 0


def test_a_solenoid_left_open_by_a_killed_kernel_is_shut_even_if_no_reply_comes(rehearse):
    rig = rehearse()
    rig.twin.answer(switch("Y7", True))
    rig.fault = "lost_reply"
    rig.run_for(0.1)
    assert (rig.twin.open_now, {request[1] for request in rig.heard}) == ([], {5})


def test_the_alarm_outlasts_a_stop_with_the_cable_out(rehearse):
    rig = rehearse().ready()
    rig.begin_scan()
    rig.run_until(lambda: rig.twin.open_now)
    rig.fault = "pulled_cable"
    rig.finish()
    assert "Y2 may still be open" in rig.plc.alarm


def test_a_solenoid_that_something_else_opens_is_shut(rehearse):
    rig = rehearse().ready()
    rig.twin.answer(switch("Y6", True))
    assert "Y6 is on" in str(rig.scan())
    assert_sound(rig.scan())
    assert_safe(rig)
    scan = rig.begin_scan()
    rig.run_until(lambda: rig.twin.open_now)
    rig.twin.answer(switch("Y6", True))
    rig.run_until(scan.ended.is_set)
    assert ("Y6 is on" in str(scan.outcome), rig.twin.open_now, rig.twin.together) == (True, [], [("Y2", "Y6")])


@pytest.mark.parametrize(
    ("name", "value", "rejected"), [("speed", 2350, True), ("flow", 1.8, True), ("speed", 2410, False)]
)
def test_a_drift_during_the_scan_rejects_the_point(rehearse, name, value, rejected):
    rig = rehearse().ready()
    scan = rig.begin_scan()
    rig.run_until(lambda: rig.twin.open_now == ["Y3"])
    rig.bench.values[name] = value
    rig.run_until(scan.ended.is_set)
    assert (f"{name}: the reading drifted" in str(scan.outcome), isinstance(scan.outcome, Refusal)) == (
        rejected,
        rejected,
    )
    assert_safe(rig)


def test_a_pressure_that_keeps_climbing_is_not_recorded(rehearse):
    rig = rehearse(averaging="3 s").ready()
    rig.before = lambda number: rig.bench.values.update(suction_pressure=3 * rig.now)
    assert "suction pressure: the reading did not settle" in str(rig.scan())
    assert_safe(rig)


def test_the_waits_and_the_averaging_take_as_long_as_they_are_set(rehearse):
    rig = rehearse(changeover="2 s", dwell="10 s", averaging="4 s").ready()
    began, point = rig.now, rig.scan()
    assert rig.now - began == pytest.approx(32, abs=1.5)
    assert point.values["suction_pressure"].count > 25


def test_nothing_is_written_unless_the_rig_file_allows_it(rehearse):
    rig = rehearse(allow_writes="", **PUMPS)
    rig.twin.coils = {bit("Y0").address, bit("Y2").address}
    assert "does not allow writing" in str(rig.ready().scan())
    with pytest.raises(Refusal, match="does not allow writing"):
        rig.plc.switch_pump("A", False)
    for rig.fault in ("low_level", "bad_crc", "pulled_cable", ""):
        rig.run_for(2)
    rig.finish()
    assert {request[1] for request in rig.heard} == {1, 3}


def test_a_pump_starts_only_with_water_and_stops_when_that_runs_low(rehearse):
    rig = rehearse(**PUMPS).ready()
    rig.plc.switch_pump("A", True)
    rig.run_for(0.5)
    assert rig.plc.lamps.pumps == {"A": True, "B": False}
    rig.fault = "low_level"
    rig.run_for(0.5)
    assert (rig.twin.coils, "tank level was low" in rig.plc.alarm) == (set(), True)
    with pytest.raises(Refusal, match="tank level is low"):
        rig.plc.switch_pump("B", True)
    rig.fault = ""
    rig.run_for(2)
    assert rig.twin.coils == set()
    rig.plc.switch_pump("B", True)
    rig.run_until(lambda: rig.twin.coils)
    rig.finish()
    assert (rig.twin.coils, rig.plc.alarm) == (set(), "")


@pytest.mark.parametrize("step", range(5))
@pytest.mark.parametrize("fault", ["lost_reply", "pulled_cable"])
def test_a_start_that_was_not_confirmed_never_leaves_a_pump_running(rehearse, fault, step):
    rig = rehearse(**PUMPS).ready()
    first = len(rig.heard)
    rig.before = lambda number: number == first + step and setattr(rig, "fault", fault)
    rig.plc.switch_pump("A", True)
    rig.run_for(2)
    rig.fault, rig.before = "", lambda number: None
    rig.run_for(5)
    assert (rig.twin.coils, rig.plc.lamps.pumps["A"]) == (set(), False)


def test_a_stop_waits_for_the_cable(rehearse):
    rig = rehearse(**PUMPS).ready()
    rig.plc.switch_pump("A", True)
    rig.run_for(0.5)
    rig.fault = "pulled_cable"
    rig.run_for(1)
    rig.plc.switch_pump("A", False)
    assert "pump A may still be running" in rig.plc.alarm
    rig.fault = ""
    assert rig.ready().twin.coils == set()
