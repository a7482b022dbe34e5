"""Series that are named by titles, such as ``Valve position 2`` or ``1500 rpm``, or by the name of their sheet."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from labkit.quantities import numbers, units
from labkit.quantities.quantity import LABEL, Quantity
from labkit.readings.files import headers, stated_in_titles, titles
from labkit.readings.files.block import Block
from labkit.readings.files.columns import decide
from labkit.readings.files.grid import Line, is_data
from labkit.readings.layout import Layout
from labkit.readings.sheet import SERIES_LABELS, Column

SIMULATED = re.compile(r"\W*simulated\b", re.IGNORECASE)
RIG_LINE = re.compile(r"#\s*rig:\s*([\w.]+)\s*=\s*(.+)")
_NUMBERED_RUN = re.compile(r"\b(data series|series? (n|no|#)? ?\d+$)")
_VALUE = re.compile(r"(?<![\w.,])((?<!\S)-)?(\d[\d.,]*)\s*([^\s\d(),;:][^\s(),;:]*)")


@dataclass(frozen=True)
class Titled:
    """A column that was made of titles, and the lines that gave it."""

    column: Column
    cells: list[str]
    lines: list[Line]

    @property
    def used(self) -> Iterator[Line]:
        """The cells of those lines, but for numbers that gave no value."""
        values = set(self.cells)
        for line in self.lines:
            for index, cell in enumerate(line.cells):
                if cell in values or not numbers.scan(cell):
                    yield line.part(index, index + 1)


def names_a_series(text: str, layouts: Sequence[Layout]) -> bool:
    return any(_key(text, quantity, layout) for layout in layouts for quantity in layout.series)


def columns(block: Block, layout: Layout, own: list[Column], settings: Mapping[str, str]) -> list[Titled]:
    """The series that a table's titles add to its ``own`` columns.

    Titles that change from block to block and name no known series are kept as a column of text, so that their rows
    are not pooled without a word and the rig file can give them a meaning.
    """
    present = {column.quantity for column in own}
    stated = list(_by_name(block, layout, present, settings))
    found = [each for each in stated if each.column.quantity]
    present |= {each.column.quantity for each in found}
    by_value = _by_value(block, layout, present)
    found += [each for each in by_value if not any(each.cells == other.cells for other in found)]
    taken = {id(line) for each in by_value for line in each.lines}
    found += [each for each in stated if not each.column.quantity and not taken & set(map(id, each.lines))]
    if found or any(quantity.name in present for quantity in layout.series) or not (kept := _alike(block, layout)):
        return found
    (column,) = decide([headers.Heading(SERIES_LABELS)], [kept.cells], layout, settings)
    return [replace(kept, column=column)]


def _by_name(block: Block, layout: Layout, present: set[str], settings: Mapping[str, str]) -> Iterator[Titled]:
    """Each setting that the titles state by name is read like a column with that heading."""
    quantities = tuple(layout.quantities.values())
    for stated in stated_in_titles.settings(block):
        cells, heading = _carried_down(stated.values, len(block.rows)), headers.read(stated.heading, quantities)
        (column,) = decide([heading], [cells], layout, settings)
        quantity, changes = layout.quantities.get(column.quantity), len(set(cells)) > 1
        has_column = any(each.name in present for each in heading.named or heading.hinted)
        if quantity and quantity in layout.series:
            has_it = any(q.name in present and headers.names_of(q) & headers.names_of(quantity) for q in layout.series)
            # A title with a word of a label's own is that label whole, and a single "Test 1" names no series.
            alone = quantity.dimension != LABEL and bool(heading.named) and not titles.is_count(stated.heading)
            if not has_it and not quantity.titles and (changes or alone):
                present = present | {quantity.name}
                yield Titled(column, cells, stated.lines)
        elif changes and not has_column and not titles.is_count(stated.heading):
            yield Titled(Column(heading=stated.heading), cells, stated.lines)


def _by_value(block: Block, layout: Layout, present: set[str]) -> list[Titled]:
    """The series that titles give by a unit, as ``1500 rpm`` does, or by a label's words. Each gives only one."""
    found: dict[Quantity, Titled] = {}
    texts = [block.grid.sheet, *block.remarks[:20]]

    def preference(quantity: Quantity) -> tuple[bool, bool, bool]:
        return quantity.dimension == LABEL, not _named_in(texts, quantity), quantity not in layout.entered

    for quantity in sorted(layout.series, key=preference):
        stated = [other for other in layout.series if other.name in present or other in found]
        if any(headers.names_of(quantity) & headers.names_of(other) for other in stated):
            continue
        if not _named_in(texts, quantity) and any(other.dimension == quantity.dimension != LABEL for other in stated):
            continue
        titled = _column(block, quantity, layout)
        if titled and all(titled.cells != other.cells for other in found.values()):
            found[quantity] = titled
    return [found[quantity] for quantity in reversed(layout.series) if quantity in found]


def _alike(block: Block, layout: Layout) -> Titled | None:
    """Titles of one pattern that name no series of this table, as a column of text."""
    above = {index: lines[-1] for index, lines in block.labels.items() if lines and index < len(block.rows)}
    if 0 not in above or is_data(above[0].cells):
        return None
    alike = {index: line for index, line in above.items() if titles.are_alike(above[0].text, line.text)}
    if len({line.text for line in alike.values()}) < 2 or any(
        b - a < 3 for a, b in zip(alike, list(alike)[1:], strict=False)
    ):
        return None
    if titles.is_page(above[0].text) or (not layout.series and titles.says_more_readings(above[0].text)):
        return None
    cells = _carried_down({index: line.text for index, line in alike.items()}, len(block.rows))
    return Titled(Column(heading=SERIES_LABELS), cells, list(alike.values()))


