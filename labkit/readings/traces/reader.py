"""The one way in for a trace: a file or a DataFrame, with each column's meaning settled or refused."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from labkit import limits
from labkit.arrays import Array
from labkit.decode import check_size, decode
from labkit.errors import Refusal
from labkit.quantities import units
from labkit.quantities.rig import AS_TEXT, decimal_mark
from labkit.readings.files import headers
from labkit.readings.files.columns import keys_for, mapping_in
from labkit.readings.traces import layouts, samples
from labkit.readings.traces.layouts import TIME, Top
from labkit.readings.traces.model import CHANNELS, Record, Sensors, Source, Trace, check_length
from labkit.text import N_, all_of, joined, quoted, say, with_aside

_TOP_BYTES = 32_768
_MICROSECONDS = re.compile(r"(?<![a-z])[uµμ]s(?![a-z])")


@dataclass(frozen=True)
class Opened:
    """``notes`` say how the columns were understood."""

    trace: Trace
    headings: tuple[str, ...]
    notes: tuple[str, ...]


def read(name: str, content: Any, sensors: Sensors | None, settings: Mapping[str, str]) -> Opened | None:
    """The trace in a file's bytes or in a DataFrame, or None if it is something else."""
    if sensors is None or not (top := _top(content, settings)):
        return None
    if any(headers.read(heading, sensors.tabulated).named for heading in top.headings):
        return None
    clock = next((index for index, heading in enumerate(top.headings) if layouts.is_time(heading)), None)
    if clock is None:
        return None
    sources, notes = sources_of(top.headings, sensors, settings)
    check_scaling(list(sources.values()), sensors, settings)
    table, first_line = _table(content, top, settings)
    record = Record.of(_time(table[:, clock], top, clock, first_line), [(s, table[:, i]) for i, s in sources.items()])
    stated = (re.fullmatch(r"#\s*(\w{1,40}) = (.{1,100})", remark.strip()) for remark in top.remarks)
    simulated = any(re.match(r"\W*simulated\b", remark, re.IGNORECASE) for remark in top.remarks)
    trace = Trace(name[:100], record, simulated, {match[1]: match[2] for match in stated if match})
    return Opened(trace, top.headings, tuple(notes))


def check_scaling(sources: Sequence[Source], sensors: Sensors, settings: Mapping[str, str]) -> None:
    lacking = [key for key in sensors.scaling if not settings.get(key)]
    if lacking and any(source.in_volts for source in sources):
        raise Refusal(
            "The trace is in volts, so the rig must give {keys}. Take them from the sensors' calibration.",
            keys=all_of(lacking),
        )


def _top(content: Any, settings: Mapping[str, str]) -> Top | None:
    if not isinstance(content, bytes):
        return Top(tuple(map(str, _flat(content).columns)), "", 0)
    try:
        text = decode(content[:_TOP_BYTES], settings.get("file.encoding", ""))[0]
    except Refusal:
        return None
    return layouts.find(text)


def _flat(frame: Any) -> Any:
    return frame.reset_index(allow_duplicates=True) if any(frame.index.names) else frame


def _table(content: Any, top: Top, settings: Mapping[str, str]) -> tuple[Array, int]:
    if isinstance(content, bytes):
        check_size(len(content), limits.TRACE_BYTES)
        check_length((content.count(b"\n") or content.count(b"\r")) - top.skip - 2)
        text = decode(content, settings.get("file.encoding", ""))[0]
        return samples.read(text, top, decimal_mark(settings.get("file.decimal_mark", "")))
    check_length(len(content))
    try:
        table = _flat(content).to_numpy(dtype=float)
    except (ValueError, TypeError):
        raise Refusal("Every column of a trace must hold numbers. Drop those that do not.") from None
    if (bad := np.flatnonzero(~(np.abs(table) <= limits.LARGEST_NUMBER).all(axis=1))).size:
        raise Refusal("Row {row} lacks a measured number. Mend or drop that row.", row=bad[0] + 1)
    return table, 2


