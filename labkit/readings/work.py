"""Everything that a student has typed for one practical, and the JSON text in which it is kept."""

import json
import re
from dataclasses import asdict, dataclass, field
from typing import Any, TypeVar

from labkit import limits
from labkit.decode import check_size, decode
from labkit.errors import Refusal
from labkit.readings.origins import Origin, Provenance, from_old_source
from labkit.readings.sheet import Column, Row, Sheet
from labkit.readings.traces.model import Trace, from_plain, to_plain
from labkit.text import say

FORMAT = "labkit-work"
VERSION = 1
SUFFIX = ".work.json"
METHODS = ("standard", "published")
# A remark can be a whole row of a workbook.
_LONGEST_TEXT = limits.COLUMNS * (limits.CELL_CHARACTERS + 2)
T = TypeVar("T")


class NewerFormat(Refusal):
    """The file is sound, but a later labkit wrote it."""


@dataclass(frozen=True)
class Test:
    """Readings with the rig they were taken on: what its file said, and what was set by hand.

    ``unchecked`` are settings that were typed without a kernel. They are not used until one has found them valid.
    """

    tables: dict[str, Sheet] = field(default_factory=dict)
    rig_file: dict[str, str] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)
    traces: tuple[Trace, ...] = ()
    unchecked: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Answer:
    title: str
    text: str


@dataclass(frozen=True)
class Attempt:
    """A value that the student worked out, for a table's row or, with row 0, for the whole test.

    ``row`` is where that row stood then, and ``anchor`` what it is found by now.
    """

    text: str
    row: int = 0
    tries: int = 0
    anchor: str = ""


@dataclass(frozen=True)
class Work:
    """``example`` is kept only once the student has changed it, and always apart from ``own``.

    ``revealed`` lists the parts of the check that have been passed, for a course that hides them until then.
    """

    practical: str
    method: str = METHODS[0]
    showing_example: bool = True
    own: Test = field(default_factory=Test)
    example: Test | None = None
    example_name: str = ""
    names: str = ""
    answers: dict[str, Answer] = field(default_factory=dict)
    attempts: dict[str, Attempt] = field(default_factory=dict)
    revealed: tuple[str, ...] = ()


def is_work(data: bytes) -> bool:
    start = data[:400].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"{")


def dumps(work: Work) -> str:
    """One line for each row, so that the file can be read and compared by eye."""
    return re.sub("[\ud800-\udfff]", "\ufffd", _indented(as_plain(work), "")) + "\n"


def as_plain(work: Work) -> dict[str, object]:
    """The content of the work file."""
    return {
        "format": FORMAT,
        "version": VERSION,
        "practical": work.practical,
        "method": work.method,
        "showing_example": work.showing_example,
        "names": work.names,
        "own": plain_test(work.own),
        "example": work.example and plain_test(work.example),
        "example_name": work.example_name,
        "answers": {key: asdict(answer) for key, answer in work.answers.items()},
        "attempts": {key: _attempt(attempt) for key, attempt in work.attempts.items()},
        "revealed": work.revealed,
    }


def loads(data: bytes) -> Work:
    check_size(len(data))
    try:
        content = json.loads(decode(data)[0])
        _check_key(content, "format", (FORMAT,))
        if _typed(content["version"], int) > VERSION:
            raise NewerFormat(
                "This work file has format {found}, and this labkit reads up to format {known}. "
                "It was left untouched; update labkit to open it.",
                found=content["version"],
                known=VERSION,
            )
        _check_key(content, "method", METHODS)
        return Work(
            _typed(content["practical"], str),
            content["method"],
            _typed(content["showing_example"], bool),
            _read_test(content["own"]),
            None if content["example"] is None else _read_test(content["example"]),
            _typed(content["example_name"], str),
            _typed(content["names"], str),
            {key: Answer(**_strings(answer)) for key, answer in content["answers"].items()},
            {key: _read_attempt(attempt) for key, attempt in content["attempts"].items()},
            tuple(_typed(part, str) for part in content["revealed"]),
        )
    except NewerFormat:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        cause = say("It lacks the key {key}.", key=error) if isinstance(error, KeyError) else str(error)
        raise Refusal(
            "This is not a whole labkit work file. Download it from the form again. ({cause})", cause=cause[:120]
        ) from None


def _attempt(attempt: Attempt) -> dict[str, object]:
    return {name: value for name, value in vars(attempt).items() if value or name != "anchor"}


def _read_attempt(content: dict[str, Any]) -> Attempt:
    row, tries = _typed(content["row"], int), _typed(content["tries"], int)
    return Attempt(_typed(content["text"], str), row, tries, _typed(content.get("anchor", ""), str))


