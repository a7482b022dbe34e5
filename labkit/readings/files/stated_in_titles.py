"""Titles that state settings by name, such as ``Blade = 20°; Guide vanes = 50 %``, as further columns of a table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from labkit.readings.files import headers
from labkit.readings.files.block import Block
from labkit.readings.files.grid import Line, is_comment

_BETWEEN = re.compile(r"[;|]|,\s|\s[-–/]\s|\s(?:and|y)\s")
_CLAUSE = re.compile(
    r"(?P<name>[^\W\d][^:=]{0,40}?)(?:\s*[:=]\s*|\s+)"
    r"(?:(?P<number>[-−+]?\d+(?:[.,]\d+)*)\s*(?P<unit>[^\s\d.,]\S*)?|(?P<letter>[A-Z]|[IVX]{2,4}))(?:\s+|$)"
)
_WORDS = re.compile(r"(?P<name>[^\W\d][^:=]{0,40}?)\s*[:=]\s*(?P<words>[^\W\d][^:=]{0,30})")


@dataclass
class Stated:
    """One name's ``values`` by the index of the row from which each holds, and the ``lines`` that give them."""

    heading: str
    values: dict[int, str] = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)


def settings(block: Block) -> list[Stated]:
    """Whatever is stated above the first row, in the sheet's name or in a title, with its later values."""
    found: dict[str, Stated] = {}
    first = [Line(0, (block.grid.sheet,)), *block.labels.get(0, [])[-3:]]
    left_out = {id(line) for line, _ in block.skipped}
    for index, lines in sorted((block.labels | {0: first}).items()):
        for line in (line for line in lines if index < len(block.rows) and not is_comment(line.cells)):
            for heading, value in _clauses(line.text[:200]):
                key = " ".join(headers.words(heading))
                if (index == 0 or key in found) and (id(line) not in left_out or len(line.filled) < 7):
                    stated = found.setdefault(key, Stated(heading))
                    stated.values[index] = value
                    stated.lines.append(line)
    return list(found.values())


def _clauses(text: str) -> Iterator[tuple[str, str]]:
    """Each name, with its unit as in a heading, and its value."""
    for part in map(str.strip, _BETWEEN.split(text)):
        if not _CLAUSE.fullmatch(part) and (said := _WORDS.fullmatch(part)):
            yield said["name"], said["words"]
            continue
        at = 0
        while clause := _CLAUSE.search(part, at):
            unit = clause["unit"] if clause["unit"] and headers.is_unit(clause["unit"]) else ""
            yield f"{clause['name']} [{unit}]" if unit else clause["name"], clause["number"] or clause["letter"]
            at = clause.start("unit") if clause["unit"] and not unit else clause.end()
