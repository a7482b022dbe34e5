"""The charts of the table of tests, and of one trace with its marks."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from labkit import limits
from labkit.arrays import Array
from labkit.authoring import Frame, Plot, Quantity, Rig, say
from labkit.charts.model import INK, MUTED
from labkit.charts.palette import series_style
from labkit.fitting.decimation import outline
from labkit.practicals.water_hammer import cavity, table as t
from labkit.practicals.water_hammer.landmarks import Channel
from labkit.practicals.water_hammer.traces import DURATION, Reading
from labkit.text import N_, numeric, say_count

TIME = Quantity("time", "Time", "ms", "t")
PRESSURE = Quantity("pressure", "Absolute pressure", "bar", "p")
# The bench's red, black, green and blue, as the nearest colours that colour-blind readers can tell apart.
CHANNELS = {
    t.OUTLET.name: (N_("Pump outlet"), 1),
    t.MID_PIPE.name: (N_("Mid-pipe"), INK),
    t.TANK.name: (N_("Tank"), 2),
    t.VESSEL.name: (N_("Air vessel"), 0),
}
_COLUMNS = 500


def of_table(frame: Frame, rig: Rig, worked: cavity.Worked) -> Iterator[Plot]:
    velocity = np.linspace(0, frame.used(t.VELOCITY)[t.VELOCITY].max(initial=0), 2)
    plot = _by_series(frame, "overpressure", say("Overpressure against velocity"), t.VELOCITY, t.OVERPRESSURE)
    if velocity.any():
        rapid = rig["density"] * rig["pipe_wave_speed"] * velocity
        slow = np.minimum(rapid, 2 * rig["density"] * rig["pipe_length"] * velocity / rig["slow_closure_time"])
        plot.line(velocity, rapid, say("Joukowsky"), colour=INK, dash="dashed", thin=True, frame=False)
        closure = say("Michaud, {time:g} s", time=rig["slow_closure_time"])
        plot.line(velocity, slow, closure, colour=MUTED, dash="dotted", frame=False)
    yield plot
    plot = _by_series(frame, "wave_speed", say("Wave speed against velocity"), t.VELOCITY, t.WAVE_SPEED)
    if frame.has(t.WAVE_SPEED) and velocity.any():
        plot.line(velocity, np.full(2, t.korteweg(rig)), say("Korteweg"), colour=INK, dash="dashed", thin=True)
    yield plot
    plot = _by_series(frame, "lowest", say("Lowest pressure against velocity"), t.VELOCITY, t.LOWEST_ABS)
    if velocity.any():
        vapour = np.full(2, rig["vapour_pressure"])
        plot.line(velocity, vapour, say("Vapour pressure"), colour=INK, dash="dashed", thin=True)
    yield plot
    vessel = frame.where(frame[t.AIR_VOLUME] > 0)
    plot = _by_series(frame, "vessel", say("Period of the mass oscillation"), t.AIR_HEIGHT, t.PERIOD, vessel)
    if len(known := vessel.used(t.AIR_HEIGHT, t.VESSEL_PERIOD)):
        height = np.linspace(0, 1, 41) ** 2 * known[t.AIR_HEIGHT].max()
        factor = np.median(known[t.VESSEL_PERIOD] / np.sqrt(known[t.AIR_HEIGHT]))
        plot.line(height, factor * np.sqrt(height), say("Rigid column"), colour=INK, dash="dashed", thin=True)
    yield plot
    yield _of_cavity(frame, worked)


def _by_series(frame: Frame, key: str, title: str, x: Quantity, y: Quantity, only: Frame | None = None) -> Plot:
    plot = Plot(key, title, x, y)
    for index, ((name,), rows) in enumerate(frame.series().items()):
        colour, marker = series_style(index)
        rows = rows if only is None else rows.where(np.isin(rows.rows, only.rows))
        label = t.SERIES.worded(str(name)).replace("_", " ") if name else say("Measured")
        plot.readings(rows, label, colour=colour, marker=marker)
    return plot


def _of_cavity(frame: Frame, worked: cavity.Worked) -> Plot:
    plot = Plot("cavity", say("The cavity, step by step"), cavity.END_TIME, cavity.LENGTH)
    if not worked.results:
        plot.note(say("No row has fallen to the vapour pressure so far."))
        return plot
    plot.shows(frame)
    time, length, collapse = worked.steps[cavity.END_TIME], worked.steps[cavity.LENGTH], worked.results[cavity.COLLAPSE]
    open_ = time < collapse
    plot.line([0, *time[open_], collapse], [0, *length[open_], 0])
    plot.line([collapse, time[-1]], [0, length[-1]], say("Past the collapse"), dash="dotted")
    plot.points(time[1::2], length[1::2], say("End of a round trip"))
    plot.points(collapse, 0, say("Collapse"), colour=INK, marker="diamond", hollow=True, large=True)
    note = N_("Worked for row {row}, without friction. The cavity collapses after {time}, in round trip {number}.")
    plot.note(say(note, row=int(worked.results[cavity.ROW]), time=TIME.format(collapse), number=len(time) // 2))
    return plot


def window(reading: Reading, periods: float = 7) -> tuple[float, float]:
    """The stretch of time that shows the event and every mark."""
    time, marks = reading.trace.record.time, reading.marks
    if math.isnan(marks.start + marks.period.value):
        return float(time[0]), float(time[-1])
    last = max(reading.cursors.get("to", marks.start) + marks.period.value, marks.start + periods * marks.period.value)
    first = min(marks.start - 0.06 * (last - marks.start), marks.first)
    return max(first, float(time[0])), min(last, float(time[-1]))


@lru_cache(maxsize=8 * limits.TRACES)
def _outline(channel: Channel, span: tuple[float, float]) -> tuple[Array, Array]:
    seen = (channel.time >= span[0]) & (channel.time <= span[1])
    return outline(channel.time[seen], channel.low[seen], channel.high[seen], _COLUMNS)


def of_trace(key: str, reading: Reading, span: tuple[float, float] | None = None, *, marked: bool = True) -> Plot:
    """Without being ``marked`` it lacks the lines for which a page has cursors of its own."""
    marks, span = reading.marks, span or window(reading)
    plot = Plot(key, reading.trace.name, TIME, PRESSURE, from_zero="")
    if reading.trace.simulated:
        plot.stamp(say("Simulated"))
    # The main channel goes on top.
    for name, channel in reversed(reading.channels.items()):
        label, colour = CHANNELS.get(name, (name, 3))
        plot.line(*_outline(channel, span), say(label), colour=colour, thin=True)
    if math.isnan(marks.start):
        return plot
    if span[0] <= marks.start <= span[1]:
        plot.points(marks.start, marks.steady, say("Start"), colour=INK, marker="diamond", hollow=True)
    if marked:
        _mark(plot, reading, span)
    plot.note(_described(reading))
    return plot


def _mark(plot: Plot, reading: Reading, span: tuple[float, float]) -> None:
    marks, width = reading.marks, span[1] - span[0]
    highest, lowest = marks.highest.value, marks.lowest.value
    for level, words in ((highest, "pₘₐₓ"), (lowest, "pₘᵢₙ")):
        plot.line(span, [level, level], colour=MUTED, dash="dashed", thin=True)
        plot.text(span[1] - 0.04 * width, level, words)
    if math.isfinite(marks.steady):
        x = span[1] - 0.11 * width
        plot.line([x, x], [marks.steady, highest], colour=MUTED, dash="dashed", thin=True)
        plot.text(x, (marks.steady + 2 * highest) / 3, "Δp")
    if math.isfinite(marks.period.value):
        ends = marks.first, marks.first + marks.cycles * marks.period.value
        for x in ends:
            plot.line([x, x], [lowest, highest], colour=MUTED, dash="dashed", thin=True)
        plot.text(sum(ends) / 2, highest, numeric(f"← {marks.cycles:g} T →"))
    if math.isfinite(marks.collapse):
        plot.points(marks.collapse, lowest, say("Collapse"), colour=INK, marker="triangle-up", hollow=True)


def _described(reading: Reading) -> str:
    marks = reading.marks
    values = (
        ("pₘₐₓ ≥" if reading.clipped else "pₘₐₓ =", round(marks.highest.value, -3), PRESSURE),
        ("pₘᵢₙ =", round(marks.lowest.value, -3), PRESSURE),
        ("Δp =", round(marks.highest.value - marks.steady, -3), PRESSURE),
        ("T =", marks.period.value, t.PERIOD),
        ("c =", reading.wave_speed.value, t.WAVE_SPEED),
    )
    known = (f"{symbol} {quantity.format(value)}" for symbol, value, quantity in values if math.isfinite(value))
    sentences = [f"{', '.join(known)}."]
    if math.isfinite(duration := marks.collapse - marks.opening):
        sentences.append(say("The cavity lasts {duration}.", duration=DURATION.format(duration)))
    if math.isfinite(pulses := marks.pulses):
        sentences.append(say_count("{count} pulse passes mid-pipe.", "{count} pulses pass mid-pipe.", int(pulses)))
    if reading.mass_oscillation:
        sentences.append(say("This is a mass oscillation."))
    return " ".join(sentences)
