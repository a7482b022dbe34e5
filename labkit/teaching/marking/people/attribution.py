"""One line for each student and practical: whose work each hand-in is, which counts, and who has none."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from labkit.teaching.marking.download.platforms import MOODLE
from labkit.teaching.marking.download.uploads import DAMAGED
from labkit.teaching.marking.flags import Flag
from labkit.teaching.marking.people import names, submissions
from labkit.teaching.marking.people.roster import Enrolled
from labkit.teaching.marking.people.students import LISTED, Directory, Student
from labkit.teaching.marking.people.submissions import Senders, Submission
from labkit.teaching.marking.records import File, HandIn, Records
from labkit.text import all_of, quoted, say, say_count, sentences

_MOST_FILES_NAMED = 6


@dataclass(eq=False)
class Party:
    """A hand-in with its ``files``, the file that each of its ``senders`` sent, and those ``named`` in it."""

    hand_in: HandIn
    files: list[File] = field(default_factory=list)
    senders: dict[Student, File] = field(default_factory=dict)
    named: list[Student] = field(default_factory=list)
    team: str = ""
    folders: list[str] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)

    @property
    def students(self) -> list[Student]:
        return list(dict.fromkeys([*self.named, *self.senders]))

    def file_of(self, student: Student | None = None) -> File:
        return (student and self.senders.get(student)) or self.files[0]


@dataclass(eq=False)
class Line:
    """It has the ``party`` whose work counts, or else a ``problem``. ``others`` did not count."""

    student: Student
    practical: str
    party: Party | None = None
    others: list[Party] = field(default_factory=list)
    file: File | None = None
    problem: str = ""
    team: str = ""
    flags: list[Flag] = field(default_factory=list)

    @property
    def key(self) -> str:
        return f"{self.practical} {min(self.student.keys, default=self.file.path if self.file else '')}"

    @property
    def every_flag(self) -> list[Flag]:
        return [*self.flags, *(self.party.flags if self.party else ())]

    @property
    def group(self) -> str:
        partners = sorted(student.name for student in self.party.named) if self.party else []
        return self.team or self.student.group or ("; ".join(partners) if len(partners) > 1 else "")

    @property
    def identifier(self) -> str:
        return self.student.identifier if self.student.origin == LISTED else self._sent_as()[1]

    @property
    def participant(self) -> str:
        """The student's number in the Moodle assignment that the file came from."""
        platform, number = self._sent_as()
        return number if platform == MOODLE else ""

    def _sent_as(self) -> tuple[str, str]:
        sender = self.file and self.file.sender and self.student.senders.get(self.file.sender.download)
        return (sender.platform, sender.identifier) if sender else ("", self.student.identifier)


