"""A block of Modbus registers, read in every format, with the word order that makes sense of them."""

import math
import struct
from collections.abc import Iterator, Mapping
from contextlib import closing
from threading import Event

from labkit.errors import Refusal
from labkit.instruments.device import Frames, Reading
from labkit.instruments.drivers import modbus
from labkit.instruments.faults import Fault
from labkit.instruments.probes.probe import BAUD_RATES, HEARD, Field, Keys, NumberProbe, Row
from labkit.instruments.wiring.values import whole
from labkit.quantities import numbers
from labkit.text import say

FORMATS = ("int16", "uint16", "int32", "uint32", "float32")
ORDERS = ("abcd", "cdab", "badc", "dcba")
MOST_REGISTERS = 32
# The protocol's own default is 19200 baud with even parity, and most meters come set to 9600 with none.
_LINES = sorted(
    ((baud, parity) for parity in ("none", "even", "odd") for baud in BAUD_RATES[:-1]),
    key=lambda line: (line[1] == "odd", line[0] not in (9600, 19200)),
)
_TRY_FOR = "0.5 s"
_MULTIPLIERS = {False: (1, 0.1, 0.01, 0.001, 0.0001, 10), True: (1, 0.001, 1000)}
_AGREEMENT = 0.02


def multiplier_to(shown: float | None, value: float, format: str) -> float | None:
    """The power of ten that turns a register's value into the display's, if there is one. Zero proves nothing."""
    factors = _MULTIPLIERS[format == "float32"]
    return next((each for each in factors if shown and math.isclose(value * each, shown, rel_tol=_AGREEMENT)), None)


def likely_order(blocks: list[bytes], shown: float | None = None) -> str | None:
    """The order in which most pairs of registers are ordinary numbers in every block. None if no pair is in any.

    A match with the display counts first, then floats of a usual size, the steadier the better, then small integers.
    """

    def score(order: str) -> tuple[float, ...]:
        def ordinary(format: str, smallest: float, largest: float) -> list[list[float]]:
            sizes = ([abs(modbus.decode(each, format, order)) for each in pair] for pair in pairs)
            return [each for each in sizes if any(each) and all(smallest <= size < largest for size in each if size)]

        newest = ((modbus.decode(pair[-1], format, order), format) for pair in pairs for format in FORMATS[2:])
        matches, floats = any(multiplier_to(shown, *each) for each in newest), ordinary("float32", 1e-3, 1e6)
        return matches, len(floats), sum(min(each) / max(each) for each in floats), len(ordinary("int32", 1, 2**20))

    pairs = [[block[start : start + 4] for block in blocks] for start in range(0, len(blocks[-1]) - 3, 4)]
    best = max(ORDERS, key=score)
    return best if any(score(best)) else None


