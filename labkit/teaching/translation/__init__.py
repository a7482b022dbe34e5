"""The guides in the present language. docs/writing-a-guide.md describes the method.

A notebook, a drawing or a template is translated line for line. What no catalogue has stays as it is.
"""

import copy
import json
from pathlib import Path
from typing import Any

from labkit.language import ENGLISH, Language, available, present
from labkit.teaching.translation import catalogues, numbers
from labkit.teaching.translation.catalogues import SHARED
from labkit.teaching.translation.message import CODE, Message
from labkit.teaching.translation.segments import Segmenter


class Translator:
    """``name`` is a catalogue's, which is that of its guide's notebook."""

    def __init__(self, name: str) -> None:
        self._name, self._code = Path(name).stem, present().code

    def cell(self, source: str, kind: str) -> str:
        """Its numbers still have their points."""
        if self._code == ENGLISH:
            return source
        segmenter = Segmenter(self._look_up)
        return segmenter.python(source) if kind == "code" else segmenter.markdown(source)

    def template(self, text: str, kind: str = "") -> str:
        """``kind`` is that of the cell that it writes."""
        return text if self._code == ENGLISH else Segmenter(self._look_up).template(text, is_code=kind == "code")

    def drawing(self, svg: str) -> str:
        return numbers.in_drawing(svg if self._code == ENGLISH else Segmenter(self._look_up).drawing(svg))

    def notebook(self, notebook: Any) -> Any:
        """A copy, as JSON holds it or as nbformat does, that notes its language."""
        notebook = copy.deepcopy(notebook)
        if is_as_written():
            return notebook
        for cell in notebook["cells"]:
            text = self.cell("".join(cell["source"]), cell["cell_type"])
            text = numbers.in_markdown(text) if cell["cell_type"] == "markdown" else text
            cell["source"] = text if isinstance(cell["source"], str) else text.splitlines(keepends=True)
        noted = {"language": present().code, "decimal_mark": present().decimal_mark}
        notebook["metadata"]["labkit"] = notebook["metadata"].get("labkit", {}) | noted
        return notebook

    def _look_up(self, message: Message) -> str:
        found = (catalogues.compiled(self._code, name).gettext(message.text) for name in (self._name, SHARED))
        if not (translation := next((each for each in found if each != message.text), "")):
            return ""
        return translation if message.kind == CODE else numbers.unbroken(translation)


def is_as_written() -> bool:
    return present().code == ENGLISH and present().mark == "."


def language_of(notebook: Any) -> Language:
    """That in which labkit wrote it."""
    noted = notebook["metadata"].get("labkit", {})
    code = noted.get("language")
    return Language(code if code in available() else ENGLISH, str(noted.get("decimal_mark", "")))


def translated_file(name: str, data: bytes) -> bytes:
    """One of labkit's notebooks or drawings, by its path within the course."""
    if is_as_written():
        return data
    if name.endswith(".svg"):
        return Translator(catalogues.of_drawing(name)).drawing(data.decode()).encode()
    if name.endswith(".ipynb"):
        return (json.dumps(Translator(name).notebook(json.loads(data)), indent=1, ensure_ascii=False) + "\n").encode()
    return data
