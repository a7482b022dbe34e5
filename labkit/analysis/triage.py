"""One fault, one finding: a cause is reported and its consequences are not."""

from collections import Counter
from dataclasses import replace
from typing import Any

from labkit.analysis import plausibility, slips
from labkit.analysis.findings import Finding
from labkit.analysis.frame import ReducedTest
from labkit.analysis.kinds import SLIPS
from labkit.analysis.practical import Solution
from labkit.analysis.reduction import Input, reduce
from labkit.analysis.table import Table

_FOLLOWING_A_BAD_COLUMN = ("impossible", "parabola", "edge", "no_onset", "far")


def of_readings(given: Input, test: ReducedTest, spec: Table) -> list[Finding]:
    """One table's slips and failed checks, by row. What is impossible in a row goes into the finding on its slip."""
    slipped = list(slips.find(given, test[spec.name], spec))
    first = {finding.row: index for index, finding in reversed(list(enumerate(slipped)))}
    others = []
    for finding in plausibility.check(given, test, spec):
        if finding.kind != "impossible" or finding.row not in first:
            others.append(finding)
        elif (slip := slipped[first[finding.row]]).kind != "sign":
            slipped[first[finding.row]] = replace(slip, message=f"{finding.message} {slip.message}")
    return sorted([*slipped, *others], key=lambda finding: finding.row or 0)


def with_own(given: Input, test: ReducedTest, solution: Solution[Any], earlier: list[Finding]) -> list[Finding]:
    """The ``earlier`` findings and the practical's own, less those that a bad row or a bad column accounts for."""
    own, confirmed = list(given.practical.findings(test, solution)), given.practical.confirmed(solution)
    earlier = [f for f in earlier if f.kind not in SLIPS or (f.table, f.row) not in confirmed]
    suspect = [finding for finding in earlier if finding.row and finding.kind in (*SLIPS, "impossible")]
    if own and suspect:
        remaining = _without_rows(given, suspect)
        before, after = Counter(map(_subject, own)), Counter(map(_subject, remaining))
        own = [f for f in own if f in remaining or after[_subject(f)] >= before[_subject(f)]]
    # A column's sign is wrong once, however many series show it.
    signs = {_subject(finding): finding for finding in reversed(own) if finding.kind == "sign"}
    found = [*earlier, *(finding for finding in own if signs.get(_subject(finding), finding) is finding)]
    if any(finding.row is None and finding.kind in ("unit", "sign") for finding in found):
        return [finding for finding in found if finding.kind not in _FOLLOWING_A_BAD_COLUMN]
    return found


def _subject(finding: Finding) -> tuple[str, int | None, str | None, str]:
    return finding.table, finding.row, finding.column, finding.kind


def _without_rows(given: Input, suspect: list[Finding]) -> list[Finding]:
    """What the practical would find if those rows were excluded. Nothing else sees this trial."""
    parsed = {name: replace(table, included=table.included.copy()) for name, table in given.parsed.items()}
    for finding in suspect:
        parsed[finding.table].included[(finding.row or 0) - 1] = False
    test = reduce(replace(given, parsed=parsed))
    return list(given.practical.findings(test, given.practical.solve(test)))
