"""Findings that need no trend: missing columns, impossible values and wrong units."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from labkit.analysis import ambient, fixed, repeats
from labkit.analysis.contradictions import CONFUSED, disagreeing, power_from_nothing
from labkit.analysis.findings import Finding
from labkit.analysis.formulas import Needs, remedies
from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.ranges import is_efficiency
from labkit.analysis.reduction import Input, reduce
from labkit.analysis.table import Table
from labkit.arrays import Indices, Mask
from labkit.physics.constants import ATMOSPHERE
from labkit.quantities import units
from labkit.quantities.glossary import EFFICIENCY
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.readings.parse import Channel
from labkit.text import N_, all_of, any_of, keyed, quoted, say, say_count, sentences

# A column may pass zero by this share of its size, as a reading at runaway or at full flow does.
_OVERSHOOT = 0.02
_NEVER_NEGATIVE = ("flow", "head", "shaft_power", "npsh_available", "npsh_required")
# More rows than this that lack the same cells are told together, and this many of them are named.
_TOLD_SINGLY, _MOST_NAMED = 3, 20


def check(given: Input, test: ReducedTest, spec: Table) -> Iterator[Finding]:
    frame = test[spec.name]
    if not frame.included.any() or spec.reference:
        return
    if (essential := given.essential(spec)) is not spec.essential:
        spec = replace(spec, essential=essential, formulas=())
    yield from _missing(given, test, spec)
    yield from _incomplete_rows(given, frame.used(), spec, test.rig)
    yield from fixed.findings(given, test, spec)
    yield from ambient.overruled(given, test, spec)
    yield from repeats.find(frame)
    if wrong_unit := _wrong_unit(given, test, spec):
        yield wrong_unit
    else:
        yield from disagreeing(given, test, spec)
        yield from _impossible(test, spec)


def _missing(given: Input, test: ReducedTest, spec: Table) -> Iterator[Finding]:
    frame, layout = test[spec.name].used(), given.layouts[spec.name]
    read, columns = _read(given, frame), [*layout.entered, *(() if spec.formulas else spec.instead)]
    wanting: dict[tuple[str, tuple[Needs, ...]], list[Quantity]] = {}
    for quantity in (q for q in read if not frame.has(q) and frame.units[q].datum == "absolute"):
        wanting[quantity.name, (frozenset(["atmospheric_pressure"]),)] = [quantity]
    for target in (quantity for quantity in spec.essential if not frame.has(quantity)):
        ways = remedies(target, spec.formulas, {quantity.name for quantity in read}, test.rig, columns)
        if ways and ways[0]:
            first = min(getattr(need, "name", f"~{need}") for need in ways[0]).lstrip("~")
            wanting.setdefault((first, tuple(ways[:2])), []).append(target)
    told: dict[str, list[str]] = {}
    held: dict[str, list[Quantity]] = {}
    for (column, (usual, *others)), targets in wanting.items():
        said = told.setdefault(column, [])
        said.append(_left_empty(targets, usual, test.rig))
        said += [say("It can also be had from {needs}.", needs=_listed(other, test.rig)) for other in others]
        for other in given.practical.tables:
            if other.single and other is not spec and column in (quantity.name for quantity in other.essential):
                said.append(say("Filling in the table {title} gives it.", title=quoted(other.title)))
        lacking = [need for need in usual if isinstance(need, Quantity)]
        held.setdefault(column, []).extend([*lacking, *(q for q in spec.essential if q in targets)])
    for column, said in told.items():
        message = sentences(*said, fixed.advice(spec, layout, held[column]))
        yield Finding(spec.name, None, column, message, "missing")


def _left_empty(targets: list[Quantity], needs: Needs, rig: Rig) -> str:
    """A column that is itself what is lacking is not also listed as its own consequence."""
    lacking = {need.name for need in needs if isinstance(need, Quantity)}
    if results := [target.named for target in targets if target.name not in lacking]:
        return say("Left empty: {targets}. That needs {needs}.", targets=all_of(results), needs=_listed(needs, rig))
    return say("The table has no readings of {name}. Add them in a column of that name.", name=targets[0].named)


def _incomplete_rows(given: Input, frame: Frame, spec: Table, rig: Rig) -> Iterator[Finding]:
    incomplete = np.zeros(len(frame), dtype=bool)
    for target in filter(frame.has, spec.essential):
        incomplete |= np.isnan(frame[target])
    if not incomplete.any():
        return
    layout, read = given.layouts[spec.name], _read(given, frame)
    unreadable = {row for row, _ in given.parsed[spec.name].problems}
    needed = [q for q in layout.quantities.values() if q in read and layout.lacking({r.name for r in read - {q}})]
    gaps = {quantity.name: _felt_gaps(frame, spec, quantity) for quantity in needed}
    if spec.driver:
        # A pure number that is otherwise worked out, such as a friction factor, has no value at rest.
        for quantity in (q for q in needed if q.dimension == "number" and q in spec.derived):
            gaps[quantity.name] &= frame[spec.driver] != 0
    lacking: dict[tuple[str, ...], list[int]] = {}
    wants = _constants_wanted(frame, spec, read, rig)
    for index, row in zip(np.flatnonzero(incomplete), frame.rows[incomplete].tolist(), strict=True):
        empty = tuple(name for name, gap in gaps.items() if gap[index])
        if row in unreadable:
            continue
        if empty:
            lacking.setdefault(empty, []).append(row + 1)
        elif wanted := next((q for q in wants if np.isnan(frame[q][index])), None):
            yield Finding(spec.name, row + 1, wanted.name, _left_empty([wanted], wants[wanted], rig), "missing")
    for empty, rows in lacking.items():
        yield from _empty_cells(spec.name, [layout.quantities[name] for name in empty], rows)


def _constants_wanted(frame: Frame, spec: Table, read: set[Quantity], rig: Rig) -> dict[Quantity, Needs]:
    """What the meters lack to fill a row that a worked column cannot, as an efficiency of 0 gives no power."""
    raw = {quantity.name for quantity in read if quantity not in spec.derived}
    ways = {q: remedies(q, spec.formulas, raw, rig, ()) for q in spec.essential if frame.has(q)}
    return {quantity: each[0] for quantity, each in ways.items() if each and each[0]}


def _felt_gaps(frame: Frame, spec: Table, quantity: Quantity) -> Mask:
    """The empty cells of a column that leave something else empty. A shut valve's flow needs no time."""
    targets = [formula.target for formula in spec.formulas if quantity in formula.needs]
    if not targets or quantity in spec.essential:
        return np.isnan(frame[quantity])
    return np.asarray(np.isnan(frame[quantity]) & np.isnan([frame[target] for target in targets]).any(axis=0))


