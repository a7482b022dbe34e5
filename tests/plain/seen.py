"""Everything that a student can read of a practical, and what in it comes from the code."""

import re

from labkit.reports import content, xlsx
from tests.translation.crawl import of_chart

_FROM_THE_CODE = re.compile(
    r"""
    \b[a-z][a-z0-9]+(?:_[a-z0-9]+)+\b(?<!_[a-z])            # a key such as two_gauges, but no symbol such as p_atm
    | \b(?:instruments|fixed|file|columns)\.[a-z]+
    | \bdeg[CF]?\b | \b(?:[cdm]?m|ft|in)[23]\b | m/s2 | H2O | \w\*[a-z]?m\b | m\^0\.5     # a unit as it is typed
    | (?<![\d.])(?=(?:0\.0*)?[1-9](?:\.?\d){8})\d+\.\d+     # nine figures or more
    | \b(?:nan|inf)\b | \b(?:None|True|False)\b(?![ ][a-z]) | \{\w+\} | (?<!\S)--[a-z]+
    """,
    re.VERBOSE,
)
# What the page is sent for its own use, and never shows.
_UNSEEN = {"key", "name", "table", "tab", "unit", "exampleName", "method", "chart", "kind", "state", "work", "chosen"}
_UNSEEN |= {"role", "sync", "patch", "frame", "kept"}
# Lists of a key with its label.
_MENUS = {"tabs", "tables", "charts", "choices", "units", "series", "sources"}


def from_the_code(texts):
    """Each offending word, with a text that holds it."""
    return {word: text for text in dict.fromkeys(texts) for word in _FROM_THE_CODE.findall(text)}


def in_view(view, field=""):
    """The words of a widget's state. Readings are left out: they stand as they were typed."""
    if isinstance(view, str):
        yield view
    elif isinstance(view, dict):
        menu = view.get("choices")
        for name, value in view.items():
            if name not in (*_UNSEEN, "cells", "carried") and not (menu and name in ("text", "kept")):
                yield from in_view(value, name)
    elif isinstance(view, list):
        for item in view:
            yield from in_view(item[1:] if field in _MENUS and isinstance(item, list) else item)


def in_charts(case):
    return (text for chart in case.analysis.charts for text in of_chart(chart))


def in_reports(case):
    texts = [cell for name, rows in xlsx.sheets(case) for row in ([name], *rows) for cell in row]
    for block in content.blocks(case):
        texts += [block.label if block.kind == "chart" else block.text, *(cell for row in block.rows for cell in row)]
    return (text for text in texts if isinstance(text, str))


def not_typed(texts, test):
    """Without the cells, headings and remarks of the readings, whether they stand alone or in quotes."""
    typed = {cell for sheet in test.tables.values() for row in sheet.rows for cell in row.cells}
    typed |= {remark for sheet in test.tables.values() for remark in sheet.remarks}
    typed |= {column.label for sheet in test.tables.values() for column in sheet.columns if not column.quantity}
    return [re.sub("“(.*?)”", lambda quote: quote[0] * (quote[1] not in typed), x) for x in texts if x not in typed]
