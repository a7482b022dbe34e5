"""The first step of the set-up: which instrument is meant, and reading it."""

import itertools
from collections.abc import Callable
from pathlib import Path
from typing import Any

from labkit.errors import Refusal
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.device import Channel
from labkit.instruments.doctor import serial_ports
from labkit.instruments.faults import OK
from labkit.instruments.probes.lines import Listener, QueryProbe
from labkit.instruments.probes.probe import HEARD, Keys, Probe, SingleProbe
from labkit.instruments.probes.registers import RegisterProbe
from labkit.instruments.source import Source
from labkit.instruments.wiring.address import read_address
from labkit.instruments.wiring.devices import read_device, sections_of
from labkit.session.session import Session
from labkit.session.setup import questions
from labkit.session.setup.questions import Question
from labkit.session.sources import wiring_settings
from labkit.text import N_, say

# Each driver's probe, and what a new device is called.
_PROBES: dict[str, tuple[Callable[[Keys, Keys], Probe[Any]], str]] = {
    "line_stream": (Listener, "board"),
    "modbus_rtu": (RegisterProbe, "meter"),
    "modbus_tcp": (RegisterProbe, "meter"),
    "query": (QueryProbe, "meter"),
    "scpi": (SingleProbe, "scanner"),
    "mighty_1c": (SingleProbe, "counter"),
}
# In place of the advice for a live channel, which speaks of a rig file that is not written yet.
_ADVICE = {
    "connecting": N_("Waiting for the instrument."),
    "stopped": N_("A live panel has taken the port over. To go on here, stop and start again."),
    "rejected": N_("The instrument refused the request. On Modbus, try fewer registers, others, or the other kind."),
}
_UNHEARD = N_("Nothing is arriving. Check its power and cable. If it speaks only when asked, choose its protocol.")
# Linux numbers its ports in the order in which they are plugged in, and keeps names that last in this folder.
_LASTING_NAMES = Path("/dev/serial/by-id")


class DeviceChoice:
    """Nothing is opened or sent before ``connect``, nor after an answer has changed."""

    def __init__(self, session: Session) -> None:
        self._session, self.answers = session, Keys()
        self.probe: Probe[Any] | None = None
        self._acquisition: Acquisition | None = None
        self._is_chosen = False
        self.find_ports()

    def find_ports(self) -> None:
        lasting = {str(link.resolve()): str(link) for link in _LASTING_NAMES.glob("*")}
        self._ports = [(lasting.get(port, port), f"{port} {about}".strip()) for port, about in serial_ports()]

    @property
    def saved(self) -> Keys:
        """Its keys in the rig file, if it is there."""
        return self._devices().get(self.answers.get("device", ""), {})

    @property
    def name(self) -> str:
        if self.saved:
            return self.answers["device"]
        stem, taken = _PROBES[self.driver][1], self._devices()
        return next(name for n in itertools.count(1) if (name := stem if n == 1 else f"{stem}{n}") not in taken)

    @property
    def driver(self) -> str:
        return read_device("", saved).driver if (saved := self.saved) else self.answers.get("driver", "line_stream")

    @property
    def is_moved(self) -> bool:
        """Whether a device of the rig file is being read at another address, or with other settings."""
        return bool(self.probe and self.saved and read_device("", self.saved) != read_device("", self.probe.device))

    def questions(self) -> list[list[Question]]:
        devices = (read_device(name, keys) for name, keys in self._devices().items())
        known = [(each.name, f"{each.name} ({each.address.place})") for each in devices if each.driver in _PROBES]
        device = Question("device", say("Instrument"), (("", say("A new one")), *known))
        nothing = ("", say("Choose…") if self._ports else say("None found"))
        port = Question("port", say("Serial port"), (nothing, *self._ports))
        address = Question("address", say("Address"), size=24, example=say("Or type COM3 or HOST:PORT"))
        driver = Question("driver", say("Protocol"), questions.as_options(questions.DRIVERS))
        return [
            [*([device] if known else []), port, address],
            [*([] if self.saved else [driver]), *questions.about_the_line(self.driver, self.answers)],
            questions.about_the_request(self.driver),
        ]

    def answer(self, name: str, text: str) -> None:
        """Only a device that was chosen by its name can be moved. Otherwise another address is another instrument."""
        self.disconnect()
        if name == "device":
            channels = sections_of(wiring_settings(self._session), "instruments").values()
            channel = next((each for each in channels if each.get("device") == text), {})
            self.answers = questions.connection_answers(keys, channel) if (keys := self._devices().get(text)) else {}
            self.answers["port"], self._is_chosen = self.answers.get("address", ""), bool(text)
        elif name in ("port", "address"):
            if self.saved and not self._is_chosen:
                self.answers = {"driver": self.driver}
            self.answers["port"] = self.answers["address"] = text
        self.answers[name] = text

    def connect(self) -> list[str]:
        """Returns what to tell the user."""
        self.disconnect()
        told = self._recognise()
        self.probe = probe = _PROBES[self.driver][0](*questions.connection_keys(self.driver, self.saved, self.answers))
        self._acquisition = Acquisition(Source((Channel(HEARD, "-", fresh_for=60),), (probe,), simulated=False))
        self._acquisition.start()
        return told

    def disconnect(self) -> None:
        if self._acquisition:
            self._acquisition.stop()
        self.probe = self._acquisition = None

    @property
    def is_waiting(self) -> bool:
        return bool(self._acquisition and self._acquisition.status()[HEARD].state == "connecting")

    def problem(self) -> str:
        """Why nothing is being read, if that is so."""
        if not self._acquisition or (status := self._acquisition.status()[HEARD]).state == OK:
            return ""
        advice = _UNHEARD if (status.state, self.driver) == ("silent", "line_stream") else _ADVICE.get(status.state)
        return f"{say(advice)} {status.detail}".strip() if advice else status.message

    def become(self, name: str) -> None:
        """Go on as this device of the rig file, from which more columns may be taken."""
        keys = self._devices()[name]
        line = questions.connection_answers(keys, {})
        self.answers |= {"device": name} | {key: line[key] for key in ("address", "baud", "framing")}
        self._is_chosen = False
        if self.probe:
            self.probe.device = dict(keys)

    def _devices(self) -> dict[str, Keys]:
        return sections_of(wiring_settings(self._session), "devices")

    def _recognise(self) -> list[str]:
        """An address can be only one device, so a new instrument at a known address joins that device."""
        if not self.answers.get("address", "").strip():
            raise Refusal("Choose a serial port, or type the instrument's address.")
        place = read_address(self.answers["address"]).identity
        for other in (read_device(name, keys) for name, keys in self._devices().items()):
            if other.name == self.answers.get("device") or other.address.identity != place:
                continue
            if self.saved or other.driver != self.driver:
                raise Refusal(
                    "The rig file has the device {name} at this address, with the driver {driver}. Choose that "
                    "instrument, or remove its columns first.",
                    name=other.name,
                    driver=other.driver,
                )
            self.become(other.name)
            return [say("The rig file knows this address as {name}, so its settings are used.", name=other.name)]
        return []
