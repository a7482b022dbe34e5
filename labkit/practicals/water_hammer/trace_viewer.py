"""Opening or capturing a trace, moving its cursors, and sending what they read to the table."""

import math
from dataclasses import replace
from typing import Any

from labkit import limits
from labkit.analysis.reduction import reduce
from labkit.charts.model import Chart
from labkit.decode import check_size
from labkit.errors import Refusal, within
from labkit.instruments import oscilloscope
from labkit.instruments.wiring.devices import Wired, oscilloscope_in
from labkit.practicals.water_hammer import PRACTICAL, charts, findings, trace_rows
from labkit.practicals.water_hammer.table import READINGS
from labkit.practicals.water_hammer.traces import SENSORS, Reading, as_row, read
from labkit.quantities import numbers
from labkit.readings.traces.model import Trace
from labkit.session import tracing
from labkit.session.session import OptionalPath, Session, session_based_on
from labkit.text import N_, quoted, say
from labkit.widgets.base import script
from labkit.widgets.charted import Charted

# Each cursor's name and the quantity on its axis.
_CURSORS = {
    "from": (N_("Period from"), charts.TIME),
    "to": (N_("Period to"), charts.TIME),
    "collapse": (N_("Collapse"), charts.TIME),
    "highest": (N_("Highest"), charts.PRESSURE),
    "lowest": (N_("Lowest"), charts.PRESSURE),
}
_TIMING = ("from", "to", "cycles")
_ZOOMS = {"event": N_("The event"), "first": N_("The first swings"), "whole": N_("The whole record")}


