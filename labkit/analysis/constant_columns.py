"""Columns that are not readings but say something of the rig, such as a bore or a velocity, and disagree with it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from labkit.analysis import constant_words
from labkit.analysis.constant_words import INCIDENTAL, Ideas
from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.analysis.reduction import Input, reduce
from labkit.arrays import Array
from labkit.physics.constants import GRAVITY
from labkit.quantities import accuracy, numbers, units
from labkit.quantities.glossary import FLOW, HEAD
from labkit.quantities.parameters import Parameter
from labkit.quantities.rig import Rig
from labkit.readings.sheet import Sheet
from labkit.text import N_, all_of, joined, quoted, say, sentences

# What rounding and a nominal value can account for.
_TOLERANCE = 0.02
# One of these is enough to find a constant whose name has further words.
_NOUNS = frozenset({"diameter", "radius", "arm", "height", "length", "width", "thickness"})
# Unlike a height, none of these can be a reading, so it counts even if it changes in every row.
_NEVER_READ = frozenset({"diameter", "radius", "arm"})
_ENDS = frozenset({"inlet", "outlet"})
_LIQUID = ("density", "gravity", "atmospheric_pressure")
_DIRECT, _VELOCITY, _VELOCITY_HEAD = "direct", "velocity", "velocity head"


@dataclass(frozen=True)
class _Column:
    """Numbers that no formula reads, as written. ``is_series`` if they name the table's series."""

    heading: str
    ideas: Ideas
    unit: str
    values: Array
    is_series: bool


@dataclass(frozen=True)
class _Claim:
    """What a column makes a constant in each row, in SI, with the least and the most that its rounding allows."""

    values: Array
    low: Array
    high: Array
    way: str

    def share_against(self, value: float) -> float:
        apart = (abs(value) < self.low * (1 - _TOLERANCE)) | (abs(value) > self.high * (1 + _TOLERANCE))
        return float(apart[np.isfinite(self.values)].mean())

    def contradicts(self, value: float) -> bool:
        """A few velocities may be slips of arithmetic, but one row on another bore is enough."""
        return self.share_against(value) > (0 if self.way == _DIRECT else 0.25)

    @property
    def is_steady(self) -> bool:
        """Whether many rows give one value. A velocity that does not follow the flow is not that of a pipe."""
        known = self.values[np.isfinite(self.values)]
        usual = np.quantile(known, (0.2, 0.5, 0.8), method="lower") if known.size else ()
        return any(self.share_against(value) < 0.67 for value in usual)


def with_findings(given: Input, sheets: Mapping[str, Sheet], findings: list[Finding]) -> list[Finding]:
    """The findings, and one for each such column. It takes the place of vaguer ones on the same fault."""
    tables = [spec.name for spec in given.practical.tables if spec.name in sheets and not spec.reference]
    unread = [(name, column) for name in tables for column in _paired(list(_unread(given, name, sheets[name])))]
    if not unread:
        return findings
    with np.errstate(all="ignore"):
        test, parameters = reduce(given), given.practical.vocabulary.parameters
        constants = [each for each in parameters.values() if _can_be_a_column(each, test.rig)]
        found = [_finding(column, test[name], constants, test.rig, findings) for name, column in unread]
    places = {(finding.table, finding.column) for finding in found if finding}
    kept = [f for f in findings if f.kind not in ("series", "unused") or (f.table, f.column) not in places]
    # A wrong bore accounts for an odd result. Velocities that disagree may instead come from a flow's wrong unit.
    told = ((finding, column) for finding, (_, column) in zip(found, unread, strict=True) if finding)
    spoilt = {f.table for f, column in told if f.kind == "disagrees" and column.ideas & {"diameter", "radius", "area"}}
    kept = [f for f in kept if f.row or f.table not in spoilt or f.kind not in ("unit", "unlikely", "poor_fit")]
    return [*filter(None, found), *kept]


def _unread(given: Input, table: str, sheet: Sheet) -> Iterator[_Column]:
    parsed = given.parsed[table]
    read = {channel.column for channel in parsed.channels}
    series = {quantity.name for quantity in given.layouts[table].series}
    for index, column in enumerate(sheet.columns):
        if index in read or column.doubt or not column.heading:
            continue
        ideas, unit = constant_words.of_heading(column.heading)
        cells = [cell.strip() for cell in sheet.cells(index)[: parsed.size]]
        if not unit and len(own := {numbers.split_unit(cell)[1] for cell in cells if cell}) == 1:
            unit, cells = own.pop(), [numbers.split_unit(cell)[0] for cell in cells]
        values = np.array(numbers.read_column(cells, numbers.marks_shown(cells))[0], dtype=float)
        values = np.where(parsed.included, values, np.nan)
        if ideas and np.isfinite(values).any():
            yield _Column(column.heading, ideas, unit, values, column.quantity in series)


