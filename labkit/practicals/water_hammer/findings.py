"""What is suspect in the tests and the traces, and what they cannot be taken to show."""

import math
from collections.abc import Iterator

import numpy as np

from labkit.analysis import stuck
from labkit.analysis.kinds import Kind
from labkit.arrays import Array
from labkit.authoring import Finding, Frame, Quantity, ReducedTest, Rig, glossary as g, say
from labkit.practicals.water_hammer import cavity, table as t
from labkit.practicals.water_hammer.traces import SENSORS, Reading, at_full_scale
from labkit.text import N_, all_of, quoted

_MOST_ROWS = 200
# The gauges can tell a steady loss along the pipe, in Pa, that changes by more than this.
_TELLING_LOSS = 0.3e5
_BELOW_THE_TANK = N_(
    "The tank's pressure exceeds the pump outlet's. Check which of them is gauge and which absolute. If the tank "
    "feeds the pipe, say under Rig that the quick valve is at the pipe's end."
)
_ABOVE_THE_TANK = N_(
    "The pressure at the valve exceeds that of the tank which feeds it. Check which of them is gauge and which "
    "absolute, and take the tank's pressure at the level of the valve."
)


def of_table(frame: Frame, rig: Rig, worked: cavity.Worked) -> Iterator[Finding]:
    rows = frame.used()
    broken = list(_stuck_gauges(rows, rig))
    yield from broken
    for index in range(0 if broken else min(len(rows), _MOST_ROWS)):
        if fault := next(_faults(rows, index, rig), None):
            yield Finding(frame.name, int(rows.rows[index]) + 1, *fault)
    if rig.stated("cavity_row") and worked.results.get(cavity.ROW) != rig["cavity_row"] and worked.results:
        message = say("Row {row:g} has no cavity, so the last row with one is worked instead.", row=rig["cavity_row"])
        yield Finding(frame.name, None, None, message, "remark")


def _stuck_gauges(rows: Frame, rig: Rig) -> Iterator[Finding]:
    """A peak may rest at full scale, a trough at the vapour pressure, and a header tank may hold the outlet's."""
    if not at_full_scale(float(rows.used(t.HIGHEST_ABS)[t.HIGHEST_ABS].max(initial=0)), rig):
        yield from stuck.unmoved(rows, t.HIGHEST, rows[g.FLOW])
    if (rows[t.LOWEST_ABS] > rig["vapour_pressure"] + t.FLOOR).any():
        yield from stuck.unmoved(rows, t.LOWEST, rows[g.FLOW])
    if not t.is_downstream(rig):
        yield from stuck.unmoved(rows, t.OUTLET, rows[g.SPEED] ** 2)
    cushioned = rows.where(rows[t.AIR_VOLUME] > 0)
    yield from stuck.unmoved(cushioned, t.PERIOD, np.sqrt(cushioned[t.AIR_VOLUME]))
    loss = _steady_loss(rows, rig)
    if (known := loss[np.isfinite(loss)]).size and np.ptp(known) > _TELLING_LOSS:
        yield from stuck.unmoved(rows, g.FLOW, loss)


def _steady_loss(rows: Frame, rig: Rig) -> Array:
    return rows[t.TANK] - rows[t.OUTLET] if t.is_downstream(rig) else rows[t.OUTLET] - rows[t.TANK]


def _faults(rows: Frame, index: int, rig: Rig) -> Iterator[tuple[str, str, Kind]]:
    highest, lowest, rise = (float(rows[q][index]) for q in (t.HIGHEST_ABS, t.LOWEST_ABS, t.OVERPRESSURE))
    speed, rapid = float(rows[t.WAVE_SPEED][index]), float(rows[t.JOUKOWSKY][index])
    if lowest > highest:
        yield t.HIGHEST.name, say("The highest pressure is below the lowest. They may be swapped."), "impossible"
    if _steady_loss(rows, rig)[index] < -0.2e5:
        yield t.TANK.name, say(_ABOVE_THE_TANK if t.is_downstream(rig) else _BELOW_THE_TANK), "impossible"
    if rows[t.AIR_VOLUME][index] == 0 and math.isfinite(rows[t.APPARENT][index]) and math.isnan(speed):
        message = say(
            "This period is far too long for a pressure wave, so it was taken for a mass oscillation. "
            "If the air vessel was open, enter its air height; if not, check the period's unit."
        )
        yield t.PERIOD.name, message, "mass_oscillation"
    speeds = rows.used(t.WAVE_SPEED)[t.WAVE_SPEED]
    if len(speeds) > 3 and abs(speed / (usual := float(np.median(speeds))) - 1) > 0.1:
        message = N_("This period gives {speed}, and the other rows about {usual}. Check how many cycles were counted.")
        yield t.PERIOD.name, say(message, speed=t.WAVE_SPEED.format(speed), usual=t.WAVE_SPEED.format(usual)), "period"
    peak = t.HIGHEST_ABS.format(highest)
    same_peak = (rows[t.HIGHEST_ABS] == highest) & (np.abs(rows[t.JOUKOWSKY] / rapid - 1) > 0.05)
    if at_full_scale(highest, rig):
        message = N_("The peak of {peak} is at the sensors' full scale, so it is clipped and only a lower bound.")
        yield t.HIGHEST.name, say(message, peak=peak), "clipped"
    elif same_peak.any() and highest == np.nanmax(rows[t.HIGHEST_ABS]) and rise > 0.4 * rapid:
        message = N_(
            "The same top peak, {peak}, was read at different flows. It is probably clipped at the sensor's "
            "or the oscilloscope's full scale, and only a lower bound."
        )
        yield t.HIGHEST.name, say(message, peak=peak), "clipped"
    if rise > 2 * rapid + 1e5:
        message = N_("The overpressure is more than twice Joukowsky's {rapid}. Check the peak and the flow.")
        yield t.HIGHEST.name, say(message, rapid=t.JOUKOWSKY.format(rapid, 3)), "surge"


