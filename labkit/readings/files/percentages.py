"""The cells that a workbook shows as per cent. It stores 50 % as 0.5, and the workbook reader gives only that."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from labkit import limits
from labkit.readings.files import compound, formulas
from labkit.readings.files.formulas import Place

# For each cell, what its stored number is multiplied by to give the number before the % sign.
Scales = dict[Place, int]
_BUILT_IN = dict.fromkeys((9, 10, 67, 68), 100)
_LITERAL = re.compile(r'"[^"]*"|\\.')
_NOT_SHOWN = re.compile(r"\[[^\]]*\]|[_*].")
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_BOF, _EOF, _FORMAT, _XF, _SHEET, _MULRK = 0x809, 0x0A, 0x41E, 0xE0, 0x85, 0xBD
_NUMBERS = (0x203, 0x27E, 0x06)


@dataclass(frozen=True)
class Percentages:
    """``unplaced`` says that there may be more such cells than ``sheets`` gives, as under a conditional format."""

    sheets: dict[str, Scales] = field(default_factory=dict)
    unplaced: bool = False


def find(data: bytes) -> Percentages:
    try:
        if not data.startswith(b"PK"):
            return _in_xls(compound.stream(data, "Workbook"))
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _in_ods(archive) if "content.xml" in archive.namelist() else _in_xlsx(archive)
    except (ValueError, LookupError, struct.error, ElementTree.ParseError):
        return Percentages(unplaced=True)


def _scale(code: str) -> int:
    """100 for a format such as ``0.0%``, 1 for one that only writes the sign after the number, and else 0."""
    if "%" in _NOT_SHOWN.sub("", _LITERAL.sub("", code)):
        return 100
    return int(any(literal.strip('"\\ ') == "%" for literal in _LITERAL.findall(code)))


def _in_xlsx(archive: zipfile.ZipFile) -> Percentages:
    if "xl/styles.xml" not in archive.namelist():
        return Percentages()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = _BUILT_IN | {
        int(each.get("numFmtId", 0)): _scale(each.get("formatCode", ""))
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    scales = [formats.get(int(style.get("numFmtId", 0)), 0) for style in styles.iterfind("{*}cellXfs/{*}xf")]
    conditional = any(_scale(each.get("formatCode", "")) for each in styles.iterfind("{*}dxfs/{*}dxf/{*}numFmt"))
    paths = formulas.sheet_paths(archive) if any(scales) else {}
    return Percentages({name: _in_xlsx_sheet(archive.read(path), scales) for name, path in paths.items()}, conditional)


def _in_xlsx_sheet(content: bytes, scales: list[int]) -> Scales:
    found, row = {}, -1
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if element.tag.endswith("}row"):
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                row, column = formulas.place_of(cell.get("r", "")) or (row, column + 1)
                if len(cell) and (scale := scales[int(cell.get("s", 0))]):
                    found[row, column] = scale
            element.clear()
    return found


def _in_ods(archive: zipfile.ZipFile) -> Percentages:
    content = archive.read("content.xml")
    if b"percentage" not in content:
        return Percentages()
    sheets: dict[str, Scales] = {}
    found: Scales = {}
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if element.tag == f"{_ODS_TABLE}table":
            sheets[element.get(f"{_ODS_TABLE}name", "")], found, row = found, {}, 0
        elif element.tag == f"{_ODS_TABLE}table-row":
            height, column = int(element.get(f"{_ODS_TABLE}number-rows-repeated", 1)), 0
            for cell in element:
                width = int(cell.get(f"{_ODS_TABLE}number-columns-repeated", 1))
                if cell.get(_ODS_TYPE) == "percentage":
                    if len(found) + height * width + sum(map(len, sheets.values())) > limits.CELLS:
                        raise ValueError("too many cells")
                    found |= {(row + down, column + across): 100 for down in range(height) for across in range(width)}
                column += width
            row += height
            element.clear()
    return Percentages(sheets, unplaced=not any(sheets.values()))


def _in_xls(book: bytes) -> Percentages:
    formats, styles = dict(_BUILT_IN), []
    starts: dict[str, int] = {}
    for kind, body in _records(book, 0):
        if kind == _FORMAT:
            number, length = struct.unpack_from("<HH", body)
            formats[number] = _scale(_text(body[4:], length))
        elif kind == _XF:
            styles.append(struct.unpack_from("<H", body, 2)[0])
        elif kind == _SHEET and len(starts) <= 2 * limits.SHEETS:
            starts[_text(body[7:], body[6])] = struct.unpack_from("<I", body)[0]
    scales = [formats.get(style, 0) for style in styles]
    return Percentages({name: _in_xls_sheet(book, start, scales) for name, start in starts.items() if any(scales)})


def _in_xls_sheet(book: bytes, start: int, scales: list[int]) -> Scales:
    found = {}
    for kind, body in _records(book, start):
        if kind == _MULRK or kind in _NUMBERS:
            row, first = struct.unpack_from("<HH", body)
            # A run of numbers gives each one's style and value in six bytes.
            for across in range((len(body) - 6) // 6 if kind == _MULRK else 1):
                if scale := scales[struct.unpack_from("<H", body, 4 + 6 * across)[0]]:
                    found[row, first + across] = scale
    return found


def _records(book: bytes, place: int) -> Iterator[tuple[int, bytes]]:
    """The records of the workbook's or a sheet's own part, without those of a chart within it."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", book, place)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, book[place + 4 : place + 4 + size]
        place += 4 + size


def _text(body: bytes, length: int) -> str:
    return body[1 : 1 + 2 * length].decode("utf-16-le") if body[0] & 1 else body[1 : 1 + length].decode("latin-1")
