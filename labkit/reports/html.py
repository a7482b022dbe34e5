"""Blocks as one HTML file that needs nothing else and can run nothing."""

import base64
from collections.abc import Iterable
from html import escape
from pathlib import Path

from labkit.reports.blocks import Block, language
from labkit.text import printable

_TAGS = {"title": "h1", "heading": "h2", "subheading": "h3"}
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def page(title: str, blocks: Iterable[Block]) -> str:
    return frame(
        title, "\n".join(map(element, blocks)), f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    )


def frame(title: str, body: str, head: str = "") -> str:
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    return (
        f'<!DOCTYPE html>\n<html lang="{language()}">\n<head>\n<meta charset="utf-8">\n{head}\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{_text(title)}</title>\n<style>\n{style}</style>\n</head>\n<body>\n{body}\n</body>\n</html>\n"
    )


def element(block: Block) -> str:
    if block.kind == "chart":
        source = base64.b64encode(block.text.encode()).decode()
        return f'<img class="chart" alt="{_text(block.label)}" src="data:image/svg+xml;base64,{source}">'
    if block.kind in ("table", "numbers"):
        lines = (
            "<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in row) + "</tr>"
            for index, row in enumerate(block.rows)
            for tag in ["td" if index else "th"]
        )
        return f'<table class="{block.kind}">\n' + "\n".join(lines) + "\n</table>"
    tag = _TAGS.get(block.kind, "p")
    return f'<{tag} class="{block.kind}">{_text(block.text)}</{tag}>'


def _text(text: str) -> str:
    return escape(printable(text))
