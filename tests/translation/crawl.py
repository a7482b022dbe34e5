"""``python -m tests.translation.crawl PRACTICAL...`` prints the English that is left when they speak a pseudo-language.

It needs a process of its own, since text that is made on import or kept in a cache has the language of its time.
"""

import os
import random
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from labkit import language, text
from labkit.analysis import hints, registry, tabulate
from labkit.charts import static
from labkit.cli.printing import describe
from labkit.quantities.rig import resolve
from labkit.readings.sheet import Sheet
from labkit.readings.work import METHODS, Attempt, Test, Work
from labkit.reports import content
from labkit.session import checking, examples
from labkit.session.case import Case
from labkit.simulation.benches import bench_for, has_bench
from labkit.teaching.contract import spoilt
from tests.translation import pseudo


def of_chart(chart):
    yield from (chart.title, chart.stamp, *chart.notes)
    for axis in (chart.x, chart.y):
        yield from (axis.label, *axis.names)
    for layer in chart.layers:
        yield from (layer.label, *layer.names)


def of_case(case, *, with_report):
    analysis = case.analysis
    keys = {name for table in analysis.analysed_tables.values() for key in table.columns() for name in key.split()[:1]}
    yield from (" ".join(word for word in line.split() if word not in keys) for line in describe(analysis).splitlines())
    yield from (tabulate.finding_text(finding, analysis) for finding in analysis.findings)
    yield from (each for chart in analysis.charts for each in of_chart(chart))
    yield from (
        name for result in analysis.results.values() for name in (result.label, *map(text.shown, result.budget))
    )
    for block in content.blocks(case) if with_report else ():
        yield from (block.label, *(cell for row in block.rows for cell in row))
        yield "" if block.kind == "chart" else block.text


def of_bench(bench):
    for control in bench.controls:
        yield from (control.label, *control.positions)
        for position in (control.low, control.high, control.start):
            bench.turn(control.name, position)
            yield bench.remark()


def of_practical(practical, methods=METHODS, sizes=(2, 5, 12, 200), spoilt=spoilt):
    rig = resolve(practical.vocabulary, []).as_the_examples()
    for table in practical.tables:
        yield from (table.title, hints.above(table, rig, Sheet.blank(table.layout(rig)).columns))
    yield from (words for own in practical.vocabulary.parameters.values() for words in (own.quantity.label, own.help))
    yield from (mistake.hint for mistake in practical.check.mistakes)
    yield from examples.titles(practical).values()
    tests = [examples.example(practical, name).test for name in examples.titles(practical)] if practical.tables else []
    if has_bench(practical.name):
        bench = bench_for(practical.name, 7)
        tests.append(Test(bench.full_test(), bench.settings))
        yield from of_bench(bench)
    rng = random.Random(0)
    for test in [*tests, Test()]:
        for method in methods:
            yield from of_case(Case(practical, test, method, work=Work(practical.name)), with_report=True)
        for count in sizes:
            tables = {name: spoilt(sheet, count, 3, rng) for name, sheet in test.tables.items()}
            yield from of_case(Case(practical, replace(test, tables=tables), METHODS[0]), with_report=False)
    if tests:
        case = Case(practical, tests[0], METHODS[0])
        yield from (checking.judge(case, item, Attempt("1", 3)).message for item in checking.items(case))


def not_labkits(practical):
    """The words of the data and of its credits, and the names that users type into files."""
    vocabulary, folders = practical.vocabulary, (practical.data, practical.data.with_name("pump-curves"))
    typed = [*vocabulary.quantities, *vocabulary.parameters, *(table.name for table in practical.tables), *METHODS]
    typed += [choice for parameter in vocabulary.parameters.values() for choice in parameter.choices]
    files = (path for folder in folders for path in folder.glob("*.csv") if "printed" not in path.name)
    data = [path.read_text("utf-8") for path in files if path.name != "errata.csv"]
    if has_bench(practical.name):
        sheets = bench_for(practical.name, 7).full_test().values()
        data += [cell for sheet in sheets for row in sheet.rows for cell in row.cells]
    about = examples.about(practical)
    data += [str(entry.get("rig", "")) for entry in about["examples"].values()]
    for sheet in examples.example(practical).test.tables.values():
        data += [tabulate.heading(column) for column in sheet.columns if not column.quantity]
        data += [cell.replace("_", " ") for row in sheet.rows for cell in row.cells]
    return {"abc", "gauge", *typed, *pseudo.words(" ".join([*data, about.get("credit", "")]))}


def escapes(names, catalogue):
    command = [sys.executable, "-m", "tests.translation.crawl", *names]
    environment = os.environ | {language.CATALOGUE_VARIABLE: str(catalogue), "PYTHONUTF8": "1"}
    done = subprocess.run(
        command, env=environment, cwd=pseudo.ROOT, stdout=subprocess.PIPE, encoding="utf-8", check=True
    )
    return done.stdout.splitlines()


def main(names):
    if language.CATALOGUE_VARIABLE not in os.environ:
        with tempfile.TemporaryDirectory() as folder:
            print(*escapes(names, pseudo.write_catalogue(Path(folder, "pseudo.mo"))), sep="\n")
        return
    static.image = lambda *_: b""  # Charts are read as data, which is far quicker than drawing them.
    for practical in map(registry.get, names):
        allowed = not_labkits(practical)
        found = {tuple(pseudo.english_in(each, allowed)): each for each in map(str, of_practical(practical))}
        for words, each in found.items():
            if words:
                print(f"{practical.name}: {' '.join(words)[:80]} | in: {' '.join(each.split())[:100]}")


if __name__ == "__main__":
    main(sys.argv[1:])
