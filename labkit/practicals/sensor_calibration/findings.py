"""What is wrong with a calibration: a bad point, a bend, too short a range, or a conflict with the data sheet."""

import math
from collections.abc import Iterator

import numpy as np

from labkit.analysis import stuck
from labkit.analysis.kinds import Kind
from labkit.authoring import Finding, Frame, Rig, fit, say
from labkit.fitting.uncertainty import coverage_factor
from labkit.practicals.sensor_calibration.lines import Line
from labkit.practicals.sensor_calibration.sensors import COUNT, Sensor
from labkit.text import N_, all_of, sentences

# A point is bad if the line of the others misses it by this many of its own 95 % half-widths.
_FAR = 3.5
# As shares of the calibrated span: the least scatter believed, and what is too small to be worth a finding.
_LEAST_SCATTER, _SLIGHT, _BEYOND, _OFF_THE_SHEET = 0.001, 0.01, 0.05, 0.03


def of_sensor(sensor: Sensor, frame: Frame, line: Line | None, rig: Rig) -> Iterator[Finding]:
    rows, outlier = frame.used(COUNT, sensor.reference), _outlier(line) if line else None
    if outlier:
        yield outlier
    yield from (finding for finding in _saturated(sensor, rows, rig) if not outlier or finding.row != outlier.row)
    if line and outlier:
        yield from _short(line, rig)
    elif line and line.follows:
        yield from (*_bent(line), *_short(line, rig), *_off_the_sheet(line, rig))
    elif line:
        template = N_(
            "{sensor}: the counts do not follow the reference. Check that they come from this sensor's channel, "
            "and look for a slip."
        )
        yield _whole(sensor, say(template, sensor=sensor.title), "no_line")
    elif len(rows) and not any(stuck.unmoved(rows, COUNT, rows[sensor.reference])):
        template = N_("{sensor}: a line needs at least three different counts, since two always fit one. Take more.")
        yield _whole(sensor, say(template, sensor=sensor.title), "few_points")


def _whole(sensor: Sensor, message: str, kind: Kind) -> Finding:
    return Finding(sensor.table, None, sensor.reference.name, message, kind)


def _saturated(sensor: Sensor, rows: Frame, rig: Rig) -> Iterator[Finding]:
    if not sensor.converted:
        return
    top = rig["full_scale_count"]
    for row, count in zip(rows.rows.tolist(), rows[COUNT], strict=True):
        if count in (0, top):
            template = N_(
                "A count of {value:g} is an end of the converter's scale, which any signal beyond it gives too. "
                "Exclude the row unless you are sure of it."
            )
            yield Finding(sensor.table, row + 1, COUNT.name, say(template, value=count), "saturated")
        elif abs(count) > top:
            template = N_("The converter counts only to {top:g}. Check this count, or set its largest count under Rig.")
            yield Finding(sensor.table, row + 1, COUNT.name, say(template, top=top), "impossible")


def _outlier(line: Line) -> Finding | None:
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
    message = say(
        "This point lies {miss} off the line of the others, which keep within {rest} of it.",
        miss=line.format(abs(misses[worst]), 2),
        rest=line.format(np.abs(misses[others]).max(), 2),
    )
    advice = say(
        "A count of 0 may have been assumed and not read. Measure it, or exclude the row."
        if counts[worst] == 0
        else "Read it again, or exclude the row."
    )
    return Finding(line.sensor.table, int(line.rows.rows[worst]) + 1, COUNT.name, f"{message} {advice}", "outlier")


def _bent(line: Line) -> Iterator[Finding]:
    rows = line.rows
    parabola = fit(rows[COUNT], rows[line.sensor.reference], 2)
    if parabola and parabola.freedom > 1:
        bow = float(np.abs(parabola(rows[COUNT]) - line.curve(rows[COUNT])).max())
        curvature = parabola.coefficient(2)
        if abs(curvature.value) > 1.5 * curvature.half_width and bow > _SLIGHT * np.ptp(line.range):
            template = N_(
                "{sensor}: the residuals bend, by {bow}, so a straight line does not describe this sensor. "
                "Calibrate over a narrower range, or check the reference."
            )
            yield _whole(line.sensor, say(template, sensor=line.sensor.title, bow=line.format(bow, 2)), "bent")


def _short(line: Line, rig: Rig) -> Iterator[Finding]:
    needed, (low, high) = rig.several(line.sensor.use.name), line.range
    slack = _BEYOND * (high - low)
    if needed and (min(needed) < low - slack or max(needed) > high + slack):
        message = say(
            "{sensor}: the line holds from {low} to {high}, but the pump test runs from {first} to {last}. "
            "Readings beyond the line are extrapolated. Add points there.",
            sensor=line.sensor.title,
            low=line.format(low),
            high=line.format(high),
            first=line.format(min(needed)),
            last=line.format(max(needed)),
        )
        yield _whole(line.sensor, sentences(message, _if_the_examples(rig, line.sensor.use.name)), "range")


def _off_the_sheet(line: Line, rig: Rig) -> Iterator[Finding]:
    sensor, rows = line.sensor, line.rows
    gaps = np.abs(rows[sensor.data_sheet] - rows[sensor.on_line])
    if np.isfinite(gaps).all() and gaps.max() > _OFF_THE_SHEET * np.ptp(line.range):
        message = say(
            "{sensor}: the data sheet's scale is up to {gap} from this line, which reads zero at a count of {zero}. "
            "The signal may be shifted or scaled on its way.",
            sensor=sensor.title,
            gap=line.format(gaps.max(), 2),
            zero=COUNT.format(round(line.count_at(0.0)), 6),
        )
        assert sensor.ideal
        # It is what a calibration is there to find, and no fault of whoever took the readings.
        yield _whole(sensor, sentences(message, _if_the_examples(rig, *sensor.ideal[0])), "remark")


def _if_the_examples(rig: Rig, *names: str) -> str:
    if any(map(rig.confirmed, names)):
        return ""
    return say("This is judged by the example's bench: on another, set {names}.", names=all_of(map(rig.named, names)))
