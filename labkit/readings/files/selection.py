"""Which of a file's tables are the readings, and why each of the others is not."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from labkit.quantities import glossary as g
from labkit.quantities.quantity import LABEL
from labkit.readings.files import joining, titles
from labkit.readings.files.block import Block
from labkit.readings.files.columns import keys_for, mapping_in
from labkit.readings.files.grid import is_number
from labkit.readings.files.joining import Candidate
from labkit.readings.files.tables import FoundTable
from labkit.readings.files.titles import Source
from labkit.readings.layout import Layout
from labkit.text import N_

NOT_MEASURED = N_(
    "The table marked {title} was left out, since those words suggest that it was not measured on your rig. "
    "If it holds your readings, delete those words."
)
SECOND_TABLE = N_(
    "A second table, {text}, was left out. If it holds more of the same readings, "
    "put its rows directly below the others, under the same headings."
)
UNKNOWN_TABLE = N_("The table {text} was left out, since its headings are not those of this practical's readings.")
# What is worked out from readings, on a rig that does not show it directly.
_WORKED = {quantity.name for quantity in (g.HEAD, g.EFFICIENCY, g.SHAFT_POWER, g.HYDRAULIC_POWER)}


@dataclass
class Selection:
    taken: dict[Candidate, FoundTable]
    left_out: dict[Candidate, str]


def select(
    found: list[Candidate],
    layouts: Sequence[Layout],
    settings: Mapping[str, str],
    build: Callable[[Block], FoundTable],
) -> Selection:
    mapping = mapping_in(settings)

    def recognised(each: Candidate) -> bool:
        return each.block.score >= 4 or bool(keys_for([heading.text for heading in each.block.headings], mapping))

    disowned = _not_measured(found, layouts, recognised)
    left_out = {each: NOT_MEASURED if each.source < Source.UNSTATED else SECOND_TABLE for each in disowned}
    rest = [each for each in found if each not in left_out]
    known = list(filter(recognised, rest)) or [max(rest, key=lambda c: (c.block.score, len(c.block.rows)))]
    left_out |= dict.fromkeys((each for each in rest if each not in known), UNKNOWN_TABLE)
    built = {each: build(each.block) for each in known}
    for layout in layouts:
        own = [each for each in known if built[each].layout is layout]
        first = max(own, key=lambda each: _claim(each, built[each]), default=None)
        for each in (each for each in own if each is not first):
            if first and not _are_one(first, each, built, layouts):
                left_out[each] = NOT_MEASURED if each.source < min(first.source, Source.UNSTATED) else SECOND_TABLE
    # Results must not fill another of the practical's tables just because the file has no readings for it.
    most = max(_raw(table) for table in built.values())
    for each, table in built.items():
        if not table.layout.identifying and _worked(table) and _raw(table) + 1 < most and _raw(table) < 3:
            left_out.setdefault(each, SECOND_TABLE)
    taken = {each: table for each, table in built.items() if each not in left_out} or built
    return Selection(taken, {each: left_out[each] for each in found if each not in taken})


def is_for_readings(table: FoundTable) -> bool:
    """Not a table that is meant for a maker's curve, nor one that is marked as simulated."""
    return titles.source_of(table.layout.name) is not Source.FOREIGN and not table.sheet.simulated


def _not_measured(
    found: list[Candidate], layouts: Sequence[Layout], recognised: Callable[[Candidate], bool]
) -> list[Candidate]:
    """The tables whose titles disown them, provided that the file has another that could be the readings."""
    foreign = [each for each in found if each.source is Source.FOREIGN]
    if all(titles.source_of(layout.name) is Source.FOREIGN for layout in layouts):
        # It is the maker's curve that is wanted.
        return []
    rivals = [each for each in found if each not in foreign and could_be_readings(each, recognised(each))]
    unknown = [each for each in rivals if each.source > Source.WORKED and not recognised(each)]
    worked = [each for each in rivals if recognised(each) and any(_looks_worked_from(each, raw) for raw in unknown)]
    if any(recognised(each) for each in rivals if each not in worked):
        worked = []
    return (foreign if rivals else []) + worked


def _looks_worked_from(table: Candidate, unknown: Candidate) -> bool:
    """Whether a table of flows and heads, say, stands beside readings whose headings were not recognised."""
    meanings = [heading.named or heading.hinted for heading in table.block.headings]
    if not any(quantity.name in _WORKED for each in meanings for quantity in each):
        return False
    widths = [sum(map(is_number, each.block.rows[0].cells)) for each in (table, unknown)]
    like_readings = not unknown.block.header or sum(bool(heading.unit) for heading in unknown.block.headings) > 1
    return like_readings and (table.source is Source.WORKED or (widths[0] < 4 and widths[0] + 1 < widths[1]))


def could_be_readings(each: Candidate, recognised: bool = False) -> bool:
    block = each.block
    with_units = sum(bool(heading.unit) for heading in block.headings)
    wide = sum(map(is_number, block.rows[0].cells)) > 2
    return len(block.rows) > (1 if recognised else 2) and (recognised or with_units > 1 or wide)


def _measured(table: FoundTable) -> set[str]:
    series = {quantity.name for quantity in table.layout.series}
    return {name for name in table.names - series if table.layout.quantities[name].dimension != LABEL}


def _worked(table: FoundTable) -> set[str]:
    return table.names & _WORKED - {quantity.name for quantity in table.layout.entered}


def _raw(table: FoundTable) -> int:
    """How many columns were read from instruments. Of those that are still in doubt, most will have been."""
    in_doubt = sum(bool(column.doubt) for column in table.sheet.columns)
    return len(_measured(table) - _worked(table)) + 2 * in_doubt // 3


def _claim(each: Candidate, table: FoundTable) -> tuple[int, ...]:
    """Readings have more raw columns than what is worked out from them. Among equals, the first is taken."""
    wanted = titles.source_of(table.layout.name) is Source.FOREIGN and each.source is Source.FOREIGN
    return wanted, len(table.sheet.rows) > 1, each.source is Source.MEASURED, _raw(table), each.source


def _are_one(first: Candidate, other: Candidate, built: dict[Candidate, FoundTable], layouts: Sequence[Layout]) -> bool:
    """Whether a table with other headings, or on another sheet, holds more readings like the first."""
    one, two = built[first], built[other]
    if other.source is not first.source and min(other.source, first.source) < Source.UNSTATED:
        return False
    differing = _measured(one) ^ _measured(two)
    if one.tab != two.tab:
        return not differing or (len(differing) == 1 and one.lacking == two.lacking and not differing & _WORKED)
    if len(differing) > 1 or differing & _WORKED or first.block.headings == other.block.headings:
        return False
    return joining.goes_on(other.block, first, layouts)
