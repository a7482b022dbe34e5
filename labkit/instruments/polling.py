"""A device that speaks when it is asked, or several stations that share one line."""

import time
from abc import abstractmethod
from dataclasses import dataclass
from threading import Event

from labkit.instruments.conversation import Conversation, Framing, Lines, longest_failure
from labkit.instruments.device import Frame, Frames, WiredDevice
from labkit.instruments.faults import Fault
from labkit.instruments.link import open_link
from labkit.instruments.signals import scaled
from labkit.text import say

# A network cable that was pulled leaves a connection that looks open and never works again.
FAILURES_BEFORE_REOPENING = 3
# Nothing else is read while a station fails, so those that work then have the line for this many times as long.
_RESPITE = 2


@dataclass
class _Station:
    """``failures`` counts those in a row, and ``tried`` is when it was last asked."""

    device: "Polled"
    in_step: bool = False
    failures: int = 0
    tried: float = -1.0


class Polled(WiredDevice):
    framing: Framing = Lines()

    def prepare(self, talk: Conversation) -> None:
        """Set the measurement up. It is done again after any fault, in case the device was switched off."""

    @abstractmethod
    def sweep(self, talk: Conversation) -> Frame:
        """The device's own number for each quantity, not yet scaled."""

    def stations(self) -> list["Polled"]:
        """The parts of the device that can fail one by one."""
        return [self]

    @property
    def fresh_for(self) -> float:
        """A station's reading must outlast a try at another that does not answer."""
        return super().fresh_for + (longest_failure(self.wired.timeout) if len(self.stations()) > 1 else 0)

    def frames(self, stop: Event) -> Frames:
        stations = [_Station(each) for each in self.stations()]
        with open_link(self.wired) as link:
            talk = Conversation(link, self.framing, self.wired.timeout, stop)
            due = retry_at = 0.0
            while not stop.wait(max(due - time.monotonic(), 0)):
                due = max(due + self.wired.interval, time.monotonic() + self.wired.interval / 2)
                for station in _turns(stations, retry=time.monotonic() >= retry_at):
                    station.tried = time.monotonic()
                    try:
                        frame = station.device._read(talk, in_step=station.in_step)
                    except Fault as fault:
                        station.in_step, station.failures = False, station.failures + 1
                        hopeless = all(each.failures >= FAILURES_BEFORE_REOPENING for each in stations)
                        if fault.state in ("disconnected", "stopped") or hopeless:
                            raise
                        own = station.device._own(fault) if len(stations) > 1 else fault
                        yield [dict.fromkeys(station.device.quantities, own)]
                        if any(each.in_step for each in stations):
                            # What is left of its reply must not count against the next station.
                            talk.drain()
                        retry_at = time.monotonic() + _RESPITE * (time.monotonic() - station.tried)
                        break
                    station.in_step, station.failures = True, 0
                    yield [frame]

    def _read(self, talk: Conversation, *, in_step: bool) -> Frame:
        if not in_step:
            self._synchronise(talk)
        numbers = self.sweep(talk)
        return {each.quantity: scaled(numbers[each.quantity], each.scaling) for each in self.wired.inputs}

    def _synchronise(self, talk: Conversation) -> None:
        """Replies carry no mark of their request, so one sweep is thrown away and must be followed by silence."""
        talk.drain()
        self.prepare(talk)
        self.sweep(talk)
        talk.expect_quiet()

    def _own(self, fault: Fault) -> Fault:
        where = say("The fault is at station {station}.", station=self.wired.station)
        return Fault(fault.state, f"{where} {fault.detail}".strip())


def _turns(stations: list[_Station], *, retry: bool) -> list[_Station]:
    """Those that are in step, and then the one of the rest that has waited longest."""
    working = [each for each in stations if each.in_step]
    waiting = [each for each in stations if not each.in_step and (retry or not working or not each.failures)]
    return [*working, *sorted(waiting, key=lambda each: each.tried)[:1]]
