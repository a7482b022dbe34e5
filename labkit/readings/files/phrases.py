"""Finding a known name among other words, in any order and in either language.

Every word has to be accounted for: by one of the quantity's names, as its symbol, or as a word that changes nothing.
"""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from labkit.quantities import units
from labkit.quantities.quantity import LABEL, Quantity
from labkit.readings.files import lexicon

Terms = frozenset[str]
# A rig has one reading of each of these, so its unit tells it.
TOLD_BY_UNIT = ("flow", "rotation", "torque")
_MOST_TERMS = 12
_SUBSCRIPT = re.compile(r"\b([^\W\d_])_(?=[a-z]\b)")
_ITEM_NUMBER = re.compile(r"^\d{1,2}[.)] +")
_TAG = re.compile(r"\b([A-Z]{2,3})[-_ ]?\d{1,4}[A-Z]?\b")
_ARITHMETIC = re.compile(r"[±%*^²³√=+×·@′]|\b\w'|^\s*[-−]|\d\d|(?<![^\W\d]{3})\s*/|/\s*(?![^\W\d]{3}|\s)")
_SUBTRACTION = re.compile(r"(?i)\b[ph]_?\w{0,4}\s*[-−–]\s*[ph]_?\w{0,4}\b")
_UNCERTAINTY = re.compile(r"^\s*[uU]\s*[( ]\s*[^\W\d]\w?\b")
_GAUGE_HEIGHT = re.compile(r"(?i)altura (del? )?(man|vacu)[oó]metro|gauge level")
# A factor, or the mark of an absolute pressure, that stands apart from the unit.
_CHANGES_THE_UNIT = re.compile(r"\bx ?[2-9]\b|\b[eE][3-9]\b|\w \(a\)")
_SOMETHING_ELSE = (_ARITHMETIC, _CHANGES_THE_UNIT, _SUBTRACTION, _UNCERTAINTY, _GAUGE_HEIGHT)


class Strength(IntEnum):
    """A ``POSSIBLE`` quantity is taken only if the table needs it and no other column could be it."""

    NONE = 0
    POSSIBLE = 1
    HINTED = 2
    NAMED = 3


@dataclass(frozen=True)
class Match:
    """``other`` says that the words make the column something else than a reading of any of the quantities."""

    quantities: tuple[Quantity, ...] = ()
    strength: Strength = Strength.NONE
    other: bool = False


@dataclass(frozen=True, order=True)
class _Fit:
    """Of two fits, the better leaves no unknown word, then has the longer name, and then leaves no stray symbol."""

    allowed: bool = False
    complete: bool = False
    length: int = 0
    exact: bool = False
    strength: Strength = Strength.NONE


def match(name: str, unit: str, quantities: tuple[Quantity, ...]) -> Match:
    """Which of the quantities, all of which the unit suits, the name stands for."""
    name = _ITEM_NUMBER.sub("", name)
    name = _TAG.sub(
        lambda tag: tag[0] if _says_something(tag[1]) else " sensor ", _SUBSCRIPT.sub(r"\1", name).replace("_", " ")
    )
    said = lexicon.terms(name)
    if len(said) > _MOST_TERMS or any(pattern.search(name) for pattern in _SOMETHING_ELSE):
        return Match(other=True)
    if "hg" in unit.lower():
        said = [term for term in said if term != "mercury"]
    fits = {quantity: _fit(said, quantity, unit) for quantity in quantities}
    best = max(fits.values(), default=_Fit())
    if not best.strength:
        return Match(other=bool(fits) and not best.allowed)
    return Match(tuple(quantity for quantity, fit in fits.items() if fit == best), best.strength)


def _says_something(letters: str) -> bool:
    """The letters of an instrument's tag, as in FT-101, mean nothing; those of DP1 or PAR 2 do."""
    return "D" in letters or (letters != "FIT" and any(map(lexicon.is_known, lexicon.terms(letters))))


