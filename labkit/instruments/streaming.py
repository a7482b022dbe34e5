"""A device that sends lines unasked."""

import re
import time
from collections.abc import Callable
from threading import Event

from labkit.instruments.conversation import is_text
from labkit.instruments.device import Frame, Frames, WiredDevice
from labkit.instruments.faults import Fault, garbled
from labkit.instruments.link import open_link
from labkit.instruments.signals import scaled
from labkit.instruments.wiring.devices import Wired

_LONGEST_LINE = 4096
# Opening the port restarts an Arduino, so it is given time to boot before it is opened again.
_SILENCE_BEFORE_REOPENING = 6.0


class LineCutter:
    """Whole lines from bytes as they come, leaving out a line whose beginning was not seen."""

    def __init__(self, timeout: float, now: float) -> None:
        self.heard = now
        self._timeout, self._rest, self._rest_since = timeout, b"", now
        self._whole, self._stale_until = False, now

    def feed(self, data: bytes, now: float) -> list[bytes | Fault]:
        stalled, found = now - self.heard > self._timeout, list[bytes | Fault]()
        if self._rest and (now - self._rest_since > self._timeout or len(self._rest) > _LONGEST_LINE):
            found.append(garbled("half_frame" if is_text(self._rest) else "noise", self._rest))
            self._rest, self._whole = b"", False
        if not data:
            return found
        *lines, rest = re.split(rb"[\r\n\x03]", self._rest + data)
        if lines or not self._rest:
            self._rest_since = now
        self._rest, self.heard = rest, now
        if stalled:
            # What queued up during a stall is old, however well formed.
            self._whole, self._stale_until = False, now + self._timeout / 4
            found += [Fault("late_reply")] if sum(map(bool, lines)) > 2 else []
        if lines and (not self._whole or now < self._stale_until):
            lines, self._whole = [], True
        return [*found, *filter(None, lines)]


class Streamed(WiredDevice):
    """``parse`` gives the device's own number for each quantity on a line, or raises a Fault.

    ``greeting`` is sent once the port is open.
    """

    def __init__(self, wired: Wired, parse: Callable[[bytes], Frame], greeting: bytes = b"") -> None:
        super().__init__(wired)
        self._parse, self._greeting = parse, greeting

    def frames(self, stop: Event) -> Frames:
        timeout = self.wired.timeout
        with open_link(self.wired) as link:
            if self._greeting:
                link.send(self._greeting)
            cutter, reported = LineCutter(timeout, time.monotonic()), 0.0
            while not stop.is_set():
                data, now = link.receive(), time.monotonic()
                if lines := cutter.feed(data, now):
                    reported = now
                    frames = (self._frame(line) for line in lines if isinstance(line, Fault) or line[:1] != b"#")
                    yield list(filter(None, frames))
                elif now - cutter.heard > max(_SILENCE_BEFORE_REOPENING, 2 * timeout):
                    raise Fault("silent")
                elif now - max(cutter.heard, reported) > timeout:
                    reported = now
                    yield [self._frame(Fault("silent"))]

    def _frame(self, line: bytes | Fault) -> Frame:
        if isinstance(line, Fault):
            return dict.fromkeys(self.quantities, line)
        try:
            numbers = self._parse(line)
        except Fault as fault:
            return dict.fromkeys(self.quantities, fault)
        return {i.quantity: scaled(numbers[i.quantity], i.scaling) for i in self.wired.inputs if i.quantity in numbers}
