"""What is suspect in the tests and the traces, and what they cannot be taken to show."""

import math
from collections.abc import Iterator

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.practicals.water_hammer import cavity, table as t
from labkit.practicals.water_hammer.traces import SENSORS, Reading, at_full_scale
from labkit.quantities.rig import Rig
from labkit.text import quoted, say

# A finding of this kind explains the test, and is no fault of whoever made it.
REMARK = "remark"
_MOST_ROWS = 200


def of_table(frame: Frame, rig: Rig, worked: cavity.Worked) -> Iterator[Finding]:
    rows = frame.used()
    for index in range(min(len(rows), _MOST_ROWS)):
        if fault := next(_faults(rows, index, rig), None):
            yield Finding(frame.name, int(rows.rows[index]) + 1, *fault)
    if len(vessel := rows.where(np.isfinite(rows[t.PERIOD]) & (rows[t.AIR_VOLUME] > 0))):
        message = say(
            "With the air vessel open, the period is that of a mass oscillation of the whole column, so 4L/T is "
            "not a wave speed and none is given. That applies to {count} of the rows.",
            count=len(vessel),
        )
        yield Finding(frame.name, None, t.PERIOD.name, message, REMARK)
    if rig.stated("cavity_row") and worked.results.get(cavity.ROW) != rig["cavity_row"] and worked.results:
        message = say("Row {row:g} has no cavity, so the last row with one is worked instead.", row=rig["cavity_row"])
        yield Finding(frame.name, None, None, message, REMARK)


def _faults(rows: Frame, index: int, rig: Rig) -> Iterator[tuple[str, str, str]]:
    highest, lowest, rise = (float(rows[q][index]) for q in (t.HIGHEST_ABS, t.LOWEST_ABS, t.OVERPRESSURE))
    speed, rapid = float(rows[t.WAVE_SPEED][index]), float(rows[t.JOUKOWSKY][index])
    if lowest > highest:
        yield t.HIGHEST.name, say("The highest pressure is below the lowest. They may be swapped."), "impossible"
    if rows[t.TANK][index] > rows[t.OUTLET][index] + 0.2e5:
        message = "The tank's pressure exceeds the pump outlet's. Check which of them is gauge and which absolute."
        yield t.TANK.name, say(message), "impossible"
    if rows[t.AIR_VOLUME][index] == 0 and math.isfinite(rows[t.APPARENT][index]) and math.isnan(speed):
        message = (
            "This period is far too long for a pressure wave, so it was taken for a mass oscillation. "
            "If the air vessel was open, enter its air height; if not, check the period's unit."
        )
        yield t.PERIOD.name, say(message), "mass_oscillation"
    others = rows.used(t.WAVE_SPEED)[t.WAVE_SPEED]
    if len(others) > 3 and abs(speed / np.median(others) - 1) > 0.1:
        message = "This period gives {speed}, and the other rows about {usual}. Check how many cycles were counted."
        speeds = {
            "speed": t.WAVE_SPEED.format(speed),
            "usual": t.WAVE_SPEED.format(float(np.median(others))),
        }
        yield t.PERIOD.name, say(message, **speeds), "period"
    twins = (rows[t.HIGHEST_ABS] == highest) & (np.abs(rows[t.JOUKOWSKY] / rapid - 1) > 0.05)
    if at_full_scale(highest, rig) or (
        twins.any() and highest == np.nanmax(rows[t.HIGHEST_ABS]) and rise > 0.4 * rapid
    ):
        message = (
            "The peak of {peak} is at the sensors' full scale, so it is clipped and only a lower bound."
            if at_full_scale(highest, rig)
            else "The same top peak, {peak}, was read at different flows. It is probably clipped at the sensor's "
            "or the oscilloscope's full scale, and only a lower bound."
        )
        yield t.HIGHEST.name, say(message, peak=t.HIGHEST_ABS.format(highest)), "clipped"
    if rise > 2 * rapid + 1e5:
        message = "The overpressure is more than twice Joukowsky's {rapid}. Check the peak and the flow."
        yield t.HIGHEST.name, say(message, rapid=t.JOUKOWSKY.format(rapid, 3)), "surge"


def of_speed(table: str, measured: float, rig: Rig) -> Iterator[Finding]:
    share = measured / t.korteweg(rig)
    values = {"measured": t.WAVE_SPEED.format(measured), "theory": t.WAVE_SPEED.format(t.korteweg(rig))}
    if share > 1.1:
        message = (
            "The measured wave speed, {measured}, is above Korteweg's {theory}. Check pipe_length, and that a "
            "period spans a whole cycle: one high and one low spell."
        )
        yield Finding(table, None, t.WAVE_SPEED.name, say(message, **values), "wave_speed")
    elif share < 0.6:
        message = (
            "The measured wave speed, {measured}, is far below Korteweg's {theory}. Check pipe_length and the "
            "wall's constants, and that the period was not timed between cavities."
        )
        yield Finding(table, None, t.WAVE_SPEED.name, say(message, **values), "wave_speed")
    elif share < 0.92:
        message = (
            "The measured wave speed, {measured}, is {gap:.0f} % below Korteweg's {theory}. Friction and closing "
            "time hardly change the period; a longer path, a softer wall or fittings, or a little air would."
        )
        yield Finding(table, None, t.WAVE_SPEED.name, say(message, gap=100 * (1 - share), **values), REMARK)


def of_trace(row: int, reading: Reading) -> Iterator[Finding]:
    for column, kind, template in _of_trace(reading):
        values = {
            "period": t.PERIOD.format(reading.marks.period.value),
            "keys": say(" and ").join(SENSORS.scaling),
        }
        yield Finding("traces", row, column, say(template, name=quoted(reading.trace.name), **values), kind)


def _of_trace(reading: Reading) -> Iterator[tuple[str | None, str, str]]:
    marks = reading.marks
    if not reading.curves:
        yield None, "missing", "{name} is in volts, so the rig must give {keys} for each of its channels."
        return
    if math.isnan(marks.start):
        yield None, "no_event", "{name} shows no event above its noise. Check the trigger and the channel."
        return
    if reading.clipped:
        message = "{name} is clipped at the top of the range, so its highest pressure is only a lower bound."
        yield t.HIGHEST.name, "clipped", message
    if marks.flat_bottom:
        message = "{name} is clipped at the bottom of the range, so its lowest pressure is only an upper bound."
        yield t.LOWEST.name, "clipped", message
    if marks.lowest.value < -0.5e5 - 3 * marks.lowest.scatter:
        message = "{name} falls below a perfect vacuum. Check its scale, and whether it is gauge or absolute."
        yield t.LOWEST.name, "impossible", message
    if marks.raised_floor:
        message = (
            "{name} rests at atmospheric pressure for longer than a wave would. If that is a cavity, its pressures "
            "are absolute and not gauge, and its period is wrong until they are marked so."
        )
        yield t.LOWEST.name, "datum", message
    if reading.mass_oscillation:
        message = (
            "The period of {name}, {period}, is a mass oscillation on an air vessel's cushion, and gives no wave "
            "speed. If there was no vessel, check pipe_length and the wall's constants."
        )
        yield t.PERIOD.name, REMARK, message
    elif marks.from_pulse:
        message = (
            "{name} ends before it has swung freely of cavities, so its period comes from single pulses and "
            "is less sure. Record for longer."
        )
        yield t.PERIOD.name, "short", message
    elif math.isnan(marks.period.value):
        message = "{name} holds too few clear cycles for a period. Record for longer, or place the cursors by hand."
        yield t.PERIOD.name, "short", message
