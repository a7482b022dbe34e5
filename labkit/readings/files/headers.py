"""What one heading says: which quantities it may name, and in what unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from labkit.quantities import units
from labkit.quantities.quantity import LABEL, Quantity
from labkit.readings.files import phrases
from labkit.readings.files.lexicon import words as words
from labkit.readings.files.phrases import Strength

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\}")
# Run together, "[m] [m]" would spell mm and "[m] [bar]" mbar.
_TWO_UNITS = re.compile(r"[\])] [\[(]")
# Likewise "m (kg)", "m_Kg" and "M [N]" are masses or weights, and no torque in m·kg or m·N.
_SYMBOL_AND_UNIT = re.compile(r"m\s*[\[(_]\s*(kg|kp|n)\s*[\])]?", re.IGNORECASE)
# The k of "(k L/h)" is a prefix of the unit, and not a symbol of the name.
_PREFIX = re.compile(r"[\[(][kcdmM] $")
# In "Flow (Imp) (gpm)" or "Flow, UK [gpm]" a word outside the unit says which gallon it is.
_IMPERIAL_APART = re.compile(r"(.*?),? (?:\(imp\.?\)|\(?(?:imperial|uk)\)?) [\[(](gp[mh]|gal/min)[\])]", re.IGNORECASE)
_TOLERANCE = re.compile(r"[\[(]± ?[\d.,]+[\])]|± ?[\d.,]+")
# "-p1" is not p1, and neither "Q ±", "Q*" nor "Q %" is Q.
_NOT_ITSELF = re.compile(r"^\s*[-−]\s*\w|[±%]|\+/?-|\b[QHnNP][*'′]")
_FILLERS = {
    *("de", "del", "al", "la", "el", "en", "of", "the", "at", "pump", "bomba", "turbine", "turbina"),
    *("reading", "lectura", "measured", "medido", "medida"),
}
_DATUMS = {
    **dict.fromkeys(("abs", "absolute", "absoluta"), "abs"),
    **dict.fromkeys(("gauge", "rel", "relative", "relativa", "manometrica"), "gauge"),
}


@dataclass(frozen=True)
class Heading:
    """``named`` are quantities that it names outright and ``hinted`` those it may stand for.

    It is one of the ``possible`` ones only if the table needs that. ``other`` says that its words make it something
    else than a reading, as in "Theoretical flow".

    ``datum`` is "abs" or "gauge" if its words say so. ``conflicting_unit`` is one that a row of units gives it.
    """

    text: str
    named: tuple[Quantity, ...] = ()
    hinted: tuple[Quantity, ...] = ()
    unit: str = ""
    datum: str = ""
    conflicting_unit: str = ""
    possible: tuple[Quantity, ...] = ()
    other: bool = False

    @property
    def says_vacuum(self) -> bool:
        return _says_vacuum(words(self.text))


@lru_cache(maxsize=16384)
def read(text: str, quantities: tuple[Quantity, ...]) -> Heading:
    """The first way of splitting name from unit under which the name is known and the unit suits it."""
    splits = list(_splits(text[:200]))
    exact, fallback = _by_whole_name(text, splits, quantities)
    if exact:
        return exact
    first, bracket, last = text[:200].removesuffix("]").rpartition(" [")
    if bracket and is_unit(last) and (plain := read(first, quantities)) is not (both := with_second_unit(plain, last)):
        return replace(both, text=text)
    if fallback and not is_unit(fallback.unit) and not any(is_unit(unit) for _, unit in splits):
        return fallback
    heading = _by_phrase(text, splits, quantities)
    return heading if heading.named or heading.hinted or heading.possible else fallback or heading


def _by_whole_name(
    text: str, splits: list[tuple[str, str]], quantities: tuple[Quantity, ...]
) -> tuple[Heading | None, Heading | None]:
    """The heading if it is a known name with a unit that suits it or none, and else with a unit that does not."""
    unitless = fallback = None
    for name, unit in splits:
        named, hinted, datum = _matches(name, quantities)
        unit = with_datum(unit, datum)
        suited = [_suited(unit, group) for group in (named, hinted)]
        if suited[0] or suited[1]:
            heading = Heading(text, suited[0], suited[1], unit or _unit_as_name(name), datum)
            # "H / m" also spells Hm, a name without a unit.
            if heading.unit and (not unitless or is_unit(unit)):
                return heading, None
            unitless = unitless or heading
        elif named and not fallback:
            fallback = Heading(text, named, (), unit, datum)
    return unitless, fallback


def _by_phrase(text: str, splits: list[tuple[str, str]], quantities: tuple[Quantity, ...]) -> Heading:
    """A heading that has other words round a name, or a unit and no name that is known."""
    with_unit = [(name, unit) for name, unit in splits if is_unit(unit) and not (unit == "1" and text.endswith("1"))]
    if is_unit(text) and (len(text) > 2 or text == "Nm") and not _SYMBOL_AND_UNIT.fullmatch(text):
        with_unit.insert(0, ("", text))
    datum = "abs" if _datum(words(text[:200])) == "abs" else ""
    unread = None
    for name, unit in with_unit or splits[:1] + splits[1:][-1:]:
        unit = with_datum(unit, datum)
        suited = _suited(unit, quantities, heads_first=False) if is_unit(unit) else quantities
        found = phrases.match(name, unit if is_unit(unit) else "", suited)
        chosen = _suited(unit, found.quantities) if is_unit(unit) else found.quantities
        if found.strength == Strength.NAMED:
            return Heading(text, chosen, (), unit or _unit_as_name(name), datum)
        if found.strength == Strength.HINTED:
            return Heading(text, (), chosen, unit or _unit_as_name(name), datum)
        known = unit if is_unit(unit) and (name or chosen) else ""
        unread = unread or Heading(text, unit=known, datum=datum, possible=chosen, other=found.other and bool(known))
    return unread or Heading(text)


def with_second_unit(heading: Heading, given: str) -> Heading:
    """A heading that has a unit of its own, with a second one. That may add a datum, or disagree."""
    dimensions = {quantity.dimension for quantity in heading.named or heading.hinted}
    pairs = [(own, units.find(given, each)) for each in dimensions if (own := units.find(heading.unit, each))]
    if not pairs or given in ("", "-", "1") or not is_unit(given):
        return heading
    for own, other in pairs:
        same_size = other and (own.factor, own.offset, own.liquid) == (other.factor, other.offset, other.liquid)
        if other and same_size and len({own.datum, other.datum} - {""}) < 2:
            return replace(heading, unit=given) if other.datum != own.datum and other.datum else heading
    return replace(heading, conflicting_unit=given)


def with_datum(unit: str, datum: str) -> str:
    """A pressure unit with this datum, unless it has one of its own."""
    return f"{unit} {datum}" if unit and datum and units.find(f"{unit} {datum}", "pressure") else unit


def is_unit(cell: str) -> bool:
    return bool(units.dimensions_of(cell))


def names_of(quantity: Quantity) -> frozenset[str]:
    return _vocabulary(quantity)[0]


def _unit_as_name(name: str) -> str:
    said = words(name.replace(".", ""))
    return next((word for word in said if word in ("rpm", "bhp")), "") if not any(map(str.isdigit, said[:1])) else ""


def _suited(unit: str, group: tuple[Quantity, ...], *, heads_first: bool = True) -> tuple[Quantity, ...]:
    """Metres suit a pressure too, but where a head has the same name, they mean the head."""
    suited = tuple(quantity for quantity in group if _suits(unit, quantity))
    if heads_first and unit and any(quantity.dimension == "head" for quantity in suited):
        return tuple(q for q in suited if q.dimension != "pressure" or q.gauge or q.special)
    return suited


def _suits(unit: str, quantity: Quantity) -> bool:
    if quantity.dimension == LABEL:
        return unit in ("", "-") or not is_unit(unit)
    return not unit or units.find(unit, quantity.dimension) is not None


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """Every (name, unit) that the text can be, the most explicit first."""
    text = " ".join(_TOLERANCE.sub(" ", text.replace("$", "")).split())
    if imperial := _IMPERIAL_APART.fullmatch(text):
        text = f"{imperial[1]} (imp {imperial[2]})"
    groups = list(_BRACKETS.finditer(text))
    for group in reversed(groups):
        inside = next(part for part in group.groups() if part is not None).strip()
        rest = f"{text[: group.start()]} {text[group.end() :]}"
        if is_unit(inside):
            # The a of "kPa (a)" or "[bar] g" belongs to the unit.
            tail = text[group.end() :].strip()
            if tail and (whole := units.find(f"{inside} {tail}", "pressure")) and whole.datum:
                yield text[: group.start()], f"{inside} {tail}"
            yield rest, inside
    if text.startswith("%"):
        yield text[1:], "%"
    yield text, ""
    for gap in re.finditer(r"\s(?:in|en)\s|[\s_,/:]+", text):
        unit = text[gap.end() :]
        if unit == "in" and gap[0] in " _":
            # "p_in" is at the inlet, not in inches.
            continue
        if _PREFIX.search(text[: gap.end()]):
            continue
        for spelling in (unit, unit.replace("_per_", "/").replace("_", "/")):
            if gap.start() and is_unit(spelling) and not _TWO_UNITS.search(spelling):
                yield text[: gap.start()], spelling
    if groups and groups[-1].end() == len(text):
        yield text[: groups[-1].start()], groups[-1][0][1:-1].strip()


def _matches(name: str, quantities: tuple[Quantity, ...]) -> tuple[tuple[Quantity, ...], tuple[Quantity, ...], str]:
    every = words(re.sub(r"(?i)\ba la\b", " ", name))
    datum = _datum(every)
    if _NOT_ITSELF.search(name):
        return (), (), datum
    for tried in (every, [word for word in every if word not in _DATUMS]):
        strengths = _strengths(tried, quantities)
        if best := max(strengths.values(), default=0):
            chosen = tuple(quantity for quantity, strength in strengths.items() if strength == best)
            datum = "" if tried is every and datum != "abs" else datum
            return (chosen, (), datum) if best > 1 else ((), chosen, datum)
    return (), (), datum


def _datum(said: list[str]) -> str:
    """In "vacuum gauge" the gauge is an instrument, and says nothing of the sign."""
    datum = min((_DATUMS[word] for word in said if word in _DATUMS), default="")
    return "" if datum == "gauge" and _says_vacuum(said) else datum


def _says_vacuum(said: list[str]) -> bool:
    return any(word.startswith(("vac", "pvac", "depresion")) for word in said)


def _strengths(said: list[str], quantities: tuple[Quantity, ...]) -> dict[Quantity, int]:
    """3 for one of a quantity's names, 2 for a name with a symbol beside it, 1 for a hint."""
    if len(said) > 10:
        return {}
    whole, known = {_joined(said), "".join(said)}, _every_word(quantities)
    halves = [{_joined(said[:cut]), _joined(said[cut:])} for cut in range(1, len(said))]
    halves = [pair for pair in halves if pair <= known]
    strengths = {}
    for quantity in quantities if halves or whole & known else ():
        names, hints = _vocabulary(quantity)
        pairs = [2 if pair & names else 1 for pair in halves if pair <= names | hints]
        strengths[quantity] = 3 if whole & names else max([int(bool(whole & hints)), *pairs])
    return strengths


@lru_cache(maxsize=64)
def _every_word(quantities: tuple[Quantity, ...]) -> frozenset[str]:
    return frozenset().union(*(keys for quantity in quantities for keys in _vocabulary(quantity)))


def _joined(said: list[str]) -> str:
    return "".join(word for word in said if word not in _FILLERS)


@lru_cache(maxsize=1024)
def _vocabulary(quantity: Quantity) -> tuple[frozenset[str], frozenset[str]]:
    """Its names and its hints."""

    def keys(names: str) -> frozenset[str]:
        return frozenset(filter(None, ("".join(words(name)) for name in names.split(","))))

    return keys(quantity.english_names), keys(quantity.hints)
