"""The sweeps of speed, the curves at the held speed, the dynamo, and the unit turbine."""

import math
from collections.abc import Iterator
from dataclasses import replace

from labkit.authoring import Plot, Quantity, ReducedTest, fit, glossary as g, say
from labkit.charts.model import MUTED
from labkit.charts.palette import Style, ordered_styles, series_style
from labkit.fitting.curves import fit_up_to
from labkit.practicals.pump_as_turbine.fits import Sweeps
from labkit.practicals.pump_as_turbine.tables import HELD, PRESSURE_DROP, READINGS
from labkit.rigs.turbine import columns as c
from labkit.rigs.twin_pump.charts import MARK, extrapolated
from labkit.text import N_

_DROP_IN_BAR = replace(PRESSURE_DROP, unit="bar")
_FIRST_HELD_COLOUR = 2


def every(test: ReducedTest, sweeps: Sweeps) -> Iterator[Plot]:
    limit = test.rig["speed_limit"]
    for plot in (_efficiency(test, sweeps), _torque(test, sweeps)):
        if sweeps.at_supply:
            plot.shade(limit, math.inf, say("Overspeed, above {limit}", limit=g.SPEED.format(limit)))
        yield plot
    for quantity, degree, title in (
        (c.NET_HEAD, 2, say("Head at the held speed")),
        (g.TORQUE, 2, say("Torque at the held speed")),
        (g.SHAFT_POWER, 2, say("Shaft power at the held speed")),
        (g.EFFICIENCY, 3, say("Efficiency at the held speed")),
    ):
        yield _held(Plot(f"held_{quantity.name}", title, g.FLOW, quantity, from_zero="y"), test, sweeps, g.FLOW, degree)
    title = say("Electric power against pressure")
    # A rig that gives the head alone has no pressure to plot.
    by_head = any(frame.has(c.NET_HEAD) and not frame.has(PRESSURE_DROP) for frame in test.frames.values())
    axis, column = (c.NET_HEAD, c.NET_HEAD) if by_head else (_DROP_IN_BAR, PRESSURE_DROP)
    plot = Plot("electric_pressure", title, axis, g.ELECTRIC_POWER, from_zero="y")
    if sweeps.held:
        _held(plot, test, sweeps, column, 2)
    else:
        _points(plot, test, sweeps, column)
    yield plot
    yield _dynamo(test, sweeps)
    titles = {c.Q11: say("Flow of the unit turbine"), g.EFFICIENCY: say("Efficiency of the unit turbine")}
    for quantity, title in titles.items():
        plot = Plot(f"unit_{quantity.name}", title, c.N11, quantity, from_zero="xy")
        _points(plot, test, sweeps)
        if quantity is g.EFFICIENCY and not sweeps.at_supply and not sweeps.held:
            # With nothing else to frame it, the axis would follow the live point's noise.
            plot.line([0, 0], [0, 1], colour=MUTED, thin=True)
        plot.note(say("If similarity holds, all the series fall on one curve."))
        if not test.rig.stated("runner_diameter"):
            template = N_("D is taken as the source's {diameter}. For another machine, set {setting} under Rig.")
            plot.note(
                say(template, diameter=test.rig.texts["runner_diameter"], setting=test.rig.named("runner_diameter"))
            )
        yield plot


def _styles(sweeps: Sweeps) -> dict[str, Style]:
    """By key. The sweeps are ordered by their head, and the series at a held speed stand apart from that scale."""
    at_supply = ordered_styles(sweep.head for sweep in sweeps.at_supply)
    held = {key: series_style(index + _FIRST_HELD_COLOUR) for index, key in enumerate(sweeps.held)}
    return held | {sweep.key: style for sweep, style in zip(sweeps.at_supply, at_supply, strict=True)}


