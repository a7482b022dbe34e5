"""A microcontroller that prints a line of numbers again and again."""

import math
import re

from labkit.instruments.conversation import is_text
from labkit.instruments.device import Device, Reading
from labkit.instruments.faults import Fault, garbled
from labkit.instruments.streaming import Streamed
from labkit.instruments.wiring.devices import Wired
from labkit.text import say_count

_SEPARATORS = {"comma": b",", "semicolon": b";", "tab": b"\t", "space": None}
_NUMBER = re.compile(rb"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_WORDS = {b"nan": math.nan, **dict.fromkeys((b"inf", b"-inf", b"ovf", b"ol", b"-ol"), math.inf)}


def number(field: bytes) -> float | None:
    """A decimal number, or one of the words that are printed for an overflow or for no reading."""
    text = field.strip(b" \t")
    return float(text) if _NUMBER.fullmatch(text) else _WORDS.get(text.lower())


def parse(line: bytes, fields: int, separator: str = "comma", checksum: str = "none") -> list[Reading]:
    """A checksum is a star and two hexadecimal digits: the sum of the bytes before the star, modulo 256."""
    text = line.strip(b"\r\n")
    if not is_text(text):
        raise garbled("noise", line)
    if checksum == "sum":
        text, star, digits = text.rpartition(b"*")
        if not star or len(digits) != 2:
            raise garbled("half_frame", line)
    parts = text.split(_SEPARATORS[separator])
    numbers: list[Reading] = [value for value in map(number, parts) if value is not None]
    if len(parts) != fields and (numbers or not parts):
        detail = say_count(
            "The line has {count} field, and the rig file says {fields}.",
            "The line has {count} fields, and the rig file says {fields}.",
            len(parts),
            fields=fields,
        )
        raise Fault("half_frame", detail)
    if len(numbers) != fields or (checksum == "sum" and digits.upper() != b"%02X" % (sum(text) % 256)):
        raise garbled("noise", line)
    return numbers


def device(wired: Wired) -> Device:
    return Streamed(wired, lambda line: parse(line, wired.fields, wired.separator, wired.checksum))
