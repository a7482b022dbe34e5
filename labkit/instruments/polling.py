"""A device that speaks when it is asked."""

import time
from abc import abstractmethod
from threading import Event

from labkit.instruments.conversation import Conversation, Framing, Lines
from labkit.instruments.device import Frame, Frames, WiredDevice
from labkit.instruments.faults import Fault
from labkit.instruments.link import open_link
from labkit.instruments.signals import scaled

# A network cable that was pulled leaves a connection that looks open and never works again.
FAILURES_BEFORE_REOPENING = 3


class Polled(WiredDevice):
    framing: Framing = Lines()

    def prepare(self, talk: Conversation) -> None:
        """Set the measurement up. It is done again after any fault, in case the device was switched off."""

    @abstractmethod
    def sweep(self, talk: Conversation) -> Frame:
        """The device's own number for each quantity, not yet scaled."""

    def frames(self, stop: Event) -> Frames:
        with open_link(self.wired) as link:
            talk = Conversation(link, self.framing, self.wired.timeout, stop)
            in_step, failures, due = False, 0, 0.0
            while not stop.wait(max(due - time.monotonic(), 0)):
                due = max(due + self.wired.interval, time.monotonic() + self.wired.interval / 2)
                try:
                    if not in_step:
                        self._synchronise(talk)
                    numbers = self.sweep(talk)
                except Fault as fault:
                    in_step, failures = False, failures + 1
                    if fault.state in ("disconnected", "stopped") or failures == FAILURES_BEFORE_REOPENING:
                        raise
                    yield [dict.fromkeys(self.quantities, fault)]
                else:
                    in_step, failures = True, 0
                    yield [{each.quantity: scaled(numbers[each.quantity], each.scaling) for each in self.wired.inputs}]

    def _synchronise(self, talk: Conversation) -> None:
        """Replies carry no mark of their request, so one sweep is thrown away and must be followed by silence."""
        talk.drain()
        self.prepare(talk)
        self.sweep(talk)
        talk.expect_quiet()
