"""The curves at rated speed with their tolerances, the NPSH test, the test's own quality, and the bench's losses."""

from collections.abc import Iterator

import numpy as np

from labkit.analysis.frame import ReducedTest
from labkit.analysis.plot import Plot
from labkit.charts.model import INK, MUTED, series_style
from labkit.fitting.interpolant import Interpolant
from labkit.physics.acceptance import GRADES
from labkit.practicals.acceptance_test import npsh, sheets, sizing, verdicts
from labkit.practicals.acceptance_test.conditions import Review, swing_limits
from labkit.practicals.acceptance_test.performance import (
    DUTY_EFFICIENCY,
    DUTY_FLOW,
    DUTY_POWER,
    NPSH_AT_GUARANTEE,
    Performance,
)
from labkit.practicals.acceptance_test.rig import missing_from_guarantee
from labkit.practicals.acceptance_test.tables import (
    NPSH_POINTS,
    NPSH_SWEEP,
    RATED_FLOW,
    RATED_HEAD,
    RATED_NPSH,
    RATED_POWER,
    READINGS,
)
from labkit.practicals.acceptance_test.uncertainty import FLUCTUATING
from labkit.quantities.glossary import EFFICIENCY, FLOW, HEAD, SHAFT_POWER, SPEED
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.text import say

_GUARANTEE = 3
_CLOSE_UP = 0.18
_NPSH = RATED_NPSH.called("npsh", "NPSH")
_SHARE = EFFICIENCY.called("share_of_limit", "Share of the limit")
_HEAD_KEPT = EFFICIENCY.called("head_kept", "Share of the reference head")


def plots(test: ReducedTest, pump: Performance, review: Review) -> Iterator[Plot]:
    rig = test.rig
    speed = SPEED.format(rig["rated_speed"]) if rig.knows("rated_speed") else say("the rated speed")
    head = _against_flow(test, pump, say("Head at {speed}", speed=speed), RATED_HEAD, HEAD, 0)
    head.note(sheets.conclusion(pump, review, rig))
    if guaranteed := not missing_from_guarantee(rig):
        _cross(head, pump, rig)
    yield head
    if guaranteed:
        yield _close_up(test, pump)
    band = verdicts.band(rig.choice("grade"), rig)
    for title, quantity, axis, colour, result, guarantee, limit in (
        ("Efficiency at {speed}", EFFICIENCY, EFFICIENCY, 2, DUTY_EFFICIENCY, "efficiency", band.least_efficiency),
        ("Power at {speed}, in the rated liquid", RATED_POWER, SHAFT_POWER, 1, DUTY_POWER, "power", band.most_power),
    ):
        plot = _against_flow(test, pump, say(title, speed=speed), quantity, axis, colour)
        if guaranteed and rig.knows(f"guarantee_{guarantee}"):
            _bar(plot, rig, rig[f"guarantee_{guarantee}"], limit, pump.value(DUTY_FLOW), pump.value(result))
        yield plot
    yield _npsh(test, pump, speed)
    if len(test[NPSH_SWEEP.name]):
        yield _sweeps(test, pump)
    if review.fluctuations:
        yield _steadiness(test, pump, review)
    if sizing.has_loop(rig):
        yield _system(test, pump)


def _curve(plot: Plot, curve: Interpolant | None, rig: Rig, colour: int) -> None:
    if not curve:
        return
    plot.line(curve.samples(), curve(curve.samples()), colour=colour)
    for ends in ((0.0, curve.low), (curve.high, rig["curve_end"])):
        if rig.knows("curve_end") and ends[0] < ends[1]:
            plot.line(ends, curve(np.array(ends)), say("Extrapolated"), colour=colour, dash="dotted")


def _against_flow(
    test: ReducedTest, pump: Performance, title: str, quantity: Quantity, axis: Quantity, colour: int
) -> Plot:
    plot = Plot(quantity.name, title, FLOW, axis)
    _curve(plot, pump.curves[quantity], test.rig, colour)
    plot.readings(test[READINGS.name], say("Measured"), RATED_FLOW, quantity, colour=colour)
    return plot


def _cross(plot: Plot, pump: Performance, rig: Rig) -> None:
    name, flow, head = rig.choice("grade"), rig["guarantee_flow"], rig["guarantee_head"]
    band = verdicts.band(name, rig)
    flows = [band.least_flow, band.most_flow, np.nan, flow, flow]
    heads = [head, head, np.nan, band.least_head, band.most_head]
    plot.line(flows, heads, say("Cross, {grade}", grade=verdicts.title(name)), colour=_GUARANTEE)
    plot.points(flow, head, say("Guarantee"), colour=_GUARANTEE, marker="square")
    duty = pump.value(DUTY_FLOW)
    ray = np.array([0, 1.1 * np.fmax(duty, flow)])
    plot.line(ray, ray * head / flow, say("From the origin"), colour=MUTED, dash="dashed", thin=True, frame=False)


