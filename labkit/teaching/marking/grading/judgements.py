"""Everything that the instructor types in the marking form, in one JSON file that marking again never replaces."""

import contextlib
import json
import re
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from labkit.errors import Refusal, within
from labkit.readings.store import write_atomically
from labkit.teaching.marking.people.attribution import Party

FILE = "my-marks.json"
FORMAT, VERSION = "labkit-marks", 1
OUT_OF = 10
_PARTS = ("hand_ins", "weights", "names", "files", "charts")
_LOCK_SECONDS = 3


@dataclass(frozen=True)
class Judgement:
    """``mark`` is as it was typed. One that is ``outdated`` was given to another wording of the answer."""

    mark: str = ""
    comment: str = ""
    outdated: bool = False

    @property
    def share(self) -> float | None:
        value = None if self.outdated else number(self.mark)
        return None if value is None or value > OUT_OF else value / OUT_OF


def number(text: str) -> float | None:
    """A mark or a weight, with a decimal point or comma."""
    is_number = re.fullmatch(r"[0-9]{1,4}(?:[.,][0-9]{0,15})?|[.,][0-9]{1,15}", text.strip())
    return float(text.replace(",", ".")) if is_number else None


class Judgements:
    """Each change is made to the file as it is then, so that two open forms do not undo each other.

    ``weights`` and ``charts`` go by practical and question. ``names`` and ``files`` are answers to labkit's doubts.
    """

    def __init__(self, output: Path) -> None:
        self.path = output / FILE
        self.load()

    def load(self) -> None:
        with within(self.path):
            self._content = _parsed(self.path)
        self.weights, self.names, self.files, self.charts = (self._content[part] for part in _PARTS[1:])
        self._by_student: dict[tuple[str, str], list[str]] = defaultdict(list)
        for digest, entry in self._content["hand_ins"].items():
            for student in entry["students"]:
                self._by_student[entry["practical"], student].append(digest)

    def of(self, party: Party, question: str, current: Container[str]) -> Judgement:
        """The same students' later hand-in keeps the mark of each answer that it has not changed.

        The ``current`` hand-ins count for somebody, and pass nothing on: a copy's mark must not become the original's.
        """
        hand_in, entries = party.hand_in, self._content["hand_ins"]
        keys = sorted(key for student in party.students for key in student.keys)
        earlier = [digest for key in keys for digest in reversed(self._by_student.get((hand_in.practical, key), ()))]
        replaced = [digest for digest in earlier if digest not in current]
        known = (entries[digest]["answers"] for digest in (hand_in.digest, *replaced) if digest in entries)
        given = [answers[question] for answers in known if question in answers]
        same = [each for each in given if each["answer"] == hand_in.answers.get(question)]
        if not given or question not in hand_in.answers:
            return Judgement()
        return Judgement((same or given)[0]["mark"], (same or given)[0]["comment"], outdated=not same)

    def judge(self, party: Party, question: str, mark: str, comment: str) -> None:
        hand_in = party.hand_in
        with self._changing() as content:
            entry = content["hand_ins"].setdefault(hand_in.digest, {"practical": hand_in.practical, "answers": {}})
            entry["students"] = sorted({*entry.get("students", ()), *(k for each in party.students for k in each.keys)})
            entry["answers"][question] = {"answer": hand_in.answers[question], "mark": mark, "comment": comment}

    def set(self, part: str, key: str, text: str) -> None:
        with self._changing() as content:
            content[part][key] = text

    @contextlib.contextmanager
    def _changing(self) -> Iterator[dict[str, Any]]:
        from filelock import FileLock  # Slow to import.

        try:
            with FileLock(self.path.parent / ".labkit" / f"{FILE}.lock", timeout=_LOCK_SECONDS):
                self.load()
                yield self._content
                write_atomically(self.path, json.dumps(self._content, ensure_ascii=False).encode(errors="replace"))
        except OSError as error:
            raise Refusal("{file} cannot be written: {cause}.", file=self.path, cause=error.strerror or error) from None
        finally:
            self.load()


def _parsed(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {"format": FORMAT, "version": VERSION, **{part: {} for part in _PARTS}}
    try:
        content: dict[str, Any] = json.loads(path.read_bytes())
        if content["format"] != FORMAT or content["version"] != VERSION:
            raise ValueError(f"{content['format']} {content['version']}")
        texts = [text for part in _PARTS[1:] for text in content[part].values()]
        for entry in content["hand_ins"].values():
            texts += [entry["practical"], *entry["students"]]
            texts += [given[name] for given in entry["answers"].values() for name in ("answer", "mark", "comment")]
        "".join(texts)  # Raises a TypeError for anything but text.
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise Refusal(
            "Your marks cannot be read from it ({cause}), and it was left untouched. Restore it, or move it away to "
            "begin afresh.",
            cause=str(error)[:100],
        ) from None
    return content
