"""Cutting a grid into its tables where they stand side by side, or lie sideways with a reading in each column."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise

from labkit import limits
from labkit.quantities import numbers, units
from labkit.quantities.glossary import FLOW
from labkit.quantities.quantity import LABEL, Quantity
from labkit.readings.files import blocks, headers, titles
from labkit.readings.files.block import Block
from labkit.readings.files.grid import Grid, Line, is_data, is_number, is_reading, is_words
from labkit.readings.files.titles import Source

_PROBED_LINES = 60
_PROBED_BANDS = 100


def find(grid: Grid, quantities: tuple[Quantity, ...]) -> list[Block]:
    """The grid's tables from the top down, and then those that stand beside them."""
    found: list[Block] = []
    for part in _side_by_side(grid, quantities):
        sideways, rest = _sideways(part, quantities)
        own = [*sideways, *blocks.find(rest, quantities)]
        found += sorted(own, key=lambda block: block.rows[0].places[0][0])
    return found


def _side_by_side(grid: Grid, quantities: tuple[Quantity, ...]) -> list[Grid]:
    strips: dict[int, list[Line]] = {0: []}
    cuts: list[int] = []
    probed = 0
    for band in _bands(grid.lines) if grid.separator != " " else [list(grid.lines)]:
        if grid.separator != " " and any(_is_headed(line) for line in band):
            probed += 1
            own = _cuts(replace(grid, lines=tuple(band)), quantities) if probed <= _PROBED_BANDS else []
            cuts = own or [cut for cut in cuts if _goes_on(band, cut)]
        for start, end in pairwise([0, *cuts, limits.COLUMNS]):
            strips.setdefault(start, []).extend(line.part(start, end) if cuts else line for line in band)
    if len(strips) == 1:
        return [grid]
    return [replace(grid, lines=_without_margin(strips[start])) for start in sorted(strips)]


def _without_margin(lines: list[Line]) -> tuple[Line, ...]:
    """Blocks that stand side by side join only if their columns are counted alike."""
    margin = min((line.cells.index(line.filled[0]) for line in lines if line.filled), default=0)
    return tuple(line.part(margin, None) for line in lines)


def _is_headed(line: Line) -> bool:
    return len(line.filled) > 1 and (not is_data(line.cells) or is_words(line.filled[0]))


def _goes_on(band: list[Line], cut: int) -> bool:
    """Whether a table that began beside an earlier header reaches into this band, with no header of its own."""
    return not any(any(line.cells[cut - 1 : cut]) or any(map(is_words, line.cells[cut:])) for line in band)


def _bands(lines: tuple[Line, ...]) -> Iterator[list[Line]]:
    """Stretches of lines, each up to the first empty line after some numbers."""
    band: list[Line] = []
    has_data = False
    for line in lines:
        band.append(line)
        has_data = has_data or is_data(line.cells)
        if has_data and not line.filled:
            yield band
            band, has_data = [], False
    yield band


def _cuts(band: Grid, quantities: tuple[Quantity, ...]) -> list[int]:
    """The columns at which another table begins."""
    gaps, others = _edges(band.lines, quantities)
    cuts = [0]
    for start in sorted(gaps | others):
        # A table may have gaps of its own, but what stands beyond the next one must not speak for it.
        end = min((gap for gap in gaps if gap > start), default=limits.COLUMNS)
        left, right = (_first_table(band, *span, quantities) for span in ((cuts[-1], start), (start, end)))
        if left and right and _are_two(left, right, gap=start in gaps):
            cuts.append(start)
    return cuts[1:]


def _edges(lines: tuple[Line, ...], quantities: tuple[Quantity, ...]) -> tuple[set[int], set[int]]:
    """Where a table could begin: after an empty column; or else at a title or at a second column of flows."""
    data = [line for line in lines if sum(map(is_reading, line.cells)) > sum(map(is_words, line.cells))]
    filled = sorted({index for line in data for index, cell in enumerate(line.cells) if cell})
    gaps = {after for before, after in pairwise(filled) if after > before + 1}
    others: set[int] = set()
    for line in (line for line in lines[:_PROBED_LINES] if not is_data(line.cells)):
        cells = [(index, cell[:200]) for index, cell in enumerate(line.cells) if cell]
        flows = [index for index, cell in cells if _is_flow(headers.read(cell, quantities))]
        others |= {*flows[1:], *(index for index, cell in cells if titles.source_of(cell) is Source.FOREIGN)}
    # A title, or a column of names, may stand in what the numbers leave empty.
    for gap in sorted(gaps):
        start = gap
        while start - 2 not in filled and any(any(line.cells[start - 1 : start]) for line in lines):
            start -= 1
        gaps = gaps - {gap} | {start}
    return set(sorted(gaps)[:20]), set(sorted(others - {0})[:20])


