"""A course's notebooks as they are published: written for its rigs, with the instructor's edits, and numbered."""

import copy
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import unquote

import nbformat

from labkit.analysis import registry
from labkit.decode import read_bytes
from labkit.errors import within
from labkit.language import Language
from labkit.teaching import course_start
from labkit.teaching.course_file import Course
from labkit.teaching.layout import START
from labkit.teaching.publishing import review
from labkit.teaching.publishing.sources import Sources
from labkit.teaching.start_page import as_markdown, is_teachers, tags
from labkit.teaching.tailoring import EXAMPLE, RIG, Guide, drawings, merging, numbering
from labkit.teaching.translation import language_of
from labkit.text import say

_PICTURE = re.compile(r"!\[([^\]]*)\]\(<?([^)\s>]+)|<img[^>]*\ssrc=[\"']([^\"']+)")
_FIGURE = re.compile(r"!\[([^\]]*)\]\(([^)\s]+\.svg)\)")
_RIG_DRAWING = re.compile(r"!\[[^\]]*\]\([^)\s]+-rig\.svg\)")
# A teacher's edition that an older labkit wrote has this cell, which says that the guide quotes the source's numbers.
_OUTDATED_NOTE = "own-example"
_LARGEST_PICTURE = 20_000_000


class Editions:
    """``notebooks`` are whole, with the teacher's cells. Writing them adds ``remarks`` on edits."""

    def __init__(self, course: Course, sources: Sources) -> None:
        self.course, self._sources = course, sources
        self.remarks: list[review.Remark] = []
        self._made: dict[str, bytes] = {}
        self._numbers: dict[str, int | None] = {each.notebook: None for each in map(registry.get, registry.built_in())}
        self._numbers |= {entry.practical.notebook: entry.number for entry in course.entries.values()}

    @cached_property
    def guides(self) -> list[Guide]:
        return [Guide(entry, self.course).with_starting_values() for entry in self.course.entries.values()]

    @cached_property
    def without_example(self) -> list[str]:
        return [guide.practical.name for guide in self.guides if not guide.shows_example]

    @cached_property
    def notebooks(self) -> dict[str, Any]:
        return {START: self._start_page()} | {each.practical.notebook: self._guide(each) for each in self.guides}

    def notebook_of(self, name: str) -> Any:
        """One practical's, without the cost of writing the others."""
        return self._guide(Guide(self.course.entries[name], self.course).with_starting_values())

    def files(self, *, for_teacher: bool) -> dict[str, bytes]:
        """One edition's notebooks and the pictures that they show."""
        found = {}
        for name, whole in self.notebooks.items():
            notebook = copy.deepcopy(whole)
            notebook.cells = [cell for cell in notebook.cells if for_teacher or not is_teachers(cell)]
            found[name] = (nbformat.writes(notebook) + "\n").encode()  # type: ignore[no-untyped-call]
            found |= {
                picture: self._made.get(picture) or self._sources.picture(picture) for picture in _pictures(notebook)
            }
        return found

    def _start_page(self) -> Any:
        """Fitting it keeps the instructor's edits, so they need merging only if they were made in another language."""
        notebook = self._sources.original(START)
        if edits := self._sources.edits(START, START):
            if language_of(edits[0]) == language_of(notebook):
                notebook = edits[1]
            else:
                if START in self._sources.from_teacher:
                    course_start.fit(notebook, self.course, self.without_example)
                notebook = merging.merged(*edits, nbformat.from_dict(notebook))[0]  # type: ignore[no-untyped-call]
        course_start.fit(notebook, self.course, self.without_example)
        return _cleared(nbformat.from_dict(notebook))  # type: ignore[no-untyped-call]

    def _guide(self, guide: Guide) -> Any:
        notebook = guide.written(self._sources.original(guide.original.notebook, Language()))
        self._place_picture(notebook, guide)
        self._finish(notebook, guide)
        notebook = self._with_edits(notebook, guide.practical.notebook, guide.original.notebook)
        self._finish(notebook, guide)
        return _cleared(notebook)

    def _with_edits(self, written: Any, name: str, original_name: str) -> Any:
        if not (edits := self._sources.edits(name, original_name)):
            return written
        notebook, overruled = merging.merged(*edits, written)
        notebook.cells = [cell for cell in notebook.cells if cell.get("id") != _OUTDATED_NOTE]
        followers = {
            cell.get("id")
            for cell in self._sources.original(original_name, Language()).cells
            if {RIG, EXAMPLE} & set(tags(cell))
        }
        self.remarks += [review.on_edit(name, cell) for cell in overruled if cell.get("id") in followers]
        return notebook

    def _finish(self, notebook: Any, guide: Guide) -> None:
        """What holds for the instructor's text as for the author's. Doing it again changes nothing."""
        prose = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
        for cell in prose:
            cell.source = numbering.with_links(cell.source, self._numbers)
            if not guide.shows_example:
                cell.source = _FIGURE.sub(lambda figure: self._fitted(figure, guide), cell.source)
        if prose:
            prose[0].source = numbering.with_title(prose[0].source, guide.entry.number, as_markdown(guide.entry.title))
        questions = [cell for cell in prose if cell.get("id", "").startswith("ask-")]
        numbering.number_questions(questions, list(filter(is_teachers, prose)))
        if guide.entry.based_on:
            _rename(notebook, guide.original.name, guide.practical.name)

    def _fitted(self, figure: re.Match[str], guide: Guide) -> str:
        description, name = figure.groups()
        if ":" in name or name in self._made or not drawings.depends_on_rig(drawing := self._sources.picture(name)):
            return figure[0]
        own = f"figures/{guide.practical.name}/{PurePosixPath(name).name}"
        self._made[own] = self._sources.edited_picture(own) or drawings.fitted(
            drawing, name, description, guide.passages
        )
        return f"![{description}]({own})"

    def _place_picture(self, notebook: Any, guide: Guide) -> None:
        """It takes the place of the drawing of the rig, or else ends the cell on the rig or the first one."""
        if not (path := guide.entry.picture):
            return
        name = f"figures/{guide.practical.name}/rig{path.suffix.lower()}"
        with within(path):
            self._made[name] = read_bytes(path, _LARGEST_PICTURE)
        picture = f"![{say('The rig of this laboratory, as your instructor shows it.')}]({name})"
        prose = [cell for cell in notebook.cells if cell.cell_type == "markdown" and not is_teachers(cell)]
        if cell := next((cell for cell in prose if _RIG_DRAWING.search(cell.source)), None):
            cell.source = _RIG_DRAWING.sub(lambda _: picture, cell.source, 1)
        elif prose:
            next((cell for cell in prose if cell.get("id") == "rig"), prose[0]).source += f"\n\n{picture}"


def _cleared(notebook: Any) -> Any:
    """Without outputs, since they may show the instructor's answers or a dead widget."""
    notebook.metadata.pop("widgets", None)
    notebook.cells = [cell for cell in notebook.cells if cell.source or cell.cell_type != "markdown"]
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        cell.outputs, cell.execution_count = [], None
    return notebook


def _rename(notebook: Any, old: str, new: str) -> None:
    notebook.metadata.setdefault("labkit", {})["practical"] = new
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.source = re.sub(rf"([\"']){re.escape(old)}\1", f'"{new}"', cell.source)
            cell.source = re.sub(r"(labkit\.(?:traces|surge_simulator|calibration))\(\)", rf'\1("{new}")', cell.source)
        cell.source = re.sub(rf"(?<![\w-]){re.escape(old)}(?=\.work\.json)", new, cell.source)


def _pictures(notebook: Any) -> Iterator[str]:
    for cell in (cell for cell in notebook.cells if cell.cell_type == "markdown"):
        names = (unquote(match[2] or match[3]).removeprefix("./") for match in _PICTURE.finditer(cell.source))
        yield from (name for name in names if ":" not in name)
