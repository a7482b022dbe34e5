"""Taking the answers of the check out of sentences and charts, in whatever unit and to whatever figures they stand.

Any practical may write any value into a caption or a finding, so they are found by their size and not by their place.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from labkit.arrays import Array
from labkit.charts.model import Chart
from labkit.charts.scales import POWERS
from labkit.language import present
from labkit.quantities import units
from labkit.quantities.quantity import Quantity
from labkit.text import say

MASK = "?"
_DIGITS = "".join(str(digit).translate(POWERS) for digit in "0123456789-")
_NUMBER = re.compile(rf"(?<![\w.])(\d+)(?:\.(\d+))?(?:e([-+]?\d+)|×10([{_DIGITS}]+))?")
# The unit may stand only after a second number, as in 18.1 ± 0.2 m or from 12 to 18 m.
_UNIT = re.compile(r"(?:\s*(?:[±–]|[^\W\d]{1,3}\s)\s*[−-]?[\d.]+)?\s*([^\s\d,;:()][^\s,;:()]*)")
_EXPONENTS = str.maketrans(_DIGITS, "0123456789-")
# Fewer figures than this, in a label, mark a level or a series. Without a unit or a point, they count rows.
_TELLING_FIGURES = 3
_ROUGHEST = 0.05


@dataclass(frozen=True, eq=False)
class Answers:
    """The sizes of one quantity in SI. ``scales`` are those of the units that a bare number may be in."""

    quantity: Quantity
    sizes: Array
    tolerance: float
    scales: tuple[float, ...]
    is_result: bool


@dataclass(frozen=True, eq=False)
class Veil:
    """With no ``answers`` it hides nothing. ``given`` are the numbers that the student has typed or been given.

    ``series`` are those that name a series. The fitted ``equations`` go whole, since they give the value of any row.
    """

    answers: Sequence[Answers] = ()
    given: Collection[float] = ()
    series: Collection[float] = ()
    equations: Collection[str] = ()
    weight: float = 1.0  # Of the liquid, for a pressure in metres of it.
    _found: dict[tuple[str, bool], str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.answers)

    def text(self, text: str, *, is_label: bool = False) -> str:
        if not self.answers:
            return text
        if (text, is_label) not in self._found:
            masked = text
            for match in reversed(list(_NUMBER.finditer(_with_points(text)))):
                if self._tells(match, is_label):
                    masked = masked[: match.start()] + MASK + masked[match.end() :]
            self._found[text, is_label] = masked
        return self._found[text, is_label]

    def texts(self, texts: Mapping[str, str]) -> dict[str, str]:
        return {key: self.text(text) for key, text in texts.items()}

    def chart(self, chart: Chart) -> Chart:
        if not self.answers:
            return chart
        notes = [note for note in chart.notes if not self._has_equation(note)]
        if len(notes) < len(chart.notes):
            notes.append(say("The equations appear once your row has passed the check."))
        layers = [
            replace(
                layer,
                label=self.text(layer.label, is_label=True),
                names=tuple(self.text(name, is_label=True) for name in layer.names),
            )
            for layer in chart.layers
        ]
        title = self.text(chart.title, is_label=True)
        return replace(chart, title=title, notes=list(map(self.text, notes)), layers=layers)

    def _has_equation(self, note: str) -> bool:
        plain = " ".join(_with_points(note).split())
        return any(each in plain for each in self.equations)

    def _tells(self, match: re.Match[str], is_label: bool) -> bool:
        whole, fraction = match[1], match[2] or ""
        exponent = max(min(int((match[3] or match[4] or "0").translate(_EXPONENTS)[:4]), 99), -99)
        value, rounding = float(f"{whole}.{fraction}0e{exponent}"), 0.5 * 10.0 ** (exponent - len(fraction))
        is_rough = len((whole + fraction).lstrip("0")) < _TELLING_FIGURES
        after = _UNIT.match(match.string, match.end())
        symbol = after[1].rstrip(".”»") if after else ""
        has_unit = len(symbol) > 0 and bool(units.dimensions_of(symbol))
        is_name = re.match(r"/\d", match.string[match.end() :])  # As that of a standard.
        if not value or is_name or value in self.series or (is_rough and not fraction and not has_unit):
            return False
        # In an equation, what follows a number may be a sign or a variable, such as C, that only looks like a unit.
        is_term = "=" in match.string[: match.start()] and not is_rough
        only_results = value in self.given or (is_label and is_rough)
        for each in (each for each in self.answers if each.is_result or not only_results):
            allowed = max(min(rounding, _ROUGHEST * value), 0 if only_results else each.tolerance * value)
            for scale in (*self._scales(each, symbol if has_unit else ""), *(each.scales if is_term else ())):
                if (np.abs(each.sizes / scale - value) <= allowed * (1 + 1e-9)).any():
                    return True
        return False

    def _scales(self, answers: Answers, symbol: str) -> tuple[float, ...]:
        quantity = answers.quantity
        if unit := symbol and units.find(symbol, quantity.dimension):
            return (unit.factor * (self.weight if unit.liquid else 1),)
        # A pure number, or one in a unit of its own, may be followed by a word that reads as some unit.
        return answers.scales if not symbol or not units.find(quantity.unit, quantity.dimension) else ()


def _with_points(text: str) -> str:
    """The text as it is searched: with a point in the place of each decimal comma."""
    return re.sub(r"(?<=\d),(?=\d)", ".", text) if present().mark == "," else text
