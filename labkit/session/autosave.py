"""Keeping a work file saved, and saying so plainly whenever it is not."""

from dataclasses import dataclass
from pathlib import Path

from labkit.errors import Refusal, within
from labkit.readings import work as work_format
from labkit.readings.store import ChangedElsewhere, Store, write_atomically
from labkit.readings.work import METHODS, Work
from labkit.text import say

UNSAVED, CONFLICT, RESTORED, DAMAGED = "unsaved", "conflict", "restored", "damaged"


@dataclass(frozen=True)
class Trouble:
    kind: str
    message: str


class Autosave:
    def __init__(self, path: Path, practical: str) -> None:
        self.store = Store(path)
        self.trouble: Trouble | None = None
        self._practical = practical
        self._copy: Path | None = None

    @property
    def holds_unsaved_work(self) -> bool:
        return bool(self.trouble and self.trouble.kind in (UNSAVED, CONFLICT))

    def open(self, method: str = METHODS[0]) -> Work:
        """Without a file, the work is new and has the ``method``."""
        with within(self.store.path.name):
            opened = self.store.open(self._practical)
        if self.holds_unsaved_work:
            self.trouble, self._copy = None, None
        if opened.set_aside and opened.work:
            message = say(
                "The work file was damaged and is set aside as {name}. This is its last good version.",
                name=opened.set_aside.name,
            )
            self.trouble = Trouble(RESTORED, message)
            self.save(opened.work)
        elif opened.set_aside:
            message = say(
                "The work file was damaged and is set aside as {name}. There is no earlier version of it here.",
                name=opened.set_aside.name,
            )
            self.trouble = Trouble(DAMAGED, message)
        return opened.work or Work(self._practical, method)

    def save(self, work: Work) -> None:
        try:
            try:
                self.store.save(work)
            except ChangedElsewhere:
                self._save_beside(work)
            else:
                self.trouble = None if self.holds_unsaved_work else self.trouble
        except (OSError, Refusal) as error:
            self._failed(error)

    def keep_mine(self, work: Work) -> Path | None:
        """End a conflict in favour of this kernel. The other version goes to the path returned."""
        try:
            theirs = self.store.take_over(work)
            if self._copy:
                self._copy.unlink(missing_ok=True)
        except (OSError, Refusal, ChangedElsewhere) as error:
            self._failed(error)
            return None
        self.trouble, self._copy = None, None
        return theirs

    def take_copy(self, work: Work) -> Path | None:
        """Keep work that is about to be replaced beside the work file, if the disk allows."""
        copy = self.store.sibling("replaced")
        try:
            write_atomically(copy, work_format.dumps(work).encode())
        except OSError:
            return None
        return copy

    def _save_beside(self, work: Work) -> None:
        self._copy = self._copy or self.store.sibling("conflict")
        write_atomically(self._copy, work_format.dumps(work).encode())
        message = say(
            "{name} was changed by another kernel or program, and has not been overwritten. "
            "What you see here is being saved as {copy}.",
            name=self.store.path.name,
            copy=self._copy.name,
        )
        self.trouble = Trouble(CONFLICT, message)

    def _failed(self, error: Exception) -> None:
        cause = getattr(error, "strerror", None) or str(error).rstrip(".")
        message = say(
            "Your work is NOT being saved ({cause}). Download it now; it will be lost when the kernel stops."
            if cause
            else "Your work is NOT being saved: its file is in use. Download it now; "
            "it will be lost when the kernel stops.",
            cause=cause,
        )
        self.trouble = Trouble(UNSAVED, message)