def of_speed(table: str, measured: float, rig: Rig) -> Iterator[Finding]:
    share = measured / t.korteweg(rig)
    kind: Kind = "wave_speed"
    if share > 1.1:
        message = N_(
            "The measured wave speed, {measured}, is above Korteweg's {theory}. Check {length}, and that a "
            "period spans a whole cycle: one high and one low spell."
        )
    elif share < 0.6:
        message = N_(
            "The measured wave speed, {measured}, is far below Korteweg's {theory}. Check {length} and the "
            "wall's constants, and that the period was not timed between cavities."
        )
    elif share < 0.92:
        kind = "remark"
        message = N_(
            "The measured wave speed, {measured}, is {gap:.0f} % below Korteweg's {theory}. Friction and closing "
            "time hardly change the period; a longer path, a softer wall or fittings, or a little air would."
        )
    else:
        return
    speeds = {"measured": t.WAVE_SPEED.format(measured), "theory": t.WAVE_SPEED.format(t.korteweg(rig))}
    message = say(message, gap=100 * (1 - share), length=rig.named("pipe_length"), **speeds)
    yield Finding(table, None, t.WAVE_SPEED.name, message, kind)


def of_trace(row: int, reading: Reading, test: ReducedTest) -> Iterator[Finding]:
    marks, name, rig, tests = reading.marks, quoted(reading.trace.name), test.rig, test["readings"]
    with_vessel = tests.where(tests[t.AIR_VOLUME] > 0).texts.get(t.TRACE_NAME.name, ())

    def finding(column: Quantity | None, kind: Kind, message: str, **values: str) -> Finding:
        return Finding("traces", row, column.name if column else None, say(message, name=name, **values), kind)

    if not reading.channels:
        message = N_("{name} is in volts, so the rig must give {keys} for each of its channels.")
        yield finding(None, "missing", message, keys=all_of(map(rig.named, SENSORS.scaling)))
        return
    if math.isnan(marks.start):
        yield finding(None, "no_event", N_("{name} shows no event above its noise. Check the trigger and the channel."))
        return
    if reading.clipped:
        message = N_("{name} is clipped at the top of the range, so its highest pressure is only a lower bound.")
        yield finding(t.HIGHEST, "clipped", message)
    if marks.flat_bottom:
        message = N_("{name} is clipped at the bottom of the range, so its lowest pressure is only an upper bound.")
        yield finding(t.LOWEST, "clipped", message)
    if marks.lowest.value < -0.5e5 - 3 * marks.lowest.scatter:
        message = N_("{name} falls below a perfect vacuum. Check its scale, and whether it is gauge or absolute.")
        yield finding(t.LOWEST, "impossible", message)
    if marks.raised_floor:
        message = N_(
            "{name} rests at atmospheric pressure for longer than a wave would. If that is a cavity, its pressures "
            "are absolute and not gauge, and its period is wrong until they are marked so."
        )
        yield finding(t.LOWEST, "datum", message)
    if reading.mass_oscillation and reading.trace.name not in with_vessel:
        message = N_(
            "The period of {name}, {period}, is a mass oscillation on an air vessel's cushion, and gives no wave "
            "speed. Give the air height in its row of the table. If there was no vessel, check the pipe's length "
            "and the wall's constants."
        )
        yield finding(t.PERIOD, "remark", message, period=t.PERIOD.format(marks.period.value))
    elif marks.from_pulse:
        message = N_(
            "{name} ends before it has swung freely of cavities, so its period comes from single pulses and "
            "is less sure. Record for longer."
        )
        yield finding(t.PERIOD, "short", message)
    elif math.isnan(marks.period.value):
        message = N_("{name} holds too few clear cycles for a period. Record for longer, or place the cursors by hand.")
        yield finding(t.PERIOD, "short", message)
