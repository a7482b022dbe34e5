"""One rig file for a whole course: what each practical takes from it, and what none could take."""

from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from difflib import SequenceMatcher, get_close_matches
from functools import cache
from typing import Any

from labkit.analysis import registry
from labkit.analysis.practical import EVERY_FAMILY, Practical
from labkit.errors import Refusal, within
from labkit.instruments.wiring.keys import SECTIONS as WIRING_SECTIONS
from labkit.instruments.wiring.vocabulary import WiredVocabulary
from labkit.quantities import rig_file
from labkit.quantities.rig import BASED_ON, SECTIONS, Vocabulary
from labkit.session.rig_keys import meters
from labkit.session.rig_kinds import KINDS, closeness, kind_named, kind_of, served_by
from labkit.text import all_of, nearest, quoted

MAKER_KEY = "maker_curve"
TOP = ""
Sections = dict[str, dict[str, str]]


@cache
def vocabulary_of(practical: Practical[Any]) -> Vocabulary:
    """Every setting that the practical takes, with the wiring of its instruments."""
    own = practical.vocabulary
    return WiredVocabulary(own.parameters, own.quantities, own.gauges, own.logged)


def split(data: bytes) -> Sections:
    """The settings of the top level, and those of each section that names a practical or a kind of rig."""
    content = rig_file.load_toml(data)
    named = [name for name, value in content.items() if isinstance(value, dict) and _is_section(name)]
    sections = {name: dict(rig_file.flattened(content.pop(name))) for name in named}
    kinds = [name for name in named if name not in registry.names()]
    for place, name in enumerate(kinds):
        for twin in (each for each in kinds[:place] if kind_named(each) == kind_named(name)):
            raise Refusal("[{first}] and [{second}] name one kind of rig. Join them.", first=twin, second=name)
    return {TOP: dict(rig_file.flattened(content))} | sections


def _is_section(name: str) -> bool:
    if name in (TOP, *SECTIONS, *WIRING_SECTIONS):
        return False
    if name in registry.names() or kind_named(name) in KINDS:
        return True
    return any(closeness(name, practical) for practical in registry.every())


def taken(practical: Practical[Any], sections: Sections) -> dict[str, tuple[str, str]]:
    """Each setting that the practical takes, with the section that it comes from. The rest is checked and left."""
    found: dict[str, tuple[str, str]] = {}
    lender = _wiring_lender(practical, sections)
    for section in sorted(sections, key=lambda name: (-closeness(name, practical), name != lender)):
        applies = section == TOP or closeness(section, practical)
        for key, text in sections[section].items():
            lent = section == lender and key.partition(".")[0] in WIRING_SECTIONS
            with _in(section):
                if (applies or lent) and key not in found and _takes(practical, section, key, text):
                    found[key] = section, text
                elif key != MAKER_KEY:
                    _check(served_by(section, practical), key, text)
    # A pump's speed is held, but a turbine's is what its test varies.
    swept = f"fixed.{_swept(practical)}"
    if swept in found and _is_shared_with_other_tests(found[swept][0], practical, sections):
        del found[swept]
    return {key: found[key] for settings in sections.values() for key in settings if key in found}


def _wiring_lender(practical: Practical[Any], sections: Sections) -> str | None:
    """A practical of no one kind is done on the first kind of rig with sensors, unless its own section has some."""
    wired = [name for name, settings in sections.items() if any(key.startswith("sensors.") for key in settings)]
    if practical.family != EVERY_FAMILY or any(closeness(name, practical) for name in wired):
        return None
    return next((name for name in wired if kind_named(name) in KINDS), None)


def _swept(practical: Practical[Any]) -> str:
    return next((spec.driver.name for spec in practical.tables[:1] if spec.driver), "")


def _is_shared_with_other_tests(section: str, practical: Practical[Any], sections: Sections) -> bool:
    """Whether a section is also for a practical that sweeps something else. The top level is if any of the file is."""
    if section != TOP:
        return any(_swept(each) != _swept(practical) for each in served_by(section, practical))
    kin = served_by(kind_of(practical) or practical.name, practical)
    alike = [each for each in kin if _swept(each) == _swept(practical)]
    for name in filter(None, sections):
        if not any(closeness(name, each) for each in alike) or _is_shared_with_other_tests(name, practical, sections):
            return True
    return any(all(_refusal(each, key, text) for each in alike) for key, text in sections[TOP].items())


def shared_settings(data: bytes, practicals: Iterable[Practical[Any]]) -> dict[str, list[str]]:
    """What describes one rig, but stands at the top level and so reaches several kinds, with those kinds."""
    sections = split(data)
    kinds: dict[str, dict[str, None]] = {}
    for practical in practicals:
        for key, (section, text) in taken(practical, sections).items():
            if section == TOP and text.strip() and (part := _part_of_one_rig(practical, key)):
                kinds.setdefault(part, {})[kind_of(practical) or practical.name] = None
    return {key: list(names) for key, names in kinds.items() if len(names) > 1}


