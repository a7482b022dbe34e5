"""Taking in a practical that was written outside labkit: a file that the caller names, or one of a course's own."""

import os
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

from labkit.analysis import declarations, registry
from labkit.analysis.author_errors import AuthorError, blamed, blaming, explained
from labkit.analysis.practical import Practical
from labkit.decode import decode, read_bytes
from labkit.errors import within
from labkit.quantities.rig import resolve
from labkit.session import listing, trust
from labkit.text import quoted, say

Source = Practical[Any] | str | os.PathLike[str]
FOLDER = "practicals"
# Each file of a course that has been run, with what it held then.
_loaded: dict[Path, tuple[bytes, Practical[Any]]] = {}


def register(practical: Source) -> str:
    """Make a practical, or the ``PRACTICAL`` of a Python file, known in this process by its name, and return that."""
    if not isinstance(practical, Practical):
        practical = _run(Path(practical), _read(Path(practical)))
    _check(practical)
    registry.registered[practical.name] = practical
    return practical.name


def file_for(folder: Path, name: str) -> Path:
    return folder / FOLDER / f"{name.replace('-', '_')}.py"


def files_in(folder: Path) -> dict[str, Path]:
    """The files of a course folder's own practicals, by name. None is opened."""
    found = {path.stem.replace("_", "-"): path for path in sorted((folder / FOLDER).glob("*.py"))}
    return {name: path for name, path in found.items() if listing.is_name(name) and name not in registry.built_in()}


def written(files: Mapping[str, Path], name: str) -> Practical[Any]:
    """A practical that has code: labkit's own, a registered one, or that of one of these files if it is trusted."""
    if name not in (known := [*registry.built_in(), *registry.registered, *files]):
        raise registry.unknown(name, known)
    if name in registry.registered or name not in files:
        return registry.as_written(name)
    path, content = files[name].absolute(), _read(files[name])
    if path not in _loaded or _loaded[path][0] != content:
        trust.check(path, content)
        practical = _run(path, content)
        _check(practical)
        if practical.name != name:
            raise blamed(practical, say("In this file the practical's name must be {name}.", name=quoted(name)))
        _loaded[path] = content, practical
    return _loaded[path][1]


def _check(practical: Practical[Any]) -> None:
    with blaming(practical):
        faults = declarations.faults(practical) or list(_as_an_outsider(practical))
    if faults:
        raise blamed(practical, *faults)


def _as_an_outsider(practical: Practical[Any]) -> Iterator[str]:
    if practical.name in registry.built_in():
        yield say("labkit has a practical called {name} already. Choose another name.", name=practical.name)
    if not practical.tables:
        yield say("The practical needs a table of readings.")
    rig = resolve(practical.vocabulary, [])
    for table in practical.tables:
        yield from declarations.unreachable(table, rig)
    yield from declarations.idle_mistakes(practical, rig)


def _read(path: Path) -> bytes:
    with within(path):
        return read_bytes(path)


def _run(path: Path, content: bytes) -> Practical[Any]:
    """It is compiled afresh each time, since Python's cache misses an edit made within the same second."""
    with within(path):
        source = decode(content)[0]
    # Two courses may each have a file of one name.
    name = f"labkit_own_{path.stem}_{trust.digest(bytes(path.resolve()))[:8]}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path.resolve())
    try:
        exec(compile(source, module.__file__, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise explained(error, name, path.name) from None
    if not isinstance(practical := getattr(module, "PRACTICAL", None), Practical):
        raise AuthorError("{file} must end with a line such as PRACTICAL = MyPractical().", file=path.name)
    return practical
