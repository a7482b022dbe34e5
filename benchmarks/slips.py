"""How many planted slips are found, and how many clean rows are flagged: ``python -m benchmarks slips``.

Slips are made by a seeded random model, one at a time, in every raw cell of the teachers' measured series
that enters a result.
"""

import random
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from labkit.analysis import registry, slips
from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.analysis.influence import idle_columns
from labkit.analysis.propagation import Propagated
from labkit.analysis.reduction import Input, reduce
from labkit.analysis.table import Table
from labkit.arrays import Array
from labkit.fitting.outliers import outliers
from labkit.quantities.quantity import Quantity
from labkit.readings.parse import Channel
from labkit.session import examples
from labkit.session.case import Case

# Name: practical, example, table, and the rows that are not clean because they hold a known erratum.
SETS = {
    "pump curves": ("pump-curves", "teacher", "readings", {1}),
    "pump affinity": ("pump-affinity", "teacher", "readings", set()),
    "NPSH baseline": ("cavitation-npsh", "teacher", "baseline", set()),
    "NPSH fixed valve": ("cavitation-npsh", "teacher", "fixed_valve", set()),
    "Francis 13 m": ("francis-turbine", "head13", "readings", set()),
    "Francis 15 m": ("francis-turbine", "head15", "readings", set()),
    "crossflow": ("crossflow-turbine", "teacher", "readings", {66}),
    "Kaplan": ("kaplan-turbine", "teacher", "readings", {30, 92}),
}
# Another erratum: the crossflow's second torque channel sticks at this value. No slip is planted in such a cell.
SATURATED = 12.59
# Each kind of slip, and the kind of finding that names it rightly.
KINDS = {
    "lost or added sign": "sign",
    "decimal point": "decimal",
    "one wrong digit": "digit",
    "two swapped digits": "swap",
    "off the trend": "trend",
}
OFFSETS = (6, 10, 20)
LONG = 8


@dataclass(frozen=True)
class Series:
    name: str
    given: Input
    spec: Table
    frame: Frame
    errata: set[int]
    idle: set[Quantity]

    @property
    def channels(self) -> list[Channel]:
        read = self.given.channels(self.spec.name)
        return [c for c in read if c.quantity.accuracy and c.quantity not in (*self.spec.series, *self.idle)]

    def findings(self, changes: dict[Channel, Array]) -> list[Finding]:
        """Every driver here is a raw column, so the series need not be reduced again."""
        return list(slips.find(self.given.with_values(changes), self.frame, self.spec, self.idle))

    def clean_rows(self) -> set[int]:
        return {int(row) + 1 for row in self.frame.rows} - self.errata


@dataclass(frozen=True)
class Outcome:
    """What came of one slip. ``size`` is in scatters, and ``others`` counts the series' other clean rows."""

    name: str
    kind: str
    size: float
    at_end: bool
    row: bool
    column: bool
    cause: bool
    others: int
    others_flagged: int


def every_series(names: tuple[str, ...] = tuple(SETS)) -> Iterator[Series]:
    for name in names:
        practical_name, example, table, errata = SETS[name]
        practical = registry.get(practical_name)
        given = Case(practical, examples.example(practical, example).test, "standard").given
        spec = next(spec for spec in practical.tables if spec.name == table)
        done = Propagated(given, reduce(given))
        for frame in done.test[table].series().values():
            yield Series(name, given, spec, frame, errata, idle_columns(done, spec))


def decimals(channel: Channel) -> int:
    return next(places for places in range(9) if np.allclose(channel.values.round(places), channel.values, 0, 1e-10))


def scatter(series: Series, channel: Channel) -> float:
    """The clean column's residual standard deviation about a cubic, and no less than its last decimal place.

    The cubic is in the driver; the driver's own is in the row number.
    """
    y, driver = channel.values[series.frame.rows], series.spec.driver
    assert driver
    x = np.arange(len(y)) if channel.quantity is driver else series.frame[driver]
    residuals = y - np.polynomial.Polynomial.fit(x, y, 3)(x)
    return max(float(np.sqrt(residuals @ residuals / (len(y) - 4))), 10.0 ** -decimals(channel))


def slipped(value: float, places: int, unit: float, rng: random.Random) -> Iterator[tuple[str, float]]:
    yield from (("lost or added sign", -value), ("decimal point", value * 10), ("decimal point", value / 10))
    text = f"{value:.{places}f}"
    digits = [index for index, letter in enumerate(text) if letter.isdigit()]
    for i in digits:
        yield "one wrong digit", float(text[:i] + rng.choice("0123456789".replace(text[i], "")) + text[i + 1 :])
    for i, j in pairwise(digits):
        yield "two swapped digits", float(text[:i] + text[j] + text[i + 1 : j] + text[i] + text[j + 1 :])
    for offset in OFFSETS:
        yield "off the trend", round(value + rng.choice((-offset, offset)) * unit, places)


