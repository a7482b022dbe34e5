"""A practical's rig from its method, its rig file and what was set by hand."""

from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from labkit.analysis import registry
from labkit.analysis.practical import EVERY_FAMILY, Practical
from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.instruments.wiring.devices import read_wiring
from labkit.instruments.wiring.keys import SECTIONS as WIRING_SECTIONS
from labkit.instruments.wiring.vocabulary import WiredVocabulary
from labkit.quantities import rig_file
from labkit.quantities.parameters import choose
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import BASED_ON, BENCH, METHOD, RIG_FILE, SECTIONS, SET, Rig, Vocabulary, resolve
from labkit.readings.files.reader import read_file
from labkit.readings.sheet import Sheet
from labkit.readings.work import METHODS, Test
from labkit.text import nearest, quoted, say

MAKER_KEY, MAKER_TABLE = "maker_curve", "maker"
_MOST_SPELT = 300


@dataclass(frozen=True)
class RigFile:
    """The settings that concern one practical, and the maker's curve if the file names one."""

    settings: dict[str, str]
    tables: dict[str, Sheet]


@cache
def vocabulary_of(practical: Practical[Any]) -> Vocabulary:
    """Every setting that the practical takes, with the wiring of its instruments."""
    own = practical.vocabulary
    return WiredVocabulary(own.parameters, own.quantities, own.gauges)


def rig_of(practical: Practical[Any], test: Test, method: str) -> Rig:
    published = practical.published if choose(method, METHODS) == "published" else {}
    known = vocabulary_of(practical).knows
    bench = {key: text for sheet in test.tables.values() for key, text in sheet.rig if known(key)}
    layers = [(METHOD, published), (RIG_FILE, test.rig_file), (BENCH, bench), (SET, test.settings)]
    rig = resolve(vocabulary_of(practical), layers)
    if "meter_throat_diameter" in rig.values and rig["meter_throat_diameter"] >= rig["meter_pipe_diameter"]:
        raise Refusal("meter_throat_diameter must be smaller than meter_pipe_diameter.")
    return rig


def check_brought(practical: Practical[Any], sheets: dict[str, Sheet]) -> None:
    """Refuse a simulated file in which one of the bench's constants was made impossible."""
    for sheet in (sheet for sheet in sheets.values() if sheet.rig):
        with within(say("The “# rig:” lines of {file}", file=sheet.source)):
            rig_of(practical, Test({"": sheet}), METHODS[0])


def load(practical: Practical[Any], path: Path | None) -> RigFile:
    if not path:
        return RigFile({}, {})
    with within(path):
        return read(practical, read_bytes(path), path.parent)


def load_for_family(path: Path, name: str | None = None) -> tuple[dict[str, str], dict[str, Quantity]]:
    """A file's settings and quantities for one practical, or else for the whole family that it fits best."""
    if name:
        return load(registry.get(name), path).settings, registry.get(name).vocabulary.quantities
    with within(path):
        keys = rig_file.read(read_bytes(path))

    def known(practical: Practical[Any]) -> int:
        return sum(vocabulary_of(practical).knows(key.removeprefix(f"{practical.name}.")) for key in keys)

    best = max(registry.every(), key=known)
    settings, quantities = load(best, path).settings, best.vocabulary.quantities
    for other in (other for other in registry.every() if other.family == best.family):
        with suppress(Refusal):
            merged = load(other, path).settings | settings, other.vocabulary.quantities | quantities
            read_wiring(*merged)
            settings, quantities = merged
    return settings, quantities


def read(practical: Practical[Any], data: bytes, folder: Path) -> RigFile:
    """One file can serve a family of practicals: what belongs to another is checked, then left aside."""
    content = rig_file.load_toml(data)
    sections = {name: content.pop(name) for name in registry.names() if isinstance(content.get(name), dict)}
    shared = dict(rig_file.flattened(content))
    _check_file_keys(practical, [*content, *(key for section in sections.values() for key in section)])
    own = dict(rig_file.flattened(sections.pop(practical.name, {})))
    maker = own.pop(MAKER_KEY, shared.pop(MAKER_KEY, ""))
    for name, section in sections.items():
        for key, text in rig_file.flattened(section):
            if key != MAKER_KEY:
                vocabulary_of(registry.get(name)).check(key, text)
    settings = {key: text for key, text in shared.items() if _applies(practical, key, text)} | own
    rig = rig_of(practical, Test(rig_file=settings), METHODS[0])
    read_wiring(settings, practical.vocabulary.quantities)
    layouts = [spec.layout(rig) for spec in practical.tables if spec.name == MAKER_TABLE]
    if not maker or not layouts:
        return RigFile(settings, {})
    reading = {key: text for key, text in settings.items() if key.startswith(("columns.", "file.decimal_mark"))}
    with within(f"{MAKER_KEY} {maker[:80]}"):
        path = folder / maker
        return RigFile(settings, read_file(path.name, read_bytes(path), layouts, reading).sheets())


def _check_file_keys(practical: Practical[Any], keys: list[str]) -> None:
    """Catch misspellings of the names that only a rig file has: the maker's curve, and a practical's section."""
    own = [MAKER_KEY, *registry.names()]
    # A file with more keys than these is refused for some other one, and comparing words is slow.
    for key in keys[:_MOST_SPELT]:
        near = nearest(key, [*own, BASED_ON, *SECTIONS, *WIRING_SECTIONS, *practical.vocabulary.parameters])
        if near in own and near != key and get_close_matches(key.lower(), [near], cutoff=0.75):
            raise Refusal("{key} is not a setting. Did you mean {near}?", key=quoted(key), near=near)


def _applies(practical: Practical[Any], key: str, text: str) -> bool:
    try:
        vocabulary_of(practical).check(key, text)
    except Refusal:
        if vocabulary_of(practical).knows(key) and not key.startswith("columns."):
            raise
        for other in registry.every():
            related = other.family == practical.family or EVERY_FAMILY in (other.family, practical.family)
            if related and other is not practical and vocabulary_of(other).knows(key) and _accepts(other, key, text):
                return False
        raise
    return True


def _accepts(practical: Practical[Any], key: str, text: str) -> bool:
    try:
        vocabulary_of(practical).check(key, text)
    except Refusal:
        if not key.startswith("columns."):
            raise
        return False
    return True
