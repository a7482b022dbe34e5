"""What the page is to do with each cell of a notebook that has just been opened."""

import os
import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from labkit.decode import decode, read_bytes
from labkit.teaching.opening import cells, guides
from labkit.text import say

AUTORUN, AUTORUN_VARIABLE = "autorun", "LABKIT_AUTORUN"
# Not to be run by itself. nbclient and nbconvert know this tag too.
_BY_HAND = "skip-execution"


@dataclass(frozen=True)
class Cell:
    kind: str
    source: str
    tags: Sequence[str] = ()


@dataclass(frozen=True)
class Step:
    """``run`` is ``widget``, ``code`` or empty.

    A ``folded`` cell runs only once it is asked for. The first of each fold has its ``title``.
    """

    run: str = ""
    hide_code: bool = False
    folded: bool = False
    title: str = ""


@dataclass(frozen=True)
class Plan:
    """``notice`` says why a guide that should have run will not."""

    steps: list[Step]
    notice: str = ""


def plan(notebook: Path, given: Sequence[Cell]) -> Plan | None:
    """None for a notebook that is not one of a course's own."""
    if (known := guides.laid_out_cells(notebook)) is None:
        return None
    wanted = _is_wanted(notebook.parent)
    foreign = guides.foreign_python(notebook.parent) if wanted and known else None
    steps = list(_steps(given, known, runs=wanted and not foreign))
    if not foreign:
        return Plan(steps)
    notice = say(
        "Nothing was run, as labkit does not know {file}. If it is yours, run “labkit trust” in this folder.",
        file=foreign.relative_to(notebook.parent),
    )
    return Plan(steps, notice)


def _steps(given: Sequence[Cell], known: set[str], *, runs: bool) -> Iterator[Step]:
    # The teacher's cells run later, so the students' cannot use their names.
    names: dict[bool, set[str]] = {False: set(), True: set()}
    in_fold = False
    for cell in given:
        tags = [tag.lower() for tag in cell.tags]
        folded, run, hide_code = "teacher" in tags, "", False
        if cell.kind == "code" and guides.digest(cell.source) in known:
            reading = cells.read(cell.source)
            kind = "widget" if reading.only_places_widget else "code"
            hide_code = reading.only_places_widget or cell.source.strip() == "import labkit"
            if runs and reading.only_calculates and _BY_HAND not in tags and reading.needs <= names[folded]:
                run = kind
                for later in {folded, True}:
                    names[later] |= reading.gives
        heading = re.match(r"#+ +(.+)", cell.source) if cell.kind == "markdown" else None
        title = heading[1] if heading else "" if in_fold else say("For the teacher")
        yield Step(run, hide_code, folded, title if folded else "")
        in_fold = folded


def _is_wanted(folder: Path) -> bool:
    for name in ("labkit.toml", "course.toml"):
        with suppress(ValueError):  # The form tells of a file that cannot be read.
            if (folder / name).is_file() and tomllib.loads(decode(read_bytes(folder / name))[0]).get(AUTORUN) is False:
                return False
    return os.environ.get(AUTORUN_VARIABLE) != "0"
