"""Mistakes in what a practical declares or returns, each as a sentence for its author."""

import inspect
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np

from labkit.analysis.author_errors import blamed
from labkit.analysis.check import Check
from labkit.analysis.findings import Finding
from labkit.analysis.formulas import RIG, SERIES, Formula
from labkit.analysis.frame import Frame
from labkit.analysis.kinds import KINDS
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical, Solution
from labkit.analysis.table import Table
from labkit.errors import Refusal
from labkit.quantities import accuracy, units
from labkit.quantities.parameters import Parameter
from labkit.quantities.quantity import LABEL, Quantity
from labkit.quantities.rig import Rig, resolve
from labkit.text import nearest, quoted, say

# What a practical may leave out, so that a misspelling would otherwise pass.
_OPTIONAL = ("findings", "bench", "parameters", "complete_rig", "table_titles", "published", "caveat")


def faults(practical: Practical[Any]) -> list[str]:
    """Each stage takes for granted what the one before has checked."""
    stages = (_attributes, _types, _constants, _contents)
    return next((found for stage in stages if (found := list(stage(practical)))), [])


def _attributes(practical: Practical[Any]) -> Iterator[str]:
    for name in ("name", "title", "tables", "results", "check"):
        if not hasattr(practical, name):
            yield say("The class sets no {attribute}.", attribute=name)
    if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", str(getattr(practical, "name", "none"))):
        yield say("Write the name in small letters with hyphens, such as tank-orifice.")
    for name in vars(type(practical)).keys() - {*dir(Practical), *_OPTIONAL} if not practical.is_built_in else ():
        for near in get_close_matches(name, [each for each in _OPTIONAL if each not in vars(type(practical))], 1, 0.85):
            yield say("labkit never looks at {name}. Did you mean {near}?", name=name, near=near)


def _types(practical: Practical[Any]) -> Iterator[str]:
    lists: list[tuple[str, object, type]] = [
        ("tables", practical.tables, Table),
        ("results", practical.results, Quantity),
        ("parameters", practical.parameters, Parameter),
        ("headline", practical.headline, str),
    ]
    if isinstance(check := practical.check, Check):
        lists += [("check.columns", check.columns, Quantity), ("check.results", check.results, Quantity)]
    else:
        yield say("check must be a Check.")
    for table in practical.tables if _holds(practical.tables, Table) else ():
        lists += [(name, getattr(table, name), Quantity) for name in ("derived", "essential", "series")]
        if not isinstance(table.driver, Quantity | None):
            yield say("Give the driver as its Quantity, without quotes.")
        lists += [(formula.target.name, formula.needs, object) for formula in table.formulas]
    for name, items, kind in lists:
        if not _holds(items, kind):
            yield say(
                "{attribute} needs a list of {kind} in square brackets, even for one.",
                attribute=name,
                kind=kind.__name__,
            )


def _holds(items: object, kind: type) -> bool:
    return isinstance(items, list | tuple) and all(isinstance(item, kind) for item in items)


def _constants(practical: Practical[Any]) -> Iterator[str]:
    for parameter in practical.parameters:
        try:
            parameter.read(parameter.default)
            if parameter.quantity.accuracy:
                accuracy.read_accuracy(parameter.quantity.accuracy, parameter.quantity)
        except Refusal as refusal:
            yield str(refusal.within(parameter.name))


def _contents(practical: Practical[Any]) -> Iterator[str]:
    for name in (name for name, count in Counter(each.key for each in practical.results).items() if count > 1):
        yield say("Two different quantities are called {name}. Use one of them throughout.", name=name)
    results = [each.name for each in practical.results]
    # A practical may inherit a headline, and drop some of its results.
    for name in (name for name in vars(type(practical)).get("headline", ()) if name not in results):
        yield say("The headline names {name}, which is not among the results.", name=quoted(name))
    if not practical.tables:
        return
    try:
        rig = resolve(practical.vocabulary, [])
        resolve(practical.vocabulary, [("published", practical.published)])
    except Refusal as refusal:
        yield str(refusal.within("published"))
        return
    tables = {table.name: table for table in practical.tables}
    if practical.check.table not in tables:
        yield say("No table is called {name}. That is the main table's name.", name=quoted(practical.check.table))
        return
    for table in practical.tables:
        yield from _columns(table, rig)
        yield from _formulas(table, rig)
    worked = tables[practical.check.table]
    available = {*worked.layout(rig).quantities.values(), *(formula.target for formula in worked.formulas)}
    for quantity in (quantity for quantity in practical.check.columns if quantity not in available):
        yield say("The check asks for the column {name}, which no formula gives.", name=quantity.name)
    for quantity in (quantity for quantity in practical.check.results if quantity not in practical.results):
        yield say("The check asks for {name}, which is not among the results.", name=quantity.name)
    if worked.driver and worked.driver not in available:
        yield say("The driver {name} is not a column of its table.", name=worked.driver.name)


