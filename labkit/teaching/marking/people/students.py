"""The students of a class, and which of them a typed name means. What could mean two is asked, never guessed."""

import difflib
import itertools
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from labkit import limits
from labkit.teaching.marking.download.platforms import Sender
from labkit.teaching.marking.people import names
from labkit.teaching.marking.people.names import Stretch, Words
from labkit.teaching.marking.people.roster import Enrolled
from labkit.text import shortened

NOBODY = "-"
# Where a student is known from: the class list, the platform's names for files, or only what was typed.
LISTED, SENT, TYPED = "listed", "sent", "typed"
_LARGEST_TEAM = 6
_WORDS_OF_A_FULL_NAME = 3


@dataclass(eq=False)
class Student:
    """``anonymous`` is one whose name the platform does not give. ``senders`` has how each download knows them."""

    name: str
    origin: str
    identifier: str = ""
    group: str = ""
    aliases: tuple[str, ...] = ()
    anonymous: bool = False
    senders: dict[str, Sender] = field(default_factory=dict)

    @property
    def words(self) -> Words:
        return () if self.anonymous else names.words(self.name)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.identifier})" if self.identifier else self.name

    @property
    def keys(self) -> set[str]:
        """What the student is known by in another run, which may have another class list."""
        return {" ".join(sorted(self.words)), *(sender.key for sender in self.senders.values())} - {""}


@dataclass(frozen=True)
class Doubt:
    """Text that names nobody for certain. Until the instructor says who is meant, it is the ``stand_in``'s name."""

    key: str
    text: str
    file: str
    stand_in: Student | None


class Directory:
    """With a class list it is ``closed``: a name that is not on it is asked about. ``told`` has the answers."""

    def __init__(self, enrolled: Iterable[Enrolled], told: Mapping[str, str]) -> None:
        self._told = told
        self._by_key: dict[Words, list[Student]] = defaultdict(list)
        self._by_word: dict[str, list[Student]] = defaultdict(list)
        self._by_alias: dict[str, list[Student]] = defaultdict(list)
        self._by_letters: dict[str, list[Student]] = defaultdict(list)
        self._groups: dict[str, list[Student]] = defaultdict(list)
        self._unlisted: dict[tuple[Words, Words], Student] = {}
        self.everybody: list[Student] = []
        self.doubts: dict[str, Doubt] = {}
        for each in enrolled:
            name = each.name or each.aliases[0]
            self.add(Student(name, LISTED, each.identifier, each.group, each.aliases, not each.name))
        self.closed = bool(self.everybody)

    def add(self, student: Student) -> Student:
        self.everybody.append(student)
        own = student.words
        self._by_key[tuple(sorted(own))].append(student)
        if student.origin != TYPED:
            for word in set(own):
                self._by_word[word].append(student)
        for letters in names.run_together(own):
            self._by_letters[letters].append(student)
        for alias in {text.casefold() for text in (student.identifier, student.label, *student.aliases) if text}:
            self._by_alias[alias].append(student)
        if student.group:
            self._groups["".join(names.words(student.group))].append(student)
        return student

    def in_group(self, name: str) -> list[Student]:
        return self._groups.get("".join(names.words(name)), [])

    def team_of(self, student: Student) -> list[Student]:
        """The student's group, if it is small. A class list's groups can be whole shifts of the laboratory."""
        members = self.in_group(student.group) if student.group else []
        return members if len(members) <= _LARGEST_TEAM else []

    def with_alias(self, alias: str) -> list[Student]:
        return self._by_alias.get(alias.strip().casefold(), [])

    def with_letters(self, letters: str) -> list[Student]:
        return self._by_letters.get("".join(names.words(letters)), [])

    def named(self, name: str) -> list[Student]:
        """Those with just these words in their name. Of several, those who have them in this order."""
        found = self._by_key.get(names.key(name), []) if names.key(name) else []
        ordered = [student for student in found if student in self.with_letters(name)]
        return ordered if len(found) > 1 and ordered else found

    def containing(self, words: Words) -> list[Student]:
        rarest = min((self._by_word.get(word, []) for word in words), key=len, default=[])
        return [student for student in rarest if names.is_part_of(words, student.words)]

    def suggestions(self, text: str, most: int = 6) -> list[Student]:
        """Those whose names are most like the text, or like parts of it."""
        alike: dict[Student, float] = defaultdict(float)
        for word in names.words(text)[: 4 * limits.NAMES]:
            for near in difflib.get_close_matches(word, self._by_word, cutoff=0.75):
                for student in self._by_word[near]:
                    alike[student] += 1 / len(self._by_word[near]) ** 0.5
        return sorted(alike, key=lambda student: -alike[student])[:most]

    def read(self, typed: str, senders: Collection[Student], scope: str, file: str) -> list[Student]:
        """The students in a list of names. The ``senders`` and their teams may be named by less than the others."""
        stretches = names.stretches(typed)
        if sum(len(each.pieces) for each in stretches) > 2 * limits.NAMES or len(stretches) > limits.NAMES:
            return self.ask(scope, shortened(typed, 200), file)
        exactly = {student for each in stretches for piece in each.pieces for student in self.named(piece)}
        circle = {*senders, *(mate for each in senders for mate in self.team_of(each))}
        reading = _Reading(self, circle, exactly)
        found: list[Student] = []
        while stretches:
            if whole := reading.whole(stretch := stretches.pop(0)):
                found += whole
            elif len(parts := reading.about_a_full_name(stretch)) > 1:
                stretches[:0] = parts
            elif len(stretch.pieces) > 1 and not (stretch.is_plainly_a_list or reading.shows_a_list(stretch)):
                found += self.ask(scope, stretch.text(), file)
            else:
                for piece in stretch.pieces:
                    found += reading.one(piece) or self._unknown(piece, typed, reading, scope, file)
        return list(dict.fromkeys(found))

    def ask(self, scope: str, text: str, file: str) -> list[Student]:
        """Whom the instructor has named for this text, or else a stand-in."""
        key = f"{scope} {' '.join(names.words(text))}".strip()
        if key in self.doubts and (stand_in := self.doubts[key].stand_in):
            return [stand_in]
        answer = [part.strip() for part in self._told.get(key, "").split(";") if part.strip()]
        meant = [self.with_alias(part) or self.named(part) or self._newcomer(part) for part in answer if part != NOBODY]
        if answer and all(len(each) == 1 for each in meant):
            self.doubts[key] = Doubt(key, text, file, None)
            return [each[0] for each in meant]
        self.doubts[key] = Doubt(key, text, file, stand_in := Student(text, TYPED))
        return [stand_in]

    def _newcomer(self, name: str) -> list[Student]:
        return [] if self.closed else [self.add(Student(name, TYPED))]

    def _unknown(self, name: str, typed: str, reading: "_Reading", scope: str, file: str) -> list[Student]:
        plain = names.without_asides(name)
        words = names.words(plain)
        holds_another = any(names.is_part_of(student.words, words) for student in reading.circle)
        if self.closed or holds_another or reading.candidates(name) or self.containing(words):
            return self.ask(scope, name, file)
        if len(words) > 1:
            return self._newcomer(plain)
        # Two groups can each have an Ana.
        return [self._unlisted.setdefault((words, names.key(typed)), Student(plain, TYPED))]


