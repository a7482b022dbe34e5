"""The exchanges with a PLC over Modbus RTU. The only write that labkit can send, that of one coil, is built here."""

import struct
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from threading import Event

from labkit.instruments.conversation import Conversation, Framing
from labkit.instruments.drivers.modbus import COILS, EXCEPTION, FUNCTIONS, Read, decode, leave_gap, words
from labkit.instruments.faults import Fault
from labkit.instruments.link import Link
from labkit.instruments.wiring.devices import Input, Wired
from labkit.instruments.wiring.terminals import Bit

_WRITE_COIL, _ON = 5, 0xFF00
_WIDEST_READ = 32
# Room for a reply that nobody waits for, so that the next request does not collide with it.
_REPLY_ROOM = 0.05


@dataclass(frozen=True)
class Switch(Read):
    """The reply repeats the request."""

    @classmethod
    def of(cls, station: int, coil: Bit, on: bool) -> "Switch":
        return cls(station, _WRITE_COIL, coil.address, _ON if on else 0)

    def _heads(self) -> list[tuple[bytes, int]]:
        echo = struct.pack(">BBHH", self.station, self.function, self.start, self.count)
        return [(echo, 8), (bytes([self.station, self.function | EXCEPTION]), 5)]


class Wire:
    """Every method raises a Fault if the PLC does not answer as it should."""

    def __init__(self, link: Link, wired: Wired, timeout: float, stop: Event) -> None:
        self.talk, self._wired = Conversation(link, Framing(), timeout, stop), wired

    def numbers(self, inputs: Sequence[Input]) -> dict[str, float]:
        held: dict[int, bytes] = {}
        for start, count in _spans(each.register + word for each in inputs for word in range(words(each))):
            data = self._ask(Read(self._wired.station, FUNCTIONS["holding"], start, count))
            held |= {start + index: data[2 * index : 2 * index + 2] for index in range(count)}
        joined = ((each, b"".join(held[each.register + word] for word in range(words(each)))) for each in inputs)
        return {each.quantity: decode(data, each.format, self._wired.word_order) for each, data in joined}

    def bits(self, wanted: Sequence[Bit]) -> dict[Bit, bool]:
        states: dict[int, bool] = {}
        for start, count in _spans(bit.address for bit in wanted):
            packed = int.from_bytes(self._ask(Read(self._wired.station, COILS, start, count)), "little")
            states |= {start + index: bool(packed >> index & 1) for index in range(count)}
        return {bit: states[bit.address] for bit in wanted}

    def switch_on(self, coil: Bit) -> None:
        """Sent once and never repeated: a request whose reply is lost may well have been obeyed."""
        self._ask(self._switch(coil, True))

    def switch_off(self, coils: Sequence[Bit]) -> None:
        """After a failure the rest are sent without waiting, since a PLC that is not heard may still hear."""
        for index, coil in enumerate(coils):
            try:
                self._ask(self._switch(coil, False))
            except Fault:
                for other in coils[index:]:
                    time.sleep(_REPLY_ROOM + 200 / self._wired.baud)
                    self.talk.tell(self._switch(other, False).request())
                self.talk.drain()
                raise

    def _switch(self, coil: Bit, on: bool) -> Switch:
        if not self._wired.allow_writes:
            raise PermissionError("allow_writes is not set")
        return Switch.of(self._wired.station, coil, on)

    def _ask(self, exchange: Read) -> bytes:
        leave_gap(self._wired)
        data = self.talk.ask(exchange.request(), exchange.parse, exchange)
        if isinstance(data, Fault):
            raise data
        return data


def _spans(addresses: Iterable[int]) -> list[tuple[int, int]]:
    """The start and count of each read. A PLC's memory has no holes, so neighbours are taken in one."""
    spans: list[tuple[int, int]] = []
    for address in sorted(set(addresses)):
        start = spans.pop()[0] if spans and address - spans[-1][0] < _WIDEST_READ else address
        spans.append((start, address - start + 1))
    return spans
