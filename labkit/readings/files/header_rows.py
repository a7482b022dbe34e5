"""Which lines above a table are its header, and how they combine into one heading for each column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from labkit.quantities.quantity import Quantity
from labkit.readings.files import headers, titles
from labkit.readings.files.grid import Line, is_data, is_number
from labkit.readings.files.headers import Heading

SEARCHED_LINES = 8
_HEADER_LINES = 5
_MOST_WORDS = 120
_HEADING_WORDS = 6
_NAME_CUT_IN_TWO = 1000
_WORD = re.compile(r"\[[^\[\]]{0,40}\]|\([^()]{0,40}\)|\S+")


@dataclass(frozen=True)
class Header:
    """The lines from ``start`` up to ``end``, and what they say."""

    start: int = 0
    end: int = 0
    headings: tuple[Heading, ...] = ()


def score(headings: Sequence[Heading]) -> int:
    """How much of a practical's vocabulary a header uses. A quantity named twice counts once."""
    weights: dict[tuple[Quantity, ...], int] = {}
    for heading in headings:
        key = heading.named or heading.hinted
        weights[key] = _weight(heading) + (0 if heading.named else weights.get(key, 0))
    return sum(weights.values())


def is_units_row(cells: Sequence[str]) -> bool:
    """Units alone, perhaps after a word such as "Units" in the first column."""
    rest = [cell for cell in cells[1:] if cell]
    return all(map(headers.is_unit, rest)) and any(cell.strip("-1") for cell in rest) and sum(map(bool, cells)) > 1


def best(lines: list[Line], first: Line, quantities: tuple[Quantity, ...]) -> Header:
    """The run of lines that, read downwards, names the most columns of the row ``first``."""
    found = Header()
    best_rank: tuple[int, ...] = ()
    for end in range(len(lines), max(len(lines) - SEARCHED_LINES, 0), -1):
        for start in range(end - 1, max(end - _HEADER_LINES, 0) - 1, -1):
            rows = [line.cells for line in lines[start:end]]
            if is_data(rows[0]) or (sum(map(bool, rows[0])) < 2 and (len(rows) == 1 or rows[0][0])):
                break
            if _is_a_comment_above(rows) or _are_particulars_above(rows):
                break
            headings = _headings(rows, quantities)
            names = [bool(h.text) and not headers.is_unit(h.text) for h in headings]
            covered = sum(name and bool(cell) for name, cell in zip(names, first.cells, strict=False))
            rank = (score(headings), covered, sum(bool(h.unit) for h in headings), start - end)
            if rank > best_rank:
                found, best_rank = Header(start, end, headings), rank
    headings = found.headings
    for line in (*lines[max(found.start - 1, 0) : found.start], *lines[found.end :]):
        if is_units_row(line.cells):
            cells = line.cells + ("",) * len(headings)
            headings = tuple(_with_row(h, cell, quantities) for h, cell in zip(headings, cells, strict=False))
    return _under_foreign_titles(replace(found, headings=headings), lines, quantities)


def _is_a_comment_above(rows: list[tuple[str, ...]]) -> bool:
    """A sentence after a "#" is no part of the headings below it, though its commas part it into cells."""
    return (
        len(rows) > 1
        and rows[0][0].startswith("# ")
        and len(" ".join(rows[0]).split()) > 3 * len(rows[0])
        and not rows[-1][0].startswith("#")
        and not is_units_row(rows[-1])
    )


