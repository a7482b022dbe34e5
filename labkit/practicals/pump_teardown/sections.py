"""Sections through a generic end-suction pump, with a mechanical seal or with packing. They are not to scale.

Outlines are written as x along the shaft and r away from it, and are mirrored about the axis.
"""

import re
from dataclasses import dataclass

from labkit.practicals.pump_teardown.drawing import Point

BOX = (30, -262, 660, 512)
ABOVE, BELOW, BOTH = (-1,), (1,), (-1, 1)
WATER, STEEL, BRONZE, DARK = "#d6ebf7", "#dfe3e7", "#e9b95c", "#59626b"
_HATCHES = {"body": ("#eceeef", 45), "cover": ("#dfe8dc", -45), "frame": ("#e6e1ef", 45), "rotor": ("#f7dfb4", -45)}
_PATTERNS = "".join(
    f'<pattern id="labkit-{name}" width="6" height="6" patternUnits="userSpaceOnUse" '
    f'patternTransform="rotate({angle})"><rect width="6" height="6" fill="{colour}"/>'
    '<path d="M3,0V6" stroke="#777" stroke-width="0.6"/></pattern>'
    for name, (colour, angle) in _HATCHES.items()
)


@dataclass(frozen=True)
class Part:
    """A part's SVG, with the two ends of its leader on the page."""

    shapes: str
    at: Point
    balloon: Point


def _shape(outline: str, fill: str, sides: tuple[int, ...] = BOTH, stroke: str = "#222") -> str:
    paint = f"url(#labkit-{fill})" if fill in _HATCHES else fill
    path = " ".join(re.sub(r",(?=\d)", ",-", outline) if side < 0 else outline for side in sides)
    return f'<path d="{path}" fill="{paint}" stroke="{stroke}"/>'


def _ring(left: float, right: float, inner: float, outer: float, fill: str, sides: tuple[int, ...] = BOTH) -> str:
    return _shape(f"M{left},{inner} H{right} L{right},{outer} H{left} Z", fill, sides)


def _balls(x: float, r: float, size: float, fill: str) -> str:
    return "".join(f'<circle cx="{x}" cy="{side * r}" r="{size}" fill="{fill}" stroke="#222"/>' for side in BOTH)


def _bolt(left: float, right: float, r: float) -> str:
    return _ring(left, right, r - 2.5, r + 2.5, STEEL) + _ring(right, right + 6, r - 6, r + 6, STEEL)


def _bearing(x: float) -> str:
    races = _ring(x, x + 24, 15, 42, "#fff") + _ring(x, x + 24, 15, 23, STEEL) + _ring(x, x + 24, 34, 42, STEEL)
    return races + _balls(x + 12, 28.5, 8, "#fff")


def _drilling(x: float, r: float) -> str:
    return _shape(f"M219.4,116 L{x + 3},{r - 0.6} H{x - 3} L219.4,107 Z", WATER, ABOVE, "none") + _shape(
        f"M220,115.4 L{x + 3},{r} M{x - 3},{r} L220,106.4", "none", ABOVE
    )


_FRONT_WALL = "M50,46 H123 L123,60 H128 L128,67 H152 Q159,90 159,128 L170,136"
_FRONT_OUTSIDE = "Q146,84 126,80 L110,58 H64 L64,82 H50 Z"
_CASING = (
    _shape("M118,66 L104,204 H84 L84,216 H164 L164,204 H150 L152,100 Z", "#f4f5f6", BELOW)
    + _shape(
        f"{_FRONT_WALL} C150,160 165,182 188,182 C211,182 226,160 206,136 H240 L240,170 H230 "
        f"C224,188 208,195 188,195 C150,195 138,160 146,130 {_FRONT_OUTSIDE}",
        "body",
        BELOW,
    )
    + _shape(
        f"{_FRONT_WALL} C158,150 166,170 164,190 L160,240 H132 L132,227 H149 L152,190 "
        f"C152,170 142,150 146,130 {_FRONT_OUTSIDE}",
        "body",
        ABOVE,
    )
    + _shape(
        "M206,136 C218,150 210,170 212,190 L216,240 H244 L244,227 H227 L224,190 Q224,172 240,170 L240,136 Z",
        "body",
        ABOVE,
    )
)
_IMPELLER = (
    _shape("M156,52 Q175,60 178,100 L178,130 H198 L198,70 Q196,50 186,44 Q170,40 156,52 Z", "#fbf0da", stroke="#999")
    + _shape("M194,40 L190,31 M206,40 L206,31", "none", stroke="#999")
    + _shape("M128,50 H148 Q174,52 178,100 L178,130 H172 L171,100 Q168,60 150,57 H128 Z", "rotor")
    + _shape("M198,130 H205 L206,57 H230 L230,50 H206 L206,40 H194 Q198,52 198,70 Z", "rotor")
    + _shape("M160,11 L160,18 Q183,20 190,31 H206 L206,22 H222 L222,11 Z", "rotor")
)
_SHAFT = (
    "M137,-8 H160 V-11 H336 V-15 H420 V-19 H524 V-15 H582 V-12 H664 V12 H582 V15 H524 V19 H420 V15 H336 V11 H160 "
    "V8 H137 Z"
)
_COVER_FACE = "M220,136 L220,76 L210,74 L210,67 H230 L230,60 H236"
_HOUSING = "L392,78 L404,54 H548 L548,60 H560 L560,42 H384 L384,68 Z"
_BEARING_COVERS = _shape("M372,17 L372,60 H384 L384,42 H396 L396,35 H382 L382,17 Z", "cover") + _shape(
    "M572,17 L572,60 H560 L560,42 H548 L548,35 H562 L562,17 Z", "cover"
)
_WET = "M50,0 L50,46 H123 L123,67 H150 L152,135 L156,165 L170,186 H206 L222,165 L222,70 H240 L240,45 H290 L286,0 Z"

