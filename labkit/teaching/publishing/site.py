"""The guides as plain HTML that reads offline: no script, and every formula and chart a picture."""

import re
from collections.abc import Mapping
from html import escape
from typing import Any

from labkit.reports.html import frame
from labkit.teaching import prose
from labkit.teaching.course_file import Course
from labkit.teaching.layout import START
from labkit.text import say

_WIDGET = re.compile(r"(form = )?labkit\.(?!analyse|printed|verify)\w+\(.*\)(\nform)?|import labkit", re.DOTALL)


def pages(course: Course, files: Mapping[str, bytes], notebooks: Mapping[str, Any]) -> dict[str, bytes]:
    """The ``notebooks`` have been run, and ``files`` hold their pictures."""
    site = {
        name: content
        for name, content in files.items()
        if name.lower().endswith((".svg", ".png", ".jpg", ".jpeg", ".gif"))
    }
    for name, notebook in notebooks.items():
        body = "\n".join(map(_cell, notebook.cells))
        body = re.sub(r'href="([^":]+\.ipynb)"', lambda link: f'href="{_page_name(link[1])}"', body)
        entry = next((entry for entry in course.entries.values() if entry.practical.notebook == name), None)
        home = f'<nav><a href="index.html">{escape(course.title)}</a></nav>\n' * (name != START)
        site[_page_name(name)] = frame(entry.practical.numbered_title if entry else course.title, home + body).encode()
    return site


def _page_name(notebook: str) -> str:
    return "index.html" if notebook == START else notebook.removesuffix(".ipynb") + ".html"


def _cell(cell: Any) -> str:
    if cell.cell_type == "markdown":
        text = cell.source
        for name, bundle in cell.get("attachments", {}).items():
            kind, content = next(iter(bundle.items()))
            text = text.replace(f"attachment:{name}", f"data:{kind};base64,{content}")
        return prose.as_html(text, with_html=True)
    if cell.cell_type != "code":
        return ""
    is_widget = _WIDGET.fullmatch(cell.source)
    code = "" if is_widget else f"<pre><code>{escape(cell.source)}</code></pre>"
    return code + "".join(_output(output, bool(is_widget)) for output in cell.outputs)


def _output(output: Any, is_widget: bool) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if "image/png" in data:
        description = escape(say("Charts of the readings"))
        picture = f'<img alt="{description}" src="data:image/png;base64,{data["image/png"].strip()}">'
        lead = say("In the notebook this is live. Here it is drawn as it opens.")
        return f'<p class="placeholder">{escape(lead)}</p>' * is_widget + picture
    if "text/html" in data:
        return str(data["text/html"])
    template = '<p class="placeholder">{}</p>' if is_widget else '<pre class="output">{}</pre>'
    return template.format(escape(data.get("text/plain", "")))
