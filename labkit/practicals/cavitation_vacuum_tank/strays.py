"""Rows that lie far from the others of their table, where no sweep's trend would show them."""

from collections.abc import Iterator

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Finding, Frame, Quantity, fit, glossary as g, say
from labkit.practicals.cavitation_vacuum_tank.means import groups
from labkit.practicals.cavitation_vacuum_tank.tables import DISPLAY_FLOW, HEAD_DROP, LITRES
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED

_MOST_ROWS, _MOST_TRIED = 20, 8
# A run is questioned beyond this many robust deviations, and never within this many metres or this share.
_DEVIATIONS, _LEAST_MISS, _LEAST_SHARE = 5, 0.25, 0.2
# A setting is far if it is this many times the next one, or this share of it. A temperature goes by kelvins.
_FACTORS = {g.FLOW: (2.5, 0.2), g.SPEED: (2.5, 0.4), HEAD_DROP: (4.0, 0.18)}
_KELVINS = 12.0
# Neighbouring readings that should agree are questioned beyond this share of the usual one.
_STEP = 0.12


def of_onsets(rows: Frame) -> Iterator[Finding]:
    """At most one finding for a row, each test looking only at the rows that the one before has left."""
    for test in (_far_settings, _among_repeats, _off_the_curve):
        found = {finding.row or 0: finding for finding in test(rows)}
        yield from list(found.values())[:_MOST_ROWS]
        rows = rows.where(~np.isin(rows.rows + 1, list(found)))
        rows = rows.where((rows[g.FLOW] > 0) & (rows[g.SPEED] > 0) & (rows[NPSH_REQUIRED] > 0))


def of_evacuation(run: Frame) -> Iterator[Finding]:
    """As the inlet pressure falls, the head stays level and then falls too."""
    yield from _far_settings(run)
    rows = run.used(g.SUCTION_PRESSURE, g.HEAD)
    rows = rows.where(np.argsort(-rows[g.SUCTION_PRESSURE], kind="stable"))
    if len(heads := rows[g.HEAD]) < 4:
        return
    step = _STEP * float(np.median(np.abs(heads)))
    highest, dips = int(np.argmax(heads)), np.flatnonzero(np.diff(heads) > step)
    if heads[highest] > np.delete(heads, highest).max() + step:
        places = [highest]
    else:
        places = [place + (place > 0 and heads[place - 1] < heads[place] + step) for place in dips.tolist()]
    for place in places[:_MOST_ROWS]:
        message = say(
            "The head is {value} here, far from those at the nearest inlet pressures. Check both gauges' readings, or "
            "exclude the row.",
            value=g.HEAD.format(heads[place], 3),
        )
        yield Finding(rows.name, int(rows.rows[place]) + 1, g.HEAD.name, message, "trend")


def of_panel(frame: Frame) -> Iterator[Finding]:
    rows = frame.used(g.FLOW, DISPLAY_FLOW)
    if len(rows) < 4:
        return
    misses = np.abs(rows[DISPLAY_FLOW] - np.median(rows[DISPLAY_FLOW]) / np.median(rows[g.FLOW]) * rows[g.FLOW])
    allowed = max(2 * _DEVIATIONS * float(np.median(misses)), _STEP * float(np.median(rows[g.FLOW])))
    for row in rows.rows[misses > allowed][:_MOST_ROWS]:
        message = say("The panel and the meter differ far more here than in the other rows. Read both again.")
        yield Finding(rows.name, int(row) + 1, DISPLAY_FLOW.name, message, "channels")


def _far_settings(frame: Frame) -> Iterator[Finding]:
    """The highest or lowest value of a column, if a wide gap parts it from all the others."""
    for quantity in (q for q in (*_FACTORS, g.WATER_TEMPERATURE) if q in frame.units):
        rows = frame.used(quantity)
        if len(rows) < 4:
            continue
        order, shown = np.argsort(rows[quantity]), LITRES if quantity is g.FLOW else quantity
        for end, others in ((order[0], rows[quantity][order[1:]]), (order[-1], rows[quantity][order[:-1]])):
            if _is_far(quantity, float(rows[quantity][end]), others):
                message = say(
                    "{name} is {value} here, far from the other rows, which run from {low} to {high}. Check it, or "
                    "exclude the row.",
                    name=quantity.label,
                    value=shown.format(rows[quantity][end]),
                    low=shown.format(others[0]),
                    high=shown.format(others[-1]),
                )
                yield Finding(rows.name, int(rows.rows[end]) + 1, quantity.name, message, "trend")


def _is_far(quantity: Quantity, value: float, others: Array) -> bool:
    if quantity is g.WATER_TEMPERATURE:
        gap = max(_KELVINS, float(np.ptp(others)))
        return not others[0] - gap <= value <= others[-1] + gap
    above, below = _FACTORS[quantity]
    return bool(others[0] > 0 and not below * others[0] <= value <= above * others[-1])


def _among_repeats(rows: Frame) -> Iterator[Finding]:
    for group in groups(rows, g.SPEED, HEAD_DROP, g.FLOW):
        usual = float(np.median(group[NPSH_REQUIRED]))
        misses = np.abs(group[NPSH_REQUIRED] - usual)
        for index in np.flatnonzero(misses > _allowed(misses, usual)):
            message = say(
                "This run gives {value} where the others at {flow} give about {usual}. Check its pressure, or run "
                "it again.",
                value=NPSH_REQUIRED.format(group[NPSH_REQUIRED][index], 3),
                flow=LITRES.format(group[g.FLOW][index], 3),
                usual=NPSH_REQUIRED.format(usual, 3),
            )
            yield Finding(rows.name, int(group.rows[index]) + 1, g.SUCTION_PRESSURE.name, message, "repeat")


def _off_the_curve(rows: Frame) -> Iterator[Finding]:
    """The run without which the others lie closest to a curve, if that curve misses it by far."""
    for group in groups(rows, g.SPEED, HEAD_DROP):
        if len(group) < 4:
            continue
        flows, values = group[g.FLOW], group[NPSH_REQUIRED]
        # NPSH required goes roughly as a + bQ², which has to do while the runs are too few for a whole parabola.
        powers = (0, 1, 2) if len(group) > 5 else (0, 2)
        whole = fit(flows, values, powers)
        suspects = np.argsort(-np.abs(values - whole(flows)))[:_MOST_TRIED] if whole else np.empty(0, dtype=int)
        trials = []
        for index in suspects.tolist():
            if curve := fit(np.delete(flows, index), np.delete(values, index), powers):
                misses = np.delete(np.abs(values - curve(flows)), index)
                trials.append((float(misses @ misses), index, misses, curve.at(float(flows[index]))))
        if not trials:
            continue
        _, index, misses, expected = min(trials, key=lambda trial: trial[0])
        allowed = _allowed(misses, expected.value) + _DEVIATIONS * expected.scatter
        if abs(values[index] - expected.value) > max(allowed, 2 * _LEAST_SHARE * abs(expected.value)):
            message = say(
                "This run gives {value} at {flow}, far off the curve through the runs at other flows. Check its "
                "pressure and its flow, or run it again.",
                value=NPSH_REQUIRED.format(values[index], 3),
                flow=LITRES.format(flows[index], 3),
            )
            yield Finding(rows.name, int(group.rows[index]) + 1, g.SUCTION_PRESSURE.name, message, "trend")


def _allowed(misses: Array, usual: float) -> float:
    return max(_DEVIATIONS * 1.48 * float(np.median(misses)), _LEAST_MISS, _LEAST_SHARE * usual)
