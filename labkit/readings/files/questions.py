"""The questions that a file leaves open, in order of importance, with the rig-file lines that settle them."""

import json
from collections.abc import Iterable
from dataclasses import dataclass

from labkit.quantities.rig import AS_TEXT
from labkit.readings.layout import Layout
from labkit.readings.sheet import Sheet
from labkit.text import Translated, joined, say, say_count, twofold

_MOST_QUESTIONS = 12
_ANY_ANSWER = "NAME [UNIT]"


class Doubt(Translated):
    """A column's ``doubt``. Its ``answers`` are values for ``[columns]``, and are not kept in a work file."""

    answers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Question:
    """About the column at ``index``. The likeliest of its ``answers`` comes first."""

    index: int
    heading: str
    text: str
    answers: tuple[str, ...]

    @property
    def lines(self) -> list[str]:
        """Each answer as it is written under ``[columns]``."""
        return [f"{_toml(self.heading)} = {_toml(answer)}" for answer in self.answers]


def asking(sentence: str, answers: Iterable[str]) -> Doubt:
    """Keeping the column as text is always an answer."""
    doubt = Doubt(sentence)
    doubt.english, doubt.keyed = getattr(sentence, "english", ""), getattr(sentence, "keyed", "")
    doubt.answers = tuple(dict.fromkeys([*answers, AS_TEXT]))
    return doubt


def of(sheet: Sheet, layout: Layout) -> list[Question]:
    """First those without which there is no result, then those that could change one, then the rest."""
    present = {column.quantity for column in sheet.columns if column.quantity}
    lacking = len(layout.lacking(present))
    bearing = present | {quantity.name for quantity in layout.series}

    def importance(index: int) -> tuple[bool, bool, bool]:
        names = [_name(answer) for answer in _answers(sheet.columns[index].doubt)]
        needed = any(len(layout.lacking(present | {name})) < lacking for name in names)
        return names[0] == AS_TEXT, not needed, bearing.isdisjoint(names)

    found, offered = [], {AS_TEXT}
    for index in sorted((i for i, column in enumerate(sheet.columns) if column.doubt), key=importance):
        column = sheet.columns[index]
        answers = _answers(column.doubt)
        if answers[0] not in (AS_TEXT, _ANY_ANSWER) and _name(answers[0]) in offered:
            # Two columns are not both offered as one quantity first.
            first = next((answer for answer in answers if _name(answer) not in offered), AS_TEXT)
            answers = tuple(dict.fromkeys([first, *answers]))
        offered.add(_name(answers[0]))
        found.append(Question(index, column.heading, column.doubt, answers))
    return found


def as_text(sheet: Sheet, layout: Layout) -> str:
    """The questions and the lines that settle them, for a refusal. It is empty if there are none."""
    if not (every := of(sheet, layout)):
        return ""
    shown = every[:_MOST_QUESTIONS]
    lines = [question.text for question in shown]
    if more := len(every) - len(shown):
        lines.append(say_count("There is {count} more such column.", "There are {count} more such columns.", more))
    advice = say(
        'Put the line that is true of each column in the rig file, or state it as in --column "{heading}={answer}".',
        heading=shown[0].heading,
        answer=shown[0].answers[0],
    )
    keys = [*lines, advice, "[columns]"]
    for question in shown:
        first, *others = question.lines
        keys += [first, *(f"# {line}" for line in others)]
    return twofold("\n".join(lines), joined("\n", keys))


def _answers(doubt: str) -> tuple[str, ...]:
    return doubt.answers if isinstance(doubt, Doubt) else (_ANY_ANSWER, AS_TEXT)


def _name(answer: str) -> str:
    return answer.partition(" [")[0]


def _toml(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
