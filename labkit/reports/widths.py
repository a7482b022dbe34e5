"""How wide the columns of a table come out on paper, and how a wide table is parted to fit."""

import textwrap
from collections.abc import Iterator
from itertools import compress
from operator import not_

from labkit.analysis.tabulate import Rows

# In points, for the type and the margins of report.typ.
PAGE = 504.0
_FIGURE, _NARROW, _BOLD, _PADDING = 4.9, 2.5, 5.3, 10.0
_WIDER = {"±": 1.6} | dict.fromkeys("%mwMW", 2.6)
_HEADING_LINES, _WIDEST = 4, 30


def columns(rows: Rows) -> list[float]:
    """Each column is as wide as its cells need, and its heading is wrapped to suit."""
    return [max(_heading(heading), *map(_cell, cells), 0) + _PADDING for heading, *cells in zip(*rows, strict=True)]


def wraps(rows: Rows) -> bool:
    """Whether a cell holds more than a line, so that the table's shape is better left to the typesetter."""
    return any(len(cell) > _WIDEST or "\n" in cell for row in rows[1:] for cell in row)


def beside_prose(rows: Rows) -> list[float]:
    """Widths for a table of words whose many short columns would squeeze its sentences; empty for any other."""
    if not _is_crowded(rows):
        return []
    prose, cells = _prose(rows), zip(*rows, strict=True)
    least = [max(map(_cell, " ".join(column).split()), default=0) * _BOLD / _FIGURE + _PADDING for column in cells]
    each = (PAGE - sum(compress(least, map(not_, prose)))) / sum(prose)
    return [each if long else width for long, width in zip(prose, least, strict=True)] if each > PAGE / 6 else []


def apart_from_prose(rows: Rows) -> list[Rows]:
    """A table of words, with its sentences in a second one if they would be too narrow. Each has the first column."""
    if not _is_crowded(rows) or min(compress(beside_prose(rows), _prose(rows)), default=0) > PAGE / 5:
        return [rows]
    _, *prose = _prose(rows)
    kinds = (list(map(not_, prose)), prose)
    return [[[first, *compress(rest, kind)] for first, *rest in rows] for kind in kinds if any(kind)]


def _prose(rows: Rows) -> list[bool]:
    return [any(len(cell) > _WIDEST for cell in cells) for _, *cells in zip(*rows, strict=True)]


def _is_crowded(rows: Rows) -> bool:
    prose = _prose(rows)
    return any(prose) and sum(compress(columns(rows), map(not_, prose))) >= PAGE / 2


def parts(rows: Rows) -> Iterator[Rows]:
    """As few parts as will fit the page, of about equal width, each with the row numbers."""
    first, *widths = columns(rows)
    room = PAGE - first
    starts = _starts(widths, room)
    while room > 0 and len(tighter := _starts(widths, room := room - _PADDING)) == len(starts):
        starts = tighter
    for start, end in zip(starts, [*starts[1:], len(widths)], strict=True):
        yield [[row[0], *row[1 + start : 1 + end]] for row in rows]


def _starts(widths: list[float], room: float) -> list[int]:
    starts = [0]
    for place in range(1, len(widths)):
        if sum(widths[starts[-1] : place + 1]) > room:
            starts.append(place)
    return starts


def _cell(text: str) -> float:
    return sum(_NARROW if letter in " .,-" else _FIGURE + _WIDER.get(letter, 0) for letter in text[:_WIDEST])


def _heading(text: str) -> float:
    for letters in range(max(map(len, text.split()), default=0), _WIDEST):
        if len(textwrap.wrap(text, letters or 1, break_on_hyphens=False)) <= _HEADING_LINES:
            return letters * _BOLD
    return _WIDEST * _BOLD
