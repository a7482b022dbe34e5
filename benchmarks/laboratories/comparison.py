"""Comparing the JSON of an analysis with what is true of the laboratory."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from benchmarks.laboratories.laboratory import Expected, Json, Laboratory, result

MAIN_TABLES = ("readings", "baseline", "throttled_suction", "head_drop")
Fault = Literal["rows lost", "rows added", "empty cells", "wrong cells", "wrong series", "no result", "wrong result"]


@dataclass(frozen=True)
class Error:
    """``rows`` count from 1, and are those of ``table`` that are wrong."""

    fault: Fault
    text: str
    table: str = ""
    rows: frozenset[int] = frozenset()


def errors(lab: Laboratory, analysis: Json) -> list[Error]:
    """The errors of the first stage that has any, since those of later stages follow from them."""
    for stage in (_row_counts, _rows, _series, _results):
        if found := list(stage(lab, analysis)):
            return found
    return []


def _table(analysis: Json, name: str) -> Json:
    """The JSON has the main table under ``table``, and not under its name."""
    return analysis.get(name, analysis["table"] if name in MAIN_TABLES else {})


def _length(analysis: Json, name: str) -> int:
    return max(map(len, _table(analysis, name).values()), default=0)


def _row_counts(lab: Laboratory, analysis: Json) -> Iterator[Error]:
    for table in lab.tables:
        if (count := _length(analysis, table.name)) != len(table):
            fault: Fault = "rows lost" if count < len(table) else "rows added"
            yield Error(fault, f"{table.name} has {count} rows for {len(table)}", table.name)


def _rows(lab: Laboratory, analysis: Json) -> Iterator[Error]:
    for expected in lab.rows:
        truth = np.asarray(expected.truth)
        got = np.array(_table(analysis, expected.table).get(expected.key, [None] * len(truth)), dtype=float)
        faults: dict[Fault, np.ndarray] = {
            "empty cells": np.isnan(got) & ~np.isnan(truth),
            "wrong cells": np.abs(got - truth) > expected.tolerance,
        }
        for fault, wrong in faults.items():
            if len(rows := np.flatnonzero(wrong)):
                place = f"{expected.table} {expected.key} in {len(rows)} of {len(truth)} rows"
                text = f"{place}: row {rows[0] + 1} is {got[rows[0]]:.4g} for {truth[rows[0]]:.4g}"
                yield Error(fault, text, expected.table, frozenset(int(row) + 1 for row in rows))


def _series(lab: Laboratory, analysis: Json) -> Iterator[Error]:
    counts = lab.series | {each.table: np.size(each.truth) for each in lab.results if each.table}
    for name, true in counts.items():
        if (count := _length(analysis, name)) != true:
            yield Error("wrong series", f"{name} has {count} series for {true}")


def _results(lab: Laboratory, analysis: Json) -> Iterator[Error]:
    for expected in lab.results:
        got = np.atleast_1d(_value(analysis, expected))
        true = expected.truth(analysis) if callable(expected.truth) else expected.truth
        for value, truth, tolerance in np.broadcast(got, true, expected.tolerance):
            text = f"{expected.table} {expected.key} is {value:.4g} for {truth:.4g} ± {tolerance:.2g}".strip()
            if np.isnan(value):
                yield Error("no result", text)
            elif abs(value - truth) > tolerance:
                # The best row is no fit, so a finding about a curve cannot excuse it.
                yield Error("wrong cells" if expected.key.startswith("best_measured") else "wrong result", text)


def _value(analysis: Json, expected: Expected) -> np.ndarray | float:
    if expected.table:
        return np.array(_table(analysis, expected.table).get(expected.key, [None]), dtype=float)
    return result(analysis, expected.key)
