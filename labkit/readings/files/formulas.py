"""The cells of an xlsx workbook that hold an error, or a formula that no spreadsheet has calculated.

The workbook reader gives both as empty or as zero, which would pass for readings.
"""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

Place = tuple[int, int]
_WORTH_A_LOOK = re.compile(rb"<(?:\w{1,9}:)?f[ >/]|t=[\"']e[\"']")


def without_values(data: bytes) -> dict[str, dict[Place, str]]:
    """By sheet name, the error or the formula at each such (row, column), counted from 0."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not (paths := sheet_paths(archive)):
            return {}
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        pending = book.find("{*}calcPr[@fullCalcOnLoad='1']") is not None
        contents = ((name, archive.read(path)) for name, path in paths.items())
        return {name: _in_sheet(content, pending) for name, content in contents if _WORTH_A_LOOK.search(content)}


def sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    """The member of an xlsx archive that holds each sheet."""
    members = set(archive.namelist())
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members:
        return {}
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    found = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        path = paths.get(next((value for key, value in sheet.items() if key.endswith("}id")), None), "")
        if path in members:
            found[sheet.get("name", "")] = path
    return found


def place_of(reference: str) -> Place | None:
    """``B3`` is (2, 1)."""
    if not (parts := re.fullmatch(r"([A-Z]{1,4})(\d{1,9})", reference)):
        return None
    column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(parts[1])))
    return int(parts[2]) - 1, column - 1


def _in_sheet(content: bytes, pending: bool) -> dict[Place, str]:
    """Programs that cannot calculate store no result, or zero for every formula, and ask for a calculation."""
    found, zeros = {}, {}
    for _, row in ElementTree.iterparse(io.BytesIO(content)):
        if not row.tag.endswith("}row"):
            continue
        for cell in row:
            parts = {part.tag.rpartition("}")[2]: part.text or "" for part in cell}
            value, kind = parts.get("v", ""), cell.get("t")
            if ("f" not in parts and kind != "e") or not (place := place_of(cell.get("r", ""))):
                continue
            if kind == "e":
                found[place] = value
            elif not value and kind != "str":
                found[place] = f"={parts['f'][:100]}"
            elif value == "0":
                zeros[place] = f"={parts['f'][:100]}"
            else:
                pending = False
        row.clear()
    return found | zeros if pending else found