def _points(
    plot: Plot, test: ReducedTest, sweeps: Sweeps, x: Quantity | None = None, *, held: bool = True, bars: bool = False
) -> None:
    """Every series in its own colour. An empty table is named too, so that the live point has a chart."""
    every_series = {sweep.key: sweep for sweep in sweeps.at_supply} | (sweeps.held if held else {})
    for key, series in every_series.items():
        colour, marker = _styles(sweeps)[key]
        plot.readings(series.frame, series.name, x, bars=bars, colour=colour, marker=marker)
    for spec in (READINGS, HELD) if held else (READINGS,):
        if not len(test[spec.name]):
            plot.readings(test[spec.name], "", x)


def _under_target(test: ReducedTest, key: str, quantity: Quantity, title: str, without_head: str) -> Plot:
    head = test.rig["target_head"]
    title = say(title, head=c.NET_HEAD.format(head)) if head > 0 else say(without_head)
    return Plot(key, title, c.SPEED_CORRECTED, quantity, from_zero="xy")


def _efficiency(test: ReducedTest, sweeps: Sweeps) -> Plot:
    titles = N_("Efficiency under {head}"), N_("Efficiency under the target head")
    plot = _under_target(test, "efficiency", g.EFFICIENCY, *titles)
    for sweep in sweeps.at_supply:
        colour = _styles(sweeps)[sweep.key][0]
        if sweep is sweeps.main or not sweep.efficiency:
            plot.fit("efficiency", sweep.efficiency, sweep.frame, colour=colour, prefix=f"{sweep.name}: ")
        else:
            plot.curve(sweep.efficiency, colour=colour)
    _points(plot, test, sweeps, held=False, bars=True)
    plot.best(sweeps.main.peak if sweeps.main else None)
    return plot


def _torque(test: ReducedTest, sweeps: Sweeps) -> Plot:
    titles = N_("Torque under {head}"), N_("Torque under the target head")
    plot = _under_target(test, "torque", c.TORQUE_CORRECTED, *titles)
    for sweep in sweeps.at_supply:
        plot.curve(sweep.curve(c.TORQUE_CORRECTED), colour=_styles(sweeps)[sweep.key][0])
    _points(plot, test, sweeps, held=False)
    if found := sweeps.runaway():
        speed, line = found[0].value, found[1]
        extrapolated(plot, [line.high, speed], [float(line(line.high)), 0])
        plot.points(speed, 0, say("Runaway"), marker="square", **MARK)
        if speed > test.rig["speed_limit"]:
            template = N_("Warning: without its load under this head, the machine would overspeed to about {speed}.")
            plot.note(say(template, speed=g.SPEED.format(speed, 2)))
    elif sweeps.at_supply:
        plot.note(say("Runaway needs a sweep that ends with almost no load. Take it under a low head."))
    return plot


def _held(plot: Plot, test: ReducedTest, sweeps: Sweeps, x: Quantity, degree: int) -> Plot:
    for series in sweeps.held.values():
        (colour, marker), used = _styles(sweeps)[series.key], series.frame.used()
        curve = fit_up_to(used[x], used[plot.y], degree)
        plot.fit(f"{plot.chart.key} {series.key}", curve, series.frame, x, colour=colour)
        plot.readings(series.frame, series.name, x, colour=colour, marker=marker)
    if not sweeps.held:
        plot.readings(test[HELD.name], "", x)
        plot.note(say("This chart needs a series at one speed, under several supply pressures."))
    return plot


def _dynamo(test: ReducedTest, sweeps: Sweeps) -> Plot:
    title = say("Electric power against shaft power")
    plot = Plot("electric_shaft", title, g.SHAFT_POWER, g.ELECTRIC_POWER, from_zero="xy")
    frames = [frame.used(g.SHAFT_POWER, g.ELECTRIC_POWER) for frame in test.frames.values()]
    if top := max((frame[g.SHAFT_POWER].max() for frame in frames if len(frame)), default=0.0):
        plot.line([0, top], [0, top], say("No loss"), colour=MUTED, dash="dashed")
    for series in sweeps.held.values():
        used, colour = series.frame.used(), _styles(sweeps)[series.key][0]
        line = fit(used[g.SHAFT_POWER], used[g.ELECTRIC_POWER], 1)
        plot.fit(f"dynamo {series.key}", line, used, colour=colour, prefix=f"{series.name}: ")
    _points(plot, test, sweeps)
    return plot
