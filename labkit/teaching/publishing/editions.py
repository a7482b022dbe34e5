"""The students' and the teacher's edition of a notebook, from the instructor's copy if there is one."""

import copy
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat

from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.shipped import NOTEBOOKS
from labkit.teaching import start_page
from labkit.teaching.course_file import Course
from labkit.teaching.layout import Folder, shipped_file
from labkit.teaching.start_page import as_markdown, tags
from labkit.text import say

_NOTE = "own-example"
_PICTURE = re.compile(r"!\[[^\]]*\]\(<?([^)\s>]+)|<img[^>]*\ssrc=[\"']([^\"']+)")
_LARGEST_FILE = 50_000_000


def read(data: bytes, name: object) -> Any:
    try:
        return nbformat.reads(data.decode("utf-8-sig"), as_version=4)  # type: ignore[no-untyped-call]
    except (ValueError, AttributeError, TypeError, KeyError, nbformat.ValidationError) as error:
        raise Refusal("{file} is not a whole notebook: {cause}", file=name, cause=str(error)[:100]) from None


def source(name: str, course: Course, teacher: Folder) -> Any:
    """The notebook as edited beside the course file, or else in the teacher's edition, or else as shipped."""
    shipped = read(shipped_file(name), name) if (NOTEBOOKS / name).exists() else None
    own = _read_path(course.notebooks / name) if (course.notebooks / name).exists() else None
    if own and (not shipped or _cells(own) != _cells(shipped)):
        return own
    if teacher.is_changed(name):
        return _read_path(teacher.path / name)
    if not shipped:
        raise Refusal("This copy of labkit has no notebook {name}. Publish from a whole installation.", name=name)
    return shipped


def edition(notebook: Any, course: Course, *, teacher: bool) -> bytes:
    """Without outputs, since they may show the instructor's answers or a dead widget."""
    notebook = copy.deepcopy(notebook)
    notebook.metadata.pop("widgets", None)
    notebook.cells = [cell for cell in notebook.cells if teacher or not is_teachers(cell)]
    notebook.cells = [cell for cell in notebook.cells if cell.get("id") != _NOTE]
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        cell.outputs, cell.execution_count = [], None
    if start_page.index_cells(notebook):
        practicals = [entry.practical for entry in course.entries.values()]
        title = notebook.cells[0]
        title.source = re.sub(r"^# .*", lambda _: f"# {as_markdown(course.title)}", title.source)
        start_page.add_guides(notebook, practicals)
        start_page.keep_guides(notebook, [practical.notebook for practical in practicals])
        notebook = nbformat.from_dict(notebook)  # type: ignore[no-untyped-call]
    entry = course.entries.get(notebook.metadata.get("labkit", {}).get("practical"))
    form = next(
        (i for i, cell in enumerate(notebook.cells) if cell.cell_type == "code" and "labkit.form(" in cell.source), None
    )
    if entry and entry.reference and form is not None:
        note = say(
            "**In this course the form's example is your instructor's own test.** The worked row and the figures "
            "quoted in this guide still come from the source's measurements."
        )
        notebook.cells.insert(form, nbformat.v4.new_markdown_cell(note, id=_NOTE))  # type: ignore[no-untyped-call]
    text: str = nbformat.writes(notebook)  # type: ignore[no-untyped-call]
    return (text + "\n").encode()


def is_teachers(cell: Any) -> bool:
    return "teacher" in tags(cell)


def figures(notebooks: Iterable[Any], course: Course, teacher: Folder, *, for_teacher: bool) -> dict[str, bytes]:
    """The pictures that these notebooks show, the instructor's own versions first."""
    found = {}
    cells = (cell for notebook in notebooks for cell in notebook.cells if for_teacher or not is_teachers(cell))
    for match in (m for cell in cells if cell.cell_type == "markdown" for m in _PICTURE.finditer(cell.source)):
        name = unquote(match[1] or match[2]).removeprefix("./")
        if ":" in name:
            continue
        places = [teacher.path] * teacher.is_changed(name) + [course.notebooks, NOTEBOOKS]
        path = next((place / name for place in places if (place / name).is_file()), None)
        if not path or Path(name).is_absolute() or ".." in Path(name).parts:
            raise Refusal(
                "A notebook shows the picture {name}, which is not within {folder}.", name=name, folder=course.notebooks
            )
        found[name] = path.read_bytes()
    return found


def _read_path(path: Path) -> Any:
    with within(path):
        data = read_bytes(path, _LARGEST_FILE)
    return read(data, path)


def _cells(notebook: Any) -> list[tuple[str, list[str]]]:
    return [(cell.source, tags(cell)) for cell in notebook.cells if cell.source.strip()]
