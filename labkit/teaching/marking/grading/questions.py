"""The questions that a guide asks, each with its model answer."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from labkit.teaching.marking.people import names
from labkit.teaching.opening import cells
from labkit.teaching.start_page import is_teachers

_ASKED = re.compile(r"^\*\*\w+ (\d+)\. ", re.MULTILINE)
_ANSWERED = re.compile(r"^\*\*(?:(\d+)\. |(\w+)[.:]?\*\*)", re.MULTILINE)


@dataclass(frozen=True)
class Question:
    """``text`` and ``model`` are Markdown. One that is not ``in_guide`` was met only in hand-ins."""

    key: str
    title: str
    text: str = ""
    model: str = ""
    in_guide: bool = True


def of_guide(notebook: Any, titles: Mapping[str, str]) -> list[Question]:
    """The notebook's questions in their order, and then the others of which the hand-ins have ``titles``."""
    found = {question.key: question for question in (_asked_in(notebook) if notebook else ())}
    return [*found.values(), *(Question(key, titles[key], in_guide=False) for key in titles if key not in found)]


def _asked_in(notebook: Any) -> Iterator[Question]:
    """A model answer is the teacher's cell after the box, or else its paragraphs in the last of the teacher's cells."""
    every = notebook.cells
    models = [cell for cell in every if is_teachers(cell) and cell.cell_type == "markdown"]
    model = next((cell for cell in models if cell.get("id") == "teacher-answers"), models[-1] if models else None)
    text = ""
    for cell, after in zip(every, [*every[1:], *every[-1:]], strict=True):
        text = cell.source if cell.cell_type == "markdown" and not is_teachers(cell) else text
        placed = cells.placed(cell.source) if cell.cell_type == "code" and not is_teachers(cell) else None
        if not placed or placed.kind != "question":
            continue
        own = after.source if after in models and after is not model and after.get("id") != "teacher" else ""
        title = placed.title or placed.key
        yield Question(placed.key, title, text, own or _part(model.source if model else "", text, placed.key, title))
        text = ""


def _part(model: str, text: str, key: str, title: str) -> str:
    """The paragraphs under the question's number, or under its first word. Failing those, the whole."""
    numbers = _ASKED.findall(text)
    starts = list(_ANSWERED.finditer(model))
    for start, end in zip(starts, [*(each.start() for each in starts[1:]), len(model)], strict=False):
        word = names.words(start[2] or "")
        if start[1] == numbers[-1] if numbers else word and word in (names.words(key), names.words(title)[:1]):
            return model[start.start() : end].strip()
    return model
