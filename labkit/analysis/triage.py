"""One fault, one finding: a cause is reported and its consequences are not."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from labkit.analysis import at_rest, duplicates, outcomes, plausibility, settings, slips, stuck
from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.influence import idle_columns
from labkit.analysis.kinds import SLIPS, Kind
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Solution
from labkit.analysis.propagation import Propagated
from labkit.analysis.reduction import Input, reduce
from labkit.analysis.table import Table
from labkit.quantities.glossary import EFFICIENCY
from labkit.text import sentences

_MISPLACED = ("parabola", "edge", "far", "unlikely", "poor_fit", "baseline", "extrapolated", "no_onset")
_FOLLOWING_A_BAD_COLUMN = ("impossible", *_MISPLACED)
# What is said of a curve, and means nothing if its points are several curves or its gauge is stuck.
_OF_A_CURVE = (*SLIPS, *_MISPLACED, "gap", "mixed", "series", "no_loss", "spread", "similarity", "euler", "flat")
# For what is found in any practical's results, the findings that already tell its cause.
_CAUSES: dict[Kind, tuple[Kind, ...]] = {
    "poor_fit": ("poor_fit", "mixed", "bent", "no_line", "hysteresis", "spread", "repeat", "outlier", "saturated"),
    "extrapolated": ("extrapolated", "few_points"),
    "impossible": ("impossible", "geometry", "infeasible", "no_head"),
    "uncertain": (
        "uncertain",
        "impossible",
        "poor_fit",
        "extrapolated",
        "few_points",
        "far",
        "mixed",
        "flat",
        "no_line",
    ),
}


def of_readings(given: Input, done: Propagated, spec: Table, plots: list[Plot], asked: list[str]) -> list[Finding]:
    """One table's slips and failed checks, by row. ``asked`` are the headings that await an answer."""
    frame, idle = done.test[spec.name], idle_columns(done, spec, plots)
    causes = [
        *duplicates.findings(spec.name, given.copies.get(spec.name, {})),
        *at_rest.findings(spec.name, given.resting.get(spec.name, ())),
        *settings.find(frame, spec, {*given.layouts[spec.name].quantities, *asked}),
        *stuck.find(given, frame, spec, idle),
        *(finding for meter in spec.meters for finding in meter.findings(frame, done.test.rig)),
    ]
    checks = list(plausibility.check(given, done.test, spec))
    if any(_spoils_the_power(finding, frame) for finding in causes):
        checks = [finding for finding in checks if finding.kind not in ("unit", "impossible")]
    driver = spec.driver.name if spec.driver else ""
    no_trend = any(
        finding.kind == "series" or (finding.kind, finding.column) == ("stuck", driver) for finding in causes
    )
    slipped = [] if no_trend else list(slips.find(given, frame, spec, idle))
    mistimed = {finding.row for finding in checks if finding.kind == "spread"}
    slipped = [finding for finding in slipped if finding.row not in mistimed or finding.kind != "trend"]
    return sorted([*causes, *_joined(slipped, checks)], key=lambda finding: finding.row or 0)


def _spoils_the_power(finding: Finding, frame: Frame) -> bool:
    """Whether a stuck instrument accounts for any efficiency at all. A gauge left at zero does not."""
    columns = (frame.used(q)[q] for q in frame.units if q.name == finding.column)
    return finding.kind == "stuck" and any(values.any() for values in columns)


def _joined(slipped: list[Finding], checks: list[Finding]) -> list[Finding]:
    """What is impossible in a row, or disagrees there, goes into the finding on its slip."""
    first = {finding.row: index for index, finding in reversed(list(enumerate(slipped)))}
    others = []
    for finding in checks:
        if finding.kind not in ("impossible", "disagrees") or finding.row not in first:
            others.append(finding)
        elif (slip := slipped[first[finding.row]]).kind != "sign":
            slipped[first[finding.row]] = replace(slip, message=sentences(finding.message, slip.message))
    return [*slipped, *others]


