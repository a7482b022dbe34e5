"""A result that calibrates a meter, with a button that saves it into the rig file."""

from typing import Any

from labkit.errors import Refusal
from labkit.fitting.uncertainty import written
from labkit.quantities.units import with_unit
from labkit.session import calibrating
from labkit.session.checking import RESULTS
from labkit.session.session import OptionalPath, Session, session_with_readings
from labkit.text import say
from labkit.widgets.base import SessionWidget, script


class MeterCalibration(SessionWidget):
    _esm = script("meter_calibration")

    def __init__(self, session: Session) -> None:
        super().__init__(session, "meter_calibration")

    def state(self) -> dict[str, Any]:
        if not (offered := self._offer()):
            return {"result": "", "meter": "", "objection": ""}
        result = offered.calibration.result
        value = with_unit(written(offered.value, offered.uncertainty), result.unit)
        return {
            "result": say("{setting} = {value}", setting=result.label, value=value),
            "meter": calibrating.described(self.session, offered),
            "objection": calibrating.objection(self.session),
        }

    def still(self) -> dict[str, Any]:
        return {"text/plain": say("Here the result is saved into the rig file.")}

    def do_save(self) -> None:
        self._required()
        self.told = calibrating.save(self.session)

    def do_download(self) -> None:
        self.download("meter.toml", calibrating.as_file(self.session, self._required()).encode())

    def _offer(self) -> calibrating.Offer | None:
        return None if self.session.hides(RESULTS) else calibrating.offer(self.session)

    def _required(self) -> calibrating.Offer:
        if not (offered := self._offer()):
            raise Refusal("There is no result to save yet.")
        return offered


def meter_calibration(practical: str, *, work: OptionalPath = None) -> object:
    """A meter's coefficient from this practical, to be saved into the rig files of those that use the meter."""
    session = session_with_readings(practical, work=work)
    with session.lock:
        return MeterCalibration(session)
