"""Marks for written answers that the instructor has typed into a gradebook, and not into the form."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path

from labkit.errors import Refusal
from labkit.teaching.marking.grading import judgements
from labkit.teaching.marking.grading.grades import rounded
from labkit.teaching.marking.output.folder import Output
from labkit.teaching.marking.people import names, tables
from labkit.teaching.marking.people.attribution import Line
from labkit.text import quoted, say

COLUMN = "answers_mark"
_WRITTEN = "gradebooks"
_GRADEBOOK = re.compile(r"gradebook(-\d+)?\.(csv|xlsx)")


class TypedMarks:
    """A cell was typed if it is not what labkit wrote there. It holds for the answers that the line then had.

    ``remarks`` tell of what was typed but could not be used.
    """

    def __init__(self, output: Output, lines: Sequence[Line]) -> None:
        self._output, self.remarks = output, list[str]()
        self._written: dict[str, dict[str, list[str]]] = output.remembered(_WRITTEN) or {}
        self._lines: dict[str, list[Line]] = defaultdict(list)
        self._of_file: dict[tuple[str, str], list[Line]] = defaultdict(list)
        for line in (line for line in lines if line.party):
            assert line.file and line.party
            for file in line.party.files:
                self._of_file[line.practical, file.path].append(line)
            for key in _keys(line.practical, line.student.name, line.identifier, line.file.path):
                self._lines[key].append(line)
        books = [path for path in output.path.iterdir() if _GRADEBOOK.fullmatch(path.name) and path.is_file()]
        self.marks: dict[Line, Decimal] = {}
        for path in sorted(books, key=lambda path: path.stat().st_mtime):
            try:
                if output.is_changed(path.name):
                    self.marks |= dict(self._typed_in(path))
            except (Refusal, OSError) as error:
                self.remarks.append(say("No marks were read from {file}. {reason}", file=path.name, reason=error))

    def note(self, books: Sequence[str], cells: Sequence[tuple[Line, Decimal | None]]) -> None:
        """These gradebooks have just been written with these marks."""
        written = {
            _keys(line.practical, line.student.name, line.identifier, line.file.path)[0]: [str(mark), _answers(line)]
            for line, mark in cells
            if line.party and line.file
        }
        kept = {name: each for name, each in self._written.items() if (self._output.path / name).exists()}
        self._output.remember(_WRITTEN, kept | dict.fromkeys(books, written))

    def _typed_in(self, path: Path) -> Iterator[tuple[Line, Decimal]]:
        headings, rows = tables.read(path, lambda row: COLUMN in row)
        places = [tables.column(headings, name) for name in ("practical", "student", "identifier", "file", COLUMN)]
        for row in rows if headings else ():
            practical, student, identifier, file, text = (tables.cell(row, place) for place in places)
            keys, value = _keys(practical, student, identifier, file), judgements.number(text)
            was, answers = self._written.get(path.name, {}).get(keys[0], ["None", ""])
            if not text or (value is not None and str(rounded(value)) == was):
                continue
            lines = next((self._lines[key] for key in keys if len(self._lines.get(key, ())) == 1), [])
            if not lines and not identifier:
                lines = _meant(student, self._of_file.get((practical, file), []))
            line = next(iter(lines), None)
            values = {"file": path.name, "text": quoted(text), "student": quoted(student or file)}
            if not line or not line.party:
                self.remarks.append(say("{file}: {text} is not used, as {student} has no marked hand-in.", **values))
            elif value is None or value > line.party.hand_in.answers_out_of:
                most = line.party.hand_in.answers_out_of
                self.remarks.append(
                    say("{file}: {text} for {student} is not a mark from 0 to {most:g}.", most=most, **values)
                )
            elif answers and answers != _answers(line):
                self.remarks.append(
                    say("{file}: {text} is not used, as {student} has handed in other answers.", **values)
                )
            else:
                yield from dict.fromkeys(lines, rounded(value)).items()


def _meant(text: str, lines: list[Line]) -> list[Line]:
    """Of one file's lines, those that have taken the place of a line with no name, a list, or a name in doubt."""
    shared = {line: len(set(names.words(text)) & set(line.student.words)) for line in lines}
    least = 2 if max(shared.values(), default=0) > 1 else min(len(names.words(text)), 1)
    return [line for line in lines if shared[line] >= least]


def _keys(practical: str, student: str, identifier: str, file: str) -> list[str]:
    """From the surest on. A line can gain an identifier, or a fuller name, between two runs."""
    name, number = " ".join(names.key(student)), identifier.lstrip("0")
    if not name:
        return [f"{practical}|{file}"]
    return [f"{practical}|{name}|{number}", f"{practical}|{name}", *([f"{practical}||{number}"] if number else [])]


def _answers(line: Line) -> str:
    assert line.party
    return " ".join(["answers", *(digest[:6] for _, digest in sorted(line.party.hand_in.answers.items()))])
