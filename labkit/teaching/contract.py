"""What holds for every practical, built in or not, tried on its own examples."""

import json
import math
import random
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from labkit.analysis import declarations
from labkit.analysis.author_errors import AuthorError, blamed, blaming
from labkit.analysis.practical import Practical
from labkit.analysis.reduction import reduce
from labkit.errors import Refusal
from labkit.readings.sheet import Sheet
from labkit.readings.work import METHODS, Attempt, Test
from labkit.reports import content
from labkit.session import checking, examples, nearby
from labkit.session.case import Case
from labkit.session.own_practicals import Source, register
from labkit.simulation.benches import bench_for, has_bench
from labkit.teaching.marking.scoring import fingerprints
from labkit.text import N_, say

_SLIPS = ("", "0", "-1", "1e14", "1e-20", "abc", "1,450", "-", "7", "0.5", "-99999")
# How many rows of the example each trial keeps. A table being typed passes through the first few.
_ROWS_KEPT = (1, 2, 3, 4, 6, 9, 14, 22)
_ROWS_OF_A_COPY = 4


def check_practical(practical: Source) -> list[str]:
    """What is wrong with a practical, a sentence for each fault; an empty list if it is sound.

    It is given by its name, as a Python file, or itself. The last two are registered.
    """
    try:
        is_name = isinstance(practical, str) and not practical.endswith(".py")
        found = nearby.practical(str(practical) if is_name else register(practical))
    except Refusal as refusal:
        return str(refusal).splitlines()
    faults = declarations.faults(found)
    told = [str(blamed(found, fault)) for fault in faults]
    seen: set[str] = set()
    for circumstance, trial in _trials(found) if found.tables and not faults else ():
        try:
            with blaming(found):
                faults = [str(blamed(found, fault)) for fault in trial]
        except Refusal as refusal:
            faults = [str(refusal if isinstance(refusal, AuthorError) else blamed(found, str(refusal)))]
        told += [f"{fault} {say(circumstance)}".strip() for fault in faults if fault not in seen]
        seen.update(faults)
    return told


def _trials(practical: Practical[Any]) -> Iterator[tuple[str, Iterator[str]]]:
    """Each trial runs as it is read, so that one that fails does not stop the next."""
    yield "", _examples(practical)
    yield N_("This happens on the virtual bench."), _bench(practical)
    yield N_("This happens while the table is empty."), _drawn(Case(practical, Test(), METHODS[0]))
    yield N_("This happens while the table is half typed."), _half_typed(practical)


def _examples(practical: Practical[Any]) -> Iterator[str]:
    first, *others = (examples.example(practical, name).test for name in examples.titles(practical))
    if all(sheet.is_empty for sheet in first.tables.values()):
        yield say("There are no readings to try it on. Give it a virtual bench, or an example in its data folder.")
        return
    for test in (first, *others):
        for method in METHODS:
            yield from _drawn(Case(practical, test, method, say("Example")))
    case = Case(practical, first, METHODS[0], say("Example"))
    content.blocks(case)
    for chart in case.analysis.charts:
        if not chart.stamp and any(len(layer.x) for layer in chart.layers):
            yield say("The chart {key} does not say that it is of the example. Call plot.shows(frame).", key=chart.key)
    if not case.analysis.instruments:
        yield say("No column has an accuracy, so nothing gets an uncertainty and no slip is found.")
    if not practical.is_built_in:
        for quantity in practical.solve(reduce(case.given)).results.keys() - set(practical.results):
            yield say("solve gives {name}, which is not among the results.", name=getattr(quantity, "name", quantity))
    cases = [case, *(Case(practical, test, METHODS[0], say("Example")) for test in others)]
    yield from _checked(cases)
    yield from (fault for each in cases for fault in _copies_found(each))


def _copies_found(case: Case) -> Iterator[str]:
    """Most rows of every table of readings have a fingerprint, without which marking would pass a copy."""
    for spec in fingerprints.measured_tables(case):
        rows = case.given.parsed[spec.name].size
        if rows >= _ROWS_OF_A_COPY and 2 * len(fingerprints.of_table(case, spec)) < rows:
            yield say(
                "Marking could not tell a copy of the table {name}. It needs a column of numbers that names no series.",
                name=spec.name,
            )


def _checked(cases: list[Case]) -> Iterator[str]:
    """The check takes its own answers to three figures, and not their doubles, on some example that gives them."""
    table = cases[0].practical.check.table
    for item in checking.items(cases[0]):
        for case in cases:
            size = case.analysis.analysed_tables[table].size
            if not size and item.part != checking.RESULTS:
                break
            row = checking.telling_row(case, size)
            if not math.isnan(right := checking.expected(case, item, row)[0]):
                states = [checking.judge(case, item, Attempt(f"{right * k:.3g}", row)).state for k in (1, 2)]
                if states != [checking.RIGHT, checking.WRONG]:
                    yield say("The check cannot tell the right {name} from its double.", name=item.quantity.name)
                break
        else:
            yield say(
                "The check asks for {name}, and no example gives it. See that a formula or solve gives it, from SI.",
                name=item.quantity.name,
            )


def _bench(practical: Practical[Any]) -> Iterator[str]:
    if not has_bench(practical.name):
        return
    bench = bench_for(practical.name, 7)
    for gauge in (gauge for gauge in bench.gauges if gauge.quantity not in practical.vocabulary.quantities):
        yield say("The bench has a gauge for {name}, which is no column of a table.", name=gauge.quantity)
    for control in bench.controls:
        for position in (control.low, control.high, control.start):
            bench.turn(control.name, position)
            bench.read(0.0)
    case = Case(practical, Test(bench.full_test(), bench.settings), METHODS[0])
    yield from _drawn(case)
    yield from _copies_found(case)


def _half_typed(practical: Practical[Any]) -> Iterator[str]:
    test, rng = examples.example(practical).test, random.Random(0)
    for count in _ROWS_KEPT:
        for slips in (0, 4):
            tables = {name: spoilt(sheet, count, slips, rng) for name, sheet in test.tables.items()}
            yield from _drawn(Case(practical, replace(test, tables=tables), METHODS[0]))


def spoilt(sheet: Sheet, count: int, slips: int, rng: random.Random) -> Sheet:
    start = rng.randrange(max(len(sheet.rows) - count, 0) + 1)
    sheet = replace(sheet, rows=sheet.rows[start : start + count])
    places = [(rng.randint(0, len(sheet.rows)), rng.randrange(len(sheet.columns))) for _ in range(slips)]
    return sheet.with_cells({place: rng.choice(_SLIPS) for place in places}).with_exclusion(rng.randrange(20), True)


def _drawn(case: Case) -> Iterator[str]:
    """An analysis that every view can show."""
    analysis = case.analysis
    json.dumps(analysis.to_dict(), allow_nan=False)
    for chart in analysis.charts:
        if any(len(layer.x) != len(layer.y) for layer in chart.layers) or any(s.low >= s.high for s in chart.scales):
            yield say("The chart {key} cannot be drawn. Give it as many x as y.", key=chart.key)
    if len({chart.key for chart in analysis.charts}) < len(analysis.charts):
        yield say("Two charts have the same key.")
    for finding in analysis.findings:
        table = analysis.analysed_tables.get(finding.table)
        if not table or not (finding.row is None or 0 < finding.row <= table.size):
            yield say(
                "A finding of kind {kind} names no table or row that there is. Rows count from 1.", kind=finding.kind
            )
