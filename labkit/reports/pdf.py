"""Blocks as PDF. They reach Typst as data for a fixed template, so nothing in them is ever markup."""

import json
from collections.abc import Sequence
from pathlib import Path

import matplotlib as mpl
import typst

from labkit.reports import widths
from labkit.reports.blocks import Block, language, printable

_TEMPLATE = Path(__file__).with_name("report.typ")
_BEYOND_DEJAVU = "\u2e00"


def document(title: str, blocks: Sequence[Block]) -> bytes:
    content: list[dict[str, object]] = []
    charts: list[dict[str, str]] = []
    for block in blocks:
        if block.kind != "chart":
            rows = [[printable(cell) for cell in row] for row in block.rows]
            columns = widths.columns(rows) if block.kind == "numbers" else []
            fitting = columns if sum(columns) <= widths.PAGE and not widths.wraps(rows) else []
            content.append({"kind": block.kind, "text": printable(block.text), "rows": rows, "widths": fitting})
            continue
        if content[-1]["kind"] != "charts":
            content.append({"kind": "charts", "charts": (charts := [])})
        charts.append({"svg": block.text, "label": printable(block.label)})
    data = json.dumps({"title": title, "language": language(), "blocks": content}, ensure_ascii=False)
    # The system's fonts are slow to scan, and are wanted only for scripts that matplotlib's font lacks.
    return typst.compile(
        str(_TEMPLATE),
        font_paths=[str(Path(mpl.get_data_path(), "fonts", "ttf"))],
        ignore_system_fonts=max(data) < _BEYOND_DEJAVU,
        sys_inputs={"report": data},
    )
