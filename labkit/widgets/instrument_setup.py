"""The form in which an instrument is wired to a column."""

import json
import threading
import time
from dataclasses import asdict
from typing import Any

import traitlets

from labkit.errors import Refusal
from labkit.instruments.faults import Fault
from labkit.instruments.probes.probe import Field, Probe
from labkit.quantities import units
from labkit.session.session import OptionalPath, Session, session_for, session_with_readings
from labkit.session.setup.steps import InstrumentSetup
from labkit.text import numeric, say
from labkit.widgets.base import STATIC, SessionWidget, failure, script

_PERIOD = 0.25
# A form that was left open must not hold the port for ever.
_ABANDONED_AFTER = 1800


class SetupForm(SessionWidget):
    """``view`` has the questions, and ``tick`` what the instrument is sending."""

    _esm = script("instrument_setup")
    _css = SessionWidget._css + (STATIC / "instrument_setup.css").read_text(encoding="utf-8")
    tick = traitlets.Unicode("{}").tag(sync=True)

    def __init__(self, session: Session, role: str) -> None:
        self._setup, self._is_done = InstrumentSetup(session), False
        self._used = time.monotonic()
        super().__init__(session, role)

    def state(self) -> dict[str, Any]:
        setup = self._setup
        return {
            "done": self._is_done,
            "wired": [asdict(column) for column in setup.wired_columns()],
            "steps": {
                step: [[asdict(question) | {"text": text} for question, text in row] for row in rows]
                for step, rows in setup.questions().items()
            },
            "listens": setup.device.driver == "line_stream",
            "sends": setup.device.probe and setup.device.probe.sends(),
            "table": setup.device.driver.startswith("modbus"),
            "field": setup.field and asdict(setup.field),
        }

    def still(self) -> dict[str, Any]:
        return {"text/plain": say("Here an instrument is wired to a column, and saved in the rig file.")}

    def perform(self, command: dict[str, Any], buffers: list[Any] | None = None) -> None:
        with self.session.lock:
            self._used = time.monotonic()
            super().perform(command, buffers)
            self._draw()

    def do_find_ports(self) -> None:
        self._setup.device.find_ports()

    def do_answer(self, step: str, name: str, text: str) -> None:
        self._setup.answer(step, name, text)

    def do_connect(self) -> None:
        self.told = self._setup.connect()
        threading.Thread(
            target=self._keep_drawing, args=(self._setup.device.probe,), name="labkit set-up", daemon=True
        ).start()

    def do_disconnect(self) -> None:
        self._setup.device.disconnect()

    def do_another(self) -> None:
        self._setup.answer("connection", "device", "")

    def do_point(self, key: str) -> None:
        self._setup.point_at(key)

    def do_take(self, point: int) -> None:
        self._setup.take_point(point)

    def do_save(self) -> None:
        self.told = self._setup.save()

    def do_save_connection(self) -> None:
        self.told = self._setup.save_connection()

    def do_remove(self, quantity: str) -> None:
        self.told = self._setup.remove(quantity)

    def do_done(self, done: bool) -> None:
        self._setup.device.disconnect()
        self._is_done = done

    def close(self) -> None:
        if hasattr(self, "session"):
            with self.session.lock:
                self._setup.device.disconnect()
        super().close()

    def _keep_drawing(self, probe: Probe[Any]) -> None:
        while probe is self._setup.device.probe:
            time.sleep(_PERIOD)
            with self.session.lock:
                if time.monotonic() - self._used > _ABANDONED_AFTER:
                    self.perform({"op": "disconnect"})
                self._draw()

    def _draw(self) -> None:
        tick: dict[str, Any] = {}
        if probe := self._setup.device.probe:
            try:
                tick |= {"problem": self._setup.device.problem(), "waiting": self._setup.device.is_waiting}
                tick |= {"notes": probe.notes(), "moved": self._setup.device.is_moved}
                tick["rows"] = [[asdict(c) if isinstance(c, Field) else c for c in row] for row in probe.rows()]
                tick |= self._preview(tick["problem"]) if self._setup.field else {}
            except Refusal as refusal:
                tick |= {"problem": refusal.plain, "waiting": False}
            except Exception as error:
                tick |= {"problem": failure(error), "waiting": False}
        self.tick = json.dumps(tick)

    def _preview(self, problem: str) -> dict[str, Any]:
        setup, number = self._setup, self._setup.number()
        preview: dict[str, Any] = {"number": "" if problem or isinstance(number, Fault) else numeric(f"{number:.7g}")}
        try:
            value, unit = setup.value(), setup.channel().unit
        except Refusal as refusal:
            return preview | {"missing": refusal.plain}
        preview |= {"ready": True, "cautions": setup.cautions()}
        if problem or isinstance(value, Fault):
            return preview | {"fault": problem or str(value)}
        return preview | {"value": units.with_unit(f"{value + 0.0:.5g}", unit)}


def set_up_instruments(practical: str, *, rig: OptionalPath = None, work: OptionalPath = None) -> object:
    """A form that wires an instrument to one of the practical's columns, and saves that in the rig file.

    ``rig`` and ``work`` are as for ``form``. Nothing is opened until the user connects.
    """
    session_with_readings(practical, work)
    session = session_for(practical, work, rig)
    with session.lock:
        return SetupForm(session, "set-up")
