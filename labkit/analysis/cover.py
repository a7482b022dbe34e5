"""The lines that a practical puts on a report's cover, with a warning on any verdict that rests on suspect readings."""

from collections.abc import Iterator

from labkit.analysis.findings import Finding
from labkit.analysis.kinds import SLIPS
from labkit.analysis.practical import Record
from labkit.analysis.reduction import Input
from labkit.analysis.triage import without_rows
from labkit.text import all_of, in_quotes, quoted, say, say_count, sentences

_SUSPECT = (*SLIPS, "impossible", "disagrees", "unit", "stuck", "saturated", "duplicate", "fluctuation", "head_drop")
_OF_A_COLUMN = ("unit", "sign", "impossible", "disagrees", "stuck")


def lines(given: Input, record: Record, findings: list[Finding]) -> dict[str, str]:
    cover = dict(record.cover)
    for label, tables in record.verdicts.items():
        suspect = [each for each in findings if each.table in tables and each.kind in _SUSPECT]
        rows = [each for each in suspect if each.row and given.parsed[each.table].included[each.row - 1]]
        warnings = list(_rows_named(given, rows))
        if rows:
            test = without_rows(given, rows)
            other = given.practical.record(test, given.practical.solve(test)).cover[label]
            same = say("With what is suspect excluded, the verdict is the same.")
            changed = say("With what is suspect excluded, it would read: {verdict}", verdict=in_quotes(other))
            warnings.append(same if other == cover[label] else changed)
        if any(each.row is None and each.kind in _OF_A_COLUMN for each in suspect):
            warnings.append(say("The verdict rests on a suspect column. See the findings."))
        cover[label] = sentences(cover[label], *warnings)
    return cover


def _rows_named(given: Input, suspect: list[Finding]) -> Iterator[str]:
    for spec in given.practical.tables:
        if rows := sorted({each.row for each in suspect if each.row and each.table == spec.name}):
            yield say_count(
                "The verdict rests on a suspect row: row {rows} of {table}.",
                "The verdict rests on suspect rows: rows {rows} of {table}.",
                len(rows),
                rows=all_of(rows),
                table=quoted(spec.title),
            )
