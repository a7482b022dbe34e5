"""A practical's rig from its method, its rig file and what was set by hand."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from labkit.analysis import registry
from labkit.analysis.practical import Practical
from labkit.decode import read_bytes
from labkit.errors import Refusal, naming_keys, within
from labkit.instruments.wiring.devices import read_wiring
from labkit.quantities.parameters import choose
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import BENCH, METHOD, RIG_FILE, SET, Rig, resolve
from labkit.readings.files.reader import read_file
from labkit.readings.files.writer import sheet_as_csv
from labkit.readings.sheet import Sheet
from labkit.readings.work import METHODS, Test
from labkit.session.rig_kinds import closeness
from labkit.session.rig_sections import MAKER_KEY, TOP, split, taken, vocabulary_of as vocabulary_of
from labkit.simulation import bench_rig
from labkit.text import say

MAKER_TABLE = "maker"


@dataclass(frozen=True)
class RigFile:
    """The settings that concern one practical, and the maker's curve if the file names one."""

    settings: dict[str, str]
    tables: dict[str, Sheet]


def rig_of(practical: Practical[Any], test: Test, method: str) -> Rig:
    published = practical.published if choose(method, METHODS) == "published" else {}
    brought = {key: text for sheet in test.tables.values() for key, text in sheet.rig}
    bench = {key: text for key, text in brought.items() if vocabulary_of(practical).knows(key)}
    filed = bench_rig.beside(brought, test.rig_file, practical.vocabulary)
    layers = [(METHOD, published), (RIG_FILE, filed), (BENCH, bench), (SET, test.settings)]
    rig = resolve(vocabulary_of(practical), layers)
    if "meter_throat_diameter" in rig.values and rig["meter_throat_diameter"] >= rig["meter_pipe_diameter"]:
        throat, pipe = rig.named("meter_throat_diameter"), rig.named("meter_pipe_diameter")
        raise Refusal("{throat} must be smaller than {pipe}.", throat=throat, pipe=pipe)
    return rig


def wiring_of(practical: Practical[Any], test: Test) -> dict[str, str]:
    """The settings by which instruments are read. A device sends what it sends, whatever unit the form shows."""
    return resolve(vocabulary_of(practical), [(RIG_FILE, test.rig_file), (SET, sparing_wiring(test))]).texts


def sparing_wiring(test: Test) -> dict[str, str]:
    """What was set or loaded in the form, without any unit or sign for a column that only the rig file wires."""
    return {
        key: text
        for key, text in test.settings.items()
        if is_wired_scale(key, test.settings) or not is_wired_scale(key, test.rig_file)
    }


def is_wired_scale(key: str, settings: Mapping[str, str]) -> bool:
    """Whether the key is the unit or the sign of a column that these settings wire to a device."""
    column, _, field = key.rpartition(".")
    is_wired = any(settings.get(f"{column}.{wire}", "").strip() for wire in ("device", "sensor"))
    return is_wired and field in ("unit", "reads")


def check_brought(practical: Practical[Any], sheets: Mapping[str, Sheet]) -> None:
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
        sections = split(read_bytes(path))

    def known(practical: Practical[Any]) -> int:
        own = (keys for name, keys in sections.items() if name == TOP or closeness(name, practical))
        return sum(vocabulary_of(practical).knows(key) for keys in own for key in keys)

    best = max(registry.every(), key=known)
    settings, quantities = load(best, path).settings, best.vocabulary.quantities
    for other in (other for other in registry.every() if other.family == best.family):
        with suppress(Refusal):
            merged = load(other, path).settings | settings, other.vocabulary.quantities | quantities
            read_wiring(*merged)
            settings, quantities = merged
    return settings, quantities


@naming_keys()
def read(practical: Practical[Any], data: bytes, folder: Path) -> RigFile:
    """One file can serve a whole course: what belongs to other practicals is checked, then left aside."""
    settings = {key: text for key, (_, text) in taken(practical, split(data)).items()}
    maker = settings.pop(MAKER_KEY, "")
    rig = rig_of(practical, Test(rig_file=settings), METHODS[0])
    read_wiring(settings, practical.vocabulary.quantities)
    layouts = [spec.layout(rig) for spec in practical.tables if spec.name == MAKER_TABLE]
    if not maker or not layouts:
        return RigFile(settings, {})
    reading = {key: text for key, text in settings.items() if key.startswith(("columns.", "file.decimal_mark"))}
    inline = "\n" in maker.strip()
    with within(MAKER_KEY if inline else f"{MAKER_KEY} {maker[:80]}"):
        name, data = (MAKER_KEY, maker.encode()) if inline else (Path(maker).name, read_bytes(folder / maker))
        return RigFile(settings, read_file(name, data, layouts, reading).sheets())


def maker_setting(tables: Mapping[str, Sheet]) -> dict[str, str]:
    """The maker's curve written out, so that a rig file needs no second file."""
    curve = tables.get(MAKER_TABLE)
    return {MAKER_KEY: sheet_as_csv(curve)} if curve and not curve.is_empty else {}