def _paired(columns: list[_Column]) -> list[_Column]:
    """The heights of two gauges above some floor matter only by their difference."""
    ends = [[c for c in columns if c.ideas - INCIDENTAL == {"height", end}] for end in ("inlet", "outlet")]
    if any(len(end) != 1 for end in ends) or ends[0][0].unit != ends[1][0].unit:
        return columns
    (inlet,), (outlet,) = ends
    difference = replace(
        outlet,
        heading=f"{outlet.heading} − {inlet.heading}",
        ideas=frozenset({"gauge", "height", "difference"}),
        values=np.round(outlet.values - inlet.values, 9),
    )
    return [*(column for column in columns if column is not inlet and column is not outlet), difference]


def _can_be_a_column(parameter: Parameter, rig: Rig) -> bool:
    if rig.knows(parameter.name):
        return (parameter.is_dimension or parameter.name in _LIQUID) and isinstance(rig.values[parameter.name], float)
    wanted = not parameter.only_with or rig.choice(parameter.only_with[0]) in parameter.only_with[1:]
    return parameter.is_dimension and wanted and not parameter.many


def _finding(
    column: _Column, frame: Frame, constants: list[Parameter], rig: Rig, earlier: list[Finding]
) -> Finding | None:
    claims = dict(_claims(column, frame, constants))
    known = {each: own for each, own in claims.items() if rig.knows(each.name)}
    if not claims or _agrees(known, rig) or (column.is_series and len(known) != 1):
        return None
    meant = _likeliest(column.ideas, list(known or claims))
    claim, heading = claims[meant[0]][0], quoted(column.heading)
    if not known:
        if len(meant) > 1 or any(finding.column == meant[0].name for finding in earlier):
            return None
        template = N_("The column {heading} is not used. If it gives your rig's {name}, state that under Rig.")
        message = say(template, heading=heading, name=meant[0].quantity.named)
        return Finding(frame.name, None, column.heading, message, "unused")
    message = _contradiction(column, claim, meant, rig)
    if unstated := [each.quantity.named for each in meant if each.is_dimension and not rig.stated(each.name)]:
        message = sentences(message, say("The example's rig supplied {names}.", names=all_of(unstated)))
    return Finding(frame.name, None, column.heading, message, "disagrees")


def _claims(column: _Column, frame: Frame, constants: list[Parameter]) -> Iterator[tuple[Parameter, list[_Claim]]]:
    """Each constant that the column may give, outright or through a bore, in each unit that it may be in."""
    ideas = column.ideas
    steady = len(np.unique(column.values[np.isfinite(column.values)])) <= max(1, len(column.values) / 2)
    named = [each for each in constants if _names(ideas, each)] if steady or ideas & _NEVER_READ else []
    for parameter in named:
        if sizes := _sizes(column, parameter.quantity.dimension):
            yield parameter, [_Claim(*size, _DIRECT) for size in sizes]
    if named or not (claims := _of_a_bore(column, frame)):
        return
    as_bore = (ideas - {"velocity", "area", "radius"}) | {"diameter"}
    diameters = [each for each in constants if each.quantity.dimension == "length" and _names(as_bore, each)]
    bores = [each for each in diameters if "bore" in vars(each.quantity)["label"].lower()]
    yield from ((parameter, claims) for parameter in bores or diameters)


def _names(ideas: Ideas, parameter: Parameter) -> bool:
    """A part that is named alone, as in “Throat (mm)”, means its diameter. An inlet may well mean a pressure."""
    if ideas == {"length", "gauge"} and _names(frozenset({"height"}), parameter):
        return True  # The distance between two gauges may be along the pipe or upwards.
    needed = ideas - INCIDENTAL
    names = constant_words.of_constant(parameter)
    if ideas in names or any(ideas == name - {"diameter"} and not ideas & _ENDS for name in names):
        return True
    return any(needed <= name and bool(needed & _NOUNS) for name in names)