def _first_table(band: Grid, start: int, end: int, quantities: tuple[Quantity, ...]) -> Block | None:
    """The first table in these columns. Of a long one, it has only the first rows and the last."""
    lines = [line for line in band.lines if any(line.cells[start:end])]
    top = tuple(line.part(start, end) for line in lines[:_PROBED_LINES])
    sideways, rest = _sideways(replace(band, lines=top), quantities)
    if sideways:
        return sideways[0]
    found = blocks.find(rest, quantities)
    block = max(found, key=lambda each: (each.score >= 4, len(each.rows) > 2), default=None)
    if block and block is found[-1]:
        from_the_end = (line.part(start, end) for line in reversed(lines[_PROBED_LINES:]))
        block.rows += islice((line for line in from_the_end if is_data(line.cells)), 1)
    return block if block and block.header and len(block.rows) > 1 else None


def _are_two(left: Block, right: Block, *, gap: bool) -> bool:
    """Whether these are two tables, and not two groups of columns whose rows belong together."""
    if left.is_sideways or right.is_sideways:
        return gap and (right.score >= 4 or bool(right.titles))
    source = min(titles.nearest_source(line.text for line in block.titles)[0] for block in (left, right))
    ends = [block.rows[-1].number for block in (left, right)]
    begins_apart = left.rows[0].number != right.rows[0].number
    flows = [_flows(block) for block in (left, right)]
    repeated = _measurements(left) & _measurements(right)
    names = [[heading.text for heading in block.headings if heading.text] for block in (left, right)]
    if gap and len(names[1]) > 2 and names[1][:3] == names[0][:3]:
        return True
    if not gap:
        same = [h.text for h in right.headings[:2]] == [h.text for h in left.headings if _is_measured(h)][:2]
        other = source is Source.FOREIGN or same or ends[0] != ends[1]
        least = 1 if ends[0] > ends[1] + 1 else 2
        enough = len(_measurements(left)) > 1 and len(_measurements(right)) >= least
        return all(flows) and other and not begins_apart and enough
    if source is Source.FOREIGN or (begins_apart and left.header[-1].number != right.header[-1].number):
        return True
    if source is Source.WORKED and repeated:
        return True
    if all(flows):
        return len(repeated) > 1 or not _in_proportion(*flows) or _differ_in_size(left, right)
    if repeated and ends[0] > ends[1] + 1:
        return True
    return ends[1] > ends[0] + 1 or (bool(flows[1]) and ends[0] != ends[1])


def _is_flow(heading: headers.Heading) -> bool:
    return any(quantity.name == FLOW.name for quantity in heading.named or (heading.hinted if heading.unit else ()))


def _is_measured(heading: headers.Heading) -> bool:
    return any(quantity.dimension != LABEL for quantity in heading.named or heading.hinted)


def _measurements(block: Block) -> set[tuple[Quantity, ...]]:
    return {heading.named or heading.hinted for heading in block.headings if _is_measured(heading)}


def _flows(block: Block) -> list[float]:
    column = next((block.column(i) for i, heading in enumerate(block.headings) if _is_flow(heading)), [])
    return [written.value for written in map(numbers.scan, column) if written]


def _differ_in_size(left: Block, right: Block) -> bool:
    """Any two even sweeps from zero are in proportion, but only the same flows have the same largest value."""
    sizes = []
    for block in (left, right):
        unit = units.find(next(filter(_is_flow, block.headings)).unit, FLOW.dimension)
        if not unit:
            return False
        sizes.append(max(map(abs, _flows(block))) * unit.factor)
    return min(sizes) < 0.98 * max(sizes)