class Attribution:
    """``told`` has the instructor's answers about names, and ``chosen`` the file that is to count for a line.

    ``expected`` are the practicals that the class was to hand in: those given, or else those that most of it did.
    """

    def __init__(
        self,
        records: Records,
        enrolled: Iterable[Enrolled],
        expected: Sequence[str],
        told: Mapping[str, str],
        chosen: Mapping[str, str],
    ) -> None:
        self.directory = Directory(enrolled, told)
        self.senders = Senders(self.directory)
        self.parties = {hand_in.digest: Party(hand_in, flags=list(hand_in.flags)) for hand_in in records.hand_ins()}
        self._submissions = submissions.gather(records.files())
        for submission in self._submissions:
            self.senders.find(submission)
            self._take(submission)
        self._read_names()
        for one, other, count in records.matches():
            self._flag_match(self.parties[one], self.parties.get(other), count)
        self._lines: dict[Student, dict[str, Line]] = defaultdict(dict)
        self._choose(chosen)
        counts = Counter(practical for own in self._lines.values() for practical in own)
        self.expected = list(expected) or sorted(name for name in counts if 2 * counts[name] > len(self._lines))
        self._add_problems()
        self._add_missing()
        self._add_doubts()
        lines = (line for own in self._lines.values() for line in own.values())
        self.lines = sorted(lines, key=lambda line: (line.practical, names.words(line.student.name), line.identifier))

    def _take(self, submission: Submission) -> None:
        for file in sorted((each for each in submission.files if each.hand_in), key=lambda each: each.order):
            party = self.parties[file.hand_in]
            party.files.append(file)
            party.senders |= dict.fromkeys(submission.students, file)
            party.team = party.team or submission.team
            party.folders += [submission.folder] * bool(submission.folder)

    def _read_names(self) -> None:
        """Twice, since a name that is plain in one hand-in can settle a list in another."""
        asked_of_senders = dict(self.directory.doubts)
        for _ in range(2):
            self.directory.doubts = dict(asked_of_senders)
            for party in self.parties.values():
                party.named = self._named_in(party)
        unsettled = {doubt.stand_in for doubt in self.directory.doubts.values()}
        for party in self.parties.values():
            if not names.stretches(party.hand_in.names):
                party.flags.append(Flag("no_names", say("It gives no names.")))
            strangers = [each for each in party.senders if each not in party.named and not each.anonymous]
            in_doubt = {word for each in party.named if each in unsettled for word in each.words}
            strangers = [each for each in strangers if in_doubt.isdisjoint(each.words)]
            if strangers and party.named:
                text = say("It was handed in by {students}, whom it does not name.", students=_listed(strangers))
                party.flags.append(Flag("not_named", text))
            elif len(strangers) > 1 and party.hand_in.has_readings and not _are_partners(party, party, self.directory):
                party.flags.append(
                    Flag("copy", say("The same file was handed in by {students}.", students=_listed(strangers)))
                )

    def _named_in(self, party: Party) -> list[Student]:
        typed, file = party.hand_in.names, party.files[0].box
        if not (stretches := names.stretches(typed)):
            if party.senders:
                return []
            typed = "; ".join(party.folders)
            if not names.stretches(typed):
                return self.directory.ask(party.hand_in.digest, "", file)
        elif _needs_no_names(party, stretches):
            return []
        return self.directory.read(typed, party.senders, party.hand_in.digest, file) or (
            [] if party.senders else [Student("", "")]
        )

    def _flag_match(self, one: Party, other: Party | None, count: int) -> None:
        if not other:
            text = say_count("{count} row matches the example data.", "{count} rows match the example data.", count)
            one.flags.append(Flag("example_rows", text))
        elif not _are_partners(one, other, self.directory):
            for party, file in ((one, other.files[0].box), (other, one.files[0].box)):
                text = say_count("{count} row matches {file}.", "{count} rows match {file}.", count, file=file)
                party.flags.append(Flag("copy", text))

    def _choose(self, chosen: Mapping[str, str]) -> None:
        sent = {(each, party.hand_in.practical) for party in self.parties.values() for each in party.senders}
        for party in self.parties.values():
            for student in party.students:
                practical = party.hand_in.practical
                self._lines[student].setdefault(practical, Line(student, practical)).others.append(party)
        for line in (line for own in self._lines.values() for line in own.values()):
            student = line.student
            wanted = chosen.get(line.key)
            line.party = max(line.others, key=lambda each: (each.hand_in.digest == wanted, *_rank(each, student, sent)))
            line.others.remove(line.party)
            line.file, line.team = line.party.file_of(student), line.party.team
            if line.others:
                others = all_of(party.file_of(student).path for party in line.others[:_MOST_FILES_NAMED])
                text = say("{file} counted, and not {others}.", file=line.file.path, others=others)
                line.flags.append(Flag("several_files", text))

    def _add_problems(self) -> None:
        """A file that could not be marked gets a line, or a flag on the line of a student who has a mark anyway."""
        usual: dict[str, Counter[str]] = defaultdict(Counter)
        for file in (file for each in self._submissions for file in each.files if file.hand_in):
            usual[file.sender.download if file.sender else ""][file.practical] += 1
        for submission in self._submissions:
            marked = [file for file in submission.files if file.hand_in]
            damaged = [file for file in submission.files if file.kind == DAMAGED]
            files = damaged if damaged or marked else submission.files
            if not files:
                continue
            common = usual[submission.sender.download if submission.sender else ""]
            guesses = [name for name in common if 2 * common[name] > common.total()]
            practical = next((file.practical for file in (*files, *marked) if file.practical), "".join(guesses))
            problem = sentences(
                *(say("{place}: {reason}", place=file.path, reason=file.problem) for file in files[:_MOST_FILES_NAMED])
            )
            for student in self._owners(submission, marked):
                own = self._lines[student]
                line = own.get(practical) or (None if practical else next(iter(own.values()), None))
                if line and line.party:
                    line.flags.append(Flag("not_marked", say("Not marked: {problem}", problem=problem)))
                elif line and not submission.sender:
                    line.problem = sentences(line.problem, problem)
                elif not line or student in submission.students:
                    own[practical] = Line(student, practical, file=files[0], problem=problem, team=submission.team)

    def _owners(self, submission: Submission, marked: list[File]) -> list[Student]:
        if marked:
            return submission.students or self.parties[marked[0].hand_in].students
        typed = next((file.names for file in submission.files if names.stretches(file.names)), submission.folder)
        box = submission.files[0].box
        named = self.directory.read(typed, submission.students, box, box)
        return list(dict.fromkeys([*submission.students, *named])) or [Student("", "")]

    def _add_missing(self) -> None:
        for student in (each for each in self.directory.everybody if each.origin == LISTED):
            own = self._lines[student]
            for practical in self.expected or [""] * (not own):
                if practical not in own and not ("" in own and own[""].file):
                    own[practical] = Line(student, practical, problem=say("Nothing was handed in."))

    def _add_doubts(self) -> None:
        for doubt in self.directory.doubts.values():
            if doubt.stand_in and doubt.text:
                flag = Flag("who", say("Who is meant by {text}? Say so in the marking form.", text=quoted(doubt.text)))
                for line in self._lines[doubt.stand_in].values():
                    line.flags.append(flag)


