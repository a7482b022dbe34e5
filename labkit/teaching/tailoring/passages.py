"""Writing the passages of a guide that depend on the rig. docs/writing-a-guide.md describes their files."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from jinja2.sandbox import SandboxedEnvironment

from labkit.decode import decode, read_bytes
from labkit.errors import Refusal
from labkit.teaching.tailoring import values
from labkit.teaching.tailoring.values import MISSING
from labkit.text import all_of, any_of, quoted

FOLDER = "passages"
_HEADING = re.compile(r"^=== +([\w-]+) +===[ \t]*\n?", re.MULTILINE)
_OPTIONAL = re.compile(r"\{\?((?:(?!\{\?).)*?)\?\}", re.DOTALL)
_LINE_MARKS = re.compile(r"^(\d+\. |[-|] |#+ |!\[)?\**")


class Passages:
    """One guide's file. ``facts`` are the names that its templates may use, and ``folders`` hold those they import."""

    def __init__(self, path: Path, folders: Sequence[Path], facts: Mapping[str, Any]) -> None:
        self._path = path
        preamble, *parts = _HEADING.split(decode(read_bytes(path))[0].replace("\r\n", "\n"))
        self._templates = dict(zip(parts[::2], parts[1::2], strict=True))
        self._jinja = SandboxedEnvironment(
            loader=jinja2.FileSystemLoader(folders),
            undefined=jinja2.StrictUndefined,
            finalize=_written,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self._jinja.globals |= {"all_of": all_of, "any_of": any_of, "missing": MISSING, **facts}
        self._jinja.filters |= {name: getattr(values, name) for name in ("show", "number", "plain", "significant")}
        self._jinja.tests["known"] = values.is_known
        self._preamble = preamble

    def __contains__(self, cell: str) -> bool:
        return cell in self._templates

    def starting_values(self) -> dict[str, float | str]:
        """The mapping of that name in the preamble, which is in SI."""
        template = "{{ keep(starting_values) if starting_values is defined }}"
        found: dict[str, float | str] = {}
        self.render(template, "starting_values", keep=found.update)
        return found

    def asked_for(self) -> list[str]:
        """The list of that name in the preamble."""
        found: list[str] = []
        self.render("{{ keep(asked_for) if asked_for is defined }}", "asked_for", keep=found.extend)
        return found

    def write(self, cell: str, original: str) -> str:
        """The text that takes the place of a cell's ``original``. It is empty if the cell is to be left out."""
        own = Original(original.split("\n"))
        return self.render(self._templates[cell], cell, line=own.line, lines=own.lines)

    def render(self, template: str, place: str, **names: Any) -> str:
        try:
            with np.errstate(all="ignore"):
                text = self._jinja.from_string(f"{self._preamble}\n{template}").render(names)
        except (jinja2.TemplateError, ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise Refusal(
                "The passage {name} of {file} cannot be written: {cause}",
                name=quoted(place),
                file=self._path,
                cause=f"{type(error).__name__}: {error}"[:300],
            ) from None
        return _without_missing(text)


class Original:
    """Lets a passage keep lines of the notebook's own cell, named by their first words, so that they stand once."""

    def __init__(self, lines: list[str]) -> None:
        self._lines = lines

    def line(self, words: str) -> str:
        return self._lines[self._find(words, 0)]

    def lines(self, first: str = "", last: str = "") -> str:
        """From one line to another, both included. An end that is not named is the cell's."""
        start = self._find(first, 0) if first else 0
        return "\n".join(self._lines[start : self._find(last, start) + 1 if last else None])

    def _find(self, words: str, start: int) -> int:
        for index, line in enumerate(self._lines[start:], start):
            plain = line.replace("\u00a0", " ")
            if any(
                text.startswith(words) for text in (line, plain, _LINE_MARKS.sub("", plain), _LINE_MARKS.sub("", line))
            ):
                return index
        raise LookupError(f"no line begins with {words!r}")


def _written(value: Any) -> Any:
    """Text is kept whole, so that a value missing from a macro's takes only its own part with it."""
    return value if isinstance(value, str) or values.is_known(value) else MISSING


def _without_missing(text: str) -> str:
    """A missing value takes with it the ``{? … ?}`` that it stands in, or else its line."""
    count = 1
    while count:
        text, count = _OPTIONAL.subn(lambda part: "" if MISSING in part[1] else part[1], text)
    lines = (line.rstrip() for line in text.split("\n") if MISSING not in line)
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip("\n")
