"""The trace in the memory of a Rigol DS1000Z or a Keysight InfiniiVision oscilloscope."""

import re
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from labkit import limits
from labkit.arrays import Array
from labkit.errors import Refusal
from labkit.instruments.faults import Fault, garbled
from labkit.instruments.link import Link, open_link
from labkit.instruments.wiring.devices import Wired
from labkit.readings.traces import reader
from labkit.readings.traces.model import CHANNELS, Record, Sensors, Trace
from labkit.text import quoted, say

RIGOL_CHUNK = 250_000
_RIGOL_SCREEN_POINTS, _RIGOL_DIVISIONS = 1200, 12
_LONGEST_CAPTURE = 120.0
_LINE = re.compile(rb"[\r\n]*([^\r\n]+)[\r\n]")
_BLOCK = re.compile(rb"[\r\n]*#([1-9])")


@dataclass(frozen=True)
class Preamble:
    points: int
    x_increment: float
    x_origin: float
    x_reference: float
    y_increment: float
    y_origin: float
    y_reference: float

    @classmethod
    def read(cls, line: bytes) -> "Preamble":
        try:
            form, _, points, _, *scales = fields = [float(field) for field in line.split(b",")]
        except ValueError:
            raise garbled("noise", line) from None
        if len(scales) != 6 or form != 0 or not np.isfinite(fields).all():
            raise garbled("noise", line)
        if min(points, scales[0], scales[3]) <= 0:
            raise Refusal("The oscilloscope holds no trace with a scale. Trigger it once, and capture again.")
        return cls(int(points), *scales)

    @property
    def time(self) -> Array:
        return (np.arange(self.points) - self.x_reference) * self.x_increment + self.x_origin

    def volts(self, counts: Array, *, rigol: bool) -> Array:
        """Rigol gives the origin in counts, and Keysight in volts."""
        if rigol:
            return (counts - self.y_origin - self.y_reference) * self.y_increment
        return (counts - self.y_reference) * self.y_increment + self.y_origin


class _BlockReader:
    """A block is read by its count, since any byte of it may look like the end of a line."""

    def __init__(self, link: Link, timeout: float) -> None:
        self._link, self._timeout, self._data = link, timeout, bytearray()
        self._deadline = time.monotonic() + _LONGEST_CAPTURE

    def tell(self, *commands: str) -> None:
        for command in commands:
            self._link.send(f"{command}\n".encode())

    def line(self, query: str) -> bytes:
        self._ask(query)
        while not (line := _LINE.match(bytes(self._data))):
            if len(self._data) > 1000:
                raise garbled("noise", bytes(self._data))
            self._more()
        del self._data[: line.end()]
        return line[1].strip()

    def block(self, query: str, size: int) -> bytes:
        self._ask(query)
        while len(self._data) < min(size, 13):
            self._more()
        head = _BLOCK.match(bytes(self._data[:20]))
        start = head.end() + int(head[1]) if head else 0
        while len(self._data) < start:
            self._more()
        if not head or not (digits := self._data[head.end() : start]).isdigit():
            raise garbled("noise", bytes(self._data))
        if int(digits) != size:
            detail = say("Samples asked for: {size}. Samples sent: {sent}.", size=size, sent=int(digits))
            raise Fault("half_frame", detail)
        while len(self._data) < start + size:
            self._more()
        block = bytes(self._data[start : start + size])
        del self._data[: start + size]
        return block

    def _ask(self, query: str) -> None:
        if self._data.strip(b"\r\n"):
            raise garbled("noise", bytes(self._data))
        self.tell(query)

    def _more(self) -> None:
        patience = min(time.monotonic() + self._timeout, self._deadline)
        while time.monotonic() < patience:
            if data := self._link.receive_binary():
                self._data += data
                return
        raise Fault("half_frame" if self._data.strip(b"\r\n") else "silent")