def _time(column: Array, top: Top, index: int, first_line: int) -> Array:
    heading = top.headings[index]
    if top.clock:
        time = top.clock[0] + top.clock[1] * (column if column.any() else np.arange(len(column)))
    elif _MICROSECONDS.search(heading):
        time = column * 1e-6
    elif unit := units.find(headers.read(heading, (TIME,)).unit, "time"):
        time = column * unit.factor
    else:
        raise Refusal(
            "The column {heading} gives no unit of time. Head it time [s] or time [ms].", heading=quoted(heading)
        )
    steps = np.diff(time)
    if (steps < 0).any():
        raise Refusal(
            "Time runs backwards at line {line}. Keep one record in each file, in order.",
            line=first_line + int(np.argmax(steps < 0)) + 1,
        )
    if np.count_nonzero(steps) < 0.5 * len(steps):
        raise Refusal("Most samples share their time with the one before. Save the time with more digits.")
    return time


def sources_of(
    headings: Sequence[str], sensors: Sensors, settings: Mapping[str, str]
) -> tuple[dict[int, Source], list[str]]:
    """Each channel by its column, in the order of the sensors. Unnamed ones go by their number or their place."""
    names, mapping = [quantity.name for quantity in sensors.pressures], mapping_in(settings)
    stated, notes = keys_for(list(headings), mapping), []
    sources: dict[int, Source] = {}
    for index, text in enumerate(headings):
        meant = mapping[stated[index]] if index in stated else text
        if layouts.is_time(text) or meant.strip().lower() == AS_TEXT:
            continue
        own, heading = (headers.read(each, sensors.pressures) for each in (text, meant))
        symbol = headers.with_datum(heading.unit or own.unit, heading.datum or own.datum)
        unit = units.find(symbol, "voltage") or units.find(symbol, "pressure")
        if not unit and (heading.named or not headers.is_unit(symbol)):
            template = N_("The column {heading} gives no unit of pressure or voltage. Put one in its heading.")
            aside = say(
                'Or state it as --column "{name}={first} [bar abs]", or as --column "{name}=text" to pass it over.',
                name=quoted(text)[1:-1],
                first=names[0],
            )
            raise Refusal(with_aside(say(template, heading=quoted(text)), aside))
        if not unit:
            notes.append(say("The column {heading} is not a pressure, and was passed over.", heading=quoted(text)))
            continue
        numbered = re.match(rf"ch(?:an(?:nel)?)? ?([1-{CHANNELS}])\b", text, re.IGNORECASE)
        channel = int(numbered[1]) if numbered else len(sources) + 1
        name = heading.named[0].name if heading.named else names[channel - 1] if numbered else ""
        reads = settings.get(f"instruments.{name or names[0]}.reads", "").lower()
        if reads in ("absolute", "vacuum") and not unit.datum and not units.find(symbol, "voltage"):
            unit = replace(unit, datum="absolute" if reads == "absolute" else "vacuum")
        sources[index] = Source(name, str(unit), channel, text)
    taken = [source.quantity for source in sources.values() if source.quantity]
    if not 0 < len(sources) <= CHANNELS or len(set(taken)) < len(taken):
        reason = say(
            "A trace has a column of time and one to four different pressures: {names}. Name each in its heading.",
            names=joined(", ", (quantity.named for quantity in sensors.pressures)),
        )
        raise Refusal(with_aside(reason, say('To pass one over, add --column "HEADING=text".')))
    free = (name for name in names if name not in taken)
    sources = {index: replace(source, quantity=source.quantity or next(free)) for index, source in sources.items()}
    labels = {quantity.name: quantity.label for quantity in sensors.pressures}
    read_as = "; ".join(f"{each.heading} → {labels[each.quantity]} [{_spelt(each)}]" for each in sources.values())
    ordered = sorted(sources.items(), key=lambda item: names.index(item[1].quantity))
    return dict(ordered), [say("Read as: {columns}.", columns=read_as), *notes]


def _spelt(source: Source) -> str:
    return units.pretty(source.unit if source.in_volts or " " in source.unit else f"{source.unit} gauge")
