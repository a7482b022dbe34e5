"""Which notebooks are a course's own guides, and which of their cells are as they were laid out.

A hand-in can copy anything in a notebook or its folder, so neither is asked. The installed labkit and the record of
``session.trust`` are.
"""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from labkit.errors import Refusal
from labkit.language import speaking
from labkit.session import trust
from labkit.shipped import NOTEBOOKS

COURSE_VARIABLE = "LABKIT_COURSE"
_MODULES = (".py", ".pyw", ".pyc", ".so", ".pyd")


def note(folder: Path, files: Mapping[str, bytes]) -> None:
    """These files were laid out in this folder. Where no record can be kept, their cells are run by hand."""
    with suppress(Refusal):
        trust.grant_course(folder, {name: _digests(data) for name, data in files.items() if name.endswith(".ipynb")})


def vouch_for(folder: Path) -> list[Path]:
    """The user says that the guides and the Python now in this folder are their own. Returns those files."""
    notebooks = {path: path.read_bytes() for path in sorted(folder.glob("*.ipynb")) if path.is_file()}
    own = {path: data for path, data in notebooks.items() if b"labkit" in data}
    if own:
        trust.grant_course(folder, {path.name: _digests(data) for path, data in own.items()})
    for file in (code := python_in(folder)):
        trust.grant(file)
    return [*code, *own]


def laid_out_cells(notebook: Path) -> set[str] | None:
    """The digests of the code cells of one of a course's notebooks; None for any other notebook."""
    folder, shipped = notebook.parent.resolve(), NOTEBOOKS / notebook.name
    if folder not in (NOTEBOOKS, _folder_on_hub()) and not trust.is_course(folder):
        return None
    noted = trust.cells_of(notebook.name)
    if not shipped.is_file():
        return noted or None
    return noted | _digests(shipped.read_bytes()) | _digests(_translated(notebook))


def _translated(notebook: Path) -> bytes:
    """labkit's own notebook of that name, in the language that this one says it has, unless that is English."""
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        if "language" in (content := json.loads(notebook.read_bytes()))["metadata"]["labkit"]:
            from labkit.teaching.translation import language_of, translated_file

            with speaking(language_of(content)):
                return translated_file(notebook.name, (NOTEBOOKS / notebook.name).read_bytes())
    return b""


def foreign_python(folder: Path) -> Path | None:
    """A file that a guide's own cells could set running, and for which nobody has vouched."""
    return next((path for path in python_in(folder) if not trust.knows(path, path.read_bytes())), None)


def python_in(folder: Path) -> list[Path]:
    """The modules and packages that a kernel in this folder imports before the installed ones, and its practicals."""
    paths = {*folder.glob("*"), *folder.glob("*/__init__.*"), *folder.glob("practicals/*.py")}
    return sorted(path for path in paths if path.suffix.lower() in _MODULES and path.is_file())


def digest(source: str) -> str:
    return trust.digest(source.strip().encode(errors="replace"))


def _folder_on_hub() -> Path | None:
    """Where a hub copies the course for each student: the home folder, unless the hub names one within it."""
    if "JUPYTERHUB_USER" not in os.environ:
        return None
    return (Path.home() / os.environ.get(COURSE_VARIABLE, "")).resolve()


def _digests(notebook: bytes) -> set[str]:
    try:
        return {
            digest("".join(cell["source"])) for cell in json.loads(notebook)["cells"] if cell["cell_type"] == "code"
        }
    except (ValueError, KeyError, TypeError):
        return set()
