"""The work file on disk: written whole or not at all, and never over somebody else's changes."""

import contextlib
import os
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from labkit.decode import check_size, read_bytes
from labkit.errors import Refusal
from labkit.readings import work as work_format
from labkit.readings.work import SUFFIX, NewerFormat, Work

_LOCK_SECONDS = 3
# On Windows a virus scanner or a sync client holds a file for a moment after it changes, and blocks its replacement.
_RETRY_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
_DRAFT = re.compile(r"\.(?P<name>.+)\.\d+\.tmp")
_ABANDONED_SECONDS = 600


class ChangedElsewhere(Exception):
    """The file is no longer what this kernel last read or wrote."""


@dataclass(frozen=True)
class Opened:
    """``set_aside`` is where a damaged file went; ``work`` is then the last good one, if there is any."""

    work: Work | None
    set_aside: Path | None = None


def write_atomically(path: Path, data: bytes, *, durable: bool = True) -> None:
    """A reader, or a crash, finds the old content or the new, never a part."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(data)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        replace_file(draft, path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)


def replace_file(source: Path, target: Path) -> None:
    """Waits a moment for a file that another program holds."""
    for pause in _RETRY_PAUSES:
        with contextlib.suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


class Store:
    """One work file. Its lock and its last good copy live in a hidden folder beside it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._hidden = path.parent / ".labkit"
        self._last_good = self._hidden / f"{path.name}.last-good"
        self._seen: bytes | None = None

    def open(self, practical: str) -> Opened:
        """A file that is refused does not count as seen, so no later save overwrites it."""
        with contextlib.suppress(OSError):
            self._clear_drafts()
        data = self._on_disk()
        try:
            work = None if data is None else work_format.loads(data)
        except NewerFormat:
            raise
        except Refusal:
            return self._recover(practical)
        if work and work.practical != practical:
            raise Refusal("This work file belongs to {other}. Give this form another name.", other=work.practical[:60])
        self._seen = data
        return Opened(work)

    def is_changed_elsewhere(self) -> bool:
        return self._on_disk() not in (None, self._seen)

    def save(self, work: Work) -> None:
        """Raises ChangedElsewhere or OSError, and leaves the file as it was."""
        data = work_format.dumps(work).encode()
        check_size(len(data))
        with self._locked():
            if self.is_changed_elsewhere():
                raise ChangedElsewhere
            write_atomically(self.path, data)
            self._seen = data
            with contextlib.suppress(OSError):
                write_atomically(self._last_good, data, durable=False)

    def take_over(self, work: Work) -> Path | None:
        """Write the file whatever it holds now, which is first copied to the path returned."""
        with self._locked():
            self._seen, copy = self._on_disk(), None
            if self._seen is not None:
                write_atomically(copy := self.sibling("replaced"), self._seen)
        self.save(work)
        return copy

    def sibling(self, reason: str) -> Path:
        """A free name beside the work file, for a version of it that must not be lost."""
        stem = f"{self.path.name.removesuffix(SUFFIX)}.{reason}-{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}"
        names = (self.path.with_name(f"{stem}{'-' + str(n) if n else ''}{SUFFIX}") for n in range(10_000))
        return next(path for path in names if not path.exists())

    def _recover(self, practical: str) -> Opened:
        aside = self.sibling("damaged")
        try:
            replace_file(self.path, aside)
            self._seen = None
        except OSError:
            aside, self._seen = self.path, b"unreadable"
        try:
            work = work_format.loads(read_bytes(self._last_good))
        except Refusal:
            return Opened(None, aside)
        return Opened(work if work.practical == practical else None, aside)

    def _clear_drafts(self) -> None:
        """Remove what killed kernels left half written. The file's own drafts exist only while its lock is held."""
        for draft in (*self.path.parent.glob(".*.tmp"), *self._hidden.glob(".*.tmp")):
            name = match["name"] if (match := _DRAFT.fullmatch(draft.name)) else ""
            if name in (self.path.name, self._last_good.name):
                with self._locked():
                    draft.unlink(missing_ok=True)
            elif SUFFIX in name and time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                draft.unlink(missing_ok=True)

    def _on_disk(self) -> bytes | None:
        return read_bytes(self.path) if self.path.exists() else None

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        from filelock import FileLock  # Slow to import, and not needed until the first edit.

        self._hidden.mkdir(exist_ok=True)
        with FileLock(self._hidden / f"{self.path.name}.lock", timeout=_LOCK_SECONDS):
            yield
