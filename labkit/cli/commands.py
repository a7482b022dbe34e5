"""What each subcommand does. Imports wait until they are needed, so that the others start quickly."""

import json
import os
import re
import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from labkit import language
from labkit.errors import Refusal
from labkit.text import all_of, keyed, quoted, say, say_count

if TYPE_CHECKING:
    from labkit.session.case import Case
    from labkit.teaching.course_file import Course

DEFAULT_FOLDER = "labkit-course"
EDITIONS = ("published", "teacher-edition", "site")
MARKS = "marks"


def init(options: Namespace) -> int:
    from labkit.session import folder_language
    from labkit.teaching.layout import LAID_OUT, Folder, course_files
    from labkit.teaching.opening import guides

    folder, files = Path(options.folder), course_files()
    own = Folder(folder, LAID_OUT)
    pristine, done = own.pristine_copies(files), own.lay_out(files)
    own.lay_out(pristine)
    folder_language.remember(folder)
    guides.note(folder, files)
    for name in done.kept:
        print(say("Skipped {name}: it has been changed, and is kept as it is.", name=name))
    outcome = say_count(
        "The course is in {folder}; {count} file was written.",
        "The course is in {folder}; {count} files were written.",
        len(done.written),
        folder=options.folder,
    )
    print(outcome)
    return 0


def lab(options: Namespace) -> int:
    from labkit.cli import jupyter
    from labkit.session import folder_language
    from labkit.teaching.layout import LAID_OUT, START, Folder
    from labkit.teaching.opening import guides
    from labkit.teaching.opening.plan import AUTORUN_VARIABLE

    if options.no_autorun:
        os.environ[AUTORUN_VARIABLE] = "0"
    folder = folder_of(options)
    # A published course has the instructor's own choice of notebooks, which must not be added to.
    if not (folder / START).exists() or Folder(folder, LAID_OUT).record_path.exists():
        init(Namespace(folder=folder))
    else:
        folder_language.remember(folder)
        guides.note(folder, {})
    return jupyter.start(jupyter.lab_command(folder, START, options.passed_on))


def screen(options: Namespace) -> int:
    from labkit.cli import jupyter
    from labkit.session import folder_language
    from labkit.session.plain import PlainNotebook
    from labkit.session.session import session_for
    from labkit.teaching.layout import Folder

    folder = folder_of(options).resolve()
    name = f".labkit/screen/{options.practical}.ipynb"
    session = session_for(options.practical, folder / options.practical)
    if isinstance(session.practical, PlainNotebook):
        raise session.practical.no_readings()
    Folder(folder, "screen").lay_out({name: jupyter.screen_notebook(options.practical, session.path)})
    folder_language.remember(folder)
    return jupyter.start(jupyter.screen_command(folder / name, options.passed_on))


def folder_of(options: Namespace) -> Path:
    """The course folder of lab, init or screen."""
    from labkit.analysis import registry
    from labkit.teaching.layout import START

    is_of_this_folder = hasattr(options, "practical") and options.practical not in registry.built_in()
    return Path(options.folder or ("." if is_of_this_folder or Path(START).exists() else DEFAULT_FOLDER))


def list_practicals(options: Namespace) -> int:
    from labkit.analysis import registry
    from labkit.cli.printing import harmless
    from labkit.session import nearby

    problems = nearby.adopt().problems
    for name in registry.of_folder:
        try:
            registry.get(name)
        except Refusal as refusal:
            problems.append(refusal.within(name))
    for problem in problems:
        print(harmless(say("Left out: {problem}", problem=problem)), file=sys.stderr)
    entries = [{"practical": each.name, "title": each.title, "notebook": each.notebook} for each in registry.every()]
    print(
        json.dumps(entries, indent=1)
        if options.json
        else "\n".join(f"{e['practical']:<24} {e['title']}" for e in entries)
    )
    return 0


def new(options: Namespace) -> int:
    from labkit.teaching import new_practical

    for sentence in new_practical.create(options.name, Path()):
        print(sentence)
    return 0


def trust(options: Namespace) -> int:
    from labkit.session import own_practicals
    from labkit.teaching.opening import guides

    if not (files := guides.vouch_for(Path())):
        raise Refusal(
            "There is no guide here, and no practical of your own in a folder {folder}.", folder=own_practicals.FOLDER
        )
    for file in files:
        print(say("labkit will run {file}.", file=file))
    return 0


def analyse(options: Namespace) -> int:
    from labkit.cli.printing import describe

    analysis = _case(options).analysis
    print(json.dumps(analysis.to_dict(), allow_nan=False) if options.json else describe(analysis))
    return 0


def verify(options: Namespace) -> int:
    from labkit import api
    from labkit.analysis import registry
    from labkit.cli.printing import cell_counts
    from labkit.teaching import verification

    entries = api.verify(options.practical)
    print(json.dumps(entries, indent=1) if options.json else cell_counts(entries))
    failed = [entry["practical"] for entry in entries if entry["unexplained"]]
    for name in failed:
        for cell in verification.cells(registry.get(name)):
            if cell.status == verification.UNEXPLAINED:
                difference = say(
                    "{name}, {table}, row {row}, {column}: printed {printed:g}, recomputed {recomputed:.7g}.",
                    name=name,
                    **vars(cell),
                )
                print(difference, file=sys.stderr)
    return 1 if failed else 0


