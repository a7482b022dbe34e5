"""What the live panel says of the machine's present state, with a virtual bench running."""

import json
import time
from types import SimpleNamespace

import pytest

from labkit.instruments.recording import Mean
from labkit.session.session import session_with_readings
from labkit.widgets.live import LivePanel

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
