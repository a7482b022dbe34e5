"""What can be wrong with a turbine test, or limits what may be concluded from it."""

from collections.abc import Iterator

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.fitting.hill_sections import FEWEST_POINTS
from labkit.physics import turbines
from labkit.quantities.glossary import EFFICIENCY, SPEED, TORQUE
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.turbine import columns as c
from labkit.rigs.turbine.survey import FITTED, Setting, Survey
from labkit.text import say

_MOST_ROWS = 30
# Two openings whose flows differ by less than this share are the same to a flowmeter.
_SAME_FLOW = 0.01


def every(survey: Survey, rig: Rig) -> Iterator[Finding]:
    used = survey.frame.used()
    yield from _torque_channels(used, rig)
    yield from _heads(used, rig)
    yield from _gaps_in_columns(survey, used)
    yield from _micrometer(used, survey.opening.column, rig)
    for setting in survey.settings:
        yield from _few_points(survey, setting)
        yield from _edge(survey, setting)
        yield from _folds(survey, setting)


def _finding(column: Quantity, kind: str, message: str, row: int | None = None) -> Finding:
    return Finding("readings", None if row is None else int(row) + 1, column.name, message, kind)


def _torque_channels(frame: Frame, rig: Rig) -> Iterator[Finding]:
    """A channel at its limit repeats its greatest value at quite different speeds. A lone one can be real."""
    read = [
        quantity for quantity in (c.LOAD_CELL, c.TRANSDUCER, TORQUE) if quantity in frame.units and frame.has(quantity)
    ]
    stuck = np.zeros(len(frame), dtype=bool)
    for channel in read:
        limit = np.nanmax(frame[channel])
        at_limit = (frame[channel] == limit) & (frame[SPEED] >= 0)
        speeds = frame[SPEED][at_limit]
        if limit <= 0 or len(set(speeds.tolist())) < 3 or np.ptp(speeds) < 0.1 * speeds.max():
            continue
        stuck |= at_limit
        said = {"name": channel.label, "limit": TORQUE.format(limit), "count": len(speeds)}
        if channel is not TORQUE and channel.name != f"torque_{rig.choice('torque_channel')}":
            template = (
                "{name} stays at {limit} in {count} rows, so that channel is saturated there. "
                "The results use the other one."
            )
            yield _finding(channel, "saturated", say(template, **said))
            continue
        template = (
            "{name} stays at {limit} in {count} rows, so the instrument is probably saturated and this "
            "efficiency is too low. Use another torque channel, or exclude the row."
        )
        for row in frame.rows[at_limit][:_MOST_ROWS]:
            yield _finding(channel, "saturated", say(template, **said), row)
    if c.LOAD_CELL in read and c.TRANSDUCER in read:
        cell, transducer = frame[c.LOAD_CELL], frame[c.TRANSDUCER]
        difference = np.where(stuck, np.nan, cell - transducer)
        both = np.isfinite(difference)
        if both.sum() > 3:
            apart = np.abs(difference - np.median(difference[both]))
            limit = max(0.025 * np.nanmax(np.fmin(cell, transducer)), 8 * np.median(apart[both]))
            template = "The load cell gives {cell} and the transducer {transducer}. One of the two is misread."
            for index in np.flatnonzero(apart > limit)[:_MOST_ROWS]:
                message = say(template, cell=TORQUE.format(cell[index]), transducer=TORQUE.format(transducer[index]))
                yield _finding(c.TRANSDUCER, "channels", message, frame.rows[index])


def _heads(frame: Frame, rig: Rig) -> Iterator[Finding]:
    head, target = frame[c.NET_HEAD], rig["target_head"]
    for index in np.flatnonzero(head <= 0)[:_MOST_ROWS]:
        template = "The net head is {head}, so this row is left off the curves. Check the pressure and its sign."
        yield _finding(
            c.NET_HEAD, "impossible", say(template, head=c.NET_HEAD.format(head[index], 3)), frame.rows[index]
        )
    heads = np.sort(head[head > 0])
    inner = heads[FEWEST_POINTS - 1 : 1 - FEWEST_POINTS]
    jumps = inner[1:] / inner[:-1]
    if jumps.size and jumps.max() > 1.07 and jumps.max() ** 2 > inner[-1] / inner[0]:
        parts = np.split(heads, [int(np.argmax(jumps)) + FEWEST_POINTS])
        low, high = (c.NET_HEAD.format(float(np.median(part)), 3) for part in parts)
        template = (
            "Some rows were taken near {low} and others near {high}. If they are two tests, analyse them apart: "
            "an opening need not be the same in both."
        )
        yield _finding(c.NET_HEAD, "mixed", say(template, low=low, high=high))
    elif (far := int(np.sum(np.abs(heads / target - 1) > 0.25))) > 1:
        template = (
            "In {count} rows the net head is more than 25 % from the target of {target}. The correction assumes "
            "equal efficiency at both heads, which is doubtful so far apart. Hold the head, or change the target."
        )
        yield _finding(c.NET_HEAD, "far", say(template, count=far, target=c.NET_HEAD.format(target)))


