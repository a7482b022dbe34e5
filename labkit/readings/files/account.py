"""What became of every cell of a file.

A ledger opens with all the filled cells of a sheet. The reader takes out those that it uses or knowingly leaves out,
and whatever remains is reported when the ledger is closed. So a cell can be misjudged, but it cannot vanish.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from itertools import groupby, pairwise

from labkit.readings.files.grid import Grid, Line, Place, is_comment, is_reading, is_words
from labkit.text import N_, quoted, say, say_count

SUMMARY = N_("{text} looks like means, limits or accuracies, and was not taken as readings.")
COMMENTED = N_("{text} begins with #, and was not taken as readings. If it is a reading, remove the #.")
NOT_A_ROW = N_("{text} does not fit the table's columns, and was not taken as readings. If it is a reading, retype it.")
NO_TABLE = N_(
    "{text} has no headings above it, and was not taken as readings. If it is a reading, move it to the table."
)
NOTE = N_("This was taken for a title or a note, and changes no result: {text}.")
PREAMBLE = N_("The logger's own header gave only the names and units of the channels.")
_MOST_RANGES = 12


class Fate(Enum):
    ROW = auto()
    """In a table of the practical, as a reading or in a column of text."""
    HEADING = auto()
    """Used to tell what the rows are: a heading, a unit, or the name of a series."""
    EMPTY = auto()
    """A dash or a rule, on a line with nothing else."""
    NOTE = auto()
    """Not used, and unlike readings. It is mentioned in a note."""
    LEFT_OUT = auto()
    """Not used, though it may be readings. It draws a finding."""


@dataclass(frozen=True)
class Entry:
    """Cells of one sheet that share a fate. ``why`` is the sentence for those that were not used."""

    sheet: str
    cells: dict[Place, str]
    fate: Fate
    why: str = ""

    @property
    def lines(self) -> list[int]:
        return sorted({line for line, _ in self.cells})

    @property
    def sentence(self) -> str:
        count, lines = len(self.lines), _ranges(self.lines)
        if self.sheet:
            place = say_count(
                "Sheet {name}, line {lines}", "Sheet {name}, lines {lines}", count, name=quoted(self.sheet), lines=lines
            )
        else:
            place = say_count("Line {lines}", "Lines {lines}", count, lines=lines)
        return say("{place}: {reason}", place=place, reason=self.why)


class Ledger:
    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._open = {
            place: cell
            for line in (*grid.lines, *grid.preamble)
            for place, cell in zip(line.places, line.cells, strict=True)
            if cell
        }
        self._entries: list[Entry] = []

    def take(self, lines: Iterable[Line], fate: Fate, why: str = "", **values: object) -> None:
        """Enter those cells of the lines that have no fate yet. ``why`` may quote them as ``{text}``."""
        cells = {place: self._open.pop(place) for line in lines for place in line.places if place in self._open}
        if cells:
            by_line = groupby(list(cells.items())[:100], key=lambda item: item[0][0])
            text = " / ".join(" ".join(cell for _, cell in own) for _, own in by_line)
            self._entries.append(Entry(self._grid.sheet, cells, fate, say(why, text=quoted(text), **values)))

    def close(self) -> list[Entry]:
        """Every entry, with new ones for the cells that nothing has taken."""
        self.take(self._grid.preamble, Fate.NOTE, PREAMBLE)
        rest = []
        for number, cells in groupby(sorted(self._open.items()), key=lambda item: item[0][0]):
            places, texts = zip(*cells, strict=True)
            rest.append(Line(number, texts, places))
        self.take((line for line in rest if line.is_blank), Fate.EMPTY)
        self.take(filter(_may_be_readings, rest), Fate.LEFT_OUT, NO_TABLE)
        self.take(rest, Fate.NOTE, NOTE)
        return self._entries


def _may_be_readings(line: Line) -> bool:
    """Constants, such as ``D1, 67.8, D2, 53.6``, have a name for each number."""
    count, words = sum(map(is_reading, line.cells)), sum(map(is_words, line.cells))
    unnamed = sum(is_reading(one) and is_reading(other) for one, other in pairwise(line.cells))
    return (unnamed > 1 or (count > 1 and not words)) and not is_comment(line.cells)


def _ranges(lines: list[int]) -> str:
    runs = [[line for _, line in run] for _, run in groupby(enumerate(lines), key=lambda item: item[1] - item[0])]
    texts = [str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs]
    return ", ".join(texts if len(texts) <= _MOST_RANGES else [*texts[: _MOST_RANGES - 1], "…", texts[-1]])