def _empty_cells(table: str, columns: list[Quantity], rows: list[int]) -> Iterator[Finding]:
    names = any_of(column.named for column in columns)
    if len(rows) <= _TOLD_SINGLY:
        message = say("This row has no {columns}, so some of its results are empty.", columns=names)
        yield from (Finding(table, row, columns[0].name, message, "empty") for row in rows)
        return
    message = say_count(
        "{count} row has no {columns}, so some of its results are empty: row {rows}. Fill it in or exclude it.",
        "{count} rows have no {columns}, so some of their results are empty: rows {rows}. "
        "Fill them in or exclude them.",
        len(rows),
        columns=names,
        rows=", ".join(map(str, rows[:_MOST_NAMED])) + ("…" if len(rows) > _MOST_NAMED else ""),
    )
    yield Finding(table, None, columns[0].name, message, "empty")


def _read(given: Input, frame: Frame) -> set[Quantity]:
    return {channel.quantity for channel in given.channels(frame.name) if np.isfinite(channel.values[frame.rows]).any()}


def _listed(needs: Needs, rig: Rig) -> str:
    columns = (say("{name} (column)", name=need.named) for need in needs if isinstance(need, Quantity))
    constants = (say("{name} (rig constant)", name=rig.named(need)) for need in needs if isinstance(need, str))
    return all_of([*sorted(columns, key=keyed), *sorted(constants, key=keyed)])