class RegisterProbe(NumberProbe[bytes]):
    """Its request has a ``station``, a ``register_type``, the first ``register`` and a ``count``.

    Its options are ``word_order`` and what the ``display`` shows. Pairs are counted from the first register only: one
    word off, a float is often nearly right, and would be believed.
    """

    def __init__(self, device: Keys, request: Keys) -> None:
        self._first, count = whole(0, 65535)(request["register"]), whole(1, MOST_REGISTERS)(request["count"])
        self._asked = {key: request[key] for key in ("station", "register_type")}
        self._registers = range(self._first, min(self._first + count, 65536))
        channels = [self._asked | {"register": str(each), "format": "uint16"} for each in self._registers]
        super().__init__(device, request, channels)
        self._untried = list(_LINES) if self.finds_baud else []
        self._answered = False
        self._held: tuple[Keys, str] | None = None

    def frames(self, stop: Event) -> Frames:
        while self._untried and not stop.is_set():
            baud, parity = self._untried[0]
            self.device |= {"baud": str(baud), "parity": parity}
            yield [{HEARD: Fault("connecting")}]
            self._answered = self._answers(stop)
            self._untried = [] if self._answered else self._untried[1:]
        if self.finds_baud and not self._answered:
            self.device |= {"baud": str(_LINES[0][0]), "parity": _LINES[0][1]}
        yield from self.relay(modbus.Registers(self.wired(word_order="abcd")), stop)

    def _answers(self, stop: Event) -> bool:
        """A refusal is an answer too. Some ports take no parity."""
        try:
            with closing(modbus.Registers(self.wired(timeout=_TRY_FOR)).frames(stop)) as batches:
                reading = next(iter(next(batches, [{"0": Fault("stopped")}])[0].values()))
        except Fault as fault:
            if fault.state in ("busy", "disconnected") and self.device["parity"] == "none":
                raise
            return False
        return not isinstance(reading, Fault) or reading.state == "rejected"

    def kept(self, frame: Mapping[str, Reading]) -> bytes:
        words = (frame[str(place)] for place in range(len(frame)))
        return b"".join(struct.pack(">H", int(word)) for word in words if not isinstance(word, Fault))

    def rows(self) -> list[Row]:
        if not self.heard:
            return []
        block, order, shown = self.heard[-1][1], self._order(), self._shown()

        def fields(register: int) -> Iterator[str | Field]:
            base = 30001 if self._asked["register_type"] == "input" else 40001
            yield f"{register} ({base + register})" if register < 9999 else str(register)
            is_pair = (register - self._first) % 2 == 0 and register + 1 in self._registers
            for format in FORMATS if is_pair else FORMATS[:2]:
                value = self._value(block, key := f"{register} {format}", order)
                label = say("Register {register} as {format}", register=register, format=format)
                text = f"{value:.7g}" if format == "float32" else f"{value:.0f}"
                yield Field(key, label, text, multiplier=multiplier_to(shown, value, format))

        return [[say("Register"), *FORMATS], *(list(fields(each)) for each in self._registers)]

    def readings(self, key: str) -> list[tuple[float, Reading]]:
        order = self._order()
        return [(time, self._value(block, key, order)) for time, block in list(self.heard)]

    def keys_for(self, key: str) -> tuple[Keys, Keys]:
        register, format = key.split()
        keys = self._asked | {"register": register, "format": format}
        order = self._order() if format.endswith("32") else "abcd"
        is_needed = format.endswith("32") or self.device.get("word_order", order) != order
        return self.device, keys | ({"word_order": order} if is_needed else {})

    def sends(self) -> str:
        return say(
            "labkit sends only a request to read registers {first} to {last} of station {station}.",
            first=self._first,
            last=self._registers[-1],
            station=self._asked["station"],
        )

    def notes(self) -> list[str]:
        if self._untried:
            return [say("Trying {settings}.", settings=self.line_settings())]
        notes = []
        if self._answered:
            notes.append(say("It answers at {settings}.", settings=self.line_settings()))
        elif self.finds_baud and not self.heard:
            notes.append(say("No usual baud rate got an answer. Check the station, and try swapping wires A and B."))
        if self.heard and len(self._registers) > 1 and not self.options.get("word_order"):
            notes.append(
                say("The word order looks like {order}. Compare with the display.", order=self._order().upper())
                if self._likely()
                else say("These registers do not show their word order. Look again while the reading is not zero.")
            )
        return notes

    def hold(self) -> None:
        self._held = (self.options, order) if (order := self._likely()) else None

    def _order(self) -> str:
        return self.options.get("word_order") or self._likely() or self.device.get("word_order", "abcd")

    def _likely(self) -> str | None:
        blocks = [block for _, block in list(self.heard)[-20:]]
        if self._held and self._held[0] == self.options:
            return self._held[1]
        return likely_order(blocks, self._shown()) if blocks else None

    def _shown(self) -> float | None:
        try:
            return numbers.read(numbers.split_unit(self.options.get("display", ""))[0])
        except Refusal:
            return None

    def _value(self, block: bytes, key: str, order: str) -> float:
        register, format = key.split()
        start = 2 * (int(register) - self._first)
        if format.endswith("32"):
            return modbus.decode(block[start : start + 4], format, order)
        return modbus.decode(block[start : start + 2], format)