def plain_test(test: Test) -> dict[str, object]:
    tables = {
        name: {
            "source": sheet.source,
            **({"origins": list(map(asdict, sheet.origins))} if sheet.origins else {}),
            "simulated": sheet.simulated,
            "remarks": sheet.remarks,
            **({"left_out": sheet.left_out} if sheet.left_out else {}),
            "rig": dict(sheet.rig),
            "columns": list(map(plain_column, sheet.columns)),
            "rows": [row.cells for row in sheet.rows],
            "excluded": tuple(number for number, row in enumerate(sheet.rows, 1) if row.excluded),
            "scatter": {str(number): dict(row.scatter) for number, row in enumerate(sheet.rows, 1) if row.scatter},
            **_plain_provenance(sheet),
        }
        for name, sheet in test.tables.items()
    }
    traces = {"traces": list(map(to_plain, test.traces))} if test.traces else {}
    unchecked = {"unchecked": test.unchecked} if test.unchecked else {}
    return {"rig_file": test.rig_file, "settings": test.settings, "tables": tables, **traces, **unchecked}


def _plain_provenance(sheet: Sheet) -> dict[str, object]:
    """It is left out of a table whose rows have none."""
    rows = {
        str(number): {"origins": tuple(map(asdict, own.origins)), "simulated": own.simulated}
        | ({"trace": own.trace, "copied": dict(own.copied)} if own.trace else {})
        for number, row in enumerate(sheet.rows, 1)
        if (own := row.provenance)
    }
    return {"provenance": rows} if rows else {}


def plain_column(column: Column) -> dict[str, str]:
    return {key: text for key, text in vars(column).items() if text}


def _indented(value: object, margin: str) -> str:
    """Dictionaries open out, a list gives a line to each item, and a tuple stays on one line."""
    inner = margin + " "
    if value and isinstance(value, dict):
        lines = [f"{inner}{_line(key)}: {_indented(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{margin}}}"
    if value and isinstance(value, list):
        return "[\n" + ",\n".join(inner + _line(item) for item in value) + f"\n{margin}]"
    return _line(value)


_line = json.JSONEncoder(ensure_ascii=False).encode


def _read_test(content: dict[str, Any]) -> Test:
    tables = {name: _read_sheet(table) for name, table in content["tables"].items()}
    if len(traces := content.get("traces", [])) > limits.TRACES:
        raise Refusal("It is past the limit of {limit} traces.", limit=limits.TRACES)
    rig_file, settings = _strings(content["rig_file"]), _strings(content["settings"])
    return Test(tables, rig_file, settings, tuple(map(from_plain, traces)), _strings(content.get("unchecked", {})))


def _read_sheet(content: dict[str, Any]) -> Sheet:
    columns = tuple(Column(**_strings(column)) for column in _typed(content["columns"], list))
    if len(content["rows"]) > limits.ROWS or len(columns) > limits.COLUMNS:
        raise Refusal(
            "It is past the limit of {rows} rows or {columns} columns.", rows=limits.ROWS, columns=limits.COLUMNS
        )
    excluded, rows = set(content["excluded"]), []
    for number, cells in enumerate(_typed(content["rows"], list), 1):
        if len(_typed(cells, list)) != len(columns):
            raise Refusal("Row {row} does not have one cell for each column.", row=number)
        # The form can store a whole line of a file in a cell, as the name of the series below it.
        if max(map(len, cells), default=0) > limits.LINE_CHARACTERS:
            raise Refusal("Row {row} has a cell of over {limit} characters.", row=number, limit=limits.LINE_CHARACTERS)
        scatter = tuple((name, abs(float(size))) for name, size in content["scatter"].get(str(number), {}).items())
        provenance = _read_provenance(content.get("provenance", {}).get(str(number)))
        rows.append(Row(tuple(_typed(cell, str) for cell in cells), number in excluded, scatter, provenance))
    remarks = tuple(_typed(remark, str) for remark in content["remarks"])
    rig = tuple(_strings(content["rig"]).items())
    left_out = tuple(_typed(sentence, str) for sentence in content.get("left_out", ()))
    simulated = _typed(content["simulated"], bool)
    sheet = Sheet(columns, tuple(rows), simulated=simulated, remarks=remarks, rig=rig, left_out=left_out)
    if any(row.provenance for row in rows):
        return sheet.with_rows(rows)
    return sheet.with_origins(*_read_origins(content) or from_old_source(_typed(content["source"], str)))


def _read_origins(content: dict[str, Any]) -> tuple[Origin, ...]:
    return tuple(Origin(**_strings(origin)) for origin in content.get("origins", ()))


def _read_provenance(content: dict[str, Any] | None) -> Provenance | None:
    if content is None:
        return None
    trace, copied = _typed(content.get("trace", ""), str), tuple(_strings(content.get("copied", {})).items())
    return Provenance(_read_origins(content), _typed(content["simulated"], bool), trace, copied)


def _check_key(content: dict[str, Any], key: str, valid: tuple[str, ...]) -> None:
    if content[key] not in valid:
        raise Refusal("Its key {key} has an unknown value.", key=key)


def _strings(content: dict[str, Any]) -> dict[str, str]:
    return {key: _typed(text, str) for key, text in content.items()}


def _typed(value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise Refusal("A value is not of the type {kind}.", kind=kind.__name__)
    if isinstance(value, str) and len(value) > _LONGEST_TEXT:
        raise Refusal("It has a text of over {limit} characters.", limit=_LONGEST_TEXT)
    return value
