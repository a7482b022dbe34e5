"""A table of readings exactly as typed. Nothing here is ever converted or tidied."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from labkit import limits
from labkit.errors import Refusal
from labkit.readings.layout import Layout
from labkit.readings.origins import FILE, Origin, Provenance, seeds_in
from labkit.text import N_, say


@dataclass(frozen=True)
class Column:
    """``quantity`` is a glossary name, or empty for a column kept as text under its ``heading``.

    ``doubt`` is the question that its file left open; the column stays text until it is answered.
    """

    quantity: str = ""
    unit: str = ""
    heading: str = ""
    doubt: str = ""

    @property
    def label(self) -> str:
        """Its heading as it is shown. One that labkit gave it is stored in English."""
        return say(self.heading) if self.heading in (NOTE.heading, SERIES_LABELS) else self.heading


# Its heading is a key in files and in the JSON, so it is translated only where it is shown.
NOTE = Column(heading=N_("Note"))
SERIES_LABELS = N_("Series labels")


@dataclass(frozen=True)
class Row:
    """``scatter`` names each quantity that was averaged from a stream, with its standard deviation as read.

    ``provenance`` is None in a row that was typed, and in all the rows of a table that came from one place as a whole.
    """

    cells: tuple[str, ...]
    excluded: bool = False
    scatter: tuple[tuple[str, float], ...] = ()
    provenance: Provenance | None = None

    @property
    def is_empty(self) -> bool:
        return not any(cell.strip() for cell in self.cells)


@dataclass(frozen=True)
class Sheet:
    """Immutable, so that undo only has to remember earlier sheets.

    ``source`` tells users where the rows came from. ``origins`` tell code, unless the rows came from files alone.
    ``remarks`` are the lines found around the table, and ``left_out`` tells what else its file held.
    Rows from a virtual bench bring its ``rig`` with them, so that it applies for as long as they are there.
    Once rows have a provenance of their own, the table's origins and ``simulated`` follow from theirs.
    """

    columns: tuple[Column, ...]
    rows: tuple[Row, ...] = ()
    source: str = ""
    simulated: bool = False
    remarks: tuple[str, ...] = ()
    rig: tuple[tuple[str, str], ...] = ()
    origins: tuple[Origin, ...] = ()
    left_out: tuple[str, ...] = ()

    @classmethod
    def blank(cls, layout: Layout) -> "Sheet":
        columns = [Column(quantity.name, unit) for quantity, unit in layout.entered.items()]
        return cls((*columns, NOTE))

    @property
    def is_empty(self) -> bool:
        return all(row.is_empty for row in self.rows)

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows]

    @property
    def all_origins(self) -> tuple[Origin, ...]:
        return self.origins or ((Origin(FILE, self.source),) if self.source else ())

    def came_from(self, kind: str) -> list[str]:
        """The detail of each origin of this kind: the seeds of benches, say, or the names of sensors."""
        return [origin.detail for origin in self.all_origins if origin.kind == kind]

    @property
    def seeds(self) -> list[str]:
        """Those of the virtual benches that its rows came from, directly or through a file or a log."""
        seeds = (*seeds_in(self.remarks), *(origin.seed for origin in self.all_origins))
        return list(dict.fromkeys(filter(None, seeds))) if self.simulated and not self.is_empty else []

    def with_origins(self, *origins: Origin) -> "Sheet":
        """Say anew where all of the table came from."""
        rows = (
            replace(row, provenance=replace(row.provenance, origins=origins)) if row.provenance else row
            for row in self.rows
        )
        return replace(self, rows=tuple(rows))._naming(origins)

    def with_provenance(self, at: int, provenance: Provenance) -> "Sheet":
        """Say where one row came from, adding rows as needed. The others keep the origin that the table had."""
        rows = self._by_row()._grown(at + 1)
        return self.with_rows((*rows[:at], replace(rows[at], provenance=provenance), *rows[at + 1 :]))

    def with_rows(self, rows: Iterable[Row]) -> "Sheet":
        """The table with other rows. An origin, the stamp and a bench's rig leave with the last row that had them."""
        kept = tuple(rows)
        if not any(row.provenance for row in (*self.rows, *kept)):
            return replace(self, rows=kept)
        known = [row.provenance for row in kept if row.provenance]
        sheet = replace(self, rows=kept, simulated=any(each.simulated for each in known))
        if not sheet.simulated:
            sheet = replace(sheet, rig=(), remarks=tuple(line for line in self.remarks if not seeds_in([line])))
        return sheet._naming(origin for each in known for origin in each.origins)

    def with_cells(self, changes: dict[tuple[int, int], str]) -> "Sheet":
        """Write text at (row, column) places, adding rows as needed."""
        if any(len(text) > limits.CELL_CHARACTERS for text in changes.values()):
            raise Refusal("A cell holds at most {limit} characters.", limit=limits.CELL_CHARACTERS)
        height = max((row + 1 for (row, _), text in changes.items() if text), default=0)
        rows = list(self._grown(height))
        for (row, column), text in changes.items():
            if row < len(rows):
                cells = rows[row].cells
                # A value that is typed over is no longer the mean of anything.
                scatter = tuple(item for item in rows[row].scatter if item[0] != self.columns[column].quantity)
                rows[row] = replace(rows[row], cells=(*cells[:column], text, *cells[column + 1 :]), scatter=scatter)
        return replace(self, rows=tuple(rows))

    def with_rows_inserted(self, at: int, count: int = 1) -> "Sheet":
        rows = self._grown(len(self.rows) + count)
        return replace(self, rows=(*self.rows[:at], *rows[len(self.rows) :], *self.rows[at:]))

    def without_row(self, at: int) -> "Sheet":
        return self.with_rows((*self.rows[:at], *self.rows[at + 1 :]))

    def with_exclusion(self, at: int, excluded: bool) -> "Sheet":
        rows = (replace(row, excluded=excluded) if i == at else row for i, row in enumerate(self.rows))
        return replace(self, rows=tuple(rows))

    def with_column(self, at: int, column: Column) -> "Sheet":
        """Say anew what a column holds, or add an empty one if ``at`` is past the last."""
        if at < len(self.columns):
            return replace(self, columns=(*self.columns[:at], column, *self.columns[at + 1 :]))
        rows = tuple(replace(row, cells=(*row.cells, "")) for row in self.rows)
        return replace(self, columns=(*self.columns, column), rows=rows)

    def followed_by(self, other: "Sheet") -> "Sheet":
        """Both sheets' rows. Columns join where quantity and unit agree, so that no text changes.

        A reading that one sheet never had becomes a dash, which no series name is carried down into.
        """
        if self.is_empty:
            return other
        check_one_bench(self.seeds, other.seeds)
        if self.simulated != other.simulated or any(row.provenance for row in (*self.rows, *other.rows)):
            return self._by_row()._joined(other._by_row())
        return self._joined(other)

    def _joined(self, other: "Sheet") -> "Sheet":
        columns, places = list(self.columns), []
        for column in other.columns:
            same = (i for i, own in enumerate(columns) if _alike(own, column) and i not in places)
            places.append(next(same, len(columns)))
            if places[-1] == len(columns):
                columns.append(column)
        self._grown(len(self.rows) + len(other.rows))
        rows = [replace(row, cells=row.cells + ("",) * (len(columns) - len(row.cells))) for row in self.rows]
        absent = ["-" if column.unit else "" for column in columns]
        for row in other.rows:
            placed = dict(zip(places, row.cells, strict=True))
            rows.append(replace(row, cells=tuple(placed.get(i, absent[i]) for i in range(len(columns)))))
        return Sheet(
            tuple(columns),
            tuple(rows),
            simulated=self.simulated or other.simulated,
            remarks=self.remarks + other.remarks,
            rig=self.rig or other.rig,
            left_out=self.left_out + other.left_out,
        )._naming((*self.all_origins, *other.all_origins))

    def _naming(self, origins: Iterable[Origin]) -> "Sheet":
        distinct = tuple(dict.fromkeys(origins))
        files_alone = all(origin.kind == FILE for origin in distinct)
        return replace(self, source="; ".join(map(str, distinct)), origins=() if files_alone else distinct)

    def _by_row(self) -> "Sheet":
        """The table with its origin written on each row, before rows from elsewhere join them."""
        if any(row.provenance for row in self.rows) or not (self.all_origins or self.simulated):
            return self
        whole = Provenance(self.all_origins, self.simulated)
        return replace(self, rows=tuple(row if row.is_empty else replace(row, provenance=whole) for row in self.rows))

    def _grown(self, height: int) -> tuple[Row, ...]:
        if height > limits.ROWS:
            raise Refusal("A table holds at most {limit} rows.", limit=limits.ROWS)
        return self.rows + (Row(("",) * len(self.columns)),) * (height - len(self.rows))


def check_one_bench(present: list[str], arriving: list[str]) -> None:
    """Refuse readings of a virtual bench beside those of another, given the seeds of both."""
    if present and (others := [seed for seed in arriving if seed not in present]):
        raise Refusal(
            "The readings so far are of the virtual bench with seed {present}, and seed {other} is another machine. "
            "Keep to one seed, or start again with empty tables.",
            present=present[-1],
            other=others[0],
        )


def _alike(one: Column, other: Column) -> bool:
    if one.quantity or other.quantity:
        return (one.quantity, one.unit) == (other.quantity, other.unit)
    return one.heading == other.heading
