"""The one way in for readings: a file, a pasted block or a DataFrame becomes sheets of a practical."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from labkit.decode import check_size, decode
from labkit.errors import Refusal
from labkit.quantities import units
from labkit.quantities.glossary import POINT
from labkit.quantities.quantity import Quantity
from labkit.readings.files import blocks, delimited, joining, regions, selection, series_titles, tables, workbook
from labkit.readings.files.account import Entry, Fate, Ledger
from labkit.readings.files.block import Block
from labkit.readings.files.columns import unclear
from labkit.readings.files.grid import Grid, Line, check_shape, is_data, is_number
from labkit.readings.files.tables import FoundTable
from labkit.readings.files.titles import Source
from labkit.readings.layout import Layout
from labkit.readings.sheet import Sheet
from labkit.text import N_, joined, nearest, quoted, say, sentences, twofold

if TYPE_CHECKING:
    import pandas as pd

_ALL_SHEETS = "all"
_NUMBERED_RUN = N_("The title {text} counts a run and names no {name}, so it was not used. Give each row its {name}.")
_UNUSED_SERIES = N_(
    "The title {text} names a series, but the rows were read as one. Give every block such a title, in the same unit."
)
_ONLY_TABLE = N_(
    "The title {text} suggests that this table was not measured on your rig. It was taken as readings, since the file "
    "has no others. If they are your readings, delete that title."
)
_RESTARTED = N_(
    "The headings are repeated here, and the rows below do not continue those above. They were joined to the readings. "
    "If they are readings, delete the repeated headings. If they are not, delete that table."
)
_OTHER_SHEET = N_("This sheet was not read, since nothing in it looks like this practical's readings.")
_NOT_CHOSEN = N_("This sheet was not read, since another was chosen.")
_PICTURES, _MARKUP = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff"), (b"<html", b"<?xml", b"<!doc")


class WhichSheet(Refusal):
    """Several sheets of a workbook could be the readings."""

    def __init__(self, sheets: list[str]) -> None:
        message = N_(
            "These sheets all hold such readings: {sheets}. Say which to read with file.sheet = NAME, "
            "or file.sheet = all to join them."
        )
        super().__init__(message, sheets=", ".join(map(quoted, sheets)))
        self.sheets = sheets


@dataclass
class Found:
    """The tables of one file, the ``account`` of all its cells, and ``notes`` on what was inferred or not needed."""

    tables: list[FoundTable] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    account: list[Entry] = field(default_factory=list)

    @property
    def passed_over(self) -> list[str]:
        """A sentence for each thing that was left out and may have been readings."""
        return [entry.sentence for entry in self.account if entry.fate is Fate.LEFT_OUT]

    def sheets(self) -> dict[str, Sheet]:
        joined: dict[str, Sheet] = {}
        for table in self.tables:
            name = table.layout.name
            joined[name] = joined[name].followed_by(table.sheet) if name in joined else table.sheet
        return joined

    def sheets_with_omissions(self) -> dict[str, Sheet]:
        """The first sheet keeps what was left out, so that it stays a finding for as long as those rows are there."""
        sheets = self.sheets()
        name, first = next(iter(sheets.items()))
        told = (say("{place}: {reason}", place=first.all_origins[0], reason=text) for text in self.passed_over)
        return sheets | {name: replace(first, left_out=tuple(told))}


def read_file(name: str, data: bytes, layouts: Sequence[Layout], settings: Mapping[str, str]) -> Found:
    check_size(len(data))
    if not data.strip():
        raise Refusal("The file is empty. Save or export it again.")
    if data.startswith(_PICTURES) or data.lstrip()[:5].lower() in _MARKUP:
        raise Refusal("The file is a document or a picture, not a table. Save the readings as CSV or xlsx.")
    if workbook.is_workbook(data):
        return _read(workbook.sheets(data), name, layouts, settings)
    text, page = decode(data, settings.get("file.encoding", ""))
    found = _read([delimited.split(text)], name, layouts, settings)
    if page:
        note = say("The file is not UTF-8 and was read as {name}.", name=page)
        advice = twofold(
            say("If accents look wrong, save it as UTF-8."), say("If accents look wrong, set file.encoding.")
        )
        found.notes.append(sentences(note, advice))
    return found


def read_frame(frame: "pd.DataFrame", layouts: Sequence[Layout], settings: Mapping[str, str]) -> Found:
    check_shape(*frame.shape)
    frame = frame.reset_index(allow_duplicates=True) if any(frame.index.names) else frame
    levels = (map(str, name if isinstance(name, tuple) else [name]) for name in frame.columns)
    names = (" ".join(part for part in parts if not re.match(r"Unnamed: \d|\d+$", part)) for parts in levels)
    cells = frame.astype(object).where(frame.notna(), "").itertuples(index=False)
    lines = [Line(number, tuple(map(workbook.cell_text, row))) for number, row in enumerate(cells, 2)]
    return _read([Grid((Line(1, tuple(names)), *lines))], "DataFrame", layouts, settings)


def read_pasted(text: str, layout: Layout, settings: Mapping[str, str]) -> Found | list[tuple[str, ...]]:
    """A block with headings is read like a file. Any other is returned as the cells to fill."""
    check_size(len(text))
    text = decode(text.encode("utf-8", "replace"))[0].removesuffix("\n")
    check_shape(text.count("\n"), 0)
    lines = text.split("\n")
    if "\t" in text:
        grid = delimited.by_separator(lines, "\t")
    elif all(is_number(line.strip()) or not _has_cells(line) for line in lines):
        grid = Grid(tuple(Line(number, (line.strip(),)) for number, line in enumerate(lines, 1)))
    else:
        grid = delimited.split(text)
    quantities = tuple(layout.quantities.values())
    lone = blocks.lone_column(grid, quantities) if len(layout.entered) == 1 else []
    if lone or any(block.score >= 3 for block in regions.find(grid, quantities)):
        return _read([grid], say("pasted"), [layout], settings)
    return [line.cells for line in grid.lines]


def _has_cells(line: str) -> bool:
    return ";" in line or is_data(re.split(r"[,|\s]+", line[:200].strip()))


def _chosen(grids: list[Grid], settings: Mapping[str, str]) -> list[Grid]:
    wanted = settings.get("file.sheet", "")
    named = [grid for grid in grids if grid.sheet.casefold().strip() == wanted.casefold().strip()]
    if wanted in ("", _ALL_SHEETS) or not grids:
        return grids
    if not named:
        near = nearest(wanted, [grid.sheet for grid in grids])
        raise Refusal("There is no sheet {name}. Did you mean {near}?", name=quoted(wanted), near=quoted(near))
    return named


def _read(grids: list[Grid], source: str, layouts: Sequence[Layout], settings: Mapping[str, str]) -> Found:
    quantities = tuple({q.name: q for layout in layouts for q in layout.quantities.values()}.values())
    hidden = [grid.sheet for grid in grids if grid.hidden]
    grids = [delimited.split_again(grid) for grid in grids if not grid.hidden]
    chosen = _chosen(grids, settings) if any(grid.sheet for grid in grids) else grids
    candidates = [each for grid in chosen for each in joining.candidates(_blocks(grid, quantities), layouts)]
    blocks.check_count(len(candidates))
    if not candidates:
        raise Refusal(
            "There are no readings in it. It needs a row of headings, such as {example}, with numbers below it.",
            example=joined(", ", (_heading(q, unit) for q, unit in layouts[0].entered.items() if unit)),
        )
    selected = selection.select(candidates, layouts, settings, lambda b: _best_table(b, layouts, settings, source))
    taken = list(selected.taken.values())
    _check_sheets(taken, settings)
    found = Found([_asking_if_unknown(table) for table in taken], [note for table in taken for note in table.notes])
    for grid in grids:
        found.account += _account(grid, selected, chosen=any(grid is each for each in chosen))
    found.notes += [entry.sentence for entry in found.account if entry.fate is Fate.NOTE]
    found.notes += [say("The hidden sheet {name} was not read.", name=quoted(name)) for name in hidden]
    if any(table.sheet.rig for table in found.tables):
        found.notes.append(say("These simulated readings bring the constants of their virtual bench with them."))
    return found


def _heading(quantity: Quantity, unit: str) -> str:
    return twofold(f"{quantity.label} [{units.pretty(unit)}]", f"{quantity.name} [{unit}]")


def _blocks(grid: Grid, quantities: tuple[Quantity, ...]) -> list[Block]:
    return (
        regions.find(grid, quantities)
        or blocks.lone_column(grid, quantities)
        or blocks.without_header(grid, quantities)
    )


def _account(grid: Grid, selected: selection.Selection, *, chosen: bool) -> list[Entry]:
    """What became of each cell of one sheet."""
    ledger = Ledger(grid)
    taken = {each.block: table for each, table in selected.taken.items() if table.tab == grid.sheet}
    left_out = {each: why for each, why in selected.left_out.items() if each.block.grid.sheet == grid.sheet}
    if not taken and not any(each.block.score >= 4 or selection.could_be_readings(each) for each in left_out):
        ledger.take(grid.lines, Fate.NOTE, _OTHER_SHEET if chosen else _NOT_CHOSEN)
    ledger.take(
        (line for each in selected.taken if each.block in taken for line in each.restarts), Fate.LEFT_OUT, _RESTARTED
    )
    for block, table in taken.items():
        ledger.take(block.rows, Fate.ROW)
        ledger.take([*block.header, *table.titles], Fate.HEADING)
        for reason in dict.fromkeys(reason for _, reason in block.skipped):
            ledger.take((line for line, own in block.skipped if own == reason), Fate.LEFT_OUT, reason)
        ledger.take(series_titles.unused(block, table.layout, table.names), Fate.LEFT_OUT, _UNUSED_SERIES)
        runs = list(series_titles.numbered_runs(block, table.layout, table.names))
        for _, quantity in runs[:1]:
            ledger.take((line for line, _ in runs), Fate.LEFT_OUT, _NUMBERED_RUN, name=quantity.named)
    for each, table in selected.taken.items():
        if each.source is Source.FOREIGN and each.block in taken and selection.is_for_readings(table):
            ledger.take((line for line in each.block.titles if line.text == each.title), Fate.LEFT_OUT, _ONLY_TABLE)
    for each, why in left_out.items():
        block = each.block
        titles = [line for line in block.titles if line.text == each.title] or block.titles[-1:]
        lines = [*titles, *block.header, *block.rows, *(line for line, _ in block.skipped)]
        ledger.take(lines, Fate.LEFT_OUT, why, title=quoted(each.title))
    return ledger.close()


def _best_table(block: Block, layouts: Sequence[Layout], settings: Mapping[str, str], source: str) -> FoundTable:
    def fit(table: FoundTable) -> tuple[bool, int, int]:
        identifying = table.layout.identifying
        questions = sum(bool(column.doubt) for column in table.sheet.columns)
        allowed = not identifying or any(quantity.name in table.names for quantity in identifying)
        return allowed, bool(identifying) * 100 + 2 * len(table.names) + questions, -table.lacking

    place = say("{file}, sheet {name}", file=source, name=block.grid.sheet) if block.grid.sheet else source
    return max((tables.build(block, layout, settings, place) for layout in layouts), key=fit)


def _check_sheets(found: list[FoundTable], settings: Mapping[str, str]) -> None:
    """Sheets join only when told to, or when each plainly holds other series than the rest."""
    for layout in {table.layout for table in found} if not settings.get("file.sheet") else ():
        own = [table for table in found if table.layout is layout]
        tabs = list(dict.fromkeys(table.tab for table in own))
        keys = [_series_in(table) for table in own]
        if len(tabs) > 1 and not (all(keys) and len(set().union(*keys)) == sum(map(len, keys))):
            raise WhichSheet(tabs)


def _series_in(table: FoundTable) -> set[tuple[str, ...]]:
    names = [quantity.name for quantity in table.layout.series]
    places = [index for index, column in enumerate(table.sheet.columns) if column.quantity in names]
    return {key for row in table.sheet.rows if any(key := tuple(row.cells[index] for index in places))}


def _asking_if_unknown(table: FoundTable) -> FoundTable:
    """A table of which nothing is recognised is a question, not an empty result."""
    if table.names - {POINT.name} or any(column.doubt for column in table.sheet.columns):
        return table
    columns = tuple(
        replace(column, doubt=unclear(column.heading, table.layout.entered))
        if not column.quantity and any(map(is_number, table.sheet.cells(index)))
        else column
        for index, column in enumerate(table.sheet.columns)
    )
    return replace(table, sheet=replace(table.sheet, columns=columns))