def _broken_readings(frame: Frame, test: ReducedTest) -> list[tuple[Quantity, Mask, str]]:
    """Each law of the readings themselves, with the rows that break it and the sentence for one of them."""
    atmosphere = test.rig["atmospheric_pressure"] if test.rig.knows("atmospheric_pressure") else ATMOSPHERE
    below = N_("This pressure is below a perfect vacuum, so its decimal point, sign or unit is wrong.")
    negative = N_("This reading cannot be negative, so its sign is wrong.")
    rules = [(q, frame[q] < -atmosphere, below) for q in frame.units if q.gauge]
    return rules + [
        (q, frame[q] < -0.01 * np.nanmax(np.abs(frame[q])), negative)
        for q in frame.units
        if q.nonnegative and frame.has(q)
    ]


def _broken_results(test: ReducedTest, spec: Table) -> Iterator[tuple[Quantity, Mask, str]]:
    """The same for what is worked out from the readings, in the rows that are used."""
    frame = test[spec.name].used()
    shown = list(filter(frame.has, dict.fromkeys([EFFICIENCY, *spec.essential, *spec.derived])))
    for quantity in filter(is_efficiency, shown):
        above = N_("An efficiency of {value} is impossible, so a reading or its unit is wrong.")
        yield quantity, frame[quantity] > 1, above
        below = N_("The efficiency is negative, {value}, so a reading or its sign is wrong.")
        yield quantity, frame[quantity] < -_OVERSHOOT, below
    for quantity, rows in power_from_nothing(test[spec.name], spec, test.rig):
        nothing = N_("Power comes out while none goes in, so a reading of zero in this row is wrong.")
        yield quantity, rows[frame.rows], nothing
    # A table without a driver is no sweep, and may hold a machine that is driven backwards.
    for quantity in (q for q in shown if spec.driver and q in spec.essential and q.name in _NEVER_NEGATIVE):
        negative = N_("{name} is negative, {value}, so a reading, its sign or a constant of the rig is wrong.")
        yield quantity, frame[quantity] < -3 * _OVERSHOOT * np.nanmax(np.abs(frame[quantity])), negative


def _broken_rules(test: ReducedTest, spec: Table) -> Iterator[tuple[Quantity, Indices, str]]:
    """Each law that some rows break. The first that a row's readings break is the cause of whatever follows there."""
    frame = test[spec.name].used()
    told = np.zeros(len(frame), dtype=bool)
    for quantity, broken, template in _broken_readings(frame, test):
        if broken.any():
            told |= broken
            yield quantity, np.flatnonzero(broken), template
    for quantity, broken, template in _broken_results(test, spec):
        if (rows := np.flatnonzero(broken & ~told)).size and not _widespread(np.flatnonzero(told), frame):
            told |= broken
            yield quantity, rows, template


def _widespread(broken: Indices, frame: Frame) -> bool:
    return len(broken) > max(2, len(frame) / 3)


def _impossible(test: ReducedTest, spec: Table) -> Iterator[Finding]:
    frame = test[spec.name].used()
    for quantity, broken, template in _broken_rules(test, spec):
        values = frame[quantity][broken[:50]]
        messages = [say(template, name=quantity.label, value=quantity.format(value, 3)) for value in values]
        if _widespread(broken, frame):
            message = say_count(
                "{name}, in row {row} and {count} other: {problem} Check the whole column, and the rig's constants.",
                "{name}, in row {row} and {count} others: {problem} Check the whole column, and the rig's constants.",
                len(broken) - 1,
                name=quantity.label,
                row=frame.rows[broken[0]] + 1,
                problem=messages[0],
            )
            for load in (q for q in frame.units if q.dimension in ("torque", "force") and frame.has(q)):
                if np.nanmedian(frame[load]) < 0:
                    template = N_("The readings of {name} are negative. If it always reads so, drop the signs.")
                    message = sentences(message, say(template, name=load.named))
            yield Finding(frame.name, None, quantity.name, message, "impossible")
        else:
            for index, message in zip(broken, messages, strict=False):
                yield Finding(frame.name, int(frame.rows[index]) + 1, quantity.name, message, "impossible")


