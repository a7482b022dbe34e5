"""From a course file to the students' repository, the teacher's edition and a static site."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

from labkit.errors import Refusal
from labkit.teaching.course_file import Course
from labkit.teaching.layout import START, Folder
from labkit.teaching.publishing import binder, editions, provisions
from labkit.text import say

PURPOSE = "published"


@dataclass(frozen=True)
class Places:
    students: Path
    teacher: Path
    site: Path | None


def publish(course: Course, places: Places) -> Iterator[str]:
    """Yields a sentence for each step. Everything is checked before anything is written."""
    _check_places(course, places)
    readme = binder.readme(course)
    students, teacher = Folder(places.students, PURPOSE), Folder(places.teacher, PURPOSE)
    names = [START, *(entry.practical.notebook for entry in course.entries.values())]
    sources = {name: editions.source(name, course, teacher) for name in names}

    def edition(*, for_teacher: bool) -> dict[str, bytes]:
        guides = {name: editions.edition(notebook, course, teacher=for_teacher) for name, notebook in sources.items()}
        figures = editions.figures(sources.values(), course, teacher, for_teacher=for_teacher)
        return provisions.files(course, for_teacher=for_teacher) | guides | figures

    files, whole = edition(for_teacher=False), edition(for_teacher=True)
    for name in students.lay_out(files | binder.files(files) | {"README.md": readme}, prune=True).kept:
        yield _kept(students.path / name)
        if name in names:
            files[name] = (students.path / name).read_bytes()
            if any(map(editions.is_teachers, editions.read(files[name], name).cells)):
                yield say("Warning: {file} has teacher's cells, which students will see.", file=students.path / name)
    yield say("The students' edition, ready to push, is in {folder}.", folder=students.path)
    yield from (_kept(teacher.path / name) for name in teacher.lay_out(whole, prune=True).kept)
    yield say("The teacher's edition is in {folder}. Do not push it.", folder=teacher.path)
    if places.site:
        from labkit.teaching.publishing import site

        yield say("Running the guides to draw their charts…")
        for name in Folder(places.site, PURPOSE).lay_out(site.pages(course, files, names), prune=True).kept:
            yield _kept(places.site / name)
        yield say("The site is in {folder}; open index.html.", folder=places.site)


def _kept(file: Path) -> str:
    return say("Kept your changes to {file}; delete it to have it written afresh.", file=file)


def _check_places(course: Course, places: Places) -> None:
    students, teacher = places.students.resolve(), places.teacher.resolve()
    public = [students, *([places.site.resolve()] if places.site else [])]
    if any(one.is_relative_to(other) for folder in public for one, other in permutations((folder, teacher))):
        raise Refusal(
            "The teacher's edition must go to a place of its own, apart from the students' edition and the site."
        )
    if any(course.notebooks.resolve().is_relative_to(folder) for folder in public):
        raise Refusal(
            "{folder} holds your own notebooks, with the teacher's cells. Publish to another folder.",
            folder=course.notebooks,
        )
