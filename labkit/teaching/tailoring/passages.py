"""Writing the passages of a guide that depend on the rig. docs/writing-a-guide.md describes their files."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from jinja2 import nodes
from jinja2.compiler import CodeGenerator, Frame
from jinja2.sandbox import SandboxedEnvironment

from labkit.decode import decode, read_bytes
from labkit.errors import Refusal
from labkit.language import Language, present
from labkit.teaching.tailoring import values
from labkit.teaching.tailoring.values import MISSING
from labkit.teaching.translation import Translator, tags
from labkit.teaching.translation.catalogues import SHARED
from labkit.text import all_of, any_of, quoted

FOLDER = "passages"
_HEADING = re.compile(r"^=== +([\w-]+) +===[ \t]*\n?", re.MULTILINE)
_OPTIONAL = re.compile(r"\{\?((?:(?!\{\?).)*?)\?\}", re.DOTALL)
_LINE_MARKS = re.compile(r"^(\d+\. |[-|] |#+ |!\[)?\**")


class _CodeGenerator(CodeGenerator):
    def visit_Concat(self, node: nodes.Concat, frame: Frame) -> None:
        self.write("environment.concatenated(")
        for part in node.nodes:
            self.visit(part, frame)
            self.write(", ")
        self.write(")")


class _Environment(SandboxedEnvironment):
    """Its ``~`` keeps the English of a translated word, for when it makes a key."""

    code_generator_class = _CodeGenerator
    concatenated = staticmethod(tags.concatenated)

    def __init__(self, loader: jinja2.BaseLoader | None = None) -> None:
        super().__init__(
            loader=loader, undefined=jinja2.StrictUndefined, finalize=_written, trim_blocks=True, lstrip_blocks=True
        )
        self.filters["english"] = tags.english
        self.filters |= {name: getattr(values, name) for name in ("show", "number", "plain", "significant")}
        self.tests["known"] = values.is_known

    def compile(self, *args: Any, **kwargs: Any) -> Any:
        return _compiled(present(), *args, **kwargs)


@lru_cache(maxsize=2048)
def _compiled(language: Language, *args: Any, **kwargs: Any) -> Any:
    """Guides share compiled code. It depends on the language, since Jinja applies filters to constants beforehand."""
    return SandboxedEnvironment.compile(_Environment(), *args, **kwargs)


class _Loader(jinja2.FileSystemLoader):
    def get_source(self, environment: jinja2.Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        source, path, is_current = super().get_source(environment, template)
        return Translator(SHARED).template(source), path, is_current


def parts(path: Path) -> tuple[str, dict[str, str]]:
    """A file's preamble, and its passages by their cells' ids."""
    preamble, *rest = _HEADING.split(decode(read_bytes(path))[0].replace("\r\n", "\n"))
    return preamble, dict(zip(rest[::2], rest[1::2], strict=True))


class Passages:
    """One guide's file. ``facts`` are the names that its templates may use, and ``folders`` hold those they import."""

    def __init__(self, path: Path, folders: Sequence[Path], facts: Mapping[str, Any]) -> None:
        self._path = path
        self._translator = Translator(path.name)
        preamble, self._templates = parts(path)
        self._jinja = _Environment(_Loader(folders))
        self._jinja.globals |= {"missing": MISSING, "Word": tags.Word, **facts}
        self._jinja.globals["all_of"] = lambda items: all_of(map(str, items))
        self._jinja.globals["any_of"] = lambda items: any_of(map(str, items))
        self._preamble = self._translator.template(preamble)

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

    def write(self, cell: str, original: str, kind: str) -> str:
        """The text that takes the place of a cell's ``original``. It is empty if the cell is to be left out."""
        own = Original(original.split("\n"), self._translator.cell(original, kind).split("\n"))
        return self.render(self._translator.template(self._templates[cell], kind), cell, line=own.line, lines=own.lines)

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
    """Lets a passage keep lines of the notebook's own cell, named by their first words, so that they stand once.

    They are named as they are ``written``, and given as they are ``translated``.
    """

    def __init__(self, written: list[str], translated: list[str]) -> None:
        self._written, self._lines = written, translated

    def line(self, words: str) -> str:
        return self._lines[self._find(words, 0)]

    def lines(self, first: str = "", last: str = "") -> str:
        """From one line to another, both included. An end that is not named is the cell's."""
        start = self._find(first, 0) if first else 0
        return "\n".join(self._lines[start : self._find(last, start) + 1 if last else None])

    def _find(self, words: str, start: int) -> int:
        for index, line in enumerate(self._written[start:], start):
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
