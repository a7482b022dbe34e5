"""Both directions overlaid, and the map of the operating modes."""

from collections.abc import Iterator

import numpy as np

from labkit.authoring import Frame, Plot, Quantity, ReducedTest, glossary as g, say
from labkit.charts.model import MUTED, Marker
from labkit.charts.palette import series_style
from labkit.physics.constants import M3_PER_H
from labkit.practicals.pump_reversed import signs
from labkit.practicals.pump_reversed.fits import NAMES, NORMAL, REVERSE, Sweeps, branches, on_map
from labkit.practicals.pump_reversed.tables import MAP_FLOW, MAP_HEAD, READINGS, SIGNED_FLOW
from labkit.rigs.twin_pump import charts as twin_charts

_LOOKS: dict[int, tuple[int, Marker]] = {NORMAL: (0, "circle"), REVERSE: (1, "triangle-up")}
_SIGNED_HEAD = g.HEAD.called("signed_head", "Signed head")
# Until it has more than a few points, the map shows at least this flow and head on each side of zero.
_EMPTY_MAP, _FEW = (12 * M3_PER_H, 35.0), 8


def every(test: ReducedTest, sweeps: Sweeps) -> Iterator[Plot]:
    frame, pair, rig = test[READINGS.name], list(sweeps.compared.values()), sweeps.rig
    yield _overlay(frame, sweeps, g.HEAD, say("Head in both directions"))
    yield _mode_map(test)
    yield _overlay(frame, sweeps, g.EFFICIENCY, say("Efficiency in both directions"))
    yield _overlay(frame, sweeps, g.HYDRAULIC_POWER, say("Hydraulic power in both directions"))
    normal, reverse = sweeps.by_direction[NORMAL], sweeps.by_direction[REVERSE]
    yield twin_charts.iso_efficiency("iso_normal", say("Equal efficiency, normal"), normal, rig)
    yield twin_charts.iso_efficiency("iso_reverse", say("Equal efficiency, reverse"), reverse, rig)
    styles = [series_style(_LOOKS[way][0]) for way in sweeps.compared]
    yield twin_charts.euler("euler", say("Theoretical and real head"), pair, rig, styles)
    yield twin_charts.operating("operating", say("Operating points"), pair, rig, styles)


def _overlay(frame: Frame, sweeps: Sweeps, quantity: Quantity, title: str) -> Plot:
    """The colour tells the direction, and the marker the speed."""
    speeds = sorted({sweep.speed for sweep in sweeps.every}, reverse=True)
    styles = [
        (_LOOKS[way][0], series_style(speeds.index(sweep.speed))[1])
        for way, own in sweeps.by_direction.items()
        for sweep in own
    ]
    plot = twin_charts.family(quantity.name, title, sweeps.every, quantity, styles)
    plot.readings(frame.where(np.isnan(frame[signs.ROTATION])), say("Rotation not known"), colour=MUTED, hollow=True)
    return plot


def _mode_map(test: ReducedTest) -> Plot:
    title = say("Operating modes at {speed}", speed=g.SPEED.format(test.rig["map_speed"]))
    plot = Plot("mode_map", title, SIGNED_FLOW, _SIGNED_HEAD, from_zero="")
    rows = {way: on_map(test, way) for way in NAMES}
    placed = [frame.used(MAP_FLOW, MAP_HEAD) for frames in rows.values() for frame in frames]
    rise = _quadrants(plot, placed)
    for way, frames in rows.items():
        colour, marker = _LOOKS[way]
        for curve in branches(frames):
            plot.curve(curve, colour=colour)
        for frame in frames:
            plot.readings(frame, say(NAMES[way]), MAP_FLOW, MAP_HEAD, bars=False, colour=colour, marker=marker)
        _name_segments(plot, frames, colour, way * 0.075 * rise)
    plot.note(
        say("Every row is scaled to this speed. Normal rotation runs through C, A and B, reverse through G, E and F.")
    )
    return plot


def _quadrants(plot: Plot, frames: list[Frame]) -> float:
    """Draw the axes so that all four quadrants show, whatever has been measured. Returns the map's height."""
    ends = []
    for quantity, empty in zip((MAP_FLOW, MAP_HEAD), _EMPTY_MAP, strict=True):
        values = np.concatenate([[0.0], *(frame[quantity] for frame in frames)])
        least = 0.6 * np.abs(values).max() if len(values) > _FEW else max(empty, np.abs(values).max())
        ends.append((min(values.min(), -least), max(values.max(), least)))
    (left, right), (bottom, top) = ends
    plot.shape([left, 0, 0, left], [0, 0, bottom, bottom], colour=MUTED, thin=True)
    plot.line([left, right, np.nan, 0, 0], [0, 0, np.nan, bottom, top], colour=MUTED, thin=True)
    plot.text(left / 2, bottom / 2, say("D, H: impossible"), MUTED)
    plot.text(0.7 * right, 0.85 * top, say("Pumping"), MUTED)
    plot.text(left / 2, 0.1 * top, say("Backflow"), MUTED)
    plot.text(0.25 * right, 0.85 * bottom, say("Forced through"), MUTED)
    return float(top - bottom)


def _name_segments(plot: Plot, frames: list[Frame], colour: int, lift: float) -> None:
    """Write each mode's letter beside one of its points, on the side away from the other curve."""
    points: dict[str, list[tuple[float, float]]] = {}
    for used in (frame.used(MAP_FLOW, MAP_HEAD) for frame in frames):
        for mode, flow, head in zip(signs.letters(used), used[MAP_FLOW], used[MAP_HEAD], strict=True):
            points.setdefault(mode, []).append((flow, head))
    for mode in (mode for mode in points if mode in signs.BEHAVIOUR):
        flow, head = sorted(points[mode])[len(points[mode]) // 3]
        plot.text(flow, head + lift, mode, colour)
