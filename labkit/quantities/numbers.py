"""Numbers as people write them, with either decimal mark and without silent guesses.

Only a form such as ``1,450`` or ``1.450`` can be read two ways. It is settled by the decimal mark
that the column's other cells show, failing that by the table's, and otherwise not at all.
"""

import math
import re
import statistics
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from labkit import limits
from labkit.errors import Refusal
from labkit.language import localized, present
from labkit.text import english, quoted, say, with_aside

_DASHES = "−–—‒‐‑﹣－"
_TYPOGRAPHY = str.maketrans(dict.fromkeys(_DASHES, "-") | dict.fromkeys("’´`", "'") | {"\u200b": "", "\ufeff": ""})
_BLANK = re.compile(r"-*|n/?[ad]|n\.[ad]\.|nan|null|none|s/d|(?:- ?)+|-+[.,]-+", re.IGNORECASE)
_FAILED_FORMULA = re.compile(r"=(?!=)|#{3,}$|Err: ?\d{3}$")
# #DIV/0!, #¡VALOR!, #NV, #ЗНАЧ!, #値!: in every language a word in capitals, where the script has them.
_SPREADSHEET_ERROR = re.compile(r"#[¡¿]?((?:[^\W\d]|[/.]0?){1,24})([!?！？]?)")
_OVERLOAD = re.compile(
    r"[-+]? ?(\.?o\.?l\.?|0\.l|ovl|ovld|ovf|ovr|ofl|(over|under)([ -]?(load|range|flow))?|out of range|sobrecarga|"
    r"fuera de (rango|escala)|err\.?[ -]?\d{0,3}|e-\d\d|h{3,}|l{3,}|inf|infinity|∞|\*{3,}|\?{3,}|9[.,]9\d*e\+?37)",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"([-+]?) ?([0-9.,' ]*[0-9][.,]?)(?: ?[eE]([-+]?[0-9]{1,3}))?")
_WITH_UNIT = re.compile(r"([-+]?[0-9.,'\s]*?[0-9][.,]?(?:[eE][-+]?[0-9]+)?)(\s+1/\w+|\s*[^0-9.,'\s].*)")
_TWO_WAYS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_SIMPLE = re.compile(r"-?[0-9]{1,9}(\.(?:[0-9]{1,2}|[0-9]{4,20}))?")
_WITH_POINT = re.compile(r"\s*[-+]?[0-9]*\.[0-9]+(?:[eE][-+]?[0-9]+)?\s*")
_THREE_DECIMALS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9.,]?[0-9])")
_PLAIN = re.compile(r"([0-9]*)(?:([.,'])([0-9]*))?")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)([.,])([0-9]*))?")


@dataclass(frozen=True)
class Written:
    """What a cell says by itself. ``grouped`` is its other reading, if ``mark`` may separate thousands."""

    value: float
    mark: str = ""
    grouped: float | None = None


class Stored(str):
    """The text of a value that was stored as a number, which shows nothing of how its author writes decimals."""


def is_failed_formula(text: str) -> bool:
    """Whether a cell holds a spreadsheet's error, or a formula in place of its result."""
    if error := _SPREADSHEET_ERROR.fullmatch(text):
        return error[1] == error[1].upper() and (len(error[1]) > 1 or bool(error[2]))
    return bool(_FAILED_FORMULA.match(text))


