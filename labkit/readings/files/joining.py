"""Which blocks of a sheet are one table: a repeated header and a series' blocks are, and a second table is not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from labkit.quantities import numbers
from labkit.readings.files import series_titles, titles
from labkit.readings.files.block import Block
from labkit.readings.files.blocks import check_count
from labkit.readings.files.grid import is_number
from labkit.readings.files.titles import Source
from labkit.readings.layout import Layout

_COMPARED_ROWS = 200


@dataclass(eq=False)
class Candidate:
    """A table that may be the readings. ``title`` is the one that gave its ``source``, and ``last`` its last block."""

    block: Block
    source: Source
    title: str
    last: Block


def candidates(blocks: list[Block], layouts: Sequence[Layout]) -> list[Candidate]:
    """The tables that the blocks of one sheet make up."""
    found: list[Candidate] = []
    previous: Candidate | None = None
    for part in (part for block in blocks for part in _parts(block)):
        source, title = _source(part)
        alike = [each for each in found if _texts(each.block) == _texts(part)]
        # Rows without a title of their own belong to the table above them, whoever's that is.
        ordered = sorted(alike, key=lambda each: each is not previous)
        previous = next((each for each in ordered if _joins(part, source, each, each is previous, layouts)), None)
        if previous:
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
    continues = follows and _continues(table.last, part)
    if follows and not part.header and (continues or len(part.rows) < 2):
        return True
    if source is Source.FOREIGN or (source is Source.WORKED and table.source is not Source.WORKED):
        return source is table.source
    if table.source is Source.FOREIGN:
        in_series = not part.header or continues or any(series_titles.names_a_series(t, layouts) for t in texts)
        return follows and in_series and source is not Source.MEASURED
    if table.source is Source.WORKED and source is Source.MEASURED:
        return False
    if goes_on(part, table, layouts):
        return True
    if is_beside(part, table.last):
        return False
    other_columns = len(part.rows) > 2 and len(_filled(table.last) - _filled(part)) > 1
    if part.header:
        return not texts and not other_columns
    return not (texts and (other_columns or _starts_again(table.last, part)))


def _parts(block: Block) -> Iterator[Block]:
    """A block cut at each title among its rows."""
    starts = [0, *(index for index in block.labels if 0 < index < len(block.rows))]
    for start, end in pairwise([*starts, len(block.rows)]):
        labels = {0: block.labels[start]} if start in block.labels else {}
        if end == len(block.rows) and end in block.labels:
            labels[end - start] = block.labels[end]
        own = {id(line) for lines in labels.values() for line in lines}
        skipped = [item for item in block.skipped if id(item[0]) in own] if own else []
        yield replace(
            block, rows=block.rows[start:end], header=[] if start else block.header, labels=labels, skipped=skipped
        )


def _source(block: Block) -> tuple[Source, str]:
    """What its titles say, or else its sheet's name or most of its headings."""
    headings = [heading.text for heading in block.headings if heading.text]
    foreign = [text for text in headings if titles.source_of(text) is Source.FOREIGN]
    if block.header and foreign and 2 * len(foreign) >= len(headings):
        return Source.FOREIGN, foreign[0]
    # A line of several cells, such as "Manufacturer, Acme", is a particular of the test and not a title.
    lone = [line.text for line in block.titles if len(line.filled) == 1 or not _is_particular(line.filled, block)]
    if any(map(series_titles.SIMULATED.match, block.remarks[:5])) and block.remarks[0].startswith("#"):
        lone = []
    return titles.nearest_source([block.grid.sheet, *lone])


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
