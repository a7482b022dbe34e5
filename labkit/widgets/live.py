"""The live panel: a source of readings, its values as they come, and a button that records a point."""

import json
import threading
import time
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets
import traitlets

from labkit.analysis.frame import Frame
from labkit.analysis.reduction import reduce
from labkit.analysis.table import LiveComment
from labkit.charts.model import Chart
from labkit.errors import Refusal
from labkit.instruments.acquisition import Acquisition, Status
from labkit.instruments.export import log_as_csv
from labkit.instruments.recording import Mean, Point
from labkit.instruments.source import Source
from labkit.quantities import units
from labkit.session import editing, hiding, sources, streaming
from labkit.session.connection import Connection
from labkit.session.session import OptionalPath, Session, session_with_readings
from labkit.session.streaming import Capture, Captured, StartCapture, Stream
from labkit.simulation.interface import Bench
from labkit.text import say
from labkit.widgets import live_view
from labkit.widgets.base import SessionWidget, failure, is_exporting, script
from labkit.widgets.gallery import Gallery
from labkit.widgets.instrument_setup import SetupForm
from labkit.widgets.live_setpoint import Setpoint

_PERIOD = 1 / 14
# With no page looking, drawing would only pile up in the server's buffer. Reading and logging go on.
_UNWATCHED_AFTER = 600
_OPENINGS = ("0", "25", "50", "75", "100")
# The alarm with which each work file's last connection ended. A panel that replaces another must go on showing it.
_left_on: dict[Path, str] = {}