def _fit(said: list[str], quantity: Quantity, unit: str) -> _Fit:
    dimension, present = quantity.dimension, Terms(said)
    names, hints = _vocabulary(quantity)
    if dimension == LABEL:
        return _Fit(True, True, len(present), True, Strength.NAMED) if present in names else _Fit()
    found, covered = _names_in(said, dimension, names | hints)
    left = present - covered - lexicon.NEUTRAL - lexicon.NEUTRAL_IN.get(dimension, Terms())
    if dimension == "power" and left == {"outlet"}:
        # A turbine's output is its shaft's, and a pump's is the water's.
        return _Fit(True)
    if any(term in lexicon.OTHER_THINGS or lexicon.is_not_read(term) for term in left):
        return _Fit()
    if quantity.gauge and "across" in present:
        return _Fit()
    if dimension == "pressure" and units.find(unit, "length") and not _speaks_of_a_gauge(present):
        return _Fit(True)
    if not found:
        return _Fit(True, strength=Strength.POSSIBLE if unit and _is_told(quantity, present, left) else Strength.NONE)
    length, exact = max(map(len, found)), not left
    if any(len(term) > 2 for term in covered):
        left = Terms(term for term in left if not _is_symbol(term, dimension))
    if left:
        possible = unit and left <= lexicon.PERHAPS_NEUTRAL
        return _Fit(True, False, length, False, Strength.POSSIBLE if possible else Strength.NONE)
    written = [name for name in found if name <= present]
    if any(name in names for name in written):
        # Without a unit, a name among other words is too little to go on, unless it is a setting's.
        return _Fit(True, True, length, exact, Strength.NAMED if unit or not quantity.accuracy else Strength.HINTED)
    # "Head loss" may be worked out from the gauges beside it.
    loosely = dimension == "pressure" and not quantity.gauge and not written and present.isdisjoint("ph")
    return _Fit(True, True, length, exact, Strength.POSSIBLE if loosely else Strength.HINTED)


def _names_in(said: list[str], dimension: str, names: frozenset[Terms]) -> tuple[list[Terms], Terms]:
    """The names among these terms, and the terms that they account for. A symbol or a looser word may stand in."""
    present, kind = Terms(said), lexicon.KINDS.get(dimension, "head")
    symbols = present.intersection(lexicon.SYMBOLS.get(dimension, ""))
    loose = present & lexicon.LOOSE_KINDS.get(dimension, Terms()) if len(present) > 1 else Terms()
    widened = present | {kind} if symbols or loose else present
    # "Piezometer 1" is p1, but "Pump 1 pressure" is not.
    numbered = len(said) == 2 and said[1].isdigit() and kind == "pressure" and kind in widened
    if numbered and Terms({f"p{said[1]}"}) in names:
        return [present], present
    found = [name for name in names if name <= widened]
    return found, present & Terms().union({kind}, symbols, loose if found else (), *found)


def _is_told(quantity: Quantity, present: Terms, left: Terms) -> bool:
    """Whether a heading without any of a quantity's names can stand for it by its unit."""
    if quantity.dimension == "pressure":
        return quantity.gauge and not left and not present.isdisjoint(("pressure", "p"))
    if quantity.dimension in ("volume", "force"):
        return left <= lexicon.LOOSE_KINDS.get(quantity.dimension, Terms())
    # A word is taken for another name or for the instrument's, but an unknown subscript may mean anything.
    if quantity.dimension not in TOLD_BY_UNIT or lexicon.KINDS[quantity.dimension] in present:
        return False
    letters = lexicon.SYMBOLS[quantity.dimension]
    return all(
        _is_symbol(term, quantity.dimension) or (len(term) > 3 and term[0] not in letters)
        for term in left - lexicon.PERHAPS_NEUTRAL
    )


def _speaks_of_a_gauge(present: Terms) -> bool:
    """In millimetres, "Inlet pipe" is a bore and "Inlet gauge" a pressure."""
    return any(term in lexicon.GAUGE_WORDS or (len(term) <= 2 and term[0] in "ph") for term in present)


def _is_symbol(term: str, dimension: str) -> bool:
    """A letter, a symbol with a subscript as in Qv or p1, or a gauge's mark as in M1."""
    if len(term) == 1:
        return term.isalpha() and term not in "abesu"
    subscripted = len(term) == 2 and (term[0] in lexicon.SYMBOLS.get(dimension, "") or term[1].isdigit())
    return subscripted and term[1] not in lexicon.OTHER_SUBSCRIPTS.get(dimension, "0")


@lru_cache(maxsize=1024)
def _vocabulary(quantity: Quantity) -> tuple[frozenset[Terms], frozenset[Terms]]:
    def term_sets(names: str) -> frozenset[Terms]:
        return frozenset(filter(None, (Terms(lexicon.terms(name)) for name in names.split(","))))

    return term_sets(quantity.english_names), term_sets(quantity.hints)