def _needs_no_names(party: Party, stretches: list[names.Stretch]) -> bool:
    """Under blind marking names cannot be matched. They need not be, if there are no more of them than of senders."""
    most = sum(len(each.pieces) for each in stretches)
    return all(each.anonymous for each in party.senders) and most <= len(party.senders)


def _rank(party: Party, student: Student, sent: set[tuple[Student, str]]) -> tuple[object, ...]:
    """Nobody's own file gives way to one that merely names them, unless their own has no readings.

    Without a platform, a file is taken to be from the first student that it names. A copy with a name added names
    somebody who ``sent`` another file, and so does not take the original's place for a partner who sent nothing.
    """
    file = party.file_of(student)
    is_own = student in (party.senders or party.named[:1])
    apart = 0 if is_own else sum((e, party.hand_in.practical) in sent for e in party.named if e not in party.senders)
    return party.hand_in.has_readings, is_own, -apart, file.order, party.hand_in.size, file.path


def _are_partners(one: Party, other: Party, directory: Directory) -> bool:
    """Both hand-ins must be of the same students: nobody becomes a partner by adding a name to a copy."""
    these, those = set(one.students), set(other.students)
    if one.hand_in.practical != other.hand_in.practical:
        # A later practical may use the same students' readings again.
        return bool(these & those)
    is_one_team = any(these | those <= set(directory.team_of(student)) for student in one.students[:1])
    if is_one_team or (one.team and one.team == other.team):
        return True
    is_same_sender = bool(one.senders) and one.senders.keys() == other.senders.keys()
    is_same_folder = bool(one.folders) and set(one.folders) == set(other.folders)
    return one is not other and (these == those or is_same_sender or is_same_folder)


def _listed(students: Sequence[Student]) -> str:
    return all_of(student.name for student in students[: 2 * _MOST_FILES_NAMED])


def counted(lines: Iterable[Line]) -> Iterator[Party]:
    """Each hand-in that counts for somebody, once."""
    return iter(dict.fromkeys(line.party for line in lines if line.party))
