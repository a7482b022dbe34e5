"""A guide's numbers in a course: its title's, those of the guides that it links to, and of its steps and questions."""

import re
from collections.abc import Mapping
from typing import Any

from labkit.text import say

_LINK = re.compile(r"\[([^\[\]]*)\]\(([\w-]+\.ipynb)\)")
_ITEM = re.compile(r"(\d+)\. ")
_LIST_MARK = re.compile(r"(\d+\. |- )?")
_SENTENCE_END = re.compile(r"((?<=[.?!])\*{0,2}) +(?=[A-ZÁÉÍÓÚÑ¿¡«*\[$(`])")
_TITLE = re.compile(r"^# (?:\w+ \d+[:.] )?(.*)", re.MULTILINE)
_QUESTION = re.compile(r"^(\*\*\w+ )(\d+)(\. )", re.MULTILINE)
_ANSWER = re.compile(r"^(\*\*)(\d+)(\. )", re.MULTILINE)


def with_title(text: str, number: int, title: str = "") -> str:
    """Number the first heading, and give it another title if there is one."""
    return _TITLE.sub(
        lambda heading: "# " + say("Practical {number}: {title}", number=number, title=title or heading[1]), text, 1
    )


def with_links(text: str, numbers: Mapping[str, int | None]) -> str:
    """Number each link to a guide. One whose number is None is not in the course, and its sentence is left out."""

    def is_dead(part: str) -> bool:
        return any(numbers.get(link[2], 0) is None for link in _LINK.finditer(part))

    def numbered(link: re.Match[str]) -> str:
        label = re.sub(r"\d+", str(numbers[link[2]]), link[1], count=1) if link[2] in numbers else link[1]
        return f"[{label}]({link[2]})"

    if is_dead(text):
        lines = []
        for line in text.split("\n"):
            if not is_dead(line):
                lines.append(line)
            elif not line.startswith("|"):
                mark = _LIST_MARK.match(line)[0]  # type: ignore[index]
                sentences = _SENTENCE_END.sub("\\1\n", line.removeprefix(mark)).split("\n")
                if kept := [sentence for sentence in sentences if not is_dead(sentence)]:
                    lines.append(mark + " ".join(kept))
        text = with_steps(re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip("\n"))
    return _LINK.sub(numbered, text)


def with_steps(text: str) -> str:
    """Number the items of lists without gaps. After other text, a list goes on counting unless it begins with 1."""
    lines, count, in_list = [], 0, False
    for line in text.split("\n"):
        if item := _ITEM.match(line):
            count = count + 1 if in_list or item[1] != "1" else 1
            line = f"{count}. {line[item.end() :]}"
        in_list = bool(item) or (in_list and (not line or line.startswith(" ")))
        lines.append(line)
    return "\n".join(lines)


def number_questions(questions: list[Any], answers: list[Any]) -> None:
    """Close the gaps that left-out questions leave, in their cells and in those of the model answers."""
    old = [heading[2] for cell in questions for heading in _QUESTION.finditer(cell.source)]
    new = {number: place for place, number in enumerate(old, 1)}
    if len(new) == len(old):
        for cells, pattern in ((questions, _QUESTION), (answers, _ANSWER)):
            for cell in cells:
                cell.source = pattern.sub(
                    lambda found: f"{found[1]}{new.get(found[2], found[2])}{found[3]}", cell.source
                )
