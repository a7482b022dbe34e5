"""The output folder. A file that the instructor has changed or has open is kept, and the new one is numbered."""

import contextlib
import itertools
import json
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from labkit.errors import Refusal
from labkit.readings.store import write_atomically
from labkit.teaching.layout import Folder, record_of

PURPOSE = "marks"
_MOST_VERSIONS = 200


def is_output(folder: Path) -> bool:
    return record_of(folder, PURPOSE).is_file()


class Output(Folder):
    """``kept`` are the files in whose place a numbered one was written."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, PURPOSE)
        self.kept: list[str] = []
        self._written: set[str] = set()
        with self.writing():
            if not self.record_path.exists():
                self.save_record()

    def write(self, name: str, content: bytes) -> str:
        """Returns the name that the file was given."""
        for version in itertools.islice(versions(name), _MOST_VERSIONS):
            if version.casefold() in self._written:
                continue
            if not self.is_in_use(version):
                with self.writing():
                    try:
                        self.put(version, content)
                    except OSError:
                        if not (self.path / version).exists():
                            raise
                    else:
                        self._written.add(version.casefold())
                        return version
            self.kept.append(version)
        raise Refusal("{folder} has too many versions of {file}. Move some away.", folder=self.path, file=name)

    def is_in_use(self, name: str) -> bool:
        """Excel and LibreOffice put a file beside one that they have open. On Windows it cannot be replaced then."""
        path = self.path / name
        try:
            locks = (path.with_name(f"~${path.name}"), path.with_name(f".~lock.{path.name}#"))
            return path.is_dir() or self.is_changed(name) or (path.exists() and any(map(Path.exists, locks)))
        except OSError:
            return True

    def finish(self) -> None:
        """What an earlier run wrote and this one did not is out of date, and goes unless it is in use."""
        for name in list(self._record):
            if name.casefold() not in self._written and name not in self.kept and not self.is_in_use(name):
                with contextlib.suppress(OSError):
                    self.remove(name)
        with self.writing():
            self.save_record()

    def remembered(self, name: str) -> Any:
        try:
            return json.loads((self.record_path.parent / f"{name}.json").read_bytes())
        except (OSError, ValueError):
            return None

    def remember(self, name: str, content: object) -> None:
        with self.writing():
            write_atomically(self.record_path.parent / f"{name}.json", json.dumps(content).encode())

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise Refusal(
                "{folder} cannot be written: {cause}. Choose another with -o.", folder=self.path, cause=error.strerror
            ) from None


def versions(name: str) -> Iterator[str]:
    path = PurePosixPath(name)
    yield name
    yield from (str(path.with_stem(f"{path.stem}-{count}")) for count in itertools.count(2))
