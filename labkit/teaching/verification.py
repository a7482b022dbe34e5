"""Setting the sources' printed tables beside what the ``published`` method makes of their readings."""

import csv
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from labkit.analysis.practical import Practical
from labkit.analysis.reduction import factor_of
from labkit.quantities import units
from labkit.quantities.quantity import Quantity
from labkit.readings.sheet import Column, Row, Sheet
from labkit.session import examples
from labkit.session.case import Case
from labkit.text import say

REPRODUCED, ERRATUM, UNCHECKABLE, UNEXPLAINED = "reproduced", "errata", "uncheckable", "unexplained"
NO_SUCH_VALUE = "none"


@dataclass(frozen=True)
class Cell:
    """One printed number. ``row`` counts the printed file's rows from 1, and ``rounding`` is half its last digit."""

    table: str
    row: int
    column: str
    printed: float
    recomputed: float
    tolerance: float
    status: str
    cause: str
    rounding: float
    caption: str


def summary(practical: Practical[Any]) -> dict[str, Any]:
    """The cells by status, and then the reproduced ones by whether they need more than the printed rounding."""
    every = list(cells(practical))
    counts = Counter(cell.status for cell in every)
    close = sum(cell.status == REPRODUCED and _within(cell.recomputed, cell.printed, cell.rounding) for cell in every)
    return {
        "practical": practical.name,
        "cells": len(every),
        **{status: counts[status] for status in (REPRODUCED, ERRATUM, UNCHECKABLE, UNEXPLAINED)},
        "within_rounding": close,
        "need_tolerance": counts[REPRODUCED] - close,
    }


def summary_headings() -> dict[str, str]:
    return {
        "practical": say("Practical"),
        "cells": say("Cells"),
        "reproduced": say("Reproduced"),
        "errata": say("Errata"),
        "uncheckable": say("Uncheckable"),
        "unexplained": say("Unexplained"),
        "within_rounding": say("Within rounding"),
        "need_tolerance": say("Need tolerance"),
    }


def wording(cells: Iterable[Cell]) -> dict[str, str]:
    """How the fields, the statuses, and these cells' columns and causes are displayed."""
    words = {
        "table": say("Table"),
        "row": say("Row"),
        "column": say("Column"),
        "printed": say("Printed"),
        "recomputed": say("Recomputed"),
        "tolerance": say("Tolerance"),
        "status": say("Status"),
        "cause": say("Cause"),
        "rounding": say("Rounding"),
        REPRODUCED: say("reproduced"),
        ERRATUM: say("erratum"),
        UNCHECKABLE: say("uncheckable"),
        UNEXPLAINED: say("unexplained"),
    }
    for cell in cells:
        words |= {cell.column: cell.caption, cell.cause: say(cell.cause)}
    return {key: str(text) for key, text in words.items() if text}


def causes(practical: Practical[Any]) -> Iterator[str]:
    """Why its errata are wrong, and why other cells cannot be checked, for the catalogue."""
    tables = examples.about(practical).get("printed", {}).values()
    rules = (rule for entry in tables for rule in entry.get("columns", {}).values())
    yield from (rule["uncheckable"] for rule in rules if "uncheckable" in rule)
    yield from (entry["cause"] for entry in _rows(practical, "errata.csv") if entry["cause"])


def cells(practical: Practical[Any]) -> Iterator[Cell]:
    """Every printed cell. A listed erratum counts only if the recomputed value is the one it gives as right.

    A printed row goes with the row in the same place, or with the first that agrees in the ``match`` columns.
    A table may list its ``rows``, and a column may name a ``row`` of its own.
    It is a test of its own if it has one of the ``examples`` to itself, or brings its ``inputs`` and ``constants``.
    A column comes ``from`` one name, or from one for each first cell of a row; a minus before it changes the sign.
    An erratum whose right value is ``none`` is a number printed for something that cannot exist.
    A line of ``errata.csv`` with a ``tolerance`` and no right value is no erratum: it states one cell's own tolerance.
    """
    errata = {(entry["table"], int(entry["row"]), entry["column"]): entry for entry in _rows(practical, "errata.csv")}
    cases: dict[str, Case] = {}
    for table, entry in examples.about(practical).get("printed", {}).items():
        given = [heading for kind in ("keys", "match", "inputs", "constants") for heading in entry.get(kind, ())]
        for number, row in enumerate(_rows(practical, entry.get("file", f"{table}.printed.csv")), 1):
            name = entry["examples"][number - 1] if "examples" in entry else entry.get("example", "")
            case = cases.setdefault(name, Case(practical, examples.example(practical, name).test, "published"))
            case, place = (_own_case(case, entry, row), 1) if "inputs" in entry else (case, number)
            place = _matching(case, entry, row) if "match" in entry else place
            place = entry["rows"][number - 1] if "rows" in entry else place
            for heading, text in row.items():
                if heading in given or not text:
                    continue
                rule = _for_row(entry.get("columns", {}).get(heading, {}), row)
                source = rule.get("table", entry["table"])
                value = _recomputed(case, source, rule.get("row", place), heading, rule)
                listed, rounding = errata.get((table, number, heading), {}), _half_digit(text)
                tolerance = float(listed.get("tolerance") or rule.get("tolerance", rounding))
                if "uncheckable" in rule:
                    status = UNCHECKABLE
                elif _within(value, float(text), tolerance):
                    status = REPRODUCED
                elif listed and listed["printed"] == text and _is_right(value, listed["right"], tolerance):
                    status = ERRATUM
                else:
                    status = UNEXPLAINED
                cause = rule.get("uncheckable") or listed.get("cause", "")
                caption = _caption(case, source, heading, rule)
                yield Cell(table, number, heading, float(text), value, tolerance, status, cause, rounding, caption)


