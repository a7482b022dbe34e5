"""The PLC of the Gilkes bench, with a virtual bench behind its terminals.

The lines are those that least squares gives for the calibration tables of Avilés and Burneo (2013), and the scatter
is that of their residuals. The registers are labkit's own proposal, since the authors give none.
"""

import math
import random
import struct
import time
from collections.abc import Sequence
from dataclasses import dataclass

from labkit.instruments.emulator.twins import Keys, RtuRegisters, crc
from labkit.instruments.wiring import terminals
from labkit.instruments.wiring.values import converted
from labkit.quantities import units
from labkit.simulation.converter import COUNT_LINES, FULL_COUNT
from labkit.simulation.interface import Bench, Gauge

PLC_FAULTS = ("deaf", "bad_crc", "exception", "low_level", "stuck_open", "stuck_shut")
_TAPS = {"suction": ("Y2", "Y5"), "discharge": ("Y3", "Y6"), "high": ("Y4", "Y7"), "face": ("Y10", "Y10")}
_SOLENOIDS = {terminals.bit(name).address: name for name in ("Y2", "Y3", "Y4", "Y5", "Y6", "Y7", "Y10")}
_LEVELS = [terminals.bit(name).address for name in ("X5", "X7")]
_OUTPUTS = range(terminals.bit("Y0").address, terminals.bit("Y20").address)
_REGISTERS = 64
# A valve's time to close, and the time constant of the manifold behind the valves.
_CLOSING, _LAG = 0.02, 0.02


@dataclass(frozen=True)
class _Sensor:
    """``registers`` are those of pumps A and B."""

    dimension: str
    unit: str
    slope: float
    intercept: float
    scatter: float
    registers: tuple[int, int]
    keys: Keys


def _analogue(low: float, high: float, unit: str, **more: str) -> Keys:
    return {"calibrated_range": f"{low:g} to {high:g} {unit}", "full_count": str(FULL_COUNT), **more}


_SENSORS = {
    "pressure": _Sensor("pressure", "psi", *COUNT_LINES["pressure"], 0.7, (0, 0), _analogue(2.5, 32, "psi")),
    "flow": _Sensor("flow", "L/s", *COUNT_LINES["flow"], 0.04, (2, 1), _analogue(0, 5, "L/s")),
    "current": _Sensor(
        "current", "A", *COUNT_LINES["current"], 0.03, (3, 4), _analogue(1.07, 3.8, "A", warn_above="13 A")
    ),
    "force": _Sensor("force", "gf", *COUNT_LINES["force"], 1.0, (5, 6), _analogue(50, 500, "gf", tare="true")),
    "speed": _Sensor("rotation", "rpm", *COUNT_LINES["speed"], 0.0, (8, 9), {"warn_above": "3000 rpm"}),
}


@dataclass(frozen=True)
class _Terminal:
    """Where a gauge comes in. ``factor`` turns its unit into the sensor's."""

    gauge: Gauge
    name: str
    sensor: _Sensor
    register: int
    factor: float = 1.0
    solenoid: str = ""


