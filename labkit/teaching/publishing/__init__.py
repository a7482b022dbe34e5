"""From a course file to the students' repository, the teacher's edition and a static site."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

from labkit.errors import Refusal
from labkit.quantities import rig_file
from labkit.readings import work as work_format
from labkit.readings.files.writer import sheet_as_csv
from labkit.session import folder as course_folder, rig_loading
from labkit.teaching.course_file import Course, Entry
from labkit.teaching.layout import START, Folder
from labkit.teaching.publishing import binder, editions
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
    common: dict[str, bytes] = {}
    for entry in course.entries.values():
        common |= _provided(entry)

    def edition(*, for_teacher: bool) -> dict[str, bytes]:
        guides = {name: editions.edition(notebook, course, teacher=for_teacher) for name, notebook in sources.items()}
        figures = editions.figures(sources.values(), course, teacher, for_teacher=for_teacher)
        return common | guides | figures | {course_folder.OPTIONS: _options(course, hide=not for_teacher)}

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


def _reference_file(entry: Entry) -> str:
    return f"reference/{entry.practical.name}.json"


def _provided(entry: Entry) -> dict[str, bytes]:
    """A practical's rig and reference readings, rewritten so that they stand alone."""
    name, files = entry.practical.name, {}
    if entry.rig:
        rig = rig_loading.load(entry.practical, entry.rig)
        settings = dict(rig.settings)
        if curve := rig.tables.get(rig_loading.MAKER_TABLE):
            settings[rig_loading.MAKER_KEY] = f"{name}-maker.csv"
            files[f"rigs/{name}-maker.csv"] = sheet_as_csv(curve).encode()
        files[f"rigs/{name}.toml"] = rig_file.write(settings, name).encode()
    if entry.reference:
        test = course_folder.reference_test(entry.practical, list(entry.reference), entry.rig)
        files[_reference_file(entry)] = work_format.dumps(
            work_format.Work(name, showing_example=False, own=test)
        ).encode()
    return files


def _options(course: Course, *, hide: bool) -> bytes:
    lines = ["# " + say("Read by the forms. It is written by “labkit publish” from the course file.")]
    for name, entry in course.entries.items():
        lines += ["", f"[{name}]", f"hide_until_checked = {json.dumps(hide and entry.hide_until_checked)}"]
        lines += [f"reference = {json.dumps([_reference_file(entry)])}"] * bool(entry.reference)
    return ("\n".join(lines) + "\n").encode()