def planted(series: Series, rng: random.Random, share: float = 1.0) -> Iterator[Outcome]:
    """The outcome of each slip of more than five scatters, or of a random share of them."""
    rows, clean = series.frame.rows.tolist(), series.clean_rows()
    for channel in series.channels:
        unit, places = scatter(series, channel), decimals(channel)
        for row in rows:
            value = float(channel.values[row])
            if row + 1 not in clean or (channel.quantity.name == "torque_transducer" and value == SATURATED):
                continue
            for kind, wrong in slipped(value, places, unit, rng):
                if abs(wrong - value) <= 5.000001 * unit or rng.random() >= share:
                    continue
                values = channel.values.copy()
                values[row] = round(wrong, 10)
                found = series.findings({channel: values})
                flagged = {finding.row for finding in found}
                named = [f.kind for f in found if (f.row, f.column) == (row + 1, channel.quantity.name)]
                hits = (row + 1 in flagged, bool(named), KINDS[kind] in named)
                others = clean - {row + 1}
                size, at_end = abs(wrong - value) / unit, row in (rows[0], rows[-1])
                yield Outcome(series.name, kind, size, at_end, *hits, len(others), len(others & flagged))


def false_alarms(series: Series) -> tuple[int, int]:
    """Clean rows flagged, and clean rows."""
    return len({finding.row for finding in series.findings({})} & series.clean_rows()), len(series.clean_rows())


def _beginning(series: Series, rows: int) -> Series:
    return replace(series, frame=series.frame.where(np.arange(rows)))


def _gross_slips_found(series: Series) -> Iterator[bool]:
    for channel in series.channels:
        for row in series.frame.rows[channel.values[series.frame.rows] != 0]:
            for factor in (-1, 10, 0.1):
                values = channel.values.copy()
                values[row] = round(values[row] * factor, 10)
                yield any(finding.row == row + 1 for finding in series.findings({channel: values}))


def _percent(part: float, whole: float) -> str:
    return f"{100 * part / whole:.1f} %"


def _found(outcomes: list[Outcome]) -> str:
    row, column, cause = (
        _percent(sum(getattr(o, n) for o in outcomes), len(outcomes)) for n in ("row", "column", "cause")
    )
    return f"row {row}, column {column}, cause {cause} of {len(outcomes)}"


def _flagged(counts: list[tuple[int, int]]) -> str:
    flagged, rows = map(sum, zip(*counts, strict=True))
    return f"{_percent(flagged, rows)} ({flagged} of {rows})"


def _milliseconds(rows: int, repeats: int) -> str:
    """On tables that differ, so that none is remembered."""
    flow, noise = np.linspace(3, 63, rows)[:, None], np.random.default_rng(rows)
    smooth = np.hstack([flow, 1500 - flow / 3, 10 + flow / 3, 2 - flow**2 / 2500, -0.1 - flow**2 / 6000])
    steps = np.array([0.1, 1, 0.01, 0.01, 0.005])
    tables = [smooth + steps * noise.normal(size=smooth.shape) for _ in range(repeats)]
    start = time.perf_counter()
    for table in tables:
        outliers(table, steps)
    return f"{1000 * (time.perf_counter() - start) / repeats:.1f} ms"


def measure() -> list[tuple[str, str, str]]:
    """Rows of what was measured, the figure and its target."""
    every, rng = list(every_series()), random.Random(0)
    outcomes = [outcome for series in every if len(series.frame) >= LONG for outcome in planted(series, rng)]
    groups: dict[str, list[Outcome]] = defaultdict(list)
    for outcome in outcomes:
        groups[outcome.kind].append(outcome)
        groups[outcome.name].append(outcome)
    rows = [(f"Slips found: {kind}", _found(groups[kind]), "row 95 %") for kind in KINDS]
    strays = groups["off the trend"]
    for offset in OFFSETS:
        nearest = [o for o in strays if min(OFFSETS, key=lambda each: abs(each - o.size)) == offset]
        rows.append((f"Slips found: off the trend by {offset} scatters", _found(nearest), ""))
    for where, at_end in (("first or last row", True), ("inner row", False)):
        rows.append((f"Slips found: off the trend, {where}", _found([o for o in strays if o.at_end == at_end]), ""))
    rows += [(f"Slips found in {name}", _found(groups[name]), "") for name in SETS if groups[name]]
    for size in (4, 5):
        hits = [hit for s in every if len(s.frame) >= size for hit in _gross_slips_found(_beginning(s, size))]
        figure = f"row {_percent(sum(hits), len(hits))} of {len(hits)}"
        rows.append((f"Sign and decimal slips found in a series' first {size} rows", figure, ""))
    partial = [_beginning(series, size) for series in every for size in range(4, len(series.frame))]
    rows += [
        ("Clean rows flagged", _flagged([false_alarms(series) for series in every]), "under 1 %"),
        ("Clean rows flagged beside a slip", _flagged([(o.others_flagged, o.others) for o in outcomes]), "under 2 %"),
        ("Clean rows flagged in unfinished series", _flagged([false_alarms(series) for series in partial]), ""),
    ]
    for name in SETS:
        rows.append((f"Clean rows flagged in {name}", _flagged([false_alarms(s) for s in every if s.name == name]), ""))
    rows.append(("Search of 15 rows by 5 columns", _milliseconds(15, 200), "about 1 ms"))
    rows.append(("Search of 10,000 rows by 5 columns", _milliseconds(10_000, 1), ""))
    return rows
