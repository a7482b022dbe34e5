"""What can be wrong with a turbine test, or limits what may be concluded from it."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.analysis.kinds import Kind
from labkit.fitting.hill_sections import FEWEST_POINTS
from labkit.physics import turbines
from labkit.quantities.glossary import EFFICIENCY, SPEED, TORQUE
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.turbine import columns as c
from labkit.rigs.turbine.fits import FITTED, BladeSetting, Hills
from labkit.rigs.turbine.openings import BY_RANK
from labkit.text import N_, all_of, say, say_count

_MOST_ROWS, _MOST_NAMED = 30, 8
# Two openings whose flows differ by less than this share are the same to a flowmeter.
_SAME_FLOW = 0.01
# A velocity head is worth a word from this share of the net head.
_EXIT_MATTERS = 0.015
# The readings of a sweep are not one curve if they scatter about it by these shares of its greatest value. A parabola
# may miss a sound but skewed sweep by more.
_SCATTERED = {EFFICIENCY: 0.06, c.FLOW_CORRECTED: 0.05}
_OF_A_PARABOLA = 2.5
# Nor are they if the curve rises to this many times its best reading.
_OVERSHOOT = 1.2
# Some reading should lie within this share of the best speed.
_NEAR_THE_SUMMIT = 0.2
_EDGES = {
    "x": N_(
        "{what}: the efficiency is highest at {speed}, on the edge of the measured speeds, so the true summit "
        "may lie beyond the readings. Extend the sweeps on that side, as far as the rig allows."
    ),
    "y": N_(
        "{what}: the efficiency is highest here, on the edge of the measured openings, so the true summit may "
        "lie beyond the readings. Add an opening on that side."
    ),
    "flank": N_(
        "{what}: the efficiency is highest at {speed}, on the edge of the readings, since the sweep at the "
        "next opening stops short of that speed. The true summit may lie there. Extend that sweep, as far as the "
        "rig allows."
    ),
}
# Unit quantities often come from a maker or a paper, and nobody can add to them.
_AT_THE_RIM = N_(
    "{what}: the efficiency is highest on the edge of the points given, so the true summit may lie beyond."
)
_AT_THE_END = N_("{what}: the efficiency is highest here, at the end of the opening's travel.")
_PERHAPS_AT_THE_END = N_(
    "{what}: the efficiency is highest here, on the edge of the measured openings. If the rig can go further on that "
    "side, add an opening there. If this is the end of its travel, give it as {setting}, above the charts."
)


def of_test(hills: Hills, rig: Rig) -> Iterator[Finding]:
    used = hills.frame.used()
    yield from _torque_channels(used, rig)
    yield from _heads(used, rig)
    yield from _exit_neglected(used, rig)
    yield from _gaps_in_columns(hills, used)
    yield from _micrometer(used, hills.opening.column, rig)
    yield from _other_settings(hills)
    if len(used) > 2 and (used[SPEED] == 0).all():
        message = say("The speed is zero in every row, so there are no curves. Check the tachometer and its column.")
        yield _finding(SPEED, "few_points", message)
        return
    scattered = list(_scattered(hills))
    yield from scattered
    if hills.opening is BY_RANK and len(hills.starts):
        message = say(
            "The table gives no openings, so its rows were parted into sweeps of the unit speed, which are "
            "numbered in order of flow."
        )
        yield _finding(c.N11, "remark", message)
    for setting in hills.settings:
        yield from _few_points(hills, setting)
        if not scattered:
            yield from _edge(hills, setting, rig)
        yield from _folds(hills, setting)
    if hills.best and not scattered:
        yield from _gap_at_summit(hills, hills.best)


def _finding(column: Quantity, kind: Kind, message: str, row: int | None = None) -> Finding:
    return Finding("readings", None if row is None else int(row) + 1, column.name, message, kind)


def _torque_channels(frame: Frame, rig: Rig) -> Iterator[Finding]:
    """A channel at its limit repeats its greatest value at quite different speeds. A lone one can be real."""
    read = [channel for channel in (c.LOAD_CELL, c.TRANSDUCER, TORQUE) if channel in frame.units and frame.has(channel)]
    stuck = np.zeros(len(frame), dtype=bool)
    for channel in read:
        limit = np.nanmax(frame[channel])
        at_limit = (frame[channel] == limit) & (frame[SPEED] >= 0)
        speeds = frame[SPEED][at_limit]
        if limit <= 0 or len(set(speeds.tolist())) < 3 or np.ptp(speeds) < 0.1 * speeds.max():
            continue
        stuck |= at_limit
        symptom = say_count(
            "{name}: the reading stays at {limit} in {count} row, so the instrument is probably saturated.",
            "{name}: the reading stays at {limit} in {count} rows, so the instrument is probably saturated.",
            len(speeds),
            name=channel.label,
            limit=TORQUE.format(limit),
        )
        if channel is TORQUE or channel.name == f"torque_{rig.choice('torque_channel')}":
            advice = say(
                "This row's efficiency is then too low. Use the other torque channel, or exclude the row."
                if c.LOAD_CELL in read and c.TRANSDUCER in read
                else "This row's efficiency is then too low. Exclude the row."
            )
            for row in frame.rows[at_limit][:_MOST_ROWS]:
                yield _finding(channel, "saturated", f"{symptom} {advice}", row)
        else:
            yield _finding(channel, "saturated", symptom + " " + say("The results use the other channel."))
    if c.LOAD_CELL in read and c.TRANSDUCER in read:
        yield from _channels_apart(frame.where(~stuck), np.nanmax(np.fmin(frame[c.LOAD_CELL], frame[c.TRANSDUCER])))


def _channels_apart(frame: Frame, greatest: float) -> Iterator[Finding]:
    if len(both := frame.used(c.LOAD_CELL, c.TRANSDUCER)) < 4:
        return
    cell, transducer = both[c.LOAD_CELL], both[c.TRANSDUCER]
    apart = np.abs(cell - transducer - np.median(cell - transducer))
    for index in np.flatnonzero(apart > max(0.025 * greatest, 8 * np.median(apart)))[:_MOST_ROWS]:
        message = say(
            "The load cell gives {cell} and the transducer {transducer}. One of the two is misread.",
            cell=TORQUE.format(cell[index]),
            transducer=TORQUE.format(transducer[index]),
        )
        yield _finding(c.TRANSDUCER, "channels", message, both.rows[index])


def _heads(frame: Frame, rig: Rig) -> Iterator[Finding]:
    head, target = frame[c.NET_HEAD], rig["target_head"]
    nowhere = len(frame) > 1 and (head <= 0).any() and not (head > 0).any()
    if nowhere:
        message = say(
            "The net head is not positive in any row, so there are no curves. Check the pressure and its sign."
        )
        yield _finding(c.NET_HEAD, "impossible", message)
    for index in () if nowhere else np.flatnonzero(head <= 0)[:_MOST_ROWS]:
        template = N_("The net head is {head}, so this row is left off the curves. Check the pressure and its sign.")
        message = say(template, head=c.NET_HEAD.format(head[index], 3))
        yield _finding(c.NET_HEAD, "impossible", message, frame.rows[index])
    if SPEED.name in rig.section("fixed"):
        return  # Such a test goes through the corrected speeds by changing the head.
    heads = np.sort(head[head > 0])
    inner = heads[FEWEST_POINTS - 1 : 1 - FEWEST_POINTS]
    jumps = inner[1:] / inner[:-1]
    if jumps.size and jumps.max() > 1.07 and jumps.max() ** 2 > inner[-1] / inner[0]:
        parts = np.split(heads, [int(np.argmax(jumps)) + FEWEST_POINTS])
        low, high = (c.NET_HEAD.format(float(np.median(part)), 3) for part in parts)
        template = N_(
            "Some rows were taken near {low} and others near {high}. If they are two tests, analyse them apart: "
            "an opening need not be the same in both."
        )
        yield _finding(c.NET_HEAD, "mixed", say(template, low=low, high=high))
    elif (far := int(np.sum(np.abs(heads / target - 1) > 0.25))) > 1:
        symptom = say_count(
            "In {count} row the net head is more than 25 % from the target of {target}.",
            "In {count} rows the net head is more than 25 % from the target of {target}.",
            far,
            target=c.NET_HEAD.format(target),
        )
        advice = say(
            "The correction assumes equal efficiency at both heads, which is doubtful so far apart. "
            "Hold the head, or change the target."
        )
        yield _finding(c.NET_HEAD, "far", f"{symptom} {advice}")


def _exit_neglected(frame: Frame, rig: Rig) -> Iterator[Finding]:
    """A reaction turbine's exit is at least as wide as its inlet, which bounds the velocity head that was left out."""
    if "outlet_diameter" not in rig.values or rig.knows("outlet_diameter"):
        return
    rows = frame.where(np.isfinite(frame[c.INLET_PRESSURE]) & (frame[c.NET_HEAD] > 0))
    shares = rows[c.INLET_VELOCITY] ** 2 / (2 * rig["gravity"]) / rows[c.NET_HEAD]
    if len(rows) and (share := float(shares.max())) > _EXIT_MATTERS:
        message = say(
            "The velocity head at the turbine's exit was neglected, so the net head may be up to {share:.0f} % too "
            "high. Give {setting} under Rig.",
            setting=rig.named("outlet_diameter"),
            share=100 * share,
        )
        yield Finding("readings", None, "outlet_diameter", message, "assumed")


