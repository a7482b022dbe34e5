"""The charts of the vacuum-tank test."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.plot import Plot
from labkit.charts.model import INK, MUTED, series_style
from labkit.practicals.cavitation_vacuum_tank import means
from labkit.practicals.cavitation_vacuum_tank.catalogue import Catalogue, curve_of
from labkit.practicals.cavitation_vacuum_tank.means import NPSH_CORRECTED, groups, near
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
from labkit.quantities.glossary import FLOW, FLOW_CORRECTED, HEAD, SPEED
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction.onset import NPSH_AVAILABLE
from labkit.rigs.suction.suction_rig import ATMOSPHERIC_PRESSURE
from labkit.text import say

_MOST_SERIES = 6


def plots(test: ReducedTest, curves: Curves) -> Iterator[Plot]:
    maker = curve_of(test, NPSH_REQUIRED)
    yield _required(test, curves, maker)
    yield _thresholds(test, curves, maker)
    yield _by_ear(test, curves, maker)
    yield _speeds(test, curves, maker)
    yield _collapsed(test, curves)
    yield _evacuation(test)
    if test["by_ear"].has(HEAD_LOST) or test["by_ear"].has(FLOW_LOST):
        yield _lost(test["by_ear"])
    yield _head(test, curves)
    yield _meter(test["flowmeter_check"], curves)
    yield _panel(test["display_check"], curves)


def _npsh_plot(key: str, title: str) -> Plot:
    return Plot(key, title, LITRES, NPSH_REQUIRED, from_zero="y")


def _draw_maker(plot: Plot, maker: Catalogue) -> None:
    if maker.flow.size:
        plot.line(maker.flow, maker.value, say("Maker"), colour=MUTED, dash="dashed")
    else:
        plot.note(say("No maker's curve is loaded."))


def _draw_means(plot: Plot, rows: Frame, label: str, **style: Any) -> None:
    """Means, with a bar of one standard deviation each way."""
    plot.shows(rows)
    if len(rows):
        plot.points(rows[FLOW], rows[NPSH_REQUIRED], label, y_error=np.nan_to_num(rows[NPSH_SPREAD]), **style)


def _at(frame: Frame, speed: float) -> Frame:
    return frame.where(near(frame[SPEED], speed, SPEED))


def _required(test: ReducedTest, curves: Curves, maker: Catalogue) -> Plot:
    rig, rows = test.rig, _at(test["head_drop"], maker.speed)
    drop = say("{drop} drop", drop=HEAD_DROP.format(rig["head_drop"]))
    plot = _npsh_plot("npsh_required", say("NPSH required at {speed}", speed=SPEED.format(maker.speed)))
    plot.fit("npsh_required", curves.required, curves.nominal, of_table=False)
    plot.readings(rows.where(near(rows[HEAD_DROP], rig["head_drop"], HEAD_DROP)), drop, bars=False)
    repeated = curves.nominal.where((curves.nominal[means.RUNS] > 1) | (len(rows) == 0))
    _draw_means(plot, repeated, say("Mean ± standard deviation"), colour=INK, marker="diamond", hollow=True)
    plot.shows(curves.nominal)
    _draw_maker(plot, maker)
    if rig.knows("atmospheric_pressure"):
        pressure = ATMOSPHERIC_PRESSURE.format(rig["atmospheric_pressure"], 5)
        plot.note(say("The atmosphere is taken as {pressure}.", pressure=pressure))
    else:
        plot.note(say("There is no NPSH until the barometer is given."))
    return plot


def _thresholds(test: ReducedTest, curves: Curves, maker: Catalogue) -> Plot:
    plot = _npsh_plot("thresholds", say("The thresholds and the ear compared"))
    every = _at(curves.onsets, maker.speed)
    named = [(HEAD_DROP.format(rows[HEAD_DROP][0]), rows) for rows in groups(every, HEAD_DROP)][:_MOST_SERIES]
    for index, (name, rows) in enumerate(named):
        colour, marker = series_style(index + 1)
        rows = rows.where(np.argsort(rows[FLOW]))
        plot.line(rows[FLOW], rows[NPSH_REQUIRED], colour=colour, thin=True)
        _draw_means(plot, rows, name, colour=colour, marker=marker)
    _draw_means(plot, curves.heard, say("By ear"), colour=INK, hollow=True)
    _draw_maker(plot, maker)
    plot.note(say("Bars show one standard deviation of repeated runs."))
    return plot


def _by_ear(test: ReducedTest, curves: Curves, maker: Catalogue) -> Plot:
    plot = _npsh_plot("by_ear", say("NPSH at the first crackle"))
    plot.fit("npsh_by_ear", curves.by_ear, curves.heard, of_table=False)
    plot.readings(test["by_ear"], say("Runs"), bars=False)
    _draw_means(plot, curves.heard, say("Mean ± standard deviation"), colour=INK, marker="diamond", hollow=True)
    _draw_maker(plot, maker)
    return plot


def _speeds(test: ReducedTest, curves: Curves, maker: Catalogue) -> Plot:
    plot = _npsh_plot("speeds", say("Each speed beside the maker's curve, moved by similarity"))
    speeds = [maker.speed]
    for speed in (
        *test.rig.several("catalogue_speeds"),
        *(rows[SPEED].mean() for rows in groups(curves.others, SPEED)),
    ):
        if not near(np.array(speeds), speed, SPEED).any():
            speeds.append(float(speed))
    other = test["other_speed"]
    plot.readings(other.where(~other.included), "")
    for index, speed in enumerate(speeds[:_MOST_SERIES]):
        (colour, marker), name, moved = series_style(index), SPEED.format(speed), maker.moved(speed)
        rows = _at(curves.others, speed) if index else curves.nominal
        if moved.flow.size:
            plot.line(moved.flow, moved.value, "" if len(rows) else name, colour=colour, dash="dashed", thin=True)
        _draw_means(plot, rows, name, colour=colour, marker=marker)
    plot.note(say("Dashed: the maker's curve at each speed." if maker.flow.size else "No maker's curve is loaded."))
    return plot


def _collapsed(test: ReducedTest, curves: Curves) -> Plot:
    speed = SPEED.format(test.rig["maker_speed"])
    plot = _npsh_plot("similarity", say("Every speed moved to {speed}", speed=speed))
    plot.curve(curves.required)
    for index, rows in enumerate([curves.nominal, *groups(curves.others, SPEED)][:_MOST_SERIES]):
        if len(rows):
            (colour, marker), name = series_style(index), SPEED.format(rows[SPEED].mean(), 3)
            plot.readings(rows, name, FLOW_CORRECTED, NPSH_CORRECTED, of_table=False, colour=colour, marker=marker)
    plot.note(say("If similarity holds, all the points lie on one curve."))
    return plot


def _evacuation(test: ReducedTest) -> Plot:
    plot = Plot("evacuation", say("Head while the tank is evacuated"), NPSH_AVAILABLE, HEAD)
    for index, (name, run, limit) in enumerate(means.evacuations(test["evacuation"], test.rig)):
        colour, marker = series_style(index)
        plot.readings(run, name, colour=colour, marker=marker, bars=False)
        if limit:
            npsh = limit.rows[NPSH_AVAILABLE]
            plot.line(npsh, limit.rows[HEAD], colour=colour, thin=True)
            plot.line([npsh.min(), npsh.max()], [limit.head] * 2, colour=colour, dash="dashed", thin=True)
            crossing = limit.between(NPSH_AVAILABLE).value
            plot.points(crossing, limit.head, say("Onset"), colour=INK, marker="diamond", hollow=True, large=True)
    plot.note(say("Dashed: {drop} below the head at the highest NPSH.", drop=HEAD_DROP.format(test.rig["head_drop"])))
    return plot


def _lost(frame: Frame) -> Plot:
    axis = HEAD_LOST.called("lost", "Share lost")
    plot = Plot("lost", say("Head and flow lost at the first crackle"), LITRES, axis, from_zero="y")
    plot.readings(frame, say("Head"), y=HEAD_LOST, bars=False)
    plot.readings(frame, say("Flow"), y=FLOW_LOST, bars=False, colour=1, marker="square")
    return plot


def _head(test: ReducedTest, curves: Curves) -> Plot:
    plot = Plot("head", say("Head without cavitation"), LITRES, HEAD)
    plot.fit("head", curves.head, test["head_curve"])
    plot.readings(test["head_curve"], say("Measured"))
    _draw_maker(plot, curve_of(test, HEAD))
    return plot


def _meter(frame: Frame, curves: Curves) -> Plot:
    plot = Plot("flowmeter", say("Timed fills against the flowmeter"), LITRES.called("shown", "Meter"), TRUE_LITRES)
    plot.fit("flowmeter", curves.meter, curves.fills, LITRES, of_table=False)
    plot.readings(frame, say("Fills"), LITRES, bars=False)
    if len(flows := curves.fills[FLOW]):
        plot.line(flows[[0, -1]], flows[[0, -1]], say("No error"), colour=MUTED, dash="dashed")
    return plot


def _panel(frame: Frame, curves: Curves) -> Plot:
    axes = LITRES.called("panel", "Panel", "Qₚ"), LITRES.called("shown", "Meter")
    plot = Plot("panel", say("The flowmeter against the panel"), *axes)
    plot.fit("panel", curves.panel, frame, DISPLAY_FLOW, LITRES, of_table=False)
    plot.readings(frame, say("Readings"), DISPLAY_FLOW, LITRES, bars=False, of_table=False)
    return plot
