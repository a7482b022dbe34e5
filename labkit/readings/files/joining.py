"""Which blocks of a sheet are one table: a repeated header and a series' blocks are, and a second table is not."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest

from labkit.quantities import numbers
from labkit.readings.files import series_titles, titles
from labkit.readings.files.block import Block
from labkit.readings.files.blocks import check_count
from labkit.readings.files.grid import Line, is_number, is_words
from labkit.readings.files.titles import Source
from labkit.readings.layout import Layout

_COMPARED_ROWS = 200
_MARKED = {True: Source.FOREIGN, False: Source.MEASURED}


@dataclass(eq=False)
class Candidate:
    """A table that may be the readings. ``title`` is the one that gave its ``source``, and ``last`` its last block.

    ``restarts`` are the headers of blocks that joined it with nothing but their headings to say that they belong.
    """

    block: Block
    source: Source
    title: str
    last: Block
    restarts: list[Line] = field(default_factory=list)


def candidates(blocks: list[Block], layouts: Sequence[Layout]) -> list[Candidate]:
    """The tables that the blocks of one sheet make up."""
    found: list[Candidate] = []
    previous: Candidate | None = None
    for part, mark in (each for block in blocks for each in _parts(block, layouts)):
        source, title = _source(part) if mark is None else (_MARKED[bool(mark)], mark)
        alike = [each for each in found if _texts(each.block) == _texts(part)]
        if previous and part.rows[0].places[0] < previous.last.rows[0].places[0]:
            previous = None
        # Rows without a title of their own belong to the table above them, whoever's that is.
        ordered = sorted(alike, key=lambda each: each is not previous)
        previous = next((each for each in ordered if _joins(part, source, each, each is previous, layouts)), None)
        if previous:
            if (
                part.header
                and not goes_on(part, previous, layouts)
                and not _is_within_a_series(part, previous, layouts)
            ):
                previous.restarts += part.header
            previous.block.extend(part)
            previous.last = part
        else:
            previous = Candidate(Block(part.grid, part.headings), source, title, part)
            previous.block.extend(part)
            found.append(previous)
            check_count(len(found))
    return found


def goes_on(part: Block, table: Candidate, layouts: Sequence[Layout]) -> bool:
    """Whether something says that a block holds more of a table's readings: its title, its series or its values."""
    own, earlier = ([line.text for line in block.titles] for block in (part, table.block))
    return (
        any(titles.says_more_readings(text) or series_titles.names_a_series(text, layouts) for text in own)
        or any(titles.are_alike(text, other) for text in own for other in earlier)
        or _has_new_series(part, table.block, layouts)
        or _continues(table.last, part)
    )


def is_beside(part: Block, other: Block) -> bool:
    lines = [place[0] for place in (part.rows[0].places[0], other.rows[-1].places[0])]
    return part.grid.sheet == other.grid.sheet and lines[0] <= lines[1] and part.grid is not other.grid


def _joins(part: Block, source: Source, table: Candidate, follows: bool, layouts: Sequence[Layout]) -> bool:
    texts = [line.text for line in part.titles if not titles.is_sentence(line.text)]
    continues = follows and ((not part.header and len(part.rows) < 2) or _continues(table.last, part))
    if source is Source.FOREIGN:
        # In the middle of a sweep, "lower than the maker's curve here" is a note.
        is_note = continues and not part.header and any(len(text.split()) > 4 for text in texts)
        return is_note or (table.source is Source.FOREIGN and titles.are_alike(_source(part)[1], table.title))
    if table.source is Source.FOREIGN:
        in_series = not part.header or continues or any(series_titles.names_a_series(t, layouts) for t in texts)
        return follows and in_series and source is not Source.MEASURED
    if _begins_another_table(part, table.block, layouts):
        return False
    if continues:
        return True
    if Source.WORKED in (source, table.source) and source is not table.source:
        return source is Source.UNSTATED and (not part.header or goes_on(part, table, layouts))
    if goes_on(part, table, layouts):
        return True
    if is_beside(part, table.last):
        return False
    earlier, own = _filled(table.last), _filled(part)
    other_columns = len(part.rows) > 2 and len(earlier - own) > (1 if texts else len(own))
    if part.header:
        return not texts and not other_columns
    return not other_columns and not (texts and _starts_again(table.last, part))


def _begins_another_table(part: Block, table: Block, layouts: Sequence[Layout]) -> bool:
    """Whether a title such as ``Valve position 1`` belongs to another of the practical's tables than the rows above."""
    return len(layouts) > 1 and any(
        any(series_titles.names_a_series(line.text, [layout]) for line in part.titles)
        and not any(series_titles.names_a_series(line.text, [layout]) for line in table.titles)
        and not any(quantity in heading.named for heading in table.headings for quantity in layout.identifying)
        for layout in layouts
        if layout.identifying
    )


