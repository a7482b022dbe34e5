"""The pieces of which a document is made, before it is given a format."""

import re
from dataclasses import dataclass, field
from typing import Literal

from labkit.analysis.tabulate import Rows
from labkit.language import present


@dataclass(frozen=True)
class Block:
    """A ``chart`` has SVG as its text and its title as ``label``. ``numbers`` is a table set flush right."""

    kind: Literal[
        "title", "heading", "subheading", "header", "text", "warning", "answer", "comment", "table", "numbers", "chart"
    ]
    text: str = ""
    rows: Rows = field(default_factory=list)
    label: str = ""


def language() -> str:
    """The catalogue's language without its region, which a document declares to screen readers."""
    code = re.match("[a-z]{2,3}", present().catalogue.info().get("language", ""))
    return code[0] if code else "en"
