"""Every file that a class handed in, with who sent it. A work file is known by its content, and only parsed as data."""

import contextlib
import re
import tempfile
import zipfile
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO

from labkit import limits
from labkit.decode import check_size, decode
from labkit.errors import Refusal, within
from labkit.readings import work
from labkit.teaching.marking.download import archives, platforms
from labkit.teaching.marking.download.archives import Entry
from labkit.teaching.marking.download.platforms import Label, Sender
from labkit.teaching.marking.output.folder import is_output
from labkit.text import say

WORK, DAMAGED, OTHER, RECEIPT = "work", "damaged", "other", "receipt"
_START = 4096
_IS_WORK = re.compile(rf'(?<!\\)"format"\s*:\s*"{work.FORMAT}"')
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype"}
_OTHER_ARCHIVES = (b"Rar!", b"7z\xbc\xaf", b"\x1f\x8b", b"\xfd7zXZ", b"BZh")
_LITTER = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")
# Where no platform says who sent them, these are the instructor's own.
_COURSE_FILES = (".toml", ".py", ".md", ".svg")


@dataclass(frozen=True)
class Upload:
    """A file of the ``kind`` work has its ``data``. Any other has the ``problem`` that keeps it from being marked.

    ``box`` is the student's own zip file that it came in, or else the file itself. The larger ``order`` is the later.
    """

    file: str
    box: str
    kind: str
    sender: Sender | None = None
    order: tuple[float, ...] = ()
    data: bytes = b""
    problem: str = ""


@dataclass
class _Allowance:
    """What may still be unpacked."""

    size: int
    files: int

    def __post_init__(self) -> None:
        self._limits = {"size": self.size / 1e6, "files": self.files}

    def spend(self, members: list[zipfile.ZipInfo]) -> None:
        self.size -= sum(member.file_size for member in members)
        self.files -= len(members)
        if min(self.size, self.files) < 0:
            raise Refusal("It unpacks to more than the limit of {size:g} MB or {files} files.", **self._limits)


@dataclass(frozen=True)
class _Place:
    """Where the walk stands. ``downloaded`` is the time of the class's zip file.

    All the zip files within a student's count towards their ``own`` allowance, and not towards the class's.
    """

    file: str = ""
    box: str = ""
    label: Label | None = None
    downloaded: float = 0
    depth: int = 0
    shared: _Allowance | None = None
    own: _Allowance | None = None

    def upload(self, kind: str, data: bytes = b"", problem: str = "") -> Upload:
        sender, attempt = (self.label.sender, self.label.attempt) if self.label else (None, 0)
        # A browser numbers each further download of a name.
        copies = [int(n) for pair in re.findall(r"\((\d{1,3})\)|hand-in-(\d{1,3})\b", self.file) for n in pair if n]
        order = (attempt, self.downloaded, max(copies, default=0))
        return Upload(self.file, self.box or self.file, kind, sender, order, data, problem)