def _parts(block: Block, layouts: Sequence[Layout]) -> Iterator[tuple[Block, str | None]]:
    """A block cut at each title or empty line among its rows, and where their marks change, with that mark."""
    marks, rows = _marks(block, layouts), block.rows
    starts = [
        index
        for index, row in enumerate(rows)
        if not index
        or index in block.labels
        or row.number > rows[index - 1].number + 1
        or marks[index] != marks[index - 1]
    ]
    reasons = {id(line): reason for line, reason in block.skipped}
    for start, end in pairwise([*starts, len(rows)]):
        labels = {0: block.labels[start]} if start in block.labels else {}
        if end == len(rows) and end in block.labels:
            labels[end - start] = block.labels[end]
        skipped = [(line, reasons[id(line)]) for lines in labels.values() for line in lines if id(line) in reasons]
        yield (
            Block(block.grid, block.headings, rows[start:end], [] if start else block.header, labels, skipped),
            marks[start],
        )


def _marks(block: Block, layouts: Sequence[Layout]) -> Sequence[str | None]:
    """Where a column of words marks some rows as the maker's, say: that word or "" for each row. Otherwise None."""
    series = {quantity.name for layout in layouts for quantity in layout.series}
    for index, heading in enumerate(block.headings):
        if index in block.measured or any(quantity.name in series for quantity in heading.named):
            continue
        cells = block.column(index)
        common = (cell for cell, count in Counter(cells).items() if count > 1 and is_words(cell))
        foreign = {cell for cell in common if len(cell.split()) < 4 and titles.source_of(cell) is Source.FOREIGN}
        if foreign and set(cells) - foreign:
            return [cell if cell in foreign else "" for cell in cells]
    return [None] * len(block.rows)


def _source(block: Block) -> tuple[Source, str]:
    """What its headings say, or its titles, a word beside its first row, or the name of its sheet."""
    headings_in_place = [heading.text for heading in block.headings]
    headings = list(filter(None, headings_in_place))
    foreign = [text for text in headings if titles.source_of(text) is Source.FOREIGN]
    if block.header and foreign and 2 * len(foreign) >= len(headings):
        return Source.FOREIGN, foreign[0]
    # A line of several cells, such as "Manufacturer, Acme", is a particular of the test and not a title.
    lone = [line.text for line in block.titles if len(line.filled) == 1 or not _is_particular(line.filled, block)]
    if any(map(series_titles.SIMULATED.match, block.remarks[:5])) and block.remarks[0].startswith("#"):
        lone = []
    below = [line.text for line in block.labels.get(len(block.rows), [])[:1] if titles.gives_a_source(line.text)]
    beside = [cell for cell, heading in zip_longest(block.rows[0].cells, headings_in_place) if cell and not heading]
    foreign = [text for text in below + beside if len(text.split()) < 7 and titles.source_of(text) is Source.FOREIGN]
    return titles.nearest_source([block.grid.sheet, *lone, *foreign])


def _is_particular(cells: tuple[str, ...], block: Block) -> bool:
    return block.grid.separator != " " and any(map(titles.is_field, cells[:-1]))


def _texts(block: Block) -> list[str]:
    texts = [heading.text for heading in block.headings]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _filled(block: Block) -> set[int]:
    return {index for index in block.measured if any(map(is_number, block.column(index)))}


def _has_new_series(part: Block, table: Block, layouts: Sequence[Layout]) -> bool:
    names = {quantity.name for layout in layouts for quantity in layout.series}
    for index, heading in enumerate(part.headings):
        if heading in table.headings and any(quantity.name in names for quantity in heading.named):
            recent = replace(table, rows=table.rows[-_COMPARED_ROWS:])
            if set(part.column(index)) - {"", *recent.column(table.headings.index(heading))}:
                return True
    return False


def _is_within_a_series(part: Block, table: Candidate, layouts: Sequence[Layout]) -> bool:
    """Whether a block begins in the last of a table's several series, as it does after a page break."""
    names = {quantity.name for layout in layouts for quantity in layout.series}
    columns = [i for i, heading in enumerate(part.headings) if any(q.name in names for q in heading.named)]
    recent = replace(table.block, rows=table.block.rows[-_COMPARED_ROWS:])
    earlier = list(zip(*map(recent.column, columns), strict=True))
    return len(set(earlier)) > 1 and earlier[-1] == tuple(part.column(index)[0] for index in columns)


def _sweeps(before: Block, after: Block, rows: int) -> Iterator[tuple[list[float], list[float]]]:
    """The numbers in each column that two blocks share, for so many rows on either side of the break."""
    before, after = replace(before, rows=before.rows[-rows:]), replace(after, rows=after.rows[:rows])
    for index, heading in enumerate(after.headings):
        if heading in before.headings:
            cells = before.column(before.headings.index(heading)), after.column(index)
            one, other = ([written.value for written in map(numbers.scan, column) if written] for column in cells)
            if one and other:
                yield one, other


def _is_monotonic(values: list[float]) -> bool:
    return len(values) > 2 and (all(a < b for a, b in pairwise(values)) or all(a > b for a, b in pairwise(values)))


def _continues(before: Block, after: Block) -> bool:
    """Whether most of the columns that rise or fall steadily go on doing so from one block into the next."""
    steady = [(one, other) for one, other in _sweeps(before, after, 3) if _is_monotonic(one) or len(one) < 3]
    return 2 * sum(_is_monotonic(one + other) for one, other in steady) > len(steady)


def _starts_again(before: Block, after: Block) -> bool:
    return any(_is_monotonic(one) and _is_monotonic(other) for one, other in _sweeps(before, after, _COMPARED_ROWS))
