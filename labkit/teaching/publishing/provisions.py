"""What the forms of a published course read beside the notebooks: options, rigs, references and its own code."""

from collections.abc import Collection, Sequence
from typing import Any

import tomlkit

from labkit.quantities import rig_file
from labkit.quantities.rig import Settings
from labkit.readings import work as work_format
from labkit.readings.files.writer import sheet_as_csv
from labkit.session import folder as course_folder, folder_language, own_practicals, rig_loading
from labkit.session.plain import PlainNotebook
from labkit.session.rig_sections import MAKER_KEY
from labkit.teaching.course_file import Course, Entry
from labkit.teaching.opening.plan import AUTORUN
from labkit.teaching.tailoring import Guide
from labkit.text import say


def files(course: Course, guides: Sequence[Guide], *, for_teacher: bool) -> dict[str, bytes]:
    """By their paths within an edition."""
    without_example = [guide.practical.name for guide in guides if not guide.shows_example]
    found = {course_folder.OPTIONS: _options(course, for_teacher, without_example)}
    for guide in guides:
        found |= _provided(guide.entry, guide.starting_values) | _code(guide.entry)
    return found


def _code(entry: Entry) -> dict[str, bytes]:
    """The file of one of the course's own practicals, with its data."""
    file, data = entry.practical.file, entry.practical.data
    if not file or file.parent.name != own_practicals.FOLDER:
        return {}
    paths = {path.relative_to(file.parent.parent): path for path in (file, *sorted(data.rglob("*"))) if path.is_file()}
    visible = (name for name in paths if not any(part.startswith(".") for part in name.parts))
    return {name.as_posix(): paths[name].read_bytes() for name in visible}


def _reference_file(entry: Entry) -> str:
    return f"reference/{entry.practical.name}.json"


def _provided(entry: Entry, starting_values: Settings) -> dict[str, bytes]:
    """A practical's rig and reference readings, rewritten so that they stand alone."""
    name, found = entry.practical.name, {}
    if entry.rig:
        rig = rig_loading.load(entry.practical, entry.rig)
        settings = {**rig.settings, **starting_values}
        if curve := rig.tables.get(rig_loading.MAKER_TABLE):
            settings[MAKER_KEY] = f"{name}-maker.csv"
            found[f"rigs/{name}-maker.csv"] = sheet_as_csv(curve).encode()
        found[f"rigs/{name}.toml"] = rig_file.write(settings, name).encode()
    if entry.reference:
        test = course_folder.reference_test(entry.practical, list(entry.reference), entry.rig)
        work = work_format.Work(name, showing_example=False, own=test)
        found[_reference_file(entry)] = work_format.dumps(work).encode()
    return found


def _options(course: Course, for_teacher: bool, without_example: Collection[str]) -> bytes:
    sections: dict[str, dict[str, Any]] = {}
    for name, entry in course.entries.items():
        section = sections[name] = {"number": entry.number}
        if entry.title:
            section["title"] = entry.title
        if entry.practical.based_on:
            section["based_on"] = entry.practical.based_on
        if isinstance(entry.practical, PlainNotebook):
            section["notebook"] = entry.practical.notebook
        section["hide_until_checked"] = entry.hide_until_checked and not for_teacher
        if entry.method != work_format.METHODS[0]:
            section["method"] = entry.method
        if name in without_example:
            section["example"] = False
        if entry.reference:
            section["reference"] = [_reference_file(entry)]
    about = say("Read by the forms. It is written by “labkit publish” from the course file.")
    whole_course = folder_language.as_keys(course.language) | ({} if course.autorun else {AUTORUN: False})
    return f"# {about}\n\n{tomlkit.dumps(whole_course | sections)}".encode()
