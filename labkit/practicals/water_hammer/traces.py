"""Each trace under the rig's scales and the student's cursors, and the table that sums them up."""

import math
from dataclasses import dataclass, replace

from labkit.authoring import Estimate, Frame, Quantity, Rig, say
from labkit.physics import surge
from labkit.practicals.water_hammer import table as t
from labkit.practicals.water_hammer.landmarks import Channel, Landmarks, Scales, channels_of, landmarks
from labkit.quantities import numbers, units
from labkit.quantities.glossary import VOLUME
from labkit.quantities.quantity import label, number
from labkit.readings.traces.model import Sensors, Source, Trace

# The text and the unit of each cell of a row, by its quantity.
Cells = dict[str, tuple[str, str]]
SENSORS = Sensors(
    (t.OUTLET, t.MID_PIPE, t.TANK, t.VESSEL),
    (t.HIGHEST, t.LOWEST, t.PERIOD, VOLUME),
    ("pressure_per_volt", "pressure_at_zero_volts"),
)
NAME, ORIGIN, CURSORS = label("trace", "Trace"), label("origin", "Origin"), label("cursors", "Cursors")
START = Quantity("event_start", "Start of the event", "ms", "t₀")
DURATION = Quantity("cavity_duration", "Cavity duration", "ms", "t")
PULSES = number("mid_pipe_pulses", "Pulses at mid-pipe")
MEASURES = (START, t.OUTLET_ABS, t.HIGHEST_ABS, t.LOWEST_ABS, t.OVERPRESSURE, t.PERIOD, t.WAVE_SPEED, DURATION, PULSES)
# A cursor placed by eye is good to about this share of a period.
_BY_EYE = 0.01
# The standard uncertainty of a sensor whose error is within 0.5 % of the highest pressure.
_SENSOR = 0.005 / math.sqrt(3)


@dataclass(frozen=True, eq=False)
class Reading:
    """``marks`` are the landmarks after the student's cursors. A trace in volts without a scale has no ``channels``."""

    trace: Trace
    channels: dict[str, Channel]
    marks: Landmarks
    wave_speed: Estimate
    mass_oscillation: bool
    clipped: bool

    @property
    def cursors(self) -> dict[str, float]:
        """Where each cursor stands, moved or not."""
        marks = self.marks
        places = {
            "from": marks.first,
            "to": marks.first + marks.cycles * marks.period.value,
            "highest": marks.highest.value,
            "lowest": marks.lowest.value,
            "collapse": marks.collapse,
            "cycles": marks.cycles,
        }
        return {key: place for key, place in places.items() if math.isfinite(place)} | self.trace.cursors

    @property
    def measures(self) -> dict[Quantity, Estimate | float]:
        marks = self.marks
        scatter = math.hypot(marks.highest.scatter, _SENSOR * marks.highest.value)
        levels = marks.steady, marks.highest.value, marks.lowest.value, marks.highest.value - marks.steady
        instant = _BY_EYE * marks.period.value
        start, duration = Estimate(marks.start, instant), Estimate(marks.collapse - marks.opening, 2 * instant)
        values = (start, *(Estimate(level, scatter) for level in levels), marks.period, self.wave_speed, duration)
        return dict(zip(MEASURES, (*values, marks.pulses), strict=True))


def read(trace: Trace, rig: Rig) -> Reading:
    record, theory = trace.record, t.korteweg(rig)
    scales: Scales = tuple(_scale(signal.source, rig) for signal in record.signals)
    if not all(math.isfinite(sum(scale)) for scale in scales):
        return Reading(trace, {}, Landmarks(), Estimate(math.nan), False, False)
    # Rounded, so that nudging a constant to find its share of the uncertainty does not start the search again.
    rough = (float(f"{value:.2g}") for value in (rig["vapour_pressure"], 2 * rig["pipe_length"] / theory))
    found = landmarks(record, scales, *rough)
    marks = _moved(found, trace.cursors)
    period = marks.period
    speed = float(surge.speed_from_period(rig["pipe_length"], period.value))
    slow = speed < (0.7 if found.cushioned else t.SLOWEST_WAVE) * theory
    wave_speed = replace(period, value=math.nan if slow else speed, scatter=speed * period.scatter / period.value)
    clipped = record.signals[0].source.saturated or found.flat_top or at_full_scale(found.highest.value, rig)
    return Reading(trace, channels_of(record, scales), marks, wave_speed, slow, clipped)