def unused(block: Block, layout: Layout, present: set[str]) -> list[Line]:
    """Titles among the rows that name a series, in a table that has none since its first rows have no such title."""
    if any(quantity.name in present for quantity in layout.series):
        return []
    among = (line for index, lines in block.labels.items() if 0 < index < len(block.rows) for line in lines)
    return [
        line
        for line in among
        if names_a_series(line.text, [layout]) and not titles.is_count(line.text.rstrip("0123456789"))
    ]


def numbered_runs(block: Block, layout: Layout, present: set[str]) -> Iterator[tuple[Line, Quantity]]:
    """Titles such as ``Data Series 1``, which have a word of one of the table's labels but only count its runs."""
    for quantity in (q for q in layout.series if q.titles and q.name not in present):
        for line in (line for lines in block.labels.values() for line in lines):
            said = headers.words(line.text[:100])
            if set(said) & set(quantity.titles) and _NUMBERED_RUN.search(" ".join(said)):
                yield line, quantity


def _column(block: Block, quantity: Quantity, layout: Layout) -> Titled | None:
    first = [Line(0, (block.grid.sheet,)), *block.labels.get(0, [])]
    found: dict[int, tuple[str, str, Line]] = {}
    for index, lines in (block.labels | {0: first}).items():
        for line in lines if index < len(block.rows) else ():
            if key := _key(line.text, quantity, layout):
                found[index] = *key, line
    if 0 not in found or len({unit for _, unit, _ in found.values()}) > 1:
        return None
    if len(found) == 1 and not _is_enough_alone(first, found[0][2], quantity):
        return None
    cells = _carried_down({index: value for index, (value, _, _) in found.items()}, len(block.rows))
    return Titled(Column(quantity.name, found[0][1], SERIES_LABELS), cells, [line for *_, line in found.values()])


def _is_enough_alone(above: list[Line], title: Line, quantity: Quantity) -> bool:
    """``Test 1`` does not make a table one of several runs, and ``Runner 180 mm`` is not an opening."""
    if quantity.dimension in (LABEL, "number"):
        own = {headers.words(quantity.name)[0], *quantity.titles}
        stated = "=" in title.text and not titles.is_count(title.text.partition("=")[0])
        return stated or any(own & set(headers.words(line.text)) for line in above)
    return quantity.dimension != "length" or _is_named(title.text, quantity) or bool(_VALUE.fullmatch(title.text))


def _carried_down(values: dict[int, str], count: int) -> list[str]:
    cells = [values[0]]
    for index in range(1, count):
        cells.append(values.get(index, cells[-1]))
    return cells


def _named_in(texts: list[str], quantity: Quantity) -> bool:
    return any(_is_named(text, quantity) for text in texts)


def _is_named(text: str, quantity: Quantity) -> bool:
    """Whether a title begins with one of the quantity's names, and goes on."""
    said = [word for word in headers.words(text[:100]) if word != "#"]
    starts = ("".join(said[:cut]) for cut in range(1, len(said)))
    plain = [word for word in said if word not in ("de", "del", "la", "of", "the")]
    others = ("".join(plain[:cut]) for cut in range(1, len(plain)))
    return bool({*starts, *others} & headers.names_of(quantity))


def _key(text: str, quantity: Quantity, layout: Layout) -> tuple[str, str] | None:
    """The value and the unit that a title gives to this quantity."""
    if RIG_LINE.fullmatch(text):
        return None
    said = headers.words(text[:100])
    if quantity.dimension in (LABEL, "number"):
        if set(said) & set(quantity.titles) and len(said) <= 6:
            return None if _NUMBERED_RUN.search(" ".join(said)) else (text.strip(" :#"), "")
        last = re.split(r"[\s:=]+", text.strip(" :#"))[-1]
        if len(said) > 5 or not _is_named(text, quantity):
            return None
        return (last, "") if quantity.dimension == LABEL else (last, "-") if numbers.scan(last) else None
    values = []
    text = re.sub(r"[\[(]([^\[\]()]+)[\])][\s:=]*(\d[\d.,]*)", r" \2 \1", text[:200])
    for match in _VALUE.finditer(text):
        unit = units.find(match[3], quantity.dimension)
        if unit and not _is_of_another(text[: match.start()], match[3], quantity, layout):
            values.append(((match[1] or "") + match[2], str(unit)))
    return values[0] if len(values) == 1 else None


def _is_of_another(before: str, unit: str, quantity: Quantity, layout: Layout) -> bool:
    """In ``H = 6 m`` the metres are a head, and not the travel of a vane."""
    said, quantities = headers.words(before), tuple(layout.quantities.values())
    for name in (" ".join(said[-count:]) for count in (1, 2) if said):
        heading = headers.read(f"{name} [{unit}]", quantities)
        meanings = [each for each in heading.named or heading.hinted if units.find(unit, each.dimension)]
        if quantity not in meanings and any(each.dimension != quantity.dimension for each in meanings):
            return True
    return False
