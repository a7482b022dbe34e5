"""Finding the notebooks and pictures that a course is published from, the instructor's own versions first."""

from pathlib import Path
from typing import Any

import nbformat

from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.language import Language, present, speaking
from labkit.shipped import NOTEBOOKS
from labkit.teaching.course_file import Course
from labkit.teaching.layout import LAID_OUT, Folder, shipped_file
from labkit.teaching.publishing import first_release
from labkit.teaching.start_page import tags
from labkit.teaching.translation import language_of

_LARGEST_FILE = 50_000_000


def read(data: bytes, name: object) -> Any:
    try:
        return nbformat.reads(data.decode("utf-8-sig"), as_version=4)  # type: ignore[no-untyped-call]
    except (ValueError, AttributeError, TypeError, KeyError, nbformat.ValidationError) as error:
        raise Refusal("{file} is not a whole notebook: {cause}", file=name, cause=str(error)[:100]) from None


def original(name: str, folder: Path) -> Any:
    """A notebook as its author wrote it: labkit's, or else that of a practical of the instructor's own."""
    if (NOTEBOOKS / name).exists():
        return read(shipped_file(name), name)
    if not (folder / name).exists():
        raise Refusal("The notebook {name} is not in {folder}.", name=name, folder=folder)
    return _read_path(folder / name)


def differs(path: Path, notebook: Any) -> bool:
    """Whether a file has other text or tags than a notebook. Outputs do not count."""
    return _cells(_read_path(path)) != _cells(notebook)


class Sources:
    """``from_teacher`` gathers the notebooks whose edits were taken from the teacher's edition."""

    def __init__(self, course: Course, teacher: Folder) -> None:
        self._own, self._teacher = Folder(course.notebooks, LAID_OUT), teacher
        self.from_teacher: set[str] = set()

    def original(self, name: str, language: Language | None = None) -> Any:
        with speaking(language or present()):
            return original(name, self._own.path)

    def edits(self, name: str, original_name: str) -> tuple[Any, Any] | None:
        """The notebook before and after it was edited: beside the course file, or else in the teacher's edition.

        A practical that is used again has the edits of the first's notebook, unless it has edits of its own.
        """
        if edits := self._edited_beside(name, original_name):
            return edits
        if self._teacher.is_changed(name):
            self.from_teacher.add(name)
            edited = _read_path(self._teacher.path / name)
            return self._base(self._teacher.pristine(name), original_name, edited), edited
        return self._edited_beside(original_name, original_name)

    def picture(self, name: str) -> bytes:
        places = [self._teacher.path] * self._teacher.is_changed(name)
        places += [self._own.path] * (self._own.is_changed(name) or not (NOTEBOOKS / name).is_file()) + [NOTEBOOKS]
        path = next((place / name for place in places if (place / name).is_file()), None)
        if not path or Path(name).is_absolute() or ".." in Path(name).parts:
            raise Refusal(
                "A notebook shows the picture {name}, which is not within {folder}.", name=name, folder=self._own.path
            )
        return shipped_file(name) if path == NOTEBOOKS / name else path.read_bytes()

    def edited_picture(self, name: str) -> bytes | None:
        """A drawing that was fitted to the rig, if the instructor has changed it in the teacher's edition."""
        return self.picture(name) if self._teacher.is_changed(name) else None

    def _edited_beside(self, name: str, original_name: str) -> tuple[Any, Any] | None:
        if not self._own.is_changed(name):
            return None
        edited = _read_path(self._own.path / name)
        base = self._base(self._own.pristine(name), original_name, edited)
        return (base, edited) if _cells(base) != _cells(edited) else None

    def _base(self, pristine: Path, original_name: str, edited: Any) -> Any:
        """labkit, or the course's language, may have changed since the notebook was laid out."""
        if pristine.exists():
            return _read_path(pristine)
        return first_release.base_of(edited, original_name, self.original(original_name, language_of(edited)))


def _read_path(path: Path) -> Any:
    with within(path):
        data = read_bytes(path, _LARGEST_FILE)
    return read(data, path)


def _cells(notebook: Any) -> list[tuple[str, list[str]]]:
    return [(cell.source, tags(cell)) for cell in notebook.cells if cell.source.strip()]