def with_cursors_rescaled(trace: Trace, rig: Rig) -> Trace:
    """A pressure cursor stays on its place in the trace when the scale changes, so the scale is kept beside it."""
    cursors, (gain, zero) = trace.cursors, _scale(trace.record.signals[0].source, rig)
    levels = {key: cursors[key] for key in ("highest", "lowest") if key in cursors}
    if not levels or not math.isfinite(gain + zero):
        return trace
    old_gain, old_zero = cursors.get("gain") or gain, cursors.get("zero", zero)
    if (old_gain, old_zero) != (gain, zero):
        levels = {key: zero + (level - old_zero) * gain / old_gain for key, level in levels.items()}
    return replace(trace, cursors=cursors | levels | {"gain": gain, "zero": zero})


def at_full_scale(absolute: float, rig: Rig) -> bool:
    return absolute >= 0.995 * rig["sensor_range"]


def as_row(reading: Reading, rig: Rig) -> Cells:
    """The cells of the table of tests that this trace can fill."""
    marks, cells = reading.marks, {}
    for quantity in t.ENTERED:
        text = reading.trace.conditions.get(quantity.name, "")
        digits, symbol = numbers.split_unit(text)
        if text and quantity is t.SERIES:
            cells[quantity.name] = text, ""
        elif unit := units.find(symbol, quantity.dimension):
            cells[quantity.name] = digits, str(unit)
    values = {t.HIGHEST: marks.highest.value, t.LOWEST: max(marks.lowest.value, 0.0), t.PERIOD: marks.period.value}
    if t.OUTLET.name in reading.channels:
        values[t.OUTLET] = marks.steady
    if (tank := reading.channels.get(t.TANK.name)) and (before := tank.time < marks.start).any():
        values[t.TANK] = float(tank.mean[before].mean()) - rig["atmospheric_pressure"]
    for quantity, value in values.items():
        if math.isfinite(value):
            cells[quantity.name] = f"{value / quantity.scale:.{1 if quantity is t.PERIOD else 2}f}", t.ENTERED[quantity]
    return cells


def summary(readings: list[Reading]) -> Frame:
    records: list[dict[Quantity, object]] = [
        {
            NAME: reading.trace.name,
            ORIGIN: say("simulated") if reading.trace.simulated else say("measured"),
            CURSORS: say("moved") if reading.trace.cursors else say("automatic"),
            **reading.measures,
        }
        for reading in readings
    ]
    return Frame.of("traces", (NAME, ORIGIN, CURSORS, *MEASURES), records)


def _scale(source: Source, rig: Rig) -> tuple[float, float]:
    if volts := units.find(source.unit, "voltage"):
        gain, zero = (_of_channel(rig.several(key), source.channel) for key in SENSORS.scaling)
        return volts.factor * gain, zero
    unit = units.get(source.unit, "pressure")
    factor = float(f"{unit.factor * rig['density'] * rig['gravity']:.5g}") if unit.liquid else unit.factor
    zero = 0.0 if unit.datum == "absolute" else float(round(rig["atmospheric_pressure"]))
    return -factor if unit.datum == "vacuum" else factor, zero


def _of_channel(values: tuple[float, ...], channel: int) -> float:
    return values[0] if len(values) == 1 else values[channel - 1] if channel <= len(values) else math.nan


def _moved(marks: Landmarks, cursors: dict[str, float]) -> Landmarks:
    if "highest" in cursors:
        marks = replace(marks, highest=replace(marks.highest, value=cursors["highest"]))
    if "lowest" in cursors:
        marks = replace(marks, lowest=replace(marks.lowest, value=cursors["lowest"]))
    if "collapse" in cursors:
        marks = replace(marks, collapse=cursors["collapse"] if cursors["collapse"] > marks.opening else math.nan)
    if {"from", "to", "cycles"} <= cursors.keys() and cursors["cycles"] > 0:
        first, cycles = min(cursors["from"], cursors["to"]), cursors["cycles"]
        period = abs(cursors["to"] - cursors["from"]) / cycles or math.nan
        timed = Estimate(period, _BY_EYE * period / cycles)
        marks = replace(marks, period=timed, first=first, cycles=cycles, from_pulse=False)
    return marks