@dataclass(frozen=True)
class _Reading:
    """One list of names. Those who are named ``exactly`` somewhere in it are not also meant by a part of a name."""

    directory: Directory
    circle: set[Student]
    exactly: set[Student]

    def candidates(self, name: str, *, loosely: bool = True, is_one_piece: bool = True) -> list[Student]:
        directory, plain = self.directory, names.without_asides(name)
        words = names.words(plain)
        found = directory.named(name) or directory.named(plain) or directory.with_alias(name)
        if own := [student for student in found if student in self.circle]:
            found = own
        else:
            near = [
                student
                for student in self.circle - self.exactly
                if names.is_part_of(words, student.words, initials=True)
                or (
                    is_one_piece and 1 < len(student.words) == len(words) - 1 and names.is_part_of(student.words, words)
                )
            ]
            if found or loosely:
                # A name that is known only from being typed does not stand against one that the platform gives.
                found = [student for student in found if student.origin != TYPED or not near] + near
            if loosely and not found and len(words) > 1:
                found = [student for student in directory.containing(words) if student not in self.exactly]
        numbered = [student for text in re.findall(r"[\w.@-]+", name) for student in directory.with_alias(text)]
        return [student for student in found if student in numbered] or found

    def one(self, name: str, *, loosely: bool = True, is_one_piece: bool = True) -> list[Student]:
        found = self.candidates(name, loosely=loosely, is_one_piece=is_one_piece)
        return found if len(found) == 1 else []

    def whole(self, stretch: Stretch) -> list[Student]:
        """The students, if the stretch can be cut into known names in just one way."""
        for loosely in (False, True):
            ways: dict[int, list[tuple[Student, ...]]] = {len(stretch.pieces): [()]}
            for start in reversed(range(len(stretch.pieces))):
                ways[start] = [
                    (student, *rest)
                    for name, stop in stretch.names_from(start)
                    for student in self.one(name, loosely=loosely, is_one_piece=stop == start + 1)
                    for rest in ways[stop]
                    if student not in rest
                ][:4]
            if ways[0]:
                return list(ways[0][0]) if len(set(map(frozenset, ways[0]))) == 1 else []
        return []

    def about_a_full_name(self, stretch: Stretch) -> list[Stretch]:
        """The stretch cut before and after a piece that is plainly one student, so that a doubt is about less."""
        for place, piece in enumerate(stretch.pieces):
            if len(names.words(piece)) >= _WORDS_OF_A_FULL_NAME and self.directory.named(piece):
                ends = (0, place, place + 1, len(stretch.pieces))
                return [stretch.part(start, stop) for start, stop in itertools.pairwise(ends) if start < stop]
        return [stretch]

    def shows_a_list(self, stretch: Stretch) -> bool:
        """Whether one piece is a known student's name, of which the pieces beside it are no part."""
        words = [set(names.words(piece)) for piece in stretch.pieces]
        if min(map(len, words)) < 2:
            return False
        return any(
            self.one(piece, loosely=False) or not any(own & set(student.words) for own in words if own is not mine)
            for piece, mine in zip(stretch.pieces, words, strict=True)
            for student in self.one(piece)
        )
