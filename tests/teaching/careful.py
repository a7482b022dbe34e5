"""A careful student, who works at a practical's virtual bench or on a rig that behaves like it."""

import math
from dataclasses import replace

from labkit.analysis import registry
from labkit.quantities import rig_file
from labkit.readings import origins
from labkit.readings.work import Attempt, Test, Work, dumps, loads
from labkit.session import checking, examples
from labkit.session.attempts import at_row
from labkit.session.case import Case
from labkit.simulation.bench_rig import WHOLE
from labkit.simulation.benches import bench_on_rig, has_bench
from labkit.teaching import course_file
from labkit.teaching.marking.scoring.assessment import Assessor

WITH_A_CHECK = [each.name for each in registry.every() if each.tables]
FULL = {"readings": 2, "findings": 1, "calculation": 3, "results": 1}


def simulated(name, rig=None, seed=3):
    """The test as the live panel records it."""
    bench = bench_on_rig(name, seed, rig or {}, {})[0]
    sheets = {
        table: replace(sheet, rig=tuple(bench.settings.items())).with_origins(origins.Origin(origins.BENCH, str(seed)))
        for table, sheet in bench.full_test().items()
    }
    return Test(sheets, dict(rig or {}))


def measured(name, rig=None, seed=3):
    """The same readings as if typed at a real rig, whose rig file has the bench's constants."""
    test = simulated(name, rig, seed) if has_bench(name) else examples.example(registry.get(name)).test
    brought = {key: text for sheet in test.tables.values() for key, text in sheet.rig if key != WHOLE}
    own = {key: text for key, text in test.rig_file.items() if key.startswith("instruments.") or not brought}
    sheets = {table: replace(sheet, rig=(), simulated=False).with_origins() for table, sheet in test.tables.items()}
    return Test(sheets, own | brought)


def tidied(name, test):
    """With each row excluded that the form has a finding on."""
    for _ in range(4):
        findings = Case(registry.get(name), test, "standard").analysis.findings
        rows = {(f.table, f.row - 1) for f in findings if f.row and f.table in test.tables and f.kind != "clipped"}
        if not (rows := {(table, row) for table, row in rows if not test.tables[table].rows[row].excluded}):
            break
        for table, row in rows:
            test = replace(test, tables=test.tables | {table: test.tables[table].with_exclusion(row, True)})
    return test


def answered(name, test, method="standard", factor=1.0):
    """The work with each box filled in as the form's check would accept it, times a factor."""
    case = Case(registry.get(name), test, method)
    row, attempts = checking.telling_row(case, case.given.parsed[case.given.check.table].size), {}
    for item in checking.items(case):
        if not math.isnan(right := checking.expected(case, item, row)[0]):
            attempt = Attempt(f"{right * factor:.4g}")
            attempts[item.key(case)] = at_row(case, attempt, row if item.part == checking.COLUMNS else 0)
    return Work(name, method, showing_example=False, own=test, attempts=attempts)


def without_columns(test, *names):
    tables = {}
    for table, sheet in test.tables.items():
        kept = [place for place, column in enumerate(sheet.columns) if column.quantity not in names]
        rows = tuple(replace(row, cells=tuple(row.cells[place] for place in kept)) for row in sheet.rows)
        tables[table] = replace(sheet, columns=tuple(sheet.columns[place] for place in kept), rows=rows)
    return replace(test, tables=tables)


def assessor(folder, name, rig, options=""):
    """That of a course with this rig file, or with none."""
    if rig is not None:
        (folder / "laboratory.toml").write_text(rig_file.write(rig, name), encoding="utf-8")
        options += '\nrig = "laboratory.toml"'
    (folder / "course.toml").write_text(f"[practicals.{name}]\n{options}")
    return Assessor(course_file.load(folder / "course.toml"))


def assess(marker, work):
    """Through the file, as it is handed in."""
    return marker.assess(loads(dumps(work).encode()))
