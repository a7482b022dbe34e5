"""Taking in a practical that was written outside labkit. Only a file that the caller names is ever run."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from labkit.analysis import declarations, registry
from labkit.analysis.author_errors import AuthorError, blamed, blaming, explained
from labkit.analysis.practical import Practical
from labkit.decode import decode, read_bytes
from labkit.errors import within
from labkit.quantities.rig import resolve
from labkit.text import say

Source = Practical[Any] | str | os.PathLike[str]


def register(practical: Source) -> str:
    """Make a practical, or the ``PRACTICAL`` of a Python file, known in this process by its name, and return that."""
    practical = practical if isinstance(practical, Practical) else _load(Path(practical))
    with blaming(practical):
        faults = declarations.faults(practical) or list(_as_an_outsider(practical))
    if faults:
        raise blamed(practical, *faults)
    registry.registered[practical.name] = practical
    return practical.name


def _as_an_outsider(practical: Practical[Any]) -> Iterator[str]:
    if practical.name in registry.built_in():
        yield say("labkit has a practical called {name} already. Choose another name.", name=practical.name)
    if not practical.tables:
        yield say("The practical needs a table of readings.")
    rig = resolve(practical.vocabulary, [])
    for table in practical.tables:
        yield from declarations.unreachable(table, rig)
    yield from declarations.idle_mistakes(practical, rig)


def _load(path: Path) -> Practical[Any]:
    """It is compiled afresh each time, since Python's cache misses an edit made within the same second."""
    with within(path):
        source = decode(read_bytes(path))[0]
    name = f"labkit_own_{path.stem}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path.resolve())
    try:
        exec(compile(source, module.__file__, "exec"), vars(module))
    except Exception as error:
        raise explained(error, name, path.name) from None
    if not isinstance(practical := getattr(module, "PRACTICAL", None), Practical):
        raise AuthorError("{file} must end with a line such as PRACTICAL = MyPractical().", file=path.name)
    return practical
