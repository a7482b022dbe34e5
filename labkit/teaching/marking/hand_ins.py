"""Finding the work files in a folder of hand-ins. They are only ever parsed as data."""

import os
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from labkit import limits
from labkit.decode import check_size, read_bytes
from labkit.errors import Refusal

_MOST_IN_A_ZIP = 2000


def find(folder: Path, output: Path) -> list[Path]:
    """Every JSON and zip file below the folder, since browsers and course platforms rename what they pass on."""
    if not folder.is_dir():
        raise Refusal("{folder} is not a folder. Put the hand-ins in one, and name it.", folder=folder)
    found = []
    for place, folders, names in os.walk(folder):
        folders[:] = [
            name for name in folders if not _is_debris(name) and Path(place, name).resolve() != output.resolve()
        ]
        found += [
            Path(place, name) for name in names if name.lower().endswith((".json", ".zip")) and not _is_debris(name)
        ]
    if not found:
        raise Refusal("{folder} holds no hand-ins: no work file and no zip file.", folder=folder)
    return sorted(found)


def contents(path: Path) -> Iterator[tuple[str, bytes | Refusal]]:
    """Each work file at a path, with its name within a zip file, or else why it cannot be had."""
    try:
        if path.is_symlink() or not path.is_file():
            raise Refusal("It is a link or a special file, and was not opened.")
        if path.suffix.lower() != ".zip":
            yield "", read_bytes(path)
            return
        with zipfile.ZipFile(path) as archive:
            members = [m for m in archive.infolist() if not any(map(_is_debris, m.filename.split("/")))]
            works = [member for member in members if member.filename.lower().endswith(".json")]
            if any(member.filename.lower().endswith(".zip") for member in members) or len(works) > _MOST_IN_A_ZIP:
                raise Refusal("It is a bundle of other hand-ins. Unpack it into the folder first.")
            if not works:
                raise Refusal("It holds no work file.")
            for member in works:
                check_size(member.file_size)
                with archive.open(member) as file:
                    yield member.filename, file.read(limits.FILE_BYTES + 1)
    except Refusal as refusal:
        yield "", refusal
    except (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error) as error:
        yield "", Refusal("It cannot be unpacked ({cause}).", cause=str(error)[:100])


def _is_debris(name: str) -> bool:
    return (name.startswith(".") and bool(name.strip("."))) or name == "__MACOSX"
