"""Which dimensions of the example's rig somebody's own results rest on, found by changing each and looking."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import ReducedTest, as_estimate
from labkit.analysis.kinds import Kind
from labkit.analysis.reduction import Input, reduce
from labkit.arrays import Array
from labkit.quantities.parameters import Parameter, Value
from labkit.quantities.rig import DEFAULT, METHOD, STARTING_VALUE, Rig
from labkit.text import any_of, joined, say, say_count, sentences, twofold

# Columns of numbers by their table and name. A headline result is a column of one number, in no table.
Outputs = dict[tuple[str, str], Array]

# A change is large enough to show through rounding and thresholds, and small enough to leave a rig that can be built.
_CHANGE = 0.07
# A relative difference below this is the arithmetic's own.
_ROUNDING = 1e-9
# How a calculation ends if a change has made the rig impossible. A Refusal is a ValueError.
_FAILURES = (ArithmeticError, ValueError)
_UNSTATED = (DEFAULT, METHOD, STARTING_VALUE)
# What a wrong dimension can bring about.
_CONSEQUENCES: tuple[Kind, ...] = (
    "unit",
    "impossible",
    "unlikely",
    "disagrees",
    "parabola",
    "euler",
    "far",
    "offset",
    "no_loss",
    "wave_speed",
    "surge",
)


def with_finding(given: Input, table: str, findings: list[Finding]) -> list[Finding]:
    """The findings on somebody's own readings in ``table``, and after them one on the example's rig if it is due."""
    if given.rig.based_on_example:
        return findings
    with np.errstate(all="ignore"):
        test = reduce(given)
        moved = _columns_moved(given, test)
        explained = (
            [_with_cause(each, _causes(each, moved, given, test), test.rig) for each in findings] if moved else []
        )
    if not moved:
        return findings
    made_up = [name for name in moved if test.rig.sources[name] == STARTING_VALUE]
    borrowed = [name for name in moved if name not in made_up]
    resting = say_count(
        "These results rest on a dimension of the example's rig: {constants}.",
        "These results rest on dimensions of the example's rig: {constants}.",
        len(borrowed),
        constants=listed(borrowed, test.rig),
    )
    advice = twofold(
        say("Give your own under Rig. If your rig is the guide's, say so there."),
        say('Give your own in a rig file. If your rig is the example\'s, say so there: based_on = "example".'),
    )
    of_the_example = sentences(resting, advice)
    of_the_guide = say_count(
        "These results rest on a starting value that is made up: {constants}. Give your own under Rig.",
        "These results rest on starting values that are made up: {constants}. Give your own under Rig.",
        len(made_up),
        constants=listed(made_up, test.rig),
    )
    due = ((message, names) for message, names in ((of_the_example, borrowed), (of_the_guide, made_up)) if names)
    return [*explained, *(Finding(table, None, None, message, "example_rig", names) for message, names in due)]


def listed(names: Iterable[str], rig: Rig) -> str:
    return joined("; ", (rig.vocabulary.stating(name, rig.texts[name]) for name in names))


def _columns_moved(given: Input, test: ReducedTest) -> dict[str, set[tuple[str, str]]]:
    """Each unstated dimension that moves a derived column or a result, with the tables' columns that it moves.

    Fits cost far more than columns, so they are made only for the dimensions that move no derived column.
    """
    changes = dict(_changes(given, test.rig))
    columns = _columns(test)
    derived = {(spec.name, quantity.name) for spec in given.practical.tables for quantity in spec.derived}
    moved = {name: _differences(columns, _columns(_reduced(given, {name: changes[name]}))) for name in changes}
    others = {name: value for name, value in changes.items() if not moved[name] & derived}
    results = _results(given, {}) if others else {}
    idle = others.keys() - _moving(others, lambda trial: bool(_differences(results, _results(given, trial))))
    return {name: places for name, places in moved.items() if name not in idle}


def _moving(changes: Mapping[str, Value], has_effect: Callable[[Mapping[str, Value]], bool]) -> set[str]:
    """The changes that have an effect. Usually none has, which one trial of all together shows."""
    if not changes or not has_effect(changes):
        return set()
    return {name for name, value in changes.items() if len(changes) == 1 or has_effect({name: value})}


def _changes(given: Input, rig: Rig) -> Iterator[tuple[str, Value]]:
    """Another value for each dimension that nobody gave and that does not follow from the readings.

    Each changes by its own share, so that two changes made together do not cancel.
    """
    for place, (name, parameter) in enumerate(given.practical.vocabulary.parameters.items()):
        if _is_in_doubt(parameter, given) and rig.knows(name) and rig.sources[name] in _UNSTATED:
            value, share = rig.values[name], _CHANGE * (1 + math.sqrt(place) / 10)
            if isinstance(value, float):
                yield name, _another(value, share, parameter)
            elif isinstance(value, tuple):
                yield name, tuple(_another(item, share, parameter) for item in value)
            elif value in parameter.choices:
                yield name, parameter.choices[parameter.choices.index(value) - 1]


def _is_in_doubt(parameter: Parameter, given: Input) -> bool:
    if not parameter.if_read_in:
        return parameter.is_dimension
    column, *symbols = parameter.if_read_in
    channels = (channel for table in given.parsed.values() for channel in table.channels)
    return any(channel.quantity.name == column and channel.unit.symbol in symbols for channel in channels)


def _another(value: float, share: float, parameter: Parameter) -> float:
    scale = parameter.quantity.scale
    low, high = (bound * scale for bound in parameter.bounds)
    step = 1.0 if parameter.whole else share * min(abs(value) or scale, high - low)
    return value + step if value + step <= high else value - step


def _reduced(given: Input, changes: Mapping[str, Value]) -> ReducedTest:
    """The sources stay as they are, so that what a practical does with an unstated constant stays the same."""
    rig = given.rig
    for name, value in changes.items():
        rig = rig.holding(name, value)
    return reduce(replace(given, rig=rig))


def _columns(test: ReducedTest) -> Outputs:
    return {(name, q.name): values for name, frame in test.frames.items() for q, values in frame.columns.items()}


def _results(given: Input, changes: Mapping[str, Value]) -> Outputs:
    try:
        solution = given.practical.solve(_reduced(given, changes))
    except _FAILURES:
        return {}  # A change that leaves no results has moved them.
    headline = {("", q.name): np.array([as_estimate(value).value]) for q, value in solution.results.items()}
    return headline | {(frame.name, q.name): frame[q] for frame in solution.tables for q in frame.columns}


def _differences(before: Outputs, after: Outputs) -> set[tuple[str, str]]:
    return {key for key in before | after if _differ(before.get(key), after.get(key))}


def _differ(before: Array | None, after: Array | None) -> bool:
    if before is None or after is None or before.shape != after.shape:
        return any(values is not None and np.isfinite(values).any() for values in (before, after))
    if before.tobytes() == after.tobytes():
        return False
    known = np.isfinite(before)
    rounding = _ROUNDING * np.abs(before).max(initial=0.0, where=known)
    return bool((known != np.isfinite(after)).any() or (np.abs(after - before)[known] > rounding).any())


def _causes(finding: Finding, moved: Mapping[str, set[tuple[str, str]]], given: Input, test: ReducedTest) -> list[str]:
    """The dimensions that move what a finding is about. One that is about no column is about the results."""
    if finding.kind not in _CONSEQUENCES:
        return []
    subjects = {(finding.table, finding.column or "")}
    if finding.kind == "unit":
        subjects |= set(_implausible(given, test, finding.table))
    elif not subjects <= _columns(test).keys():
        return list(moved)
    elif finding.row and _stands_alone(_columns(test)[finding.table, finding.column or ""], finding.row - 1):
        return []
    names = {name for name, places in moved.items() if places & subjects}
    if not finding.row:
        others = {name: value for name, value in _changes(given, test.rig) if name in moved.keys() - names}
        names |= _moving(others, partial(_changes_finding, given, finding))
    return [name for name in moved if name in names]


def _changes_finding(given: Input, finding: Finding, changes: Mapping[str, Value]) -> bool:
    """A practical may put its finding on a result beside a reading. Then the finding itself changes with the rig."""

    def alike(trial: ReducedTest) -> list[Finding]:
        own = given.practical.findings(trial, given.practical.solve(trial))
        return [each for each in own if replace(each, message=finding.message) == finding]

    with suppress(*_FAILURES):
        before = alike(reduce(given))
        return bool(before) and before != alike(_reduced(given, changes))
    return False


def _stands_alone(values: Array, row: int) -> bool:
    """A wrong dimension moves every row, so it does not account for one that is far from all the others."""
    others = np.delete(values, row)
    others = others[np.isfinite(others)]
    return len(others) > 2 and not (np.abs(others - values[row]) < 0.25 * abs(values[row])).any()


def _implausible(given: Input, test: ReducedTest, table: str) -> Iterator[tuple[str, str]]:
    """A finding on a unit names the reading to correct, and not the derived column that gave it away."""
    for spec in (spec for spec in given.practical.tables if spec.name == table):
        for quantity, (low, high) in spec.plausible.items():
            sizes = np.abs(test[table].used(quantity)[quantity]) / quantity.scale
            if sizes.size and not low <= np.quantile(sizes, 0.75, method="lower") <= high:
                yield table, quantity.name


def _with_cause(finding: Finding, names: list[str], rig: Rig) -> Finding:
    if not names:
        return finding
    cause = say(
        "If your rig differs from the example's in {names}, that is a likely cause.",
        names=any_of(map(rig.named, names)),
    )
    return replace(finding, message=sentences(finding.message, cause))
