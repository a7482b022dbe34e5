"""One run of ``labkit mark``."""

import base64
import contextlib
import sqlite3
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from labkit.charts import static
from labkit.errors import Refusal
from labkit.readings.store import replace_file
from labkit.teaching.course_file import Course
from labkit.teaching.layout import Folder
from labkit.teaching.marking import records as record_format
from labkit.teaching.marking.download.uploads import Walk
from labkit.teaching.marking.grading import questions, results
from labkit.teaching.marking.grading.judgements import Judgements
from labkit.teaching.marking.intake import Intake
from labkit.teaching.marking.output import outputs
from labkit.teaching.marking.output.folder import Output
from labkit.teaching.marking.output.outputs import Marked
from labkit.teaching.marking.people import roster, worksheet
from labkit.teaching.marking.records import Records
from labkit.teaching.marking.scoring.assessment import Assessor
from labkit.teaching.notebooks import one_cell_notebook
from labkit.teaching.opening import guides
from labkit.teaching.publishing import PURPOSE, sources
from labkit.teaching.publishing.editions import Editions
from labkit.text import say

_FORM = one_cell_notebook("import labkit\n\nlabkit.marking_form()")


@dataclass(frozen=True)
class Job:
    """``teacher`` is the folder of the course's teacher's edition. ``practicals`` are those that the class was set."""

    source: Path
    output: Path
    course: Course | None = None
    teacher: Path | None = None
    worksheet: Path | None = None
    roster: Path | None = None
    practicals: Sequence[str] = ()


def mark(job: Job, progress: Callable[[int, int], None] = lambda done, total: None) -> Marked:
    """Whatever can be refused is, before the hand-ins are read."""
    sheet, listed = job.worksheet and worksheet.read(job.worksheet), roster.read(job.roster) if job.roster else []
    walk = Walk(job.source, list(filter(None, (job.output, job.worksheet, job.roster))), progress)
    if job.source.resolve().is_relative_to(job.output.resolve()) and job.source.is_dir():
        raise Refusal("The marks cannot go into a folder that holds the hand-ins. Choose another with -o.")
    assessor, given = Assessor(job.course), Judgements(job.output)
    expected = [assessor.entry(name).practical.name for name in dict.fromkeys(job.practicals)]
    output, remarks = Output(job.output), list[str]()
    with tempfile.TemporaryDirectory(dir=output.record_path.parent) as scratch:
        with (
            contextlib.closing(Records(Path(scratch, "records"), new=True)) as records,
            contextlib.closing(sqlite3.connect(Path(scratch, "rows"))) as rows,
        ):
            intake = Intake(assessor, records, rows)
            for upload in walk:
                intake.take(upload)
            if not next(records.files(), None):
                raise Refusal("{source} holds no hand-ins.", source=job.source)
            asked = {
                name: questions.of_guide(_guide(job, assessor, name, remarks), own)
                for name, own in intake.titles.items()
            }
            records.note(results.QUESTIONS, {name: list(map(asdict, own)) for name, own in asked.items()})
            records.note(results.TITLES, {name: assessor.entry(name).practical.numbered_title for name in asked})
            records.note(results.WORKSHEET, asdict(sheet) if sheet else None)
            records.note(results.ROSTER, list(map(asdict, listed)))
            records.note(results.PRACTICALS, expected)
            pictures = {
                f"class-{name}.png": static.image(own, "png", 2, 110)
                for name, own in intake.class_charts().items()
                if own
            }
            records.note(results.PICTURES, {name: base64.b64encode(png).decode() for name, png in pictures.items()})
        with output.writing():
            replace_file(Path(scratch, "records"), job.output / record_format.FILE)
    with output.writing():
        if not (path := job.output / outputs.NOTEBOOK).exists():
            path.write_bytes(_FORM)
    guides.note(job.output, {outputs.NOTEBOOK: _FORM})
    given.load()
    marked = outputs.write(job.output, given)
    marked.remarks += remarks
    return marked


def _guide(job: Job, assessor: Assessor, name: str, remarks: list[str]) -> Any:
    """The teacher's notebook as the course publishes it, or else as its author wrote it."""
    entry = assessor.entry(name)
    try:
        if job.course and name in job.course.entries:
            teacher = Folder(job.teacher or job.course.notebooks, PURPOSE)
            return Editions(job.course, sources.Sources(job.course, teacher)).notebook_of(name)
        return sources.original(entry.practical.notebook, Path())
    except Refusal as refusal:
        remarks.append(say("The form has no model answers for {practical}. {reason}", practical=name, reason=refusal))
        return None
