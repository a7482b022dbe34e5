"""One work file in use: the work, its history and its analysis, shared by all the widgets of a notebook."""

import os
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from labkit.analysis.practical import Practical
from labkit.errors import Refusal, within
from labkit.quantities.rig import BASED_ON
from labkit.readings.layout import Layout
from labkit.readings.sheet import Sheet
from labkit.readings.work import SUFFIX, Test, Work
from labkit.session import attempts, examples, folder, nearby, unchecked
from labkit.session.autosave import Autosave
from labkit.session.case import Case, example_case, following_traces, handed_in, is_edited
from labkit.session.plain import PlainNotebook
from labkit.session.rig_loading import rig_of
from labkit.session.trial import Trial
from labkit.text import say

OptionalPath = str | os.PathLike[str] | None
_HISTORY = 200
_WRITTEN = ("names", "answers", "attempts", "revealed")
_open: dict[Path, "Session"] = {}


class _Step(NamedTuple):
    before: Work
    after: Work


class Session:
    """Hold ``lock`` while changing it: a kernel may run widget callbacks on a thread of their own."""

    def __init__(self, practical: Practical[Any], path: Path) -> None:
        self.practical, self.path = practical, path
        self.lock = threading.RLock()
        self.autosave = Autosave(path, practical.name)
        self.work = Work(practical.name)
        self.rig_path: Path | None = None
        self.watchers: dict[str, Callable[[], None]] = {}
        self._past: deque[_Step] = deque(maxlen=_HISTORY)
        self._undone: deque[_Step] = deque()
        self._case: Case | None = None
        self.trial = Trial()

    def load(self, *, discard: bool = False) -> None:
        """Read the course folder and the work file again, unless that would lose unsaved work."""
        self.provisions = folder.provisions(self.practical, self.path.parent, self.rig_path)
        before = self.with_course_rig(self.work)
        is_kept = self.autosave.holds_unsaved_work and not discard
        work = self.work if is_kept else self.autosave.open(self.provisions.method)
        with within(self.path.name):
            self._adopt(self.with_course_rig(work))
        if self.work.own != before.own:
            # Undo would take back another kernel's edits together with one of this kernel's.
            self._past.clear()
            self._undone.clear()

    def catch_up(self) -> list[str]:
        """Take in what another kernel has saved since, so that a download is whole. Returns what to tell the user."""
        try:
            if self.autosave.holds_unsaved_work or not self.autosave.store.is_changed_elsewhere():
                return []
            self.load()
        except Refusal as refusal:
            return [say("{reason} The download holds the work as it is shown here.", reason=refusal)]
        return [say("The work was changed in another window. Those changes are now shown here, and are included.")]

    def with_course_rig(self, work: Work) -> Work:
        # Rows of an older file are matched with their traces under the rig with which they were written.
        work = replace(work, own=following_traces(self.practical, work.own, work.method))
        rig = self.provisions.rig
        tables = rig.tables | {
            name: sheet for name, sheet in work.own.tables.items() if name not in rig.tables or sheet.rows
        }
        own = replace(work.own, tables=tables, rig_file=rig.settings or work.own.rig_file)
        if rig.settings and rig.settings != work.own.rig_file:
            # A rig that the course gives or changes later overrules the student's answer that it is the guide's.
            own = replace(own, settings={key: text for key, text in own.settings.items() if key != BASED_ON})
        work = replace(work, own=own, showing_example=work.showing_example and self.has_example)
        return unchecked.checked(self.practical, work)

    @property
    def stem(self) -> str:
        """What the names of downloads and logs begin with."""
        return self.path.name.removesuffix(SUFFIX)

    @property
    def has_example(self) -> bool:
        return bool(self.provisions.reference) or (self.provisions.example and examples.has_example(self.practical))

    @property
    def example_titles(self) -> dict[str, str]:
        """Those of the practical's own examples that the course offers."""
        return examples.titles(self.practical) if self.has_example and not self.provisions.reference else {}

    @property
    def original_example(self) -> Test:
        if not self.has_example:
            return Test()
        return self.provisions.reference or examples.example(self.practical, self.work.example_name).test

    @property
    def case(self) -> Case:
        """The test on show. It is kept while only answers change, so that they cost no new analysis."""
        assert self._case
        return self._case

    @property
    def hand_in(self) -> Case:
        case = handed_in(self.practical, self.work)
        return replace(self.case, work=self.work) if case.stamp else case

    def layout(self, table: str) -> Layout:
        return self.case.given.layouts[table]

    def sheet(self, table: str) -> Sheet:
        return self.case.test.tables.get(table) or Sheet.blank(self.layout(table))

    def hides(self, part: str) -> bool:
        """The example is open to all, but not once other readings have been typed into it."""
        if not self.provisions.hide_until_checked or part in self.work.revealed:
            return False
        return not self.work.showing_example or is_edited(self.practical, self.case.test, self.original_example)

    def change(self, work: Work, *, undoable: bool = True) -> None:
        """Save first, so that nothing that follows can lose the edit."""
        before = self.work
        if work == before:
            return
        self._adopt(work)
        self.autosave.save(self.work)
        if undoable:
            self._past.append(_Step(before, work))
            self._undone.clear()

    def change_test(self, test: Test) -> None:
        if not self.work.showing_example:
            self.change(replace(self.work, own=test))
        else:
            self.change(replace(self.work, example=None if test == self.original_example else test))

    def change_sheet(self, table: str, sheet: Sheet) -> None:
        if sheet != self.sheet(table):
            self.change_test(replace(self.case.test, tables=self.case.test.tables | {table: sheet}))

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def undo(self) -> None:
        self._take_back(self._past, self._undone)

    def redo(self) -> None:
        self._take_back(self._undone, self._past)

    def tell_watchers(self) -> None:
        for watcher in list(self.watchers.values()):
            watcher()

    def _take_back(self, steps: deque[_Step], opposite: deque[_Step]) -> None:
        """What was written in answer boxes since a step stays, unless the step replaced it, as an upload does."""
        if steps:
            now, (before, after) = self.work, steps.pop()
            kept = {name: getattr(now, name) for name in _WRITTEN if getattr(before, name) == getattr(after, name)}
            self.change(replace(before, **kept), undoable=False)
            opposite.append(_Step(now, self.work))

    def _adopt(self, work: Work) -> None:
        """Refuses, changing nothing, if the work's settings are not valid."""
        if work.showing_example and not self.has_example:
            raise Refusal("This practical has no example here.")
        if work.showing_example:
            case = example_case(self.practical, work, self.provisions.reference)
        else:
            case = Case(self.practical, work.own, work.method)
            work = work if case.test is work.own else replace(work, own=case.test)
        old = self._case
        if not (old and _identity(old) == _identity(case)):
            for test in (work.own, case.test):
                rig_of(self.practical, test, work.method)
            self._case = case
        self.work = attempts.anchored(self.case, work)


