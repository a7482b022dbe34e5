"""A made-up laboratory: its habits, its rig file, its tables of readings and the answers that are true of it."""

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from benchmarks.laboratories import physics, units, words
from benchmarks.laboratories.physics import Array
from benchmarks.laboratories.units import Unit

T = TypeVar("T")
Cell = float | str | None
Json = dict[str, Any]
ROW_TOLERANCE = 0.005


@dataclass
class Column:
    """``unit`` is spelt as in the file. ``read`` holds the numbers as they were written, in SI."""

    name: str
    unit: str
    cells: list[Cell]
    decimals: int = 0
    read: Array = field(default_factory=lambda: np.empty(0))


@dataclass
class Table:
    """``settings`` name the series. ``worked`` are right results that a student may have added to the sheet."""

    name: str
    columns: list[Column]
    settings: list[Column] = field(default_factory=list)
    worked: list[Column] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.columns[0].cells)


@dataclass(frozen=True)
class Expected:
    """Values that the JSON must hold, in its units. A NaN is not judged, and ``table`` is empty for a result.

    ``truth`` may depend on the analysis, as the head does on the flow that was chosen as the best.
    """

    table: str
    key: str
    truth: Array | float | Callable[[Json], float]
    tolerance: Array | float


class Laboratory:
    """A family's function fills one of these in. Every choice comes from the practical's name and the seed."""

    def __init__(self, practical: str, seed: int) -> None:
        self.practical, self.seed = practical, seed
        self.random = random.Random(f"{practical}/{seed}")
        self.rare = random.Random(f"{practical}/{seed}/rare")
        self.language = self.pick(("en", "es"))
        self.tradition = self.weighted(si=6, technical=3 if self.language == "es" else 1, customary=1)
        self.symbols = self.chance(0.3)
        self.units_in_rig = not self.symbols and self.chance(0.06)
        self.noise = self.between(0.001, 0.006)
        self.temperature = round(self.between(12, 28), 1)
        self.density = physics.density(self.temperature)
        self.weight = self.density * physics.G
        self.atmosphere = round(self.between(88e3, 102.5e3), -2)
        self.rig: dict[str, str] = {"water_temperature": f"{self.temperature} °C"}
        self.always_stated: set[str] = set()
        self.tables: list[Table] = []
        self.must_name_tables = False
        self.rows: list[Expected] = []
        self.results: list[Expected] = []
        self.series: dict[str, int] = {}
        self.true_findings: set[str] = set()
        self._habits: dict[str, Any] = {}

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def between(self, low: float, high: float) -> float:
        return self.random.uniform(low, high)

    def size(self, low: float, high: float) -> float:
        """A number that is as likely in one decade as in another."""
        return math.exp(self.between(math.log(low), math.log(high)))

    def pick(self, choices: Sequence[T]) -> T:
        return self.random.choice(choices)

    def weighted(self, **weights: float) -> str:
        return self.random.choices(list(weights), list(weights.values()))[0]

    def rarely(self, **shares: float) -> str:
        """One of these traits, or mostly none. They draw apart, so that adding one leaves other cases as they were."""
        return self.rare.choices([*shares, ""], [*shares.values(), 1 - sum(shares.values())])[0]

    def variant(self, topic: str, **weights: float) -> str:
        """A choice that draws apart from all others, so that the cases without it stay as they were."""
        apart = random.Random(f"{self.practical}/{self.seed}/{topic}")
        return apart.choices(list(weights), list(weights.values()))[0]

    def habit(self, topic: str, choices: Sequence[T]) -> T:
        """A choice that is made once, and is then the same in all the laboratory's tables."""
        if topic not in self._habits:
            self._habits[topic] = self.pick(choices)
        return self._habits[topic]

    def steps(self, low: float, high: float, count: int) -> Array:
        """Rising settings from ``low`` to ``high``: even, uneven, or crowded at one end as a valve's turns give."""
        shares = np.linspace(0, 1, count)
        spacing = self.weighted(even=3, uneven=5, crowded=2)
        if spacing == "crowded":
            shares = 1 - (1 - shares) ** self.between(1.3, 1.7)
        if spacing == "uneven":
            shares[1:-1] += [self.between(-0.38, 0.38) / (count - 1) for _ in range(count - 2)]
        self.note_gap(shares)
        return low + (high - low) * shares

    def note_gap(self, settings: Array) -> None:
        """It is true to speak of a gap where three tenths of a sweep have no reading."""
        if np.diff(np.sort(settings)).max() > 0.3 * np.ptp(settings):
            self.true_findings.add("gap")

    def phrase(self, topic: str) -> str:
        return self.pick(words.PHRASES[topic][self.language == "es"].split("|"))

    def heading(self, topic: str, pairs_with: str = "") -> str:
        """Two headings that pair, such as p1 and p2, take the same place in their lists."""
        names, _, symbols = words.HEADINGS[topic][self.language == "es"].partition(";")
        choices = (symbols if self.symbols and symbols else names).split("|")
        return choices[self.habit(f"heading {pairs_with or topic}", range(2520)) % len(choices)]

    def unit(self, dimension: str) -> Unit:
        return self.habit(f"unit {dimension}", units.TRADITIONS[self.tradition][dimension])

    def spelling(self, unit: Unit) -> str:
        return self.habit(f"spelling {unit.name}", unit.spellings(self.language))

    def state(self, key: str, value: float | str, unit: str = "") -> None:
        self.rig[key] = value if isinstance(value, str) else f"{value:.6g} {unit}".strip()

    def state_length(self, key: str, metres: float) -> float:
        """Put a length in the rig file, in one of the usual units, and give it back."""
        usual = (units.MM, units.MM, units.CM, units.METRE)
        unit = units.INCH if self.tradition == "customary" else self.pick(usual)
        self.state(key, metres / unit.size, unit.name)
        return metres

    def measure(
        self, name: str, true: Array, unit: Unit, *, key: str = "", noise: float = 1, step: float = 0
    ) -> Column:
        """An instrument's readings of true SI values, with its scatter and rounding. A zero is read as zero.

        ``key`` is the instrument's name in a rig file, ``noise`` scales the laboratory's, and ``step`` is in ``unit``.
        """
        values = true / unit.size
        largest = float(np.nanmax(np.abs(values))) or 1.0
        step = step or round_step(largest / self.habit(f"divisions {name}", (150, 300, 600, 1500)) * min(noise, 1))
        scatter = noise * self.noise * np.hypot(values, 0.15 * largest) * (values != 0)
        values = values + scatter * [self.random.gauss(0, 1) for _ in values]
        column = self.written(name, np.round(values / step) * step * unit.size, unit, decimals_of(step))
        if key and self.units_in_rig:
            self.state(f"instruments.{key}.unit", unit.name)
            column.unit = ""
        if unit.name.endswith("H2O") and column.unit in ("m", "cm", "mm", "ft"):
            # A bare length is a column of the rig's own water, and not of water at 4 °C.
            column.read = column.read * self.density / 1000
        return column

    def written(self, name: str, values: Array, unit: Unit, decimals: int | None = None) -> Column:
        """SI values that are set or worked out. Unless ``decimals`` says otherwise the largest has four figures."""
        if decimals is None:
            decimals = decimals_of(round_step(float(np.nanmax(np.abs(values))) / unit.size / 1000))
        shown = np.round(values / unit.size, decimals) + 0.0
        cells: list[Cell] = [None if math.isnan(value) else float(value) for value in shown]
        return Column(name, self.spelling(unit), cells, decimals, shown * unit.size)

    def expect_rows(self, table: str, key: str, truth: Array, slack: Array | float = 0) -> None:
        """A derived column, worked out from the readings as they were written, so that noise is no excuse."""
        tolerance = ROW_TOLERANCE * (np.abs(truth) + 0.1 * np.nanmedian(np.abs(truth))) + slack
        self.rows.append(Expected(table, key, truth, tolerance))

    def expect(
        self, key: str, truth: Array | float | Callable[[Json], float], tolerance: Array | float, table: str = ""
    ) -> None:
        """A headline result, or a column of a table of results, as it is for the machine itself."""
        self.results.append(Expected(table, key, truth, tolerance))

    def expect_among(self, key: str, allowed: Array) -> None:
        """The place of a flat peak, which is right anywhere in the range of ``allowed``."""
        self.expect(key, float(allowed.max() + allowed.min()) / 2, float(np.ptp(allowed)) / 2)


def round_step(most: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that does not exceed ``most``."""
    decade = 10.0 ** math.floor(math.log10(most))
    return max(factor * decade for factor in (1, 2, 5) if factor * decade <= most * (1 + 1e-9))


def decimals_of(step: float) -> int:
    return max(0, -math.floor(math.log10(step) + 1e-9))


def result(analysis: Json, key: str) -> float:
    """A headline result of labkit's, or NaN."""
    value = analysis["results"].get(key, {}).get("value")
    return math.nan if value is None else value
