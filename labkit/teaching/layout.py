"""Laying files out in a folder, without ever replacing what somebody has changed."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from labkit.errors import Refusal
from labkit.readings.store import write_atomically
from labkit.shipped import NOTEBOOKS
from labkit.teaching import start_page
from labkit.teaching.translation import translated_file

START = "00-start.ipynb"
# The purpose under which a course folder records labkit's own notebooks and figures.
LAID_OUT = "laid-out"
_PRISTINE = ".labkit/pristine"


@dataclass
class LaidOut:
    """``outdated`` are those of the ``kept`` files that were changed from another version than today's."""

    written: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    outdated: list[str] = field(default_factory=list)


def course_files() -> dict[str, bytes]:
    """The notebooks and their figures, by their paths within the course."""
    paths = sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("figures/*.*")])
    return {name: shipped_file(name) for name in (path.relative_to(NOTEBOOKS).as_posix() for path in paths)}


def shipped_file(name: str) -> bytes:
    """In the present language."""
    path = NOTEBOOKS / name
    return translated_file(name, start_page.completed(path) if name == START else path.read_bytes())


def record_of(folder: Path, purpose: str) -> Path:
    return folder / ".labkit" / f"{purpose}.json"


class Folder:
    """A folder with a record, under ``purpose``, of what labkit last wrote to each of its files."""

    def __init__(self, path: Path, purpose: str) -> None:
        self.path, self.record_path = path, record_of(path, purpose)
        try:
            self._record: dict[str, str] = dict(json.loads(self.record_path.read_bytes()))
        except (OSError, ValueError, TypeError):
            self._record = {}

    def is_changed(self, name: str) -> bool:
        """Whether the file is there, and is not as labkit last wrote it."""
        path = self.path / name
        return path.is_file() and _digest(path.read_bytes()) != self._record.get(name)

    def pristine(self, name: str) -> Path:
        """Where a notebook is kept as labkit wrote it, so that edits to it can be told whatever has changed since."""
        return self.path / _PRISTINE / name

    def pristine_copies(self, files: Mapping[str, bytes]) -> dict[str, bytes]:
        """Those to lay out with the notebooks among these files. One that has been changed keeps its copy."""
        copies = {}
        for name in (name for name in files if name.endswith(".ipynb")):
            if not self.is_changed(name):
                copies[f"{_PRISTINE}/{name}"] = files[name]
            elif self.pristine(name).exists():
                copies[f"{_PRISTINE}/{name}"] = self.pristine(name).read_bytes()
        return copies

    def lay_out(self, files: Mapping[str, bytes], *, prune: bool = False, is_source: bool = False) -> LaidOut:
        """Write what is missing or outdated. With ``prune``, unchanged files that are no longer wanted go.

        With ``is_source``, ``files`` were made from the changes in this folder. A changed file may then equal its new
        content, and must still count as changed, or the next time would undo it.
        """
        done, before = LaidOut(), dict(self._record)
        try:
            for name, content in files.items():
                path = self.path / name
                holds_edits = is_source and name in before and self.is_changed(name)
                if holds_edits or not path.exists() or path.read_bytes() != content:
                    if self.is_changed(name):
                        done.kept.append(name)
                        if name in before and before[name] != _digest(content):
                            done.outdated.append(name)
                        continue
                    done.written.append(name)
                self.put(name, content)
            for name in before.keys() - files.keys() if prune else ():
                self.remove(name)
            if self._record != before:
                self.save_record()
        except OSError as error:
            raise Refusal(
                "{folder} cannot be written: {cause}. Choose another folder.", folder=self.path, cause=error.strerror
            ) from None
        return done

    def put(self, name: str, content: bytes) -> None:
        path = self.path / name
        if not path.exists() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, content, durable=False)
        self._record[name] = _digest(content)

    def remove(self, name: str) -> None:
        """Only a file within the folder, and only if it is as labkit wrote it."""
        if (self.path / name).resolve().is_relative_to(self.path.resolve()) and not self.is_changed(name):
            (self.path / name).unlink(missing_ok=True)
            del self._record[name]

    def save_record(self) -> None:
        self.record_path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self.record_path, json.dumps(self._record, indent=1).encode())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
