"""The files that were sent together, and the students who sent them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from labkit.teaching.marking.download.platforms import BLACKBOARD, CANVAS, MOODLE, Sender
from labkit.teaching.marking.people import names
from labkit.teaching.marking.people.students import SENT, TYPED, Directory, Student
from labkit.teaching.marking.records import File

_BLIND = (("participant",), ("participante",))
_ENDINGS = re.compile(r"(\.(work|json|txt|zip|pdf|html|xlsx|ipynb)|-hand-in(-\d+)?|-report| ?\(\d+\))+$", re.IGNORECASE)
_MOST_IN_OWN_FOLDER = 6


@dataclass
class Submission:
    """Without a platform there is no ``sender``, but a ``folder`` of their own can name the students."""

    files: list[File]
    sender: Sender | None = None
    folder: str = ""
    students: list[Student] = field(default_factory=list)
    team: str = ""

    @property
    def typed(self) -> list[str]:
        """Each name that may stand in its work files."""
        stretches = (each for file in self.files for each in names.stretches(file.names))
        return [name for each in stretches for start in range(len(each.pieces)) for name, _ in each.names_from(start)]


def gather(files: Iterable[File]) -> list[Submission]:
    sent: dict[tuple[str, str], list[File]] = defaultdict(list)
    loose: dict[PurePosixPath, list[File]] = defaultdict(list)
    for file in files:
        if file.sender:
            sent[file.sender.download, file.sender.key].append(file)
        else:
            loose[PurePosixPath(file.box).parent].append(file)
    found = [
        Submission(own, max((file.sender for file in own if file.sender), key=lambda sender: len(sender.name)))
        for own in sent.values()
    ]
    for folder, own in loose.items():
        if folder.name and _is_of_one_party(own):
            is_practical = any(file.practical == _stem(folder.name) for file in own)
            found.append(Submission(own, folder=_stem(folder.parent.name if is_practical else folder.name)))
        else:
            alike: dict[str, list[File]] = defaultdict(list)
            for file in own:
                alike[_stem(file.box)].append(file)
            for each in alike.values():
                found += [Submission(each)] if _has_one_owner(each) else _box_by_box(each)
    return found


def _stem(path: str) -> str:
    return _ENDINGS.sub("", PurePosixPath(path).name)


def _is_of_one_party(files: list[File]) -> bool:
    works = [file for file in files if file.practical]
    typed = {names.key(file.names) for file in works}
    stems = {(file.practical, _stem(file.box)) for file in works}
    is_one_name = len(stems) == len({file.practical for file in works})
    is_small = len({file.box for file in files}) <= _MOST_IN_OWN_FOLDER * max(len(stems), 1)
    return is_small and len(typed - {()}) <= 1 and (is_one_name or () not in typed)


def _has_one_owner(files: list[File]) -> bool:
    """Everybody's download has the same name, so files with a number after it need not be one student's."""
    return len({re.sub(r"\D", "", PurePosixPath(file.box).name) for file in files}) == 1


def _box_by_box(files: list[File]) -> list[Submission]:
    return [Submission([file for file in files if file.box == box]) for box in dict.fromkeys(f.box for f in files)]


class Senders:
    """Finds the students behind each sender, and adds those whom there is no class list to give.

    ``by_number`` and ``by_name`` count how Moodle's senders were found on the list.
    """

    def __init__(self, directory: Directory) -> None:
        self._directory = directory
        self._seen: dict[str, Student] = {}
        self.by_number = self.by_name = 0

    def find(self, submission: Submission) -> None:
        if not (sender := submission.sender):
            return
        directory = self._directory
        if student := self._numbered(sender):
            self.by_number += 1
            submission.students = [student]
        elif sender.platform != BLACKBOARD and (members := directory.closed and directory.in_group(sender.name)):
            # Those whom Moodle has in no group are not partners for that.
            submission.team, submission.students = members[0].group, list(members) * bool(sender.identifier)
            return
        elif sender.platform == MOODLE and _is_team(sender):
            submission.team = sender.name
            return
        elif directory.closed:
            self.by_name += sender.platform == MOODLE
            found = self._by_name(sender)
            text = sender.name or sender.identifier
            submission.students = found if len(found) == 1 else directory.ask(sender.key, text, submission.files[0].box)
        else:
            submission.students = [self._seen.get(sender.key) or self._met(sender, submission.typed)]
            self._seen[sender.key] = submission.students[0]
        for student in submission.students:
            student.senders[sender.download] = sender

    def _numbered(self, sender: Sender) -> Student | None:
        """A team's number can be a student's too, and Moodle's numbers are not those of a registry."""
        if not self._directory.closed:
            return None
        words = names.words(sender.name)
        for alias in sender.aliases or [sender.identifier]:
            for student in self._directory.with_alias(alias):
                if sender.platform != MOODLE:
                    return student
                agrees = names.is_part_of(student.words, words) or names.is_part_of(words, student.words)
                if student.identifier == alias and (agrees or words[-1:] in _BLIND):
                    return student
        return None

    def _by_name(self, sender: Sender) -> list[Student]:
        directory = self._directory
        if sender.platform == CANVAS:
            return directory.with_letters(sender.name)
        ends = [sender.name[match.end() :] for match in re.finditer("-", sender.name)]
        found = directory.named(sender.name) or [student for end in ends for student in directory.named(end)]
        return found or (directory.containing(words) if len(words := names.words(sender.name)) > 1 else [])

    def _met(self, sender: Sender, typed: list[str]) -> Student:
        name, group = sender.name, ""
        if sender.platform == CANVAS:
            name = _spelt_out(sender.name, typed)
        elif sender.platform == MOODLE:
            group, name = _group_and_name(sender.name, typed)
        if not name or names.words(name) in _BLIND:
            shown = f"{name} {sender.identifier}" if name else sender.name or sender.identifier
            return self._directory.add(Student(shown, SENT, sender.identifier, group, anonymous=True))
        # Moodle numbers a student anew in each assignment.
        earlier = [each for each in self._directory.named(name) if each.origin != TYPED]
        if len(earlier) == 1 and sender.download not in earlier[0].senders:
            return earlier[0]
        return self._directory.add(Student(name, SENT, sender.identifier, group))


def _is_team(sender: Sender) -> bool:
    return not sender.identifier or (names.is_of_a_team(sender.name) and not _group_and_name(sender.name, [])[0])


def _group_and_name(text: str, typed: list[str]) -> tuple[str, str]:
    """Older Moodles put a team's name and a hyphen before each member's. A name can have a hyphen too."""
    cuts = [(text[: match.start()].strip(), text[match.end() :].strip()) for match in re.finditer("-", text)]
    keys = set(map(names.key, typed))
    if names.key(text) in keys:
        return "", text
    for group, name in cuts:
        if names.key(name) in keys and len(names.key(name)) > 1:
            return group, name
    for group, name in cuts:
        own = names.words(name)
        is_name = own in _BLIND or (len(own) > 1 and len(own[0]) > 1 and own[0].isalpha())
        if is_name and (names.is_of_a_team(group) or re.search(r"\d", group)):
            return group, name
    return "", text


def _spelt_out(letters: str, typed: list[str]) -> str:
    """The typed name that Canvas has run together, or the one that has most of its letters."""
    plain = "".join(names.words(letters))
    fitting = [name for name in typed if len(own := names.words(name)) > 1 and all(word in plain for word in own)]
    return max(fitting, key=lambda name: len("".join(names.words(name))), default="")
