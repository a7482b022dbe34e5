"""What a line of text from an instrument looks like, with ``{value}`` for each number and ``{text}`` for a word."""

import math
import re
from functools import lru_cache

from labkit.errors import Refusal
from labkit.text import quoted

VALUE, TEXT = "{value}", "{text}"
MOST_VALUES = 64
_LONGEST = 2000
# What boards and meters print for an overflow, or for no reading.
NO_NUMBER = r"(?i:nan|[+-]?(?:inf|ovf|o\.?l))"
WORD = r"[^\s,;|]++"


def digits(decimal_mark: str) -> str:
    """The pattern of a number without its sign. It never ends in the middle of a longer one."""
    mark, more = (",", r",?[0-9]|\.[0-9]") if decimal_mark == "comma" else (r"\.", "[0-9.]")
    bare_mark = "" if decimal_mark == "comma" else r"|\."
    return rf"(?>(?:[0-9]+(?:{mark}[0-9]+{bare_mark})?|{mark}[0-9]+)(?:[eE][+-]?[0-9]{{1,3}})?)(?!{more})"


def to_number(text: str) -> float:
    """Of a text that ``{value}`` has matched."""
    if re.fullmatch(NO_NUMBER, text):
        return math.nan if text.lower() == "nan" else math.inf
    return float(text.replace(" ", "").replace(",", "."))


def match(line_format: str, text: str, decimal_mark: str = "point") -> re.Match[str] | None:
    """A group for each number, if all the rest of the line is as the format says. Padding with spaces may vary."""
    return _pattern(line_format, decimal_mark).fullmatch(text)


@lru_cache(maxsize=256)
def _pattern(line_format: str, decimal_mark: str) -> re.Pattern[str]:
    places = {VALUE: rf"((?:[+-] *+)?{digits(decimal_mark)}|{NO_NUMBER})", TEXT: WORD}
    pieces = re.findall(r"\{value\}|\{text\}|(?:(?!\{value\}|\{text\})\S)+", line_format)
    return re.compile(r"\s*+".join(["", *(places.get(piece) or re.escape(piece) for piece in pieces), ""]))


def read_formats(text: str) -> tuple[str, ...]:
    """One format for each kind of line that the device prints."""
    formats = tuple(line.strip() for line in text.splitlines() if line.strip())
    if len(text) > _LONGEST or text.count(VALUE) > MOST_VALUES:
        raise Refusal(
            "A format holds at most {numbers} numbers and {size} characters.", numbers=MOST_VALUES, size=_LONGEST
        )
    if VALUE not in text:
        raise Refusal("{text} must show where the number comes, as in Q={value} L/min.", text=quoted(text), value=VALUE)
    return formats


def read_format(text: str) -> str:
    first, *others = read_formats(text)
    if others:
        raise Refusal("{text} must be one line.", text=quoted(text))
    return first