def _gaps_in_columns(hills: Hills, frame: Frame) -> Iterator[Finding]:
    complete = np.isfinite(frame[EFFICIENCY])
    off_the_hill = N_("This row has no {column}, which the others have, so it is left off the curves.")
    wrong_head = N_("This row has no {column}, which the others have, so its head was worked out without it.")
    for column, template in (
        (hills.opening.column, off_the_hill),
        (hills.blades, off_the_hill),
        (c.OUTLET_PRESSURE, wrong_head),
    ):
        if column and frame.has(column):
            for row in frame.rows[complete & np.isnan(frame[column])][:_MOST_ROWS]:
                named = hills.opening.entered if column is hills.opening.column else column
                yield _finding(named, "empty", say(template, column=named.named), row)


def _micrometer(frame: Frame, opening: Quantity, rig: Rig) -> Iterator[Finding]:
    if opening.unit != "%":
        return
    if (frame[opening] > 1.005).any():
        index = int(np.nanargmax(frame[opening]))
        template = N_("An opening of {opening} is more than fully open. Check it, its unit and the micrometer's zero.")
        message = say(template, opening=opening.format(frame[opening][index]))
        yield _finding(opening, "impossible", message, frame.rows[index])
    elif rig.knows("micrometer_open"):
        ends = rig["micrometer_open"], rig["micrometer_closed"]
        implied = np.asarray(turbines.opening_from_micrometer(frame[c.MICROMETER], *ends))
        for index in np.flatnonzero(np.abs(implied - frame[opening]) > 0.02)[:1]:
            message = say(
                "The micrometer's reading stands for {implied}, but the opening is written as {written}, which was "
                "used. If the zero has moved, change both ends of the scale under Rig.",
                implied=opening.format(implied[index], 3),
                written=opening.format(frame[opening][index]),
            )
            yield _finding(c.MICROMETER, "disagrees", message, frame.rows[index])


