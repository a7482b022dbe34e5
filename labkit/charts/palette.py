"""Which colour a series takes: the next of a list, or its place on an ordered scale.

A colour is a number. Each stands for a pair of shades, one for paper and light themes and one for dark themes.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np

from labkit.charts.model import INK, MARKERS, MUTED, Marker

Style = tuple[int, Marker]
# The first six are Okabe and Ito's, which colour-blind readers can tell apart.
_LISTED = {
    0: ("#0072b2", "#56b4e9"),
    1: ("#d55e00", "#f0883e"),
    2: ("#009e73", "#2cc9a0"),
    3: ("#cc79a7", "#e69ec5"),
    4: ("#e69f00", "#f0e442"),
    5: ("#56b4e9", "#8c9eff"),
    6: ("#6f3fb5", "#c39bff"),
    7: ("#8a5a2b", "#c9a27a"),
    8: ("#7f8c00", "#b5d334"),
    9: ("#c2185b", "#ff6b8b"),
    10: ("#005f60", "#7fe3e3"),
    11: ("#202f80", "#c8d3ff"),
    INK: ("#1a1a1a", "#f2f2f2"),
    MUTED: ("#757575", "#a8a8a8"),
}
SERIES_COLOURS = max(_LISTED) + 1
# The colours from each of these numbers on are the places on a scale, in hundredths. Along a scale the lightness only
# falls or only rises, so that its order is still seen in grey print and by colour-blind readers.
_ORDERED, _HEIGHTS = 1000, 2000
_SCALES = {
    _ORDERED: (
        ("#cf8300", "#d8453e", "#a8228f", "#5a25b0", "#0c2a6b"),
        ("#ffe07a", "#ffa070", "#f573bd", "#a57af5", "#3f82e8"),
    ),
    _HEIGHTS: (("#f1f8e4", "#c5e6bd", "#86cfc0", "#4fb0cc"), ("#17242b", "#17434d", "#1a655f", "#3f8a55")),
}


def series_style(index: int) -> Style:
    """A colour and a marker for the nth of some series that have no order. No pair repeats within 72."""
    return index % SERIES_COLOURS, MARKERS[(index + index // 6 - index // SERIES_COLOURS) % len(MARKERS)]


def ordered_styles(values: Iterable[float]) -> list[Style]:
    """A style for each of some series, by the rank of its value, such as its opening or its speed.

    A lone series, and series of which a value is not known, have no order to show.
    """
    known = np.fromiter(values, dtype=float)
    if len(known) < 2 or np.isnan(known).any():
        return list(map(series_style, range(len(known))))
    ranks = np.argsort(np.argsort(known, kind="stable")).tolist()
    return [(_ORDERED + round(100 * rank / (len(known) - 1)), MARKERS[rank % len(MARKERS)]) for rank in ranks]


def height_colour(share: float) -> int:
    """The tint of ground that lies this share of the way from the foot of a hill to its top."""
    return _HEIGHTS + round(100 * share)


def is_colour(colour: object) -> bool:
    return colour in _LISTED or any(colour in range(start, start + 101) for start in _SCALES)


@cache
def shades(colour: int) -> tuple[str, str]:
    """For a light ground and for a dark one."""
    if colour in _LISTED:
        return _LISTED[colour]
    place = colour % _ORDERED
    light, dark = (_between(stops, place / 100) for stops in _SCALES[colour - place])
    return light, dark


def css_variables(*, dark: bool) -> str:
    """The colours that the widgets' own drawings share with the charts."""
    named = {"first": 0, "second": 1, "ink": INK, "muted": MUTED}
    return " ".join(f"--labkit-colour-{name}: {shades(colour)[dark]};" for name, colour in named.items())


def _between(stops: tuple[str, ...], share: float) -> str:
    channels = zip(*(bytes.fromhex(stop[1:]) for stop in stops), strict=True)
    return "#" + bytes(round(np.interp(share * (len(stops) - 1), range(len(stops)), each)) for each in channels).hex()