def _identity(case: Case) -> tuple[object, ...]:
    return case.practical, case.test, case.method, case.stamp


def _folder_of(file: OptionalPath) -> list[Path]:
    return [Path(file).parent] if file else []


def session_with_readings(practical: str, work: OptionalPath = None) -> Session:
    """The session, for a widget that has no use without a table."""
    found = nearby.practical(practical, *_folder_of(work))
    if isinstance(found, PlainNotebook):
        raise found.no_readings()
    if not found.tables:
        raise Refusal(
            "The practical {name} has no readings to stream or to work by hand. labkit.form shows its exercises and "
            "checks them.",
            name=practical,
        )
    return session_for(practical, work)


def session_based_on(base: Practical[Any], practical: str, work: OptionalPath = None) -> Session:
    """The session, for a widget that serves one practical under whatever name a course gives it."""
    found = nearby.practical(practical, *_folder_of(work))
    if base.name not in (found.name, found.based_on):
        raise Refusal("This widget belongs to {base}, and {name} is not based on it.", base=base.name, name=practical)
    return session_for(practical, work)


def session_for(practical: str, work: OptionalPath = None, rig: OptionalPath = None) -> Session:
    """The kernel's one session on a work file, brought up to date with the disk."""
    found = nearby.practical(practical, *_folder_of(work), *_folder_of(rig))
    path = Path(work or f"{found.name}{SUFFIX}")
    path = (path if path.name.endswith(SUFFIX) else path.with_name(path.name + SUFFIX)).resolve()
    session = _open.get(path) or Session(found, path)
    if session.practical.name != practical:
        raise Refusal(
            "{name} is in use for {other}. Choose another name.", name=path.name, other=session.practical.name
        )
    with session.lock:
        session.practical = found  # An author may have registered it anew.
        session.rig_path = Path(rig) if rig else session.rig_path
        session.load()
        _open[path] = session
        session.tell_watchers()
    return session