class PlcTwin(RtuRegisters):
    """``opened`` lists each solenoid as it opens, and ``together`` every pair that were ever open at once."""

    name, driver = "plc", "plc"

    def __init__(self, bench: Bench, gauges: Sequence[Gauge]) -> None:
        self._terminals: list[_Terminal] = []
        for gauge in gauges:
            self._terminals += filter(None, [_terminal(gauge, self._terminals)])
        super().__init__(bench, [each.gauge for each in self._terminals])
        self.coils: set[int] = set()
        self.opened: list[str] = []
        self.together: list[tuple[str, str]] = []
        self._shut_at: dict[int, float] = {}
        self._manifold, self._sampled = 0.0, time.monotonic()
        self._noise = random.Random(0)

    @property
    def open_now(self) -> list[str]:
        return [name for address, name in _SOLENOIDS.items() if address in self.coils]

    def device_keys(self) -> Keys:
        # A pseudo-terminal takes no parity.
        line = {"driver": self.driver, "parity": "none", "allow_writes": "true", "dwell": "1 s", "averaging": "1 s"}
        return line | {"solenoids": "; ".join(_SOLENOIDS.values()), "levels": "X5 = on; X7 = on"}

    def wiring(self) -> Keys:
        settings: Keys = {}
        for each in self._terminals:
            sensor, gauge = each.sensor, each.gauge
            shared = {"device": self.name, "register": f"D{each.register}", **sensor.keys}
            shared |= {key: f"{getattr(sensor, key):.12g} {sensor.unit}" for key in ("slope", "intercept")}
            own = {"sensor": each.name, "unit": gauge.unit} | ({"solenoid": each.solenoid} if each.solenoid else {})
            shared |= {"calibration_solenoid": "Y3"} if each.solenoid else {}
            settings |= {f"sensors.{each.name}.{key}": text for key, text in shared.items()}
            settings |= {f"instruments.{gauge.quantity}.{key}": text for key, text in own.items()}
        return settings

    def answer(self, request: bytes) -> bytes:
        if self.fault == "deaf":
            return b""
        reply = super().answer(request)
        return reply[:-2] + crc(reply[1:-2]) if reply and self.fault == "bad_crc" else reply

    def _body(self, request: bytes) -> bytes:
        station, function, start, count = struct.unpack(">BBHH", request)
        refusal = bytes([station, function | 0x80])
        if station != 1:
            return b""
        if self.fault == "exception":
            return refusal + b"\x04"
        if function == 1 and 0 < count <= 2000:
            on = self.coils | set(_LEVELS[: 1 if self.fault == "low_level" else 2])
            packed = sum(1 << index for index in range(count) if start + index in on)
            data = packed.to_bytes((count + 7) // 8, "little")
        elif function == 3 and 0 < count <= _REGISTERS - start:
            data = struct.pack(f">{count}h", *self._counts()[start : start + count])
        elif function == 5 and start in _OUTPUTS and count in (0, 0xFF00):
            self._switch(start, bool(count))
            return request
        else:
            return refusal + (b"\x02" if function in (1, 3, 5) else b"\x01")
        return bytes([station, function, len(data)]) + data

    def _switch(self, coil: int, on: bool) -> None:
        now = time.monotonic()
        if on == (coil in self.coils) or self.fault == ("stuck_shut" if on else "stuck_open"):
            return
        self._counts()
        if on and coil in _SOLENOIDS:
            passing = self.coils | {other for other, at in self._shut_at.items() if now - at < _CLOSING}
            self.together += [(_SOLENOIDS[other], _SOLENOIDS[coil]) for other in passing & _SOLENOIDS.keys() - {coil}]
            self.opened.append(_SOLENOIDS[coil])
        self.coils, self._shut_at[coil] = self.coils ^ {coil}, now

    def _counts(self) -> list[int]:
        """With every solenoid shut, the manifold keeps the last pressure that it had."""
        now, counts = time.monotonic(), [0] * _REGISTERS
        shown = self.bench.read(now)
        values = [(each, shown[each.gauge.quantity] * each.factor) for each in self._terminals]
        if joined := [value for each, value in values if each.solenoid in self.open_now]:
            aim = sum(joined) / len(joined)
            self._manifold = aim + (self._manifold - aim) * math.exp((self._sampled - now) / _LAG)
        self._sampled = now
        for each, value in values:
            sensor = each.sensor
            value = (self._manifold if each.solenoid else value) + self._noise.gauss(0, sensor.scatter)
            count = min(max(round((value - sensor.intercept) / sensor.slope), 0), FULL_COUNT)
            broken = {"overload": FULL_COUNT, "broken_loop": 0, "out_of_range": -1}
            counts[each.register] = broken.get(self.fault, count)
        return counts


def _terminal(gauge: Gauge, earlier: Sequence[_Terminal]) -> _Terminal | None:
    """The bench's own terminal for the gauge if that is free, or else a spare. Its voltmeters have none."""
    words = gauge.quantity.split("_")
    pump, taken = int(words[-1] == "b" and "face" not in words), {each.register for each in earlier}
    if units.find(gauge.unit, "voltage") or gauge.quantity == "raw_count":
        return None
    for kind, sensor in _SENSORS.items():
        unit = units.find(gauge.unit, sensor.dimension)
        if not unit or unit.liquid or unit.datum:
            continue
        factor, register = converted(1, unit, units.get(sensor.unit, sensor.dimension)), sensor.registers[pump]
        if kind == "pressure":
            usual = [pair[pump] for place, pair in _TAPS.items() if place in words]
            free = [name for name in usual or _SOLENOIDS.values() if all(e.solenoid != name for e in earlier)]
            return _Terminal(gauge, kind, sensor, register, factor, free[0]) if free else None
        if register not in taken:
            return _Terminal(gauge, f"{kind}_{'ab'[pump]}", sensor, register, factor)
    slope = 1.1 * (gauge.high - gauge.low) / FULL_COUNT
    spare = _Sensor("", gauge.unit, slope, gauge.low - 500 * slope, 0.0, (0, 0), {"full_count": str(FULL_COUNT)})
    return _Terminal(gauge, gauge.quantity, spare, max([9, *taken]) + 1)
