"""Which files of Python, folders and guides are a course's own.

A folder of hand-ins can hold a copy of everything that a course folder does, so nothing in a folder vouches for it. The
record lies with the user's Jupyter data. It has the places of the files that the user has made, published or trusted,
which may then be edited, and their contents, which may then be copied.
"""

import hashlib
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from labkit.errors import Refusal
from labkit.shipped import ROOT

# In the wheel of a published course: the digests of that course's practicals.
SHIPPED = "trusted.txt"
_until_exit: set[Path] = set()


def digest(content: bytes) -> str:
    """git may change the ends of lines."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def grant(path: Path) -> None:
    _until_exit.add(path.resolve())
    with _noting(path):
        for entry in (_of_place(path), _of_name(path), _record() / digest(path.read_bytes())):
            entry.touch()


def grant_course(folder: Path, guides: Mapping[str, set[str]]) -> None:
    """``guides`` has the digests of each notebook's code cells. Earlier ones stay, for guides saved with them."""
    with _noting(folder):
        _of_place(folder).touch()
        for name, cells in guides.items():
            if new := cells - cells_of(name):
                with _of_guide(name).open("a", encoding="ascii") as file:
                    file.write("".join(f"{cell}\n" for cell in new))


def is_course(folder: Path) -> bool:
    return _of_place(folder).exists()


def cells_of(guide: str) -> set[str]:
    return set(_of_guide(guide).read_text("ascii", "replace").split()) if _of_guide(guide).exists() else set()


def grant_to_notebook(path: Path) -> None:
    """A notebook may run the practical that it names from its own folder, from which Python imports anyway.

    Whoever has trusted a practical of that name is its instructor, and may be looking at a student's copy of it.
    """
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel") and not _of_name(path).exists():
        _until_exit.add(path.resolve())


def knows(path: Path, content: bytes) -> bool:
    known = _record() / digest(content)
    if _of_place(path).exists():
        with suppress(OSError):
            known.touch()
        return True
    return known.exists() or known.name in _shipped()


def check(path: Path, content: bytes) -> None:
    if not knows(path, content) and path.resolve() not in _until_exit:
        raise Refusal(
            "{file} was not run, since labkit does not know it as your own and it might have come with a hand-in. "
            "Work in your course folder. If this is that folder, run “labkit trust” in it once.",
            file=path,
        )


@contextmanager
def _noting(path: Path) -> Iterator[None]:
    try:
        _record().mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise Refusal(
            "labkit cannot note in {folder} that {file} is yours: {cause}.",
            folder=_record(),
            file=path.resolve().name,
            cause=error.strerror,
        ) from None


def _record() -> Path:
    from jupyter_core.paths import jupyter_data_dir  # Most commands do without it.

    return Path(jupyter_data_dir()) / "labkit" / "trusted"


def _of_place(path: Path) -> Path:
    return _record() / f"place-{digest(bytes(path.resolve()))}"


def _of_name(path: Path) -> Path:
    return _record() / f"name-{path.stem}"


def _of_guide(name: str) -> Path:
    return _record() / f"guide-{digest(name.encode(errors='replace'))}"


def _shipped() -> list[str]:
    return (ROOT / SHIPPED).read_text(encoding="ascii").split() if (ROOT / SHIPPED).exists() else []
