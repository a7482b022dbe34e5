"""The digits of a streamed mean. All the streamed cells of a column have one number of decimals."""

import math
import re
from dataclasses import replace

from labkit.instruments.device import Channel
from labkit.instruments.recording import Mean
from labkit.readings.sheet import Sheet

_FIGURES, _MOST_DECIMALS = 5, 12
_PLAIN = re.compile(r"-?[0-9]+(?:\.([0-9]+))?")


def aligned(sheet: Sheet, column: int, channel: Channel, mean: Mean) -> tuple[Sheet, str]:
    """The mean as text for this column, and the sheet with zeros added to earlier means that had fewer decimals."""
    earlier = {
        index: len(match[1] or "")
        for index, row in enumerate(sheet.rows)
        if channel.quantity in dict(row.scatter) and (match := _PLAIN.fullmatch(row.cells[column]))
    }
    decimals = max([_needed(channel, mean), *earlier.values()])
    # A number such as 1.450 can also be read as a thousand times more.
    decimals += decimals == 3
    rows = list(sheet.rows)
    for index in (index for index, own in earlier.items() if own < decimals):
        cells = rows[index].cells
        padded = cells[column] + "." * (not earlier[index]) + "0" * (decimals - earlier[index])
        rows[index] = replace(rows[index], cells=(*cells[:column], padded, *cells[column + 1 :]))
    return replace(sheet, rows=tuple(rows)), f"{mean.mean:z.{decimals}f}"


def _needed(channel: Channel, mean: Mean) -> int:
    """One digit more than the instrument shows, or else five figures of its range or of the reading.

    A reading near zero gets no more than the second figure of its scatter.
    """
    if channel.resolution:
        step = channel.resolution / 10
    else:
        step = max((channel.span or abs(mean.mean)) / 10 ** (_FIGURES - 1), 0 if channel.span else mean.scatter / 10)
    return min(max(-math.floor(math.log10(step) + 1e-9), 0), _MOST_DECIMALS) if step else 0
