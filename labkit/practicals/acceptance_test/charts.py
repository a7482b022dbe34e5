"""The curves at rated speed with their tolerances, the NPSH test, the test's own quality, and the bench's losses."""

from collections.abc import Iterator

import numpy as np

from labkit.authoring import Plot, Quantity, ReducedTest, Rig, say
from labkit.charts.model import INK, MUTED
from labkit.charts.palette import series_style
from labkit.fitting.interpolant import Interpolant
from labkit.physics.acceptance import GRADES
from labkit.practicals.acceptance_test import npsh, results, sheets, sizing, tables, verdicts
from labkit.practicals.acceptance_test.conditions import Review
from labkit.practicals.acceptance_test.results import Performance
from labkit.practicals.acceptance_test.rig import missing_from_guarantee
from labkit.practicals.acceptance_test.tables import RATED_FLOW, RATED_HEAD, RATED_NPSH, RATED_POWER
from labkit.practicals.acceptance_test.uncertainty import FLUCTUATING, fluctuation_limits
from labkit.quantities.glossary import EFFICIENCY, FLOW, HEAD, SHAFT_POWER, SPEED

_GUARANTEE = 3
_CLOSE_UP = 0.18
_NPSH = RATED_NPSH.called("npsh", "NPSH")
_SHARE = EFFICIENCY.called("share_of_limit", "Share of the limit")
_HEAD_KEPT = EFFICIENCY.called("head_kept", "Share of the reference head")


def plots(test: ReducedTest, pump: Performance, review: Review) -> Iterator[Plot]:
    rig = test.rig
    head = _against_flow(test, pump, HEAD.label, RATED_HEAD, HEAD, 0)
    head.note(sheets.conclusion(pump, review, rig))
    if guaranteed := not missing_from_guarantee(rig):
        _cross(head, pump, rig)
    yield head
    if guaranteed:
        yield _close_up(test, pump)
    band = verdicts.band(rig.choice("grade"), rig)
    efficiency = _against_flow(test, pump, EFFICIENCY.label, EFFICIENCY, EFFICIENCY, 2)
    power = _against_flow(test, pump, say("Power in the rated liquid"), RATED_POWER, SHAFT_POWER, 1)
    for plot, guarantee, limit, result in (
        (efficiency, "guarantee_efficiency", band[verdicts.LEAST_EFFICIENCY], results.DUTY_EFFICIENCY),
        (power, "guarantee_power", band[verdicts.MOST_POWER], results.DUTY_POWER),
    ):
        if guaranteed and rig.knows(guarantee):
            _bar(plot, rig, rig[guarantee], limit, pump.value(results.DUTY_FLOW), pump.value(result))
        yield plot
    yield _npsh(test, pump)
    if len(test[tables.NPSH_SWEEP.name]):
        yield _sweeps(test, pump)
    if review.fluctuations:
        yield _steadiness(test, pump, review)
    if sizing.has_loop(rig):
        yield _system(test, pump)


def _at_rated_speed(title: str, rig: Rig) -> str:
    known = rig.knows("rated_speed")
    return say("{title} at {speed}", title=title, speed=SPEED.format(rig["rated_speed"])) if known else title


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
    plot = Plot(quantity.name, _at_rated_speed(title, test.rig), FLOW, axis)
    _curve(plot, pump.curves[quantity], test.rig, colour)
    plot.readings(test["readings"], say("Measured"), RATED_FLOW, quantity, colour=colour)
    return plot


def _cross(plot: Plot, pump: Performance, rig: Rig) -> None:
    name, flow, head = rig.choice("grade"), rig["guarantee_flow"], rig["guarantee_head"]
    band = verdicts.band(name, rig)
    flows = [band[verdicts.LEAST_FLOW], band[verdicts.MOST_FLOW], np.nan, flow, flow]
    heads = [head, head, np.nan, band[verdicts.LEAST_HEAD], band[verdicts.MOST_HEAD]]
    plot.line(flows, heads, say("Cross: {grade}", grade=verdicts.grade_label(name)), colour=_GUARANTEE)
    plot.points(flow, head, say("Guarantee"), colour=_GUARANTEE, marker="square")
    duty = pump.value(results.DUTY_FLOW)
    ray = np.array([0, 1.1 * np.fmax(duty, flow)])
    plot.line(ray, ray * head / flow, say("From the origin"), colour=MUTED, dash="dashed", thin=True, frame=False)


def _close_up(test: ReducedTest, pump: Performance) -> Plot:
    """The cross is small beside the whole curve, so it gets a chart of its own."""
    rig, rows = test.rig, test["readings"]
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
    duty = pump.value(results.DUTY_FLOW)
    _read_here(plot, duty, duty * head / flow, say("η and P are read here"), frame=False)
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


def _npsh(test: ReducedTest, pump: Performance) -> Plot:
    rig, typed, found = test.rig, test[tables.NPSH_POINTS.name], pump.npsh_points
    plot = Plot(RATED_NPSH.name, _at_rated_speed(say("NPSH required"), rig), FLOW, _NPSH, from_zero="xy")
    _curve(plot, pump.curves[RATED_NPSH], rig, 5)
    plot.readings(typed, say("Measured"), RATED_FLOW, RATED_NPSH, colour=5)
    swept = found.where(np.arange(len(typed.used(RATED_FLOW, RATED_NPSH)), len(found)))
    plot.points(swept[RATED_FLOW], swept[RATED_NPSH], say("From the sweeps"), colour=5, marker="triangle-up")
    plot.shows(test[tables.NPSH_SWEEP.name])
    if not len(found):
        plot.note(say("There is no point of NPSH required so far."))
    elif rig.knows("guarantee_npshr") and not missing_from_guarantee(rig):
        limit = rig["guarantee_npshr"]
        _bar(plot, rig, limit, limit, rig["guarantee_flow"], pump.value(results.NPSH_AT_GUARANTEE))
    return plot


def _sweeps(test: ReducedTest, pump: Performance) -> Plot:
    reference = pump.curves[RATED_HEAD]
    plot = Plot("npsh_sweep", say("The fall in head along each sweep"), _NPSH, _HEAD_KEPT)
    plot.shows(test[tables.NPSH_SWEEP.name])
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
    plot.shows(test["readings"])
    plot.line([0, flows.max()], [1, 1], say("Limit"), colour=MUTED, dash="dashed")
    for index, quantity in enumerate(FLUCTUATING):
        own = {point: sizes[quantity] for point, sizes in review.fluctuations.items() if quantity in sizes}
        colour, marker = series_style(index)
        shares = np.array(list(own.values())) / fluctuation_limits(quantity)[accuracy - 1]
        plot.points(flows[list(own)], shares, quantity.label, colour=colour, marker=marker)
    return plot


def _system(test: ReducedTest, pump: Performance) -> Plot:
    rig, curve = test.rig, pump.curves[RATED_HEAD]
    plot = Plot("system_curve", say("Bench: losses with every valve open"), FLOW, HEAD, from_zero="xy")
    plot.shows(test["readings"])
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
