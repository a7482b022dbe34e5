"""What the name of a series says, such as the kind of fitting in “Codo de 90°”."""

import math
import re
from collections.abc import Mapping

from labkit.readings.files.lexicon import words

_NUMBER = re.compile(r"(?<![\d.,])(\d{2,3}(?:[.,]\d+)?)(?![\d]|[.,]\d)\s*(°|º|deg|grad|mm|cm|%)?", re.IGNORECASE)


def kind_in(label: str, kinds: Mapping[str, str]) -> str:
    """The first of the ``kinds`` that has one of its words in the label, or else nothing.

    Case and accents do not count, and a word of more than three letters may also begin one of the label's.

    >>> kind_in("Válvula de compuerta", {"elbow": "elbow codo", "gate_valve": "gate compuerta"})
    'gate_valve'
    """
    said = words(label)
    for kind, names in kinds.items():
        if any(word == name or (len(name) > 3 and word.startswith(name)) for name in names.split() for word in said):
            return kind
    return ""


def angle_in(label: str) -> float:
    """The first angle in a label, in radians, or else NaN. A bare number counts only if it is 30, 45, 60 and so on.

    >>> round(math.degrees(angle_in("Cono 2, de 110°"))), round(math.degrees(angle_in("V 60")))
    (110, 60)
    >>> angle_in("Test 25"), angle_in("Disc of 30 mm")
    (nan, nan)
    """
    for digits, unit in _NUMBER.findall(label):
        number = float(digits.replace(",", "."))
        if number <= 180 and (unit.lower() in ("°", "º", "deg", "grad") if unit else number in range(30, 181, 15)):
            return math.radians(number)
    return math.nan
