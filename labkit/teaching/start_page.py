"""The start page's list of guides, which is in its cells tagged ``index``.

A row that the page has is left as its author wrote it. Any other practical gets a row from its title and its data. The
``[guide]`` table of its ``about.toml`` may give its ``subject``, its ``time`` and the practicals that it ``builds_on``.
A subject is the end of a cell's id, as ``pipes`` is of ``index-pipes``.
"""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from labkit.analysis import registry
from labkit.analysis.practical import Practical
from labkit.session import examples
from labkit.text import all_of, say, say_count

INDEX = "index"

# A notebook and its cells as JSON holds them, or as nbformat does.
Node = dict[str, Any]


def completed(path: Path) -> bytes:
    """The start page at this path, listing every practical whose guide lies beside it."""
    data = path.read_bytes()
    notebook = json.loads(data)
    guides = (practical for practical in registry.every() if path.with_name(practical.notebook).exists())
    if not add_guides(notebook, guides):
        return data
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def add_guides(notebook: Node, practicals: Iterable[Practical[Any]]) -> bool:
    """List and credit the practicals that the index lacks, and tell whether there were any."""
    index = "".join(source_of(cell) for cell in index_cells(notebook))
    missing = [practical for practical in practicals if index and f"({practical.notebook})" not in index]
    for practical in missing:
        about = examples.about(practical)
        guide = about.get("guide", {})
        subject = cell_named(notebook, f"{INDEX}-{guide.get('subject')}") or _further_cell(notebook)
        _add_row(subject, row_for(practical))
        if "credit" in about and (credits := cell_named(notebook, "credit")):
            _add_row(credits, [str(practical.number or practical.name), as_markdown(about["credit"])])
    return bool(missing)


def index_cells(notebook: Node) -> list[Node]:
    return [cell for cell in notebook["cells"] if cell["cell_type"] == "markdown" and INDEX in tags(cell)]


def tags(cell: Node) -> list[str]:
    return [str(tag).lower() for tag in cell["metadata"].get("tags", ())]


def is_teachers(cell: Node) -> bool:
    return "teacher" in tags(cell)


def as_markdown(text: str) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"([\\`*_\[\]<>#|$&~!])", r"\\\1", text)


def table_row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def link_to(practical: Practical[Any]) -> str:
    return f"[{as_markdown(practical.title)}]({quote(practical.notebook)})"


def index_head() -> list[str]:
    headings = [say("No."), say("Practical"), say("Builds on"), say("Time"), say("Example data")]
    return [table_row(headings), table_row([":--"] * len(headings))]


def further_heading() -> str:
    return f"### {say('Further practicals')}"


def row_for(practical: Practical[Any]) -> list[str]:
    guide = examples.about(practical).get("guide", {})
    earlier = [each.number or each.name for each in registry.each(guide.get("builds_on", ()))]
    builds_on = say_count("Practical {numbers}", "Practicals {numbers}", len(earlier), numbers=all_of(earlier))
    return [
        str(practical.number or ""),
        link_to(practical),
        builds_on if earlier else "—",
        as_markdown(str(guide.get("time", "—"))),
        _example_data(practical),
    ]


def _example_data(practical: Practical[Any]) -> str:
    test = examples.example(practical).test
    simulated = [part.simulated for part in test.tables.values() if not part.is_empty]
    simulated += [trace.simulated for trace in test.traces]
    if not simulated:
        return "—"
    if all(simulated):
        return say("Simulated")
    return say("Measured, and in part simulated") if any(simulated) else say("Measured")


def _further_cell(notebook: Node) -> Node:
    """The cell for guides that belong to none of the page's subjects. It is made when the first is met."""
    name, cells = f"{INDEX}-further", notebook["cells"]
    if cell := cell_named(notebook, name):
        return cell
    source = "\n".join([further_heading(), "", *index_head()])
    cell = {"cell_type": "markdown", "id": name, "metadata": {"tags": [INDEX]}, "source": source}
    cells.insert(cells.index(index_cells(notebook)[-1]) + 1, cell)
    return cell


def _add_row(cell: Node, row: list[str]) -> None:
    """Below the last row of the cell's table."""
    lines = source_of(cell).split("\n")
    end = max((number for number, line in enumerate(lines, 1) if line.startswith("|")), default=len(lines))
    cell["source"] = "\n".join([*lines[:end], table_row(row), *lines[end:]])


def cell_named(notebook: Node, name: str) -> Node | None:
    return next((cell for cell in notebook["cells"] if cell.get("id") == name), None)


def source_of(cell: Node) -> str:
    return "".join(cell["source"])
