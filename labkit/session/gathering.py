"""Gathering files and DataFrames into one test, strictly: whatever the form would ask about is refused."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from labkit import limits
from labkit.analysis.findings import Finding
from labkit.analysis.practical import Practical
from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.quantities.parameters import choose
from labkit.quantities.quantity import LABEL
from labkit.quantities.rig import BASED_ON
from labkit.readings import work as work_format
from labkit.readings.files import questions, reader
from labkit.readings.files.columns import keys_for, mapping_in
from labkit.readings.layout import Layout
from labkit.readings.parse import parse
from labkit.readings.sheet import Sheet
from labkit.readings.traces import model as trace_model, reader as trace_reader
from labkit.readings.work import METHODS, Test
from labkit.session import examples, rig_loading
from labkit.session.case import Case, handed_in, has_readings
from labkit.simulation.bench_rig import WHOLE
from labkit.text import joined, nearest, quoted, say, say_count

# A file or DataFrame, with the name of its table, or "" to match it by its columns.
Source = tuple[str, Any]


def gather(
    practical: Practical[Any],
    sources: Sequence[Source],
    rig: Path | None,
    settings: Mapping[str, str],
    method: str | None,
    example: str = "",
) -> Case:
    rig_file = rig_loading.load(practical, rig)
    largest = limits.TRACE_BYTES if practical.sensors else limits.FILE_BYTES
    contents = [(table, _name(source), _content(source, largest)) for table, source in sources]
    case, contents = _starting_point(practical, contents, example)
    if rig and case.stamp and not example and has_readings(practical, Test(settings=case.test.rig_file)):
        # Where settings alone make a test, the file describes another one, which the example's do not suit.
        case = replace(case, test=replace(case.test, rig_file={}))
    if rig:
        case = replace(case, test=_without_based_on(case.test))
    traces = case.test.traces
    test = Test(case.test.tables | rig_file.tables, case.test.rig_file | rig_file.settings, dict(settings))
    # What a student set by hand gives way to a rig file named now.
    by_hand = {key: text for key, text in case.test.settings.items() if key not in rig_file.settings}
    case = replace(
        case,
        test=replace(test, settings=by_hand | test.settings, unchecked=case.test.unchecked),
        method=choose(method or case.method, METHODS),
    )
    resolved = rig_loading.rig_of(practical, case.test, case.method)
    layouts = {spec.name: spec.layout(resolved) for spec in practical.tables}
    for name, sheet in case.test.tables.items():
        if name not in layouts:
            raise Refusal("The work file has a table {name}, which this practical has not.", name=quoted(name))
        _refuse_faults(sheet, layouts[name], sheet.source or layouts[name].title, ())
    tables: dict[str, Sheet] = {}
    headings: list[str] = []
    for table, name, content in contents:
        with within(name):
            opened = None if table else trace_reader.read(Path(name).name, content, practical.sensors, resolved.texts)
        if opened:
            traces, headings = trace_model.joined(traces, opened.trace), [*headings, *opened.headings]
            case.notes.extend(joined(": ", (name, note)) for note in opened.notes)
            continue
        choices = _choices(practical, layouts, table)
        found = _read(name, content, choices, resolved.texts)
        rig_loading.check_brought(practical, found.sheets())
        headings += [column.heading for part in found.tables for column in part.sheet.columns]
        for part in found.tables:
            place = say("{file}, sheet {name}", file=name, name=part.tab) if part.tab else name
            _refuse_faults(part.sheet, part.layout, place, part.lines if isinstance(content, bytes) else ())
        for key, sheet in found.sheets().items():
            others = [other.name for other in choices if other.name != key]
            if key in tables and others and not layouts[key].series:
                raise Refusal(
                    "{first} and {second} both look like the table {table}. "
                    "Name each one's table, as in --table {other}=FILE, or join them with --table {table}=FILE twice.",
                    first=tables[key].source,
                    second=name,
                    table=key,
                    other=others[-1],
                )
            if key in tables:
                case.findings.extend(_labels_carried_on(tables[key], sheet, layouts[key], name))
            # The constants that a simulated file brings give way to a rig file named now, unless it was made for one.
            overridden = {} if WHOLE in dict(sheet.rig) else rig_file.settings
            own = replace(sheet, rig=tuple(item for item in sheet.rig if item[0] not in overridden))
            tables[key] = tables[key].followed_by(own) if key in tables else own
        case.notes.extend(joined(": ", (name, note)) for note in found.notes)
        case.findings.extend(
            Finding(found.tables[0].layout.name, None, None, f"{name}: {text}", "skipped") for text in found.passed_over
        )
    _refuse_idle_mappings(mapping_in(settings), headings)
    return replace(case, test=replace(case.test, tables=case.test.tables | tables, traces=traces))


def _without_based_on(test: Test) -> Test:
    """Only the rig file named now can say that what it leaves out is the example's."""
    rig_file, settings = (
        {key: text for key, text in stated.items() if key != BASED_ON} for stated in (test.rig_file, test.settings)
    )
    return replace(test, rig_file=rig_file, settings=settings)


