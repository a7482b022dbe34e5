"""How often a planted mistake gets its own hint, and how often a wrong number taken at random is given a cause."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks import planted_hydraulics
from benchmarks.planted_mistakes import PLANTERS, Shown
from labkit import api
from labkit.analysis import registry
from labkit.readings.work import Attempt
from labkit.session import checking
from labkit.session.case import Case

LABORATORIES = Path(__file__).parent.parent / "tests" / "tailoring" / "laboratories"
NEAR, FAR = (1, 2), (2, 10_000)
WAYS = {"four figures": (4, 0.0), "three figures": (3, 0.0), "three figures, steps off by up to 0.3 %": (3, 0.003)}
RANDOM = {
    "within a factor of 2, four figures": (NEAR, 4),
    "within a factor of 2, three figures": (NEAR, 3),
    "within a factor of 2, two figures": (NEAR, 2),
    "off by a factor of 2 to 10,000, three figures": (FAR, 3),
}


@dataclass(frozen=True)
class Outcome:
    """What the check said of a mistake in a ``value``, where ``words`` were due."""

    value: str
    words: str
    verdict: checking.Verdict

    @property
    def named(self) -> bool:
        return self.words in self.verdict.message

    @property
    def alone(self) -> bool:
        return self.named and "Or else" not in self.verdict.message

    @property
    def misnamed(self) -> bool:
        return self.verdict.explained and not self.named


def names() -> list[str]:
    return [practical.name for practical in registry.every() if practical.tables]


def cases_of(name: str) -> Iterator[Case]:
    """The example, and then each made-up laboratory with another rig."""
    yield api.case_of(name, [], None, None, None, "")
    for folder in sorted((LABORATORIES / name).iterdir()):
        yield api.case_of(name, sorted(folder.glob("readings*")), folder / "rig.toml", None, None, "")


def rows_of(case: Case) -> list[int]:
    """The row that the check offers, and then two others. A table without rows has row 0 alone."""
    size = case.analysis.analysed_tables[case.given.check.table].size
    return list(dict.fromkeys([checking.telling_row(case, size), size // 6 + 1, 2 * size // 3 + 1])) if size else [0]


def shown(case: Case, row: int) -> Shown:
    """The constants and the results, and over them the values of a row unless that is 0."""
    analysis = case.analysis
    values = dict(analysis.rig) | {key: result.value for key, result in analysis.results.items()}
    if row:
        columns = analysis.analysed_tables[case.given.check.table].numbers
        values |= {c.quantity.key: float(c.values[row - 1]) for c in columns if math.isfinite(c.values[row - 1])}
    return Shown(**{key.partition(" [")[0]: value for key, value in values.items() if isinstance(value, float)})


def planted(case: Case, row: int, figures: int = 4, noise: float = 0.0) -> Iterator[Outcome]:
    """Mistakes that give 0 or stay within the tolerance are left out. ``noise`` is the rounding of the steps."""
    chance = random.Random(1)
    planters = planted_hydraulics.PLANTERS if case.practical.family == "hydraulics" else PLANTERS
    for item in checking.items(case):
        right, tolerance = checking.expected(case, item, row)
        if math.isnan(right) or not right:
            continue
        for words, factor in planters[item.quantity.name](shown(case, row if item.part == checking.COLUMNS else 0)):
            answer = f"{right * factor * (1 + chance.uniform(-noise, noise)):#.{figures}g}"
            least = max(checking.ROW_TOLERANCE * abs(right), tolerance)
            if factor and min(abs(float(answer) - right), abs(right * factor - right)) > least:
                yield Outcome(item.quantity.name, words, checking.judge(case, item, Attempt(answer, row)))


def explained(case: Case, row: int, factors: tuple[float, float], count: int, figures: int = 4) -> Iterator[bool]:
    """For ``count`` wrong answers to each checked value, whether anything is said of the cause, rounding included."""
    chance = random.Random(1)
    for item in checking.items(case):
        right = checking.expected(case, item, row)[0]
        if math.isnan(right) or not right:
            continue
        for _ in range(count):
            factor = math.exp(chance.choice((-1, 1)) * chance.uniform(*map(math.log, factors)))
            verdict = checking.judge(case, item, Attempt(f"{right * factor:#.{figures}g}", row))
            if verdict.state == checking.WRONG:
                yield verdict.explained


def _percent(found: list[bool]) -> str:
    return f"{100 * sum(found) / len(found):.1f} %"


def measure() -> Iterator[tuple[str, str, str]]:
    outcomes: dict[str, list[Outcome]] = {title: [] for title in WAYS}
    causes: dict[str, dict[str, list[bool]]] = {title: {name: [] for name in names()} for title in RANDOM}
    for name in names():
        for case in cases_of(name):
            rows = rows_of(case)
            for title, (figures, noise) in WAYS.items():
                outcomes[title] += [each for row in rows for each in planted(case, row, figures, noise)]
            for title, (factors, figures) in RANDOM.items():
                causes[title][name] += explained(case, rows[0], factors, 200, figures)
    for title, found in outcomes.items():
        named, alone, misnamed = (_percent([getattr(o, key) for o in found]) for key in ("named", "alone", "misnamed"))
        yield f"{len(found)} planted, {title}", f"{named} named, {alone} alone, {misnamed} misnamed", ""
    for title, by_name in causes.items():
        worst = max(by_name, key=lambda name: sum(by_name[name]) / len(by_name[name]))
        every = [each for found in by_name.values() for each in found]
        figure = f"{_percent(every)} given a cause; at most {_percent(by_name[worst])}, in {worst}"
        yield f"{len(every)} random, {title}", figure, "under 5 %"
