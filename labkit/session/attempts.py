"""An attempt follows its row. It remembers the row's readings and its neighbours, and the row is sought when needed."""

import math
import zlib
from collections.abc import Collection
from dataclasses import dataclass, replace

from labkit.readings.work import Attempt, Work
from labkit.session.case import Case

Readings = dict[str, str]
_NO_ROW = "-"


@dataclass(frozen=True)
class Place:
    """Where an attempt's row now stands, from 1. It is 0 if the row is gone."""

    row: int
    changed: bool = False


def key_of(case: Case, name: str) -> str:
    """Practice on the example is kept apart from the attempts that count."""
    return f"example.{name}" if case.stamp else name


def at_row(case: Case, attempt: Attempt, row: int) -> Attempt:
    """The attempt as worked for this row. Its anchor is the marks of the rows above and below, and the readings."""
    rows = _rows(case)
    if not 0 < row <= len(rows) or not (own := rows[row - 1]):
        return replace(attempt, row=row, anchor="")
    anchor = [*_neighbours(rows, row - 1, own), *(f"{name}={value}" for name, value in own.items())]
    return replace(attempt, row=row, anchor=" ".join(anchor))


def anchored(case: Case, work: Work) -> Work:
    """The work with an anchor for each attempt on this test that has only a row's number, as in older files."""
    start = key_of(case, "columns.")
    bare = {key: a for key, a in work.attempts.items() if key.startswith(start) and a.row and not a.anchor}
    if not bare or not case.practical.tables:
        return work
    return replace(work, attempts=work.attempts | {key: at_row(case, a, a.row) for key, a in bare.items()})


def place(case: Case, attempt: Attempt) -> Place:
    """The row with the same readings, or else one between the same neighbours that has kept most of them."""
    marks = attempt.anchor.split()
    own = {name: value for name, _, value in (mark.partition("=") for mark in marks[2:])}
    if not own:
        return Place(attempt.row)
    rows = _rows(case)
    kept = [sum(row.get(name) == value for name, value in own.items()) for row in rows]

    def neighbours_kept(index: int) -> int:
        return sum(now == then for now, then in zip(_neighbours(rows, index, own), marks, strict=False))

    if same := [index for index, count in enumerate(kept) if count == len(own)]:
        return Place(1 + max(same, key=lambda index: (neighbours_kept(index), -abs(index + 1 - attempt.row))))
    alike = (index for index, count in enumerate(kept) if count >= len(own) // 2 and rows[index])
    return next((Place(index + 1, changed=True) for index in alike if neighbours_kept(index) == 2), Place(0))


def _rows(case: Case) -> list[Readings]:
    """Each row's numbers as read. Those that name its series are left out, since they change for many rows at once."""
    given, table = case.given, case.given.check.table
    rows: list[Readings] = [{} for _ in given.parsed[table].included]
    for channel in (each for each in given.logged(table) if each.quantity not in given.layouts[table].series):
        for row, value in zip(rows, channel.values.tolist(), strict=True):
            if math.isfinite(value):
                row.setdefault(channel.quantity.name, f"{value:.10g}")
    return rows


def _neighbours(rows: list[Readings], index: int, names: Collection[str]) -> list[str]:
    """A short mark of the nearest row above that has readings, and of that below."""
    sides = (range(index - 1, -1, -1), range(index + 1, len(rows)))
    nearest = (next((rows[other] for other in side if rows[other]), None) for side in sides)
    texts = (row and " ".join(row.get(name, "") for name in sorted(names)) for row in nearest)
    return [f"{zlib.crc32(text.encode()):08x}" if text else _NO_ROW for text in texts]
