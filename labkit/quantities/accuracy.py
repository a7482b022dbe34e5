"""What is known of the instrument behind a reading or a constant."""

import math
import re
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array
from labkit.errors import Refusal
from labkit.physics.constants import GRAVITY
from labkit.quantities import numbers, units
from labkit.quantities.parameters import choose, measure, tidy
from labkit.quantities.quantity import Quantity
from labkit.text import N_, quoted, say

FIELDS = ("unit", "reads", "resolution", "accuracy", "scatter")
_PERCENT = re.compile(r"([^%]*)%\s*(?:(?:of|del?)\s+(.*))?", re.IGNORECASE)
_PLUS = re.compile(r"(?<![eE])\+|(?<=[a-z]e)\+")  # But not the sign of an exponent.
_OF_SPAN = N_("{share} % of {span}")
_BASES = {"reading": N_("{share} % of reading"), "largest": N_("{share} % of largest")}
_IN_SPANISH = {"lectura": "reading", "lectura mayor": "largest", "mayor lectura": "largest"}


@dataclass(frozen=True)
class Accuracy:
    """The limit of error: a share of the reading, a share of the largest reading, and a fixed part in SI."""

    of_reading: float = 0.0
    of_largest: float = 0.0
    fixed: float = 0.0

    def standard(self, readings: Array, largest: float) -> Array:
        """The standard uncertainty, any error within the limit being equally likely."""
        limit: Array = self.of_reading * np.abs(readings) + self.of_largest * largest + self.fixed
        return limit / math.sqrt(3)


def read_accuracy(text: str, quantity: Quantity) -> Accuracy:
    """Read ``0.5 %``, ``1.6 % of 4 bar``, ``1 % of largest``, ``0.02 bar`` or their sum, in English or Spanish."""
    of_reading = of_largest = fixed = 0.0
    for term in filter(str.strip, _PLUS.split(text.replace("±", "").replace("+/-", ""))):
        if not (percent := _PERCENT.fullmatch(term.strip())):
            fixed += read_step(term, quantity)
            continue
        share, base = numbers.read(percent[1].strip()) / 100, (percent[2] or "reading").strip()
        if not 0 <= share <= 0.5:
            raise Refusal("{text} is impossible: an accuracy lies between 0 and 50 %.", text=quoted(term))
        if _base_word(base) == "reading":
            of_reading += share
        elif _base_word(base) == "largest":
            of_largest += share
        elif base[:1].isalpha():
            raise Refusal(
                "{text} is unclear. After “of” write reading, largest, or the span with its unit.",
                text=quoted(term),
            )
        else:
            fixed += share * read_step(base, quantity)
    return Accuracy(of_reading, of_largest, fixed)


def _base_word(text: str) -> str:
    words = " ".join(text.lower().split())
    return _IN_SPANISH.get(words.removeprefix("la "), words)


def in_words(text: str) -> str:
    """An accuracy as it is shown: in the reader's language, whichever the rig file spells it in."""
    return _worded(tidy(text))


def editable(text: str) -> str:
    """An accuracy for a box of the form, from which it comes back through ``in_english``."""
    digits = numbers.editable(tidy(text))
    return digits if say(_OF_SPAN) == _OF_SPAN else _worded(digits)


def _worded(text: str) -> str:
    def term(written: str) -> str:
        if not (percent := _PERCENT.fullmatch(written.strip())) or not percent[2]:
            return written.strip()
        return say(_BASES.get(_base_word(percent[2]), _OF_SPAN), share=percent[1].strip(), span=percent[2])

    return " + ".join(map(term, _PLUS.split(text.replace("+/-", "±"))))


def in_english(text: str) -> str:
    """An accuracy that may be typed in the user's language, as it is stored."""
    if say(_OF_SPAN) == _OF_SPAN:
        return text

    def term(written: str) -> str:
        for english in (*_BASES.values(), _OF_SPAN):
            pattern = re.escape(say(english)).replace(r"\{share\}", "(?P<share>[^%]*?)").replace("\\ ", r"\s*")
            if found := re.fullmatch(pattern.replace(r"\{span\}", r"(?P<span>\d.*)"), written, re.IGNORECASE):
                return english.format(**found.groupdict())
        return written

    return " + ".join(term(" ".join(each.split())) for each in _PLUS.split(text.replace("+/-", "±")))


def read_step(text: str, quantity: Quantity) -> float:
    """The size in SI of a difference between readings, such as a resolution."""
    value, unit = measure(text, quantity)
    if value < 0:
        raise Refusal("{text} is impossible: it cannot be negative.", text=quoted(text))
    return value * nominal_factor(unit)


def nominal_factor(unit: units.Unit) -> float:
    """A unit's size in SI, close enough for an uncertainty."""
    return unit.factor * (1000 * GRAVITY if unit.liquid else 1)


def check(field: str, text: str, quantity: Quantity) -> None:
    """Refuse a value that this field of an instrument cannot have."""
    if field == "unit":
        units.get(text, quantity.dimension)
    elif field == "accuracy":
        read_accuracy(text, quantity)
    elif field != "reads":
        read_step(text, quantity)
    elif not quantity.gauge:
        raise Refusal("Only a pressure gauge can read gauge, vacuum or absolute.")
    else:
        choose(text, ("gauge", "vacuum", "absolute"))


def step_shown(values: Array) -> float:
    """The last decimal place that the readings use: the resolution assumed when none is stated."""
    values = np.abs(values[np.isfinite(values) & (values != 0)])
    if not values.size:
        return 0.0
    places = 10.0 ** np.arange(0, 13)[:, None]
    scaled = values * places
    exact = (np.abs(scaled - np.round(scaled)) <= 1e-11 * scaled).all(axis=1)
    return float(1 / places[np.argmax(exact), 0]) if exact.any() else 0.0