def _in_proportion(one: list[float], other: list[float]) -> bool:
    """Whether these are the same values, in some unit."""
    sizes = max(map(abs, one)) or 1, max(map(abs, other)) or 1
    return len(one) == len(other) and all(
        abs(a / sizes[0] - b / sizes[1]) < 0.02 for a, b in zip(one, other, strict=True)
    )


def _sideways(grid: Grid, quantities: tuple[Quantity, ...]) -> tuple[list[Block], Grid]:
    """The tables that have their headings in the first column, and the grid without them."""
    found: list[Block] = []
    taken: set[int] = set()
    for above, run in _named_lines(grid.lines, quantities):
        if not 1 < len(run) <= limits.COLUMNS or sum(bool(_meaning(line, quantities)) for line in run) < 2:
            continue
        turned = blocks.find(replace(grid, lines=_turned(run), separator=""), quantities)
        if not any(block.score >= (4 if sum(bool(h.unit) for h in block.headings) > 1 else 6) for block in turned):
            continue
        if any(block.score >= 4 for block in blocks.find(replace(grid, lines=(*above, *run[:3])), quantities)):
            continue
        turned[0].labels[0] = [*above, *turned[0].labels.get(0, [])]
        found += turned
        taken |= {line.number for line in (*above, *run)}
        blocks.check_count(len(found))
    return found, replace(grid, lines=tuple(line for line in grid.lines if line.number not in taken))


def _named_lines(lines: tuple[Line, ...], quantities: tuple[Quantity, ...]) -> Iterator[tuple[list[Line], list[Line]]]:
    """Each run of lines that are a name and its values, with the titles above it. A name that recurs begins another."""
    runs: list[tuple[list[Line], list[Line]]] = []
    for above, group in _groups(lines):
        last = runs[-1][1] if runs and above is not None else []
        if 0 < len(last) <= limits.COLUMNS and len(group) <= limits.COLUMNS:
            shared = {_meaning(line, quantities) for line in last} & {_meaning(line, quantities) for line in group}
            source = titles.nearest_source(line.text for line in above or ())[0]
            if not any(shared) and source > Source.WORKED and _width(last[-1]) == _width(group[-1]):
                last += group
                continue
        runs.append((above or [], group))
    return iter(runs)


def _groups(lines: tuple[Line, ...]) -> Iterator[tuple[list[Line] | None, list[Line]]]:
    """Adjacent lines of differently named values, with the text above them, or None after bare numbers."""
    above: list[Line] | None = []
    group: list[Line] = []
    for line, after in pairwise([*lines, Line(0, ())]):
        named = _is_named_data(line)
        # Among them may be a line of words, such as the name of each run.
        near = group[-1] if group else after
        wordy = (
            len(line.filled) > 2 and not is_data(line.cells) and _is_named_data(near) and _width(line) == _width(near)
        )
        belongs = named or (wordy and not (is_data(after.cells) and not _is_named_data(after)))
        if group and (not belongs or any(line.filled[0] == other.filled[0] for other in group[-limits.COLUMNS :])):
            yield above, group
            above, group = [], []
        if belongs:
            group.append(line)
        elif is_data(line.cells):
            above = None
        elif not line.is_blank:
            above = [*(above or [])[-10:], line]
    if group:
        yield above, group


def _is_named_data(line: Line) -> bool:
    return is_data(line.cells) and is_words(line.filled[0])


def _width(line: Line) -> int:
    return max((index + 1 for index, cell in enumerate(line.cells) if cell), default=0)


def _meaning(line: Line, quantities: tuple[Quantity, ...]) -> tuple[Quantity, ...]:
    for cell in line.filled[:2]:
        if not is_number(cell) and _is_measured(heading := headers.read(cell[:200], quantities)):
            return heading.named or heading.hinted
    return ()


def _turned(lines: list[Line]) -> tuple[Line, ...]:
    width = max(len(line.cells) for line in lines)
    cells = zip(*(line.cells + ("",) * (width - len(line.cells)) for line in lines), strict=True)
    places = zip(*(line.places + ((line.number, -1),) * (width - len(line.cells)) for line in lines), strict=True)
    return tuple(Line(number, *column) for number, column in enumerate(zip(cells, places, strict=True), 1))