def _for_row(rule: dict[str, Any], row: dict[str, str]) -> dict[str, Any]:
    names = rule.get("from")
    return rule | {"from": names[next(iter(row.values()))]} if isinstance(names, dict) else rule


def _is_right(value: float, right: str, tolerance: float) -> bool:
    if right == NO_SUCH_VALUE:
        return math.isnan(value)
    return bool(right) and _within(value, float(right), max(tolerance, _half_digit(right)))


def _rows(practical: Practical[Any], file: str) -> list[dict[str, str]]:
    path = practical.data / file
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines())) if path.exists() else []


def _parted(heading: str) -> tuple[str, str]:
    name, _, unit = (part.strip() for part in heading.removesuffix("]").partition("["))
    return name, unit


def _own_case(case: Case, entry: dict[str, Any], row: dict[str, str]) -> Case:
    """The case whose only reading is the printed row's inputs."""
    columns = tuple(Column(*_parted(heading)) for heading in entry["inputs"])
    sheet = Sheet(columns, (Row(tuple(row[heading] for heading in entry["inputs"])),))
    constants = {_parted(heading)[0]: f"{row[heading]} {_parted(heading)[1]}" for heading in entry.get("constants", ())}
    return replace(case, test=replace(case.test, tables={entry["table"]: sheet}, settings=constants))


def _matching(case: Case, entry: dict[str, Any], row: dict[str, str]) -> int:
    """The number of the first row that has the printed row's keys; past the last, if none has."""
    table = case.analysis.analysed_tables[entry["table"]]

    def agrees(place: int, heading: str) -> bool:
        if heading in table.texts:
            return table.texts[heading][place - 1] == row[heading]
        return math.isclose(_recomputed(case, table.name, place, heading, {}), float(row[heading]))

    places = (place for place in range(1, table.size + 1) if all(agrees(place, each) for each in entry["match"]))
    return next(places, table.size + 1)


def _recomputed(case: Case, table: str, row: int, heading: str, rule: dict[str, Any]) -> float:
    """The analysis's value for a printed cell, in the printed unit."""
    name, unit = _parted(heading)
    name, unit = rule.get("from", name), rule.get("unit", unit)
    if name.startswith("-"):
        return -_recomputed(case, table, row, heading, rule | {"from": name[1:]})
    quantity, value = _looked_up(case, table, row, name)
    if quantity is None or value is None:
        return math.nan
    if unit in ("", quantity.unit):
        return float(value)
    return float(value * quantity.scale / factor_of(units.get(unit, quantity.dimension), case.given.rig))


def _looked_up(case: Case, table: str, row: int, name: str) -> tuple[Quantity | None, float | None]:
    if table == "results":
        quantity = next((q for q in case.practical.results if q.name == name and q.key in case.analysis.results), None)
        return quantity, case.analysis.results[quantity.key].value if quantity else None
    column = next((c for c in case.analysis.analysed_tables[table].numbers if c.quantity.name == name), None)
    return column.quantity if column else None, column.values[row - 1] if column and row <= len(column.values) else None


def _caption(case: Case, table: str, heading: str, rule: dict[str, Any]) -> str:
    """What a printed column holds, with its printed unit. It is empty if labkit has nothing like it."""
    name, unit = _parted(heading)
    quantity, _ = _looked_up(case, table, 1, rule.get("from", name).lstrip("-"))
    if quantity is None:
        return ""
    return f"{quantity.label} [{units.pretty(unit)}]" if unit.strip("-") else quantity.label


def _half_digit(text: str) -> float:
    return 0.5 * 10.0 ** int(Decimal(text).as_tuple().exponent)


def _within(value: float, target: float, tolerance: float) -> bool:
    return abs(value - target) <= tolerance * (1 + 1e-9)
