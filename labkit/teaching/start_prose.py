"""The sentences of the start page that are not true of every course, each with what can stand in its place."""

import re
from collections.abc import Collection

from labkit.session import examples
from labkit.teaching.course_file import Course
from labkit.teaching.layout import START
from labkit.teaching.start_page import Node, source_of
from labkit.teaching.translation import Translator

# The first of each is the shipped page's, word for word. They are translated in that page's catalogue.
GUIDES = (
    "Each notebook of this course is the whole guide to one practical:",
    "Each notebook that has a form is the whole guide to one practical:",
)
WITHOUT_A_RIG = (
    (
        "If you have no rig, you can work through every guide with the example readings that come with it, and take "
        "fresh ones on a virtual bench."
    ),
    "Where a guide has a virtual bench, you can practise on it before you come to the rig.",
)
OPENING = (
    (
        "The form opens on the teacher's example, labelled as such, so that you can see what a finished test looks "
        "like. Press **Start my own readings** for an empty table."
    ),
    (
        "Where the list above gives example data, the form opens on that example, labelled as such: press **Start my "
        "own readings** for an empty table. The other forms open empty."
    ),
    "The form opens empty, ready for your readings.",
)
VACUUM = (
    "Pressures are gauge unless marked absolute, so a vacuum is negative.",
    "Pressures are gauge unless marked absolute. Each guide says which sign a vacuum takes on its rig.",
)
KEEPING = (
    "Some practicals reuse the readings of an earlier one, so keep these files until the course ends.",
    "Keep these files until the course ends.",
)
RETURNING = (
    "On Binder, download the work file from the **Files** tab as you go, and upload it when you come back.",
    (
        "On Binder, download the work file from the **Files** tab as you go, and upload it when you come back. In a "
        "notebook without a form, press **Work file** at the hand-in, and later drag that file into JupyterLab's list "
        "of files before you open the notebook."
    ),
)
PUBLISHED = (
    (
        "uses the rounded constants and the shortcuts of the source guide, and so reproduces its tables. Where one of "
        "those constants is wrong, the notebook says so."
    ),
    (
        "uses the rounded constants and the shortcuts of the guide from which a practical was adapted. It is for "
        "comparing with that guide's tables, and not for your own readings."
    ),
)
LETTERS = (
    "when it needs a letter of this table for something else, as practical 8 does with $K$ for the bulk modulus.",
    "when it needs a letter of this table for something else.",
)
SOURCES = (
    "Each notebook calls its own the source guide, and that guide's measurements the teacher's readings.",
    ("A notebook that is listed here calls its source the source guide, and its measurements the teacher's readings."),
    "Any measured example in this course is your instructor's own.",
)
CHOICES = (GUIDES, WITHOUT_A_RIG, OPENING, VACUUM, KEEPING, RETURNING, PUBLISHED, LETTERS, SOURCES)


def fit(notebook: Node, course: Course, without_example: Collection[str]) -> None:
    chosen = _chosen(course, without_example)
    work_file, translator = f"`{next(iter(course.entries))}.work.json`", Translator(START)
    for cell in (cell for cell in notebook["cells"] if cell["cell_type"] == "markdown"):
        text = source_of(cell)
        if cell.get("id") == "keeping":
            text = re.sub(r"`[\w-]+\.work\.json`", work_file, text, count=1)
        for choices, place in chosen.items():
            said = [translator.cell(choice, "markdown") for choice in choices]
            forms = sorted({*choices, *said}, key=len, reverse=True)
            if found := next((form for form in forms if form in text), ""):
                text = text.replace(found, said[place])
        cell["source"] = text


def _chosen(course: Course, without_example: Collection[str]) -> dict[tuple[str, ...], int]:
    entries = course.entries.values()
    forms = [entry for entry in entries if entry.practical.tables]
    shipped = [e for e in forms if e.practical.name not in without_example and examples.has_example(e.practical)]
    with_example = [entry for entry in forms if entry.reference or entry in shipped]
    of_a_source = [entry for entry in shipped if entry.practical.is_built_in and not entry.reference]
    has_plain = any(not entry.practical.tables and not entry.practical.is_built_in for entry in entries)
    is_as_shipped = len(of_a_source) == len(forms) and not has_plain
    lenders = {spec.borrows_from for entry in forms for spec in entry.practical.tables}
    return {
        GUIDES: has_plain,
        WITHOUT_A_RIG: not is_as_shipped,
        OPENING: 0 if with_example == forms else 1 if with_example else 2,
        VACUUM: any(entry.rig for entry in entries),
        KEEPING: lenders.isdisjoint(course.entries),
        RETURNING: has_plain,
        PUBLISHED: not is_as_shipped,
        LETTERS: 1,
        SOURCES: 0 if is_as_shipped else 1 if of_a_source else 2,
    }
