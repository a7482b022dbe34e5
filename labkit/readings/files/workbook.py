"""xlsx, xls and ods workbooks, sized up before they are opened."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

from labkit import limits
from labkit.errors import Refusal
from labkit.quantities import numbers, units
from labkit.readings.files import formulas, percentages
from labkit.readings.files.grid import Grid, Line, check_shape, is_number

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLSX_PLACE = re.compile(rb"<(?:\w{1,9}:)?c\s(?:[^<>]{0,200}?\s)?r=[\"']([A-Z]{1,4})(\d{1,9})[^<>]{0,200}(?<!/)>")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?/?>")
_ODS_REPEAT = re.compile(rb"number-(?:rows|columns)-repeated=[\"'](\d{1,12})")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def sheets(data: bytes) -> list[Grid]:
    """Every visible sheet's cells as text. A formula counts as the result stored with it, and 50 % as shown.

    A hidden sheet is given without its cells.
    """
    import python_calamine as calamine

    try:
        inspect = _inspect if data.startswith(_ZIP) else _inspect_xls
        inspect(data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        worksheets = [sheet for sheet in book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in worksheets if sheet.visible == calamine.SheetVisibleEnum.Visible]
        if len(names) > limits.SHEETS:
            raise Refusal("The workbook is past the limit of {limit} sheets.", limit=limits.SHEETS)
        failed = formulas.without_values(data) if data.startswith(_ZIP) else {}
        percent = percentages.find(data)
        grids, cells = [], 0
        for name in names:
            sheet = book.get_sheet_by_name(name)
            cells += sheet.height * sheet.width
            check_shape(sheet.height, sheet.width, cells)
            lines = _lines(sheet, failed.get(name, {}), percent.sheets.get(name, {}))
            grids.append(Grid(lines, name, percent_formats=percent.unplaced))
        grids += [Grid((), sheet.name, hidden=True) for sheet in worksheets if sheet.name not in names][: limits.SHEETS]
    except (Refusal, KeyboardInterrupt):
        raise
    except BaseException as error:  # The reader is native code, and its panics are not Exceptions.
        raise Refusal(
            "The workbook cannot be opened ({cause}). If it has a password, remove it; otherwise save it "
            "again as xlsx or CSV.",
            cause=str(error)[:100],
        ) from None
    return grids


def cell_text(value: object) -> str:
    """A stored value as the text that a person would type for it."""
    if isinstance(value, float):
        return numbers.Stored(numbers.unambiguous(value))
    return str(value).strip()


def _shown(value: object, percent_scale: int) -> str:
    if percent_scale and isinstance(value, int | float) and not isinstance(value, bool):
        return numbers.Stored(f"{numbers.unambiguous(value * percent_scale)} %")
    return cell_text(value)


def _lines(sheet: "CalamineSheet", failed: dict[formulas.Place, str], scales: percentages.Scales) -> tuple[Line, ...]:
    top, left = sheet.start or (0, 0)
    cells = {
        (row, column): text
        for row, values in enumerate(sheet.to_python(), top)
        for column, value in enumerate(values, left)
        if (text := _shown(value, scales.get((row, column), 0)))
    } | failed
    if not cells:
        return ()
    rows, columns = (range(min(places), max(places) + 1) for places in zip(*cells, strict=True))
    for first, last in sheet.merged_cell_ranges or ():
        # A number merged down its rows holds for each of them, as does a unit merged over its columns.
        text = cells.get(first, "")
        if first[1] == last[1] and is_number(text):
            cells |= {(row, first[1]): text for row in range(first[0], min(last[0] + 1, rows.stop))}
        elif first[0] == last[0] and units.dimensions_of(text):
            cells |= {(first[0], column): text for column in range(first[1], min(last[1] + 1, columns.stop))}
    return tuple(Line(row + 1, tuple(cells.get((row, column), "") for column in columns)) for row in rows)


def _inspect(data: bytes) -> None:
    """Refuse a workbook that would unpack past the limits."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limits.UNPACKED_BYTES:
            raise Refusal(
                "The workbook unpacks to more than the limit of {limit:g} MB. Save only the readings in a new file.",
                limit=limits.UNPACKED_BYTES / 1e6,
            )
        if "xl/workbook.bin" in archive.namelist():
            raise Refusal("Binary workbooks (xlsb) are not read. Save it as xlsx.")
        for member in members:
            if not member.filename.endswith(".xml"):
                continue
            try:
                content = archive.read(member)
            except zlib.error as error:
                raise zipfile.BadZipFile(error) from None
            # The reader sets memory aside for every cell up to the furthest one that holds a value.
            for row, column in _ods_places(content) if member.filename == "content.xml" else _xlsx_places(content):
                check_shape(row, column)


def _xlsx_places(content: bytes) -> Iterator[tuple[int, int]]:
    places = _XLSX_PLACE.findall(content)
    if places:
        letters = max({column for column, _ in places}, key=lambda column: (len(column), column)).decode()
        row, column = formulas.place_of(f"{letters}{max(int(row) for _, row in places)}") or (0, 0)
        yield row + 1, column + 1


def _ods_places(content: bytes) -> Iterator[tuple[int, int]]:
    row = column = widest = 0
    for tag in _ODS_TAG.finditer(content):
        attributes = tag[2] or b""
        count = int(repeat[1]) if (repeat := _ODS_REPEAT.search(attributes)) else 1
        if tag[1] == b"table":
            row = widest = 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in attributes:
                widest = max(widest, column)
                yield row, widest


def _inspect_xls(data: bytes) -> None:
    """Size up each sheet by its DIMENSIONS record, which follows the sheet's opening record."""
    for found in re.finditer(rb"\x00\x02\x0e\x00(.{12})\x00\x00", data, re.DOTALL):
        first_row, last_row, first_column, last_column = struct.unpack("<IIHH", found[1])
        if first_row < last_row <= 65536 and first_column < last_column <= 256:
            cells = (last_row - first_row) * (last_column - first_column)
            if cells > 4 * limits.CELLS:
                check_shape(last_row, last_column)
