"""The top of a trace's file: where its headings are, and how each maker writes them."""

import re
from dataclasses import dataclass

from labkit.errors import Refusal
from labkit.quantities import numbers
from labkit.quantities.quantity import Quantity
from labkit.readings.files import headers

TIME = Quantity("time", "Time", "s", "t", "t, tiempo, elapsed time, elapsed, relative time, x, x axis, x value")
_SEPARATORS = ("\t", ";", ",", "|")
_MOST_LINES = 200
_SPELLINGS = {"second": "s", "µs": "us", "μs": "us", "sequence": "", "voltage": "V"}


@dataclass(frozen=True)
class Top:
    """``skip`` counts the lines before the samples. With a ``clock``, a start and a step, time is by counting."""

    headings: tuple[str, ...]
    separator: str
    skip: int
    remarks: tuple[str, ...] = ()
    clock: tuple[float, float] | None = None


def cells(line: str, separator: str) -> list[str]:
    """A line's cells, less the empty ones at its end. An empty separator is any run of spaces."""
    if separator:
        parts = re.split(rf'{re.escape(separator)}(?=(?:[^"]*"[^"]*")*[^"]*$)', line[:2000])
    else:
        parts = re.split(r"\s+(?![\[(])", line[:2000].strip())
    parts = [part.strip().strip('"').strip() for part in parts]
    while parts and not parts[-1]:
        parts.pop()
    return parts


def is_time(heading: str) -> bool:
    return bool(headers.read(heading, (TIME,)).named)


def find(text: str) -> Top | None:
    """The layout of a file that starts with this text, if it has a column of time."""
    lines = text.split("\n")[:_MOST_LINES]
    if lines[0].startswith("LabVIEW Measurement"):
        return _labview(lines)
    found = None
    for index, line in enumerate(lines):
        separator = next((mark for mark in _SEPARATORS if mark in line), "")
        row = cells(line.removeprefix("#"), separator)
        if len(row) > 1 and all(map(numbers.scan, row)):
            break
        if len(row) > 1 and any(map(is_time, row[:8])) and not any(map(numbers.scan, row[:1])):
            found = index, separator, row
        elif index and len(row) > 1 and row[0].lower() == "second":
            found = index - 1, separator, ["time", *cells(lines[index - 1], separator)[1:]]
    return found and _plain(lines, *found)


def _plain(lines: list[str], index: int, separator: str, names: list[str]) -> Top:
    below = cells(lines[index + 1], separator) if index + 1 < len(lines) else []
    below = below if below and not re.match(r"[-+.\d]", below[0]) else []
    clock = None
    if [name.lower() for name in names[-2:]] == ["start", "increment"]:
        if len(below) != len(names):
            raise Refusal("The file gives no start and increment of time. Save the trace again.")
        clock, names = (_number(below[-2]), _number(below[-1])), names[:-2]
    return Top(_with_units(names, below), separator, index + 1 + bool(below), tuple(lines[:index]), clock)


def _labview(lines: list[str]) -> Top | None:
    separator = "," if any(line.startswith("Separator,") for line in lines) else "\t"
    rows = [cells(line, separator) for line in lines]
    index = next((index for index, row in enumerate(rows) if row[:1] == ["X_Value"]), None)
    if index is None:
        return None
    stated = {row[0]: row for row in rows[:index] if len(row) > 1}
    names = [name for name in rows[index] if name != "Comment"]
    labels = stated.get("Y_Unit_Label", [])
    labels = ["s" if name == "X_Value" else "".join(labels[at : at + 1]) for at, name in enumerate(names)]
    clock = None
    if stated.get("X_Columns", [])[1:] == ["No"] and {"X0", "Delta_X"} <= stated.keys():
        clock = _number(stated["X0"][1]), _number(stated["Delta_X"][1])
    return Top(_with_units(names, labels), separator, index + 1, tuple(lines[:index]), clock)


def _with_units(names: list[str], below: list[str]) -> tuple[str, ...]:
    headings = []
    for name, unit in zip(names, [*below, *[""] * len(names)], strict=False):
        if channel := re.fullmatch(r"(?:ch(?:an(?:nel)?)?)? ?(\d) ?(m?V)?", name, re.IGNORECASE):
            name, unit = f"CH{channel[1]}", channel[2] or unit
        unit = unit.strip("[]() ")
        unit = _SPELLINGS.get(unit.lower(), unit)
        headings.append(f"{name} [{unit}]" if unit and "[" not in name else name)
    return tuple(headings)


def _number(text: str) -> float:
    return numbers.read(text.replace(",", "."))
