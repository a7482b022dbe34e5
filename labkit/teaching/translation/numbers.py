"""Setting the numbers of a guide's Markdown and drawings. Whoever translates types them as the English has them."""

import re

from labkit.language import localized, present

_PARTS = re.compile(
    r"(```.*?```|`[^`\n]+`|\]\([^)\n]*\)|<[a-z/][^<>\n]*>)|((?<!\\)\$\$.+?\$\$|(?<!\\)\$[^$\n]+\$)", re.S
)
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:%|°C|[kmcM]?(?:m|Pa|W|L|s|g|V|N|Hz)|bar|rpm|kgf|psi|CV|ft|A)(?![^\W²³]))")
_THOUSANDS = re.compile(r"(?<![\d.,])(\d{1,3}) (?=\d{3}\b)")


def in_markdown(text: str) -> str:
    """With the present decimal mark, outside code and links."""
    if present().mark == ".":
        return text
    done, end = [], 0
    for part in _PARTS.finditer(text):
        done += [
            localized(text[end : part.start()]),
            part[1] or re.sub(r"(?<=\d)[.,](?=\d)(?!\d+(?:em|ex|pt)\b)", _comma, part[2]),
        ]
        end = part.end()
    return "".join([*done, localized(text[end:])])


def _comma(mark: re.Match[str]) -> str:
    """The braces keep TeX from putting a space after it."""
    return "{,}" if mark[0] == "." or re.search(r"(?<![\w{])\d+$", mark.string[: mark.start()]) else mark[0]


def in_drawing(svg: str) -> str:
    return re.sub(r"(?<=>)[^<>]+(?=</?t|</desc)", lambda text: localized(text[0]), svg)


def unbroken(translation: str) -> str:
    """A number stays on one line with its unit."""
    return _THOUSANDS.sub("\\1\u00a0", _BEFORE_UNIT.sub("\u00a0", translation))