def _typical(frame: Frame, spec: Table) -> dict[Quantity, float]:
    """Each bounded column's upper quartile, in its fixed unit: a size that one slip cannot move."""
    sizes = {}
    for quantity in spec.plausible:
        values = np.sort(np.abs(frame.used(quantity)[quantity]))
        if len(values) >= (1 if spec.single else 3):
            sizes[quantity] = float(values[3 * (len(values) - 1) // 4]) / quantity.scale
    return sizes


def _symptoms(test: ReducedTest, spec: Table) -> list[tuple[Quantity, str]]:
    """What is wrong with whole columns that a wrong unit could explain."""
    frame = test[spec.name].used()
    symptoms = []
    for quantity, size in _typical(frame, spec).items():
        if not spec.plausible[quantity][0] <= size <= spec.plausible[quantity][1]:
            impossible = quantity.dimension == "fraction" and size * quantity.scale > 1
            template = (
                N_("{name} is typically {value}, which is impossible.")
                if impossible
                else N_("{name} is typically {value}, which is not plausible.")
            )
            value = quantity.format(size * quantity.scale, 3)
            symptoms.append((quantity, say(template, name=quantity.label, value=value)))
    for quantity, broken, _ in _broken_readings(frame, test):
        if quantity.gauge and _widespread(np.flatnonzero(broken), frame):
            symptoms.append((quantity, say("{name} is below a perfect vacuum in many rows.", name=quantity.label)))
    return symptoms


def _wrong_unit(given: Input, test: ReducedTest, spec: Table) -> Finding | None:
    """When a whole column is implausible, look for the one change of unit that makes all of them plausible."""
    if not (symptoms := _symptoms(test, spec)):
        return None
    quantity, symptom = symptoms[0]
    if not (cures := sorted(_cures(given, spec, set(_typical(test[spec.name], spec))), key=lambda cure: cure[0])):
        advice = say("Check each column's unit and the rig's constants.")
        return Finding(spec.name, None, quantity.name, sentences(symptom, advice), "unit")
    (count, cure), *others = (
        (len(group), _change_of_unit(group, symbol))
        for oddness, group, symbol in cures[:3]
        if oddness < cures[0][0] + 3
    )
    cause = say_count(
        "The likely cause is a wrong unit: {columns} is in {likely}, not {stated}.",
        "The likely cause is a wrong unit: {columns} are in {likely}, not {stated}.",
        count,
        **cure,
    )
    rest = [say("Or the unit of {columns} may be {likely}, not {stated}.", **other) for _, other in others]
    message = sentences(symptom, cause, *(rest or [say("If not, check the rig's constants.")]))
    return Finding(spec.name, None, cures[0][1][0].quantity.name, message, "unit")


def _change_of_unit(group: tuple[Channel, ...], symbol: str) -> dict[str, str]:
    columns = all_of(channel.quantity.named for channel in group)
    return {"columns": columns, "likely": units.pretty(symbol), "stated": units.pretty(group[0].unit.symbol)}


def _cures(given: Input, spec: Table, bounded: set[Quantity]) -> Iterator[tuple[float, tuple[Channel, ...], str]]:
    """Each change of unit that leaves no symptom, and how odd a test it leaves.

    Columns that share a unit, as two gauges do, are tried singly and together.
    """
    channels = [channel for channel in given.channels(spec.name) if channel.quantity.accuracy]
    alike = (tuple(other for other in channels if other.unit.symbol == own.unit.symbol) for own in channels)
    for group in dict.fromkeys([*alike, *((channel,) for channel in channels)]):
        for rarity, symbol in enumerate(CONFUSED.get(group[0].quantity.dimension, ())):
            if symbol == group[0].unit.symbol:
                continue
            unit = units.get(symbol, group[0].quantity.dimension)
            changed = {channel: replace(channel, unit=replace(unit, datum=channel.unit.datum)) for channel in group}
            tried = reduce(replace(given, changed=changed))
            sizes = _typical(tried[spec.name], spec)
            if set(sizes) == bounded and not _symptoms(tried, spec):
                oddness = sum(_oddness(quantity, size, spec) for quantity, size in sizes.items())
                # Other things being equal, the usual unit is the likelier, and so is one unit for like columns.
                yield oddness + 0.3 * rarity - 0.5 * len(group), group, symbol


def _oddness(quantity: Quantity, size: float, spec: Table) -> float:
    """How far a size is from the usual one, in factors of e squared. Efficiency is the sharpest witness."""
    if quantity.dimension == "fraction":
        return 4 * math.log(size / 60) ** 2
    low, high = spec.plausible[quantity]
    # Bounds leave more room below the usual size than above it, for toy rigs and for a sweep only just begun.
    return math.log(size / math.cbrt(low * high**2)) ** 2 if low > 0 else 0.0
