"""Telling somebody's own readings from those of an example or of a virtual bench, however they were loaded."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any

from labkit.analysis import registry
from labkit.analysis.practical import Practical
from labkit.analysis.reduction import Input
from labkit.errors import Refusal
from labkit.readings.files.reader import read_file
from labkit.readings.layout import Layout
from labkit.readings.parse import Parsed
from labkit.readings.work import METHODS, Test
from labkit.session import examples
from labkit.session.rig_loading import rig_of

# The numbers of one row, each with its quantity and its unit.
Reading = frozenset[tuple[str, str, float]]


def own_table(given: Input, test: Test) -> str:
    """The first table with a row that was measured on somebody's own rig; empty if there is none.

    A further table of one row, such as the room's conditions, does not say on which rig a test was made.
    """
    practical = given.practical
    for place, spec in enumerate(practical.tables):
        sheet = test.tables.get(spec.name)
        if not sheet or sheet.simulated or spec.reference or (spec.single and place):
            continue
        if any(reading not in _of_examples(practical) for reading in _readings(given.parsed[spec.name])):
            return spec.name
    return practical.tables[0].name if any(not trace.simulated for trace in test.traces) else ""


def _readings(parsed: Parsed) -> Iterator[Reading]:
    for row in range(parsed.size):
        cells = ((each.quantity.name, each.unit.symbol, float(each.values[row])) for each in parsed.channels)
        if reading := frozenset(cell for cell in cells if math.isfinite(cell[-1])):
            yield reading


@cache
def _of_examples(practical: Practical[Any]) -> set[Reading]:
    """Every row of its examples, and of those of a practical that lends it readings, as it reads them."""
    rig = rig_of(practical, Test(), METHODS[0])
    layouts = [spec.layout(rig) for spec in practical.tables if not spec.reference]
    tests = [*_measured_examples(practical), *_further_files(practical, layouts)]
    for spec in (spec for spec in practical.tables if spec.borrows_from):
        lent = (test.tables.get("readings") for test in _measured_examples(registry.get(spec.borrows_from)))
        tests += [Test({spec.name: sheet}) for sheet in lent if sheet]
    tables = (parsed for test in tests for parsed in Input.of(practical, test.tables, rig).parsed.values())
    return {reading for parsed in tables for reading in _readings(parsed)}


def _measured_examples(practical: Practical[Any]) -> Iterator[Test]:
    for name, entry in examples.about(practical)["examples"].items():
        if "tables" in entry:
            yield examples.example(practical, name).test


def _further_files(practical: Practical[Any], layouts: list[Layout]) -> Iterator[Test]:
    """The source's readings that no example shows whole."""
    entries = examples.about(practical)["examples"].values()
    shown = [file for entry in entries for file in entry.get("tables", {}).values()]
    for path in (path for path in practical.data.glob("*.readings.csv") if path.name not in shown):
        with suppress(Refusal):
            yield Test(read_file(path.name, path.read_bytes(), layouts, {}).sheets())
