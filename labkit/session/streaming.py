"""Streamed readings as rows of a table, beside whatever is typed from the dial gauges."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Protocol

from labkit import limits
from labkit.analysis.reduction import Input
from labkit.analysis.registry import overridable
from labkit.errors import Refusal
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.flags import in_order, in_words
from labkit.instruments.recording import Mean, Point
from labkit.instruments.source import Source
from labkit.quantities import units
from labkit.quantities.quantity import LABEL
from labkit.readings.layout import Layout
from labkit.readings.origins import Origin, Provenance
from labkit.readings.sheet import NOTE, Column, Sheet, check_one_bench
from labkit.readings.work import Test
from labkit.session import decimals
from labkit.session.case import Case
from labkit.session.session import Session

# The text and unit of each column that no channel gives.
Typed = Mapping[str, tuple[str, str]]


@dataclass(frozen=True)
class Stream:
    """A source, with the origin that its rows will carry and the rig of a virtual bench, with ``notes`` on it."""

    source: Source
    origin: Origin
    rig: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Captured:
    """A row's streamed readings, the other cells that come with them, and a sentence for the student."""

    point: Point
    written: Typed
    message: str


class Capture(Protocol):
    """Waits for an event in a stream, and then hands over the row or a refusal."""

    @property
    def progress(self) -> str: ...

    def cancel(self) -> object: ...


StartCapture = Callable[[Acquisition, Stream, Callable[[], Typed], Callable[[Captured | Refusal], None]], Capture]


@overridable("capture")
def capture_for(session: Session, table: str) -> StartCapture | None:
    """How to start a capture, for a table whose rows are taken at an event. It is then the panel's main action."""
    return None


@overridable("capture")
def steady_row(session: Session, table: str, stream: Stream, point: Point, typed: Typed) -> Typed:
    """The typed cells to keep with a steady point. A point that cannot be a row of this table is refused."""
    return typed


def check_unmixed(session: Session, stream: Stream) -> None:
    tables = session.work.own.tables
    sheets = [tables[spec.name] for spec in session.practical.tables if spec.name in tables and not spec.reference]
    if any(not sheet.is_empty and sheet.simulated != stream.source.simulated for sheet in sheets):
        raise Refusal(
            "Measured and simulated readings are never mixed, and your tables hold the other kind. "
            "Download your work file if you want to keep them, then clear the tables."
        )
    if seed := stream.origin.seed:
        check_one_bench([present for sheet in sheets for present in sheet.seeds], [seed])


def typed_columns(layout: Layout, sheet: Sheet, given: set[str], *, everything: bool) -> list[Column]:
    """The columns that nothing streams: those that the row needs, or with ``everything`` the optional ones too."""
    wanted = {
        quantity.name for quantity in (*layout.lacking(given), *layout.series, *(layout.entered if everything else ()))
    }
    return [column for column in sheet.columns if column.quantity in wanted - given]


def taps_for(layout: Layout, sheet: Sheet, source: Source) -> list[str]:
    """The taps that the table has columns for, and any without which its row could not be worked out."""
    shown = {quantity.name for quantity in layout.entered} | {column.quantity for column in sheet.columns}
    taps = [name for name in source.scannable if name in layout.quantities]
    given = {*source.streamed, *taps}
    least = len(layout.lacking(given))
    return [name for name in taps if name in shown or len(layout.lacking(given - {name})) > least]


def flag_warnings(layout: Layout, means: Mapping[str, Mean]) -> list[str]:
    """For each flag in a row, the columns that bear it and what it means."""
    own = [(layout.quantities[name].label, mean.flags) for name, mean in means.items() if name in layout.quantities]
    return [
        f"{', '.join(label for label, flags in own if flag in flags)}: {in_words([flag])}"
        for flag in in_order(flag for _, flags in own for flag in flags)
    ]


def with_row(session: Session, table: str, stream: Stream, means: Mapping[str, Mean], typed: Typed) -> Test:
    """The student's own test with one more row."""
    test, layout = session.work.own, session.layout(table)
    sheet = test.tables.get(table) or Sheet.blank(layout)
    if any(spec.single for spec in session.practical.tables if spec.name == table):
        sheet = Sheet(sheet.columns)
    channels = [c for c in stream.source.channels if c.quantity in means and c.quantity in layout.quantities]
    if not channels:
        raise Refusal("None of the live channels belongs in this table. Choose another.")
    row, cells, scatter = len(sheet.rows), {}, {}
    for channel in channels:
        quantity, mean = layout.quantities[channel.quantity], means[channel.quantity]
        # A channel is signed unless its unit says otherwise. Its column says so, lest a later change of the rig
        # should turn the readings round.
        own = units.find(channel.unit, quantity.dimension)
        symbol = channel.unit + " gauge" * bool(quantity.gauge and own and not own.datum)
        sheet, column = _column_for(sheet, layout, quantity.name, symbol)
        if quantity.gauge:
            sheet = sheet.with_column(column, replace(sheet.columns[column], unit=symbol))
        sheet, cells[row, column] = decimals.aligned(sheet, column, channel, mean)
        scatter[channel.quantity] = float(f"{mean.scatter:.3g}")
    for name, (text, unit) in typed.items():
        if name in layout.quantities and name not in scatter and text.strip():
            sheet, column = _column_for(sheet, layout, name, unit)
            cells[row, column] = text
    if warnings := flag_warnings(layout, means):
        column = sheet.columns.index(NOTE) if NOTE in sheet.columns else len(sheet.columns)
        sheet, cells[row, column] = sheet.with_column(column, NOTE), " ".join(warnings)[: limits.CELL_CHARACTERS]
    sheet = sheet.with_cells(cells).with_provenance(row, Provenance((stream.origin,), stream.source.simulated))
    sheet = replace(
        sheet,
        rows=(*sheet.rows[:-1], replace(sheet.rows[-1], scatter=tuple(scatter.items()))),
        rig=tuple(stream.rig.items()) or sheet.rig,
    )
    return replace(test, tables=test.tables | {table: sheet})


def input_with_row(session: Session, table: str, stream: Stream, means: Mapping[str, Mean], typed: Typed) -> Input:
    """That test ready to be reduced, without fits or uncertainties, for a point that moves many times a second."""
    return Case(session.practical, with_row(session, table, stream, means, typed), session.work.method).given


def _column_for(sheet: Sheet, layout: Layout, name: str, symbol: str) -> tuple[Sheet, int]:
    """The column of this quantity in this unit: one that is there, an empty one given that unit, or a new one."""
    dimension = layout.quantities[name].dimension

    def meant(text: str) -> tuple[str, str] | None:
        unit = units.find(text, dimension)
        return (unit.symbol, unit.datum or layout.datums.get(name, "gauge")) if unit else None

    own = [index for index, column in enumerate(sheet.columns) if column.quantity == name]
    for index in own:
        if dimension == LABEL or meant(sheet.columns[index].unit) == meant(symbol):
            return sheet, index
    index = next((index for index in own if not any(sheet.cells(index))), len(sheet.columns))
    return sheet.with_column(index, Column(name, symbol)), index