def is_overload(text: str) -> bool:
    """Whether a cell holds what a meter shows in place of a value, such as OL or OVER."""
    return len(text) < 20 and bool(_OVERLOAD.fullmatch(text))


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or holds what loggers write for a dead channel."""
    return not text or (len(text) < 40 and bool(_BLANK.fullmatch(text.translate(_TYPOGRAPHY).strip())))


@lru_cache(maxsize=65536)
def scan(text: str) -> Written | None:
    """Read one cell without its neighbours. None means that it is not a number."""
    if simple := _SIMPLE.fullmatch(text):
        return Written(float(text), "." if simple[1] else "")
    if len(text) > 60 or any(unicodedata.category(letter) == "No" for letter in text):
        return None
    cleaned = unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY)).strip().removeprefix("'")
    parts = _NUMBER.fullmatch(cleaned)
    if not parts:
        return None
    sign, digits, exponent = parts.groups()

    def number(whole: str, fraction: str | None) -> float:
        return float(f"{sign}{re.sub('[^0-9]', '', whole) or 0}.{fraction or 0}e{exponent or 0}")

    plain, grouped = _PLAIN.fullmatch(digits), _GROUPED.fullmatch(digits)
    if plain and (both := _TWO_WAYS.fullmatch(digits)) and not exponent:
        written = Written(number(plain[1], plain[3]), both[1], number(digits, None))
    elif grouped and not (plain and plain[2] != "'"):
        implied = {".": ",", ",": "."}.get(grouped[2], "")
        written = Written(number(grouped[1], grouped[4]), grouped[3] or implied)
    elif plain:
        # An apostrophe between digits is the decimal mark of Spanish handwriting.
        written = Written(number(plain[1], plain[3]), (plain[2] or "").strip("'") if plain[3] else "")
    else:
        return None
    size = abs(written.value)
    return written if size == 0 or limits.SMALLEST_NUMBER <= size <= limits.LARGEST_NUMBER else None


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    typed = (cell for cell in cells if not isinstance(cell, Stored))
    return {n.mark for n in map(scan, typed) if n and n.mark and n.grouped is None}


def read_column(
    cells: Sequence[str], table_marks: set[str], stated: str = "", *, from_file: bool = False
) -> tuple[list[float], dict[int, str]]:
    """A column's values, NaN where blank or bad, and the reason for each bad cell by its index.

    A program writes a whole file in one style, so its other columns can prove a mark to separate
    thousands. People who type mix the marks, so there only the cell's own column can.
    """
    scanned = [scan(cell) for cell in cells]
    marks = {stated} if stated else marks_shown(cells) or table_marks
    sure = [abs(n.value) for n in scanned if n and n.grouped is None and n.value]
    typical = statistics.median(sure) if sure else math.inf if from_file else math.nan
    values, problems = [], {}
    for index, (cell, written) in enumerate(zip(cells, scanned, strict=True)):
        value = _settle(written, marks, math.inf if stated else typical) if written else None
        values.append(math.nan if value is None else value)
        if written and value is None:
            problems[index] = two_ways(cell, written)
        elif is_failed_formula(cell):
            problems[index] = say(
                "{cell} is a formula without a result. Mend it in a spreadsheet and save again, or type its value.",
                cell=quoted(cell),
            )
        elif is_overload(cell):
            problems[index] = say(
                "{cell} is what a meter shows when it has no reading. Measure it again, or leave the cell empty.",
                cell=quoted(cell),
            )
        elif not written and not is_blank(cell):
            problems[index] = say(
                "{cell} is not a number. Write digits with a decimal point or comma, or leave the cell empty.",
                cell=quoted(cell),
            )
    return values, problems


def split_unit(text: str) -> tuple[str, str]:
    """``67,8 mm`` as its number and its unit; the unit is empty if there is none."""
    parts = _WITH_UNIT.fullmatch(text.translate(_TYPOGRAPHY).strip()[:100])
    return (parts[1].strip(), parts[2].strip()) if parts and not scan(text) else (text.strip(), "")


def read(text: str) -> float:
    """A number on its own, as in a rig file, where a point is always the decimal mark."""
    written = scan(text)
    if written is None:
        raise Refusal("{text} is not a number.", text=quoted(text))
    if written.grouped is not None and written.mark == ",":
        raise Refusal(_doubt(text, written))
    return written.value


def unambiguous(value: float) -> str:
    """A stored number as text that reads back the same whatever its neighbours are."""
    text = f"{value:.15g}"
    return text + "0" if _TWO_WAYS.fullmatch(text.lstrip("-")) else text


def with_comma(cell: str) -> str:
    """A cell that is a plain decimal, with a comma for its point."""
    return cell.replace(".", ",") if _WITH_POINT.fullmatch(cell) else cell


def editable(text: str, *, many: bool = False) -> str:
    """A setting with the present decimal mark, such that it reads the same when it is sent back.

    In a setting a point is always decimal, while 1,450 is refused, and so is a comma in a list without semicolons.
    """
    if present().mark == "." or "." not in english(text):
        return text
    padded = _THREE_DECIMALS.sub(r"\g<0>0", english(text))
    if many and ";" not in padded:
        items = re.split(r",\s+|(?<=[\d%])\s+(?=\d)", padded)
        padded = "; ".join(items) + ";" * (len(items) == 1)
    return localized(padded)


def _settle(written: Written, marks: set[str], typical: float) -> float | None:
    if written.grouped is None:
        return written.value
    # Thousands are believed only if they put the value among its neighbours.
    midway = abs(written.value) * math.sqrt(1000)
    if marks == {written.mark} or (len(marks) != 1 and typical < midway):
        return written.value
    return written.grouped if len(marks) == 1 and typical > midway else None


def two_ways(cell: str, written: Written) -> str:
    return with_aside(_doubt(cell, written), say("Or state the decimal mark: file.decimal_mark = point or comma."))


def _doubt(cell: str, written: Written) -> str:
    return say(
        "{cell} could mean {small} or {large}. Write it in one of those two ways.",
        cell=quoted(cell),
        small=f"{written.value:.4f}",
        large=f"{written.grouped:.0f}",
    )