def _part_of_one_rig(practical: Practical[Any], key: str) -> str:
    """The dimension, meter, fixed reading or instrument; empty for the rest, and for a flow meter, which rigs share."""
    if key.startswith("instruments."):
        return key.rpartition(".")[0]
    parameter = practical.vocabulary.parameters.get(key)
    is_meter = parameter in meters(practical) and key != "flow_meter"
    return key if key.startswith("fixed.") or is_meter or (parameter and parameter.is_dimension) else ""


def _in(section: str) -> AbstractContextManager[None]:
    return within(f"[{section}]") if section else nullcontext()


def _takes(practical: Practical[Any], section: str, key: str, text: str) -> bool:
    """A number that is impossible here is refused even if it suits others, or the example's would stand in for it."""
    vocabulary = vocabulary_of(practical)
    parameter = vocabulary.parameters.get(key)
    if section and section == practical.based_on and parameter and not parameter.inherited:
        return False
    refusal = None if key == MAKER_KEY else _refusal(practical, key, text)
    if not refusal:
        return True
    is_choice = key in vocabulary.parameters and vocabulary.parameters[key].choices
    if is_choice or key.startswith("columns.") or not vocabulary.knows(key):
        return False
    for other in (each for each in served_by(section, practical) if not _refusal(each, key, text)):
        raise Refusal(
            "{reason} It would suit {other} but not {practical}. If it is meant for that one, move it under [{place}].",
            reason=refusal,
            other=other.name,
            practical=practical.name,
            place=kind_of(other) if kind_of(other) not in ("", kind_of(practical)) else other.name,
        )
    raise refusal


def _refusal(practical: Practical[Any], key: str, text: str) -> Refusal | None:
    try:
        vocabulary_of(practical).check(key, text)
    except Refusal as refusal:
        return refusal
    return None


def _check(practicals: Iterable[Practical[Any]], key: str, text: str) -> None:
    """Refuse a setting that none of these takes, in the words of the one that comes nearest to taking it."""
    tried = []
    for practical in practicals:
        if vocabulary_of(practical).knows(key) and not _refusal(practical, key, text):
            return
        tried.append(vocabulary_of(practical))
    for vocabulary in (each for each in tried if each.knows(key) or each.cannot_hold(key)):
        vocabulary.check(key, text)
    if tried:  # There is none for the section of a practical that cannot be loaded.
        raise _unknown(key, tried)


def _unknown(key: str, vocabularies: list[Vocabulary]) -> Refusal:
    """A key that is right in itself is under the wrong heading."""
    near, (heading, _, last) = _near(key, vocabularies), key.rpartition(".")
    is_constant = last in (MAKER_KEY, BASED_ON) or any(last in each.parameters for each in vocabularies)
    if is_constant and heading.partition(".")[0] in (*SECTIONS, *WIRING_SECTIONS):
        return Refusal(
            "{key} stands below the heading [{heading}], and so counts as a part of it. Move it above that heading.",
            key=quoted(last),
            heading=heading[:80],
        )
    if is_constant and near == last and heading not in (TOP, "rig"):
        return Refusal(
            "{heading} is no practical or kind of rig that is known in this folder. Did you mean {near}? The kinds "
            "are {kinds}. A course's own name is known only in the folder of a course.toml that lists it.",
            heading=quoted(f"[{heading}]"),
            near=_nearest_section(heading),
            kinds=all_of(KINDS),
        )
    return Refusal("{key} is not a setting. Did you mean {near}?", key=quoted(key), near=near)


def _nearest_section(heading: str) -> str:
    names = [*KINDS, *registry.names()]
    return nearest(heading, [name for name in names if heading.lower() in name.split("-")] or names)


def _near(key: str, vocabularies: list[Vocabulary]) -> str:
    head, only_in_files = key.partition(".")[0], [MAKER_KEY, *registry.names(), *KINDS]
    parameters = {name for vocabulary in vocabularies for name in vocabulary.parameters}
    near = nearest(head, [*only_in_files, BASED_ON, *SECTIONS, *WIRING_SECTIONS, *sorted(parameters)])
    if near in only_in_files and near != head and get_close_matches(head.lower(), [near], cutoff=0.75):
        return near
    offers = [vocabulary._near(key) for vocabulary in vocabularies]
    # A key under a heading that means nothing is offered without the heading.
    rest = key.partition(".")[2]
    return rest if rest in offers else max(offers, key=lambda each: SequenceMatcher(None, key[:80], each).ratio())