def _labels_carried_on(earlier: Sheet, sheet: Sheet, layout: Layout, name: str) -> Iterator[Finding]:
    """An empty label takes the one above it, which is seldom meant when that stands in another file."""
    lacking = {column.quantity for column in earlier.columns} - {column.quantity for column in sheet.columns}
    for quantity in (q for q in layout.series if q.dimension == LABEL and q.name in lacking):
        message = say(
            "{file} has no column {column}, so its rows were given the last one of the file before it. "
            "If they are another series, add that column.",
            file=name,
            column=quantity.named,
        )
        yield Finding(layout.name, len(earlier.rows) + 1, quantity.name, message, "series")


def _refuse_idle_mappings(mapping: Mapping[str, str], headings: list[str]) -> None:
    """A rig file's mappings serve many files, but one given for this run must be meant for a column."""
    for key, text in mapping.items():
        if headings and not keys_for(headings, {key: text}):
            near = nearest(key, headings)
            raise Refusal("There is no column {key}. Did you mean {near}?", key=quoted(key), near=quoted(near))


def _starting_point(
    practical: Practical[Any], contents: list[tuple[str, str, Any]], example: str
) -> tuple[Case, list[tuple[str, str, Any]]]:
    """A work file, the example or nothing; and the sources that are still to be read."""
    references = {spec.name for spec in practical.tables if spec.reference}
    readings = [entry for entry in contents if entry[0] not in references]
    if not readings:
        return Case(practical, examples.example(practical, example).test, METHODS[0], say("Example")), contents
    if example:
        raise Refusal("Give files or an example, not both.")
    works = [entry for entry in readings if isinstance(entry[2], bytes) and work_format.is_work(entry[2])]
    if not works and not practical.tables:
        raise Refusal(
            "{file}: {name} has no readings. Give its work file, or no file at all.",
            file=readings[0][1],
            name=practical.name,
        )
    if not works:
        return Case(practical, Test(), METHODS[0]), contents
    _, name, data = works[0]
    with within(name):
        work = work_format.loads(data)
        if work.practical != practical.name:
            raise Refusal(
                "This is a work file of {other}, not of {name}.", other=quoted(work.practical), name=practical.name
            )
        if len(readings) > 1:
            raise Refusal("A work file holds a whole test, so give it alone.")
    return handed_in(practical, work), [entry for entry in contents if entry is not works[0]]


def _name(source: Any) -> str:
    return os.fspath(source) if isinstance(source, str | os.PathLike) else "DataFrame"


def _content(source: Any, largest: int) -> Any:
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "itertuples"):
            raise Refusal("Readings are a file's path or a DataFrame, not {kind}.", kind=type(source).__name__)
        return source
    with within(os.fspath(source)):
        return read_bytes(Path(source), largest)


def _choices(practical: Practical[Any], layouts: dict[str, Layout], table: str) -> list[Layout]:
    if not table:
        return [layouts[spec.name] for spec in practical.tables if not spec.reference]
    if table not in layouts:
        raise Refusal(
            "There is no table {name}. Did you mean {near}?", name=quoted(table), near=nearest(table, layouts)
        )
    return [layouts[table]]


def _read(name: str, content: Any, layouts: list[Layout], settings: Mapping[str, str]) -> reader.Found:
    with within(name):
        if isinstance(content, bytes):
            return reader.read_file(Path(name).name, content, layouts, settings)
        return reader.read_frame(content, layouts, settings)


def _refuse_faults(sheet: Sheet, layout: Layout, place: str, lines: Sequence[int]) -> None:
    if unclear := questions.as_text(sheet, layout):
        raise Refusal("{place}: {questions}", place=place, questions=unclear)
    problems = sorted(item for item in parse(sheet, layout).problems.items() if not sheet.rows[item[0][0]].excluded)
    messages = [
        say(
            "{place}, row {row} (line {line}), column {column}: {reason}"
            if lines
            else "{place}, row {row}, column {column}: {reason}",
            place=place,
            row=row + 1,
            line=lines[row] if lines else 0,
            column=quoted(sheet.columns[column].heading or sheet.columns[column].quantity),
            reason=reason,
        )
        for (row, column), reason in problems[:5]
    ]
    if more := len(problems) - len(messages):
        messages.append(say_count("There is {count} more such cell.", "There are {count} more such cells.", more))
    if messages:
        raise Refusal("{reason}", reason=joined("\n", messages))
