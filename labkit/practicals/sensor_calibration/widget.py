"""The calibration lines of the form, each with a button that saves it into the rig file."""

from typing import Any

from labkit.errors import Refusal
from labkit.practicals.sensor_calibration import PRACTICAL, saving
from labkit.practicals.sensor_calibration.lines import Line
from labkit.practicals.sensor_calibration.sensors import SENSORS
from labkit.quantities import units
from labkit.session.checking import RESULTS
from labkit.session.session import OptionalPath, Session, session_based_on
from labkit.text import say
from labkit.widgets.base import SessionWidget, script


class Calibration(SessionWidget):
    _esm = script("calibration", beside=__file__)

    def __init__(self, session: Session) -> None:
        self._names: dict[str, str] = {}
        self._known = saving.sensor_names(session)
        super().__init__(session, "calibration")

    def state(self) -> dict[str, Any]:
        lines = {} if self.session.hides(RESULTS) else saving.lines(self.session)
        return {"lines": [self._row(line) for line in lines.values()], "known": self._known}

    def still(self) -> dict[str, Any]:
        return {"text/plain": say("Here the calibration lines are saved into the rig file.")}

    def do_name(self, kind: str, name: str) -> None:
        self._names[kind] = name

    def do_save(self, kind: str) -> None:
        self._check_shown()
        self.told = saving.save(self.session, kind, self._name(kind))
        self._known = saving.sensor_names(self.session)

    def do_download(self) -> None:
        self._check_shown()
        names = {kind: self._name(kind) or kind for kind in saving.lines(self.session)}
        self.download("sensors.toml", saving.as_file(self.session, names).encode())

    def _check_shown(self) -> None:
        if self.session.hides(RESULTS):
            raise Refusal("The lines appear once your own calculation has passed the check.")

    def _name(self, kind: str) -> str:
        """As chosen, or as streamed. Where a rig has two sensors of a kind, the student must say which."""
        if kind in self._names:
            return self._names[kind]
        table = next(sensor.table for sensor in SENSORS if sensor.name == kind)
        streamed = saving.streamed_from(self.session, table)
        alike = streamed or [name for name in self._known if name.startswith(kind)] or [kind]
        return alike[0] if len(alike) == 1 else ""

    def _row(self, line: Line) -> dict[str, Any]:
        sensor, unit = line.sensor, units.pretty(line.unit.symbol)
        low, high = (value / line.unit.factor for value in line.range)
        count = sum(f.table == sensor.table and f.kind != "empty" for f in self.session.case.analysis.findings)
        return {
            "kind": sensor.name,
            "title": sensor.title,
            "line": say(
                "{equation}, from {low:g} to {high:g} {unit}", equation=line.equation, low=low, high=high, unit=unit
            ),
            "name": self._name(sensor.name),
            "objection": saving.objection(self.session, line),
            "findings": say("Findings: {count}", count=count) if count else "",
        }


def calibration(practical: str = PRACTICAL.name, *, work: OptionalPath = None) -> object:
    """The lines of the sensor-calibration practical, to be saved into the rig files that the live channels read."""
    session = session_based_on(PRACTICAL, practical, work)
    with session.lock:
        return Calibration(session)
