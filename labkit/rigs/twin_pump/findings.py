"""What can be wrong with a sweep on a bench of two pumps."""

from collections.abc import Iterator, Sequence

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.arrays import Mask
from labkit.fitting.curves import Curve
from labkit.quantities.glossary import ELECTRIC_POWER, FLOW, HEAD, PRESSURE_RISE, SHAFT_POWER
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.pump.findings import best_on_edge, far_from_shut_off, series_findings
from labkit.rigs.twin_pump import twin_rig
from labkit.rigs.twin_pump.fits import Sweep
from labkit.text import N_, say, say_count, sentences

_LEAST_OF_EULER = 0.3
_MOST_ROWS = 30


def flagged(frame: Frame, chosen: Mask) -> Iterator[tuple[int, int]]:
    """The index in the frame, and the number in its table, of the first few rows that deserve a finding."""
    for index in np.flatnonzero(chosen)[:_MOST_ROWS].tolist():
        yield index, int(frame.rows[index]) + 1


def first_rows(frame: Frame, column: Quantity) -> dict[str, int]:
    """Each text in a column of labels, with the number of the first row that has it."""
    cells, found = frame.texts.get(column.name), dict[str, int]()
    for row in frame.rows.tolist():
        found.setdefault(cells[row] if cells else "", row + 1)
    return found


def against_euler(
    frame: Frame, what: str, shut_off: float, speed: float, rig: Rig, suffix: str = ""
) -> Iterator[Finding]:
    """A shut-off head that an impeller of this diameter would not give."""
    ideal = float(twin_rig.euler_head(0.0, speed, rig, suffix))
    if shut_off > ideal:
        template = N_(
            "{what}: the shut-off head, {head}, is above Euler's {ideal}, which one impeller cannot exceed. Check the "
            "impeller's diameter under Rig, the speed and the gauges' unit, unless the pump has several stages."
        )
    elif 0 < shut_off < _LEAST_OF_EULER * ideal:
        template = N_(
            "{what}: the shut-off head, {head}, is far below Euler's {ideal}, of which a centrifugal pump gives about "
            "half. Check the impeller's diameter under Rig, the speed and the gauges' unit."
        )
    else:
        return
    message = say(template, what=what, head=HEAD.format(shut_off, 3), ideal=HEAD.format(ideal, 3))
    yield Finding(frame.name, None, HEAD.name, message, "euler")


def no_operating_point(frame: Frame, what: str, shut_off: float, rig: Rig) -> Iterator[Finding]:
    if 0 < shut_off <= rig["static_head"]:
        message = say(
            "{what}: there is no operating point, since the shut-off head, {head}, is below the static head of {lift}.",
            what=what,
            head=HEAD.format(shut_off, 3),
            lift=HEAD.format(rig["static_head"], 3),
        )
        yield Finding(frame.name, None, None, message, "remark")


def sweep_findings(sweep: Sweep) -> Iterator[Finding]:
    """What can be wrong with one sweep, and with the parabola through it."""
    frame, head, what = sweep.frame, sweep.curves.head, say("Series {name}", name=sweep.name)
    yield from series_findings(frame, None, what)
    yield from head_findings(frame, head, what)
    yield from best_on_edge(frame, sweep.curves.peak, what, wide_open=was_wide_open(frame))
    rows = frame.used(SHAFT_POWER, ELECTRIC_POWER)
    if len(over := rows.rows[rows[SHAFT_POWER] > rows[ELECTRIC_POWER]]):
        message = say_count(
            "{what}: in row {rows} the shaft gives more power than the motor takes, which is impossible.",
            "{what}: in rows {rows} the shaft gives more power than the motor takes, which is impossible.",
            len(over),
            what=what,
            rows=", ".join(str(row + 1) for row in over[:8]),
        )
        cause = say(
            "An instrument is too coarse at this speed or was misread, or the motor's supply under Rig is wrong."
            if rows.has(twin_rig.CURRENT)
            else "An instrument is too coarse at this speed or was misread, or a unit is wrong."
        )
        yield Finding(frame.name, None, ELECTRIC_POWER.name, sentences(message, cause), "impossible")


def head_findings(frame: Frame, head: Curve | None, what: str) -> Iterator[Finding]:
    rises = frame.used(PRESSURE_RISE)[PRESSURE_RISE]
    if len(rises) > 2 and not rises.any():
        template = N_(
            "{what}: the gauges show no rise of pressure, so there is no head curve. Run faster, or use finer gauges."
        )
        yield Finding(frame.name, None, HEAD.name, say(template, what=what), "no_head")
    elif head and head.scaled[-1] >= 0:
        template = N_(
            "{what}: the head does not fall as the flow grows, as a centrifugal pump's does. "
            "Look for swapped gauges, a wrong sign, or one bad point at an end of the range."
        )
        yield Finding(frame.name, None, HEAD.name, say(template, what=what), "parabola")
    else:
        yield from far_from_shut_off(frame.name, head, what)


def was_wide_open(frame: Frame) -> bool:
    """Whether the valve's column shows it at the end of its travel, whichever end the scale counts from."""
    rows = frame.used(FLOW, twin_rig.OPENING)
    if len(rows) < 2:
        return False
    shut, opened = rows[twin_rig.OPENING][[np.argmin(rows[FLOW]), np.argmax(rows[FLOW])]]
    return bool(rows[twin_rig.OPENING].max() > 0.995 if opened > shut else opened < min(0.005, shut))


def beyond_the_readings(frames: Sequence[Frame]) -> str:
    """What to do about an operating point that these sweeps do not reach."""
    if all(map(was_wide_open, frames)):
        return say("The valve was fully open, so the pipes lose more than those described under Rig. Correct them.")
    return say("Open the valve further if it has travel left, or correct the pipes described under Rig.")
