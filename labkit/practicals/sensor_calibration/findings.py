"""What is wrong with a calibration: a bad point, a bend, too short a range, or a quarrel with the data sheet."""

import math
from collections.abc import Iterator

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.fitting.curves import fit
from labkit.fitting.uncertainty import coverage_factor
from labkit.practicals.sensor_calibration.lines import Line
from labkit.practicals.sensor_calibration.sensors import COUNT, Sensor
from labkit.quantities import units
from labkit.quantities.rig import Rig
from labkit.text import say

# A point is bad if the line of the others misses it by this many of its own 95 % half-widths.
_FAR = 3.5
# As shares of the calibrated span: the least scatter believed, and what is too small to be worth a finding.
_LEAST_SCATTER, _SLIGHT, _BEYOND, _OFF_THE_SHEET = 0.001, 0.01, 0.05, 0.03


def of_sensor(sensor: Sensor, frame: Frame, line: Line | None, rig: Rig) -> Iterator[Finding]:
    rows = frame.used(COUNT, sensor.reference)
    stray = _stray(line) if line else None
    yield from [stray] if stray else []
    yield from (finding for finding in _saturated(sensor, rows, rig) if not stray or finding.row != stray.row)
    if not line:
        if len(rows):
            template = "{sensor}: a line needs at least three different counts, since two always fit one. Take more."
            yield _whole(sensor, say(template, sensor=sensor.title), "few_points")
    elif stray or line.follows:
        yield from () if stray else _bent(line)
        yield from _short(line, rig)
        yield from () if stray else _off_the_sheet(line, rig)
    else:
        template = (
            "{sensor}: the counts do not follow the reference. Check that they come from this sensor's channel, "
            "and look for a slip."
        )
        yield _whole(sensor, say(template, sensor=sensor.title), "no_line")


def _whole(sensor: Sensor, message: str, kind: str) -> Finding:
    return Finding(sensor.table, None, sensor.reference.name, message, kind)


def _as_read(value: float, line: Line, figures: int = 3) -> str:
    return f"{float(f'{value / line.unit.factor:.{figures}g}') + 0.0:g} {units.pretty(line.unit.symbol)}".replace(
        "-", "−"
    )


def _saturated(sensor: Sensor, rows: Frame, rig: Rig) -> Iterator[Finding]:
    if not sensor.converted:
        return
    top = rig["full_scale_count"]
    for row, count in zip(rows.rows.tolist(), rows[COUNT], strict=True):
        if count in (0, top):
            template = (
                "A count of {count:g} is an end of the converter's scale, which any signal beyond it gives too. "
                "Exclude the row unless you are sure of it."
            )
            yield Finding(sensor.table, row + 1, COUNT.name, say(template, count=count), "saturated")
        elif abs(count) > top:
            template = "The converter counts only to {top:g}. Check this count, or set its largest count under Rig."
            yield Finding(sensor.table, row + 1, COUNT.name, say(template, top=top), "impossible")


def _stray(line: Line) -> Finding | None:
    """The point whose removal leaves the straightest line, if that line misses it by far more than it scatters."""
    counts, values = line.rows[COUNT], line.rows[line.sensor.reference]
    spread = float(((counts - counts.mean()) ** 2).sum())
    leverage = 1 / len(counts) + (counts - counts.mean()) ** 2 / spread
    worst = int(np.argmax(line.residuals**2 / np.maximum(1 - leverage, 1e-12)))
    others = np.arange(len(counts)) != worst
    if others.sum() < 4 or not (rest := fit(counts[others], values[others], 1)) or not rest.r_squared > 0.9:
        return None
    misses, span = values - rest(counts), float(np.ptp(values[others]))
    one_count = abs(rest.slope(0.0)) / math.sqrt(12) * bool((counts == counts.round()).all())
    scatter = max(math.sqrt((misses[others] ** 2).sum() / rest.freedom), one_count, _LEAST_SCATTER * span)
    allowed = coverage_factor(rest.freedom) * scatter / math.sqrt(max(1 - leverage[worst], 1e-12))
    if abs(misses[worst]) < max(_FAR * allowed, _SLIGHT * span):
        return None
    template = "This point lies {miss} off the line of the others, which keep within {rest} of it. {advice}"
    advice = (
        say("A count of 0 may have been assumed and not read. Measure it, or exclude the row.")
        if counts[worst] == 0
        else say("Read it again, or exclude the row.")
    )
    message = say(
        template,
        miss=_as_read(abs(misses[worst]), line, 2),
        rest=_as_read(np.abs(misses[others]).max(), line, 2),
        advice=advice,
    )
    return Finding(line.sensor.table, int(line.rows.rows[worst]) + 1, COUNT.name, message, "outlier")


def _bent(line: Line) -> Iterator[Finding]:
    rows = line.rows
    parabola = fit(rows[COUNT], rows[line.sensor.reference], 2)
    if parabola and parabola.freedom > 1:
        bow = float(np.abs(parabola(rows[COUNT]) - line.curve(rows[COUNT])).max())
        doubt = coverage_factor(parabola.freedom) * math.sqrt(parabola.covariance[2, 2])
        if abs(parabola.scaled[2]) > 1.5 * doubt and bow > _SLIGHT * np.ptp(line.range):
            template = (
                "{sensor}: the residuals bend, by {bow}, so a straight line does not describe this sensor. "
                "Calibrate over a narrower range, or check the reference."
            )
            yield _whole(line.sensor, say(template, sensor=line.sensor.title, bow=_as_read(bow, line, 2)), "bent")


def _short(line: Line, rig: Rig) -> Iterator[Finding]:
    needed, (low, high) = rig.values[line.sensor.use.name], line.range
    slack = _BEYOND * (high - low)
    if isinstance(needed, tuple) and (min(needed) < low - slack or max(needed) > high + slack):
        message = say(
            "{sensor}: the line holds from {low} to {high}, but the pump test runs from {first} to {last}. "
            "Readings beyond the line are extrapolated. Add points there.",
            sensor=line.sensor.title,
            low=_as_read(low, line),
            high=_as_read(high, line),
            first=_as_read(min(needed), line),
            last=_as_read(max(needed), line),
        )
        yield _whole(line.sensor, message + _if_the_examples(rig, line.sensor.use.name), "range")


def _off_the_sheet(line: Line, rig: Rig) -> Iterator[Finding]:
    sensor, rows = line.sensor, line.rows
    gaps = np.abs(rows[sensor.data_sheet] - rows[sensor.on_line])
    if np.isfinite(gaps).all() and gaps.max() > _OFF_THE_SHEET * np.ptp(line.range):
        message = say(
            "{sensor}: the data sheet's scale is up to {gap} from this line, which reads zero at a count of {zero}. "
            "The signal may be shifted or scaled on its way.",
            sensor=sensor.title,
            gap=_as_read(gaps.max(), line, 2),
            zero=COUNT.format(round(-line.curve.at(0.0).value / line.slope.value), 6),
        )
        assert sensor.ideal
        # It is what a calibration is there to find, and no fault of whoever took the readings.
        yield _whole(sensor, message + _if_the_examples(rig, *sensor.ideal[0]), "remark")


def _if_the_examples(rig: Rig, *names: str) -> str:
    if any(map(rig.stated, names)):
        return ""
    return " " + say("This is judged by the example's bench: on another, set {names}.", names=", ".join(names))
