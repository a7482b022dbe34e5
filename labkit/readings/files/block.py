"""One table of a file, before it is known whether it holds the readings."""

from dataclasses import dataclass, field
from functools import cached_property

from labkit.quantities import numbers
from labkit.quantities.quantity import LABEL
from labkit.readings.files import header_rows, headers
from labkit.readings.files.grid import Grid, Line


@dataclass(eq=False)
class Block:
    """``header`` holds the lines that gave the headings, and is empty for rows that go on under an earlier header.

    ``labels`` gives, by the index of a row, the lines that come just before it and are not rows.
    ``skipped`` are those of them that hold numbers, each with the reason why it is not a row.
    """

    grid: Grid
    headings: tuple[headers.Heading, ...]
    rows: list[Line] = field(default_factory=list)
    header: list[Line] = field(default_factory=list)
    labels: dict[int, list[Line]] = field(default_factory=dict)
    skipped: list[tuple[Line, str]] = field(default_factory=list)

    @property
    def score(self) -> int:
        return header_rows.score(self.headings)

    @property
    def is_sideways(self) -> bool:
        """Whether each of its rows was a column of the file."""
        return len({line for line, _ in self.rows[0].places}) > 1

    @property
    def remarks(self) -> list[str]:
        return [line.text for lines in self.labels.values() for line in lines]

    @property
    def titles(self) -> list[Line]:
        """The last lines above its first row, with any lone cell that its header took in."""
        lone = [line for line in self.header[:-1] if len(line.filled) == 1]
        return [*(line for line in self.labels.get(0, [])[-3:] if _is_title(line)), *lone]

    @cached_property
    def measured(self) -> list[int]:
        """The columns whose headings have a unit or name a measurement, or else all."""
        found = [
            index
            for index, heading in enumerate(self.headings)
            if any(q.dimension != LABEL for q in heading.named + heading.hinted) or heading.unit.strip("-")
        ]
        return found or list(range(len(self.headings)))

    def column(self, index: int) -> list[str]:
        return [row.cells[index] if index < len(row.cells) else "" for row in self.rows]

    def extend(self, other: "Block") -> None:
        for index, lines in other.labels.items():
            self.labels.setdefault(len(self.rows) + index, []).extend(lines)
        self.rows += other.rows
        self.header += other.header
        self.skipped += other.skipped


def _is_title(line: Line) -> bool:
    """Not a row of means, say."""
    return 2 * sum(numbers.scan(cell) is not None for cell in line.filled) <= len(line.filled)
