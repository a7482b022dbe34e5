"""What an instructor has put in the course folder for a practical: a rig, reference readings, and options."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from labkit.analysis.practical import Practical
from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.language import OPTIONS as OPTIONS, present
from labkit.quantities.parameters import choose
from labkit.quantities.rig_file import load_toml
from labkit.readings.origins import EXAMPLE, Origin
from labkit.readings.work import METHODS, Test
from labkit.session import folder_language, listing, rig_loading
from labkit.text import N_, nearest, quoted

_KEYS = (*listing.KEYS, "number", "example", "hide_until_checked", "reference", "method")


@dataclass(frozen=True)
class Provisions:
    """``reference`` replaces the example that ships with labkit, which without ``example`` is not offered.

    ``lender`` is the practical of this course whose readings can be borrowed. New work starts on the ``method``.
    """

    rig: rig_loading.RigFile
    reference: Test | None = None
    hide_until_checked: bool = False
    example: bool = True
    lender: str = ""
    method: str = METHODS[0]


def provisions(practical: Practical[Any], folder: Path, rig: Path | None = None) -> Provisions:
    rig = rig or rig_in(folder, practical.name)
    options = _options(folder / OPTIONS, practical.name)
    files = [folder / name for name in options.get("reference", ())]
    return Provisions(
        rig_loading.load(practical, rig),
        reference_test(practical, files, rig) if files else None,
        options.get("hide_until_checked", False),
        options.get("example", True),
        next((_lender(folder, spec.borrows_from) for spec in practical.tables if spec.borrows_from), ""),
        options.get("method", METHODS[0]),
    )


def _lender(folder: Path, name: str) -> str:
    """The name under which a published course has this practical; empty if it has not. Other folders have them all."""
    with within(folder / OPTIONS):
        content = load_toml(read_bytes(folder / OPTIONS)) if (folder / OPTIONS).exists() else {}
    listed = {key: each for key, each in content.items() if isinstance(each, dict) and "number" in each}
    if not listed or name in listed:
        return name
    return next((key for key, each in listed.items() if each.get("based_on") == name and listing.is_name(key)), "")


def rig_in(folder: Path, practical: str) -> Path | None:
    return next(filter(Path.exists, (folder / "rigs" / f"{practical}.toml", folder / "rig.toml")), None)


def reference_test(practical: Practical[Any], files: list[Path], rig: Path | None) -> Test:
    from labkit.session.gathering import gather  # Most forms open without it.

    test = gather(practical, [("", file) for file in files], rig, {}, None).test
    origin = Origin(EXAMPLE, N_("example provided by the instructor"))
    return replace(test, tables={name: sheet.with_origins(origin) for name, sheet in test.tables.items()})


def _options(path: Path, practical: str) -> dict[str, Any]:
    with within(path):
        content = load_toml(read_bytes(path)) if path.exists() else {}
        folder_language.stated(content, present())
        options = content.get(practical, {})
        if not isinstance(options, dict):
            raise Refusal("Put the options under a heading such as [{name}].", name=practical)
        for key in options.keys() - set(_KEYS):
            raise Refusal("{key} is not an option. Did you mean {near}?", key=quoted(key), near=nearest(key, _KEYS))
        files = options.get("reference", [])
        if not isinstance(files, list) or not all(isinstance(name, str) for name in files):
            raise Refusal('reference must be a list of files, such as ["readings.csv"].')
        for key in ("hide_until_checked", "example"):
            if not isinstance(options.get(key, False), bool):
                raise Refusal("{key} must be true or false, without quotes.", key=key)
        choose(str(options.get("method", METHODS[0])), METHODS)
    return options
