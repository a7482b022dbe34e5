"""What each kind of instrument says on the wire."""

import math
import re
import struct
import time
from collections.abc import Sequence
from typing import TypeAlias

from labkit.simulation.interface import Bench, Gauge

Keys: TypeAlias = dict[str, str]


class Twin:
    """An emulated instrument as its server sees it. It has the ``fault`` until that is emptied."""

    name = driver = fault = ""
    streaming = False
    gauges: Sequence[Gauge] = ()

    def device_keys(self) -> Keys:
        return {"driver": self.driver}

    def cut(self, data: bytes) -> tuple[list[bytes], bytes]:
        """The whole requests in the data, and the rest."""
        *lines, rest = re.split(rb"[\r\n]", data)
        return list(filter(None, lines)), rest

    def answer(self, request: bytes) -> bytes:
        return b""

    def frame(self) -> bytes:
        """What it sends unasked while it is streaming."""
        return b""


class BenchTwin(Twin):
    """It shows some of a bench's gauges, the first through a 4-20 mA loop. A fault changes what every gauge shows."""

    serial = False
    most_gauges = 20

    def __init__(self, bench: Bench, gauges: Sequence[Gauge]) -> None:
        self.bench, self.gauges = bench, gauges

    def channel_keys(self, index: int) -> Keys:
        return {"channel": str(index + 1)}

    def signal(self, index: int) -> str:
        return "direct" if index else "4-20 mA"

    def wiring(self) -> Keys:
        """The settings that lead each of its gauges to its quantity."""
        settings: Keys = {}
        for index, gauge in enumerate(self.gauges):
            channel = {
                "unit": gauge.unit,
                "resolution": f"{gauge.resolution:.12g} {gauge.unit}",
                "device": self.name,
                **self.channel_keys(index),
                "signal": self.signal(index),
                "range": f"{gauge.low:.12g} to {gauge.high:.12g} {gauge.unit}",
            }
            settings |= {f"instruments.{gauge.quantity}.{key}": text for key, text in channel.items()}
        return settings

    def numbers(self) -> list[float]:
        shown = self.bench.read(time.monotonic())
        return [self._number(gauge, shown[gauge.quantity], self.signal(i)) for i, gauge in enumerate(self.gauges)]

    def _number(self, gauge: Gauge, value: float, signal: str) -> float:
        span = gauge.high - gauge.low
        if self.fault == "overload":
            return math.inf
        if self.fault == "broken_loop" and signal == "4-20 mA":
            return 0.0
        if self.fault == "out_of_range":
            value = gauge.high + 0.05 * span
        share = (value - gauge.low) / span
        return {"4-20 mA": 4 + 16 * share, "0-10 V": 10 * share}.get(signal, value)


class Counter(BenchTwin):
    name, driver, serial, most_gauges = "counter", "mighty_1c", True, 3
    mode = "command"

    def device_keys(self) -> Keys:
        return {"driver": self.driver, "mode": self.mode, "fields": str(len(self.gauges))}

    def signal(self, index: int) -> str:
        return "direct"

    def answer(self, request: bytes) -> bytes:
        if request in (b"*1A0", b"*1A1"):
            self.streaming = request == b"*1A0"
        elif not self.streaming and (asked := re.fullmatch(rb"\*1B([1-3])", request)):
            return b"".join(self._items()[int(asked[1]) - 1 : int(asked[1])]) + self._ending()
        return b""

    def frame(self) -> bytes:
        return b"".join(self._items()) + self._ending()

    def _items(self) -> list[bytes]:
        items = []
        for gauge, number in zip(self.gauges, self.numbers(), strict=True):
            room = 6 - len(f"{1.1 * max(abs(gauge.low), abs(gauge.high)):.0f}")
            places = max(min(len(f"{gauge.resolution:.6f}".rstrip("0").partition(".")[2]), room), 0)
            items.append(f"{number: #08.{places}f}".encode() if math.isfinite(number) else b" 999999.")
        return items

    def _ending(self) -> bytes:
        return b"E\r" if self.fault == "overload" else b"A\r"


class ContinuousCounter(Counter):
    name, mode = "streaming_counter", "continuous"