BACKGROUND = (
    f"<defs>{_PATTERNS}</defs>"
    + _shape(_WET, WATER, stroke="none")
    + _shape("M162,160 L160,240 H216 L214,160 Z", WATER, ABOVE, "none")
    + _ring(384, 560, 0, 42, "#fdf8e3")
)
FOREGROUND = (
    '<path d="M96,0H682" stroke="#555" stroke-width="0.6" stroke-dasharray="14 3 2 3"/>'
    '<path d="M40,-2H74V-7L88,0L74,7V2H40Z M186,-208V-240H181L188,-254L195,-240H190V-208Z" fill="#0072b2"/>'
)


def _common() -> dict[str, Part]:
    return {
        "casing": Part(_CASING, (150, -116), (84, -150)),
        "foot": Part(_shape("M486,54 H536 L536,64 H516 L516,204 H556 L556,216 H504 L504,64 H486 Z", "body", BELOW),
                      (510, 150), (570, 150)),
        "shaft": Part(_shape(_SHAFT, STEEL, BELOW), (470, 9), (462, 120)),
        "impeller": Part(_IMPELLER, (188, 108), (62, 160)),
        "wear_rings": Part(_ring(128, 150, 60, 67, BRONZE) + _ring(210, 230, 60, 67, BRONZE), (138, -64), (84, -112)),
        "nuts": Part(_ring(142, 151, 8, 16, DARK) + _ring(151, 160, 8, 16, DARK), (146, 12), (62, 118)),
        "impeller_key": Part(_ring(170, 208, 6, 15, DARK, ABOVE), (178, -10), (100, -27)),
        "drive_key": Part(_ring(602, 652, 7, 17, DARK, ABOVE), (628, -12), (640, -80)),
        "sleeve": Part(_ring(222, 336, 11, 16, BRONZE), (333, 14), (372, 150)),
        "deflector": Part(_shape("M344,15 L344,22 H348 L348,44 H353 L353,15 Z", DARK), (350.5, -38), (412, -160)),
        "bearing_covers": Part(_BEARING_COVERS, (567, -50), (596, -112)),
        "drain": Part(_ring(183, 193, 182, 196, DARK, BELOW) + _ring(179, 197, 196, 204, DARK, BELOW),
                       (191, 200), (240, 226)),
        "priming": Part(_ring(150, 163, 200, 209, DARK, ABOVE) + _ring(142, 150, 196, 213, DARK, ABOVE),
                         (146, -205), (84, -205)),
    }  # fmt: skip


def with_mechanical_seal() -> dict[str, Part]:
    cover = f"{_COVER_FACE} L236,44 H290 L290,29 H302 L302,19 H310 L310,56 L252,104 L252,170 H240 L240,136 Z"
    seal = (
        _ring(240, 247, 16, 31, STEEL)
        + "".join(_balls(x, 24, 3.2, STEEL) for x in (251, 258, 265, 272))
        + _ring(276, 286, 16, 31, DARK)
        + _ring(286, 302, 19, 29, "#fff")
        + _balls(296, 28, 2.4, "#222")
    )
    bracket = _shape(f"M252,112 L252,144 H264 L264,122 {_HOUSING}", "frame") + _bolt(242, 264, 134)
    return {
        "cover": Part(_shape(cover, "cover") + _drilling(276, 44), (236, 100), (290, 200)),
        "bracket": Part(bracket, (470, -49), (496, -112)),
        **(common := _common()),
        "casing": Part(common["casing"].shapes + _bolt(228, 252, 159), (150, -116), (84, -150)),
        "seal": Part(seal, (281, -25), (350, -180)),
        "front_bearing": Part(_bearing(396), (408, -29), (446, -112)),
        "rear_bearing": Part(_bearing(524), (536, -29), (546, -112)),
    }


def with_packing() -> dict[str, Part]:
    cover = f"{_COVER_FACE} L236,40 H308 L308,58 L252,104 L252,146 H240 L240,136 Z"
    bracket = _shape(f"M252,112 L252,146 H240 L240,170 H264 L264,122 {_HOUSING}", "frame")
    cup = _shape("M238,18 L238,40 H308 L308,32 H246 L246,18 Z", STEEL) + _ring(266, 271, 32, 40, WATER, ABOVE)
    packing = "".join(
        _ring(x, x + 9, 16, 32, "#a89f91") + _shape(f"M{x},16 L{x + 9},32 M{x},32 L{x + 9},16", "none", stroke="#555")
        for x in (246, 255, 273, 282, 291)
    )
    lantern = _ring(264, 273, 16, 32, WATER) + _shape(
        "M264,17 L264,32 H266 L266,27 H271 L271,32 H273 L273,17 H271 L271,22 H266 L266,17 Z", BRONZE
    )
    gland = _shape("M300,18 L300,32 H317 L317,60 H326 L326,18 Z", "body") + _bolt(298, 326, 50)
    return {
        "cover": Part(_shape(cover, "cover") + _drilling(268.5, 40), (236, 100), (290, 200)),
        "bracket": Part(bracket, (470, -49), (496, -112)),
        **(common := _common()),
        "casing": Part(common["casing"].shapes + _bolt(228, 264, 159), (150, -116), (84, -150)),
        "bottom_ring": Part(cup, (252, 36), (312, 166)),
        "packing": Part(packing, (286, 24), (338, 140)),
        "lantern": Part(lantern, (268.5, -24), (330, -190)),
        "gland": Part(gland, (321, -38), (372, -176)),
        "bearings": Part(_bearing(396) + _bearing(524), (408, -29), (446, -112)),
    }
