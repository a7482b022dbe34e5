"""The Mighty-1C panel counter, in the Custom ASCII protocol of the Laureate meters that it resembles."""

import re

from labkit.instruments.conversation import Conversation
from labkit.instruments.device import Device, Frame, Reading
from labkit.instruments.faults import Fault, garbled
from labkit.instruments.polling import Polled
from labkit.instruments.streaming import Streamed
from labkit.instruments.wiring.devices import Wired

_STATIONS = "0123456789ABCDEFGHIJKLMNOPQRSTUV"
_WIDTH = 8
_ITEM = re.compile(rb"[ +-] *(?=\.?[0-9])[0-9]*\.[0-9]*")
_FRAME = re.compile(rb"([ +\-.0-9]*)([A-Xa-h]?)")
_OVERLOADED = frozenset(b"EFGHMNOPUVWXefgh")


def command(station: int, code: str) -> bytes:
    return f"*{_STATIONS[station]}{code}\r".encode()


def parse(line: bytes, items: int = 1) -> list[Reading]:
    """Each item is a sign and six digits with a point. A status letter may follow the last."""
    if not (frame := _FRAME.fullmatch(line.strip(b"\r\n"))):
        raise garbled("noise", line)
    body, letter = frame.groups()
    if len(body) != items * _WIDTH:
        raise garbled("half_frame", line)
    fields = [body[start : start + _WIDTH] for start in range(0, len(body), _WIDTH)]
    if not all(map(_ITEM.fullmatch, fields)):
        raise garbled("noise", line)
    overloaded = bool(_OVERLOADED.intersection(letter))
    return [Fault("overload") if overloaded or f.count(b"9") == 6 else float(f.replace(b" ", b"")) for f in fields]


class _OnCommand(Polled):
    def prepare(self, talk: Conversation) -> None:
        talk.tell(command(self.wired.station, "A1"))
        talk.drain()

    def sweep(self, talk: Conversation) -> Frame:
        return {
            each.quantity: talk.ask(command(self.wired.station, f"B{each.channel or 1}"), parse)[0]
            for each in self.wired.inputs
        }


def device(wired: Wired) -> Device:
    def by_quantity(line: bytes) -> Frame:
        items = parse(line, wired.fields)
        return {each.quantity: items[(each.channel or 1) - 1] for each in wired.inputs}

    if wired.mode == "continuous":
        return Streamed(wired, by_quantity, command(wired.station, "A0"))
    return _OnCommand(wired)