def capture(wired: Wired, sensors: Sensors, settings: Mapping[str, str]) -> Trace:
    """Stop the oscilloscope and read each channel on its screen. It is left stopped."""
    try:
        with open_link(wired) as link:
            scope = _BlockReader(link, wired.timeout)
            rigol = _is_rigol(scope.line("*IDN?"))
            shown = [n for n in range(1, CHANNELS + 1) if _is_shown(scope, n)]
            if not shown:
                raise Refusal("No channel is on the oscilloscope's screen. Switch on those with a sensor.")
            sources = reader.sources_of([f"CH{number} [V]" for number in shown], sensors, settings)[0]
            reader.check_scaling(list(sources.values()), sensors, settings)
            scope.tell(":STOP")
            read = {index: _channel(scope, shown[index], rigol=rigol) for index in sources}
    except Fault as fault:
        raise Refusal(
            "Nothing was captured from {name}. {reason}", name=wired.name, reason=fault.final_message
        ) from None
    preambles = [preamble for preamble, _ in read.values()]
    if len({(each.points, each.x_increment, each.x_origin) for each in preambles}) > 1:
        raise Refusal("The channels do not share one time base. Stop the oscilloscope, and capture again.")
    channels = [
        (replace(source, saturated=bool(counts.max() == 255 or counts.min() <= 1)), preamble.volts(counts, rigol=rigol))
        for source, (preamble, counts) in zip(sources.values(), read.values(), strict=True)
    ]
    name = f"{wired.name} {time.strftime('%H.%M.%S')}"
    return Trace(name, Record.of(preambles[0].time, channels), wired.simulated)


def _is_rigol(identity: bytes) -> bool:
    maker = identity.lower()
    if not maker.startswith((b"rigol", b"keysight", b"agilent")):
        raise Refusal(
            "The instrument calls itself {name}, and only Rigol and Keysight oscilloscopes can be read. "
            "Save its trace as a CSV file instead.",
            name=quoted(identity.decode(errors="replace")),
        )
    return maker.startswith(b"rigol")


def _is_shown(scope: _BlockReader, channel: int) -> bool:
    """A model with two channels does not answer for the others."""
    try:
        return scope.line(f":CHAN{channel}:DISP?").upper() in (b"1", b"+1", b"ON")
    except Fault as fault:
        if channel > 2 and fault.state == "silent":
            return False
        raise


def _whole_memory(scope: _BlockReader, preamble: Preamble) -> Preamble:
    """Some Rigol firmware gives the screen's number of points in the preamble, however many the memory holds."""
    if (answer := scope.line(":ACQ:MDEP?")).upper() != b"AUTO":
        depth = _positive(answer)
    elif preamble.points <= _RIGOL_SCREEN_POINTS:
        depth = _positive(scope.line(":ACQ:SRAT?")) * _positive(scope.line(":TIM:SCAL?")) * _RIGOL_DIVISIONS
    else:
        return preamble
    if round(depth) <= preamble.points:
        return preamble
    return replace(preamble, points=round(depth), x_increment=1 / _positive(scope.line(":ACQ:SRAT?")))


def _positive(line: bytes) -> float:
    with suppress(ValueError):
        if limits.SMALLEST_NUMBER < (number := float(line)) < limits.LARGEST_NUMBER:
            return number
    raise garbled("noise", line)


def _channel(scope: _BlockReader, channel: int, *, rigol: bool) -> tuple[Preamble, Array]:
    scope.tell(f":WAV:SOUR CHAN{channel}", ":WAV:FORM BYTE")
    if rigol:
        scope.tell(":WAV:MODE RAW")
    else:
        scope.tell(":WAV:UNS ON", ":WAV:POIN:MODE RAW", f":WAV:POIN {min(limits.TRACE_SAMPLES, 1_000_000)}")
    preamble = Preamble.read(scope.line(":WAV:PRE?"))
    if rigol:
        preamble = _whole_memory(scope, preamble)
    if preamble.points > limits.TRACE_SAMPLES:
        raise Refusal(
            "The oscilloscope holds {points} samples of each channel, and the limit is {limit}. Press Acquire on it, "
            "set its memory depth (Mem Depth) to no more than that, and trigger it again.",
            points=preamble.points,
            limit=limits.TRACE_SAMPLES,
        )
    step, data = RIGOL_CHUNK if rigol else preamble.points, b""
    for first in range(0, preamble.points, step):
        last = min(first + step, preamble.points)
        if rigol:
            # Going back to the start first keeps the start below the stop at every moment.
            scope.tell(":WAV:STAR 1", f":WAV:STOP {last}", f":WAV:STAR {first + 1}")
        data += scope.block(":WAV:DATA?", last - first)
    return preamble, np.frombuffer(data, np.uint8).astype(float)
