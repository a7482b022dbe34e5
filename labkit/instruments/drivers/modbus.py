"""Registers over Modbus RTU or TCP. Only the two functions that read registers are sent from here.

pymodbus builds and checks the frames. They travel over labkit's own link, as pymodbus's clients raise one
error for silence, a half frame and a bad CRC alike, and cannot be stopped while they wait.
"""

import itertools
import struct
import time
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from labkit.instruments.conversation import Conversation, Framing
from labkit.instruments.device import Frame
from labkit.instruments.faults import Fault, garbled
from labkit.instruments.polling import Polled
from labkit.instruments.wiring.devices import Input, Wired
from labkit.text import say

FUNCTIONS = {"holding": 3, "input": 4}
COILS = 1
_FORMATS = {"int16": ">h", "uint16": ">H", "int32": ">i", "uint32": ">I", "float32": ">f"}
EXCEPTION = 0x80
_MOST_REGISTERS = 32
_NO_ANSWER_BEHIND_GATEWAY = 11


def decode(data: bytes, format: str, order: str = "abcd") -> float:
    """``order`` gives the bytes as they travel, ``a`` being the most significant."""
    order = order if len(data) == 4 else "".join(letter for letter in order if letter in "ab")
    value = struct.unpack(_FORMATS[format], bytes(data[order.index(letter)] for letter in sorted(order)))[0]
    return float(f"{value:.7g}") if format == "float32" else float(value)


@cache
def _framer(rtu: bool) -> Any:
    from pymodbus.framer import FramerRTU, FramerSocket
    from pymodbus.pdu import DecodePDU

    return (FramerRTU if rtu else FramerSocket)(DecodePDU(is_server=False))


@dataclass(frozen=True)
class Read(Framing):
    """One request and the framing of its reply. ``transaction`` is None under RTU."""

    station: int
    function: int
    start: int
    count: int
    transaction: int | None = None

    def request(self) -> bytes:
        body = struct.pack(">BHH", self.function, self.start, self.count)
        return bytes(_framer(self.transaction is None).encode(body, self.station, self.transaction or 0))

    def length(self, data: bytes) -> int:
        """Bytes that cannot begin the reply are complete as they are, to be refused without waiting."""
        skip = 0 if self.transaction is None else 2
        for head, length in self._heads():
            if head.startswith(data[skip : skip + len(head)]):
                return length if len(data) >= length else 0
        return len(data)

    def stray(self, data: bytes, state: str) -> Fault | None:
        whole = any(len(data) >= length for _, length in self._heads())
        return super().stray(data, state if whole or state == "half_frame" else "noise")

    def parse(self, data: bytes) -> bytes | Fault:
        """The registers' bytes, or the device's refusal to give them."""
        skip = 0 if self.transaction is None else 2
        if not any(data[skip:].startswith(head) and len(data) == length for head, length in self._heads()):
            raise garbled("noise", data)
        _, _, transaction, body = _framer(self.transaction is None).decode(data)
        if not body:
            raise garbled("noise", data)
        if transaction != (self.transaction or 0):
            raise Fault("late_reply")
        if not body[0] & EXCEPTION:
            return bytes(body[2:])
        if self.function in FUNCTIONS.values():
            detail = say("Register {start} gave Modbus exception {code}.", start=self.start, code=body[1])
        else:
            detail = say("Coil 0x{start:04X} gave Modbus exception {code}.", start=self.start, code=body[1])
        return Fault("silent" if body[1] == _NO_ANSWER_BEHIND_GATEWAY else "rejected", detail)

    def _heads(self) -> list[tuple[bytes, int]]:
        """How a reply and a refusal begin after any transaction number, and the whole length of each."""
        size = (self.count + 7) // 8 if self.function == COILS else 2 * self.count
        heads = (bytes([self.station, self.function, size]), bytes([self.station, self.function | EXCEPTION]))
        bodies = zip(heads, (3 + size, 3), strict=True)
        if self.transaction is None:
            return [(head, length + 2) for head, length in bodies]
        return [(struct.pack(">HH", 0, length) + head, length + 6) for head, length in bodies]


def leave_gap(wired: Wired) -> None:
    """RTU frames are told apart by a silence of three and a half characters of eleven bits."""
    time.sleep(max(38.5 / wired.baud, 0.00175))


def words(each: Input) -> int:
    return struct.calcsize(_FORMATS[each.format]) // 2


def _station(each: Input, wired: Wired) -> int:
    return wired.station if each.station is None else each.station


def _blocks(wired: Wired) -> list[tuple[Read, list[Input]]]:
    """Registers that adjoin are read together. Those between others never are, as a device may refuse them."""

    def alone(each: Input) -> tuple[int, int, int, int]:
        return _station(each, wired), FUNCTIONS[each.register_type], each.register, words(each)

    blocks: list[tuple[Read, list[Input]]] = []
    for each in sorted(wired.inputs, key=alone):
        last, inputs = blocks[-1] if blocks else (Read(0, 0, 0, 0), [])
        if (last.station, last.function, last.start + last.count) == alone(each)[:3] and last.count < _MOST_REGISTERS:
            blocks[-1] = replace(last, count=last.count + words(each)), [*inputs, each]
        else:
            blocks.append((Read(*alone(each)), [each]))
    return blocks


class Registers(Polled):
    """Nothing is ever written to a register."""

    framing = Framing()

    def __init__(self, wired: Wired) -> None:
        super().__init__(wired)
        self._blocks, self._sent = _blocks(wired), itertools.count()

    def stations(self) -> list[Polled]:
        inputs: dict[int, list[Input]] = {}
        for each in self.wired.inputs:
            inputs.setdefault(_station(each, self.wired), []).append(each)
        if len(inputs) == 1:
            return [self]
        return [Registers(replace(self.wired, station=station, inputs=tuple(own))) for station, own in inputs.items()]

    def sweep(self, talk: Conversation) -> Frame:
        frame: Frame = {}
        for read, inputs in self._blocks:
            if self.wired.driver == "modbus_tcp":
                read = replace(read, transaction=next(self._sent) % 65535 + 1)
            else:
                leave_gap(self.wired)
            data = talk.ask(read.request(), read.parse, read)
            for each in inputs:
                start, order = 2 * (each.register - read.start), each.word_order or self.wired.word_order
                own = slice(start, start + 2 * words(each))
                frame[each.quantity] = data if isinstance(data, Fault) else decode(data[own], each.format, order)
        return frame