class Scanner(BenchTwin):
    """Channel 121 measures current and 101 to 120 voltage. Each CONF replaces the scan list."""

    name, driver = "scanner", "scpi"

    def __init__(self, bench: Bench, gauges: Sequence[Gauge]) -> None:
        super().__init__(bench, gauges)
        self._channels = [121, *range(101, 100 + len(gauges))]
        self._scan: list[int] = []
        self._errors: list[bytes] = []

    def channel_keys(self, index: int) -> Keys:
        return {"channel": str(self._channels[index]), "measure": "voltage" if index else "current"}

    def signal(self, index: int) -> str:
        return "0-10 V" if index else "4-20 mA"

    def answer(self, request: bytes) -> bytes:
        head, _, rest = request.upper().partition(b" ")
        listed = sorted(int(channel) for channel in re.findall(rb"[0-9]{3}", rest))
        able = {b"CONF:CURR:DC": self._channels[:1], b"CONF:VOLT:DC": self._channels[1:], b"ROUT:SCAN": self._channels}
        if head == b"*IDN?":
            return b"labkit,simulated scanner,0,1\n"
        if head == b"SYST:ERR?":
            return (self._errors.pop(0) if self._errors else b'+0,"No error"') + b"\n"
        if head == b"READ?":
            amperes, *volts = self.numbers()
            numbers = dict(zip(self._channels, (amperes / 1000, *volts), strict=True))
            return ",".join(f"{min(numbers[channel], 9.9e37):+.8E}" for channel in self._scan).encode() + b"\n"
        if head == b"*CLS":
            self._errors.clear()
        elif head in able and set(listed) <= set(able[head]):
            self._scan = listed
        elif len(self._errors) < 10:
            self._errors.append(b'-222,"Data out of range"' if head in able else b'-113,"Undefined header"')
        return b""


class Responder(BenchTwin):
    name, driver = "meter", "query"

    def channel_keys(self, index: int) -> Keys:
        return {"query": f"GET {index + 1}", "reply": "X={value}"}

    def answer(self, request: bytes) -> bytes:
        return {b"GET %d" % i: b"X=%.9g\r\n" % x for i, x in enumerate(self.numbers(), 1)}.get(request, b"?\r\n")


class Microcontroller(BenchTwin):
    name, driver, serial, streaming = "board", "line_stream", True, True

    def device_keys(self) -> Keys:
        return {"driver": self.driver, "baud": "115200", "fields": str(len(self.gauges)), "checksum": "sum"}

    def frame(self) -> bytes:
        line = b",".join(b"%.9g" % number if math.isfinite(number) else b"ovf" for number in self.numbers())
        return line + b"*%02X\r\n" % (sum(line) % 256)


class TcpRegisters(BenchTwin):
    """Station 1, with a float in each pair of input registers from 0."""

    name, driver, request_size = "gateway", "modbus_tcp", 12

    def device_keys(self) -> Keys:
        return {"driver": self.driver, "station": "1"}

    def channel_keys(self, index: int) -> Keys:
        return {"register": str(2 * index), "register_type": "input", "format": "float32"}

    def cut(self, data: bytes) -> tuple[list[bytes], bytes]:
        """Every read has one length, so a piece that is left over is no read and is dropped."""
        size = self.request_size
        return [data[start : start + size] for start in range(0, len(data) - size + 1, size)], b""

    def answer(self, request: bytes) -> bytes:
        body = self._body(request[6:])
        return body and request[:4] + struct.pack(">H", len(body)) + body

    def _body(self, request: bytes) -> bytes:
        station, function, start, count = struct.unpack(">BBHH", request)
        if station != 1:
            return b""
        if function != 4 or not 0 < count <= 2 * len(self.gauges) - start:
            return bytes([station, function | 0x80, 2 if function == 4 else 1])
        registers = struct.pack(f">{len(self.gauges)}f", *self.numbers())
        return bytes([station, function, 2 * count]) + registers[2 * start : 2 * (start + count)]


class RtuRegisters(TcpRegisters):
    name, driver, request_size, serial = "transmitter", "modbus_rtu", 8, True

    def answer(self, request: bytes) -> bytes:
        body = self._body(request[:6]) if crc(request[:6]) == request[6:] else b""
        return body and body + crc(body)


def crc(data: bytes) -> bytes:
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return struct.pack("<H", crc)


TWINS: dict[str, type[BenchTwin]] = {
    "mighty_1c": Counter,
    "mighty_1c_continuous": ContinuousCounter,
    "scpi": Scanner,
    "query": Responder,
    "line_stream": Microcontroller,
    "modbus_tcp": TcpRegisters,
    "modbus_rtu": RtuRegisters,
}
