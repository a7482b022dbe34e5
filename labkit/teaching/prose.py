"""A notebook's Markdown as HTML that needs no script: each formula is a picture."""

import re
from functools import cache
from html import escape

import mistune
from ziamath.zmath import Latex

# Code comes first, so that a dollar sign inside it is left alone.
_FORMULA = re.compile(r"(```.*?```|`[^`\n]*`)|(?<!\\)\$\$(.+?)\$\$|(?<!\\)\$([^$\n]+)\$", re.DOTALL)


def as_html(text: str, *, with_html: bool = False) -> str:
    """Formulas are taken out while the Markdown is rendered, since it would read their stars and underscores.

    HTML within the text stays text, unless it is asked for.
    """
    formulas: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        if match[1]:
            return match[1]
        formulas.append(_formula(match[2] or match[3], displayed=bool(match[2])))
        return f"\ue000{len(formulas) - 1}\ue001"

    markdown = mistune.create_markdown(escape=not with_html, plugins=["table", "strikethrough"])
    page = str(markdown(_FORMULA.sub(set_aside, text)))
    page = re.sub("<p>(\ue000\\d+\ue001)</p>", r'<p class="formula">\1</p>', page)
    return re.sub("\ue000(\\d+)\ue001", lambda match: formulas[int(match[1])], page)


@cache
def _formula(latex: str, *, displayed: bool) -> str:
    try:
        formula = Latex(latex, size=18, inline=not displayed)
        drawing = formula.svg()
    except Exception:  # The converter has no error class of its own; the source is still readable.
        return f"<code>{escape(latex)}</code>"
    attributes = f'role="math" aria-label="{escape(latex)}" style="vertical-align: {formula.getyofst() - 1:.1f}px"'
    return str(drawing).replace("<svg ", f"<svg {attributes} ", 1)
