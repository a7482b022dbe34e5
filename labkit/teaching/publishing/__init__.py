"""From a course file to the students' repository, the teacher's edition and a static site."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path
from typing import Any

from labkit.errors import Refusal
from labkit.teaching.course_file import Course
from labkit.teaching.layout import Folder, LaidOut
from labkit.teaching.opening import guides
from labkit.teaching.publishing import binder, provisions, review, running, sources
from labkit.teaching.publishing.editions import Editions
from labkit.teaching.start_page import is_teachers
from labkit.text import say

PURPOSE = "published"


@dataclass(frozen=True)
class Places:
    students: Path
    teacher: Path
    site: Path | None


def publish(course: Course, places: Places) -> Iterator[str]:
    """Yields a sentence for each step and each remark. Everything is checked before anything is written."""
    _check_places(course, places)
    readme = binder.readme(course)
    students, teacher = Folder(places.students, PURPOSE), Folder(places.teacher, PURPOSE)
    originals = sources.Sources(course, teacher)
    editions = Editions(course, originals)
    files, whole = (
        provisions.files(course, editions.guides, for_teacher=for_teacher) | editions.files(for_teacher=for_teacher)
        for for_teacher in (False, True)
    )
    remarks = [*review.remarks(course, editions.guides), *editions.remarks]
    laid_out = students.lay_out(files | binder.files(files) | {"README.md": readme}, prune=True)
    yield from _kept_files(students.path, laid_out)
    for name in laid_out.kept:
        if name in editions.notebooks:
            files[name] = (students.path / name).read_bytes()
            if any(map(is_teachers, sources.read(files[name], name).cells)):
                yield say("Warning: {file} has teacher's cells, which students will see.", file=students.path / name)
    guides.note(students.path, files)
    yield say("The students' edition, ready to push, is in {folder}.", folder=students.path)
    pristine = teacher.pristine_copies(whole)
    for name in teacher.lay_out(whole | pristine, prune=True, is_source=True).kept:
        is_source = name in originals.from_teacher
        yield _published_edits(teacher.path / name) if is_source else _kept(teacher.path / name)
        if name in editions.notebooks and sources.differs(teacher.path / name, editions.notebooks[name]):
            yield say(
                "Warning: {file} is now behind the students' edition of that guide, so its numbers may be old. To "
                "renew it, move it out of that folder, publish, and make your edits again.",
                file=teacher.path / name,
            )
    guides.note(teacher.path, whole)
    yield say("The teacher's edition is in {folder}. Do not push it.", folder=teacher.path)
    yield from map(str, remarks)
    yield from _run_guides(course, files, editions.notebooks, places.site)


def _run_guides(
    course: Course, files: dict[str, bytes], notebooks: dict[str, Any], place: Path | None
) -> Iterator[str]:
    yield say("Running the guides…")
    runs = []
    for run in running.run_all(files, notebooks, with_charts=bool(place)):
        runs.append(run)
        if run.failure and run.whole:
            yield say(
                "Warning: a teacher's cell of {name} fails when it is run: {cause}", name=run.name, cause=run.failure
            )
        elif run.failure:
            yield say("Warning: {name} fails when it is run: {cause}", name=run.name, cause=run.failure)
    if not place:
        return
    if failed := next((run for run in runs if not run.whole), None):
        raise Refusal(
            "The site was not written, because {name} fails when it is run: {cause}",
            name=failed.name,
            cause=failed.failure,
        )
    from labkit.teaching.publishing import site

    pages = site.pages(course, files, {run.name: run.notebook for run in runs})
    yield from _kept_files(place, Folder(place, PURPOSE).lay_out(pages, prune=True))
    yield say("The site is in {folder}; open index.html.", folder=place)


def _kept_files(folder: Path, laid_out: LaidOut) -> Iterator[str]:
    """Of a folder that students read, where a changed file stays as it is whatever becomes of the course."""
    for name in laid_out.kept:
        yield _kept(folder / name)
        if name in laid_out.outdated:
            yield say(
                "Warning: the course has changed since {file} was written, and students will get the old version. "
                "Delete it and publish again. To keep an edit of a guide, make it in the teacher's edition.",
                file=folder / name,
            )


def _published_edits(file: Path) -> str:
    return say("Published your edits of {file}. Deleting that file undoes them in both editions.", file=file)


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