def with_own(
    given: Input, done: Propagated, plots: list[Plot], recorded: Iterable[Frame], earlier: list[Finding]
) -> list[Finding]:
    """The ``earlier`` findings and those on the results, less what a bad row or a bad column accounts for."""
    own = list(given.practical.findings(done.test, done.solution))
    held = {(table, quantity.name) for table, layout in given.layouts.items() for quantity in layout.fixed}
    own = [f for f in own if f.kind not in ("stuck", "saturated") or (f.table, f.column) not in held]
    general = list(_of_outcomes(given, done, done.test, done.solution, plots, recorded))
    confirmed = given.practical.confirmed(done.solution)
    earlier = [f for f in earlier if f.kind not in SLIPS or (f.table, f.row) not in confirmed]
    earlier = [finding for finding in earlier if not _told_better(finding, own, done.test)]
    suspect = [finding for finding in earlier if finding.row and finding.kind in (*SLIPS, "impossible")]
    if suspect and (own or general):
        test = without_rows(given, suspect)
        solution = given.practical.solve(test)
        own = _remaining(own, list(given.practical.findings(test, solution)))
        if general:
            record = given.practical.record(test, solution)
            redrawn, tables = given.practical.charts(test, solution), (*record.leading, *record.trailing)
            left = {f.kind for f in _of_outcomes(given, done, test, solution, redrawn, tables)}
            general = [finding for finding in general if finding.kind in left]
    # A column's sign is wrong once, however many series show it.
    signs = {_subject(finding): finding for finding in reversed(own) if finding.kind == "sign"}
    own = [finding for finding in own if signs.get(_subject(finding), finding) is finding]
    broken = [finding for finding in earlier if finding.kind in ("stuck", "series")]
    own = [finding for finding in own if not any(_follows(finding, cause) for cause in broken)]
    spoilt = [cause for cause in broken if _spoils_the_power(cause, done.test[cause.table])]
    own = [finding for finding in own if not _is_spoilt_efficiency(finding, spoilt)]
    found = [*earlier, *own]
    if any(finding.row is None and finding.kind in ("unit", "sign") for finding in found):
        return [finding for finding in found if finding.kind not in _FOLLOWING_A_BAD_COLUMN]
    for finding in general:
        told = (cause.kind in _CAUSES[finding.kind] and cause not in suspect for cause in found)
        if not any(told) and not (spoilt if finding.kind == "impossible" else broken):
            found.append(finding)
    return found


def _of_outcomes(
    given: Input,
    done: Propagated,
    test: ReducedTest,
    solution: Solution[Any],
    plots: Iterable[Plot],
    recorded: Iterable[Frame],
) -> Iterator[Finding]:
    """Causes come before their consequences. The instruments' errors are those of ``done``."""
    systematic = {quantity: sum(shares.values()) for quantity, shares in done.results.items()}
    results = {quantity: value for quantity, value in solution.results.items() if quantity not in solution.omitted}
    yield from outcomes.of_fits(test, plots)
    yield from outcomes.of_results(test, results, systematic)
    yield from outcomes.of_tables(test, (*solution.tables, *recorded), given.practical.table_titles)


def _told_better(finding: Finding, own: list[Finding], test: ReducedTest) -> bool:
    """Whether the practical itself says why one of its further columns is impossible there."""
    if finding.kind != "impossible" or finding.column in [q.name for q in (EFFICIENCY, *test[finding.table].units)]:
        return False
    return any((f.table, f.kind) == (finding.table, finding.kind) and f.row in (None, finding.row) for f in own)


def _follows(finding: Finding, cause: Finding) -> bool:
    same_column = finding.column == cause.column and finding.kind in ("stuck", "saturated", "few_points")
    apart = finding.kind == "series" and cause.kind == "stuck"
    if cause.kind == "stuck" and finding.kind == "baseline":
        return True  # It stands on the baseline's table, whichever has the stuck gauge.
    return finding.table == cause.table and not apart and (same_column or finding.kind in _OF_A_CURVE)


def _is_spoilt_efficiency(finding: Finding, spoilt: list[Finding]) -> bool:
    of_efficiency = finding.kind == "impossible" and EFFICIENCY.name in (finding.column or "")
    return of_efficiency and any(cause.table == finding.table for cause in spoilt)


def _remaining(own: list[Finding], remaining: list[Finding]) -> list[Finding]:
    before, after = Counter(map(_subject, own)), Counter(map(_subject, remaining))
    return [f for f in own if f in remaining or after[_subject(f)] >= before[_subject(f)]]


def _subject(finding: Finding) -> tuple[str, int | None, str | None, str]:
    return finding.table, finding.row, finding.column, finding.kind


def without_rows(given: Input, suspect: list[Finding]) -> ReducedTest:
    """The test as it would be if those rows were excluded. Nothing else sees this trial."""
    parsed = {name: replace(table, included=table.included.copy()) for name, table in given.parsed.items()}
    for finding in suspect:
        parsed[finding.table].included[(finding.row or 0) - 1] = False
    return reduce(replace(given, parsed=parsed))
