"""The start page of an instructor's course: its guides in its order, its credits, and prose that is true of it.

Only what labkit wrote is replaced, so a page may be fitted again, and what an instructor changed on it stays.
"""

import json
import re
from collections.abc import Collection, Iterator
from typing import Any
from urllib.parse import unquote

from labkit.analysis import registry
from labkit.analysis.practical import Practical
from labkit.language import Language, speaking
from labkit.session import examples
from labkit.teaching import start_page, start_prose
from labkit.teaching.course_file import Course, Entry
from labkit.teaching.layout import START, shipped_file
from labkit.teaching.start_page import INDEX, Node, as_markdown, cell_named, index_cells, source_of, table_row
from labkit.text import all_of, say, say_count

# In a fitted cell's metadata: the lines of its table as labkit would have them.
_WRITTEN = "labkit_table"
_TABLE, _CREDIT = f"{INDEX}-course", "credit"
_LINK = re.compile(r"\]\(<?([^)>]+\.ipynb)>?\)")
_BUILDS_ON, _TIME, _DATA = 2, 3, 4
Row = list[str]


def fit(notebook: Node, course: Course, without_example: Collection[str] = ()) -> None:
    """The practicals named in ``without_example`` show nothing of their source's."""
    if not index_cells(notebook):
        return
    shipped, title = json.loads(shipped_file(START)), notebook["cells"][0]
    title["source"] = re.sub(r"^# .*", lambda _: f"# {as_markdown(course.title)}", source_of(title))
    _fit_index(notebook, shipped, course, without_example)
    credited = [e for name, e in course.entries.items() if not e.reference and name not in without_example]
    _fit_credits(notebook, shipped, credited)
    start_prose.fit(notebook, course, without_example)


def _fit_index(notebook: Node, shipped: Node, course: Course, without_example: Collection[str]) -> None:
    """One table takes the place of the subjects', whose headings and remarks speak of labkit's whole course."""
    cells = index_cells(notebook)
    old = [cell for cell in cells if _LINK.search(source_of(cell)) or cell.get("id", "").startswith(f"{INDEX}-")]
    usual = [line for cell in index_cells(shipped) for line in _lines(cell)]
    usual += [line for cell in old for line in cell["metadata"].get(_WRITTEN, ())]
    usual += [*start_page.index_head(), start_page.further_heading()]
    added = [line for cell in old for line in _lines(cell) if line not in usual]
    rows, before, edited = _rows(_all_lines(shipped)), _rows(usual), _rows(added)
    written, table = start_page.index_head(), start_page.index_head()
    for name, entry in course.entries.items():
        row, file = _row(entry, course, rows, name in without_example), entry.practical.notebook
        written.append(table_row(row))
        for place, (was, now) in enumerate(zip(before.get(file, row), edited.get(file, ()), strict=False)):
            if 0 < place < len(row) and now != was:
                row[place] = now
        table.append(table_row(row))
    others = [line for line in added if not (line.startswith("|") and _LINK.search(line))]
    table += [line for line in others if line.startswith("|")]
    source = "\n\n".join(["\n".join(table), *(line for line in others if line.strip() and not line.startswith("|"))])
    metadata = {"tags": [INDEX], _WRITTEN: written}
    place = notebook["cells"].index(old[0]) if old else notebook["cells"].index(cells[-1]) + 1
    notebook["cells"] = [cell for cell in notebook["cells"] if cell not in old]
    notebook["cells"].insert(place, {"cell_type": "markdown", "id": _TABLE, "metadata": metadata, "source": source})


def _row(entry: Entry, course: Course, shipped: dict[str, Row], without_example: bool) -> Row:
    practical = entry.based_on or entry.practical
    row = shipped.get(practical.notebook) or start_page.row_for(practical)
    if practical.notebook in shipped:
        builds_on = _rows(_all_lines(_in_english()))[practical.notebook][_BUILDS_ON]
        wanted = [each.name for each in _built_in() if each.number in _numbers(builds_on)]
    else:
        wanted = examples.about(practical).get("guide", {}).get("builds_on", [])
    earlier = sorted({number for name in wanted if (number := _number_before(entry, name, course))})
    builds_on = say_count("Practical {numbers}", "Practicals {numbers}", len(earlier), numbers=all_of(earlier))
    if entry.reference:
        data = say("Your instructor's own test")
    else:
        data = say("None") if without_example and practical.tables else row[_DATA]
    link = start_page.link_to(entry.practical)
    return [str(entry.number), link, builds_on if earlier else say("None"), row[_TIME], data]


def _number_before(entry: Entry, name: str, course: Course) -> int:
    """That of the first entry before this one that is the named practical or is based on it; 0 if there is none."""
    earlier = (each for each in course.entries.values() if each.number < entry.number)
    return next((each.number for each in earlier if name in (each.practical.name, each.practical.based_on)), 0)


def _fit_credits(notebook: Node, shipped: Node, entries: list[Entry]) -> None:
    cell, usual = cell_named(notebook, _CREDIT), cell_named(shipped, _CREDIT)
    if not cell or not usual:
        return
    table = [line for line in _lines(usual) if line.startswith("|")]
    numbers: dict[str, list[int]] = {}
    for entry in entries:
        if source := _source(entry.based_on or entry.practical, [_cells(line) for line in table[2:]]):
            numbers.setdefault(source, []).append(entry.number)
    written = [*table[:2], *(table_row([all_of(own), source]) for source, own in numbers.items())]
    ours = [*table, *cell["metadata"].get(_WRITTEN, ())]
    rows = [*written, *(line for line in _lines(cell) if line.startswith("|") and line not in ours)]
    heading, *prose = re.split(r"\n{2,}", re.sub(r"(?m)^\|.*", "", source_of(cell)).strip())
    cell["source"] = "\n\n".join([heading, *(["\n".join(rows)] if rows[2:] else []), *prose])
    cell["metadata"][_WRITTEN] = written


def _source(practical: Practical[Any], shipped: list[Row]) -> str:
    """The shipped page cites each source in full, and an example that a model made has none."""
    if practical.is_built_in:
        english = [_cells(line) for line in _lines(cell_named(_in_english(), _CREDIT) or {}) if line.startswith("|")]
        for (numbers, source), (_, translation) in zip(english[2:], shipped, strict=True):
            if practical.number in _numbers(numbers) and source != "None":
                return translation
        return ""
    return as_markdown(str(examples.about(practical).get("credit", "")))


def _in_english() -> Node:
    """The shipped page, for reading its numbers."""
    with speaking(Language()):
        page: Node = json.loads(shipped_file(START))
    return page


def _built_in() -> Iterator[Practical[Any]]:
    return map(registry.as_written, registry.built_in())


def _numbers(text: str) -> set[int]:
    """Those in a cell of the shipped page, such as “Practicals 2 to 4” or “20 and 21”."""
    spans = re.findall(r"(\d+)(?: to (\d+))?", text)
    return {number for first, last in spans for number in range(int(first), int(last or first) + 1)}


def _rows(lines: list[str]) -> dict[str, Row]:
    """The rows that lead to a guide, by its file."""
    links = ((_LINK.search(line), line) for line in lines if line.startswith("|"))
    return {unquote(link[1]): _cells(line) for link, line in links if link}


def _cells(line: str) -> Row:
    return [cell.strip() for cell in re.split(r"(?<!\\)\|", line.strip().removeprefix("|").removesuffix("|"))]


def _lines(cell: Node) -> list[str]:
    return source_of(cell).split("\n")


def _all_lines(notebook: Node) -> list[str]:
    return [line for cell in index_cells(notebook) for line in _lines(cell)]
