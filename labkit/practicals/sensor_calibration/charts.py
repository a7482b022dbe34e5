"""Each sensor's line, and its residuals."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from labkit.authoring import Frame, Plot, Rig, say
from labkit.charts.model import MUTED
from labkit.practicals.sensor_calibration.lines import Line
from labkit.practicals.sensor_calibration.sensors import COUNT, Sensor
from labkit.quantities import units


def of_sensor(sensor: Sensor, frame: Frame, line: Line | None, rig: Rig, colour: int) -> Iterator[Plot]:
    title = say("{sensor}: the line", sensor=sensor.title)
    plot = Plot(sensor.name, title, COUNT, sensor.reference)
    plot.fit(sensor.name, line.curve if line else None, frame, colour=colour)
    plot.readings(frame, say("Measured"), colour=colour)
    if line:
        _extend(plot, line, rig, colour)
        if line.unit.symbol != sensor.reference.unit:
            plot.note(say("In {unit}: {equation}", unit=units.pretty(line.unit.symbol), equation=line.equation))
    rows = frame.used(COUNT, sensor.data_sheet)
    order = np.argsort(rows[COUNT])
    plot.line(rows[COUNT][order], rows[sensor.data_sheet][order], say("Data sheet"), colour=MUTED, dash="dashed")
    yield plot
    if line or sensor.table == "readings":
        yield _residuals(sensor, frame, colour)


def _extend(plot: Plot, line: Line, rig: Rig, colour: int) -> None:
    """Carry the line on over what the pump test needs of it."""
    if not (needed := rig.several(line.sensor.use.name)) or not line.follows:
        return
    curve = line.curve
    ends = [line.count_at(min(needed)), line.count_at(max(needed))]
    reach = 10 * (curve.high - curve.low)
    first, last = np.clip(np.sort(ends), curve.low - reach, curve.high + reach)
    for start, stop in ((first, curve.low), (curve.high, last)):
        if stop - start > 0.02 * (curve.high - curve.low):
            counts = np.array([start, stop])
            plot.line(counts, curve(counts), say("Extrapolated for the pump test"), colour=colour, dash="dotted")


def _residuals(sensor: Sensor, frame: Frame, colour: int) -> Plot:
    title = say("{sensor}: residuals", sensor=sensor.title)
    axis = replace(sensor.residual, label=say("Reference less line"))
    plot = Plot(sensor.residual.name, title, COUNT, axis, from_zero="xy")
    counts = frame.used(sensor.residual)[COUNT]
    if len(counts):
        plot.line([min(counts.min(), 0), counts.max()], [0, 0], colour=MUTED, thin=True)
    plot.readings(frame, "", y=sensor.residual, bars=False, colour=colour)
    return plot