def _few_points(hills: Hills, setting: BladeSetting) -> Iterator[Finding]:
    for sweep in (sweep for sweep in setting.sweeps if sweep not in setting.curves):
        template = N_("{what}: a curve needs at least {needed} different speeds. Take more readings.")
        message = say(template, what=hills.sweep_name(setting, sweep), needed=FEWEST_POINTS)
        yield _finding(c.N11 if hills.in_unit_quantities else SPEED, "few_points", message)


def _other_settings(hills: Hills) -> Iterator[Finding]:
    """A second column of settings, which changes within a sweep and so would have parted it."""
    frame, within = hills.frame, hills.sweep[1:] == hills.sweep[:-1]
    keys = frame.where(hills.rows).keys()
    for quantity, cells in zip(frame.series_keys, zip(*keys, strict=True), strict=False):
        if quantity in (hills.opening.entered, hills.blades) or not (quantity in frame.units or quantity.unit == ""):
            continue
        cells = tuple(cell.casefold() if isinstance(cell, str) else cell for cell in cells)
        if any(
            same and None not in pair and pair[0] != pair[1] for same, pair in zip(within, pairwise(cells), strict=True)
        ):
            message = say(
                "The column {name} changes within one opening, and those rows were fitted as one sweep. "
                "If they are different settings, analyse them apart.",
                name=quantity.named,
            )
            yield _finding(quantity, "series", message)