def _columns(table: Table, rig: Rig) -> Iterator[str]:
    layout, seen = table.layout(rig), dict[str, Quantity]()
    for quantity in (*layout.entered, *layout.accepted, *(formula.target for formula in table.formulas)):
        if seen.setdefault(quantity.name, quantity) is not quantity:
            yield say("Two different quantities are called {name}. Use one of them throughout.", name=quantity.name)
    for quantity, unit in layout.entered.items():
        try:
            if quantity.dimension != LABEL:
                units.get(unit, quantity.dimension)
            if quantity.accuracy:
                accuracy.read_accuracy(quantity.accuracy, quantity)
        except Refusal as refusal:
            yield str(refusal.within(quantity.name))


def _formulas(table: Table, rig: Rig) -> Iterator[str]:
    for formula in table.formulas:
        name = formula.target.name
        for need in formula.needs:
            if not isinstance(need, str) or need == RIG or need in rig.values:
                continue
            if need in {*table.layout(rig).quantities, *(other.target.name for other in table.formulas)}:
                yield say("Ask for the column {name} by its Quantity, without quotes.", name=need)
            else:
                yield say(
                    "The formula for {name} needs the constant {need}, and there is none. Did you mean {near}?",
                    name=name,
                    need=quoted(need),
                    near=nearest(need, rig.values),
                )
        if not _takes(formula):
            yield say("The function for {name} must take one argument for each of its needs.", name=name)


def unreachable(table: Table, rig: Rig) -> Iterator[str]:
    """Formulas that can never be worked out. Built-in tables share theirs, so only others are asked."""
    known = {SERIES, *table.layout(rig).quantities.values()}
    for formula in table.formulas:
        for need in (need for need in formula.needs if isinstance(need, Quantity) and need not in known):
            yield say(
                "The formula for {name} needs {need}, which is neither entered nor given by an earlier formula.",
                name=formula.target.name,
                need=need.name,
            )
        known.add(formula.target)


def idle_mistakes(practical: Practical[Any], rig: Rig) -> Iterator[str]:
    """Classic mistakes that change a constant which there is not. Built-in practicals share theirs too."""
    for name, value in (item for mistake in practical.check.mistakes for item in mistake.rig.items()):
        if name not in rig.values:
            near = nearest(name, rig.values)
            yield say("A mistake changes {name}, which is no constant. Did you mean {near}?", name=name, near=near)
        elif isinstance(value, str) and not practical.vocabulary.parameters[name].choices:
            yield say("A mistake gives {name} as text. Give it as a number in SI.", name=name)


def _takes(formula: Formula) -> bool:
    if isinstance(formula.function, np.ufunc):
        return formula.function.nin == len(formula.needs) + len(formula.optional)
    try:
        inspect.signature(formula.function).bind(*formula.needs, *formula.optional)
    except TypeError:
        return False
    except ValueError:  # Some of Python's own functions have no signature.
        pass
    return True


def check_solution(practical: Practical[Any], solution: object) -> None:
    if not isinstance(solution, Solution) or not isinstance(solution.results, dict):
        raise blamed(practical, say("solve must return Solution(detail, results), also while the table is empty."))
    if not _holds(solution.tables, Frame):
        raise blamed(practical, say("The tables of a Solution are a list of Frames in square brackets, even for one."))
    if isinstance(solution.detail, dict) and not solution.results and set(solution.detail) & set(practical.results):
        raise blamed(practical, say("The results are the second argument of Solution, as in Solution(None, results)."))


def checked_plots(practical: Practical[Any], plots: Any) -> Iterator[Plot]:
    for each in plots if isinstance(plots, Iterable) else [None]:
        if not isinstance(each, Plot):
            raise blamed(practical, say("charts must yield each Plot, or return a list of them."))
        yield each


def check_findings(practical: Practical[Any], findings: Sequence[Finding]) -> None:
    for finding in findings:
        if finding.kind not in KINDS:
            near = nearest(str(finding.kind), KINDS)
            fault = say("No finding is of kind {kind}. Did you mean {near}?", kind=quoted(finding.kind), near=near)
            raise blamed(practical, fault)
