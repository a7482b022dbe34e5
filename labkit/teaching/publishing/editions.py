"""The students' and the teacher's edition of a notebook, from the instructor's copy if there is one."""

import copy
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat

from labkit.decode import read_bytes
from labkit.errors import Refusal
from labkit.shipped import NOTEBOOKS
from labkit.teaching.course_file import Course
from labkit.teaching.layout import Folder
from labkit.text import say

TEACHER, INDEX = "teacher", "index"
_NOTE = "own-example"
_PICTURE = re.compile(r"!\[[^\]]*\]\(<?([^)\s>]+)|<img[^>]*\ssrc=[\"']([^\"']+)")
_GUIDE = re.compile(r"\((\d\d-[\w-]+\.ipynb)\)")
_LARGEST_FILE = 50_000_000


def read(data: bytes, name: object) -> Any:
    try:
        return nbformat.reads(data.decode("utf-8-sig"), as_version=4)  # type: ignore[no-untyped-call]
    except (ValueError, AttributeError, TypeError, KeyError, nbformat.ValidationError) as error:
        raise Refusal("{file} is not a whole notebook: {cause}", file=name, cause=str(error)[:100]) from None


def source(name: str, course: Course, teacher: Folder) -> Any:
    """The notebook as edited beside the course file, or else in the teacher's edition, or else as shipped."""
    shipped = _read_path(NOTEBOOKS / name) if (NOTEBOOKS / name).exists() else None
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
    notebook.cells = [c for c in notebook.cells if (teacher or TEACHER not in _tags(c)) and c.get("id") != _NOTE]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        elif INDEX in _tags(cell):
            cell.source = _index(cell.source, course)
    notebook.cells = [cell for cell in notebook.cells if cell.source or INDEX not in _tags(cell)]
    if any(INDEX in _tags(cell) for cell in notebook.cells) and notebook.cells[0].source.startswith("# "):
        notebook.cells[0].source = re.sub(
            r"^# .*", lambda _: f"# {as_markdown(course.title)}", notebook.cells[0].source
        )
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


def has_teacher_cells(data: bytes, name: str) -> bool:
    return any(TEACHER in _tags(cell) for cell in read(data, name).cells)


def figures(notebooks: Iterable[Any], course: Course, teacher: Folder, *, for_teacher: bool) -> dict[str, bytes]:
    """The pictures that these notebooks show, the instructor's own versions first."""
    found = {}
    cells = (cell for notebook in notebooks for cell in notebook.cells if for_teacher or TEACHER not in _tags(cell))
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


def as_markdown(text: str) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"([\\`*_\[\]<>#|$&~!])", r"\\\1", text)


def _read_path(path: Path) -> Any:
    try:
        data = read_bytes(path, _LARGEST_FILE)
    except Refusal as refusal:
        raise refusal.within(str(path)) from None
    return read(data, path)


def _tags(cell: Any) -> list[str]:
    return [str(tag).lower() for tag in cell.metadata.get("tags", ())]


def _cells(notebook: Any) -> list[tuple[str, list[str]]]:
    return [(cell.source, _tags(cell)) for cell in notebook.cells if cell.source.strip()]


def _index(table: str, course: Course) -> str:
    """The table without the guides that are not published, or nothing if none is left."""
    published = {entry.practical.notebook for entry in course.entries.values()}
    kept = "\n".join(line for line in table.split("\n") if set(_GUIDE.findall(line)) <= published)
    return kept if _GUIDE.search(kept) or not _GUIDE.search(table) else ""