class LivePanel(SessionWidget):
    """``tick`` is drawn from a thread of its own, so that it keeps moving while a cell runs."""

    _esm = script("live")
    tick = traitlets.Unicode("{}").tag(sync=True)

    def __init__(self, session: Session, seed: int | None) -> None:
        self._acquisition: Acquisition | None = None
        self._capture: Capture | None = None
        self._stream: Stream | None = None
        self._bench: Bench | None = None
        self._connection: Connection | None = None
        self._table = session.practical.tables[0].name
        self._typed: dict[str, str] = {}
        self._log: Path | None = None
        self._chart_key = ""
        self._comment, self._setpoint = LiveComment(), Setpoint()
        self._chart: Chart | None = None
        self._watched = time.monotonic()
        self._seed = sources.last_seed(session) if seed is None else str(seed)
        self._gallery = Gallery(session.practical.name, lambda table, row: None, "bare", 300)
        super().__init__(session, "live")
        self.box = ipywidgets.Box(
            [self, self._gallery], _dom_classes=["labkit-form", "labkit-live"], layout=self._gallery.layout
        )

    def state(self) -> dict[str, Any]:
        offered_sources = [] if self._stream else sources.offered(self.session)
        state: dict[str, Any] = {"sources": offered_sources, "seed": self._seed, "log": bool(self._log)}
        state |= {
            "connected": self._stream and str(self._stream.origin),
            "outdated": bool(self._connection and self._connection.is_outdated()),
            "left_on": _left_on.get(self.session.path, ""),
        }
        if not self._stream or self.session.work.showing_example:
            self._chart = None
            return state | {"example": bool(self._stream)}
        quantities, bench = self.session.practical.vocabulary.quantities, self._bench
        charts = [chart for chart in self.session.case.analysis.charts if self._table in chart.plotted]
        offered = [chart for chart in charts if chart.key == self._chart_key] or charts
        if self.session.layout(self._table).series and not self._stream.source.controller:
            offered = live_view.best_first(offered, self._table, len(self.session.sheet(self._table).rows) - 1)
        self._chart = next(iter(offered), None)
        source, taps = self._stream.source, self._taps(self._table)
        controller = source.controller
        unused = {c.quantity for c in source.channels if controller and c.solenoid and c.quantity not in taps}
        return state | {
            "simulated": source.simulated,
            "channels": [
                (quantities[c.quantity].label, units.pretty(c.unit), c.solenoid, c.quantity not in unused)
                for c in source.channels
            ],
            "pumps": list(controller.lamps.pumps) if controller and controller.writes else [],
            "tares": any(channel.tare for channel in source.channels),
            "switching": self._about_switching(source),
            "controls": [asdict(control) | {"value": bench.position(control.name)} for control in bench.controls]
            if bench
            else [],
            "tables": [(spec.name, spec.title) for spec in self.session.practical.tables if not spec.reference],
            "table": self._table,
            "captures": bool(self._capture_for(self._table)),
            "typed": [
                {"name": name, "label": quantities[name].label, "unit": units.pretty(unit), "text": text}
                | {"presets": _OPENINGS if (name, unit) == ("opening", "%") and controller else []}
                for name, (text, unit) in self._by_hand(self._table).items()
            ],
            "charts": [(chart.key, chart.title) for chart in charts],
            "chart": self._chart and self._chart.key,
            "notes": self._chart.notes if self._chart else [],
            "seconds": live_view.STRIP_SECONDS,
        }

    def still(self) -> dict[str, Any]:
        return {"text/plain": say("Here readings stream in, from instruments or from a virtual bench.")}

    def do_connect(self, source: str, seed: str) -> None:
        self.do_disconnect()
        self._show_set_up(None)
        session, log = self.session, None
        if source == sources.BENCH:
            stream, self._bench = sources.virtual_bench(session, seed)
            self._seed, log = seed.strip(), sources.new_log(session, stream.origin.seed)
        elif wired := sources.from_instruments(session, source):
            stream, log = wired, sources.new_log(session)
            if source.startswith(sources.COUNTS):
                self.do_table(sources.table_for_counts(session, source))
        else:
            stream = sources.replay(session, source)
        streaming.check_unmixed(session, stream)
        self.told = list(filter(None, [editing.start_own(session), *stream.notes]))
        self._stream, self._acquisition = (
            stream,
            Acquisition(stream.source, log, session.practical.vocabulary.quantities),
        )
        self._connection = Connection(session, source, self._seed)
        self._acquisition.start()
        self._log = log if stream.source.controller else None
        self._watched = time.monotonic()
        threading.Thread(target=self._keep_drawing, args=(self._acquisition,), name="labkit panel", daemon=True).start()

    def do_reconnect(self) -> None:
        if connection := self._connection:
            self.do_connect(connection.source, connection.seed)

    def do_disconnect(self) -> None:
        self.do_cancel()
        self._connection = None
        acquisition, self._acquisition, self._stream, self._bench = self._acquisition, None, None, None
        self._comment, self._setpoint = LiveComment(), Setpoint()
        if acquisition:
            acquisition.stop()
            # A connection that never got through has learnt nothing to end an earlier alarm.
            if acquisition.source.controller and (acquisition.alarm or any(acquisition.counts.values())):
                _left_on[self.session.path] = acquisition.alarm
        self._draw_chart(None)

    def do_set_up(self) -> None:
        self._show_set_up(SetupForm(self.session, "live set-up"))

    def _show_set_up(self, form: SetupForm | None) -> None:
        earlier, self.box.children = self.box.children[2:], [self, self._gallery, *filter(None, [form])]
        for each in earlier:
            each.close()

    def do_own(self) -> None:
        editing.start_own(self.session)

    def do_turn(self, control: str, value: float) -> None:
        if self._bench:
            self._bench.turn(control, value)

    def do_table(self, table: str) -> None:
        self._table, self._typed, self._chart_key = table, {}, ""

    def do_chart(self, key: str) -> None:
        self._chart_key = key

    def do_type(self, name: str, text: str) -> None:
        self._typed[name] = text

    def do_record(self) -> None:
        acquisition, table = self._acquisition, self._table
        if acquisition:
            self.do_cancel()
            acquisition.record(partial(self._recorded, acquisition, table), self._taps(table))

    def do_tare(self) -> None:
        if self._acquisition:
            self._acquisition.tare()
            self.told = [say("Tared. It holds until you disconnect.")]

    def do_pump(self, name: str, on: bool) -> None:
        if self._stream and (controller := self._stream.source.controller):
            controller.switch_pump(name, on)

    def do_download_log(self) -> None:
        if self._log:
            self.download(self._log.with_suffix(".csv").name, log_as_csv(self._log).encode())

    def do_capture(self) -> None:
        acquisition, stream, table = self._acquisition, self._stream, self._table
        if acquisition and stream and (start := self._capture_for(table)):
            self.do_cancel()
            on_done = partial(self._recorded, acquisition, table)
            self._capture = start(acquisition, stream, partial(self._other_columns, table), on_done)

    def do_cancel(self) -> None:
        if self._capture:
            self._capture.cancel()
        if self._acquisition:
            self._acquisition.cancel_recording()

    def close(self) -> None:
        if hasattr(self, "box"):
            with self.session.lock:
                self.do_disconnect()
            for part in (*self.box.children[1:], self.box):
                part.close()
        super().close()

    def _received(self, widget: Any, command: dict[str, Any], buffers: list[Any]) -> None:
        self._watched = time.monotonic()
        if command["op"] != "watching":
            super()._received(widget, command, buffers)

    def _recorded(self, acquisition: Acquisition, table: str, outcome: Point | Captured | Refusal) -> None:
        with self.session.lock:
            if acquisition is self._acquisition:
                self.perform({"op": "keep", "table": table, "outcome": outcome})

    def do_keep(self, table: str, outcome: Point | Captured | Refusal) -> None:
        if isinstance(outcome, Refusal):
            raise outcome
        assert self._stream
        editing.start_own(self.session)
        kept = outcome if isinstance(outcome, Captured) else Captured(outcome, {}, "")
        typed = {**self._other_columns(table), **kept.written}
        streaming.check_unmixed(self.session, self._stream)
        if not isinstance(outcome, Captured):
            typed = dict(streaming.steady_row(self.session, table, self._stream, outcome, typed))
        self.session.change_test(streaming.with_row(self.session, table, self._stream, kept.point.values, typed))
        row = len(self.session.sheet(table).rows)
        series = {quantity.name for quantity in self.session.layout(table).series}
        self._typed = {name: text for name, text in self._typed.items() if name in series}
        self.told = list(filter(None, [kept.message, say("Row {row} is recorded.", row=row)]))
        self.told += streaming.flag_warnings(self.session.layout(table), kept.point.values)
        self.told += [f.message for f in hiding.in_words(self.session).findings if (f.table, f.row) == (table, row)]

    def _keep_drawing(self, acquisition: Acquisition) -> None:
        due = time.monotonic()
        while acquisition is self._acquisition:
            if time.monotonic() - self._watched < _UNWATCHED_AFTER:
                self._draw(acquisition)
            due = max(due + _PERIOD, time.monotonic() + _PERIOD / 4)
            time.sleep(max(due - time.monotonic(), 0))

    def _draw(self, acquisition: Acquisition) -> None:
        statuses, bench, problem = acquisition.status(), self._bench, acquisition.log_problem
        # The values never wait for the chart, which is skipped while an edit is being worked out.
        if self.session.lock.acquire(blocking=False):
            try:
                if acquisition is self._acquisition:
                    frame = self._follow(statuses)
                    self._draw_chart(self._chart and live_view.with_point(self._chart, frame))
            except Exception as error:
                problem = failure(error)
            finally:
                self.session.lock.release()
        remark, comment = bench.remark() if bench else "", self._comment
        if comment.urgent:
            problem = "\n".join(filter(None, (comment.text, problem)))
        else:
            remark = f"{comment.text} {remark}".strip()
        tick = {"tiles": live_view.tiles(acquisition, statuses), "recording": acquisition.recording, "problem": problem}
        tick["capturing"] = self._capture.progress if self._capture else ""
        tick |= live_view.switches(acquisition)
        tick |= live_view.faults(acquisition.source, statuses, self.session.practical.vocabulary.quantities)
        newest = min((statuses[name].time for name in acquisition.source.streamed), default=time.time())
        self.tick = json.dumps(
            tick | {"setpoint": self._setpoint.shown, "remark": remark, "time": newest, "drawn": time.time()}
        )

    def _follow(self, statuses: dict[str, Status]) -> Frame | None:
        """The table with a last row for the machine's present state, from which its comment and setpoint are taken."""
        assert self._stream
        # A tap's last pressure says nothing of where the machine is now.
        now = {name: statuses[name].value for name in self._stream.source.streamed}
        means = {name: Mean(value, 0.0, 1) for name, value in now.items() if value is not None}
        table, test = self._table, None
        spec = next(spec for spec in self.session.practical.tables if spec.name == table)
        if not self.session.work.showing_example:
            with suppress(Refusal):
                typed = self._other_columns(table)
                given = streaming.input_with_row(self.session, table, self._stream, means, typed)
                test = reduce(self._setpoint.held(self.session, spec, given))
        self._setpoint.follow(self.session, spec, test)
        if not test:
            return None
        frame = test[table]
        self._comment = spec.live_comment(frame.where(frame.rows[-1:])) if spec.live_comment else LiveComment()
        return frame

    def _draw_chart(self, chart: Chart | None) -> None:
        self._gallery.show([replace(chart, live=True)] if chart else [], veil=hiding.veil_of(self.session))

    def _taps(self, table: str) -> list[str]:
        assert self._stream
        return streaming.taps_for(self.session.layout(table), self.session.sheet(table), self._stream.source)

    def _capture_for(self, table: str) -> StartCapture | None:
        """Taps are read one after another, so an event cannot be followed on them."""
        return None if self._taps(table) else streaming.capture_for(self.session, table)

    def _about_switching(self, source: Source) -> str:
        if not source.controller:
            return ""
        return say(
            "PLC at {address}. No button here is an emergency stop."
            if source.controller.writes
            else "PLC at {address}. The rig file does not allow writing to it, so no pressure tap is scanned.",
            address=source.controller.address,
        )

    def _by_hand(self, table: str) -> dict[str, tuple[str, str]]:
        assert self._stream
        given = {*self._stream.source.streamed, *self._taps(table), *(self._bench.series(table) if self._bench else ())}
        columns = streaming.typed_columns(
            self.session.layout(table), self.session.sheet(table), given, everything=not self._bench
        )
        return {column.quantity: (self._typed.get(column.quantity, ""), column.unit) for column in columns}

    def _other_columns(self, table: str) -> dict[str, tuple[str, str]]:
        return self._by_hand(table) | (self._bench.series(table) if self._bench else {})


class _Shown:
    def __init__(self, panel: LivePanel) -> None:
        self._panel = panel

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        return ({} if is_exporting() else self._panel.box._repr_mimebundle_(**kwargs)) | self._panel.still()


def live(practical: str, *, seed: int | None = None, work: OptionalPath = None) -> object:
    """A panel that streams readings from the rig's instruments, a virtual bench or a log into the form's tables.

    ``seed`` is offered for the virtual bench. Nothing is opened until the student connects.
    """
    session = session_with_readings(practical, work)
    with session.lock:
        return _Shown(LivePanel(session, seed))
