"""Telling the text that an instrument prints from noise, and finding the format of its lines."""

import re
from collections import Counter
from collections.abc import Sequence

from labkit.decode import decode
from labkit.instruments.faults import Fault, garbled
from labkit.instruments.wiring.line_format import NO_NUMBER, TEXT, VALUE, WORD, digits, match
from labkit.text import quoted, say

# A frame may open with STX, after the check byte of the frame before it.
_START = re.compile(rb"\A.?\x02", re.DOTALL)
_CONTROL = re.compile(rb"[\x00-\x08\x0a-\x1f\x7f]")
_SHOWN = 120
# Digits that belong to a name, as in A0:512, DS18B20: 9, CH 1: 20.5, P2 1.3, m3/h or mH2O.
_NAME = (
    r"(?<![\w.])[^\W\d]\w*+(?= ?[:=])"
    r"|[^\W\d_]+(?: ?[0-9]{1,2}(?= ?[:=])|[0-9]{1,2}(?=\s+[-+]?[0-9]))|^[0-9]{1,2}(?=: | ?=)"
    r"|\b[ckm]?m[23]\b|\bft3\b|H2O|CO2|\b1/(?:min|s)\b"
)
# A clock, a date, a checksum, or a word that follows a name as its value does: PUMP:ON.
_CHANGING = (
    r"(?<![^\s,;|])[^\s,;|]{0,20}?(?:[0-9]:[0-9]{2}:[0-9]{2}|[0-9][-/][0-9]{2}[-/][0-9]{2})[^\s,;|]*"
    rf"|(?<=\*)[0-9A-Fa-f]{{2}}$|(?:(?<=[:=])|(?<=[:=] ))(?!{NO_NUMBER}\b)[^\W\d_]++(?=[,;|]|$|\s++(?![-+.0-9]))"
)


def text_of(line: bytes) -> str | None:
    """The line without its ending, in whichever code page it is. None if it is not legible."""
    data = _START.sub(b"", line.strip(b"\r\n\x03"))
    if _CONTROL.search(data):
        return None
    if data.isascii():
        return data.decode()
    text, code_page = decode(data)
    # Almost any bytes spell something in a code page, but real text has only a few signs and accents.
    signs = re.findall(r"[^\x00-\x7f]", text)
    if code_page and (len(signs) > 1 + len(text) // 6 or not re.fullmatch("[°º²³µ·±áéíóúñü]*", "".join(signs).lower())):
        return None
    return None if "\ufffd" in text else text


def unexpected(line: bytes, expected: str) -> Fault:
    """The fault for a line that does not fit its format."""
    if (text := text_of(line)) is None:
        return garbled("noise", line)
    shown = {"text": quoted(text.strip(), _SHOWN), "expected": quoted(expected, _SHOWN)}
    return Fault("unexpected_text", say("It sent {text} where {expected} was expected.", **shown))


def guess_decimal_mark(texts: Sequence[str]) -> str:
    """A comma between digits is a decimal mark only if no number has a point, and something else sets numbers apart."""
    joined = "\n".join(texts)
    if not re.search("[0-9],[0-9]", joined) or re.search(r"[0-9]\.[0-9]|[0-9],[0-9]+,[0-9]", joined):
        return "point"
    return "point" if re.fullmatch(r"(?:[-+0-9,]|(?<![0-9]) | (?![-+0-9])|\n)*", joined) else "comma"


def doubtful_number(texts: Sequence[str]) -> str:
    """A number such as 1,450, unless another shows that the comma is a decimal mark and separates no thousands."""
    found = re.findall(r"[0-9]+,[0-9]+", "\n".join(texts))
    return found[-1] if found and all(re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", each) for each in found) else ""


def guess_formats(texts: Sequence[str], decimal_mark: str) -> tuple[str, ...]:
    """The format of each kind of line that comes more than once. There are none unless one has a number."""
    found = [_format_of(text, decimal_mark) for text in texts]
    spaced = {each.replace(" ", ""): each for each in sorted(found, key=len)}
    counts = Counter(spaced[each.replace(" ", "")] for each in found)
    recurring = sorted(each for each, count in counts.items() if each and count > max(1, max(counts.values()) // 10))
    formats = tuple(each for each in recurring if any(match(each, text, decimal_mark) for text in texts))
    return formats if any(VALUE in each for each in formats) else ()


def _format_of(text: str, decimal_mark: str) -> str:
    number = rf"(?:(?<![0-9] )[+-] *+|[+-])?{digits(decimal_mark)}|(?<![^\W\d])(?<![/.]){NO_NUMBER}\b"

    def placeholder(found: re.Match[str]) -> str:
        is_unit = re.search(r"(?i:unit|unidad)\w*[:=] ?$", text[: found.start()])
        if found["changing"] and re.fullmatch(WORD, found[0]) and not is_unit:
            return TEXT
        return VALUE if found["number"] else found[0]

    pattern = rf"(?P<changing>{_CHANGING})|{_NAME}|(?P<number>{number})"
    words = re.sub(pattern, placeholder, text.strip()).split()
    # Padding before a number comes and goes with its size.
    return re.sub(r"(?<=[^\w\s}]) (?=\{value\})", "", " ".join(words))
