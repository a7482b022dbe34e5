"""A mistake in a practical from outside labkit, told as a message about its own file."""

import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from labkit.analysis.practical import Practical
from labkit.errors import Refusal
from labkit.text import Translated, quoted, say

_SCALAR_WANTED = re.compile("truth value of an|converted to Python scalars")  # In numpy's errors.


class AuthorError(Refusal):
    """The practical's code is at fault, and not the readings."""


def file_of(practical: Practical[Any]) -> str:
    return practical.file.name if practical.file else type(practical).__name__


def blamed(practical: Practical[Any], *faults: str) -> AuthorError:
    """These faults, each on a line that names the practical's file."""
    return AuthorError(Translated("\n".join(f"{file_of(practical)}: {fault}" for fault in faults)))


@contextmanager
def blaming(practical: Practical[Any]) -> Iterator[None]:
    """Whatever fails within is put down to the practical's author. A built-in one keeps its traceback."""
    try:
        yield
    except Exception as error:
        if practical.is_built_in or isinstance(error, AuthorError):
            raise
        if isinstance(error, Refusal) and not _own_lines(error, type(practical).__module__):
            raise
        known = [*(table.name for table in practical.tables), *practical.vocabulary.parameters]
        raise explained(error, type(practical).__module__, file_of(practical), known) from None


def explained(error: BaseException, module: str, file: str, known: list[str] | None = None) -> AuthorError:
    """The error at the last line of the author's module that it passed through. A wrong key may be a ``known`` one."""
    cause = str(error) if isinstance(error, Refusal) else f"{type(error).__name__}: {error}"
    lines = _own_lines(error, module)
    if isinstance(error, SyntaxError) and error.lineno and Path(error.filename or "").name == file:
        cause, lines = f"{type(error).__name__}: {error.msg}", [error.lineno]
    elif isinstance(error, KeyError) and error.args and isinstance(key := error.args[0], str):
        guesses = [say("Did you mean {near}?", near=near) for near in get_close_matches(key, known or [], n=1)]
        cause = " ".join([say("Nothing is called {name}.", name=quoted(key)), *guesses])
    elif isinstance(error, TypeError | ValueError) and _SCALAR_WANTED.search(cause):
        cause = say("A column is a whole array. Use np.where in place of if, and np.sqrt in place of math.sqrt.")
    if lines:
        return AuthorError("{file}, line {line}: {cause}", file=file, line=lines[-1], cause=cause)
    return AuthorError(
        "{file}: labkit cannot use something that it declares or returns. {cause}", file=file, cause=cause
    )


def _own_lines(error: BaseException, module: str) -> list[int]:
    return [line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_globals.get("__name__") == module]
