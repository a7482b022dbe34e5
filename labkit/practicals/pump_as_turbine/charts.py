"""The sweeps of speed, the curves at the held speed, the dynamo, and the unit turbine."""

import math
from collections.abc import Iterator
from dataclasses import replace

from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.plot import Plot
from labkit.charts.model import INK, MUTED, series_style
from labkit.fitting.curves import fit_up_to
from labkit.practicals.pump_as_turbine.survey import Survey
from labkit.practicals.pump_as_turbine.tables import HELD, PRESSURE_DROP, READINGS
from labkit.quantities.glossary import EFFICIENCY, ELECTRIC_POWER, FLOW, SHAFT_POWER, SPEED, TORQUE
from labkit.quantities.quantity import Quantity
from labkit.rigs.turbine import columns as c
from labkit.text import say

_DROP_IN_BAR = replace(PRESSURE_DROP, unit="bar")
_AT_HELD_SPEED = (
    (c.NET_HEAD, 2, "Head at the held speed"),
    (TORQUE, 2, "Torque at the held speed"),
    (SHAFT_POWER, 2, "Shaft power at the held speed"),
    (EFFICIENCY, 3, "Efficiency at the held speed"),
)


def every(test: ReducedTest, survey: Survey) -> Iterator[Plot]:
    yield _efficiency(test, survey)
    yield _torque(test, survey)
    for quantity, degree, title in _AT_HELD_SPEED:
        yield _held(
            Plot(f"held_{quantity.name}", say(title), FLOW, quantity, from_zero="y"), test, survey, FLOW, degree
        )
    title = say("Electric power against pressure")
    # A rig that gives the head alone has no pressure to plot.
    by_head = any(frame.has(c.NET_HEAD) and not frame.has(PRESSURE_DROP) for frame in test.frames.values())
    axis, column = (c.NET_HEAD, c.NET_HEAD) if by_head else (_DROP_IN_BAR, PRESSURE_DROP)
    plot = Plot("electric_pressure", title, axis, ELECTRIC_POWER, from_zero="y")
    if survey.held:
        _held(plot, test, survey, column, 2)
    else:
        _points(plot, test, survey, column)
    yield plot
    yield _dynamo(test, survey)
    for quantity, title in ((c.Q11, "Flow of the unit turbine"), (EFFICIENCY, "Efficiency of the unit turbine")):
        plot = Plot(f"unit_{quantity.name}", say(title), c.N11, quantity, from_zero="xy")
        _points(plot, test, survey)
        if quantity is EFFICIENCY and not survey.sweeps and not survey.held:
            # With nothing else to frame it, the axis would follow the live point's noise.
            plot.line([0, 0], [0, 1], colour=MUTED, thin=True)
        plot.note(say("If similarity holds, all the series fall on one curve."))
        if not test.rig.stated("runner_diameter"):
            template = "D is taken as the source's {diameter}. For another machine, set runner_diameter."
            plot.note(say(template, diameter=test.rig.texts["runner_diameter"]))
        yield plot


def _points(
    plot: Plot, test: ReducedTest, survey: Survey, x: Quantity | None = None, *, held: bool = True, bars: bool = False
) -> None:
    """Every series in its own colour. An empty table is named too, so that the live point has a chart."""
    series = {sweep.name: sweep.frame for sweep in survey.sweeps} | (survey.held if held else {})
    for index, (name, frame) in enumerate(series.items()):
        colour, marker = series_style(index)
        plot.readings(frame, name, x, bars=bars, colour=colour, marker=marker)
    for spec in (READINGS, HELD) if held else (READINGS,):
        if not len(test[spec.name]):
            plot.readings(test[spec.name], "", x)


def _under_target(test: ReducedTest, key: str, title: str, quantity: Quantity) -> Plot:
    head = test.rig["target_head"]
    place = say("under {head}", head=c.NET_HEAD.format(head)) if head > 0 else say("under the target head")
    return Plot(key, say(title, place=place), c.SPEED_CORRECTED, quantity, from_zero="xy")


def _limit(plot: Plot, test: ReducedTest) -> None:
    limit = test.rig["speed_limit"]
    plot.shade(limit, math.inf, say("Overspeed, above {limit}", limit=SPEED.format(limit)))


def _efficiency(test: ReducedTest, survey: Survey) -> Plot:
    plot = _under_target(test, "efficiency", "Efficiency {place}", EFFICIENCY)
    for index, sweep in enumerate(survey.sweeps):
        colour = series_style(index)[0]
        if sweep is survey.main or not sweep.efficiency:
            plot.fit("efficiency", sweep.efficiency, sweep.frame, colour=colour, prefix=f"{sweep.name}: ")
        else:
            plot.curve(sweep.efficiency, colour=colour)
    _points(plot, test, survey, held=False, bars=True)
    plot.best(survey.main.peak if survey.main else None)
    if survey.sweeps:
        _limit(plot, test)
    return plot


def _torque(test: ReducedTest, survey: Survey) -> Plot:
    plot = _under_target(test, "torque", "Torque {place}", c.TORQUE_CORRECTED)
    for index, sweep in enumerate(survey.sweeps):
        plot.curve(sweep.curve(c.TORQUE_CORRECTED), colour=series_style(index)[0])
    _points(plot, test, survey, held=False)
    if found := survey.runaway():
        speed, line = found[0].value, found[1]
        plot.line([line.high, speed], [float(line(line.high)), 0], say("Extrapolated"), colour=MUTED, dash="dotted")
        plot.points(speed, 0, say("Runaway"), colour=INK, marker="square", hollow=True, large=True)
        if speed > test.rig["speed_limit"]:
            template = "Warning: without its load under this head, the machine would overspeed to about {speed}."
            plot.note(say(template, speed=SPEED.format(speed, 2)))
    elif survey.sweeps:
        plot.note(say("Runaway needs a sweep that ends with almost no load. Take it under a low head."))
    if survey.sweeps:
        _limit(plot, test)
    return plot


def _held(plot: Plot, test: ReducedTest, survey: Survey, x: Quantity, degree: int) -> Plot:
    for index, (name, frame) in enumerate(survey.held.items(), len(survey.sweeps)):
        (colour, marker), used = series_style(index), frame.used()
        curve = fit_up_to(used[x], used[plot.y], degree)
        plot.fit(f"{plot.chart.key} {name}", curve, frame, x, colour=colour)
        plot.readings(frame, name, x, colour=colour, marker=marker)
    if not survey.held:
        plot.readings(test[HELD.name], "", x)
        plot.note(say("This chart needs a series at one speed, under several supply pressures."))
    return plot


def _dynamo(test: ReducedTest, survey: Survey) -> Plot:
    plot = Plot(
        "electric_shaft", say("Electric power against shaft power"), SHAFT_POWER, ELECTRIC_POWER, from_zero="xy"
    )
    frames: list[Frame] = [frame.used(SHAFT_POWER, ELECTRIC_POWER) for frame in test.frames.values()]
    if top := max((frame[SHAFT_POWER].max() for frame in frames if len(frame)), default=0.0):
        plot.line([0, top], [0, top], say("No loss"), colour=MUTED, dash="dashed")
    for index, (name, frame) in enumerate(survey.held.items(), len(survey.sweeps)):
        line = fit_up_to(frame.used()[SHAFT_POWER], frame.used()[ELECTRIC_POWER], 1)
        plot.fit(f"dynamo {name}", line, frame, colour=series_style(index)[0], prefix=f"{name}: ")
    _points(plot, test, survey)
    return plot
