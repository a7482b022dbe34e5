"""A folder or a zip file as a tree of entries that can be read within a limit. Nothing is unpacked to its own name."""

import contextlib
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO, Any, cast

from labkit.errors import Refusal
from labkit.text import printable

_UTF8_NAMES = 0x800
_DEEPEST_FOLDER = 40
# zipfile inflates all the LZMA or bzip2 data that it has read, whatever was asked for, so it is given little at a time.
_SMALL_STEP, _STEP = 64, 1 << 16


@dataclass
class Entry:
    """A file, which can be ``opened``, or a folder with its ``entries``. ``path`` is set for what lies on disk."""

    size: int = 0
    opened: Callable[[], IO[bytes]] | None = None
    entries: dict[str, "Entry"] = field(default_factory=dict)
    path: Path | None = None

    def chunks(self, most: int) -> Iterator[bytes]:
        """The file's first bytes. Raises a Refusal that says what is wrong with it."""
        assert self.opened
        with unpacking(), self.opened() as file:
            while most > 0 and (chunk := file.read(min(getattr(file, "step", _STEP), most))):
                most -= len(chunk)
                yield chunk

    def read(self, most: int) -> bytes:
        return b"".join(self.chunks(most))


@contextlib.contextmanager
def unpacking() -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    except Exception as error:  # Each compression has errors of its own, and a damaged index gives any other.
        if "password" in str(error):
            raise Refusal("It is locked with a password.") from None
        cause = getattr(error, "strerror", "") or str(error) or type(error).__name__
        raise Refusal("It is damaged, or cannot be read ({cause}).", cause=printable(cause[:100])) from None


def on_disk(path: Path, is_wanted: Callable[[Path], bool], depth: int = 0) -> Entry:
    """Links are not followed, since they can lead out of the hand-ins."""
    try:
        if (depth and path.is_symlink()) or depth > _DEEPEST_FOLDER or not (path.is_file() or path.is_dir()):
            return Entry(opened=partial(_fail, Refusal("It is a link or a special file, and was not opened.")))
        if path.is_file():
            return Entry(path.stat().st_size, lambda: path.open("rb"), path=path)
        wanted = filter(is_wanted, path.iterdir())
        return Entry(entries={_tidy(each.name): on_disk(each, is_wanted, depth + 1) for each in wanted})
    except OSError as error:
        return Entry(opened=partial(_fail, error))


def in_zip(archive: zipfile.ZipFile) -> Entry:
    root = Entry()
    for member in archive.infolist():
        parts = [part for part in _name(member).replace("\\", "/").split("/") if part.strip(".")]
        if len(parts) > _DEEPEST_FOLDER:
            raise Refusal("Its folders are nested past the limit of {limit}.", limit=_DEEPEST_FOLDER)
        place = root
        for part in parts if member.is_dir() else parts[:-1]:
            # A zip file can have a folder and a file of one name, or the same name twice.
            while place.entries.setdefault(part, Entry()).opened:
                part += " "
            place = place.entries[part]
        if parts and not member.is_dir():
            name = parts[-1]
            while name in place.entries:
                name += " "
            place.entries[name] = Entry(member.file_size, partial(_member, archive, member))
    return root


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    file: Any = archive.open(member)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        file.step = file.MIN_READ_SIZE = _SMALL_STEP
    return cast(IO[bytes], file)


def _name(member: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 without saying so."""
    with contextlib.suppress(UnicodeError):
        if not member.flag_bits & _UTF8_NAMES:
            return _tidy(member.filename.encode("cp437").decode())
    return _tidy(member.filename)


def _tidy(name: str) -> str:
    return unicodedata.normalize("NFC", printable(name))


def _fail(error: Exception) -> IO[bytes]:
    raise error
