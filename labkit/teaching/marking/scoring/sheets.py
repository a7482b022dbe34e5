"""What a table holds beside its readings and could stand in for the rig: constants, scatter and worked columns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from labkit.analysis.formulas import remedies
from labkit.analysis.practical import Practical
from labkit.analysis.reduction import Input, in_si, reduce
from labkit.analysis.table import Table
from labkit.quantities.accuracy import nominal_factor, step_shown
from labkit.quantities.rig import Settings
from labkit.readings import origins
from labkit.readings.parse import Channel
from labkit.readings.sheet import Sheet
from labkit.session.attempts import at_row, place
from labkit.session.case import Case
from labkit.simulation.benches import bench_on_rig, has_bench
from labkit.teaching.marking.flags import Flag
from labkit.teaching.marking.scoring.ownership import Owner, is_reasonable, owner_of
from labkit.text import say, say_count

_STREAMED = (origins.BENCH, origins.INSTRUMENTS, origins.COUNTS, origins.REPLAY, origins.BORROWED)
# The most that a streamed reading is taken to scatter, as a share of the table's largest reading of its kind.
# On a coarse gauge it is two divisions, and a mean is written to a tenth of one.
_MOST_SCATTER, _MOST_STEPS = 0.03, 20
# How far a worked cell may be from its readings: a share of its own value, and one of its column's largest.
_OF_THE_CELL, _OF_THE_COLUMN = 0.02, 0.002


@dataclass
class Screened:
    """``worked`` has each column that was worked out in the check's table, and whether it is mostly right."""

    case: Case
    flags: list[Flag] = field(default_factory=list)
    worked: dict[str, bool] = field(default_factory=dict)


def with_true_bench(practical: Practical[Any], tables: Mapping[str, Sheet], rig_file: Settings) -> dict[str, Sheet]:
    """Simulated rows bring their bench's constants, which are taken from that bench itself. Other rows bring none."""
    return {
        name: replace(sheet, rig=_of_its_bench(practical, sheet, rig_file) if sheet.rig and sheet.simulated else ())
        for name, sheet in tables.items()
    }


def _of_its_bench(practical: Practical[Any], sheet: Sheet, rig_file: Settings) -> tuple[tuple[str, str], ...]:
    seeds = (int(seed) for seed in sheet.seeds if seed.isdecimal() and len(seed) <= 18)
    seed, brought = next(seeds, 0), dict(sheet.rig)
    names = [practical.name, *(spec.borrows_from for spec in practical.tables if spec.borrows_from)]
    benches = [bench_on_rig(name, seed, rig_file, {})[0].settings for name in names if has_bench(name)]
    true = max(benches, key=lambda settings: len(settings.items() & brought.items()), default={})
    # A simulated file leaves out what its readings show.
    return tuple(item for item in true.items() if item[0] in brought or owner_of(practical, item[0]) != Owner.OPTION)


def screened(case: Case) -> Screened:
    """The case without the cells that would overrule the course's rig, and with no more scatter than a stream has."""
    result, tables = Screened(case), dict(case.test.tables)
    for spec in (spec for spec in case.practical.tables if spec.name in tables and not spec.reference):
        sheet = tables[spec.name]
        blanks: dict[tuple[int, int], str] = {}
        for channel, rows, flag in (*_constants(case.given, spec), *_worked(case.given, spec, result.worked)):
            blanks |= {(row, channel.column): "" for row in rows}
            result.flags.append(flag)
        sheet = sheet.with_cells(blanks) if blanks else sheet
        tables[spec.name], cut = _with_limited_scatter(sheet, case.given.logged(spec.name))
        if cut:
            text = say("The scatter that it states in {table} was not used in full.", table=spec.name)
            result.flags.append(Flag("rig", text, "scatter"))
    if result.flags:
        result.case = _with_tables(case, tables)
    result.flags += _ambient_readings(result.case)
    return result


def _with_tables(case: Case, tables: dict[str, Sheet]) -> Case:
    """Each attempt keeps its row, although the cells by which it is found have changed."""
    changed = replace(case, test=replace(case.test, tables=tables))
    if not case.work:
        return changed
    rows = {key: place(case, attempt).row for key, attempt in case.work.attempts.items()}
    moved = {key: at_row(changed, case.work.attempts[key], row) for key, row in rows.items() if row}
    return replace(changed, work=replace(case.work, attempts=case.work.attempts | moved))