class Walk:
    """The uploads in a folder or a zip file. ``progress`` is told how many files are done, of those known so far."""

    def __init__(self, source: Path, left_out: Collection[Path], progress: Callable[[int, int], None]) -> None:
        if not source.exists():
            raise Refusal("{source} does not exist. Name the platform's zip file, or a folder.", source=source)
        self._source, self._progress = source, progress
        self._left_out = {path.resolve() for path in left_out}
        self._done = self._total = 0

    def __iter__(self) -> Iterator[Upload]:
        root = archives.on_disk(self._source, self._is_wanted)
        if not root.opened:
            self._total = _count(root)
            yield from self._folder(root, _Place())
        elif root.read(2) == b"PK" or self._source.suffix.lower() == ".zip":
            self._total = 1
            with within(self._source):
                yield from self._zip(root, _Place(), self._source.name)
        else:
            self._total = 1
            yield from self._folder(Entry(entries={self._source.name: root}), _Place())

    def _is_wanted(self, path: Path) -> bool:
        holds_marks = path.is_dir() and is_output(path)
        return not (_is_litter(path.name) or holds_marks or path.resolve() in self._left_out)

    def _folder(self, folder: Entry, place: _Place) -> Iterator[Upload]:
        names = _listed(folder)
        # What a student calls a file never says who sent it.
        labels = {} if place.label else platforms.labels(names, place.file)
        for name in names:
            entry, label = folder.entries[name], labels.get(name, place.label)
            inner = replace(place, file=f"{place.file}/{name}".lstrip("/").rstrip(), label=label)
            if entry.opened:
                if label or place.box or not name.lower().endswith(_COURSE_FILES):
                    yield from self._file(entry, inner)
                if not place.box:
                    self._done += 1
                    self._progress(self._done, self._total)
            elif _count(entry):
                yield from self._folder(entry, inner)
            elif name in labels:
                yield inner.upload(OTHER, problem=say("It is an empty folder."))

    def _file(self, entry: Entry, place: _Place) -> Iterator[Upload]:
        name = PurePosixPath(place.file).name.lower()
        try:
            start = entry.read(_START)
            if place.label and place.label.receipt and not place.box:
                yield place.upload(RECEIPT, start)
            elif start.startswith(b"PK") and (start[2:4] in (b"\3\4", b"\5\6") or name.endswith(".zip")):
                yield from self._zip(entry, place)
            elif name.endswith(".json") or (work.is_work(start) and not name.endswith(".ipynb")):
                check_size(entry.size)
                yield _text_upload(entry.read(limits.FILE_BYTES), place, name)
            elif work.is_work(start) and _IS_WORK.search(start.decode(errors="replace")):
                check_size(entry.size)
                yield place.upload(WORK, entry.read(limits.FILE_BYTES))
            else:
                yield _other_upload(start, place, name)
        except Refusal as refusal:
            yield place.upload(DAMAGED, problem=str(refusal))

    def _zip(self, entry: Entry, place: _Place, source_name: str = "") -> Iterator[Upload]:
        if place.depth >= limits.ZIP_DEPTH:
            raise Refusal("It lies within more than {limit} zip files, one in another.", limit=limits.ZIP_DEPTH - 1)
        with contextlib.ExitStack() as stack:
            with archives.unpacking():
                archive = stack.enter_context(zipfile.ZipFile(entry.path or stack.enter_context(_copied(entry, place))))
            members = archive.infolist()
            if len(members) > limits.DOWNLOAD_FILES:
                _Allowance(limits.DOWNLOAD_BYTES, limits.DOWNLOAD_FILES).spend(members)
            root = archives.in_zip(archive)
            if _DOCUMENT_PARTS & root.entries.keys():
                yield place.upload(OTHER, problem=say("It is a document or a workbook, not a work file."))
                return
            inner = replace(place, depth=place.depth + 1)
            is_shared = not (place.label or place.box) and _holds_several(root)
            if is_shared and (source_name or _is_a_download(root)):
                inner = replace(inner, shared=place.shared or _Allowance(limits.DOWNLOAD_BYTES, limits.DOWNLOAD_FILES))
            else:
                inner = replace(inner, own=place.own or _Allowance(limits.UPLOAD_BYTES, limits.UPLOAD_FILES))
            allowance = inner.own or inner.shared
            assert allowance
            allowance.spend(members)
            if is_shared:
                self._total += _count(root) - bool(source_name)
                inner = replace(inner, downloaded=entry.path.stat().st_mtime if entry.path else place.downloaded)
            else:
                file = place.file or source_name
                inner = replace(inner, file=file, box=place.box or file)
                if not _count(root):
                    yield inner.upload(OTHER, problem=say("It is an empty zip file."))
            yield from self._folder(root, inner)


@contextlib.contextmanager
def _copied(entry: Entry, place: _Place) -> Iterator[IO[bytes]]:
    """A zip file within another has to be read out of order."""
    check_size(entry.size, limits.UPLOAD_BYTES if place.label or place.box else limits.DOWNLOAD_BYTES)
    with tempfile.SpooledTemporaryFile(limits.FILE_BYTES) as copy:
        for chunk in entry.chunks(entry.size):
            copy.write(chunk)
        yield copy


def _text_upload(data: bytes, place: _Place, name: str) -> Upload:
    try:
        text = decode(data)[0]
    except Refusal:
        text = ""
    if _IS_WORK.search(text):
        return place.upload(WORK, data)
    if '"nbformat"' in text:
        return _other_upload(data, place, ".ipynb")
    return place.upload(WORK, data) if data and name.endswith(".json") else _other_upload(data, place, name)


def _other_upload(start: bytes, place: _Place, name: str) -> Upload:
    if not start:
        return place.upload(DAMAGED, problem=say("It is an empty file."))
    if start.startswith(b"%PDF") or name.endswith(".pdf"):
        return place.upload(OTHER, problem=say("It is a PDF, and only a work file can be marked."))
    if name.endswith(".ipynb"):
        return place.upload(OTHER, problem=say("It is a notebook. The readings and answers are in the work file."))
    if start.startswith(_OTHER_ARCHIVES):
        return place.upload(DAMAGED, problem=say("It is an archive, but not a zip file. Unpack it, and mark again."))
    if name.endswith(".zip") or ".work" in name or work.FORMAT.encode() in start:
        return place.upload(DAMAGED, problem=say("It is damaged: it is neither a whole zip file nor a work file."))
    return place.upload(OTHER, problem=say("It is not a work file."))


def _is_a_download(folder: Entry) -> bool:
    names = _listed(folder)
    return bool(platforms.labels(names)) or any(_is_a_download(folder.entries[name]) for name in names)


def _holds_several(folder: Entry) -> bool:
    """Whether a zip file may hold several people's uploads."""

    def hand_ins(place: Entry) -> int:
        return sum(name.lower().endswith((".zip", ".json")) + hand_ins(place.entries[name]) for name in _listed(place))

    return _is_a_download(folder) or hand_ins(folder) > 1


def _listed(folder: Entry) -> list[str]:
    return sorted(name for name in folder.entries if not _is_litter(name))


def _count(entry: Entry) -> int:
    return 1 if entry.opened else sum(_count(entry.entries[name]) for name in _listed(entry))


def _is_litter(name: str) -> bool:
    """What systems and programs leave beside people's files."""
    if name.startswith("._"):
        return True
    return (name.startswith((".", "~$")) and "_assignsubmission_" not in name) or name in _LITTER
