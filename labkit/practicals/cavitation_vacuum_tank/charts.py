"""The charts of the vacuum-tank test."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from labkit.authoring import Frame, Plot, ReducedTest, glossary as g, say
from labkit.charts.model import INK, MUTED
from labkit.charts.palette import ordered_styles
from labkit.practicals.cavitation_vacuum_tank.maker import MakerCurve, maker_curve
from labkit.practicals.cavitation_vacuum_tank.means import NPSH_CORRECTED, RUNS, groups, near
from labkit.practicals.cavitation_vacuum_tank.results import Curves
from labkit.practicals.cavitation_vacuum_tank.tables import (
    DISPLAY_FLOW,
    FLOW_LOST,
    HEAD_DROP,
    HEAD_LOST,
    LITRES,
    NPSH_SPREAD,
    TRUE_LITRES,
)
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction.charts import constant_flow_chart
from labkit.rigs.suction.limit_points import constant_flow_runs
from labkit.rigs.suction.suction_rig import ATMOSPHERIC_PRESSURE

_MOST_SERIES = 6
_LOST = HEAD_LOST.called("lost", "Share lost")
_METER, _PANEL = LITRES.called("shown", "Meter"), LITRES.called("panel", "Panel", "Qₚ")


def plots(test: ReducedTest, curves: Curves) -> Iterator[Plot]:
    maker = maker_curve(test, NPSH_REQUIRED)
    yield _required(test, curves, maker)
    yield _thresholds(test, curves, maker)
    yield _by_ear(test, curves, maker)
    yield _speeds(test, curves, maker)
    yield _collapsed(test, curves)
    runs = constant_flow_runs(test["evacuation"], test.rig)
    yield constant_flow_chart("evacuation", say("Head while the tank is evacuated"), runs, test.rig, say("Onset"))
    if test["by_ear"].has(HEAD_LOST) or test["by_ear"].has(FLOW_LOST):
        yield _lost(test["by_ear"])
    yield _head(test, curves)
    yield _meter(test["flowmeter_check"], curves)
    yield _panel(test["display_check"], curves)


def _npsh_plot(key: str, title: str) -> Plot:
    return Plot(key, title, LITRES, NPSH_REQUIRED, from_zero="y")


def _draw_maker(plot: Plot, maker: MakerCurve) -> None:
    if maker.flow.size:
        plot.line(maker.flow, maker.value, say("Maker"), colour=MUTED, dash="dashed")
    else:
        plot.note(say("No maker's curve is loaded."))


def _draw_means(plot: Plot, rows: Frame, label: str, **style: Any) -> None:
    """Means, with a bar of one standard deviation each way."""
    plot.shows(rows)
    if len(rows):
        plot.points(rows[g.FLOW], rows[NPSH_REQUIRED], label, y_error=np.nan_to_num(rows[NPSH_SPREAD]), **style)


def _at(frame: Frame, speed: float) -> Frame:
    return frame.where(near(frame[g.SPEED], speed, g.SPEED))


def _required(test: ReducedTest, curves: Curves, maker: MakerCurve) -> Plot:
    rig, rows = test.rig, _at(test["head_drop"], maker.speed)
    drop = say("{drop} drop", drop=HEAD_DROP.format(rig["head_drop"]))
    plot = _npsh_plot("npsh_required", say("NPSH required at {speed}", speed=g.SPEED.format(maker.speed)))
    plot.fit("npsh_required", curves.required, curves.nominal, of_table=False)
    chosen = near(rows[HEAD_DROP], rig["head_drop"], HEAD_DROP)
    plot.readings(rows.where(chosen), drop, bars=False)
    plot.readings(rows.where(~chosen), say("Other thresholds, not fitted"), bars=False, colour=MUTED, hollow=True)
    repeated = curves.nominal.where((curves.nominal[RUNS] > 1) | (len(rows) == 0))
    _draw_means(plot, repeated, say("Mean ± standard deviation"), colour=INK, marker="diamond", hollow=True)
    plot.shows(curves.nominal)
    _draw_maker(plot, maker)
    if rig.knows("atmospheric_pressure"):
        pressure = ATMOSPHERIC_PRESSURE.format(rig["atmospheric_pressure"], 5)
        plot.note(say("The atmosphere is taken as {pressure}.", pressure=pressure))
    else:
        plot.note(say("There is no NPSH until the barometer is given."))
    return plot


def _thresholds(test: ReducedTest, curves: Curves, maker: MakerCurve) -> Plot:
    plot = _npsh_plot("thresholds", say("The thresholds and the ear compared"))
    every = _at(curves.onsets, maker.speed)
    series = list(groups(every, HEAD_DROP))[:_MOST_SERIES]
    for rows, (colour, marker) in zip(series, ordered_styles(rows[HEAD_DROP][0] for rows in series), strict=True):
        name = HEAD_DROP.format(rows[HEAD_DROP][0])
        rows = rows.where(np.argsort(rows[g.FLOW]))
        plot.line(rows[g.FLOW], rows[NPSH_REQUIRED], colour=colour, thin=True)
        _draw_means(plot, rows, name, colour=colour, marker=marker)
    _draw_means(plot, curves.heard, say("By ear"), colour=INK, hollow=True)
    _draw_maker(plot, maker)
    plot.note(say("Bars show one standard deviation of repeated runs."))
    return plot


def _by_ear(test: ReducedTest, curves: Curves, maker: MakerCurve) -> Plot:
    plot = _npsh_plot("by_ear", say("NPSH at the first crackle"))
    plot.fit("npsh_by_ear", curves.by_ear, curves.heard, of_table=False)
    plot.readings(test["by_ear"], say("Runs"), bars=False)
    _draw_means(plot, curves.heard, say("Mean ± standard deviation"), colour=INK, marker="diamond", hollow=True)
    _draw_maker(plot, maker)
    return plot


def _speeds(test: ReducedTest, curves: Curves, maker: MakerCurve) -> Plot:
    beside = say("Each speed beside the maker's curve, moved by similarity")
    plot = _npsh_plot("speeds", beside if maker.flow.size else say("NPSH required at each speed"))
    speeds, tested = [maker.speed], [rows[g.SPEED].mean() for rows in groups(curves.others, g.SPEED)]
    for speed in (*test.rig.several("catalogue_speeds"), *tested):
        if not near(np.array(speeds), speed, g.SPEED).any():
            speeds.append(float(speed))
    other = test["other_speed"]
    plot.readings(other.where(~other.included), "")
    speeds = sorted(speeds[:_MOST_SERIES])
    for speed, (colour, marker) in zip(speeds, ordered_styles(speeds), strict=True):
        name, moved = g.SPEED.format(speed), maker.moved(speed)
        rows = curves.nominal if speed == maker.speed else _at(curves.others, speed)
        if moved.flow.size:
            plot.line(moved.flow, moved.value, "" if len(rows) else name, colour=colour, dash="dashed", thin=True)
        _draw_means(plot, rows, name, colour=colour, marker=marker)
    plot.note(say("Dashed: the maker's curve at each speed." if maker.flow.size else "No maker's curve is loaded."))
    return plot


def _collapsed(test: ReducedTest, curves: Curves) -> Plot:
    speed = g.SPEED.format(test.rig["maker_speed"])
    plot = _npsh_plot("similarity", say("Every speed moved to {speed}", speed=speed))
    plot.curve(curves.required, colour=MUTED)
    series = [rows for rows in [curves.nominal, *groups(curves.others, g.SPEED)][:_MOST_SERIES] if len(rows)]
    series.sort(key=lambda rows: rows[g.SPEED].mean())
    for rows, (colour, marker) in zip(series, ordered_styles(range(len(series))), strict=True):
        name = g.SPEED.format(rows[g.SPEED].mean(), 3)
        plot.readings(rows, name, g.FLOW_CORRECTED, NPSH_CORRECTED, of_table=False, colour=colour, marker=marker)
    plot.note(say("If similarity holds, all the points lie on one curve."))
    return plot


def _lost(frame: Frame) -> Plot:
    plot = Plot("lost", say("Head and flow lost at the first crackle"), LITRES, _LOST, from_zero="y")
    plot.readings(frame, say("Head"), y=HEAD_LOST, bars=False)
    plot.readings(frame, say("Flow"), y=FLOW_LOST, bars=False, colour=1, marker="square")
    return plot


def _head(test: ReducedTest, curves: Curves) -> Plot:
    plot = Plot("head", say("Head without cavitation"), LITRES, g.HEAD)
    plot.fit("head", curves.head, test["head_curve"])
    plot.readings(test["head_curve"], say("Measured"))
    _draw_maker(plot, maker_curve(test, g.HEAD))
    return plot


def _meter(frame: Frame, curves: Curves) -> Plot:
    plot = Plot("flowmeter", say("Timed fills against the flowmeter"), _METER, TRUE_LITRES)
    plot.fit("flowmeter", curves.meter, curves.fills, LITRES, of_table=False)
    plot.readings(frame, say("Fills"), LITRES, bars=False)
    if len(flows := curves.fills[g.FLOW]):
        plot.line(flows[[0, -1]], flows[[0, -1]], say("No error"), colour=MUTED, dash="dashed")
    return plot


def _panel(frame: Frame, curves: Curves) -> Plot:
    plot = Plot("panel", say("The flowmeter against the panel"), _PANEL, _METER)
    plot.fit("panel", curves.panel, frame, DISPLAY_FLOW, LITRES, of_table=False)
    plot.readings(frame, say("Readings"), DISPLAY_FLOW, LITRES, bars=False, of_table=False)
    return plot
