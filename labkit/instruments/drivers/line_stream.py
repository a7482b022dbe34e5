"""A board or a panel meter that prints its numbers again and again: bare, among other text, or as JSON."""

import json
import math
import time
from collections.abc import Iterator
from typing import Any

from labkit.instruments.device import Device, Frame
from labkit.instruments.faults import Fault, garbled
from labkit.instruments.streaming import Streamed
from labkit.instruments.text_lines import text_of, unexpected
from labkit.instruments.wiring.devices import Input, Wired
from labkit.instruments.wiring.line_format import VALUE, match, to_number
from labkit.text import quoted, say_count

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " "}


def numbers_on(line: bytes, wired: Wired) -> dict[str, float]:
    """A line's numbers by their channel or their JSON key. A device with several kinds of line gives some on each."""
    text = checked_text(line, wired.checksum)
    if not wired.fields:
        numbers = json_numbers(text)
    elif wired.line:
        numbers = _formatted(text, wired)
    else:
        numbers = _separated(text, wired)
    if numbers is None:
        raise unexpected(line, _expected(wired))
    return numbers


def checked_text(line: bytes, checksum: str) -> str:
    """A checksum is a star and two hexadecimal digits: the sum of the bytes before the star, modulo 256."""
    if (text := text_of(line)) is None:
        raise garbled("noise", line)
    if checksum == "none":
        return text
    summed, star, digits = line.strip(b"\r\n").rpartition(b"*")
    if not star or len(digits) != 2:
        raise garbled("half_frame", line)
    if digits.upper() != b"%02X" % (sum(summed) % 256):
        raise garbled("noise", line)
    return text[:-3]


def json_numbers(text: str) -> dict[str, float] | None:
    """Each number of an object, by its key. Keys within keys, and places in a list, are joined by dots."""
    try:
        content = json.loads(text, parse_int=float)
        return dict(_leaves(content, "")) if isinstance(content, dict) else None
    except (ValueError, RecursionError):
        return None


def _leaves(content: Any, path: str) -> Iterator[tuple[str, float]]:
    if isinstance(content, dict | list):
        for key, inner in content.items() if isinstance(content, dict) else enumerate(content, 1):
            yield from _leaves(inner, f"{path}.{key}" if path else str(key))
    elif content is None or isinstance(content, float):
        yield path, math.nan if content is None else content
    elif isinstance(content, str) and (found := match(VALUE, content)):
        yield path, to_number(found[1])


def _formatted(text: str, wired: Wired) -> dict[str, float] | None:
    first = 1
    for each in wired.line:
        if found := match(each, text, wired.decimal_mark):
            return {str(channel): to_number(number) for channel, number in enumerate(found.groups(), first)}
        first += each.count(VALUE)
    return None if text.strip() else {}


def _separated(text: str, wired: Wired) -> dict[str, float] | None:
    separator = SEPARATORS[wired.separator]
    parts = [text] if separator == "," and wired.decimal_mark == "comma" else text.split(separator.strip(" ") or None)
    found = [match(VALUE, part, wired.decimal_mark) for part in parts]
    if len(parts) != wired.fields and all(found[1:-1]) and any(found):
        detail = say_count(
            "The line {text} has {count} field, and the rig file says {fields}.",
            "The line {text} has {count} fields, and the rig file says {fields}.",
            len(parts),
            text=quoted(text),
            fields=wired.fields,
        )
        raise Fault("half_frame", detail)
    numbers = {str(channel): to_number(each[1]) for channel, each in enumerate(found, 1) if each}
    return numbers if len(numbers) == len(parts) == wired.fields else None


def _expected(wired: Wired) -> str:
    if not wired.fields:
        return "{" + ", ".join(f'"{each.json_key}": {VALUE}' for each in wired.inputs) + "}"
    return " ↵ ".join(formats_of(wired))


def formats_of(wired: Wired) -> tuple[str, ...]:
    """Those of a device that does not print JSON, however the rig file describes them."""
    return wired.line or (SEPARATORS[wired.separator].join([VALUE] * wired.fields),)


def _place(each: Input) -> str:
    return each.json_key or str(each.channel)


def device(wired: Wired) -> Device:
    missed_since: dict[str, float] = {}

    def by_quantity(line: bytes) -> Frame:
        """A channel that no line has given for a whole timeout is told what came instead."""
        numbers, now, frame = numbers_on(line, wired), time.monotonic(), Frame()
        for each in wired.inputs:
            if _place(each) in numbers:
                frame[each.quantity] = numbers[_place(each)]
                missed_since.pop(each.quantity, None)
            elif now - missed_since.setdefault(each.quantity, now) > wired.timeout:
                frame[each.quantity] = unexpected(line, _expected(wired))
        return frame

    return Streamed(wired, by_quantity)
