"""The readings that ship with a practical, as listed in its ``data/<practical>/about.toml``."""

import csv
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from labkit.analysis.author_errors import blaming
from labkit.analysis.practical import Practical
from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.quantities.rig import resolve
from labkit.quantities.rig_file import load_toml
from labkit.readings.files.reader import read_file
from labkit.readings.origins import BENCH, EXAMPLE, Origin
from labkit.readings.traces import reader as trace_reader
from labkit.readings.work import Test
from labkit.shipped import DATA
from labkit.simulation.benches import bench_for, has_bench
from labkit.text import N_, nearest, quoted, say

_MODELLED = N_("example made by a model")


@dataclass(frozen=True)
class Example:
    name: str
    test: Test


@cache
def about(practical: Practical[Any]) -> dict[str, Any]:
    """A practical without this file has one example: a test on its virtual bench, or else empty tables."""
    path = practical.data / "about.toml"
    with within(path):
        return load_toml(read_bytes(path)) if path.exists() else {"examples": {"bench": {"title": N_("A full test")}}}


def has_example(practical: Practical[Any]) -> bool:
    return (practical.data / "about.toml").exists() or has_bench(practical.name)


def titles(practical: Practical[Any]) -> dict[str, str]:
    """Each example's name and title; the first is the default."""
    return {name: say(entry["title"]) for name, entry in about(practical)["examples"].items()}


def messages(practical: Practical[Any]) -> Iterator[str]:
    """The titles and origins of its examples in English, for the catalogue."""
    for entry in about(practical)["examples"].values():
        yield entry["title"]
        if about(practical).get("credit"):
            yield from (_origin(practical, entry, table) for table in entry.get("tables", ()))


def example(practical: Practical[Any], name: str = "") -> Example:
    known = list(about(practical)["examples"])
    if name and name not in known:
        raise Refusal("There is no example {name}. Did you mean {near}?", name=quoted(name), near=nearest(name, known))
    return _load(practical, name or known[0])


@cache
def _load(practical: Practical[Any], name: str) -> Example:
    entry = about(practical)["examples"][name]
    if "tables" not in entry:
        return Example(name, _on_the_bench(practical))
    rig = resolve(practical.vocabulary, [])
    layouts = {spec.name: spec.layout(rig) for spec in practical.tables}
    tables = {}
    for table, file in entry["tables"].items():
        data = (practical.data / file).read_bytes() if isinstance(file, str) else _excerpt(file)
        sheet = read_file(table, data, [layouts[table]], entry.get("rig", {})).sheets()[table]
        is_explained = table in entry.get("origins", {})
        message = _MODELLED if sheet.simulated and not is_explained else _origin(practical, entry, table)
        tables[table] = replace(sheet, remarks=()).with_origins(Origin(EXAMPLE, message))
    files = (practical.data / file for file in entry.get("traces", ()))
    opened = (trace_reader.read(file.name, file.read_bytes(), practical.sensors, {}) for file in files)
    traces = tuple(each.trace for each in opened if each)
    return Example(name, Test(tables, dict(entry.get("rig", {})), traces=traces))


def _origin(practical: Practical[Any], entry: dict[str, Any], table: str) -> str:
    """The credit is filled in before translation, since it has words of its own."""
    origin: str = entry.get("origins", {}).get(table, "example measured by {credit}")
    return origin.replace("{credit}", about(practical).get("credit", ""))


def _on_the_bench(practical: Practical[Any]) -> Test:
    if not practical.tables or not has_bench(practical.name):
        return Test()
    bench = bench_for(practical.name)
    with blaming(practical):
        tables = {name: sheet.with_origins(Origin(BENCH, "0")) for name, sheet in bench.full_test().items()}
    return Test(tables, dict(bench.settings))


def _excerpt(entry: dict[str, Any]) -> bytes:
    """The first ``rows`` of some ``columns``, from ``files`` of the data folder that lie row for row."""
    files = (csv.DictReader((DATA / file).read_text(encoding="utf-8").splitlines()) for file in entry["files"])
    rows = [ChainMap(*parts) for parts in zip(*files, strict=True)][: entry["rows"]]
    lines = [entry["columns"], *([row[column] for column in entry["columns"]] for row in rows)]
    return "\n".join(map(",".join, lines)).encode()
