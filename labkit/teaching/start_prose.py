"""The sentences of the start page that are not true of every course, each with what can stand in its place."""

import re
from collections.abc import Collection

from labkit.session import examples
from labkit.teaching.course_file import Course
from labkit.teaching.start_page import Node, source_of
from labkit.text import N_, say

# The first of each is the shipped page's, word for word.
GUIDES = (
    N_("Each notebook of this course is the whole guide to one practical:"),
    N_("Each notebook that has a form is the whole guide to one practical:"),
)
WITHOUT_A_RIG = (
    N_(
        "If you have no rig, you can work through every guide with the example readings that come with it, and take "
        "fresh ones on a virtual bench."
    ),
    N_("Where a guide has a virtual bench, you can practise on it before you come to the rig."),
)
OPENING = (
    N_(
        "The form opens on the teacher's example, labelled as such, so that you can see what a finished test looks "
        "like. Press **Start my own readings** for an empty table."
    ),
    N_(
        "Where the list above gives example data, the form opens on that example, labelled as such: press **Start my "
        "own readings** for an empty table. The other forms open empty."
    ),
    N_("The form opens empty, ready for your readings."),
)
VACUUM = (
    N_("Pressures are gauge unless marked absolute, so a vacuum is negative."),
    N_("Pressures are gauge unless marked absolute. Each guide says which sign a vacuum takes on its rig."),
)
KEEPING = (
    N_("Some practicals reuse the readings of an earlier one, so keep these files until the course ends."),
    N_("Keep these files until the course ends."),
)
RETURNING = (
    N_("On Binder, download the work file from the **Files** tab as you go, and upload it when you come back."),
    N_(
        "On Binder, download the work file from the **Files** tab as you go, and upload it when you come back. In a "
        "notebook without a form, press **Work file** at the hand-in, and later drag that file into JupyterLab's list "
        "of files before you open the notebook."
    ),
)
PUBLISHED = (
    N_(
        "uses the rounded constants and the shortcuts of the source guide, and so reproduces its tables. Where one of "
        "those constants is wrong, the notebook says so."
    ),
    N_(
        "uses the rounded constants and the shortcuts of the guide from which a practical was adapted. It is for "
        "comparing with that guide's tables, and not for your own readings."
    ),
)
LETTERS = (
    N_("when it needs a letter of this table for something else, as practical 8 does with $K$ for the bulk modulus."),
    N_("when it needs a letter of this table for something else."),
)
SOURCES = (
    N_("Each notebook calls its own the source guide, and that guide's measurements the teacher's readings."),
    N_(
        "A notebook that is listed here calls its source the source guide, and its measurements the teacher's readings."
    ),
    N_("Any measured example in this course is your instructor's own."),
)
CHOICES = (GUIDES, WITHOUT_A_RIG, OPENING, VACUUM, KEEPING, RETURNING, PUBLISHED, LETTERS, SOURCES)


def fit(notebook: Node, course: Course, without_example: Collection[str]) -> None:
    chosen = _chosen(course, without_example)
    work_file = f"such as `{next(iter(course.entries))}.work.json`"
    for cell in (cell for cell in notebook["cells"] if cell["cell_type"] == "markdown"):
        text = re.sub(r"such as `[\w-]+\.work\.json`", work_file, source_of(cell))
        for choices, place in chosen.items():
            forms = sorted({*choices, *map(say, choices)}, key=len, reverse=True)
            if found := next((form for form in forms if form in text), ""):
                text = text.replace(found, say(choices[place]))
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
