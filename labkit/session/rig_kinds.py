"""Kinds of rig, and which practicals a section of a rig file speaks to."""

import re
from collections.abc import Iterator
from typing import Any

from labkit.analysis import registry
from labkit.analysis.practical import EVERY_FAMILY, Practical
from labkit.errors import Refusal

# Each kind by the name that the manual gives it, with its other names. A plural or a closing "rig" may follow any.
KINDS = {
    "pump": (),
    "turbine": (),
    "pipe": ("loss", "losses", "pipe-loss", "pipe-losses", "fitting"),
    "twin-pump": ("twin", "two-pump"),
    "vacuum-tank": (),
    "acceptance": (),
    "hydraulics": ("hydraulic",),
}
# Each practical of these kinds has a machine of its own, whose dimensions are not the others'.
SEPARATE_MACHINES = ("turbine",)
_SPELT = {spelling: kind for kind, others in KINDS.items() for spelling in (kind, *others)}


def kind_named(name: str) -> str:
    """The usual name of a kind, however it is spelt."""
    name = re.sub(r"[\s_-]+", "-", name.strip().lower())
    bare = re.sub(r"-(rig|rigs|bench|benches)$", "", name)
    return _SPELT.get(bare) or _SPELT.get(bare.removesuffix("s")) or name


def kind_of(practical: Practical[Any]) -> str:
    """Empty for a practical that belongs to no one kind of rig."""
    return "" if practical.family == EVERY_FAMILY else kind_named(practical.family)


def closeness(section: str, practical: Practical[Any]) -> int:
    """0 if the section is not for this practical. Otherwise the section with the higher number prevails."""
    if section == practical.name:
        return 3
    if section and section == practical.based_on:
        return 2
    return int(bool(section) and kind_named(section) == kind_of(practical))


def served_by(section: str, first: Practical[Any]) -> Iterator[Practical[Any]]:
    """The practicals that a section is for, or all of them for the top level.

    Each is imported only when it is reached, and the likeliest come first, so that a search seldom needs them all.
    """
    kind = kind_named(section)
    words = {*kind.split("-"), *KINDS.get(kind, ())} if section else set(first.name.split("-"))
    others = (name for name in registry.names() if name != first.name)
    names = sorted(others, key=lambda name: (name != section, words.isdisjoint(name.split("-"))))
    if not section or closeness(section, first):
        yield first
    for name in names:
        try:
            practical = registry.get(name)
        except Refusal:
            continue  # A fault in an instructor's own practical is told when that one is opened.
        if not section or closeness(section, practical):
            yield practical