def report(options: Namespace) -> int:
    from labkit.api import write_report

    write_report(_case(options), Path(options.output))
    print(say("The report is in {file}.", file=options.output))
    return 0


def simulate(options: Namespace) -> int:
    from labkit.analysis import registry
    from labkit.session import rig_loading
    from labkit.simulation import simulated_file

    if not re.fullmatch(r"[0-9]{1,18}", options.seed.strip()):
        raise Refusal(
            "--seed takes a whole number from 0 up, of at most 18 digits, not {seed}.", seed=quoted(options.seed)
        )
    seed = int(options.seed)
    rig = rig_loading.load(registry.get(options.practical), Path(options.rig) if options.rig else None)
    for note in simulated_file.write(options.practical, seed, Path(options.output), rig.settings):
        print(keyed(note))
    print(say("A simulated test, with seed {seed}, is in {file}.", seed=seed, file=options.output))
    return 0


def publish(options: Namespace) -> int:
    from labkit.teaching import course_file, publishing

    path, given = Path(options.course), (options.output, options.teacher, options.site)
    students, teacher, site = (Path(own or path.parent / usual) for own, usual in zip(given, EDITIONS, strict=True))
    places = publishing.Places(students, teacher, None if options.no_site else site)
    course = course_file.load(path)
    language.use(course.language)
    for name, reason in course.left_out.items():
        print(say("Warning: {name} is left out of the course. {reason}", name=name, reason=reason))
    for sentence in publishing.publish(course, places):
        print(sentence, flush=True)
    return 0


def mark(options: Namespace) -> int:
    from labkit.cli import jupyter
    from labkit.cli.printing import harmless
    from labkit.session import folder_language
    from labkit.teaching.marking import run
    from labkit.teaching.marking.output import outputs

    def progress(done: int, total: int) -> None:
        if sys.stderr.isatty() or done == total or done % max(total // 20, 1) == 0:
            end = "\r" if sys.stderr.isatty() and done < total else "\n"
            read = say_count("Read {done} of {count} file", "Read {done} of {count} files", total, done=done)
            print(read, end=end, file=sys.stderr, flush=True)

    source = Path(options.folder)
    output = Path(options.output or (source / MARKS if source.is_dir() else source.with_name(_marks_of(source))))
    teacher = Path(options.course).parent / EDITIONS[1] if options.course else None
    sheet, roster = (Path(file) if file else None for file in (options.worksheet, options.roster))
    course = _course_for_marking(options.course, source)
    if course:
        asked = language.present().code if options.language else ""
        language.use(course.language.changed(asked))
        course = replace(course, language=language.present())
    done = run.mark(run.Job(source, output, course, teacher, sheet, roster, options.practicals), progress)
    folder_language.remember(output)
    for line in (*(say("Not marked: {problem}", problem=problem) for problem in done.problems), *done.remarks):
        print(harmless(line))
    print(done.summary)
    print(say("In {folder}: {files}.", folder=output, files=all_of(done.written)))
    if options.open:
        return jupyter.start(jupyter.lab_command(output, outputs.NOTEBOOK, []))
    if done.needs_instructor:
        print(
            say(
                "To go on in the marking form, add --open, or open {file} in JupyterLab.",
                file=output / outputs.NOTEBOOK,
            )
        )
    return 0


def _marks_of(download: Path) -> str:
    """A browser numbers a second download, whose late hand-ins must join the marks given so far."""
    return re.sub(r" ?\(\d+\)$", "", download.stem) + f"-{MARKS}"


def _course_for_marking(file: str | None, hand_ins: Path) -> "Course | None":
    """What lies among the hand-ins may have been handed in, so it vouches for no code and names no practical."""
    from labkit.session import nearby
    from labkit.teaching import course_file

    is_among_them = (Path(file).parent if file else Path()).resolve().is_relative_to(hand_ins.resolve())
    if file:
        return course_file.load(Path(file), trusted=not is_among_them)
    nearby.adopt(with_listings=not is_among_them)
    if Path(nearby.COURSE_FILE).exists() and not is_among_them:
        print(say("Add --course {file} to use its weights, rigs and reference readings.", file=nearby.COURSE_FILE))
    return None


def _case(options: Namespace) -> "Case":
    from labkit.api import case_of

    settings = dict(_pair(text, "--set") for text in options.set)
    settings |= {
        f"columns.{key}": text for key, text in (_pair(text, "--column", last=True) for text in options.column)
    }
    named = [dict([_pair(text, "--table")]) for text in options.table]
    return case_of(options.practical, [*options.files, *named], options.rig, settings, options.method, options.example)


def _pair(text: str, flag: str, *, last: bool = False) -> tuple[str, str]:
    name, equals, value = text.rpartition("=") if last else text.partition("=")
    if not equals or not name.strip():
        raise Refusal("{flag} takes NAME=VALUE, not {text}.", flag=flag, text=quoted(text))
    return name.strip(), value.strip().strip("\"'")
