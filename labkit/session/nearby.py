"""The practicals of the folder that somebody works in: its own, those that it uses again, and its plain notebooks.

A published folder lists them in ``labkit.toml`` and a course folder in ``course.toml``. Both are only data.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from labkit.analysis import registry
from labkit.analysis.practical import Practical
from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.language import COURSE_FILE as COURSE_FILE
from labkit.quantities.rig_file import load_toml
from labkit.session import listing, own_practicals, trust
from labkit.session.folder import OPTIONS, rig_in
from labkit.session.listing import typed

_DEEPEST_NOTEBOOKS = 3


@dataclass
class Offer:
    """What some folders say, by practical. ``files`` are where the ``sections`` were read."""

    sections: dict[str, dict[str, Any]] = field(default_factory=dict)
    files: dict[str, Path] = field(default_factory=dict)
    code: dict[str, Path] = field(default_factory=dict)
    problems: list[Refusal] = field(default_factory=list)


def practical(name: str, *folders: Path) -> Practical[Any]:
    """The practical of this name, as the present folder has it, or else as one of these has."""
    offer = adopt(*folders)
    own = offer.code.get(str(offer.sections.get(name, {}).get("based_on", name)))
    if own and own.parent.parent == Path.cwd():
        trust.grant_to_notebook(own)
    if name not in registry.names() and offer.problems:
        raise offer.problems[0]
    return registry.get(name)


def adopt(*folders: Path, with_listings: bool = True) -> Offer:
    """Make those practicals known by their names. None is read any further until it is asked for."""
    offer = _offer(folders)
    if not with_listings:
        offer.sections.clear()
    registry.of_folder.clear()
    for name in (*offer.sections, *offer.code):
        registry.of_folder[name] = partial(_made, name, offer)
    return offer


def rig_and_reference(name: str) -> tuple[Path | None, list[Path]]:
    """The files that the present folder gives a practical."""
    offer = _offer(())
    if name not in offer.sections:
        return None, []
    section, home = offer.sections[name], offer.files[name].parent
    rig, files = section.get("rig"), section.get("reference", [])
    reference = [home / str(file) for file in (files if isinstance(files, list) else [files])]
    return home / str(rig) if rig else rig_in(home, name), reference


def _made(name: str, offer: Offer) -> Practical[Any]:
    listed = listing.Listing(name)
    if section := offer.sections.get(name):
        with within(f"{offer.files[name].name}, {name}"):
            listed = listing.read(name, section, typed(section, "number", int, 0))
    return listing.practical_of(listed, partial(own_practicals.written, offer.code))


def _offer(others: tuple[Path, ...]) -> Offer:
    offer, here = Offer(), Path.cwd()
    for folder in dict.fromkeys([*(other.resolve() for other in others), *_course_above(here), here]):
        offer.code |= own_practicals.files_in(folder)
        for file, read in ((OPTIONS, load_toml), (COURSE_FILE, _sections_of_course)):
            try:
                with within(file):
                    sections = read(read_bytes(folder / file)) if (folder / file).is_file() else {}
            except Refusal as refusal:
                offer.problems.append(refusal)
                continue
            for name, section in sections.items():
                if isinstance(section, dict) and listing.is_name(name):
                    offer.sections[name], offer.files[name] = section, folder / file
    return offer


def _sections_of_course(data: bytes) -> dict[str, Any]:
    content = load_toml(data)
    shared = {"rig": content["rig"]} if "rig" in content else {}
    return {
        name: shared | section | {"number": number}
        for number, (name, section) in enumerate(listing.sections(content).items(), 1)
        if isinstance(section, dict)
    }


def _course_above(folder: Path) -> Iterator[Path]:
    """The course folder that keeps its notebooks in this one."""
    for above in folder.parents[:_DEEPEST_NOTEBOOKS]:
        with suppress(Refusal, OSError):
            if (above / COURSE_FILE).is_file():
                notebooks = typed(load_toml(read_bytes(above / COURSE_FILE)), "notebooks", str, ".")
                if (above / notebooks).resolve() == folder:
                    yield above
