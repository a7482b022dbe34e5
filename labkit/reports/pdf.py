"""Blocks as PDF. They reach Typst as data for a fixed template, so nothing in them is ever markup."""

import json
import logging
import re
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import typst

from labkit import limits
from labkit.analysis.tabulate import Rows
from labkit.charts import fonts
from labkit.errors import Refusal
from labkit.reports import widths
from labkit.reports.blocks import Block, language
from labkit.text import printable

_TEMPLATE = Path(__file__).with_name("report.typ")
# Typst takes some 10 kB for a table's cell, and for each letter of a word that may break anywhere. Past these counts a
# document's tables are set as plain lines, and its long words are broken beforehand.
_MOST_CELLS, _MOST_LOOSE_LETTERS = 15_000, 10_000
_SHORT_TABLE = 3_000  # Characters. Such a table stays one.
_LONG_WORD = re.compile(r"\S{26,}")
# A page of such lines, for the type of report.typ.
_LINES, _LETTERS = 72, 126


def document(title: str, blocks: Sequence[Block]) -> bytes:
    words = " ".join(
        cell for block in blocks for row in ([block.text * (block.kind != "chart")], *block.rows) for cell in row
    )
    if len(words) > limits.PDF_CHARACTERS:
        raise Refusal(
            "The report is past the limit of {limit} characters for a PDF. Write it as xlsx or HTML.",
            limit=limits.PDF_CHARACTERS,
        )
    cells = sum(len(row) for block in blocks for row in block.rows)
    plain = cells > _MOST_CELLS or sum(map(len, _LONG_WORD.findall(words))) > _MOST_LOOSE_LETTERS
    used = fonts.for_text(words)
    if used.warning:
        logging.getLogger("labkit").warning(used.warning)
        blocks = [blocks[0], Block("warning", used.warning), *blocks[1:]]
    report = {"title": title, "language": language(), "fonts": used.families, "blocks": _content(blocks, plain)}
    return typst.compile(
        str(_TEMPLATE),
        font_paths=[str(folder) for folder in (fonts.BUNDLED, *(file.parent for file in used.files))],
        ignore_system_fonts=True,
        sys_inputs={"report": json.dumps(report, ensure_ascii=False)},
        pdf_tags=not plain,
    )


def _content(blocks: Sequence[Block], plain: bool) -> list[dict[str, Any]]:
    def text(words: str) -> str:
        return re.sub(r"(\S{25})(?=\S)", r"\1 ", printable(words)) if plain else printable(words)

    content: list[dict[str, Any]] = []
    for block in blocks:
        rows = [list(map(text, row)) for row in block.rows]
        if block.kind == "chart":
            if content[-1]["kind"] != "charts":
                content.append({"kind": "charts", "charts": []})
            content[-1]["charts"].append({"svg": block.text, "label": printable(block.label)})
        elif plain and rows[1:] and sum(len(cell) for row in rows for cell in row) > _SHORT_TABLE:
            content += [
                {"kind": "lines", "lines": page, "wraps": max(map(len, page)) > _LETTERS} for page in _pages(rows)
            ]
        else:
            content.append({"kind": block.kind, "text": text(block.text), "rows": rows, "widths": _widths(block, rows)})
    return content


def _widths(block: Block, rows: Rows) -> list[float]:
    """Empty where the shape is left to the typesetter."""
    if block.kind != "numbers":
        return widths.beside_prose(rows)
    columns = widths.columns(rows)
    return columns if sum(columns) <= widths.PAGE and not widths.wraps(rows) else []


def _pages(rows: Rows) -> list[list[str]]:
    """A long table as lines of fixed pitch, with its headings over each page."""
    headings, *body = ([" ".join(cell.split()) for cell in row] for row in rows)
    sizes = [
        min(max(map(len, [*heading.split(), *cells])), _LETTERS // 2)
        for heading, *cells in zip(headings, *body, strict=True)
    ]

    def line(cells: Sequence[str]) -> str:
        return "  ".join(cell.rjust(size) for cell, size in zip(cells, sizes, strict=True))

    wrapped = [textwrap.wrap(heading, size or 1) for heading, size in zip(headings, sizes, strict=True)]
    depth = max(map(len, wrapped))
    top = [line(cells) for cells in zip(*([""] * (depth - len(own)) + own for own in wrapped), strict=True)]
    return [[*top, *map(line, body[start : start + _LINES])] for start in range(0, len(body), _LINES)]
