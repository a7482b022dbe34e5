"""``python -m tests.translation.points PRACTICAL...`` prints the decimal points that they show in Spanish.

It also prints what differs from English in the data of their analyses. Like the crawl, it needs a process of its own.
"""

import contextlib
import json
import re
import sys
import tempfile
from dataclasses import replace

import labkit
from labkit import language
from labkit.analysis import registry
from labkit.charts import static
from labkit.charts.scales import tick_text
from labkit.quantities import numbers
from labkit.quantities.quantity import LABEL
from labkit.session import examples
from labkit.session.case import Case
from labkit.simulation.benches import bench_for, has_bench
from labkit.teaching.contract import spoilt
from tests.translation import crawl

# Quotations, versions, units in keys, names of files, citations and the examples' own words keep their points.
_KEPT = re.compile(
    r"“[^”]*”|«[^»]*»|\"[^\"]*\"|\d+\.\d+\.\d+|[m)]\^\d\.\d+|\S+\.(?:csv|json|toml)|"
    r"(?:secci\w+|apartados?|tablas?|anexos?|sections?|tables?|annexes) \d[\d., yand]*"
)
_DECIMAL = re.compile(r"\d+\.\d+")
# The parts of a widget's view that the page does not show as they are.
_UNSHOWN = {"cells", "kept", "patch", "sync", "frame", "chosen", "svg", "key", "choices", "units", "spared", "drawing"}


def shown_in(view):
    if isinstance(view, dict):
        yield from (text for key, part in view.items() if key not in _UNSHOWN for text in shown_in(part))
    elif isinstance(view, list | tuple):
        yield from (text for part in view for text in shown_in(part))
    elif isinstance(view, str):
        yield view


def of_widgets(practical):
    panel = labkit.form(practical.name)._panel if practical.tables else None
    if panel is None:
        return
    for tab in json.loads(panel.view).get("tabs", ()) if hasattr(panel, "do_tab") else ():
        panel.perform({"op": "tab", "name": tab[0]})
        view = json.loads(panel.view)
        if view.get("grid"):
            view["grid"]["windows"]["series"] = [label for _, label in view["grid"]["windows"]["series"]]
        yield from shown_in(view)
    if practical.check.columns or practical.check.results:
        yield from shown_in(json.loads(labkit.check(practical.name).view))
    for chart in panel.session.case.analysis.charts:
        for axis, scale in zip((chart.x, chart.y), chart.scales, strict=True):
            yield from (tick_text(tick, axis.log) for tick in scale.ticks)


def with_fractional_series(practical, test):
    """Series are named after their values, which in the examples are mostly whole."""
    tables = dict(test.tables)
    for spec in (spec for spec in practical.tables if spec.name in tables):
        sheet, names = tables[spec.name], {quantity.name for quantity in spec.series if quantity.unit}
        tables[spec.name] = sheet.with_cells(
            {
                (row, index): f"{written.value + 0.5:g}"
                for index, column in enumerate(sheet.columns)
                for row, cell in enumerate(sheet.cells(index))
                if column.quantity in names and (written := numbers.scan(cell))
            }
        )
    return replace(test, tables=tables)


def cases(practical):
    tests = [examples.example(practical, name).test for name in examples.titles(practical)] if practical.tables else []
    tests += [with_fractional_series(practical, test) for test in tests[:1]]
    return [Case(practical, test, "standard") for test in tests]


def data_of(case):
    """The lines of the JSON without its sentences."""
    content = case.analysis.to_dict()
    content["findings"] = [each | {"message": ""} for each in content["findings"]]
    content["instruments"] = [each | {"label": ""} for each in content["instruments"]]
    content |= {"notes": len(content["notes"]), "origin": list(content["origin"])}
    return json.dumps(content, indent=0).splitlines()


def own_decimals(practical, cases):
    """Those in the names of series, in headings and in other free text."""
    free = [name for name, each in practical.vocabulary.parameters.items() if each.quantity.dimension == LABEL]
    texts = [case.given.rig.texts[name] for case in cases for name in free]
    sheets = [sheet for case in cases for sheet in case.test.tables.values()]
    sheets += bench_for(practical.name, 7).full_test().values() if has_bench(practical.name) else ()
    for sheet in sheets:
        texts += [
            cell for i, each in enumerate(sheet.columns) if not each.unit for cell in (each.heading, *sheet.cells(i))
        ]
    return set(_DECIMAL.findall(" ".join(texts)))


def problems(practical):
    with language.speaking(language.Language()):
        english = [data_of(case) for case in cases(practical)]
    examples._load.cache_clear()
    spanish = cases(practical)
    for case, lines in zip(spanish, english, strict=True):
        yield from (f"{one} became {other}" for one, other in zip(lines, data_of(case), strict=False) if one != other)
    shown = [*crawl.of_practical(practical, ["standard"], [200], spoilt_in_numbers), *of_widgets(practical)]
    own = own_decimals(practical, spanish)
    shown += [text for case in spanish[-1:] for text in crawl.of_case(case, with_report=True)]
    for line in dict.fromkeys(_KEPT.sub("", line) for each in shown for line in str(each).splitlines()):
        if found := next((each for each in _DECIMAL.finditer(line) if each[0] not in own), None):
            yield line[max(found.start() - 50, 0) : found.end() + 30]


def spoilt_in_numbers(sheet, count, cells, rng):
    """A number in a column of names would be the user's own text."""
    damaged = spoilt(sheet, count, cells, rng)
    names = [index for index, column in enumerate(sheet.columns) if not column.unit]
    return damaged.with_cells({(r, i): "A" for i in names for r, cell in enumerate(damaged.cells(i)) if cell == "0.5"})


def main(names):
    language.use(language.Language("es"))
    static.image = lambda *_: b""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for practical in map(registry.get, names):
            alike = {re.sub(r"[\d\s]+", "", each): each for each in problems(practical)}
            for each in alike.values():
                print(f"{practical.name}: {each}")


if __name__ == "__main__":
    main(sys.argv[1:])