def _sizes(column: _Column, dimension: str) -> list[tuple[Array, Array, Array]]:
    """The column's sizes in SI with their bounds. A length without a unit may be in any."""
    symbols = [column.unit] if column.unit else units.symbols(dimension) if dimension == "length" else ["-"]
    found = (units.find(symbol, dimension) for symbol in symbols)
    sizes = np.abs(column.values)
    # A round number, such as 20 mm, is not therefore a rough one.
    rounding = np.minimum(accuracy.step_shown(column.values) / 2, 0.05 * np.nanmax(sizes))
    bounded = (sizes, np.maximum(sizes - rounding, 0), sizes + rounding)
    return [(bounded[0] * u.factor, bounded[1] * u.factor, bounded[2] * u.factor) for u in found if u and not u.liquid]


def _of_a_bore(column: _Column, frame: Frame) -> list[_Claim]:
    """The bore that follows from a radius, an area, a velocity or a velocity head."""
    if "radius" in column.ideas:
        return [_Claim(2 * own, 2 * low, 2 * high, _DIRECT) for own, low, high in _sizes(column, "length")]
    if "area" in column.ideas:
        areas = _sizes(column, "area")
        return [_Claim(_diameter(own), _diameter(low), _diameter(high), _DIRECT) for own, low, high in areas]
    if "velocity" not in column.ideas or not frame.has(FLOW):
        return []
    velocities, way = _sizes(column, "velocity"), _VELOCITY
    if not velocities and column.unit:
        heads, way = _sizes(column, "head"), _VELOCITY_HEAD
        velocities = [(_speed(own), _speed(low), _speed(high)) for own, low, high in heads]
    free_fall = np.nan_to_num(_speed(frame[HEAD])).max()
    if velocities and np.nanmedian(velocities[0][0]) > 0.85 * free_fall > 0:
        return []  # What has nearly the whole head as velocity is a jet.
    # A small flow is written too roughly to give a bore.
    flow = np.abs(frame[FLOW])
    flow = np.where(flow > 0.25 * np.nanmax(flow), flow, np.nan)
    claims = (
        _Claim(_diameter(flow / own), _diameter(flow / high), _diameter(flow / low), way)
        for own, low, high in velocities
    )
    return [claim for claim in claims if claim.is_steady]


def _diameter(area: Array) -> Array:
    return np.sqrt(4 * area / math.pi)


def _speed(head: Array) -> Array:
    return np.sqrt(2 * GRAVITY * head)


def _agrees(claims: Mapping[Parameter, list[_Claim]], rig: Rig) -> bool:
    """With any constant that it may mean. A velocity head may also be the difference of two."""
    if any(not claim.contradicts(rig[each.name]) for each, own in claims.items() for claim in own):
        return True
    return any(
        not claim.contradicts(abs(rig[one.name] ** -4 - rig[other.name] ** -4) ** -0.25)
        for one, other in combinations(claims, 2)
        for claim in claims[one]
        if claim.way == _VELOCITY_HEAD and rig[one.name] != rig[other.name]
    )


def _likeliest(ideas: Ideas, constants: list[Parameter]) -> list[Parameter]:
    shared = {
        each: max(len(ideas & name - {"pipe"}) for name in constant_words.of_constant(each)) for each in constants
    }
    return [each for each in constants if shared[each] == max(shared.values())]


def _contradiction(column: _Column, claim: _Claim, meant: list[Parameter], rig: Rig) -> str:
    quantity, values = meant[0].quantity, claim.values[np.isfinite(claim.values)]
    # A size is shown in the unit in which the rig has it.
    unit = units.find(numbers.split_unit(rig.texts[meant[0].name])[1], quantity.dimension)
    shown = replace(quantity, unit=unit.symbol) if unit else quantity
    stated = (rig.vocabulary.stating(p.name, rig.texts[p.name] or p.quantity.format(rig[p.name])) for p in meant)
    words = {"heading": quoted(column.heading), "constants": joined("; ", stated)}
    if claim.way == _DIRECT and np.ptp(values) > 2 * _TOLERANCE * values.max():
        template = N_(
            "The column {heading} changes from row to row, but every row was worked out with {constants}. If it "
            "describes the rig, analyse the rows of each value apart, with that value under Rig."
        )
    elif claim.way == _VELOCITY_HEAD or not column.unit:
        template = N_(
            "The column {heading} contradicts the rig, which has {constants}. The rig was used, so correct it or "
            "that column."
        )
    elif claim.way == _VELOCITY:
        template = N_(
            "The velocities in {heading} and the flows give a bore of {value}, but the rig has {constants}. The rig "
            "was used, so correct it or that column."
        )
    else:
        template = N_(
            "The rig has {constants}, but the column {heading} makes it {value}. The rig was used, so correct it if "
            "that column describes it."
        )
    return say(template, value=shown.format(float(np.median(values)), 3), **words)
