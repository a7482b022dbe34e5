"""The body of a trace's file as an array: quickly if it is sound, and with the faulty line named if it is not."""

import io
import re
import warnings

import numpy as np

from labkit import limits
from labkit.arrays import Array
from labkit.errors import Refusal
from labkit.quantities import numbers
from labkit.readings.traces.layouts import Top, cells
from labkit.text import quoted, say_count

_CHUNK = 1_000_000
_RAGGED_ENDS = 5


def read(text: str, top: Top, stated_mark: str) -> tuple[Array, int]:
    """A row for each sample and a column for each heading, and the line of the first row."""
    body = "".join(text.split("\n", top.skip)[top.skip :]).rstrip()
    body, first = _trimmed(body, top)
    separator = top.separator
    if '"' in body[:200]:
        body = re.sub(r'"([^"\n]*),([^"\n]*)"', r"\1.\2", body) if separator == "," else body
        body = body.replace('"', "")
    if separator and body.partition("\n")[0].rstrip(" ").endswith(separator):
        body = body.replace(f"{separator}\n", "\n").removesuffix(separator)
    if top.clock and body.startswith(separator):
        body = "0" + body.replace(f"\n{separator}", f"\n0{separator}")
    if separator != ",":
        body = _with_points(body, separator, stated_mark)
    blocks, start, line = [], 0, first
    while start < len(body):
        end = body.find("\n", start + _CHUNK) + 1 or len(body)
        blocks.append(_block(body[start:end], top, line))
        start, line = end, line + body.count("\n", start, end)
    return np.concatenate([np.empty((0, len(top.headings))), *blocks]), first


def _trimmed(body: str, top: Top) -> tuple[str, int]:
    """Oscilloscopes leave the channels of the first and last few samples empty."""
    first = top.skip + 1
    for _ in range(_RAGGED_ENDS):
        head, tail = body[:2000].partition("\n")[0], body[-2000:].rpartition("\n")[2]
        if "\n" in body[:2000] and len(cells(head, top.separator)) < 2:
            body, first = body[len(head) + 1 :], first + 1
        elif "\n" in body[-2000:] and len(cells(tail, top.separator)) < 2:
            body = body[: -len(tail) - 1]
    return body, first


def _with_points(body: str, separator: str, stated: str) -> str:
    present = [mark for mark in ".," if mark in body]
    if len(present) > 1 or (stated and present not in ([], [stated])):
        raise Refusal("Its numbers mix points and commas. Save it with one decimal mark and no thousands separator.")
    if present and not stated and (present == [","]) != (separator == ";"):
        # The other mark is the usual one with this separator, so this one may be parting thousands.
        step = max(len(body) // 50, 2000)
        lines = (line for at in range(0, len(body), step) for line in body[at : at + 2000].split("\n")[1:-1])
        marked = [cell for line in lines for cell in cells(line, separator) if present[0] in cell]
        written = numbers.scan(marked[0]) if marked else None
        if written and written.grouped and not numbers.marks_shown(marked) and separator + present[0] != "\t.":
            raise Refusal(numbers.two_ways(marked[0], written))
    return body.replace(",", ".")


def _block(text: str, top: Top, first: int) -> Array:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            block = np.loadtxt(io.StringIO(text), delimiter=top.separator or None, comments=None, ndmin=2)
        if block.shape[1] == len(top.headings) and (np.abs(block) <= limits.LARGEST_NUMBER).all():
            return block
    except ValueError:
        pass
    rows = [_row(line, top, number) for number, line in enumerate(text.split("\n"), first) if line.strip()]
    return np.array(rows).reshape(-1, len(top.headings))


def _row(line: str, top: Top, number: int) -> list[float]:
    row = cells(line, top.separator)
    if len(row) != len(top.headings):
        fault = say_count(
            "Line {line} has {count} value instead of {expected}: {text}.",
            "Line {line} has {count} values instead of {expected}: {text}.",
            len(row),
            line=number,
            expected=len(top.headings),
            text=quoted(line),
        )
        raise Refusal(
            "{fault} Mend or delete that line. Decimal commas need semicolons or tabs between the columns.", fault=fault
        )
    values = []
    for heading, cell in zip(top.headings, row, strict=True):
        try:
            values.append(float(cell))
        except ValueError:
            values.append(np.nan)
        if "_" in cell or not abs(values[-1]) <= limits.LARGEST_NUMBER:
            raise Refusal(
                "Line {line}, column {column}: {cell} is not a measured number. Mend or delete that line.",
                line=number,
                column=quoted(heading),
                cell=quoted(cell),
            )
    return values
