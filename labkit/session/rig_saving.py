"""Writing into the rig files of a course folder, so that nothing in them is lost or spoilt."""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from labkit.analysis import registry
from labkit.analysis.practical import Practical
from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.quantities import rig_file
from labkit.readings.store import write_atomically
from labkit.session import rig_loading
from labkit.session.session import Session


def rig_files(session: Session) -> list[Path]:
    folder = session.path.parent
    paths = [session.rig_path, folder / "rig.toml", *sorted((folder / "rigs").glob("*.toml"))]
    return list(dict.fromkeys(path.resolve() for path in paths if path and path.is_file()))


def own_rig_file(session: Session) -> Path:
    """A new rig.toml would become every practical's rig, so a new file is this practical's alone."""
    own = session.path.parent / "rigs" / f"{session.practical.name}.toml"
    paths = (session.rig_path, own, session.path.with_name("rig.toml"))
    return next((path for path in paths if path and path.is_file()), own).resolve()


def content(session: Session, path: Path) -> bytes:
    """A file that is yet to be made begins with the rig that was loaded into the work."""
    with within(path.name):
        if path.exists():
            return read_bytes(path)
    return rig_file.write(loaded_rig(session), session.practical.name).encode()


def loaded_rig(session: Session) -> dict[str, str]:
    """The work's copy of a rig file, which never gives leave to write to a device."""
    return {key: text for key, text in session.work.own.rig_file.items() if not key.endswith(".allow_writes")}


def still_opened_by(path: Path, old: bytes, new: bytes) -> Iterator[tuple[Practical[Any], dict[str, str]]]:
    """Each practical that can open the file now, with its settings in the edited one, which it must open too."""
    for practical in registry.every():
        try:
            rig_loading.read(practical, old, path.parent)
        except Refusal:
            continue
        with within(path.name):
            settings = rig_loading.read(practical, new, path.parent).settings
        yield practical, settings


def replace_file(path: Path, data: bytes, *, keep_copy: bool = True) -> Path | None:
    """Returns the copy of the earlier version, if one was made."""
    copy = None
    if keep_copy and path.exists():
        copy = next(p for count in itertools.count(1) if not (p := path.with_name(f"{path.name}.{count}.old")).exists())
        write_atomically(copy, path.read_bytes())
    path.parent.mkdir(exist_ok=True)
    write_atomically(path, data)
    return copy
