"""A PLC's inputs, outputs and registers, by their Xinje XC names or by their addresses on the wire."""

import re
from dataclasses import dataclass, field

from labkit.errors import Refusal
from labkit.instruments.wiring.values import whole
from labkit.text import quoted

# Where each area begins, the base that it is numbered in, and its size.
_BITS = {"M": (0x0000, 10, 8000), "X": (0x4000, 8, 544), "Y": (0x4800, 8, 544)}
_REGISTERS = {"D": (0x0000, 10, 8000), "CD": (0x3800, 10, 635)}


@dataclass(frozen=True, order=True)
class Bit:
    address: int
    name: str = field(default="", compare=False)


@dataclass(frozen=True)
class Level:
    """A float switch, with the state that it has while it is under water."""

    bit: Bit
    wet: bool


@dataclass(frozen=True)
class PumpOutput:
    name: str
    enable: Bit


def register(text: str) -> int:
    return _address(text, _REGISTERS)


def bit(text: str) -> Bit:
    address = _address(text, _BITS)
    return Bit(address, text.upper() if text[0].isalpha() else f"0x{address:04X}")


def output(text: str) -> Bit:
    found = bit(text)
    if 0 <= found.address - _BITS["X"][0] < _BITS["X"][2]:
        raise Refusal("{text} is an input of the PLC, and cannot switch anything.", text=quoted(text))
    return found


def outputs(text: str) -> tuple[Bit, ...]:
    return tuple(output(part.strip()) for part in re.split("[;,]", text))


def levels(text: str) -> tuple[Level, ...]:
    """``X5 = on; X7 = off``: each switch as it is with enough water."""
    pairs = _pairs(text, '["X5 = on", "X7 = off"]')
    if any(state.lower() not in ("on", "off") for _, state in pairs):
        raise Refusal("{text} must say on or off for each switch, as it is with enough water.", text=quoted(text))
    return tuple(Level(bit(name), state.lower() == "on") for name, state in pairs)


def pumps(text: str) -> tuple[PumpOutput, ...]:
    return tuple(PumpOutput(name, output(coil)) for name, coil in _pairs(text, '["A = Y0", "B = Y1"]'))


def _pairs(text: str, example: str) -> list[tuple[str, str]]:
    found = [re.fullmatch(r"\s*(\w{1,12})\s*=\s*(\w{1,12})\s*", part) for part in re.split("[;,]", text)]
    pairs = [(each[1], each[2]) for each in found if each]
    if len(dict(pairs)) < len(found):
        raise Refusal("{text} is unclear. Name each once, as in {example}.", text=quoted(text), example=example)
    return pairs


def _address(text: str, areas: dict[str, tuple[int, int, int]]) -> int:
    if not text[:1].isalpha():
        return whole(0, 65535)(text)
    if (named := re.fullmatch(r"([A-Z]+)([0-9]{1,4})", text.upper())) and named[1] in areas:
        start, base, size = areas[named[1]]
        if max(map(int, named[2])) >= base:
            raise Refusal("There is no {text}: X and Y are numbered in octal, so 10 follows 7.", text=quoted(text))
        if (number := int(named[2], base)) < size:
            return start + number
    raise Refusal(
        "{text} is not an address here. Write a number, or a name that begins with one of: {areas}.",
        text=quoted(text),
        areas=", ".join(areas),
    )