def _close_up(test: ReducedTest, pump: Performance) -> Plot:
    """The cross is small beside the whole curve, so it gets a chart of its own."""
    rig, rows = test.rig, test[READINGS.name]
    flow, head, curve = rig["guarantee_flow"], rig["guarantee_head"], pump.curves[RATED_HEAD]
    plot = Plot("cross", say("The tolerance cross, close up"), FLOW, HEAD, from_zero="")
    plot.shows(rows)
    if curve:
        along = np.clip(flow * (1 + np.linspace(-_CLOSE_UP, _CLOSE_UP, 73)), curve.low, curve.high)
        along = along[np.abs(along / flow - 1) <= _CLOSE_UP * 1.001]
        plot.line(along, curve(along), colour=0)
    near = rows.where(np.abs(rows[RATED_FLOW] / flow - 1) <= _CLOSE_UP)
    plot.readings(near, say("Measured"), RATED_FLOW, RATED_HEAD, colour=0)
    _cross(plot, pump, rig)
    _read_here(
        plot, pump.value(DUTY_FLOW), pump.value(DUTY_FLOW) * head / flow, say("η and P are read here"), frame=False
    )
    return plot


def _read_here(plot: Plot, x: float, y: float, label: str, *, frame: bool = True) -> None:
    plot.points(x, y, label, colour=INK, marker="diamond", hollow=True, large=True, frame=frame)


def _bar(plot: Plot, rig: Rig, guaranteed: float, limit: float, duty: float, value: float) -> None:
    flow = rig["guarantee_flow"]
    if np.isfinite(limit):
        plot.line([flow, flow], [guaranteed, limit], colour=_GUARANTEE)
        plot.line([0.75 * flow, 1.25 * flow], [limit, limit], say("Limit"), colour=_GUARANTEE, dash="dashed")
    plot.points(flow, guaranteed, say("Guarantee"), colour=_GUARANTEE, marker="square")
    _read_here(plot, duty, value, say("Judged here"))


def _npsh(test: ReducedTest, pump: Performance, speed: str) -> Plot:
    rig, typed, found = test.rig, test[NPSH_POINTS.name], pump.npsh_points
    plot = Plot(RATED_NPSH.name, say("NPSH required at {speed}", speed=speed), FLOW, _NPSH, from_zero="xy")
    _curve(plot, pump.curves[RATED_NPSH], rig, 5)
    plot.readings(typed, say("Measured"), RATED_FLOW, RATED_NPSH, colour=5)
    swept = found.where(np.arange(len(typed.used(RATED_FLOW, RATED_NPSH)), len(found)))
    plot.points(swept[RATED_FLOW], swept[RATED_NPSH], say("From the sweeps"), colour=5, marker="triangle-up")
    plot.shows(test[NPSH_SWEEP.name])
    if not len(found):
        plot.note(say("There is no point of NPSH required so far."))
    elif rig.knows("guarantee_npshr") and not missing_from_guarantee(rig):
        limit = rig["guarantee_npshr"]
        _bar(plot, rig, limit, limit, rig["guarantee_flow"], pump.value(NPSH_AT_GUARANTEE))
    return plot


def _sweeps(test: ReducedTest, pump: Performance) -> Plot:
    reference = pump.curves[RATED_HEAD]
    plot = Plot("npsh_sweep", say("The fall in head along each sweep"), _NPSH, _HEAD_KEPT)
    plot.shows(test[NPSH_SWEEP.name])
    for index, (name, run, limit) in enumerate(npsh.sweeps(test, reference)):
        colour, marker = series_style(index)
        margins, kept = run[RATED_NPSH], 1 - npsh.head_lost(run, reference)
        plot.line(margins, kept, colour=colour, thin=True)
        plot.points(margins, kept, say("Run {name}", name=name[:20]), colour=colour, marker=marker)
        plot.line([0, margins.max()], [1 - npsh.DROP] * 2, say("3 % below"), colour=MUTED, dash="dashed")
        if limit:
            _read_here(plot, limit.between(RATED_NPSH).value, 1 - npsh.DROP, say("NPSH required"))
    if not reference:
        plot.note(say("The sweeps are set against the performance curve, which has too few points so far."))
    return plot


def _steadiness(test: ReducedTest, pump: Performance, review: Review) -> Plot:
    accuracy, flows = GRADES[test.rig.choice("grade")].accuracy, pump.points.means[RATED_FLOW]
    plot = Plot("fluctuation", say("Fluctuation, against grade {grade}", grade=accuracy), FLOW, _SHARE, from_zero="xy")
    plot.shows(test[READINGS.name])
    plot.line([0, flows.max()], [1, 1], say("Limit"), colour=MUTED, dash="dashed")
    for index, quantity in enumerate(FLUCTUATING):
        own = {point: swings[quantity] for point, swings in review.fluctuations.items() if quantity in swings}
        colour, marker = series_style(index)
        shares = np.array(list(own.values())) / swing_limits(quantity)[accuracy - 1]
        plot.points(flows[list(own)], shares, quantity.label, colour=colour, marker=marker)
    return plot


def _system(test: ReducedTest, pump: Performance) -> Plot:
    rig, curve = test.rig, pump.curves[RATED_HEAD]
    plot = Plot("system_curve", say("Bench: losses with every valve open"), FLOW, HEAD, from_zero="xy")
    plot.shows(test[READINGS.name])
    flows = np.linspace(0, rig["bench_flow"], 41)
    plot.line(flows, sizing.loop_loss(flows, rig), say("Whole loop"), colour=1)
    plot.line(flows, sizing.loop_loss(flows, rig, fittings=False), say("Pipe alone"), colour=1, dash="dashed")
    if curve:
        plot.line(curve.samples(), curve(curve.samples()), say("The tested pump"), colour=0)
        if np.isfinite(flow := sizing.reached_flow(curve, rig)):
            _read_here(plot, flow, float(curve(flow)), say("Largest flow"))
        else:
            plot.note(say("The two curves do not meet within the pump's measured flows."))
    return plot
