"""The start page's list of guides, which is in its cells tagged ``index``.

A row that the page has is left as its author wrote it. Any other practical gets a row from its title and its data. The
``[guide]`` table of its ``about.toml`` may give its ``subject``, its ``time`` and the practicals that it ``builds_on``.
A subject is the end of a cell's id, as ``pipes`` is of ``index-pipes``.
"""

import json
import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from labkit.analysis import registry
from labkit.analysis.practical import Practical
from labkit.session import examples
from labkit.text import all_of, say, say_count

INDEX = "index"
_GUIDE = re.compile(r"\((\d\d-[\w-]+\.ipynb)\)")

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
    index = "".join(_source(cell) for cell in index_cells(notebook))
    missing = [practical for practical in practicals if index and f"({practical.notebook})" not in index]
    for practical in missing:
        about = examples.about(practical)
        guide = about.get("guide", {})
        subject = _cell(notebook, f"{INDEX}-{guide.get('subject')}") or _further_cell(notebook)
        _add_row(subject, _row(practical, guide))
        if "credit" in about and (credits := _cell(notebook, "credit")):
            _add_row(credits, [str(practical.number or practical.name), as_markdown(about["credit"])])
    return bool(missing)


def keep_guides(notebook: Node, names: Collection[str]) -> None:
    """Drop the rows of all other guides, and a subject that is left with none."""
    for cell in index_cells(notebook):
        source = _source(cell)
        cell["source"] = "\n".join(line for line in source.split("\n") if set(_GUIDE.findall(line)) <= set(names))
        if _GUIDE.search(source) and ".ipynb)" not in cell["source"]:
            notebook["cells"].remove(cell)


def index_cells(notebook: Node) -> list[Node]:
    return [cell for cell in notebook["cells"] if cell["cell_type"] == "markdown" and INDEX in tags(cell)]


def tags(cell: Node) -> list[str]:
    return [str(tag).lower() for tag in cell["metadata"].get("tags", ())]


def as_markdown(text: str) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"([\\`*_\[\]<>#|$&~!])", r"\\\1", text)


def table_row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _row(practical: Practical[Any], guide: dict[str, Any]) -> list[str]:
    earlier = [registry.get(name).number or name for name in guide.get("builds_on", ())]
    builds_on = say_count("Practical {numbers}", "Practicals {numbers}", len(earlier), numbers=all_of(earlier))
    return [
        str(practical.number or ""),
        f"[{as_markdown(practical.title)}]({practical.notebook})",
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
    if cell := _cell(notebook, name):
        return cell
    headings = [say("No."), say("Practical"), say("Builds on"), say("Time"), say("Example data")]
    source = f"### {say('Further practicals')}\n\n{table_row(headings)}\n{table_row([':--'] * len(headings))}"
    cell = {"cell_type": "markdown", "id": name, "metadata": {"tags": [INDEX]}, "source": source}
    cells.insert(cells.index(index_cells(notebook)[-1]) + 1, cell)
    return cell


def _add_row(cell: Node, row: list[str]) -> None:
    """Below the last row of the cell's table."""
    lines = _source(cell).split("\n")
    end = max((number for number, line in enumerate(lines, 1) if line.startswith("|")), default=len(lines))
    cell["source"] = "\n".join([*lines[:end], table_row(row), *lines[end:]])


def _cell(notebook: Node, name: str) -> Node | None:
    return next((cell for cell in notebook["cells"] if cell.get("id") == name), None)


def _source(cell: Node) -> str:
    return "".join(cell["source"])