class TraceViewer(Charted):
    _esm = script("overlay", "traces", beside=__file__)

    def __init__(self, session: Session) -> None:
        self._chosen, self._count, self._zoom = 0, 0, "event"
        self._upload = bytearray()
        super().__init__(session, "traces", 340)

    def depends_on(self) -> object:
        # A trace that has just arrived, by whatever way, is the one to show.
        if (count := len(self.session.case.test.traces)) != self._count:
            self._chosen = count - 1 if count > self._count else min(self._chosen, count - 1)
            self._count = count
        return self._chosen, self._zoom, self.session.provisions.rig.settings

    def draw(self) -> tuple[Chart | None, dict[str, Any]]:
        case = self.session.case
        view: dict[str, Any] = {
            "names": [trace.name for trace in case.test.traces],
            "example": bool(case.stamp),
            "scope": bool(self._oscilloscope()),
            "limit": limits.TRACE_BYTES,
        }
        if not case.test.traces:
            return None, view
        reading, span = self._reading(), self._span(self._zoom)
        places, test = self._places(reading), reduce(case.given)
        cursors = [
            {"key": key, "label": say(label), "unit": q.unit, "time": q is charts.TIME, "value": places[key] / q.scale}
            for key, (label, q) in _CURSORS.items()
            if key in places and reading.channels
        ]
        view |= {
            "chosen": self._chosen,
            "zoom": self._zoom,
            "zooms": [(key, say(label)) for key, label in _ZOOMS.items()],
            "cursors": cursors,
            "cycles": f"{places['cycles']:g}",
            "moved": bool(reading.trace.cursors),
            "findings": [finding.message for finding in findings.of_trace(self._chosen + 1, reading, test)]
            + trace_rows.typed_over(self.session, reading.trace),
        }
        return charts.of_trace("trace", reading, span, marked=False).chart, view

    def exported(self) -> Chart | None:
        return self._chart and charts.of_trace("trace", self._reading()).chart

    def still(self) -> dict[str, Any]:
        return {"text/plain": say("Here you open a trace and move its cursors. Run this cell to use it.")}

    def do_choose(self, index: int) -> None:
        self._chosen = min(max(index, 0), self._count - 1)

    def do_zoom(self, zoom: str) -> None:
        self._zoom = zoom if zoom in _ZOOMS else self._zoom

    def do_chunk(self, data: bytes = b"", *, name: str, offset: int, size: int) -> None:
        """A file comes in pieces, since one message to the kernel holds 10 MiB at most."""
        received, self._upload = self._upload if offset else bytearray(), bytearray()
        with within(name):
            check_size(max(size, offset + len(data)), limits.TRACE_BYTES)
            if len(received) != offset:
                raise Refusal("A piece of the file was lost on the way. Open it again.")
            received += data
            if len(received) < size:
                self._upload = received
            elif told := tracing.open_file(self.session, name, bytes(received)):
                self.told = told
            else:
                raise Refusal(
                    "This is not a trace. It needs a column of time and one of pressure, with headings such as "
                    "“Time [ms]” and “Pump outlet pressure [bar abs]”. A table of tests goes into the form."
                )

    def do_capture(self) -> None:
        if not (wired := self._oscilloscope()):
            raise Refusal("The rig file names no oscilloscope.")
        trace = oscilloscope.capture(wired, SENSORS, tracing.settings_for(self.session))
        self.told = tracing.add(self.session, trace)

    def do_cursor(self, key: str, value: float) -> None:
        if key in _CURSORS and abs(value) < limits.LARGEST_NUMBER:
            self._move(key, value * _CURSORS[key][1].scale)

    def do_cycles(self, text: str) -> None:
        if not 0.25 <= (cycles := numbers.read(text.strip())) <= 1000:
            raise Refusal(
                "{text} is not a number of periods. Count them from one cursor to the other.", text=quoted(text)
            )
        self._move("cycles", cycles)

    def do_automatic(self) -> None:
        tracing.change(self.session, self._chosen, replace(self._trace(), cursors={}))

    def do_remove(self) -> None:
        self.told = [say("{name} was removed. The form's Undo brings it back.", name=quoted(self._trace().name))]
        if (row := trace_rows.row_of(self.session.sheet(READINGS.name), self._trace())) is not None:
            self.told.append(say("Row {row} keeps its readings, and no longer follows the calibration.", row=row + 1))
        tracing.change(self.session, self._chosen, None)

    def do_send(self) -> None:
        reading = self._reading()
        if not (cells := as_row(reading, self.completed_rig())):
            raise Refusal("This trace gives nothing to put in the table.")
        self.told = trace_rows.send(self.session, reading.trace, cells, self.completed_rig())
        if "flow" not in cells:
            self.told.append(say("Type that run's series and its other steady readings beside it."))

    def _oscilloscope(self) -> Wired | None:
        """Only the course's own rig file may name an address: a work file can come from anybody."""
        return oscilloscope_in(self.session.provisions.rig.settings)

    def _trace(self) -> Trace:
        if not 0 <= self._chosen < len(traces := self.session.case.test.traces):
            raise Refusal("Open a trace first.")
        return traces[self._chosen]

    def _reading(self) -> Reading:
        return read(self._trace(), self.completed_rig())

    def _span(self, zoom: str) -> tuple[float, float]:
        """It follows the automatic marks, so that the chart stands still under a cursor."""
        reading = read(replace(self._trace(), cursors={}), self.completed_rig())
        time, (first, last) = reading.trace.record.time, charts.window(reading)
        if zoom == "whole":
            return float(time[0]), float(time[-1])
        if zoom == "first":
            cavity = reading.marks.collapse - reading.marks.start
            wanted = 2 * reading.marks.period.value + (0.0 if math.isnan(cavity) else cavity)
            last = min(last, reading.marks.start + wanted) if math.isfinite(wanted) else (2 * first + last) / 3
        return first, last

    def _places(self, reading: Reading) -> dict[str, float]:
        """Where no period was found, its cursors wait in the middle of the chart."""
        first, last = self._span("event")
        return {"from": (2 * first + last) / 3, "to": (first + 2 * last) / 3, "cycles": 1.0} | reading.cursors

    def _move(self, key: str, value: float) -> None:
        reading = self._reading()
        timing = {name: float(self._places(reading)[name]) for name in _TIMING} if key in _TIMING else {}
        cursors = reading.trace.cursors | timing | {key: value}
        tracing.change(self.session, self._chosen, replace(reading.trace, cursors=cursors))


def traces(practical: str = PRACTICAL.name, *, work: OptionalPath = None) -> object:
    """The water-hammer traces of a work file, with their cursors and a button that sends a row to the form."""
    session = session_based_on(PRACTICAL, practical, work)
    with session.lock:
        return TraceViewer(session)
