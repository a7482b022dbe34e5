"""The files that marking leaves: the gradebook, the written answers and the class's curves."""

import itertools
import json
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from labkit.charts import static
from labkit.charts.model import Chart
from labkit.readings.files.writer import csv_text
from labkit.reports import html
from labkit.reports.blocks import Block
from labkit.teaching.layout import Folder
from labkit.teaching.marking.matches import students
from labkit.teaching.marking.scores import CRITERIA, EXERCISES, weight_of
from labkit.text import say, say_count

FEEDBACK = "feedback"
SCHEMA = """
CREATE TABLE hand_ins (file TEXT, practical TEXT, names TEXT, record TEXT, problem TEXT, feedback TEXT COLLATE NOCASE);
CREATE INDEX by_feedback ON hand_ins (feedback);
CREATE TABLE answers (hand_in INTEGER, key TEXT, title TEXT, text TEXT);
CREATE TABLE flags (hand_in INTEGER, text TEXT, UNIQUE (hand_in, text));
"""
_MOST_FLAGS = 8


def write(database: sqlite3.Connection, output: Path, charts: dict[str, list[Chart]]) -> list[str]:
    """A gradebook that the instructor has since typed into is kept, and the new one takes another name."""
    marked = {name for (name,) in database.execute("SELECT DISTINCT practical FROM hand_ins")}
    files = {
        "gradebook.csv": csv_text(_gradebook(database)).encode("utf-8-sig"),
        "answers.html": html.page(say("Written answers"), _answers(database)).encode(),
        **{
            f"class-{name}.png": static.image(own, "png", columns=2, dpi=110)
            for name, own in charts.items()
            if own and name in marked
        },
    }
    folder, written = Folder(output, "marks"), []
    for name, content in files.items():
        names = (name if count == 1 else name.replace(".", f"-{count}.") for count in itertools.count(1))
        written.append(next(tried for tried in names if not folder.lay_out({tried: content}).kept))
    return written


def _gradebook(database: sqlite3.Connection) -> Iterator[list[str]]:
    """One line for each student of each hand-in, and one for each file that could not be marked.

    The headings are keys, as in the JSON, so that a course platform's import reads them in every language.
    """
    records = (json.loads(text) for (text,) in database.execute("SELECT record FROM hand_ins WHERE record NOT NULL"))
    keys = dict.fromkeys(key for record in records for key in (*record["points"], *record["results"]))
    results = [key for key in keys if key not in (*CRITERIA, EXERCISES)]
    headings = [
        "student",
        "practical",
        *CRITERIA,
        *([EXERCISES] if EXERCISES in keys else []),
        "automatic_mark",
        "automatic_out_of",
        "answers_given",
        "answers_mark",
        "answers_out_of",
        "flags",
        "problem",
        "file",
        "feedback",
        *results,
    ]
    yield headings
    query = "SELECT rowid, file, practical, names, record, problem, feedback FROM hand_ins ORDER BY practical, file"
    for number, file, practical, names, text, problem, feedback in database.execute(query):
        cells: dict[str, object] = {"practical": practical, "file": file, "problem": problem, "feedback": feedback}
        if text:
            record = json.loads(text)
            cells |= record["points"] | record["results"]
            cells |= {
                "automatic_mark": sum(record["points"].values()),
                "automatic_out_of": sum(weight_of(name, record["weights"]) for name in record["points"]),
                "answers_given": record["answers"],
                "answers_out_of": record["weights"]["answers"],
                "flags": _flags(database, number),
            }
        for student in students(names or "")[:20] or [""]:
            line = (student if heading == "student" else cells.get(heading) for heading in headings)
            yield [f"{cell:.6g}" if isinstance(cell, float) else "" if cell is None else str(cell) for cell in line]


def _flags(database: sqlite3.Connection, number: int) -> str:
    flags = [flag for (flag,) in database.execute("SELECT text FROM flags WHERE hand_in = ? ORDER BY rowid", (number,))]
    if rest := flags[_MOST_FLAGS:]:
        flags[_MOST_FLAGS:] = [say_count("There is {count} more flag.", "There are {count} more flags.", len(rest))]
    return " ".join(flags)


def _answers(database: sqlite3.Connection) -> Iterator[Block]:
    """Question by question, since that is how answers are judged evenly."""
    yield Block("title", say("Written answers"))
    query = """
        SELECT practical, key, title, names, file, text, min(answers.rowid) OVER (PARTITION BY practical, key) AS first
        FROM answers JOIN hand_ins ON hand_ins.rowid = hand_in ORDER BY practical, first, file
    """
    for (practical, _), rows in itertools.groupby(database.execute(query), lambda row: row[:2]):
        for index, (_, _, title, names, file, text, _) in enumerate(rows):
            if not index:
                yield Block("heading", f"{practical}: {title}")
            yield from (Block("subheading", f"{names} ({file})".strip()), Block("answer", text))
