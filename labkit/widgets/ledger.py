"""What the pages that show a session have been told: which of their commands are done, and what the work holds."""

import contextlib
import os
import socket
import uuid
from typing import Any
from weakref import WeakKeyDictionary

from labkit.readings.work import as_plain
from labkit.session.session import Session

_BINDER_VARIABLES = ("BINDER_LAUNCH_HOST", "BINDER_REPO_URL", "BINDER_REQUEST")
_ledgers: WeakKeyDictionary[Session, "Ledger"] = WeakKeyDictionary()


class Ledger:
    """A page numbers its commands from 1, for all the session's widgets together, and may send any of them again.

    ``revision`` counts the changes of the work, and ``edition`` those among them that alter what the form's tabs show.
    """

    def __init__(self, session: Session) -> None:
        self.done: dict[str, int] = {}
        self.revision = self.edition = 0
        self._identity = uuid.uuid4().hex
        self._work, self._plain = session.work, as_plain(session.work)
        self._shown = session.case, session.work.revealed

    def admits(self, client: str, number: int) -> bool:
        """Whether it is this command's turn, which comes once. A repeat is not admitted, nor one that follows a gap."""
        if number != self.done.get(client, 0) + 1:
            return False
        self.done[client] = number
        return True

    def advance(self, session: Session) -> list[list[Any]] | None:
        """Catch up with the session. If its work has changed, returns the patch from the revision before."""
        if session.work is self._work:
            return None
        before, self._work, self._plain = self._plain, session.work, as_plain(session.work)
        shown, self._shown = self._shown, (session.case, session.work.revealed)
        self.revision += 1
        self.edition += shown != self._shown
        return patch(before, self._plain)

    def position(self, session: Session) -> dict[str, Any]:
        saved = None
        with contextlib.suppress(OSError):
            saved = session.path.stat().st_mtime
        counts = {"revision": self.revision, "edition": self.edition, "done": dict(self.done)}
        return counts | {"session": self._identity, "savedAt": saved}

    def whole(self, session: Session) -> dict[str, Any]:
        """The work, for a page that has none or has missed a patch, and where its file is."""
        self.advance(session)
        place = {
            "path": str(session.path),
            "name": session.path.name,
            "host": socket.gethostname(),
            "binder": any(map(os.environ.get, _BINDER_VARIABLES)),
        }
        return self.position(session) | {"work": self._plain, "place": place}


def ledger_of(session: Session) -> Ledger:
    if session not in _ledgers:
        _ledgers[session] = Ledger(session)
    return _ledgers[session]


def patch(old: Any, new: Any, path: tuple[str, ...] = ()) -> list[list[Any]]:
    """The steps from one JSON value to another: ``[path, value]`` sets, and ``[path, items, start, count]`` splices."""
    if old == new:
        return []
    if isinstance(old, dict) and isinstance(new, dict) and list(new)[: len(old)] == list(old):
        within = (patch(old[key], new[key], (*path, key)) if key in old else [[(*path, key), new[key]]] for key in new)
        return [step for steps in within for step in steps]
    if isinstance(old, list) and isinstance(new, list):
        start = _alike(old, new)
        end = _alike(old[start:][::-1], new[start:][::-1])
        return [[path, new[start : len(new) - end], start, len(old) - end - start]]
    return [[path, new]]


def _alike(one: list[Any], other: list[Any]) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((index for index, (a, b) in pairs if a != b), min(len(one), len(other)))