def _scattered(hills: Hills) -> Iterator[Finding]:
    """One finding for all the sweeps whose readings are not one curve, by far more than their resolution explains."""
    sections, rows = hills.sections, hills.rows
    poor = np.zeros(len(sections), dtype=bool)
    for quantity, share in _SCATTERED.items() if len(rows) else ():
        allowed = share * np.where(sections.degree == 2, _OF_A_PARABOLA, 1.0)
        size = np.fmax.reduceat(np.abs(hills.frame[quantity][rows]), hills.starts)
        resolved = np.fmax.reduceat(hills.frame.scatter(quantity)[rows], hills.starts)
        scatter = np.sqrt(sections.variance[:, FITTED.index(quantity)])
        poor |= (sections.degree > 0) & (scatter > np.fmax(allowed * size, 2 * resolved))
    if len(rows):
        highest = hills.frame[EFFICIENCY][hills.best_rows]
        poor |= (sections.degree > 0) & (highest > 0) & (hills.peaks.values[:, 1] > _OVERSHOOT * highest)
    names = [hills.sweep_name(setting, sweep) for setting in hills.settings for sweep in setting.sweeps if poor[sweep]]
    if not names:
        return
    symptom = say(
        "{what}: the points are not one curve against speed, so the results fitted to them mean little.",
        what=all_of(names[:_MOST_NAMED]),
    )
    advice = say(
        "Look for a misread row, or a setting that was changed within a sweep."
        if np.isfinite(hills.openings).all()
        else "If they were taken at several openings, add a column that gives each row's opening."
    )
    yield _finding(EFFICIENCY, "poor_fit", f"{symptom} {advice}")


def _edge(hills: Hills, setting: BladeSetting, rig: Rig) -> Iterator[Finding]:
    if not (top := setting.summit) or not top.edge or not top.height.value > 0:
        return
    if hills.in_unit_quantities:
        yield _finding(EFFICIENCY, "remark", say(_AT_THE_RIM, what=hills.sweep_name(setting, top.section)))
        return
    template, kind = (
        _at_last_opening(hills, setting, top.section, rig) if top.edge == "y" else (_EDGES[top.edge], "edge")
    )
    what, speed = hills.sweep_name(setting, top.section), SPEED.format(top.x.value)
    message = say(template, what=what, speed=speed, setting=rig.named("full_opening"))
    yield _finding(EFFICIENCY, kind, message)


def _gap_at_summit(hills: Hills, setting: BladeSetting) -> Iterator[Finding]:
    if not (top := setting.summit) or top.edge == "x" or hills.in_unit_quantities:
        return
    speeds, best = hills.rows_of(top.section)[c.SPEED_CORRECTED], top.x.value
    if np.abs(speeds - best).min() > _NEAR_THE_SUMMIT * best > 0:
        message = say(
            "{what}: no reading is near the best speed, {speed}, so the summit rests on the shape of the curve. "
            "Take a point or two there.",
            what=hills.sweep_name(setting, top.section),
            speed=SPEED.format(best),
        )
        yield _finding(SPEED, "gap", message)


def _at_last_opening(hills: Hills, setting: BladeSetting, sweep: int, rig: Rig) -> tuple[str, Kind]:
    """A turbine can always be closed a little more, but it cannot always be opened."""
    if hills.opening.is_end_of_travel(float(hills.openings[sweep]), rig):
        return _AT_THE_END, "remark"
    flows = hills.frame[c.MEAN_FLOW][hills.best_rows]
    narrowest = flows[sweep] <= flows[setting.curves].min()
    end_is_known = hills.opening.column.unit == "%" or rig.knows("full_opening")
    return _EDGES["y"] if narrowest or end_is_known else _PERHAPS_AT_THE_END, "edge"


def _folds(hills: Hills, setting: BladeSetting) -> Iterator[Finding]:
    if len(setting.curves) < 2 or hills.opening.names:
        return
    steps = hills.surfaces[setting].steps(FITTED.index(c.FLOW_CORRECTED))
    # A scale that closes as it grows is no fault; a step against the others is.
    against = steps * (-1 if steps.sum() < 0 else 1) < -_SAME_FLOW
    for index in np.flatnonzero(against):
        message = say(
            "{what}: the flow changes by {change:+.1f} % on going to {next}, against the trend of the other "
            "openings. The flow–speed chart folds there, so its contours are broken. Look for backlash in the "
            "mechanism, or for a mislabelled series.",
            what=hills.sweep_name(setting, setting.curves[index]),
            change=100 * steps[index],
            next=hills.opening_name(setting.curves[index + 1]),
        )
        yield _finding(hills.opening.column, "fold", message)