def _constants(given: Input, spec: Table) -> Iterator[tuple[Channel, list[int], Flag]]:
    """Columns that give another value to a constant which the rig states, such as the motor's efficiency."""
    rig = given.rig
    for channel in given.logged(spec.name):
        name = channel.quantity.name
        if channel.quantity in given.layouts[spec.name].entered or not rig.stated(name):
            continue
        if owner_of(given.practical, name) in (Owner.APPARATUS, Owner.COURSE):
            values = in_si(channel, channel.unit, rig)
            if rows := np.flatnonzero(np.abs(values - rig[name]) > 1e-3 * abs(rig[name])).tolist():
                found = channel.quantity.format(values[rows[0]])
                text = say(
                    "A column changes the rig: {key} = {found}. It was marked with {expected}.",
                    key=name,
                    found=found,
                    expected=rig.texts[name],
                )
                yield channel, rows, Flag("rig", text, name, rig.texts[name], found)


def _worked(given: Input, spec: Table, verdicts: dict[str, bool]) -> Iterator[tuple[Channel, list[int], Flag]]:
    """The cells of worked columns that the other readings give otherwise."""
    if not (channels := _worked_channels(given, spec)):
        return
    with np.errstate(all="ignore"):
        test = reduce(given.with_values({channel: channel.values * np.nan for channel in channels}))
    for channel in channels:
        right, name = test[spec.name][channel.quantity], channel.quantity.name
        gap = np.abs(in_si(channel, given.unit_of(spec.name, channel), test.rig) - right)
        if not np.isfinite(gap).any():
            continue
        least = _OF_THE_COLUMN * np.nanmax(np.abs(right))
        wrong = gap > _OF_THE_CELL * np.abs(right) + least
        if spec.name == given.check.table:
            verdicts[name] = bool((np.isfinite(gap) & ~wrong & (np.abs(right) > 10 * least)).sum() > wrong.sum())
        if rows := np.flatnonzero(wrong).tolist():
            text = say_count(
                "Its column {key} is not what the readings give in {count} row, where the readings were used.",
                "Its column {key} is not what the readings give in {count} rows, where the readings were used.",
                len(rows),
                key=name,
            )
            yield channel, rows, Flag("worked_column", text, name)


def _worked_channels(given: Input, spec: Table) -> list[Channel]:
    """Columns that this rig's form does not ask for, and that follow from the rest. The last worked goes first."""
    channels = [channel for channel in given.logged(spec.name) if np.isfinite(channel.values).any()]
    present = {channel.quantity.name for channel in given.channels(spec.name) if np.isfinite(channel.values).any()}
    read = (*given.layouts[spec.name].entered, *spec.series)
    worked: list[Channel] = []
    for quantity in reversed([q for q in spec.derived if q.name in present and q not in read]):
        # A pure number that is not in the check may have been read off a chart, as a friction factor is.
        is_worked = quantity.dimension != "number" or quantity in given.check.columns
        if is_worked and frozenset() in remedies(quantity, spec.formulas, present - {quantity.name}, given.rig, ()):
            present.remove(quantity.name)
            worked += [channel for channel in channels if channel.quantity is quantity]
    return worked


def _with_limited_scatter(sheet: Sheet, channels: list[Channel]) -> tuple[Sheet, bool]:
    """Rows that were typed or loaded have no scatter of their own."""
    if not any(row.scatter for row in sheet.rows):
        return sheet, False
    is_streamed = any(origin.kind in _STREAMED for origin in sheet.all_origins)
    sizes = {c: float(np.abs(np.nan_to_num(c.values)).max(initial=0)) * nominal_factor(c.unit) for c in channels}
    most = {}
    for channel in channels if is_streamed else ():
        # A gauge that reads next to nothing scatters as much as one like it that reads a lot.
        largest = max(size for each, size in sizes.items() if each.quantity.dimension == channel.quantity.dimension)
        share = _MOST_SCATTER * largest / nominal_factor(channel.unit)
        most[channel.quantity.name] = max(share, _MOST_STEPS * step_shown(channel.values))
    rows = tuple(
        replace(row, scatter=tuple((name, min(most[name], size)) for name, size in row.scatter if name in most))
        for row in sheet.rows
    )
    return replace(sheet, rows=rows), rows != sheet.rows


def _ambient_readings(case: Case) -> Iterator[Flag]:
    """A thermometer's or a barometer's readings count like any others, but unlikely ones are pointed out."""
    rig = case.given.rig
    for constant in case.analysis.constants:
        parameter = rig.vocabulary.parameters.get(constant.name)
        if parameter and parameter.leeway and parameter.group == "ambient" and isinstance(constant.value, float):
            value = constant.value * parameter.quantity.scale
            if not rig.stated(constant.name) and not is_reasonable(parameter, value, rig):
                text = say("Its readings give an unlikely {key} = {found}.", key=constant.name, found=constant.text)
                yield Flag("ambient", text, constant.name, rig.texts[constant.name], constant.text)
