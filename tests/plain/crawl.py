"""``python -m tests.plain.crawl [PRACTICAL...]`` prints what a student can read that comes from the code.

It tries every variant of each practical's example. The tests try a few of each kind.
"""

import random
import re
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.laboratories import families, files
from labkit.analysis import registry
from labkit.api import case_of
from labkit.charts import static
from labkit.errors import Refusal
from labkit.quantities import numbers
from labkit.readings.sheet import Column
from labkit.readings.work import METHODS, Test, Work
from labkit.session import examples
from labkit.session.case import Case
from labkit.session.rig_loading import rig_of
from labkit.simulation.benches import bench_for, has_bench
from labkit.teaching.contract import spoilt
from tests.plain import seen

_BAD_VALUES = ("abc", "5 zz", "7", "-3 {unit}", "1e9 {unit}", "1,450 {unit}")


def as_published(practical):
    """The example first."""
    for name in examples.titles(practical):
        yield from ((examples.example(practical, name).test, method) for method in METHODS)
    if has_bench(practical.name):
        bench = bench_for(practical.name, 7)
        yield Test(bench.full_test(), bench.settings), METHODS[0]
    yield Test(), METHODS[0]


def on_other_rigs(practical):
    """The example's readings with each choice in turn, with no rig at all, and with each constant far out."""
    test = examples.example(practical).test
    changes = [{each.name: choice} for each in practical.vocabulary.parameters.values() for choice in each.choices]
    rig = rig_of(practical, test, METHODS[0])
    for name, each in practical.vocabulary.parameters.items():
        if each.is_dimension and isinstance(value := rig.values[name], float):
            changes += [{name: f"{value / each.quantity.scale * by:.4g} {each.quantity.unit}"} for by in (1 / 3, 3)]
    yield Test(test.tables, traces=test.traces), METHODS[0]
    yield from ((replace(test, settings=test.settings | change), METHODS[0]) for change in changes)


def with_faults(practical):
    """Slips of the pen, and each column of the example in turn left out, in a wrong unit, or with the wrong sign."""
    test, rng = examples.example(practical).test, random.Random(0)
    for count in (2, 5, 12, 40):
        tables = {name: spoilt(sheet, count, 3, rng) for name, sheet in test.tables.items()}
        yield replace(test, tables=tables), METHODS[0]
    for name, sheet in test.tables.items():
        for index in (index for index, column in enumerate(sheet.columns) if column.quantity):
            faulty = [sheet.with_column(index, Column(heading="Remark"))]
            faulty += [_scaled(sheet, index, factor) for factor in (1000, 0.3, -1)]
            yield from ((replace(test, tables=test.tables | {name: each}), METHODS[0]) for each in faulty)


def _scaled(sheet, index, factor):
    read = enumerate(map(numbers.scan, sheet.cells(index)))
    return sheet.with_cells({(row, index): f"{each.value * factor:.5g}" for row, each in read if each})


def in_laboratories(practical, seeds=range(8)):
    """Other laboratories' files and rig files, as the benchmark makes them up."""
    for seed in seeds if practical.name in families.PRACTICALS else ():
        with TemporaryDirectory() as folder:
            written = files.write(families.make(practical.name, seed), Path(folder))
            readings = [written.readings] if written.tables_named else list(written.readings.values())
            try:
                yield case_of(practical.name, readings, written.rig, None, None, "").test, METHODS[0]
            except Refusal:
                continue


def of_variant(practical, test, method):
    case = Case(practical, test, method, work=Work(practical.name))
    try:
        return seen.not_typed([*seen.in_charts(case), *seen.in_reports(case)], test)
    except Refusal as refusal:
        return [_unquoted(refusal)]


def of_bad_values(practical):
    """The refusals of what can be typed into a box of the Rig tab."""
    vocabulary = practical.vocabulary
    units = {name: each.quantity.unit for name, each in vocabulary.parameters.items() if not each.choices}
    for name in filter(vocabulary.measured, vocabulary.quantities):
        keys = (f"instruments.{name}.accuracy", f"instruments.{name}.resolution", f"fixed.{name}")
        units |= dict.fromkeys(filter(vocabulary.knows, keys), vocabulary.quantities[name].unit)
    for key, unit in units.items():
        for typed in (each.format(unit=unit) for each in _BAD_VALUES):
            try:
                vocabulary.check(key, typed)
            except Refusal as refusal:
                yield _unquoted(refusal)


def _unquoted(refusal):
    """Without the value that was typed."""
    return re.sub("“.*?”", "", refusal.plain)


def main(names):
    static.image = lambda *_: b""  # Charts are read as data, which is far quicker than drawing them.
    for practical in (each for each in map(registry.get, names or registry.built_in()) if each.tables):
        texts = list(of_bad_values(practical))
        for kind in (as_published, on_other_rigs, with_faults, in_laboratories):
            texts += [text for variant in kind(practical) for text in of_variant(practical, *variant)]
        for words, text in seen.from_the_code(texts).items():
            print(f"{practical.name}: {words} | in: {' '.join(text.split())[:200]}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