def _are_particulars_above(rows: list[tuple[str, ...]]) -> bool:
    """A line of labels and their values, as in "Group:" and "B2", is no part of the headings below it."""
    cells = [cell for cell in rows[0] if cell]
    are_pairs = [cell.endswith(":") for cell in cells] == [True, False] * (len(cells) // 2)
    return len(rows) > 1 and are_pairs and not is_units_row(rows[1])


def _under_foreign_titles(header: Header, lines: list[Line], quantities: tuple[Quantity, ...]) -> Header:
    """A word such as "Predicted" above some of the columns stays in their headings, so that they are not readings."""
    headings, start = list(header.headings), header.start
    for place in range(max(header.start - 1, 0), header.end - 1):
        cells, group = lines[place].cells, ""
        if not any(cells[1:]) or any(map(is_number, cells)) or any(map(titles.is_field, cells[:1])):
            continue
        for index, heading in enumerate(headings):
            group = (cells[index] if index < len(cells) else "") or group
            above_names = place < header.start or "" in cells[1 : len(headings)]
            if above_names and heading.text and titles.source_of(group) is titles.Source.FOREIGN:
                start = min(start, place)
                if not heading.text.startswith(group):
                    headings[index] = _read([group, heading.text], quantities)
    # A title over every column is the table's own.
    return Header(start, header.end, tuple(headings)) if score(headings) >= 4 else header


def _with_row(heading: Heading, cell: str, quantities: tuple[Quantity, ...]) -> Heading:
    """A heading that has its own unit takes in a row of units only where that row says something else."""
    unit = cell.strip("[]() ")
    if headers.with_second_unit(heading, unit) is heading:
        return heading
    return _read([heading.text, f"[{unit}]"], quantities)


def regrouped(line: Line, width: int, quantities: tuple[Quantity, ...]) -> Line:
    """A line of words as ``width`` headings and a remainder, if one grouping makes more sense than any other."""
    words = _WORD.findall(" ".join(line.cells))
    if not width <= len(words) <= _MOST_WORDS:
        return line
    known = sum(word[0] in "[(" or _read([word], quantities) != Heading(word) for word in words)
    if 3 * known < min(len(words), 12):
        return line
    # A first "#" heads the points' numbers, or else only marks the line as a comment.
    ways = {0: _Grouping()} | ({1: _Grouping(weight=2)} if words[0] == "#" else {})
    for _ in range(width):
        longer: dict[int, _Grouping] = {}
        for start, way in ways.items():
            for end in range(start + 1, min(start + _HEADING_WORDS, len(words)) + 1):
                if end < len(words) and words[end][0] in "[(":
                    continue
                grown = way.plus(words[start:end], quantities)
                longer[end] = grown.against(longer.get(end))
                if words[end - 1][0] in "[(":
                    break
        ways = longer
    chosen = None
    for start, way in ways.items():
        whole = way.plus(words[start:], quantities) if words[start:] else way
        chosen = replace(whole, weight=whole.weight - (whole.weight > way.weight)).against(chosen)
    fits = len(line.cells) == width
    present = sum(_weight(headers.read(cell, quantities)) for cell in line.cells)
    if not chosen or chosen.weight < max(4, present + fits):
        return line
    if chosen.tied:
        return line if fits else Line(line.number, (" ".join(words),))
    return Line(line.number, tuple(heading.text for heading in chosen.headings))


@dataclass(frozen=True)
class _Grouping:
    """``tied`` says that another grouping, as good as this one, gives some column another meaning."""

    headings: tuple[Heading, ...] = ()
    weight: int = 0
    tied: bool = False

    def plus(self, words: list[str], quantities: tuple[Quantity, ...]) -> "_Grouping":
        heading = _read(words, quantities)
        weight = self.weight + _weight(heading)
        for last in self.headings[-1:]:
            joined = _read([last.text, *words], quantities).named
            if joined and last.named in ((), joined) and heading.named in ((), joined):
                weight -= _NAME_CUT_IN_TWO
        return _Grouping((*self.headings, heading), weight, self.tied)

    def against(self, other: "_Grouping | None") -> "_Grouping":
        if other is None or self.weight != other.weight:
            return other if other and other.weight > self.weight else self
        return replace(other, tied=self.tied or other.tied or self._meanings() != other._meanings())

    def _meanings(self) -> dict[int, Heading]:
        return {index: replace(h, text="") for index, h in enumerate(self.headings) if _weight(h)}


def _weight(heading: Heading) -> int:
    if heading.named:
        return 3 if heading.unit.strip("-") else 2
    return 2 if heading.hinted and heading.unit else 0


def _headings(rows: list[tuple[str, ...]], quantities: tuple[Quantity, ...]) -> tuple[Heading, ...]:
    """Each column's cells read downwards. A merged cell's text reaches the columns to its right."""
    width = max(map(len, rows))
    rows = [row + ("",) * (width - len(row)) for row in rows]
    rows[0] = (re.sub(r"^#\s*(?=\w)", "", rows[0][0]), *rows[0][1:])
    rows.sort(key=is_units_row)
    found, above = [], ""
    for index, column in enumerate(zip(*rows, strict=True)):
        parts = [cell for cell in column if cell]
        if len(parts) > 1 and column[-1] and headers.is_unit(column[-1]) and parts[-1][0] not in "[(":
            repeated = parts[-2].endswith((f"[{parts[-1]}]", f"({parts[-1]})"))
            parts[-1:] = [] if repeated else [f"[{parts[-1]}]"]
        above = column[0] or above
        own = _read(parts, quantities)
        if parts and not column[0]:
            wider = _read([above, *parts], quantities)
            if wider.named == own.named if own.named else wider.named or (wider.hinted and not own.hinted):
                own = wider
        elif not own.named and len(parts) > 1 and rows[0][index + 1 : index + 2] == ("",):
            # The top cell is the title of a group of columns, and no part of this one's name.
            below = _read(parts[1:], quantities)
            own = below if _weight(below) > _weight(own) and not headers.is_unit(parts[1]) else own
        found.append(own)
    return tuple(found)


def _read(parts: list[str], quantities: tuple[Quantity, ...]) -> Heading:
    return headers.read(" ".join(" ".join(parts).split())[:200], quantities)