def _gaps_in_columns(survey: Survey, frame: Frame) -> Iterator[Finding]:
    complete = np.isfinite(frame[EFFICIENCY])
    off_the_hill = "This row has no {column}, which the others have, so it is left off the curves."
    wrong_head = "This row has no {column}, which the others have, so its head was worked out without it."
    for column, template in (
        (survey.opening.column, off_the_hill),
        (survey.blades, off_the_hill),
        (c.OUTLET_PRESSURE, wrong_head),
    ):
        if column and frame.has(column):
            for row in frame.rows[complete & np.isnan(frame[column])][:_MOST_ROWS]:
                yield _finding(column, "empty", say(template, column=column.name), row)


def _micrometer(frame: Frame, opening: Quantity, rig: Rig) -> Iterator[Finding]:
    if opening.unit != "%":
        return
    if (frame[opening] > 1.005).any():
        index = int(np.nanargmax(frame[opening]))
        template = "An opening of {opening} is more than fully open. Check it, its unit and the micrometer's zero."
        yield _finding(
            opening,
            "impossible",
            say(template, opening=opening.format(frame[opening][index])),
            frame.rows[index],
        )
    elif rig.knows("micrometer_open"):
        ends = rig["micrometer_open"], rig["micrometer_closed"]
        implied = np.asarray(turbines.opening_from_micrometer(frame[c.MICROMETER], *ends))
        for index in np.flatnonzero(np.abs(implied - frame[opening]) > 0.02)[:1]:
            message = say(
                "The micrometer's reading stands for {implied}, but the opening is written as {written}, which was "
                "used. If the zero has moved, change both ends of the scale under Rig.",
                implied=opening.format(implied[index], 3),
                written=opening.format(frame[opening][index]),
            )
            yield _finding(c.MICROMETER, "disagrees", message, frame.rows[index])


def _few_points(survey: Survey, setting: Setting) -> Iterator[Finding]:
    for sweep in (sweep for sweep in setting.sweeps if sweep not in setting.curves):
        template = "{what}: a curve needs at least {needed} different speeds. Take more readings."
        yield _finding(SPEED, "few_points", say(template, what=survey.sweep_name(setting, sweep), needed=FEWEST_POINTS))


def _edge(survey: Survey, setting: Setting) -> Iterator[Finding]:
    if not (top := setting.summit) or not top.edge:
        return
    template = {
        "x": "{what}: the efficiency is highest at {speed}, on the edge of the measured speeds, so the true summit "
        "may lie beyond the readings. Extend the sweeps on that side.",
        "y": "{what}: the efficiency is highest here, on the edge of the measured openings, so the true summit may "
        "lie beyond the readings. Add an opening on that side.",
        "flank": "{what}: the efficiency is highest at {speed}, on the edge of the readings, since the sweep at the "
        "next opening stops short of that speed. The true summit may lie there. Extend that sweep.",
    }[top.edge]
    message = say(template, what=survey.sweep_name(setting, top.section), speed=SPEED.format(top.x.value))
    yield _finding(EFFICIENCY, "edge", message)


def _folds(survey: Survey, setting: Setting) -> Iterator[Finding]:
    if len(setting.curves) < 2:
        return
    steps = survey.hills[setting].steps(FITTED.index(c.FLOW_CORRECTED))
    # A scale that closes as it grows is no fault; a step against the others is.
    against = steps * (-1 if steps.sum() < 0 else 1) < -_SAME_FLOW
    for index in np.flatnonzero(against):
        message = say(
            "{what}: the flow changes by {change:+.1f} % on going to {next}, against the trend of the other "
            "openings. The flow–speed chart folds there, so its contours are broken. Look for backlash in the "
            "mechanism, or for a mislabelled series.",
            what=survey.sweep_name(setting, setting.curves[index]),
            change=100 * steps[index],
            next=survey.opening_name(setting.curves[index + 1]),
        )
        yield _finding(survey.opening.column, "fold", message)
