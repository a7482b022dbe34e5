"""Text with a separator between its cells: finding the separator, and LabVIEW's variant."""

import csv
import re
from dataclasses import replace

from labkit import limits
from labkit.errors import Refusal
from labkit.quantities import units
from labkit.readings.files import aligned
from labkit.readings.files.grid import Grid, Line, check_shape, is_data, is_number, is_words

_SEPARATORS = ("\t", ";", "|", ",")
_SAMPLE_LINES = 200
_DEBRIS = re.compile(r"\d[\t;|]|[\t;|]-?\d|^[-\d.,]+\s[-\d.,\s]+$")


def split(text: str) -> Grid:
    """The text's cells, by whichever separator makes the most numbers of it."""
    lines = _lines(text)
    if lines and lines[0].startswith("LabVIEW Measurement"):
        return _labview(lines)
    if lines and (stated := re.fullmatch(r'"?sep=(.)"?[;,\t]*', lines[0], re.IGNORECASE)):
        return by_separator(["", *lines[1:]], stated[1])
    sample = [line[:1000] for line in lines if line.strip()][:_SAMPLE_LINES]
    scores = {mark: _score(_rows(sample, mark)) for mark in _SEPARATORS if any(mark in line for line in sample)}
    scores[" "] = _score(aligned.split([line[:200] for line in sample]))
    best = max(scores, key=lambda mark: scores[mark])
    if not scores[best]:
        best = next((mark for mark in scores if all(mark in line for line in sample)), " ")
    if best in ", " and _is_one_column(sample):
        return by_separator(lines, ";")
    if best == " ":
        return Grid(tuple(aligned.split(lines)), separator=" ")
    grid = by_separator(lines, best)
    return _without_padding(grid) if best == "\t" else grid


def _is_one_column(lines: list[str]) -> bool:
    """Whether each line under a single heading is one number, so that its comma is a decimal mark."""
    start = next((index for index, line in enumerate(lines) if is_number(line.strip())), 0)
    if not start or any(is_data(re.split(r"[,\s]+", line)) and not is_number(line.strip()) for line in lines[start:]):
        return False
    first, *others = _rows([lines[start - 1]], ",")[0].cells
    # "Flow, L/s" is one heading, and "Q,H" is two.
    with_unit = len(others) == 1 and len(others[0]) > 1 and bool(units.dimensions_of(others[0]))
    one_heading = not others or (with_unit and not units.dimensions_of(first))
    return one_heading and any("," in line for line in lines[start:]) and " " not in lines[start].strip()


def split_again(grid: Grid) -> Grid:
    """A spreadsheet that expects another separator puts each whole line in one cell, and saves it so."""
    texts = [line.filled for line in grid.lines]
    if grid.separator == " " or not texts or any(len(filled) > 1 for filled in texts):
        return grid
    if sum(is_number(filled[0]) for filled in texts if filled) * 2 >= sum(map(bool, texts)):
        return grid
    above = "\n" * (grid.lines[0].number - 1)
    again = split(above + "\n".join("".join(filled) for filled in texts))
    return replace(again, sheet=grid.sheet) if any(is_data(line.cells) for line in again.lines) else grid


def _without_padding(grid: Grid) -> Grid:
    """Someone who lines columns up in an editor types as many tabs as it takes."""
    filled = [line.filled for line in grid.lines]
    data = [index for index, cells in enumerate(filled) if is_data(cells)]
    if not data or not data[0]:
        return grid
    table = {data[0] - 1, *data}
    places = {tuple(i for i, cell in enumerate(grid.lines[index].cells) if cell) for index in table}
    if len(places) < 2 or len({(len(each), each[:1]) for each in places}) > 1:
        return grid
    lines = (Line(line.number, filled[i]) if i in table else line for i, line in enumerate(grid.lines))
    return replace(grid, lines=tuple(lines))


def by_separator(lines: list[str], separator: str) -> Grid:
    check_shape(len(lines), 0, sum(line.count(separator) for line in lines) // 2)
    rows = _rows(lines, separator)
    for row in rows:
        swallowed = [part for cell in row.cells if "\n" in cell for part in cell.split("\n")[1:]]
        if any(is_data(part.split(separator)) for part in swallowed):
            raise Refusal(
                "Line {line} opens a quotation mark that swallows the rows after it. Remove it.", line=row.number
            )
    return Grid(tuple(rows), separator=separator)


def _lines(text: str) -> list[str]:
    # Spreadsheets write a run of separators for every row that was ever formatted.
    text = text.rstrip("\n\t;, ") + text[len(text.rstrip("\n\t;, ")) :].split("\n", 1)[0]
    check_shape(text.count("\n"), 0)
    lines = text.split("\n")
    if max(map(len, lines)) > limits.LINE_CHARACTERS:
        raise Refusal(
            "A line is past the limit of {limit} characters. Save only the readings, one to a line.",
            limit=limits.LINE_CHARACTERS,
        )
    return lines


def _rows(lines: list[str], separator: str) -> list[Line]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=separator != " ")
    rows, start = [], 1
    try:
        for cells in reader:
            rows.append(Line(start, tuple(_unwrapped(cell.strip()) for cell in cells)))
            start = reader.line_num + 1
    except csv.Error:
        raise Refusal("Line {line} opens a quotation mark that is never closed. Remove it.", line=start) from None
    return rows


def _unwrapped(cell: str) -> str:
    """Undo the two ways in which exports keep a spreadsheet from interpreting a cell."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith(("'-", "'=", "'+", "'@")) else cell


def _score(rows: list[Line]) -> int:
    """Rows that split wholly into numbers count; a number cut at its decimal comma leaves debris."""
    total = 0
    for row in rows:
        if is_data(row.cells):
            debris = sum(bool(_DEBRIS.search(cell)) for cell in row.cells if not is_number(cell))
            total += 2 if not debris else 1 if debris == 1 else 0
    return total


def _labview(lines: list[str]) -> Grid:
    """Keep each segment's channel names, units and rows; the headers around them are its preamble."""
    head = "\n".join(lines[:40])
    separator = "," if re.search(r"^Separator.Comma", head, re.MULTILINE) else "\t"
    mark = re.search(r"^Decimal_Separator.([.,])", head, re.MULTILINE)
    kept: list[Line] = []
    unit_row: tuple[str, ...] = ()
    special, in_header = False, True
    every = by_separator(lines, separator).lines
    for row in every:
        first = row.cells[0] if row.cells else ""
        if special or first == "***Start_Special***":
            special = first != "***End_Special***"
        elif first == "Y_Unit_Label":
            unit_row = ("", *row.cells[1:])
        elif first == "X_Value":
            padded = unit_row + ("",) * len(row.cells)
            names = (
                f"{name} [{unit}]" if unit and unit not in name else name
                for name, unit in zip(row.cells, padded, strict=False)
            )
            kept.append(Line(row.number, tuple(names)))
            in_header = False
        elif first == "Channels":
            in_header = True
        elif kept and not (in_header and is_words(first)):
            kept.append(row)
    numbers = {line.number for line in kept}
    preamble = tuple(line for line in every if line.number not in numbers)
    return Grid(tuple(kept), decimal_mark=mark[1] if mark else ".", preamble=preamble)
