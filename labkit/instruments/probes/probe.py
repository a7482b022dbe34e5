"""What all probes share, and the probe of a driver that gives one number."""

import time
from abc import abstractmethod
from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from threading import Event
from typing import Generic, TypeAlias, TypeVar

from labkit.errors import Refusal
from labkit.instruments.device import Device, Frames, Reading
from labkit.instruments.drivers import mighty, scpi
from labkit.instruments.faults import Fault
from labkit.instruments.wiring.devices import Wired, read_wiring
from labkit.quantities.quantity import number
from labkit.text import all_of, quoted, say

Keys: TypeAlias = dict[str, str]
T = TypeVar("T")
# A probe's one channel, which only says whether the device is heard.
HEARD = "heard"
BAUD_RATES = (9600, 115200, 19200, 57600, 38400, 4800, 2400, 1200, 230400)


@dataclass(frozen=True)
class Field:
    """A number that can be pointed at, with the ``unit`` that is printed after it.

    It has a ``multiplier`` if that turns it into what the instrument's display shows.
    """

    key: str
    label: str
    text: str
    unit: str = ""
    multiplier: float | None = None


Row: TypeAlias = list[str | Field]


class Probe(Device, Generic[T]):
    """It is run by an acquisition, like any device, so it takes a port over from a live panel and gives it back.

    ``device`` has the keys of a ``[devices]`` section, and with no ``baud`` on a serial port some probes find one.
    ``request`` says what to ask for. ``options`` say how to read what has come, and may be replaced at any time.
    """

    def __init__(self, device: Keys, request: Keys, channels: Sequence[Keys]) -> None:
        self.device, self.request, self.options = dict(device), request, Keys()
        self.heard: deque[tuple[float, T]] = deque(maxlen=200)
        self._channels = channels
        wired = self.wired()
        super().__init__(wired.address.identity, [HEARD])
        self.finds_baud = wired.address.kind == "serial" and "baud" not in device

    def wired(self, **changes: str) -> Wired:
        """The device with its channels unscaled, and named by their places from 0."""
        settings = {f"devices.new.{key}": text for key, text in (self._connection() | changes).items()}
        for place, keys in enumerate(self._channels):
            settings |= {
                f"instruments.{place}.{k}": text for k, text in (keys | {"device": "new", "unit": "-"}).items()
            }
        return read_wiring(settings, {str(place): number(str(place), "") for place in range(len(self._channels))})[0]

    def _connection(self) -> Keys:
        """The device's keys that have a say in getting at it."""
        return self.device

    @abstractmethod
    def rows(self) -> list[Row]:
        """What has come last, as it is to be shown."""

    @abstractmethod
    def readings(self, key: str) -> list[tuple[float, Reading]]:
        """A field's numbers so far, each with its time."""

    @abstractmethod
    def keys_for(self, key: str) -> tuple[Keys, Keys]:
        """The keys of the device, and those of a channel that reads this field."""

    @abstractmethod
    def sends(self) -> str:
        """A sentence with all that is sent to the device."""

    def notes(self) -> list[str]:
        """What has been found out, or what stands in the way."""
        return []

    def doubt(self) -> Refusal | None:
        """What the user must answer before a column is saved, since what has come can be read in two ways."""
        return None

    def hold(self) -> None:
        """Keep to the present reading of what has come, since a field of it has been chosen."""

    def line_settings(self) -> str:
        """As manuals write them: 9600 8N1."""
        wired = self.wired()
        return f"{wired.baud} {wired.data_bits}{wired.parity[0].upper()}{wired.stop_bits}"


class NumberProbe(Probe[T]):
    """Of a device that one of the drivers can ask for bare numbers."""

    def relay(self, device: Device, stop: Event) -> Frames:
        with closing(device.frames(stop)) as batches:
            for batch in batches:
                for frame in batch:
                    fault = next((each for each in frame.values() if isinstance(each, Fault)), None)
                    if not fault:
                        self.heard.append((time.monotonic(), self.kept(frame)))
                    yield [{HEARD: fault or 0.0}]

    @abstractmethod
    def kept(self, frame: Mapping[str, Reading]) -> T: ...


class SingleProbe(NumberProbe[Reading]):
    """One channel of a SCPI instrument, or one item of a counter."""

    def __init__(self, device: Keys, request: Keys) -> None:
        super().__init__(device, request, [request | {"multiplier": "1"}])

    def frames(self, stop: Event) -> Frames:
        wired = self.wired()
        return self.relay(scpi.Scanner(wired) if wired.driver == "scpi" else mighty.device(wired), stop)

    def kept(self, frame: Mapping[str, Reading]) -> Reading:
        return frame["0"]

    def rows(self) -> list[Row]:
        return [[Field("1", say("Field {number}", number=1), f"{last:.7g}")] for _, last in list(self.heard)[-1:]]

    def readings(self, key: str) -> list[tuple[float, Reading]]:
        return list(self.heard)

    def keys_for(self, key: str) -> tuple[Keys, Keys]:
        return self.device, self.request

    def sends(self) -> str:
        wired = self.wired()
        if wired.driver == "scpi":
            commands = [*scpi.set_up(wired), "SYST:ERR?", "READ?"]
        else:
            codes = ["A0"] if wired.mode == "continuous" else ["A1", f"B{wired.inputs[0].channel or 1}"]
            commands = [mighty.command(wired.station, code).decode().strip() for code in codes]
        return say("labkit sends only {commands}.", commands=all_of(map(quoted, commands)))
