"""What the live panel says of the machine's present state, with a virtual bench running."""

import json
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest

from labkit.analysis.reduction import reduce
from labkit.instruments.device import Channel
from labkit.instruments.recording import Mean
from labkit.instruments.source import Source
from labkit.readings.origins import INSTRUMENTS, Origin
from labkit.session import editing, streaming
from labkit.session.session import session_with_readings
from labkit.widgets.live import LivePanel
from labkit.widgets.live_setpoint import Setpoint

PAIR_READINGS = {"flow": 1, "suction_pressure_a": 0, "discharge_pressure_a": 60, "discharge_pressure_b": 70}


@pytest.fixture
def connect(kernel, monkeypatch):
    monkeypatch.setattr("labkit.simulation.bench.TIME_CONSTANT", 0.01)

    def page_for(name):
        page = kernel.show(LivePanel(session_with_readings(name), 0))
        page.do("connect", source="bench", seed="0")
        return page

    return page_for


def turn_until(page, controls, part, holds):
    for control, value in controls.items():
        page.do("turn", control=control, value=value)
    deadline = time.monotonic() + 20
    while not holds(text := json.loads(page.widget.tick).get(part, "?")):
        assert time.monotonic() < deadline, text
        time.sleep(0.02)


def test_the_point_moves_over_the_map_and_its_mode_is_named(connect, monkeypatch):
    drawn = []
    monkeypatch.setattr(LivePanel, "_draw_chart", lambda panel, chart: drawn.append(chart))
    page = connect("pump-reversed")
    assert page.do("table", table="forced")["chart"] == "mode_map"
    for mode, controls, quadrant in (
        ("B", {"arrangement": 1, "throttle": 100}, (True, False)),
        ("C", {"arrangement": 2, "throttle": 10}, (False, True)),
        ("G", {"reversed": 1}, (False, True)),
        ("E", {"arrangement": 0, "throttle": 30}, (True, True)),
    ):
        turn_until(page, controls, "remark", lambda text, mode=mode: text.startswith(f"Mode {mode}: "))
        now = drawn[-1].layers[-1]
        assert (now.label, now.x[0] > 0, now.y[0] > 0) == ("Now", *quadrant)


def test_losing_the_load_raises_an_alarm_until_the_supply_is_lowered(connect):
    page = connect("pump-as-turbine")
    turn_until(page, {}, "problem", lambda text: not text)
    turn_until(page, {"load": 0}, "problem", lambda text: "Overspeed: above the limit of 3000 rpm" in (text or ""))
    turn_until(page, {"speed_a": 2200}, "problem", lambda text: not text)
    assert page.view["chart"] == "efficiency"


def test_the_chart_starts_on_the_head_and_follows_the_newest_row(connect):
    assert connect("pump-bench-single").view["chart"] == "head"
    page, shown = connect("pumps-series-parallel"), []
    for arrangement in (1, 3, 4, 6):
        page.do("turn", control="arrangement", value=arrangement)
        means = {name: Mean(value, 0.0, 1) for name, value in PAIR_READINGS.items()}
        page.widget.perform({"op": "keep", "table": "readings", "outcome": SimpleNamespace(values=means)})
        shown.append(page.widget.state()["chart"])
    assert shown == ["singles", "series", "parallel", "other_speeds"]
    assert page.do("chart", key="singles")["chart"] == "singles"


@pytest.mark.parametrize("name", ["francis-turbine", "kaplan-turbine", "pelton-turbine", "crossflow-turbine"])
def test_the_net_head_stands_beside_its_target_before_the_first_point(connect, name):
    page = connect(name)
    target = float(page.widget._bench.settings["target_head"].split()[0])
    turn_until(page, {}, "setpoint", lambda shown: isinstance(shown, dict) and shown["state"] == "steady")
    shown = json.loads(page.widget.tick)["setpoint"]
    assert float(shown["target"].split()[1]) == target
    assert float(shown["value"].split()[0]) == pytest.approx(target, rel=0.03)
    turn_until(page, {"supply_valve": 15}, "setpoint", lambda shown: shown["verdict"].startswith("▼"))


def test_a_target_that_nobody_gave_comes_from_the_recorded_rows_alone(kernel):
    session = session_with_readings("francis-turbine")
    spec = session.practical.tables[0]
    editing.start_own(session)
    for key, text in {"inlet_diameter": "100 mm", "gauge_height": "1 m", "density": "1000 kg/m3"}.items():
        editing.set_value(session, key, text)
    channels = Channel("flow", "L/s"), Channel("inlet_pressure", "kPa")
    stream = streaming.Stream(Source(channels, (), simulated=False), Origin(INSTRUMENTS))

    def means(pressure):
        return {"flow": Mean(7.854, 0, 9), "inlet_pressure": Mean(pressure, 0, 9)}

    def with_present_row(pressure):
        given = streaming.input_with_row(session, "readings", stream, means(pressure), {})
        return reduce(Setpoint().held(session, spec, given))

    def shown(pressure):
        (setpoint := Setpoint()).follow(session, spec, with_present_row(pressure))
        return setpoint.shown

    # At 1 m/s the velocity head is 0.051 m, so 68.15 kPa gives 8 m, and 76 kPa 8.8 m.
    assert (shown(68.15)["value"], shown(68.15)["verdict"]) == ("8.00 m", "")
    session.change_test(streaming.with_row(session, "readings", stream, means(68.15), {}))
    assert list(shown(76).values())[1:4] == ["8.80 m", "Target 8.00 m.", "▲ 10.0 % high"]
    assert with_present_row(76).rig["target_head"] == 8
    session.provisions = replace(session.provisions, hide_until_checked=True)
    assert list(shown(76).values())[1:4] == ["", "Target 8.00 m.", "▲ Too high"]
