"""Finding a known name among other words, in any order and in either language.

Every word has to be accounted for: by one of the quantity's names, as its symbol, or as a word that changes nothing.
"""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from labkit.quantities.quantity import LABEL, Quantity
from labkit.readings.files import lexicon

Terms = frozenset[str]
# A rig has one reading of each of these, so its unit tells it.
TOLD_BY_UNIT = ("flow", "rotation", "torque")
_MOST_TERMS = 12
_TAG = re.compile(r"\b([A-Z]{2,3})[-_ ]?\d{1,4}[A-Z]?\b")
_ARITHMETIC = re.compile(r"[±*^²³√=+×·]|^\s*[-−]|\d\d|(?<![^\W\d]{3})\s*/|/\s*(?![^\W\d]{3}|\s)")
_SUBTRACTION = re.compile(r"(?i)\b[ph]_?\w{0,4}\s*[-−–]\s*[ph]_?\w{0,4}\b")
_UNCERTAINTY = re.compile(r"^\s*[uU]\s*[( ]\s*[^\W\d]\w?\b")
_GAUGE_HEIGHT = re.compile(r"(?i)altura (del? )?(man|vacu)[oó]metro")
_SOMETHING_ELSE = (_ARITHMETIC, _SUBTRACTION, _UNCERTAINTY, _GAUGE_HEIGHT)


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
    name = _TAG.sub(lambda tag: tag[0] if _says_something(tag[1]) else " sensor ", name.replace("_", " "))
    said = lexicon.terms(name)
    if len(said) > _MOST_TERMS or any(pattern.search(name) for pattern in _SOMETHING_ELSE):
        return Match(other=True)
    if "hg" in unit.lower():
        said = [term for term in said if term != "mercury"]
    fits = {quantity: _fit(said, quantity, bool(unit)) for quantity in quantities}
    best = max(fits.values(), default=_Fit())
    if not best.strength:
        return Match(other=bool(fits) and not best.allowed)
    return Match(tuple(quantity for quantity, fit in fits.items() if fit == best), best.strength)


def _says_something(letters: str) -> bool:
    """The letters of an instrument's tag, as in FT-101, mean nothing; those of DP1 or PAR 2 do."""
    return "D" in letters or any(map(lexicon.is_known, lexicon.terms(letters)))


def _fit(said: list[str], quantity: Quantity, has_unit: bool) -> _Fit:
    dimension, present = quantity.dimension, frozenset(said)
    names, hints = _vocabulary(quantity)
    if dimension == LABEL:
        whole = present in names
        return _Fit(True, True, len(present), True, Strength.NAMED) if whole else _Fit()
    kind, letters = lexicon.KINDS.get(dimension, "head"), lexicon.SYMBOLS.get(dimension, "")
    symbols = present & set(letters)
    loose = present & lexicon.LOOSE_KINDS.get(dimension, Terms()) if len(present) > 1 else Terms()
    widened = present | {kind} if symbols or loose else present
    if (
        dimension == "pressure"
        and len(said) == 2
        and kind in widened
        and said[1].isdigit()
        and Terms({f"p{said[1]}"}) in names
    ):
        # "Piezometer 1" is p1, but "Pump 1 pressure" is not.
        widened |= {f"p{said[1]}"}
        loose |= present
    found = [name for name in names | hints if name <= widened]
    covered = Terms().union(*found)
    if kind in widened and found:
        covered |= {kind} | symbols | loose
    left = present - covered - lexicon.NEUTRAL - lexicon.NEUTRAL_IN.get(dimension, Terms()) - symbols
    if not found:
        left -= {kind}
    if any(term in lexicon.OTHER_THINGS or lexicon.is_not_read(term) for term in left):
        return _Fit()
    exact = not left
    if any(len(term) > 2 for term in covered & present):
        left = Terms(term for term in left if not _is_symbol(term, letters))
    if not found:
        plain_pressure = quantity.gauge and not left and bool(present & {"pressure", "p"})
        told = has_unit and (dimension in TOLD_BY_UNIT or plain_pressure)
        return _Fit(True, strength=Strength.POSSIBLE if told else Strength.NONE)
    length = max(map(len, found))
    if left:
        told = has_unit and (dimension in TOLD_BY_UNIT or (dimension == "pressure" and length > 1))
        return _Fit(True, False, length, False, Strength.POSSIBLE if told else Strength.NONE)
    longest = [name for name in found if len(name) == length]
    if any(name in names and name <= present for name in longest):
        # Without a unit, a name among other words is too little to go on, unless it is a setting's.
        return _Fit(True, True, length, exact, Strength.NAMED if has_unit or not quantity.accuracy else Strength.HINTED)
    by_loose_word = kind != "force" and not symbols and not any(name <= present for name in longest)
    return _Fit(True, True, length, exact, Strength.POSSIBLE if by_loose_word else Strength.HINTED)


def _is_symbol(term: str, letters: str) -> bool:
    """A symbol with a subscript, as in Qv or p1, or a gauge's mark, as in M1."""
    return len(term) == 2 and (term[0] in letters or term[1].isdigit())


@lru_cache(maxsize=1024)
def _vocabulary(quantity: Quantity) -> tuple[frozenset[Terms], frozenset[Terms]]:
    def term_sets(names: str) -> frozenset[Terms]:
        return frozenset(filter(None, (Terms(lexicon.terms(name)) for name in names.split(","))))

    return term_sets(quantity.english_names), term_sets(quantity.hints)
